"""Shortens the makespan of a shop with parallel units, by moving single operations among them.

When the other machines keep their orders, one machine is a problem of its own: each job is ready at
a known time, and has a known tail after it. The longest path through a moved operation then costs
a few additions. Machines are annealed in turn, up and down the line. A path weighs more the nearer
it is to the makespan, so each machine also makes room for the others.

Each unit is a ring of jobs, closed by a *post*: a job of no length, numbered n + unit.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t

from .draws cimport decay, decay_by, uniform
from .shop cimport FAMILY, Placement, Shop, job_t
from .steps cimport Effort

import numpy as np

cdef int TRIES = 3  # for each job, at each visit to a machine
cdef int NEAR = 2  # partners lie within so many jobs a unit, in time


cdef struct Node:  # a job at a machine
    int64_t end, tail  # the tail runs from its start to the makespan
    int64_t time, ready, rest  # the rest is its tail at the next machine
    int32_t previous, next, unit, family


@cython.final
cdef class Exchange(Effort):
    """It works on a solution that has placements, and keeps it at the best seen."""

    cdef Shop shop
    cdef int64_t[:, ::1] memory
    cdef job_t[:, ::1] by_time  # [machine] the jobs, nearly by the middle of their operations
    cdef job_t[::1] positions
    cdef Node* nodes  # of the machine at hand
    cdef const int64_t* changeovers  # the same, or NULL
    cdef Py_ssize_t n, turn
    cdef int64_t makespan, best, used
    cdef double hot, fall, reach, temperature

    def __init__(self, Shop shop, generator):
        super().__init__(generator)
        self.shop, self.n = shop, shop.n_jobs
        size = (self.n + shop.fields["units"].max()) * sizeof(Node) // sizeof(int64_t)
        self.memory = np.zeros((shop.n_machines, size), dtype=np.int64)
        self.by_time = np.zeros((shop.n_machines, self.n), dtype=np.int32)
        self.positions = np.zeros(self.n, dtype=np.int32)

    def aim(self, double hot, double cold, double reach, int64_t budget):
        """All in ticks. Paths within `reach` of the makespan count."""
        self.hot, self.fall, self.reach = hot, log(hot / cold), reach
        self.budget, self.under_way = budget, False

    cdef void begin(self, job_t[::1] solution) noexcept nogil:
        cdef const Placement* placements = self.shop.placements(&solution[0])
        cdef Py_ssize_t n = self.n, m = self.shop.n_machines, i, k
        cdef job_t job
        for k in range(m):
            self.turn_to(k)
            for i in range(n, n + self.shop.stages[k].n_units):
                self.nodes[i] = Node(0, 0, 0, 0, 0, <job_t>i, <job_t>i, <job_t>(i - n), 0)
                self.nodes[i].family = self.shop.first_states[self.shop.stages[k].first_unit, 3]
            for i in range(n):
                job = self.by_time[k, i] = solution[i]
                self.nodes[job].time, self.nodes[job].unit = self.shop.times[job, k], -1
                self.nodes[job].family = self.shop.table[job, m + FAMILY]
            for i in range(k * n, (k + 1) * n):
                job = solution[placements[i].position]
                if self.shop.visits(job, k):
                    self.insert(job, self.nodes[n + placements[i].unit].previous)
        for k in range(m - 1, -1, -1):
            self.visit(k)
        self.turn, self.used, self.best = 0, 0, INT64_MAX

    cdef bint resume(self, job_t[::1] solution, int64_t* work) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef int64_t each = self.n * (40 + 70 * TRIES) + 200
        cdef double progress
        while work[0] > 0 and self.budget > 0:
            k = self.turn % (2 * m)
            k = min(k, 2 * m - 1 - k)
            self.visit(k)
            if self.makespan < self.best:
                if self.best < INT64_MAX:
                    self.write(&solution[0])
                    self.turn_to(k)
                self.best = self.makespan
            progress = <double>self.used / (self.used + self.budget)
            self.temperature = self.hot * decay_by(progress * self.fall, 12)
            self.sort(k, 1)
            for _ in range(TRIES * self.n):
                self.try_move(k)
            self.refresh()
            self.turn += 1
            work[0], self.budget, self.used = work[0] - each, self.budget - each, self.used + each
        return self.budget <= 0

    cdef inline void turn_to(self, Py_ssize_t k) noexcept nogil:
        self.nodes = self.nodes_of(k)
        if self.shop.has_changeovers:
            k *= self.shop.changeovers.shape[0] > 1
            self.changeovers = &self.shop.changeovers[k, 0, 0]

    cdef inline Node* nodes_of(self, Py_ssize_t k) noexcept nogil:
        return <Node*>&self.memory[k, 0]

    cdef void visit(self, Py_ssize_t k) noexcept nogil:
        """Take the ends of the machine before, and the tails of the one after."""
        cdef Py_ssize_t job, last = self.shop.n_machines - 1
        cdef Node* node
        self.turn_to(k)
        for job in range(self.n):
            node = self.nodes + job
            node.ready = self.nodes_of(k - 1)[job].end if k else self.shop.release_of(job)
            node.rest = self.nodes_of(k + 1)[job].tail if k < last else 0
            node.end, node.tail = node.ready, node.rest  # which stay if it skips this machine
        self.refresh()

    cdef void refresh(self) noexcept nogil:
        cdef Py_ssize_t job
        for job in range(self.n):
            if self.nodes[job].unit >= 0 and self.nodes[job].previous >= self.n:
                self.update(self.nodes[job].previous, self.nodes[job].previous, self.n)
        self.makespan = 0
        for job in range(self.n):
            self.makespan = max(self.makespan, self.nodes[job].end + self.nodes[job].rest)

    cdef void sort(self, Py_ssize_t k, int halves) noexcept nogil:
        """By the time that lies so many halves of an operation before its end."""
        cdef job_t* jobs = &self.by_time[k, 0]
        cdef Py_ssize_t i, place
        cdef job_t job
        for i in range(self.n):
            job, place = jobs[i], i
            while place > 0 and self.moment(jobs[place - 1], halves) > self.moment(job, halves):
                jobs[place] = jobs[place - 1]
                place -= 1
            jobs[place] = job

    cdef inline int64_t moment(self, job_t job, int halves) noexcept nogil:
        return 2 * self.nodes[job].end - halves * self.nodes[job].time

    cdef inline void try_move(self, Py_ssize_t k) noexcept nogil:
        cdef uint64_t bits = self.random.next_uint64(self.random.state)
        cdef Py_ssize_t span = NEAR * self.shop.stages[k].n_units, kind = bits >> 48 & 7
        cdef Py_ssize_t one = (bits & 0xFFFFFF) * self.n >> 24
        cdef Py_ssize_t offset = (bits >> 24 & 0xFFFFFF) * (2 * span + 1) >> 24
        cdef Py_ssize_t other = one - span + offset
        if not 0 <= other < self.n:
            return
        cdef job_t a = self.by_time[k, one], b = self.by_time[k, other]
        if self.nodes[a].unit < 0 or self.nodes[b].unit < 0:
            return
        if self.nodes[a].unit == self.nodes[b].unit:
            self.try_passing(a, self.nodes[a].next)
        elif kind < 3:
            self.try_swap(a, b)
        elif kind < 6:
            self.try_insertion(a, b if bits >> 51 & 1 else self.nodes[b].previous)
        else:
            self.try_crossing(a, b)

    cdef inline void try_passing(self, job_t a, job_t b) noexcept nogil:
        """The next job on a unit goes first."""
        if b >= self.n:
            return
        cdef Node* nodes = self.nodes
        cdef job_t previous = nodes[a].previous
        cdef int64_t first = self.end_after(previous, b)
        cdef int64_t start = max(first + self.changeover(b, a), nodes[a].ready)
        cdef int64_t path = max(first + nodes[b].rest, start + self.tail_before(a, nodes[b].next))
        if self.accepts(self.weight(path) - self.weight(max(self.path(a), self.path(b)))):
            self.take_out(b)
            self.insert(b, previous)
            self.update(previous, nodes[a].next, 2)

    cdef inline void try_swap(self, job_t a, job_t b) noexcept nogil:
        cdef Node one = self.nodes[a], other = self.nodes[b]
        cdef double loss = self.weight(self.path_between(one.previous, b, one.next))
        loss += self.weight(self.path_between(other.previous, a, other.next))
        if self.accepts(loss - self.weight(self.path(a)) - self.weight(self.path(b))):
            self.take_out(a)
            self.take_out(b)
            self.insert(a, other.previous)
            self.insert(b, one.previous)
            self.update(one.previous, one.next, 1)
            self.update(other.previous, other.next, 1)

    cdef inline void try_insertion(self, job_t a, job_t previous) noexcept nogil:
        """On another unit."""
        cdef Node one = self.nodes[a]
        cdef job_t following = self.nodes[previous].next
        cdef double loss = self.weight(self.path_between(previous, a, following))
        loss += self.across(one.previous, one.next) - self.across(previous, following)
        if self.accepts(loss - self.weight(self.path(a))):
            self.take_out(a)
            self.insert(a, previous)
            self.update(one.previous, one.next, 0)
            self.update(previous, following, 1)

    cdef inline void try_crossing(self, job_t a, job_t b) noexcept nogil:
        """Two units exchange all that follows these jobs."""
        cdef job_t after_a = self.nodes[a].next, after_b = self.nodes[b].next
        cdef double loss = self.across(a, after_b) + self.across(b, after_a)
        if self.accepts(loss - self.across(a, after_a) - self.across(b, after_b)):
            self.hand_over(after_a, self.nodes[self.n + self.nodes[b].unit].previous, -1)
            self.hand_over(after_b, a, after_a)
            self.update(a, self.nodes[a].next, 0)
            self.update(b, self.nodes[b].next, 0)

    cdef inline void hand_over(self, job_t job, job_t previous, job_t stop) noexcept nogil:
        """It and those after it, up to `stop` or the post, go behind `previous`."""
        cdef job_t following
        while job < self.n and job != stop:
            following = self.nodes[job].next
            self.take_out(job)
            self.insert(job, previous)
            previous, job = job, following

    cdef inline bint accepts(self, double loss) noexcept nogil:
        if loss <= 0 or loss > 7 * self.temperature:
            return loss <= 0
        return uniform(self.random) < decay(loss / self.temperature)

    cdef inline double weight(self, int64_t path) noexcept nogil:
        """It fades to 0 within `reach` of the makespan, and past that grows as the path does."""
        cdef double nearness = 1 + min(max(<double>(path - self.makespan) / self.reach, -1), 0)
        nearness *= nearness
        return self.reach / 4 * nearness * nearness + max(path - self.makespan, 0)

    cdef inline int64_t changeover(self, job_t a, job_t b) noexcept nogil:
        if self.changeovers == NULL or b >= self.n:
            return 0
        cdef Py_ssize_t width = self.shop.changeovers.shape[2]
        return self.changeovers[self.nodes[a].family * width + self.nodes[b].family]

    cdef inline int64_t end_after(self, job_t previous, job_t job) noexcept nogil:
        cdef int64_t free = self.nodes[previous].end + self.changeover(previous, job)
        return max(free, self.nodes[job].ready) + self.nodes[job].time

    cdef inline int64_t tail_before(self, job_t job, job_t following) noexcept nogil:
        cdef int64_t onward = self.changeover(job, following) + self.nodes[following].tail
        return self.nodes[job].time + max(onward, self.nodes[job].rest)

    cdef inline int64_t path(self, job_t job) noexcept nogil:
        """The longest through it."""
        return self.nodes[job].end - self.nodes[job].time + self.nodes[job].tail

    cdef inline int64_t path_between(
        self, job_t previous, job_t job, job_t following
    ) noexcept nogil:
        cdef int64_t start = self.end_after(previous, job) - self.nodes[job].time
        return start + self.tail_before(job, following)

    cdef inline double across(self, job_t a, job_t b) noexcept nogil:
        """The weight of the path from one straight on to the other."""
        return self.weight(self.nodes[a].end + self.changeover(a, b) + self.nodes[b].tail)

    cdef inline void take_out(self, job_t job) noexcept nogil:
        self.nodes[self.nodes[job].previous].next = self.nodes[job].next
        self.nodes[self.nodes[job].next].previous = self.nodes[job].previous

    cdef inline void insert(self, job_t job, job_t previous) noexcept nogil:
        cdef Node* node = self.nodes + job
        node.previous, node.next = previous, self.nodes[previous].next
        node.unit = self.nodes[previous].unit
        self.nodes[node.next].previous = self.nodes[previous].next = job

    cdef void update(self, job_t before, job_t after, Py_ssize_t between) noexcept nogil:
        """The ends and tails, for as far as they change, once the jobs between two are new."""
        cdef Node* nodes = self.nodes
        cdef job_t job = nodes[before].next
        cdef Py_ssize_t steps = 0
        cdef int64_t time
        while job < self.n:
            time = self.end_after(nodes[job].previous, job)
            if time == nodes[job].end and steps >= between:
                break
            nodes[job].end, job, steps = time, nodes[job].next, steps + 1
        job, steps = nodes[after].previous, 0
        while job < self.n:
            time = self.tail_before(job, nodes[job].next)
            if time == nodes[job].tail and steps >= between:
                break
            nodes[job].tail, job, steps = time, nodes[job].previous, steps + 1

    cdef void write(self, job_t* solution) noexcept nogil:
        """The sequence is the order in which jobs start on the first machine."""
        cdef Placement* placement = self.shop.placements(solution)
        cdef job_t n = <job_t>self.n, job, k, i
        self.turn_to(0)
        self.sort(0, 2)
        for i in range(n):
            solution[i] = self.by_time[0, i]
            self.positions[solution[i]] = i
        for k in range(self.shop.n_machines):
            self.turn_to(k)
            for i in range(n + self.shop.stages[k].n_units):
                job = i if i < n else self.nodes[i].next
                while job < n and (i >= n or self.nodes[i].unit < 0):
                    placement[0] = Placement(self.positions[job], k, max(i - n, 0))
                    placement += 1
                    job = self.nodes[job].next if i >= n else n
