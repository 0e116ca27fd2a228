"""The parts of the algorithms that the paper compares BRILS with: IG and ILS98."""

from libc.stdint cimport int64_t

from .draws cimport Random, below, metropolis, stream_of, take_out
from .interfaces cimport Inserter
from .published cimport InsertionStep, Rebuild
from .shop cimport job_t
from .steps cimport Acceptance


cdef class DestroyRebuild(Rebuild):
    """Takes out some jobs at random, and puts them back in that order."""

    cdef Py_ssize_t removed

    def __init__(self, Inserter inserter, generator, Py_ssize_t removed):
        super().__init__(inserter, generator)
        self.removed = removed

    cdef Py_ssize_t order(self, job_t[::1] sequence) noexcept nogil:
        cdef Py_ssize_t size = sequence.shape[0], removed = min(self.removed, size)
        take_out(self.random, &sequence[0], size, removed)
        return size - removed


cdef class SmallSwaps(InsertionStep):
    """Two swaps of neighbours, and one of jobs that are at most max(n / 5, 30) apart."""

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        cdef Py_ssize_t size = sequence.shape[0], reach = max(size // 5, 30), a, b, first
        work[0] -= self.inserter.work_of(0)
        if size > 1:
            for _ in range(2):
                a = below(self.random, size - 1)
                sequence[a], sequence[a + 1] = sequence[a + 1], sequence[a]
            a = below(self.random, size)
            first = max(a - reach, 0)
            b = first + below(self.random, min(a + reach, size - 1) - first)
            b += b >= a
            sequence[a], sequence[b] = sequence[b], sequence[a]
        return True


cdef class Metropolis(Acceptance):
    cdef object generator
    cdef Random* random
    cdef double temperature  # as a score

    def __init__(self, generator, double temperature):
        self.generator, self.temperature = generator, temperature
        self.random = stream_of(generator)

    cdef bint accepts(self, double candidate, double current) noexcept nogil:
        return metropolis(self.random, candidate - current, self.temperature)
