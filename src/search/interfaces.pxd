from libc.stdint cimport int64_t

from .shop cimport Shop, job_t


cdef class Inserter:
    cdef Shop shop
    cdef job_t[::1] positions  # of each job in the attached sequence

    # Work on this sequence, in place, until the next call. Nothing else may change it meanwhile.
    cdef void attach(self, job_t* sequence, Py_ssize_t size) noexcept nogil
    # The makespan of the first `length` jobs.
    cdef int64_t makespan(self, Py_ssize_t length) noexcept nogil
    # Move the job at `origin` to its best place in the prefix that ends with it.
    cdef void shift_left(self, Py_ssize_t origin) noexcept nogil
    # Move a job to its best place; takes the makespan before and returns the one after.
    # With `sideways`, it also moves left to a place that is only as good as its own.
    cdef int64_t reinsert(self, job_t job, int64_t makespan, bint sideways) noexcept nogil


cdef class InsertionScorer:
    cdef Shop shop

    # Write size + 1 scores: one for each position at which `job` can join the sequence.
    cdef void score(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil
    # The same, and return the leftmost position of least score.
    cdef Py_ssize_t best_place(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil
