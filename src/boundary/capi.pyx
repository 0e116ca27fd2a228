"""The API for `cimport`. `capi.pxd` declares and documents it, and names nothing private."""

from libc.math cimport INFINITY, NAN
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from ._core.interfaces cimport InsertionScorer
from ._core.sequences cimport admit
from ._core.shop cimport Shop

import numpy as np

from brils._core import dispatch
from brils.model import checks
from brils.search.evaluator import Evaluator


cdef Kernel kernel_for(evaluator):
    return ShopKernel(checks.of_type(evaluator, Evaluator, "evaluator")._problem)


cdef class Kernel:
    cdef double cost(self, const job_t* sequence, Py_ssize_t size) noexcept nogil:
        return NAN

    cdef Py_ssize_t best_insertion(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* cost
    ) noexcept nogil:
        return -1


cdef class ShopKernel(Kernel):
    cdef Shop shop
    cdef InsertionScorer scorer
    cdef double numerator, denominator
    cdef int32_t[::1] seen
    cdef int64_t[::1] scratch
    cdef double[::1] scores

    def __init__(self, problem):
        self.shop, self.scorer = problem.shop, dispatch.scorer_for(problem.shop)
        self.n_jobs, self.n_machines = self.shop.n_jobs, self.shop.n_machines
        self.numerator, self.denominator = problem.numerator, problem.denominator
        self.seen = np.zeros(self.n_jobs, dtype=np.int32)
        self.scratch = np.zeros(self.shop.scratch_size, dtype=np.int64)
        self.scores = np.zeros(self.n_jobs)

    cdef double cost(self, const job_t* sequence, Py_ssize_t size) noexcept nogil:
        if not self.admits(sequence, size):
            return NAN
        if self.shop.has_pairs and not self.scorer.precedence.holds_for(sequence, size):
            return INFINITY
        cdef double score = self.shop.score_of(sequence, size, &self.scratch[0])
        return score * self.numerator / self.denominator

    cdef Py_ssize_t best_insertion(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* cost
    ) noexcept nogil:
        if not (self.admits(sequence, size) and admit(job, self.n_jobs, &self.seen[0], 1)):
            return -1
        cdef Py_ssize_t best = self.scorer.best_place(sequence, size, job, &self.scores[0])
        if cost != NULL:
            cost[0] = self.scores[best] * self.numerator / self.denominator
        return best

    cdef bint admits(self, const job_t* sequence, Py_ssize_t size) noexcept nogil:
        cdef Py_ssize_t i
        memset(&self.seen[0], 0, self.n_jobs * sizeof(int32_t))
        for i in range(size):
            if not admit(sequence[i], self.n_jobs, &self.seen[0], 1):
                return False
        return size >= 0
