"""Depth-first branch and bound over all sequences of a small shop, in exact arithmetic."""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

from .shop cimport ALWAYS, Shop, job_t
from .steps cimport Effort

import numpy as np

include "one_lane.pxi"
include "rule.pxi"


cdef class Exhaustive(Effort):
    """One search in instalments: each `aim` takes it up where the last one left off.

    A prefix is bounded by its score so far, what each job left would cost if it came next, and the
    least makespan that `tails` allows. Sets of jobs are bit masks. Where breaks may be planned,
    each job is tried with every set of machines that rest before it.
    """

    cdef readonly bint finished
    cdef readonly double progress  # the share of all sequences that is dealt with
    cdef double record
    cdef Shop shop
    cdef int64_t[:, ::1] tails  # [set, machine] from the set's start there to the end, at least
    cdef Py_ssize_t tabled  # sets
    cdef double[::1] own_risks  # [job], on the machines from `first` on
    cdef Py_ssize_t first  # 1 if the first machine never waits: the root then has its whole risk
    cdef job_t n_masks
    cdef const job_t[::1] earlier  # [job] the set that goes before it: its twins, and by its pairs

    # The path from the root, [depth] or [depth, machine].
    cdef Py_ssize_t depth, left
    cdef job_t[::1] path, masks
    cdef int64_t[:, ::1] machines
    cdef int64_t[:, ::1] operations  # [machine] of the latest job
    cdef int64_t[::1] makespans
    cdef double[::1] closed_scores  # of the closed periods and the finished jobs
    cdef double[::1] shares

    def __init__(self, Shop shop):
        cdef Py_ssize_t n = shop.n_jobs, m = shop.n_machines, job, k
        self.shop = shop
        self.tails = np.zeros((1 << n, m), dtype=np.int64)
        self.tabled = 1
        self.first, self.n_masks = not shop.first_machine_waits, 1 << m if shop.rest else 1
        self.own_risks = np.zeros(n)
        for job in range(n):
            for k in range(self.first, m):
                self.own_risks[job] += shop.risk_of(k, shop.times[job, k])
        kinds = shop.kinds()
        earlier = [sum([1 << i for i in range(job) if kinds[i] == kinds[job]]) for job in range(n)]
        for first, job in shop.fields["before"].tolist() if shop.has_pairs else ():
            earlier[job] |= 1 << first
        self.earlier = np.array(earlier, dtype=np.int32)
        self.left = (1 << n) - 1
        self.path = np.full(n + 1, -1, dtype=np.int32)
        self.masks = np.zeros(n + 1, dtype=np.int32)
        self.machines = zeroed(n + 1, m * sizeof(Machine))
        self.operations = zeroed(m, sizeof(Operation))
        begin_machines(shop, <Machine*>&self.machines[0, 0])
        self.makespans = np.zeros(n + 1, dtype=np.int64)
        self.closed_scores = np.zeros(n + 1)
        self.closed_scores[0] = shop.risk_of(0, np.asarray(shop.times)[:, :self.first].sum())
        self.shares = np.cumprod(1 / np.arange(n, 0, -1) / self.n_masks)

    def aim(self, double record, int64_t budget):
        """Plan an instalment that looks for scores below `record`."""
        self.record, self.budget = record, budget

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        cdef int64_t allowed = min(work[0], self.budget), unused = allowed
        self.search(sequence, &unused)
        work[0] -= allowed - unused
        self.budget -= allowed - unused
        self.finished = self.depth < 0
        return self.finished or self.budget <= 0

    cdef void search(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        cdef Py_ssize_t n = self.shop.n_jobs, job
        cdef double bound
        while work[0] > 0 and self.tabled < self.tails.shape[0]:
            self.table_tails(self.tabled)
            self.tabled += 1
            work[0] -= 3 * n * self.shop.n_machines
        while work[0] > 0 and self.depth >= 0:
            self.masks[self.depth] = (self.masks[self.depth] - 1) & (self.n_masks - 1)
            job = self.path[self.depth] + (self.masks[self.depth] == self.n_masks - 1)
            while job < n and not self.left >> job & 1:
                job += 1
            if job == n:
                self.depth -= 1
                if self.depth >= 0:
                    self.left |= 1 << self.path[self.depth]
                continue
            self.path[self.depth] = <job_t>job
            work[0] -= (12 + n * self.shop.has_job_costs) * self.shop.n_machines + 60
            if not self.left & self.earlier[job]:
                bound = self.place(job)
                if bound < self.record:
                    if self.depth < n - 1:
                        self.left ^= 1 << job
                        self.depth += 1
                        self.path[self.depth], self.masks[self.depth] = -1, 0
                        continue
                    self.record = bound
                    self.write_path(sequence)
            self.progress += self.shares[self.depth]

    cdef void write_path(self, job_t[::1] sequence) noexcept nogil:
        cdef Py_ssize_t n = self.shop.n_jobs, i, k
        memcpy(&sequence[0], &self.path[0], n * sizeof(job_t))
        for k in range(self.shop.n_machines if self.shop.rest else 0):
            for i in range(n):
                self.shop.triggers(&sequence[0], k)[i] = ALWAYS * (self.masks[i] >> k & 1)

    cdef void table_tails(self, Py_ssize_t jobs) noexcept nogil:
        """Each machine takes the least over the first job on its own, which makes it a bound."""
        cdef Py_ssize_t job, k
        cdef Rules rules = rules_of(self.shop)
        cdef Machine machine
        cdef vec tail
        for k in range(self.shop.n_machines):
            self.tails[jobs, k] = INT64_MAX
        for job in range(self.shop.n_jobs):
            if jobs >> job & 1:
                tail = 0
                for k in range(self.shop.n_machines - 1, -1, -1):  # in the mirrored shop
                    machine = Machine(self.tails[jobs ^ 1 << job, k], 0, 0, 0)
                    operate(&machine, &rules, machine.end, &tail, self.shop.times[job, k])
                    self.tails[jobs, k] = min(self.tails[jobs, k], machine.end)

    cdef double place(self, Py_ssize_t job) noexcept nogil:
        """Fill in the next depth, and return its bound: for a whole sequence, its score."""
        cdef Py_ssize_t m = self.shop.n_machines, here = self.depth, left = self.left ^ 1 << job, k
        cdef const Machine* before = <Machine*>&self.machines[here, 0]
        cdef Machine* after = <Machine*>&self.machines[here + 1, 0]
        cdef Operation* operations = <Operation*>&self.operations[0, 0]
        cdef const vec* row = <const vec*>&self.shop.table[job, 0]
        cdef int64_t completion, makespan, mask = self.masks[here]
        cdef double closed = self.closed_scores[here], to_come = 0
        for k in range(m):
            after[k] = before[k]
        for k in range(m if mask else 0):
            operations[k].rest = rest_due(after + k, row[k], 0, self.shop.rest * (mask >> k & 1))
        completion = run_job(self.shop, after, row, operations, mask != 0)
        for k in range(m if mask else 0):
            if mask >> k & 1 and not self.holds_back(before + k, row, k):
                return INFINITY  # another mask does the same
        makespan = self.makespans[here + 1] = max(self.makespans[here], completion)
        for k in range(m):
            makespan = max(makespan, after[k].end + self.tails[left, k])
        cdef double bound = self.shop.makespan_price * <double>makespan
        if self.shop.has_job_costs:
            closed += self.cost_of(job, completion)
        if bound + closed >= self.record:
            return bound + closed
        for k in range(self.first, m if self.shop.has_risk else 0):
            closed += self.shop.risk_of(k, operations[k].closed)
            to_come += self.shop.risk_of(k, after[k].period)
        self.closed_scores[here + 1] = closed
        for job in range(self.shop.n_jobs):
            to_come += self.own_risks[job] * (left >> job & 1)
            if self.shop.has_job_costs and left >> job & 1:
                to_come += self.cost_of(job, self.soonest(job, after))
        return bound + closed + to_come

    cdef inline double cost_of(self, Py_ssize_t job, int64_t completion) noexcept nogil:
        cdef const vec* columns = <const vec*>&self.shop.table[job, self.shop.n_machines]
        cdef JobCosts costs
        costs.tardiness[0] = costs.flow_time[0] = 0
        finish_job(self.shop, &costs, columns, 1, completion)
        return score_of_jobs(self.shop, &costs, 0)

    cdef inline int64_t soonest(self, Py_ssize_t job, const Machine* machines) noexcept nogil:
        """A job's completion if it came next, and needed no changeover."""
        cdef Rules rules = rules_of(self.shop)
        cdef vec ready = self.shop.table[job, self.shop.n_machines + RELEASE]
        cdef Machine machine
        cdef Py_ssize_t k
        for k in range(self.shop.n_machines):
            machine = machines[k]
            operate(&machine, &rules, machine.end, &ready, self.shop.times[job, k])
        return ready

    cdef inline bint holds_back(
        self, const Machine* before, const vec* row, Py_ssize_t k
    ) noexcept nogil:
        """Whether the rest before an operation may be what kept it from starting sooner."""
        cdef const Operation* operation = <Operation*>&self.operations[k, 0]
        cdef int64_t ready = 0
        if k > 0 and self.shop.flow != NO_WAIT:
            ready = (operation - 1).start + row[k - 1]
        return operation.start == operation.free > earliest_start(before.end, ready)
