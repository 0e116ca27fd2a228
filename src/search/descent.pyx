"""Local search on the objective itself, to a sequence that no single insertion improves."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .interfaces cimport Inserter, InsertionScorer
from .shop cimport Shop, job_t, move_job
from .steps cimport Step

import numpy as np


cdef class Descent(Step):
    """Tries the jobs round and round, in the order that they came in. It draws nothing."""

    cdef job_t[::1] jobs
    cdef Py_ssize_t turn, failures

    def __init__(self, Shop shop):
        self.jobs = np.zeros(shop.n_jobs, dtype=np.int32)

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        memcpy(&self.jobs[0], &sequence[0], sequence.shape[0] * sizeof(job_t))
        self.turn = self.failures = 0

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        while work[0] > 0 and self.failures < sequence.shape[0]:
            if self.improves(sequence, self.jobs[self.turn], work):
                self.failures = 0
            self.failures += 1
            self.turn = (self.turn + 1) % sequence.shape[0]
        return self.failures == sequence.shape[0]

    cdef bint improves(self, job_t[::1] sequence, job_t job, int64_t* work) noexcept nogil:
        """Move the job to its best place, if that is better than its own."""
        return False


cdef class MakespanDescent(Descent):
    cdef Inserter inserter
    cdef int64_t makespan

    def __init__(self, Inserter inserter):
        super().__init__(inserter.shop)
        self.inserter = inserter

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        Descent.begin(self, sequence)
        self.inserter.attach(&sequence[0], sequence.shape[0])
        self.makespan = self.inserter.makespan(sequence.shape[0])

    cdef bint improves(self, job_t[::1] sequence, job_t job, int64_t* work) noexcept nogil:
        cdef int64_t before = self.makespan
        self.makespan = self.inserter.reinsert(job, before, False)
        work[0] -= sequence.shape[0] * self.inserter.shop.n_machines
        return self.makespan < before


cdef class ScoreDescent(Descent):
    cdef InsertionScorer scorer
    cdef double[::1] scores

    def __init__(self, InsertionScorer scorer):
        super().__init__(scorer.shop)
        self.scorer = scorer
        self.scores = np.zeros(scorer.shop.n_jobs)

    cdef bint improves(self, job_t[::1] sequence, job_t job, int64_t* work) noexcept nogil:
        cdef Py_ssize_t last = sequence.shape[0] - 1, origin = 0, best
        while sequence[origin] != job:
            origin += 1
        move_job(&sequence[0], origin, last)
        best = self.scorer.best_place(&sequence[0], last, job, &self.scores[0])
        if self.scores[best] == self.scores[origin]:
            best = origin
        move_job(&sequence[0], last, best)
        work[0] -= (last + 1) * (last + 1) * self.scorer.shop.n_machines
        return best != origin
