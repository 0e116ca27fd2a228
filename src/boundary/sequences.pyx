"""The quick way through the check of a caller's sequence. Python explains what fails it."""

from cpython.buffer cimport PyBUF_RECORDS_RO, PyBuffer_Release, PyObject_GetBuffer
from cpython.long cimport PyLong_AsLongLongAndOverflow, PyLong_CheckExact
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, strchr

from .shop cimport Shop, job_t

import numpy as np

cdef object ndarray = np.ndarray
cdef frozenset NUMPY_INTEGERS = frozenset([np.dtype(code).type for code in "bBhHiIlLqQ"])
cdef Py_ssize_t WORTH_THE_GIL = 2000  # operations; below it, handing the GIL over costs more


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


def checked_score(Shop shop, values):
    """The score of what `distinct_jobs` would take, or None. It makes no array."""
    cdef Py_ssize_t n_jobs = shop.n_jobs, size
    cdef int64_t* scratch = <int64_t*>zeros(shop.scratch_size + n_jobs, 2 * sizeof(job_t))
    cdef job_t* jobs = <job_t*>(scratch + shop.scratch_size)
    cdef double score
    try:
        size = read_jobs(values, n_jobs, jobs, jobs + n_jobs)
        if size < 0:
            return None
        if size * shop.n_machines < WORTH_THE_GIL:
            return shop.score_of(jobs, size, scratch)
        with nogil:
            score = shop.score_of(jobs, size, scratch)
        return score
    finally:
        free(scratch)


cdef void* zeros(size_t count, size_t size) except NULL:
    cdef void* memory = calloc(count, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef Py_ssize_t read_jobs(values, Py_ssize_t n_jobs, job_t* jobs, int32_t* seen) except -2:
    """Returns how many there are, or -1. Being distinct, they are `n_jobs` at most."""
    cdef Py_buffer view
    cdef Py_ssize_t size
    if type(values) is ndarray:
        try:
            PyObject_GetBuffer(values, &view, PyBUF_RECORDS_RO)
        except ValueError:  # dates have no buffer
            return -1
        size = read_array(&view, n_jobs, jobs, seen)
        PyBuffer_Release(&view)
        return size
    if type(values) not in (list, tuple, range) or len(values) > n_jobs:
        return -1
    return read_tuple(tuple(values), n_jobs, jobs, seen)


cdef Py_ssize_t read_tuple(tuple values, Py_ssize_t n_jobs, job_t* jobs, int32_t* seen) except -2:
    """A tuple, since another thread may change a list meanwhile."""
    cdef Py_ssize_t size = 0
    cdef int64_t job
    cdef int overflow  # which also makes the job -1
    for value in values:
        if not PyLong_CheckExact(value) and type(value) not in NUMPY_INTEGERS:
            return -1
        job = PyLong_AsLongLongAndOverflow(value, &overflow)
        if not admit(job, n_jobs, seen, 1):
            return -1
        jobs[size] = <job_t>job
        size += 1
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
