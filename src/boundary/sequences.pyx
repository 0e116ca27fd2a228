"""The quick way through the check of a caller's sequence. Python explains what fails it."""

cimport cython
from cpython.buffer cimport PyBUF_RECORDS_RO, PyBuffer_Release, PyObject_GetBuffer
from cpython.list cimport PyList_GetItem
from cpython.object cimport PyObject
from cpython.tuple cimport PyTuple_GetItem
from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset, strchr

from .shop cimport Shop, job_t

import numpy as np

cdef extern from "Python.h":  # for borrowed references, which are not counted up and down
    """
    #ifdef Py_GIL_DISABLED
    #define HAS_GIL 0
    #else
    #define HAS_GIL 1
    #endif
    """
    bint HAS_GIL
    bint PyLong_CheckExact(PyObject* value)
    long long PyLong_AsLongLongAndOverflow(PyObject* value, int* overflow) except? -1

cdef object ndarray = np.ndarray
cdef frozenset NUMPY_INTEGERS = frozenset([np.dtype(code).type for code in "bBhHiIlLqQ"])
cdef Py_ssize_t WORTH_THE_GIL = 2000  # operations; below it, handing the GIL over costs more

cdef enum:
    STACK_WORDS = 2048


def distinct_jobs(values, Py_ssize_t n_jobs):
    """A new array, if `values` is a list or array of distinct job numbers; otherwise None."""
    cdef job_t* jobs = <job_t*>zeros(n_jobs, 2 * sizeof(job_t))
    cdef job_t[::1] copy
    cdef Py_ssize_t size
    try:
        size = read_jobs(values, n_jobs, jobs, jobs + n_jobs)
        if size < 0:
            return None
        copy = result = np.empty(size, dtype=np.int32)
        if size:
            memcpy(&copy[0], jobs, size * sizeof(job_t))
        return result
    finally:
        free(jobs)


@cython.final
cdef class Coster:
    """A shop's scores times a fraction, at the least cost for a call. Threads may share it."""

    cdef Shop shop
    cdef double numerator, denominator
    cdef const job_t[:, ::1] pairs

    def __init__(self, Shop shop, double numerator, double denominator):
        self.shop, self.numerator, self.denominator = shop, numerator, denominator
        if shop.has_pairs:
            self.pairs = np.ascontiguousarray(shop.fields["before"])

    @cython.always_allow_keywords(False)
    def cost(self, values):
        """Of what `distinct_jobs` would take, or else None. It makes no array."""
        cdef Py_ssize_t n_jobs = self.shop.n_jobs, words = self.shop.scratch_size + n_jobs, size
        cdef int64_t[STACK_WORDS] stack
        cdef int64_t* scratch = &stack[0] if words <= STACK_WORDS else <int64_t*>zeros(words, 8)
        cdef job_t* jobs = <job_t*>(scratch + self.shop.scratch_size)
        cdef double score
        try:
            memset(jobs + n_jobs, 0, n_jobs * sizeof(job_t))
            size = read_jobs(values, n_jobs, jobs, jobs + n_jobs)
            if size < 0:
                return None
            if self.shop.has_pairs and not self.keeps_pairs(jobs, size, jobs + n_jobs):
                return INFINITY
            if size * self.shop.n_machines < WORTH_THE_GIL:
                score = self.shop.score_of(jobs, size, scratch)
            else:
                with nogil:
                    score = self.shop.score_of(jobs, size, scratch)
            return score * self.numerator / self.denominator
        finally:
            if scratch != &stack[0]:
                free(scratch)

    cdef bint keeps_pairs(self, const job_t* jobs, Py_ssize_t size, int32_t* places) noexcept:
        """Unlike a `Precedence`, it owns no memory. `places` is 0 for each job left out."""
        cdef Py_ssize_t i
        for i in range(size):
            places[jobs[i]] = <int32_t>i + 1
        for i in range(self.pairs.shape[0]):
            if places[self.pairs[i, 0]] > places[self.pairs[i, 1]] > 0:
                return False
        return True


cdef void* zeros(size_t count, size_t size) except NULL:
    cdef void* memory = calloc(count, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef Py_ssize_t read_jobs(values, Py_ssize_t n_jobs, job_t* jobs, int32_t* seen) except -2:
    """Returns how many there are, or -1. Being distinct, they are `n_jobs` at most."""
    cdef Py_buffer view
    cdef Py_ssize_t size
    cdef bint is_listed
    if type(values) is ndarray:
        try:
            PyObject_GetBuffer(values, &view, PyBUF_RECORDS_RO)
        except ValueError:  # dates have no buffer
            return -1
        size = read_array(&view, n_jobs, jobs, seen)
        PyBuffer_Release(&view)
        return size
    is_listed = type(values) is list or type(values) is tuple or type(values) is range
    if not is_listed or len(values) > n_jobs:
        return -1
    if HAS_GIL and type(values) is list:
        return read_items(values, True, n_jobs, jobs, seen)
    return read_items(tuple(values), False, n_jobs, jobs, seen)


cdef inline Py_ssize_t read_items(
    values, bint is_list, Py_ssize_t n_jobs, job_t* jobs, int32_t* seen
) except -2:
    """Of a tuple, or of a list that the GIL keeps other threads from changing meanwhile."""
    cdef Py_ssize_t size = len(values), i
    cdef PyObject* value
    cdef int64_t job
    cdef int overflow  # which also makes the job -1
    for i in range(size):
        value = PyList_GetItem(values, i) if is_list else PyTuple_GetItem(values, i)
        if not PyLong_CheckExact(value) and type(<object>value) not in NUMPY_INTEGERS:
            return -1
        job = PyLong_AsLongLongAndOverflow(value, &overflow)
        if not admit(job, n_jobs, seen, 1):
            return -1
        jobs[i] = <job_t>job
    return size


cdef Py_ssize_t read_array(
    const Py_buffer* view, Py_ssize_t n_jobs, job_t* jobs, int32_t* seen
) noexcept:
    """Takes aligned integers in the machine's byte order, whose format is a bare letter.

    All are read as signed. An unsigned one that turns negative goes the slow way.
    """
    cdef Py_ssize_t i
    cdef const char* cell = <const char*>view.buf
    cdef int64_t job
    if view.ndim != 1 or strchr(b"bBhHiIlLqQ", view.format[0]) == NULL:
        return -1
    for i in range(view.shape[0]):
        if view.itemsize == 8:
            job = (<const int64_t*>cell)[0]
        elif view.itemsize == 4:
            job = (<const int32_t*>cell)[0]
        else:
            job = (<const int16_t*>cell)[0] if view.itemsize == 2 else (<const int8_t*>cell)[0]
        if not admit(job, n_jobs, seen, 1):
            return -1
        jobs[i] = <job_t>job
        cell += view.strides[0]
    return view.shape[0]
