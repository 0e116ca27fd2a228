"""A shop in integer ticks, and the evaluation of one sequence."""

cimport cython

import numpy as np


@cython.final
cdef class Shop:
    """Immutable data that every kernel of a run reads.

    A sequence's score is `makespan_price` times its makespan plus, for every work period and
    every threshold that it exceeds, that threshold's price times the period's work.
    """

    def __init__(
        self, times, *, horizon, thresholds, prices, makespan_price, longest_gap, plans=False
    ):
        self.times = times
        self.n_jobs, self.n_machines = times.shape
        self.horizon = horizon
        self.n_groups = max(1, (thresholds.shape[1] + BAND_GROUP - 1) // BAND_GROUP)
        self.thresholds = padded(thresholds, self.n_groups * BAND_GROUP, horizon)
        self.prices = padded(prices, self.n_groups * BAND_GROUP, 0)
        self.top_thresholds = (thresholds * (prices > 0)).max(axis=1, initial=0)
        self.makespan_price = makespan_price
        self.longest_gap = longest_gap
        self.rest = (longest_gap + 1) * plans
        priced = np.minimum(self.thresholds, np.asarray(self.top_thresholds)[:, None])
        self.limits = np.hstack([np.tile([horizon, 0], (self.n_machines, 1)), priced])
        self.has_zeros = not times.all()
        self.has_risk = prices[thresholds < times.sum(axis=0)[:, None]].any()

    cdef double score_of(
        self, const job_t* sequence, Py_ssize_t size, int64_t* ends
    ) noexcept nogil:
        """`ends` is scratch space for `size` values.

        Prices are added in the order that the vector kernels use, so both give the same bits.
        """
        cdef Py_ssize_t band, group, i, k
        cdef int64_t end = 0
        cdef int64_t[BAND_GROUP] above
        cdef double score = 0
        for i in range(size):
            ends[i] = 0
        for k in range(self.n_machines):
            end = run_machine(self, sequence, size, k, ends)
            for group in range(self.n_groups if self.has_risk else 0):
                band = group * BAND_GROUP
                sum_periods(self, sequence, size, k, ends, &self.thresholds[k, band], above)
                for i in range(BAND_GROUP):
                    score += self.prices[k, band + i] * <double>above[i]
        return score + self.makespan_price * <double>end

    cdef double score_of_plan(self, const job_t* plan, int64_t* ends) noexcept nogil:
        cdef Py_ssize_t n = self.n_jobs, i, k
        cdef int64_t time, rest
        cdef double score = 0
        cdef State machine
        for i in range(n):
            ends[i] = 0
        for k in range(self.n_machines):
            machine = State(0, 0, 0)
            for i in range(n):
                time = self.times[plan[i], k]
                rest = self.rest_before(&machine, k, plan[n + k * n + i], time)
                score += self.risk_of(k, self.run(&machine, ends[i], time, rest))
                ends[i] = machine.end
            score += self.risk_of(k, machine.period)
        return score + self.makespan_price * <double>ends[n - 1]

    def covering(self, scenarios):
        """A shop that has risk, and operations of no length, if any of the scenarios does."""
        shop = like(self, scenarios.max(axis=0), np.asarray(self.prices), self.makespan_price)
        shop.has_zeros = not scenarios.all()
        return shop

    def risk_alone(self):
        return like(self, np.asarray(self.times), np.asarray(self.prices), 0)

    def subset(self, jobs):
        """A shop of some of the jobs, under the same thresholds and prices."""
        times = np.asarray(self.times)[jobs]
        return like(self, times, np.asarray(self.prices), self.makespan_price)

    def with_whole_prices(self):
        """The same shop with every price scaled up and rounded, as far as scores stay exact."""
        prices = np.asarray(self.prices)
        most = (self.makespan_price + prices.sum()) * (self.horizon + 1)
        factor = 2.0 ** (52 - np.frexp(most)[1])
        makespan_price = max(np.rint(self.makespan_price * factor), 1)
        return like(self, np.asarray(self.times), np.rint(prices * factor), makespan_price)

    def score(self, const job_t[::1] sequence):
        """The score of a whole or partial sequence, or of a plan."""
        cdef Py_ssize_t size = min(sequence.shape[0], self.n_jobs)
        cdef int64_t[::1] ends = np.empty(size + 1, dtype=np.int64)
        cdef double score
        with nogil:
            if self.rest and sequence.shape[0] > size:
                score = self.score_of_plan(&sequence[0], &ends[0])
            else:
                score = self.score_of(first_job(sequence), size, &ends[0])
        return score


cdef Shop like(Shop shop, times, prices, makespan_price):
    return Shop(
        times,
        horizon=shop.horizon,
        thresholds=np.asarray(shop.thresholds),
        prices=prices,
        makespan_price=makespan_price,
        longest_gap=shop.longest_gap,
        plans=shop.rest > 0,
    )


cdef object padded(values, Py_ssize_t columns, filler):
    result = np.full((len(values), columns), filler, dtype=values.dtype)
    result[:, :values.shape[1]] = values
    return result


cdef inline int64_t run_machine(
    Shop shop, const job_t* sequence, Py_ssize_t size, Py_ssize_t k, int64_t* ends
) noexcept nogil:
    """Turn the ends on machine k - 1 into those on machine k, and return the last."""
    cdef const int64_t* times = &shop.times[0, k]
    cdef Py_ssize_t i, stride = shop.n_machines
    cdef int64_t end = 0
    for i in range(size):
        end = max(end, ends[i]) + times[sequence[i] * stride]
        ends[i] = end
    return end


cdef inline void sum_periods(
    Shop shop,
    const job_t* sequence,
    Py_ssize_t size,
    Py_ssize_t k,
    const int64_t* ends,
    const int64_t* thresholds,
    int64_t* above,
) noexcept nogil:
    """The work of machine k in periods above each of a group of thresholds.

    Breaks fall at random, so this multiplies by comparisons where a branch would be mispredicted.
    """
    cdef const int64_t* times = &shop.times[0, k]
    cdef Py_ssize_t band, i, stride = shop.n_machines
    cdef int64_t time, closed, period = 0, worked_until = 0
    for band in range(BAND_GROUP):
        above[band] = 0
    for i in range(size):
        time = times[sequence[i] * stride]
        closed = period * (ends[i] - time - worked_until > shop.longest_gap)
        for band in range(BAND_GROUP):
            above[band] += closed * (closed > thresholds[band])
        period += time - closed
        if time > 0:
            worked_until = ends[i]
    for band in range(BAND_GROUP):
        above[band] += period * (period > thresholds[band])
