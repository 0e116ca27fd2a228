cimport cython
from libc.stdint cimport int32_t

from .shop cimport Shop, job_t


@cython.final
cdef class Precedence:
    # Of job j, those that must come before it are others[bounds[2 j] : bounds[2 j + 1]], and those
    # that must come after it follow, up to bounds[2 j + 2].
    cdef const int32_t[::1] bounds, others
    cdef int32_t[::1] positions  # [job] in the sequence that it follows, or -1
    cdef int32_t[:, ::1] stack

    cdef void follow(self, const job_t* sequence, Py_ssize_t first, Py_ssize_t stop) noexcept nogil
    cdef void take(self, const job_t* sequence, Py_ssize_t size) noexcept nogil
    cdef bint allows(
        self, const job_t* sequence, Py_ssize_t a, Py_ssize_t b, Py_ssize_t c, Py_ssize_t d
    ) noexcept nogil
    cdef bint holds_for(self, const job_t* sequence, Py_ssize_t size) noexcept nogil
    cdef void forbid(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil
    cdef void mend(self, job_t* sequence) noexcept nogil
    cdef bint any_within(
        self, Py_ssize_t group, Py_ssize_t first, Py_ssize_t stop
    ) noexcept nogil
