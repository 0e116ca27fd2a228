from libc.stdint cimport int64_t

from .precedence cimport Precedence
from .shop cimport Shop, job_t


cdef class Inserter:
    cdef Shop shop
    cdef job_t* sequence
    cdef Py_ssize_t size

    # Work on this sequence, in place, until the next call. Nothing else may change it meanwhile.
    cdef void attach(self, job_t* sequence, Py_ssize_t size) noexcept nogil
    # What it minimises, of the first `length` jobs.
    cdef double measure(self, Py_ssize_t length) noexcept nogil
    # Move the job at `origin` to its best place in the prefix that ends with it.
    cdef void shift_left(self, Py_ssize_t origin) noexcept nogil
    # Move a job to its best place; takes the measure before and returns the one after.
    # With `sideways`, it also moves left to a place that is only as good as its own.
    cdef double reinsert(self, job_t job, double measure, bint sideways) noexcept nogil
    # Of trying a job at so many positions.
    cdef int64_t work_of(self, Py_ssize_t positions) noexcept nogil


cdef class InsertionScorer:
    cdef Shop shop
    cdef Precedence precedence  # if the shop has pairs

    # Write size + 1 scores: one for each position at which `job` can join the sequence.
    cdef void score(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil
    # The same, with infinity wherever that breaks a pair.
    cdef void score_allowed(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil
    # The same again, and return the leftmost position of least score.
    cdef Py_ssize_t best_place(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil
    # Of one call.
    cdef int64_t work_of(self, Py_ssize_t positions) noexcept nogil
