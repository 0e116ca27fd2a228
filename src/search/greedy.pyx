"""Iterated greedy on an Inserter's measure, with a local search on the partial sequence too."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .draws cimport metropolis, take_out
from .interfaces cimport Inserter
from .published cimport InsertionSearch
from .shop cimport job_t
from .steps cimport Effort

import numpy as np


cdef class IteratedGreedy(Effort):
    """Take out a few jobs, improve the rest, put each back at its best, improve, and accept."""

    cdef Inserter inserter
    cdef InsertionSearch improve
    cdef job_t[::1] current, candidate, kept  # `kept` is the candidate less the jobs taken out
    cdef double current_measure, best_measure
    cdef double temperature
    cdef bint is_whole

    def __init__(self, Inserter inserter, generator):
        super().__init__(generator)
        self.inserter = inserter
        self.improve = InsertionSearch(inserter, generator)
        self.current, self.candidate = np.zeros((2, inserter.shop.n_jobs), dtype=np.int32)

    def aim(self, double temperature, int64_t budget, Py_ssize_t removed):
        """Plan a search that takes out so many jobs at a time."""
        self.temperature, self.budget = temperature, budget
        self.kept = self.candidate[:max(1, self.candidate.shape[0] - removed)]
        self.under_way = self.improve.under_way = False

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        copy(self.candidate, sequence)
        self.inserter.attach(&self.candidate[0], sequence.shape[0])
        self.best_measure = self.current_measure = self.inserter.measure(sequence.shape[0])
        self.is_whole = True

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        """`sequence` is kept at the best seen."""
        cdef int64_t before
        while work[0] > 0 and self.budget > 0:
            before = work[0]
            if not self.is_whole:
                if self.improve.apply(self.kept, work):
                    self.rebuild(work)
            elif self.improve.apply(self.candidate, work):
                if self.improve.measure < self.best_measure:
                    self.best_measure = self.improve.measure
                    copy(sequence, self.candidate)
                self.accept(self.improve.measure)
                self.destroy()
            self.budget -= before - work[0]
        return self.budget <= 0

    cdef void accept(self, double measure) noexcept nogil:
        if metropolis(self.random, measure - self.current_measure, self.temperature):
            copy(self.current, self.candidate)
            self.current_measure = measure

    cdef void destroy(self) noexcept nogil:
        """The jobs wait at the candidate's end."""
        cdef Py_ssize_t n = self.candidate.shape[0]
        copy(self.candidate, self.current)
        take_out(self.random, &self.candidate[0], n, n - self.kept.shape[0])
        self.is_whole = False

    cdef void rebuild(self, int64_t* work) noexcept nogil:
        cdef Py_ssize_t n = self.candidate.shape[0], i
        self.inserter.attach(&self.candidate[0], n)
        for i in range(self.kept.shape[0], n):
            self.inserter.shift_left(i)
            work[0] -= 2 * self.inserter.work_of(n)
        self.is_whole = True


cdef inline void copy(job_t[::1] target, job_t[::1] source) noexcept nogil:
    memcpy(&target[0], &source[0], source.shape[0] * sizeof(job_t))
