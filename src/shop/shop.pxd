cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memmove

ctypedef int32_t job_t

cdef enum:
    BAND_GROUP = 3  # thresholds handled in one sweep of a machine

# A *plan* is a sequence of all n jobs, followed by a *trigger* for each machine and position. The
# trigger says how much work a period may reach with that operation before a break is planned ahead
# of it. From 2 on, that limit is a threshold. So a plan keeps its sense when jobs move.
cpdef enum:
    NEVER, ALWAYS


@cython.final
cdef class Shop:
    cdef readonly Py_ssize_t n_jobs, n_machines
    cdef readonly int64_t horizon  # no sequence has a longer makespan
    cdef Py_ssize_t n_groups  # of bands, padded with free ones
    cdef const int64_t[:, ::1] times  # [job, machine]
    cdef const int64_t[:, ::1] table  # [job, column] all that the rule needs to know of a job
    cdef Py_ssize_t n_columns
    cdef const int64_t[:, ::1] thresholds  # [machine, band]
    cdef const int64_t[::1] top_thresholds  # [machine] the highest that has a price
    cdef const double[:, ::1] prices  # [machine, band]
    cdef double makespan_price
    cdef int64_t longest_gap  # that is not yet a break
    cdef readonly int64_t rest  # the length of a planned break; 0 if none may be planned
    cdef const int64_t[:, ::1] limits  # [machine, trigger]
    cdef bint has_zeros
    cdef readonly bint has_risk
    cdef readonly Py_ssize_t scratch_size  # in words, for `score_of`
    cdef dict fields  # as it was made

    cdef inline double risk_of(self, Py_ssize_t k, int64_t work) noexcept nogil:
        """The score of one period on machine k."""
        cdef Py_ssize_t band
        cdef double price = 0
        for band in range(self.prices.shape[1]):
            price += self.prices[k, band] * <double><int64_t>(work > self.thresholds[k, band])
        return price * <double>work

    cdef inline job_t* triggers(self, const job_t* plan, Py_ssize_t k) noexcept nogil:
        """Those of machine k, by position."""
        return <job_t*>plan + (1 + k) * self.n_jobs

    cdef set_bands(self, thresholds, prices, loads)
    cdef double advance(
        self, int64_t* state, const int64_t* row, const job_t* plan, Py_ssize_t position
    ) noexcept nogil
    cdef double score_of(
        self, const job_t* sequence, Py_ssize_t size, int64_t* scratch
    ) noexcept nogil


cdef inline const job_t* first_job(const job_t[::1] sequence) noexcept nogil:
    return &sequence[0] if sequence.shape[0] else NULL


cdef inline void move_job(job_t* sequence, Py_ssize_t origin, Py_ssize_t target) noexcept nogil:
    cdef job_t job = sequence[origin]
    if origin < target:
        memmove(sequence + origin, sequence + origin + 1, (target - origin) * sizeof(job_t))
    else:
        memmove(sequence + target + 1, sequence + target, (origin - target) * sizeof(job_t))
    sequence[target] = job
