"""Start times, and the work periods that they make. Starts are in ticks, as [job, machine].

Given starts can fall between ticks, so here the rule runs on real numbers.
"""

from libc.math cimport nextafter
from libc.stdint cimport int64_t

from .shop cimport Shop, job_t

import numpy as np

cdef extern from *:
    """
    #define BRILS_REAL
    """

cdef extern from "vector.h":
    ctypedef double lane
    ctypedef double vec

include "primitives.pxi"
include "rule.pxi"


def earliest_starts(Shop shop, const job_t[::1] sequence, const double[:, ::1] given=None):
    """Of a whole sequence, or of a plan.

    If starts are `given`, it says how early each operation could start while the others stay.
    """
    cdef Py_ssize_t n = shop.n_jobs, m = shop.n_machines, i, k
    result = np.empty((n, m))
    cdef double[:, ::1] starts = result
    cdef double[:, ::1] memory = np.zeros((3, sizeof(Operation) * shop.n_columns // 8))
    cdef Machine* machines = <Machine*>&memory[0, 0]
    cdef Operation* operations = <Operation*>&memory[1, 0]
    cdef double* row = &memory[2, 0]
    cdef bint is_plan = sequence.shape[0] > n, has_starts = given is not None
    with nogil:
        for i in range(n):
            for k in range(shop.n_columns):
                row[k] = shop.table[sequence[i], k]
            for k in range(m if has_starts else 0):
                operations[k].start = given[sequence[i], k]
            if is_plan:
                plan_rests(shop, machines, row, &sequence[0], i, operations)
            run_job(shop, machines, row, operations, is_plan, has_starts)
            for k in range(m):
                starts[sequence[i], k] = operations[k].earliest
    return result


def find_periods(
    Shop shop,
    const job_t[::1] sequence,
    const double[:, ::1] starts,
    double min_break,
    double tolerance,
):
    """A row per period, in order of machine and time: machine, start, end, work, position, score.

    Rounding may have moved a start by `tolerance` of its value, though by less than half a tick.
    """
    result = np.empty((shop.n_jobs * shop.n_machines, 6))
    cdef double[:, ::1] periods = result
    cdef Py_ssize_t i, k, last = -1
    cdef double start, time, noise
    cdef Rules rules = rules_of(shop)
    cdef Machine machine
    with nogil:
        for k in range(shop.n_machines):
            machine.end = machine.rested = machine.period = 0
            for i in range(sequence.shape[0]):
                start, time = starts[sequence[i], k], shop.times[sequence[i], k]
                if time == 0:
                    continue
                noise = min(start * tolerance, 0.25)
                rules.longest_gap = max(noise, nextafter(min_break - noise, 0))
                work(&machine, &rules, start, time)
                if machine.period == time:
                    last += 1
                    periods[last, 0], periods[last, 1], periods[last, 4] = k, start, i
                periods[last, 2], periods[last, 3] = machine.end, machine.period
        for i in range(last + 1):
            periods[i, 5] = shop.risk_of(<Py_ssize_t>periods[i, 0], <int64_t>periods[i, 3])
    return result[:last + 1]
