"""Local search on the objective itself, to a sequence that no single insertion improves."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .interfaces cimport Inserter
from .shop cimport job_t
from .steps cimport Step

import numpy as np


cdef class Descent(Step):
    """Tries the jobs round and round, in the order that they came in. It draws nothing."""

    cdef Inserter inserter
    cdef job_t[::1] jobs
    cdef Py_ssize_t turn, failures
    cdef double measure

    def __init__(self, Inserter inserter):
        self.inserter = inserter
        self.jobs = np.zeros(inserter.shop.n_jobs, dtype=np.int32)

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        memcpy(&self.jobs[0], &sequence[0], sequence.shape[0] * sizeof(job_t))
        self.turn = self.failures = 0
        self.inserter.attach(&sequence[0], sequence.shape[0])
        self.measure = self.inserter.measure(sequence.shape[0])

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        cdef double before
        while work[0] > 0 and self.failures < sequence.shape[0]:
            before = self.measure
            self.measure = self.inserter.reinsert(self.jobs[self.turn], before, False)
            work[0] -= self.inserter.work_of(sequence.shape[0])
            self.failures = 1 if self.measure < before else self.failures + 1
            self.turn = (self.turn + 1) % sequence.shape[0]
        return self.failures == sequence.shape[0]
