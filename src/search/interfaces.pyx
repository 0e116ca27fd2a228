"""Abstract bases of the vector kernels, so that their callers are compiled only once.

A kernel owns scratch memory: it serves one thread at a time.
"""

from .shop cimport first_job

import numpy as np


cdef class Inserter:
    """Moves jobs to the position of least makespan. Ties go to the leftmost."""

    cdef void attach(self, job_t* sequence, Py_ssize_t size) noexcept nogil:
        pass

    cdef int64_t makespan(self, Py_ssize_t length) noexcept nogil:
        pass

    cdef void shift_left(self, Py_ssize_t origin) noexcept nogil:
        pass

    cdef int64_t reinsert(self, job_t job, int64_t makespan, bint sideways) noexcept nogil:
        pass


cdef class InsertionScorer:
    """Scores a job at every position, exactly."""

    cdef void score(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        pass

    cdef Py_ssize_t best_place(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        cdef Py_ssize_t best = 0, i
        self.score(sequence, size, job, scores)
        for i in range(size + 1):
            if scores[i] < scores[best]:
                best = i
        return best

    def scores(self, const job_t[::1] sequence, job_t job):
        result = np.empty(sequence.shape[0] + 1)
        cdef double[::1] scores = result
        with nogil:
            self.score(first_job(sequence), sequence.shape[0], job, &scores[0])
        return result
