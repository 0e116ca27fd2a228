"""Iterations of perturb, improve and accept, run in slices without the GIL."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .shop cimport Shop, job_t
from .steps cimport Acceptance, Step

import numpy as np


cdef class Walk:
    cdef Shop shop
    cdef Step perturb, improve
    cdef Acceptance accept
    cdef job_t[::1] current, changing
    cdef int64_t[::1] scratch
    cdef double current_score
    cdef bint improving
    cdef readonly object candidate  # the latest sequence, finished or not
    cdef readonly double candidate_score  # of the latest finished one
    cdef readonly int64_t iterations

    def __init__(self, Shop shop, start, Step perturb, Step improve, Acceptance accept):
        self.shop = shop
        self.perturb = perturb
        self.improve = improve
        self.accept = accept
        self.current = start.copy()
        self.changing = self.candidate = start.copy()
        self.current_score = self.candidate_score = shop.score(start)
        self.scratch = np.empty(shop.scratch_size, dtype=np.int64)

    def advance(self, int64_t work, int64_t last_iteration, double record):
        """Run until the work is spent or the last iteration done, or `record` is beaten (true)."""
        cdef bint beaten = False
        with nogil:
            while work > 0 and self.iterations < last_iteration and not beaten:
                beaten = self.iterate(&work) and self.candidate_score < record
        return beaten

    cdef bint iterate(self, int64_t* work) noexcept nogil:
        """Go on with an iteration; true once it is finished."""
        cdef Py_ssize_t size = self.shop.n_jobs
        if not self.improving:
            if not self.perturb.under_way:
                memcpy(&self.changing[0], &self.current[0], size * sizeof(job_t))
            self.improving = self.perturb.apply(self.changing, work)
        if not (self.improving and self.improve.apply(self.changing, work)):
            return False
        self.improving = False
        self.iterations += 1
        self.candidate_score = self.shop.score_of(&self.changing[0], size, &self.scratch[0])
        if self.accept.accepts(self.candidate_score, self.current_score):
            memcpy(&self.current[0], &self.changing[0], size * sizeof(job_t))
            self.current_score = self.candidate_score
        return True
