"""Puts a plan's breaks in their final places: none that gains nothing, and all that are free."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from .shop cimport ALWAYS, JOB_COLUMNS, Shop, job_t

import numpy as np

include "one_lane.pxi"
include "rule.pxi"

cdef int ROUNDS = 4  # at most, of breaks at any place; a large shop gets one, to end on time
cdef Py_ssize_t LARGE = 50_000  # operations


def settle(Shop shop, plan):
    """A plan of the same sequence, with no more risk. Nothing else costs more either."""
    cdef Planner planner = Planner(shop, plan)
    cdef Py_ssize_t trigger
    with nogil:
        planner.drop_idle_breaks()
        # The longest periods first: there one break saves the most.
        for trigger in range(shop.limits.shape[1] - 1, ALWAYS, -1):
            planner.add_free_breaks(trigger)
        for _ in range(ROUNDS if shop.n_jobs * shop.n_machines < LARGE else 1):
            if not planner.add_free_breaks(ALWAYS):
                break
    triggers = ALWAYS * np.asarray(planner.breaks).T.ravel()
    return np.concatenate([plan[:shop.n_jobs], triggers], dtype=np.int32)


cdef class Planner:
    """Its tables are [position, machine]. Every break in them is kept, even one that now comes
    by itself, so that a delay elsewhere cannot close it.
    """

    cdef Shop shop, mirror
    cdef const job_t[::1] jobs
    cdef unsigned char[:, ::1] breaks  # before the operation
    cdef int64_t[:, ::1] tails  # from its start to the end of the schedule
    cdef int64_t[:, ::1] ahead  # the work from it to the end of its period
    cdef int64_t[:, ::1] machines, operations
    cdef int64_t[::1] periods  # [machine] the work since its last break in `breaks`
    cdef int64_t[::1] deadlines  # [position] the latest completion that costs no more
    cdef int64_t[::1] row
    cdef int64_t makespan

    def __init__(self, Shop shop, const job_t[::1] plan):
        cdef Py_ssize_t n = shop.n_jobs, m = shop.n_machines, i, k
        self.shop, self.mirror, self.jobs = shop, shop.mirrored(), plan
        self.breaks = np.zeros((n, m), dtype=np.uint8)
        self.tails, self.ahead = np.zeros((2, n + 1, m), dtype=np.int64)
        self.machines, self.operations = zeroed(m, sizeof(Machine)), zeroed(m, sizeof(Operation))
        self.periods = np.zeros(m, dtype=np.int64)
        self.deadlines = np.zeros(n, dtype=np.int64)
        self.row = np.zeros(m + JOB_COLUMNS, dtype=np.int64)
        cdef Machine* machines = <Machine*>&self.machines[0, 0]
        cdef Operation* operations = <Operation*>&self.operations[0, 0]
        cdef const vec* row
        self.restart(shop)
        for i in range(n):
            row = <const vec*>&shop.table[plan[i], 0]
            plan_rests(shop, machines, row, &plan[0], i, operations)
            run_job(shop, machines, row, operations, True)
            for k in range(m):
                self.breaks[i, k] = self.periods[k] > 0 and 0 < row[k] == machines[k].period
                self.periods[k] += row[k]

    cdef inline bint splits(self, Py_ssize_t i, Py_ssize_t k) noexcept nogil:
        """Whether a break here lowers the risk, by more than rounding might."""
        cdef int64_t before = self.periods[k], after = self.ahead[i, k]
        cdef double apart = self.shop.risk_of(k, before) + self.shop.risk_of(k, after)
        return apart < self.shop.risk_of(k, before + after) * (1 - 1e-14)

    cdef inline void pass_operation(self, Py_ssize_t i, Py_ssize_t k) noexcept nogil:
        self.periods[k] *= 1 - self.breaks[i, k]
        self.periods[k] += self.shop.times[self.jobs[i], k]

    cdef void drop_idle_breaks(self) noexcept nogil:
        cdef Py_ssize_t i, k
        self.look_ahead()
        for i in range(self.shop.n_jobs):
            for k in range(self.shop.n_machines):
                if self.breaks[i, k]:
                    self.breaks[i, k] = self.splits(i, k)
                self.pass_operation(i, k)

    cdef bint add_free_breaks(self, Py_ssize_t trigger) noexcept nogil:
        """Wherever a period would pass that trigger's limit, and the slack allows. True if any."""
        cdef Py_ssize_t i, k
        cdef Machine* machines = <Machine*>&self.machines[0, 0]
        cdef Operation* operations = <Operation*>&self.operations[0, 0]
        cdef Rules rules = rules_of(self.shop)
        cdef const vec* row
        cdef int64_t rest = self.shop.rest
        cdef bint added = False
        self.look_ahead()
        for i in range(self.shop.n_jobs):
            row = <const vec*>&self.shop.table[self.jobs[i], 0]
            for k in range(self.shop.n_machines):
                if (
                    row[k] > 0
                    and not self.breaks[i, k]
                    and self.periods[k] + row[k] > self.shop.limits[k, trigger]
                    and after_rest(machines + k, &rules, 0, row[k], rest) + self.tails[i, k]
                    <= self.makespan
                    and self.splits(i, k)
                ):
                    self.breaks[i, k] = added = True
                self.pass_operation(i, k)
                operations[k].rest = rest * self.breaks[i, k]
            run_job(self.shop, machines, row, operations, True)
        return added

    cdef void look_ahead(self) noexcept nogil:
        """Fill in the tails, the work ahead and the makespan, and go back to the first job.

        A tail is an end in the mirrored shop, where a job's deadline is a release date.
        """
        cdef Py_ssize_t m = self.shop.n_machines, i, k
        cdef Machine* machines = <Machine*>&self.machines[0, 0]
        cdef Operation* operations = <Operation*>&self.operations[0, 0]
        cdef Operation* operation
        cdef vec* row = <vec*>&self.row[0]
        self.find_deadlines()
        self.restart(self.mirror)
        for i in range(self.shop.n_jobs - 1, -1, -1):
            memcpy(row, &self.mirror.table[self.jobs[i], 0], self.mirror.n_columns * sizeof(vec))
            row[m + RELEASE] = max(self.makespan - self.deadlines[i], 0)
            run_job(self.mirror, machines, row, operations, True)
            for k in range(m):
                operation = operations + m - 1 - k
                self.tails[i, k] = machines[m - 1 - k].end
                self.ahead[i, k] = row[m - 1 - k] + self.ahead[i + 1, k] * (operation.rest == 0)
                if row[m - 1 - k] > 0:
                    operation.rest = self.shop.rest * self.breaks[i, k]
                    machines[m - 1 - k].rested = 0  # a job is blocked after its work, not before
        self.restart(self.shop)

    cdef void find_deadlines(self) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, i, k
        cdef Operation* operations = <Operation*>&self.operations[0, 0]
        cdef const vec* row
        cdef int64_t completion
        self.restart(self.shop)
        self.makespan = 0
        for i in range(self.shop.n_jobs):
            row = <const vec*>&self.shop.table[self.jobs[i], 0]
            for k in range(m):
                operations[k].rest = self.shop.rest * self.breaks[i, k]
            completion = run_job(self.shop, <Machine*>&self.machines[0, 0], row, operations, True)
            self.makespan = max(self.makespan, completion)
            if not self.shop.has_job_costs or row[m + PRIORITY] == 0:
                completion = self.shop.horizon
            elif self.shop.flow_time_price == 0:
                completion = max(completion, row[m + DUE] - self.shop.due_shift)
            self.deadlines[i] = completion

    cdef inline void restart(self, Shop shop) noexcept nogil:
        begin_machines(shop, <Machine*>&self.machines[0, 0])
        memset(&self.operations[0, 0], 0, shop.n_machines * sizeof(Operation))
        memset(&self.periods[0], 0, shop.n_machines * sizeof(int64_t))
