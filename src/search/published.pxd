from libc.stdint cimport int64_t

from .interfaces cimport Inserter
from .shop cimport job_t
from .steps cimport Step


cdef class InsertionStep(Step):
    cdef Inserter inserter

    cdef int64_t work_of(self, Py_ssize_t positions) noexcept nogil


cdef class Rebuild(InsertionStep):
    cdef Py_ssize_t placed

    cdef Py_ssize_t order(self, job_t[::1] sequence) noexcept nogil


cdef class InsertionSearch(InsertionStep):
    cdef job_t[::1] jobs
    cdef Py_ssize_t tried
    cdef int64_t makespan, makespan_before_pass

    cdef void begin_pass(self, job_t[::1] sequence) noexcept nogil
