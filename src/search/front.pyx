"""The sequences that no other known one beats in both makespan and risk, and a search for more."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from .draws cimport below
from .interfaces cimport InsertionScorer
from .shop cimport job_t, move_job, next_order
from .steps cimport Step

import numpy as np


cdef struct Point:
    double makespan, risk  # as scores
    Py_ssize_t row  # of its sequence
    bint is_explored


cdef class Front(Step):
    """Pareto local search: tries every insertion on every member, and then on shaken copies.

    It never finishes. With `exhaustive` it instead tries every sequence, and then does finish.
    """

    cdef InsertionScorer makespans, risks
    cdef bint exhaustive
    cdef object memory
    cdef Point* points  # by rising makespan. Those past `size` hold the free rows
    cdef readonly Py_ssize_t size
    cdef Py_ssize_t turn
    cdef job_t[:, ::1] sequences
    cdef double[:, ::1] scores

    def __init__(
        self, InsertionScorer makespans, InsertionScorer risks, generator, room, exhaustive
    ):
        super().__init__(generator)
        self.makespans, self.risks, self.exhaustive = makespans, risks, exhaustive
        self.sequences = np.zeros((room + 1, risks.shop.n_jobs), dtype=np.int32)
        self.scores = np.zeros((2, risks.shop.n_jobs))
        cdef unsigned char[::1] memory = np.zeros((room + 1) * sizeof(Point), dtype=np.uint8)
        self.memory, self.points = memory, <Point*>&memory[0]
        for row in range(room + 1):
            self.points[row].row = row

    def offer(self, const job_t[::1] sequence):
        self.add(&sequence[0], self.makespans.shop.score(sequence), self.risks.shop.score(sequence))

    def members(self):
        """Makespan, risk and sequence of each, by rising makespan."""
        rows = np.asarray(self.sequences)
        return [(p.makespan, p.risk, rows[p.row].copy()) for p in self.points[:self.size]]

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        """`sequence` is the one being explored. To be exhaustive it must start as 0, 1, 2, ..."""
        cdef Py_ssize_t n = sequence.shape[0]
        while work[0] > 0:
            work[0] -= (n + 16) * n * self.risks.shop.n_machines + 500
            if self.exhaustive:
                self.try_places(&sequence[0], n - 1)
                if not next_order(&sequence[0], n - 1):
                    return True
            else:
                if self.turn == 0:
                    self.choose(&sequence[0])
                self.try_places(&sequence[0], self.turn)
                self.turn = (self.turn + 1) % n
        return False

    cdef void choose(self, job_t* sequence) noexcept nogil:
        cdef Py_ssize_t n = self.sequences.shape[1], first = below(self.random, self.size), i
        cdef Point* point = NULL
        for i in range(self.size):
            point = &self.points[(first + i) % self.size]
            if not point.is_explored:
                break
        memcpy(sequence, &self.sequences[point.row, 0], n * sizeof(job_t))
        for _ in range(1 + below(self.random, 3) if point.is_explored else 0):
            i = below(self.random, n)
            move_job(sequence, i, below(self.random, n))
        point.is_explored = True

    cdef void try_places(self, job_t* sequence, Py_ssize_t origin) noexcept nogil:
        cdef Py_ssize_t last = self.sequences.shape[1] - 1, place, now = last
        move_job(sequence, origin, last)
        self.makespans.score(sequence, last, sequence[last], &self.scores[0, 0])
        self.risks.score(sequence, last, sequence[last], &self.scores[1, 0])
        for place in range(last + 1):
            move_job(sequence, now, place)
            now = place
            self.add(sequence, self.scores[0, place], self.scores[1, place])
        move_job(sequence, now, origin)

    cdef void add(self, const job_t* sequence, double makespan, double risk) noexcept nogil:
        cdef Py_ssize_t first = 0, stop = self.size, middle, i
        while first < stop:  # to the first point of a longer makespan
            middle = (first + stop) // 2
            if self.points[middle].makespan <= makespan:
                first = middle + 1
            else:
                stop = middle
        if first > 0 and self.points[first - 1].risk <= risk:
            return
        first -= first > 0 and self.points[first - 1].makespan == makespan
        while first < self.size and self.points[first].risk >= risk:
            self.remove(first)
        cdef Py_ssize_t row = self.points[self.size].row
        for i in range(self.size, first, -1):
            self.points[i] = self.points[i - 1]
        self.points[first] = Point(makespan, risk, row, False)
        memcpy(&self.sequences[row, 0], sequence, self.sequences.shape[1] * sizeof(job_t))
        self.size += 1
        if self.size == self.sequences.shape[0]:
            self.remove(self.least_telling())

    cdef void remove(self, Py_ssize_t index) noexcept nogil:
        cdef Py_ssize_t row = self.points[index].row, i
        self.size -= 1
        for i in range(index, self.size):
            self.points[i] = self.points[i + 1]
        self.points[self.size].row = row

    cdef Py_ssize_t least_telling(self) noexcept nogil:
        """The inner point that dominates the least area on its own."""
        cdef Py_ssize_t least = 1, i
        for i in range(2, self.size - 1):
            if own_area(self.points + i) < own_area(self.points + least):
                least = i
        return least


cdef inline double own_area(const Point* point) noexcept nogil:
    return ((point + 1).makespan - point.makespan) * ((point - 1).risk - point.risk)
