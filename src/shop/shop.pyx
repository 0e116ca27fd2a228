"""A shop in integer ticks, and the evaluation of one sequence."""

cimport cython
from libc.string cimport memcpy, memset

import numpy as np

include "one_lane.pxi"
include "rule.pxi"
include "sweep.pxi"


@cython.final
cdef class Shop:
    """Immutable data that every kernel of a run reads.

    A sequence's score is `makespan_price` times its makespan plus, for every work period and
    every threshold that it exceeds, that threshold's price times the period's work.
    """

    def __init__(self, **fields):
        """`shop.pyi` lists the fields."""
        self.fields = fields
        self.table = self.times = times = fields["times"]
        self.n_jobs, self.n_machines = times.shape
        self.n_columns = self.table.shape[1]
        self.horizon = fields["horizon"]
        self.makespan_price = fields["makespan_price"]
        self.longest_gap = fields["longest_gap"]
        self.rest = (self.longest_gap + 1) * fields["plans"]
        self.has_zeros = not times.all()
        self.set_bands(fields["thresholds"], fields["prices"], times.sum(axis=0))
        self.scratch_size = sweep_bytes(self) // sizeof(int64_t)

    cdef set_bands(self, thresholds, prices, loads):
        self.n_groups = max(1, (thresholds.shape[1] + BAND_GROUP - 1) // BAND_GROUP)
        self.thresholds = padded(thresholds, self.n_groups * BAND_GROUP, self.horizon)
        self.prices = padded(prices, self.n_groups * BAND_GROUP, 0)
        self.top_thresholds = (thresholds * (prices > 0)).max(axis=1, initial=0)
        priced = np.minimum(self.thresholds, np.asarray(self.top_thresholds)[:, None])
        self.limits = np.hstack([np.tile([self.horizon, 0], (self.n_machines, 1)), priced])
        self.has_risk = prices[thresholds < loads[:, None]].any()

    cdef double advance(
        self, int64_t* state, const int64_t* row, const job_t* plan, Py_ssize_t position
    ) noexcept nogil:
        """Run a job on machines that scratch space follows. Returns the risk that it closes."""
        cdef Machine* machines = <Machine*>state
        cdef Operation* operations = <Operation*>(machines + self.n_machines)
        cdef double risk = 0
        cdef Py_ssize_t k
        if self.rest:
            plan_rests(self, machines, <const vec*>row, plan, position, operations)
        run_job(self, machines, <const vec*>row, operations, self.rest > 0, False)
        for k in range(self.n_machines):
            risk += self.risk_of(k, operations[k].closed)
        return risk

    cdef double score_of(
        self, const job_t* sequence, Py_ssize_t size, int64_t* scratch
    ) noexcept nogil:
        """Of a whole or partial sequence, or of a plan."""
        cdef Sweep* sweep = <Sweep*>scratch
        cdef lane[OWN_CHUNK] jobs
        cdef Py_ssize_t count, i
        cdef double score
        begin_sweep(sweep, self, <const lane*>&self.table[0, 0])
        if self.rest and size > self.n_jobs:
            sweep.plan = sequence
        size = min(size, self.n_jobs)
        while sweep.position < size:
            count = min(size - sweep.position, <Py_ssize_t>OWN_CHUNK)
            for i in range(count):
                jobs[i] = sequence[sweep.position + i]
            run_own(sweep, self, jobs, count)
        write_scores(sweep, self, &score)
        return score

    def score(self, const job_t[::1] sequence):
        cdef int64_t[::1] scratch = np.empty(self.scratch_size, dtype=np.int64)
        cdef double score
        with nogil:
            score = self.score_of(first_job(sequence), sequence.shape[0], &scratch[0])
        return score

    def risk_alone(self):
        return self.replace(makespan_price=0)

    def replace(self, **changes):
        return Shop(**self.fields | changes)

    def covering(self, scenarios):
        """A shop that has risk, and operations of no length, if any of the scenarios does."""
        cdef Shop shop = self.replace(times=scenarios.max(axis=0))
        shop.has_zeros = not scenarios.all()
        return shop

    def subset(self, jobs):
        """A shop of some of the jobs, under the same thresholds and prices."""
        return self.replace(times=self.fields["times"][jobs])

    def with_whole_prices(self):
        """The same shop with every price scaled up and rounded, as far as scores stay exact."""
        prices = self.fields["prices"]
        most = (self.makespan_price + prices.sum()) * (self.horizon + 1)
        factor = 2.0 ** (52 - np.frexp(most)[1])
        makespan_price = max(np.rint(self.makespan_price * factor), 1)
        return self.replace(prices=np.rint(prices * factor), makespan_price=makespan_price)


cdef object padded(values, Py_ssize_t columns, filler):
    result = np.full((len(values), columns), filler, dtype=values.dtype)
    result[:, :values.shape[1]] = values
    return result
