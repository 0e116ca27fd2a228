"""The parts of BRILS as Ferrer et al. publish them. Their moves go by an Inserter's measure."""

from libc.math cimport sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .draws cimport below, shuffle, uniform
from .interfaces cimport Inserter
from .precedence cimport Precedence
from .shop cimport DUE, PRIORITY, Shop, job_t, move_job
from .steps cimport Acceptance, Step

import numpy as np


cdef class InsertionStep(Step):
    def __init__(self, Inserter inserter, generator):
        super().__init__(generator)
        self.inserter = inserter
        self.precedence = Precedence(inserter.shop) if inserter.shop.has_pairs else None


cdef class Rebuild(InsertionStep):
    """Inserts the jobs at a sequence's end in turn, each where the measure is least.

    Of a solution, it changes only the sequence.
    """

    cdef Py_ssize_t order(self, job_t[::1] sequence) noexcept nogil:
        """Put the jobs to insert last, and return how many stand before them."""
        return 1

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        self.placed = self.order(sequence)
        if self.inserter.shop.has_pairs:  # so that each job has a place when its turn comes
            self.precedence.mend(&sequence[0])
        self.inserter.attach(&sequence[0], self.inserter.shop.n_jobs)

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        while self.placed < self.inserter.shop.n_jobs and work[0] > 0:
            self.inserter.shift_left(self.placed)
            self.placed += 1
            work[0] -= self.inserter.work_of(self.placed)
        return self.placed == self.inserter.shop.n_jobs


cdef class Neh(Rebuild):
    """Takes the jobs by falling total time; where they have costs, by due date or else by WSPT."""

    cdef job_t[::1] jobs

    def __init__(self, Inserter inserter, generator):
        super().__init__(inserter, generator)
        cdef Shop shop = inserter.shop
        keys = np.zeros(shop.n_jobs)
        cdef double[::1] key = keys
        cdef Py_ssize_t m = shop.n_machines, job, k
        for job in range(shop.n_jobs):
            for k in range(m):
                key[job] -= shop.times[job, k]
            if shop.tardiness_price > 0:
                key[job] = shop.table[job, m + DUE] + key[job] / (shop.horizon + 1)
            elif shop.flow_time_price > 0:
                key[job] /= -max(<double>shop.table[job, m + PRIORITY], 1e-9)
        self.jobs = keys.argsort(kind="stable").astype(np.int32)

    cdef Py_ssize_t order(self, job_t[::1] sequence) noexcept nogil:
        memcpy(&sequence[0], &self.jobs[0], self.inserter.shop.n_jobs * sizeof(job_t))
        return 1


cdef class BiasedNeh(Neh):
    """NEH that draws each next job from those that remain, by a falling triangular law."""

    cdef Py_ssize_t order(self, job_t[::1] sequence) noexcept nogil:
        cdef Py_ssize_t size = self.inserter.shop.n_jobs, i, drawn
        Neh.order(self, sequence)
        for i in range(size):
            drawn = i + <Py_ssize_t>((size - i) * (1 - sqrt(1 - uniform(self.random))))
            move_job(&sequence[0], drawn, i)
        return 1


cdef class EnhancedSwap(InsertionStep):
    """Exchanges two jobs, then shifts each to its best place in the prefix that it ends."""

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        cdef Py_ssize_t size = sequence.shape[0], a, b
        work[0] -= 2 * self.inserter.work_of(size)
        if size > 1:
            a = below(self.random, size)
            b = (a + 1 + below(self.random, size - 1)) % size
            sequence[a], sequence[b] = sequence[b], sequence[a]
            self.inserter.attach(&sequence[0], size)
            self.inserter.shift_left(min(a, b))
            self.inserter.shift_left(max(a, b))
        return True


cdef class InsertionSearch(InsertionStep):
    """Reinserts every job, in random order, for as long as such a pass lowers the measure."""

    def __init__(self, Inserter inserter, generator):
        super().__init__(inserter, generator)
        self.jobs = np.arange(inserter.shop.n_jobs, dtype=np.int32)

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        self.inserter.attach(&sequence[0], sequence.shape[0])
        self.measure = self.inserter.measure(sequence.shape[0])
        self.begin_pass(sequence)

    cdef void begin_pass(self, job_t[::1] sequence) noexcept nogil:
        memcpy(&self.jobs[0], &sequence[0], sequence.shape[0] * sizeof(job_t))
        shuffle(self.random, &self.jobs[0], sequence.shape[0])
        self.tried = 0
        self.measure_before_pass = self.measure

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        while work[0] > 0:
            self.measure = self.inserter.reinsert(self.jobs[self.tried], self.measure, True)
            self.tried += 1
            work[0] -= self.inserter.work_of(sequence.shape[0])
            if self.tried == sequence.shape[0]:
                if self.measure == self.measure_before_pass:
                    return True
                self.begin_pass(sequence)
        return False


cdef class Demon(Acceptance):
    """An improvement earns a credit of its size, which one worsening may spend."""

    cdef double credit

    cdef bint accepts(self, double candidate, double current) noexcept nogil:
        if candidate < current:
            self.credit = current - candidate
            return True
        if 0 < candidate - current <= self.credit:
            self.credit = 0
            return True
        return False
