from libc.stdint cimport int64_t

from .shop cimport job_t

cdef enum:
    BATCH = 64  # rows


cdef class Meter:
    cdef Py_ssize_t n_jobs
    cdef bint needs_gil
    cdef readonly Py_ssize_t width  # how many sequences it likes to be given at once
    cdef readonly object best, failure, culprit
    cdef readonly double best_cost
    cdef readonly bint has_ended  # by a failure, or because the time is up
    cdef bint is_due  # for a look at the limits
    cdef job_t[::1] best_jobs
    cdef double deadline, looked, woken
    cdef int64_t stride, most_stride, unseen  # sequences between looks at the clock, and since one

    # Write the costs of `count` whole sequences. Once it has ended, they are infinite.
    cdef void measure(self, const job_t* rows, Py_ssize_t count, double* costs) noexcept nogil
    cdef void call(self, const job_t* rows, Py_ssize_t count, double* costs) noexcept nogil
    cdef void note(self, const job_t* jobs, double cost) noexcept nogil
    cdef void look(self) noexcept
    cdef list listed(self, const job_t* jobs)
