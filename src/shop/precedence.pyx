"""Keeps sequences to a shop's pairs of jobs, of which one must come before the other."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

import numpy as np


cdef enum:
    EARLIER, LATER


@cython.final
cdef class Precedence:
    """It owns scratch memory, and so serves one thread at a time."""

    def __init__(self, Shop shop):
        earlier, later = shop.fields["before"].T
        groups = np.concatenate([2 * later + EARLIER, 2 * earlier + LATER])
        order = groups.argsort(kind="stable")
        self.others = np.concatenate([earlier, later])[order].astype(np.int32)
        self.bounds = groups[order].searchsorted(np.arange(2 * shop.n_jobs + 1)).astype(np.int32)
        self.positions = np.zeros(shop.n_jobs, dtype=np.int32)
        self.stack = np.zeros((3, shop.n_jobs), dtype=np.int32)

    cdef void follow(self, const job_t* sequence, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """Note a change at those positions."""
        cdef Py_ssize_t i
        for i in range(first, stop):
            self.positions[sequence[i]] = <int32_t>i

    cdef void take(self, const job_t* sequence, Py_ssize_t size) noexcept nogil:
        """Follow another sequence, which need not have all jobs."""
        memset(&self.positions[0], -1, self.positions.shape[0] * sizeof(int32_t))
        self.follow(sequence, 0, size)

    cdef bint any_within(
        self, Py_ssize_t group, Py_ssize_t first, Py_ssize_t stop
    ) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.bounds[group], self.bounds[group + 1]):
            if first <= self.positions[self.others[i]] < stop:
                return True
        return False

    cdef bint allows(
        self, const job_t* sequence, Py_ssize_t a, Py_ssize_t b, Py_ssize_t c, Py_ssize_t d
    ) noexcept nogil:
        """Whether the blocks [a, b) and [c, d) of the followed sequence may change places."""
        cdef Py_ssize_t i
        for i in range(a, b):
            if self.any_within(2 * sequence[i] + LATER, b, d):
                return False
        for i in range(c, d):
            if self.any_within(2 * sequence[i] + EARLIER, a, c):
                return False
        return True

    cdef bint holds_for(self, const job_t* sequence, Py_ssize_t size) noexcept nogil:
        cdef Py_ssize_t i
        self.take(sequence, size)
        for i in range(size):
            if self.any_within(2 * sequence[i] + LATER, 0, i):
                return False
        return True

    cdef void forbid(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        """Of the scores of a job at every position, make infinite those that break a pair."""
        cdef Py_ssize_t first = 0, last = size if self.holds_for(sequence, size) else -1, i
        for i in range(self.bounds[2 * job], self.bounds[2 * job + 1]):
            first = max(first, self.positions[self.others[i]] + 1)
        for i in range(self.bounds[2 * job + 1], self.bounds[2 * job + 2]):
            if self.positions[self.others[i]] >= 0:
                last = min(last, self.positions[self.others[i]])
        for i in range(size + 1):
            if not first <= i <= last:
                scores[i] = INFINITY

    cdef void mend(self, job_t* sequence) noexcept nogil:
        """Bring forward the jobs that each waits for. A sequence that breaks no pair stays."""
        cdef Py_ssize_t n = self.positions.shape[0], placed = 0, depth, i
        cdef int32_t* given = &self.stack[0, 0]
        cdef int32_t* path = &self.stack[1, 0]
        cdef int32_t* cursors = &self.stack[2, 0]  # [job] the next of `others` to look at
        cdef job_t job
        memcpy(given, sequence, n * sizeof(job_t))
        self.take(sequence, 0)
        for i in range(n):
            cursors[i] = self.bounds[2 * i]
        for i in range(n):
            path[0], depth = given[i], 0
            while depth >= 0:
                job = path[depth]
                if self.positions[job] < 0 and cursors[job] < self.bounds[2 * job + 1]:
                    depth += 1
                    path[depth] = self.others[cursors[job]]
                    cursors[job] += 1
                    continue
                if self.positions[job] < 0:
                    sequence[placed], self.positions[job] = job, <int32_t>placed
                    placed += 1
                depth -= 1


def mended(Shop shop, solution):
    """A copy that breaks none of the shop's pairs."""
    result = solution.copy()
    cdef job_t[::1] jobs = result
    if shop.has_pairs:
        Precedence(shop).mend(&jobs[0])
    return result


def allowed(Shop shop, const job_t[:, ::1] sequences):
    """For each row, whether it breaks no pair of which it has both jobs."""
    cdef Precedence precedence = Precedence(shop)
    cdef Py_ssize_t size = sequences.shape[1], row
    return np.array([
        size == 0 or precedence.holds_for(&sequences[row, 0], size)
        for row in range(sequences.shape[0])
    ], dtype=bool)
