from libc.stdint cimport int64_t

from .draws cimport Random
from .shop cimport job_t


cdef class Step:
    cdef object generator
    cdef Random* random
    cdef bint under_way
    cdef readonly int64_t spent

    cdef void begin(self, job_t[::1] sequence) noexcept nogil
    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil
    cdef bint apply(self, job_t[::1] sequence, int64_t* work) noexcept nogil


cdef class Effort(Step):
    cdef public int64_t budget


cdef class Acceptance:
    cdef bint accepts(self, double candidate, double current) noexcept nogil
