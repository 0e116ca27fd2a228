"""Abstract bases of the vector kernels, so that their callers are compiled only once.

A kernel owns scratch memory: it serves one thread at a time.
"""

from .shop cimport first_job, move_job

import numpy as np


cdef class Inserter:
    """Moves jobs to the position of least measure. Ties go to the leftmost."""

    cdef void attach(self, job_t* sequence, Py_ssize_t size) noexcept nogil:
        pass

    cdef double measure(self, Py_ssize_t length) noexcept nogil:
        pass

    cdef void shift_left(self, Py_ssize_t origin) noexcept nogil:
        pass

    cdef double reinsert(self, job_t job, double measure, bint sideways) noexcept nogil:
        pass

    cdef int64_t work_of(self, Py_ssize_t positions) noexcept nogil:
        pass


cdef class InsertionScorer:
    """Scores a job at every position, exactly."""

    def __init__(self, Shop shop):
        self.shop, self.precedence = shop, Precedence(shop) if shop.has_pairs else None

    cdef void score(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        pass

    cdef void score_allowed(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        self.score(sequence, size, job, scores)
        if self.shop.has_pairs:
            self.precedence.forbid(sequence, size, job, scores)

    cdef Py_ssize_t best_place(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        cdef Py_ssize_t best = 0, i
        self.score_allowed(sequence, size, job, scores)
        for i in range(size + 1):
            if scores[i] < scores[best]:
                best = i
        return best

    cdef int64_t work_of(self, Py_ssize_t positions) noexcept nogil:
        cdef int64_t each = 4 * self.shop.n_units if self.shop.by_unit else self.shop.n_machines
        return (positions + 64) * (positions // 2 + 1) * each

    def costs(self, const job_t[::1] sequence, job_t job, double numerator, double denominator):
        """The scores times that fraction, or None if the job is in the sequence."""
        cdef Py_ssize_t size = sequence.shape[0], i
        for i in range(size):
            if sequence[i] == job:
                return None
        result = np.empty(size + 1)
        cdef double[::1] scores = result
        with nogil:
            self.score_allowed(first_job(sequence), size, job, &scores[0])
            for i in range(size + 1):
                scores[i] = scores[i] * numerator / denominator
        return result


cdef class ScoreInserter(Inserter):
    """Goes by the score, in any shop."""

    cdef InsertionScorer scorer
    cdef double[::1] scores
    cdef int64_t[::1] scratch

    def __init__(self, InsertionScorer scorer):
        self.shop, self.scorer = scorer.shop, scorer
        self.scores = np.zeros(self.shop.n_jobs)
        self.scratch = np.zeros(self.shop.scratch_size, dtype=np.int64)

    cdef void attach(self, job_t* sequence, Py_ssize_t size) noexcept nogil:
        self.sequence, self.size = sequence, size

    cdef double measure(self, Py_ssize_t length) noexcept nogil:
        return self.shop.score_of(self.sequence, length, &self.scratch[0])

    cdef void shift_left(self, Py_ssize_t origin) noexcept nogil:
        cdef job_t* jobs = self.sequence
        move_job(jobs, origin, self.scorer.best_place(jobs, origin, jobs[origin], &self.scores[0]))

    cdef double reinsert(self, job_t job, double measure, bint sideways) noexcept nogil:
        cdef Py_ssize_t last = self.size - 1, origin = 0, best
        while self.sequence[origin] != job:
            origin += 1
        move_job(self.sequence, origin, last)
        best = self.scorer.best_place(self.sequence, last, job, &self.scores[0])
        if self.scores[best] == self.scores[origin] and not sideways:
            best = origin
        move_job(self.sequence, last, best)
        return self.scores[best]

    cdef int64_t work_of(self, Py_ssize_t positions) noexcept nogil:
        return self.scorer.work_of(positions)
