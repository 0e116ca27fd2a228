"""Puts a plan's breaks in their final places: none that gains nothing, and all that are free."""

from libc.stdint cimport int64_t
from libc.string cimport memset

from .shop cimport ALWAYS, Shop, State, job_t

import numpy as np

cdef int ROUNDS = 4  # at most, of breaks at any place; a large shop gets one, to end on time
cdef Py_ssize_t LARGE = 50_000  # operations


def settle(Shop shop, plan):
    """A plan of the same sequence, with no longer a makespan and no more risk."""
    cdef Planner planner = Planner(shop, plan)
    cdef Py_ssize_t level
    with nogil:
        planner.drop_idle_breaks()
        # The longest periods first: there one break saves the most.
        for level in range(shop.limits.shape[1] - 1, ALWAYS, -1):
            planner.add_free_breaks(level)
        for _ in range(ROUNDS if shop.n_jobs * shop.n_machines < LARGE else 1):
            if not planner.add_free_breaks(ALWAYS):
                break
    levels = ALWAYS * np.asarray(planner.breaks).T.ravel()
    return np.concatenate([plan[:shop.n_jobs], levels], dtype=np.int32)


cdef class Planner:
    """Its tables are [position, machine]. Every break in them is kept, even one that now comes
    by itself, so that a delay elsewhere cannot close it.
    """

    cdef Shop shop
    cdef const job_t[::1] jobs
    cdef unsigned char[:, ::1] breaks  # before the operation
    cdef int64_t[:, ::1] tails  # from its start to the end of the schedule
    cdef int64_t[:, ::1] ahead  # the work from it to the end of its period
    cdef int64_t[:, ::1] scratch  # [anything, machine]
    cdef int64_t makespan

    def __init__(self, Shop shop, const job_t[::1] plan):
        cdef Py_ssize_t n = shop.n_jobs, m = shop.n_machines, i, k
        self.shop, self.jobs = shop, plan
        self.breaks = np.zeros((n, m), dtype=np.uint8)
        self.tails, self.ahead = np.zeros((2, n + 1, m + 1), dtype=np.int64)
        self.scratch = np.zeros((4, m), dtype=np.int64)
        cdef State* machines = <State*>&self.scratch[0, 0]
        cdef int64_t ready = 0, time, rest, rested
        for i in range(n):
            ready = 0
            for k in range(m):
                time, rested = shop.times[plan[i], k], machines[k].rested - machines[k].end
                rest = shop.rest_before(&machines[k], k, plan[n + k * n + i], time)
                shop.run(&machines[k], ready, time, rest)
                ready = machines[k].end
                self.breaks[i, k] = time > 0 and rested + ready - time > shop.longest_gap
        self.makespan = ready

    cdef inline bint splits(self, Py_ssize_t k, int64_t before, int64_t after) noexcept nogil:
        """Whether a break between so much work lowers the risk, by more than rounding might."""
        cdef double apart = self.shop.risk_of(k, before) + self.shop.risk_of(k, after)
        return apart < self.shop.risk_of(k, before + after) * (1 - 1e-14)

    cdef void drop_idle_breaks(self) noexcept nogil:
        cdef Py_ssize_t i, k
        cdef int64_t* periods = &self.scratch[3, 0]
        self.look_ahead()
        for i in range(self.shop.n_jobs):
            for k in range(self.shop.n_machines):
                if self.breaks[i, k]:
                    self.breaks[i, k] = self.splits(k, periods[k], self.ahead[i, k])
                periods[k] = periods[k] * (1 - self.breaks[i, k]) + self.shop.times[self.jobs[i], k]

    cdef bint add_free_breaks(self, Py_ssize_t level) noexcept nogil:
        """Wherever a period would pass that level's limit, and the slack allows. True if any."""
        cdef Py_ssize_t i, k
        cdef State* machines = <State*>&self.scratch[0, 0]
        cdef int64_t* periods = &self.scratch[3, 0]
        cdef int64_t ready, time, rest = self.shop.rest
        cdef bint added = False
        self.look_ahead()
        for i in range(self.shop.n_jobs):
            ready = 0
            for k in range(self.shop.n_machines):
                time = self.shop.times[self.jobs[i], k]
                if (
                    time > 0
                    and not self.breaks[i, k]
                    and periods[k] + time > self.shop.limits[k, level]
                    and machines[k].end - machines[k].rested + rest + self.tails[i, k]
                    <= self.makespan
                    and self.splits(k, periods[k], self.ahead[i, k])
                ):
                    self.breaks[i, k] = added = True
                periods[k] = periods[k] * (1 - self.breaks[i, k]) + time
                self.shop.run(&machines[k], ready, time, rest * self.breaks[i, k])
                ready = machines[k].end
        return added

    cdef void look_ahead(self) noexcept nogil:
        """Fill in the tails, the work ahead and the makespan, and clear the scratch."""
        cdef Py_ssize_t m = self.shop.n_machines, i, k
        cdef int64_t* resting = &self.scratch[0, 0]  # the tail of a break that is next, or 0
        cdef int64_t time, tail
        memset(resting, 0, m * sizeof(int64_t))
        for i in range(self.shop.n_jobs - 1, -1, -1):
            for k in range(m - 1, -1, -1):
                time = self.shop.times[self.jobs[i], k]
                tail = max(self.tails[i + 1, k], self.tails[i, k + 1], resting[k] * (time > 0))
                self.tails[i, k] = time + tail
                self.ahead[i, k] = time + self.ahead[i + 1, k] * (resting[k] == 0)
                if time > 0:
                    resting[k] = (self.shop.rest + time + tail) * self.breaks[i, k]
        self.makespan = self.tails[0, 0]
        memset(resting, 0, 4 * m * sizeof(int64_t))
