from .interfaces cimport Inserter
from .precedence cimport Precedence
from .shop cimport job_t
from .steps cimport Step


cdef class InsertionStep(Step):
    cdef Inserter inserter
    cdef Precedence precedence


cdef class Rebuild(InsertionStep):
    cdef Py_ssize_t placed

    cdef Py_ssize_t order(self, job_t[::1] sequence) noexcept nogil


cdef class InsertionSearch(InsertionStep):
    cdef job_t[::1] jobs
    cdef Py_ssize_t tried
    cdef double measure, measure_before_pass

    cdef void begin_pass(self, job_t[::1] sequence) noexcept nogil
