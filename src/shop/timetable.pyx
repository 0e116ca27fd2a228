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


cpdef enum:  # the tables that `run` returns
    START
    EARLIEST  # that the operation could start, while the others stay
    CHANGEOVER  # the length of the one before it
    DEPARTURE  # when its job leaves the machine


def run(Shop shop, const job_t[::1] sequence, const double[:, ::1] given=None):
    """Of a whole sequence or a plan, its starts. Where those are `given`, the other tables too."""
    cdef Py_ssize_t n = shop.n_jobs, m = shop.n_machines, job, i, k
    cdef bint is_plan = sequence.shape[0] > n, has_starts = given is not None
    result = np.zeros((DEPARTURE + 1 if has_starts else 1, n, m))
    cdef double[:, :, ::1] tables = result
    cdef double[:, ::1] memory = np.zeros((3, sizeof(Operation) * shop.n_columns // 8))
    cdef Machine* machines = <Machine*>&memory[0, 0]
    cdef Operation* operations = <Operation*>&memory[1, 0]
    cdef double* row = &memory[2, 0]
    cdef Rules rules = rules_of(shop)
    cdef double ready, length, start, earliest, departure
    with nogil:
        begin_machines(shop, machines)
        for i in range(n):
            job = sequence[i]
            for k in range(shop.n_columns):
                row[k] = shop.table[job, k]
            for k in range(m if has_starts else 0):
                operations[k].start = given[job, k]
                if shop.has_changeovers:
                    length = changeover(changeovers_of(shop, k), machines + k, row[m + FAMILY])
                    tables[<int>CHANGEOVER, job, k] = if_visited(&rules, row[k], length)
            if is_plan:
                plan_rests(shop, machines, row, &sequence[0], i, operations)
            run_job(shop, machines, row, operations, is_plan, has_starts)
            ready = row[m + RELEASE] if shop.has_release else 0
            for k in range(m):
                if shop.skips and row[k] == 0:
                    start = earliest = departure = ready
                else:
                    start, earliest = operations[k].start, operations[k].earliest
                    ready, departure = start + row[k], machines[k].end
                tables[<int>START, job, k] = start
                if has_starts:
                    tables[<int>EARLIEST, job, k] = earliest
                    tables[<int>DEPARTURE, job, k] = departure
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
