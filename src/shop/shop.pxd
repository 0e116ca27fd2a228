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


cpdef enum:  # what a job does between two machines
    BUFFERED, BLOCKING, NO_WAIT

cdef enum:  # The columns of the table that follow the times, if the shop needs any of them.
    RELEASE, DUE, PRIORITY, FAMILY, JOB_COLUMNS


cdef struct State:  # a Machine of the rule, in one lane
    int64_t end, rested, period, family


@cython.final
cdef class Shop:
    cdef readonly Py_ssize_t n_jobs, n_machines
    cdef readonly int64_t horizon  # no sequence has a longer makespan
    cdef readonly int64_t largest  # that a lane must hold
    cdef Py_ssize_t n_groups  # of bands, padded with free ones
    cdef const int64_t[:, ::1] times  # [job, machine]
    cdef const int64_t[:, ::1] table  # [job, column] all that the rule needs to know of a job
    cdef Py_ssize_t n_columns
    cdef const int64_t[:, ::1] thresholds  # [machine, band]
    cdef const int64_t[::1] top_thresholds  # [machine] the highest that has a price
    cdef const double[:, ::1] prices  # [machine, band]
    cdef readonly double makespan_price, tardiness_price, flow_time_price
    cdef readonly double tick_price  # a score that stands for one tick, whatever the objective
    cdef int64_t due_shift  # added to every due date in the table, so that none is negative
    cdef readonly int flow
    cdef readonly bint skips, has_release, has_changeovers
    # [machine or 0, from, to]. Families count from 1, for 0 is none.
    cdef const int64_t[:, :, ::1] changeovers
    cdef list narrow_changeovers
    cdef const void* changeovers_by_size[3]  # the same in 16, 32 and 64 bits, once asked for
    cdef const int64_t[::1] first_families  # [machine] what it is set up for at the start
    cdef int64_t longest_gap  # that is not yet a break
    cdef readonly int64_t rest  # the length of a planned break; 0 if none may be planned
    cdef const int64_t[:, ::1] limits  # [machine, trigger]
    cdef bint has_zeros
    cdef readonly bint has_risk, has_job_costs
    cdef readonly bint is_plain  # the textbook's shop, with a price on its makespan
    cdef readonly bint first_machine_waits  # it may, so its work need not be one period
    cdef readonly Py_ssize_t scratch_size  # in words, for `score_of` or `advance`
    cdef readonly dict fields  # as it was made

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
    cdef set_jobs(self)
    cdef narrow(self, int size)
    cdef set_changeovers(self, tables, first_families)
    cdef void begin_state(self, int64_t* state) noexcept nogil
    cdef int64_t advance(self, int64_t* state, job_t job, const int64_t* rests) noexcept nogil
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
