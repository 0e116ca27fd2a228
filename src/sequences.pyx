"""The quick way through the check of a caller's sequence. Python explains what fails it."""

from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free

from .shop cimport job_t

import numpy as np


def distinct_jobs(values, Py_ssize_t n_jobs):
    """A new array, if `values` is a list or array of distinct job numbers; otherwise None."""
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "iu":
        values = values.tolist()
    if type(values) is not list:
        return None
    result = np.empty(len(values), dtype=np.int32)
    cdef job_t[::1] jobs = result
    cdef Py_ssize_t i
    cdef int64_t job
    cdef char* seen = <char*>calloc(n_jobs, 1)
    if seen == NULL:
        raise MemoryError
    try:
        for i in range(jobs.shape[0]):
            if type(values[i]) is not int:
                return None
            job = values[i]
            if not 0 <= job < n_jobs or seen[job]:
                return None
            seen[job] = True
            jobs[i] = <job_t>job
        return result
    except OverflowError:
        return None
    finally:
        free(seen)
