"""The makespan of a no-wait shop as a travelling salesman's tour, and a search on that.

Where no job skips a machine, what a job adds to the makespan depends only on the job before it.
One more node, the depot, stands for the start and the end. The one move exchanges two neighbouring
stretches of the tour. It reverses nothing, and costs three arcs, however long the stretches are.
"""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

from .draws cimport below, metropolis
from .shop cimport Shop, State, job_t
from .steps cimport Effort

import numpy as np

cdef enum:
    NEIGHBOURS = 10
    KICK_REACH = 50  # positions

cdef int64_t FAR = INT64_MAX // 4


cdef class TourSearch(Effort):
    """Iterated local search. It first finds the arcs, in instalments like the rest of its work."""

    cdef Shop shop
    cdef Py_ssize_t size, n_rows, n_assigned, n_listed, n_neighbours
    cdef int64_t[:, ::1] arcs  # [from, to], in the end less the duals of the assignment problem
    cdef int64_t[::1] row_duals, column_duals, distances, scratch, saved_state
    cdef job_t[::1] owners, came_from, is_done  # [column] of the assignment problem
    cdef job_t[:, ::1] neighbours
    cdef job_t[::1] tour, positions, accepted, moved  # `moved` is scratch space
    cdef job_t[::1] queue, is_queued  # the nodes whose arc may be improved
    cdef Py_ssize_t n_queued
    cdef int64_t length, accepted_length, best_length
    cdef double temperature

    def __init__(self, Shop shop, generator):
        super().__init__(generator)
        self.shop, self.size = shop, shop.n_jobs + 1
        self.n_neighbours = min(<Py_ssize_t>NEIGHBOURS, shop.n_jobs)
        self.arcs = np.zeros((self.size, self.size), dtype=np.int64)
        self.row_duals, self.column_duals, self.distances = np.zeros((3, self.size + 1), np.int64)
        self.scratch, self.saved_state = np.zeros((2, shop.scratch_size), dtype=np.int64)
        self.owners, self.came_from, self.is_done = np.full((3, self.size + 1), -1, np.int32)
        self.neighbours = np.zeros((self.size, self.n_neighbours), dtype=np.int32)
        by_node = np.zeros((6, self.size), dtype=np.int32)
        self.tour, self.positions, self.accepted, self.moved, self.queue, self.is_queued = by_node

    @property
    def least_makespan(self):
        """By the assignment problem, in ticks; or 0 if that is not yet solved."""
        if self.n_assigned < self.size:
            return 0
        return np.sum(self.row_duals[:self.size]) + np.sum(self.column_duals[:self.size])

    def aim(self, double temperature, int64_t budget):
        """Plan a search at a temperature in ticks."""
        self.temperature, self.budget, self.under_way = temperature, budget, False

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        self.best_length = -1

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        """`sequence` is kept at the best seen."""
        cdef int64_t done
        while work[0] > 0 and self.budget > 0:
            if self.n_rows < self.size:
                done = self.measure_row()
            elif self.n_assigned < self.size:
                done = self.assign_row()
            elif self.n_listed < self.size:
                done = self.list_neighbours()
            elif self.best_length < 0:
                done = self.load(sequence)
            elif self.n_queued:
                done = self.improve()
            else:
                done = self.accept(sequence) + self.kick()
            work[0] -= done
            self.budget -= done
        return self.budget <= 0

    # The arcs.

    cdef int64_t measure_row(self) noexcept nogil:
        cdef Py_ssize_t n = self.shop.n_jobs, m = self.shop.n_machines, row = self.n_rows, job
        cdef int64_t end = 0
        self.shop.begin_state(&self.saved_state[0])
        if row < n:
            end = self.shop.advance(&self.saved_state[0], <job_t>row, NULL)
        for job in range(n):
            memcpy(&self.scratch[0], &self.saved_state[0], m * sizeof(State))
            self.arcs[row, job] = self.shop.advance(&self.scratch[0], <job_t>job, NULL) - end
        self.arcs[row, row] = FAR
        self.n_rows += 1
        return n * (12 * m + 20)

    cdef int64_t assign_row(self) noexcept nogil:
        """One shortest augmenting path. Less its duals, an arc's length shows what it wastes."""
        cdef Py_ssize_t size = self.size, column = size, nearest = 0, row, other
        cdef int64_t step, distance, work = 0
        self.owners[size] = <job_t>self.n_assigned
        for other in range(size + 1):
            self.distances[other], self.is_done[other] = INT64_MAX, False
        while self.owners[column] >= 0:
            row, step, self.is_done[column] = self.owners[column], INT64_MAX, True
            for other in range(size):
                if not self.is_done[other]:
                    distance = self.arcs[row, other] - self.row_duals[row]
                    distance -= self.column_duals[other]
                    if distance < self.distances[other]:
                        self.distances[other], self.came_from[other] = distance, <job_t>column
                    if self.distances[other] < step:
                        step, nearest = self.distances[other], other
            for other in range(size + 1):
                if self.is_done[other]:
                    self.row_duals[self.owners[other]] += step
                    self.column_duals[other] -= step
                else:
                    self.distances[other] -= step
            column = nearest
            work += 6 * size
        while column != size:
            self.owners[column] = self.owners[self.came_from[column]]
            column = self.came_from[column]
        self.n_assigned += 1
        return work

    cdef int64_t list_neighbours(self) noexcept nogil:
        cdef Py_ssize_t row = self.n_listed, count = 0, column, turn, i
        cdef int64_t* arcs = &self.arcs[row, 0]
        cdef job_t* listed = &self.neighbours[row, 0]
        for turn in range(1, self.size):  # from the row on, so that identical jobs share the ties
            column = (row + turn) % self.size
            arcs[column] -= self.row_duals[row] + self.column_duals[column]
            i, count = count, min(count + 1, self.n_neighbours)
            while i > 0 and arcs[listed[i - 1]] > arcs[column]:
                if i < count:
                    listed[i] = listed[i - 1]
                i -= 1
            if i < count:
                listed[i] = <job_t>column
        self.n_listed += 1
        return 10 * self.size

    # The search.

    cdef int64_t load(self, job_t[::1] sequence) noexcept nogil:
        cdef Py_ssize_t i
        memcpy(&self.tour[0], &sequence[0], self.shop.n_jobs * sizeof(job_t))
        self.tour[self.size - 1], self.length = <job_t>self.shop.n_jobs, 0
        for i in range(self.size):
            self.positions[self.tour[i]] = <job_t>i
            self.length += self.arcs[self.tour[i], self.at(i + 1)]
            self.enqueue(self.tour[i])
        self.best_length, self.accepted_length = self.length, FAR
        return 10 * self.size

    cdef int64_t improve(self) noexcept nogil:
        """Give a node a, which goes on to a', the arc to b'. Then b goes on to c', and c to a'."""
        self.n_queued -= 1
        cdef job_t a = self.queue[self.n_queued], a_next, b, b_next, c, c_next
        cdef Py_ssize_t origin = self.positions[a], to_b, to_c, i, j
        cdef int64_t gain, second_gain, work = 30
        self.is_queued[a], a_next = False, self.at(origin + 1)
        for i in range(self.n_neighbours):
            b_next = self.neighbours[a, i]
            gain = self.arcs[a, a_next] - self.arcs[a, b_next]
            if gain <= 0:
                break
            to_b = self.ahead(origin, b_next)
            b = self.at(origin + to_b - 1)
            gain += self.arcs[b, b_next]
            for j in range(self.n_neighbours):
                c_next = self.neighbours[b, j]
                second_gain, work = gain - self.arcs[b, c_next], work + 12
                if second_gain <= 0:
                    break
                to_c = self.ahead(origin, c_next)
                c = self.at(origin + to_c - 1)
                if to_c > to_b and second_gain + self.arcs[c, c_next] > self.arcs[c, a_next]:
                    return work + self.exchange(origin + 1, origin + to_b, origin + to_c)
        return work

    cdef int64_t accept(self, job_t[::1] sequence) noexcept nogil:
        cdef Py_ssize_t depot = self.positions[self.size - 1], i
        if self.length < self.best_length:
            self.best_length = self.length
            for i in range(self.size - 1):
                sequence[i] = self.at(depot + 1 + i)
        if metropolis(self.random, self.length - self.accepted_length, self.temperature):
            memcpy(&self.accepted[0], &self.tour[0], self.size * sizeof(job_t))
            self.accepted_length = self.length
            return self.size // 4 + 30
        memcpy(&self.tour[0], &self.accepted[0], self.size * sizeof(job_t))
        for i in range(self.size):
            self.positions[self.tour[i]] = <job_t>i
        self.length = self.accepted_length
        return self.size + 30

    cdef int64_t kick(self) noexcept nogil:
        """Three stretches take the reverse order, which no one move undoes."""
        cdef Py_ssize_t reach = max(min(<Py_ssize_t>KICK_REACH, self.size - 1) // 3, 1)
        cdef Py_ssize_t first = below(self.random, self.size)
        cdef Py_ssize_t one = 1 + below(self.random, reach), two = 1 + below(self.random, reach)
        cdef Py_ssize_t three = 1 + below(self.random, reach), stop = first + one + two + three
        if stop - first >= self.size:
            return 0
        return self.exchange(first, stop - three, stop, False) + self.exchange(
            first + three, first + three + one, stop, False
        )

    cdef int64_t exchange(
        self, Py_ssize_t first, Py_ssize_t middle, Py_ssize_t stop, bint may_turn=True
    ) noexcept nogil:
        """The stretches from `first` to `middle` and on to `stop` change places.

        Of a tour's three stretches any two will do, so it `may_turn` to the shortest two.
        """
        cdef Py_ssize_t[3] cuts = [first, middle, stop]
        cdef Py_ssize_t i, position
        for i in range(3):
            self.length -= self.arcs[self.at(cuts[i] - 1), self.at(cuts[i])]
            self.length += self.arcs[self.at(cuts[i] - 1), self.at(cuts[(i + 1) % 3])]
            self.enqueue(self.at(cuts[i] - 1))
        while may_turn and max(middle - first, stop - middle) > first + self.size - stop:
            first, middle, stop = middle, stop, first + self.size
        for i in range(stop - first):
            self.moved[i] = self.at(middle + i if middle + i < stop else first + middle + i - stop)
        for i in range(stop - first):
            position = self.wrapped(first + i)
            self.tour[position], self.positions[self.moved[i]] = self.moved[i], <job_t>position
        return 5 * (stop - first) + 60

    cdef inline void enqueue(self, job_t node) noexcept nogil:
        if not self.is_queued[node]:
            self.is_queued[node], self.queue[self.n_queued] = True, node
            self.n_queued += 1

    cdef inline Py_ssize_t ahead(self, Py_ssize_t origin, job_t node) noexcept nogil:
        """From 1 to the whole tour."""
        cdef Py_ssize_t steps = self.positions[node] - origin
        return steps if steps > 0 else steps + self.size

    cdef inline Py_ssize_t wrapped(self, Py_ssize_t position) noexcept nogil:
        while position >= self.size:
            position -= self.size
        return position if position >= 0 else position + self.size

    cdef inline job_t at(self, Py_ssize_t position) noexcept nogil:
        return self.tour[self.wrapped(position)]
