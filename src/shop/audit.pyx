"""What follows from given starts: the ends, the limits that they had to meet, and the periods.

Times are in ticks, as [job, machine]. Starts can fall between ticks, so the rule runs on real
numbers here. `orders` is [machine, turn]: the jobs unit by unit, in the order that each takes them.
"""

from libc.math cimport nextafter
from libc.stdint cimport int64_t

from .shop cimport Shop, Stage, job_t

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
include "windows.pxi"


cpdef enum:  # the tables that `limits` returns
    CHANGEOVER  # the length of the one before the operation
    CHANGEOVER_START
    FREE  # when its unit can take it, which is when that changeover ends
    EARLIEST  # that it could start, while the others stay
    DEPARTURE  # when its job leaves the unit


def spans(Shop shop, const double[:, ::1] given):
    """The real starts and the ends. A window may put a start off; a skip happens when ready."""
    result = np.empty((2, shop.n_jobs, shop.n_machines))
    cdef double[:, :, ::1] tables = result
    cdef Py_ssize_t job, k
    cdef const Stage* stage
    cdef Span span
    with nogil:
        for job in range(shop.n_jobs):
            span.end = shop.release_of(job)
            for k in range(shop.n_machines):
                stage, span.start = shop.stages + k, span.end
                if shop.visits(job, k):
                    span = span_of(
                        &stage.windows, given[job, k], shop.times[job, k], stage.longest_whole
                    )
                tables[0, job, k], tables[1, job, k] = span.start, span.end
    return result


def limits(
    Shop shop,
    const job_t[:, :] orders,
    const int64_t[:, :] units,
    const double[:, ::1] starts,
    const double[:, ::1] ends,
    double now,
):
    """A changeover that can wait until `now`, for an operation after that, does."""
    result = np.zeros((DEPARTURE + 1, shop.n_jobs, shop.n_machines))
    cdef double[:, :, ::1] tables = result
    cdef Py_ssize_t m = shop.n_machines, job, i, k, unit
    cdef const Stage* stage
    cdef double ready, length = 0, leaves
    cdef Machine machine
    cdef Span span
    with nogil:
        for job in range(shop.n_jobs):
            leaves = ends[job, m - 1]
            for k in range(m - 1, -1, -1):
                tables[<int>DEPARTURE, job, k] = ends[job, k]
                if shop.flow == BLOCKING and shop.visits(job, k):
                    tables[<int>DEPARTURE, job, k] = max(leaves, ends[job, k])
                    leaves = starts[job, k]
        for k in range(m):
            stage, unit = shop.stages + k, -1
            for i in range(shop.n_jobs):
                job = orders[k, i]
                ready = ends[job, k - 1] if k else shop.release_of(job)
                tables[<int>EARLIEST, job, k] = ready
                if not shop.visits(job, k):
                    continue
                if units[job, k] != unit:
                    unit = units[job, k]
                    machine = first_state(shop, stage.first_unit + unit)
                if shop.has_changeovers:
                    length = changeover(
                        changeovers_of(shop, k), &machine, shop.table[job, m + FAMILY]
                    )
                    machine.family = shop.table[job, m + FAMILY]
                span = span_of(&stage.windows, max(machine.end, now), length, 0)
                if span.end > starts[job, k]:
                    span = span_of(&stage.windows, machine.end, length, 0)
                tables[<int>CHANGEOVER, job, k] = length
                tables[<int>CHANGEOVER_START, job, k] = span.start
                tables[<int>FREE, job, k] = span.end
                tables[<int>EARLIEST, job, k] = span_of(
                    &stage.windows,
                    earliest_start(span.end, ready),
                    shop.times[job, k],
                    stage.longest_whole,
                ).start
                machine.end = tables[<int>DEPARTURE, job, k]
    return result


def find_periods(
    Shop shop,
    const job_t[:, :] orders,
    const int64_t[:, :] units,
    const double[:, ::1] starts,
    double min_break,
    double tolerance,
    Py_ssize_t most,
):
    """A row for each, by machine, unit and time: machine, unit, start, end, work, first job, score.

    Rounding may have moved a start by `tolerance` of its value, though by less than half a tick.
    Returns None if there are more than `most`.
    """
    result = np.empty((most, 7))
    cdef double[:, ::1] periods = result
    cdef Py_ssize_t i, k, job, unit, last = -1
    cdef double start, done, noise
    cdef Rules rules = Rules(0, False, False)
    cdef const Stage* stage
    cdef Machine machine
    cdef Task task
    for k in range(shop.n_machines):
        stage, unit = shop.stages + k, -1
        for i in range(shop.n_jobs):
            job = orders[k, i]
            if shop.times[job, k] and units[job, k] != unit:
                unit, machine = units[job, k], Machine(0, 0, 0, 0)
            task = task_from(&stage.windows, starts[job, k], shop.times[job, k], 0)
            while task.left > 0:
                start = task.at
                done = next_stretch(&task, &stage.windows)
                if done == 0:
                    continue
                noise = min(start * tolerance, 0.25)
                rules.longest_gap = max(noise, nextafter(min_break - noise, 0))
                work(&machine, &rules, start, done)
                if machine.period == done:
                    last += 1
                    if last == most:
                        return None
                    periods[last, 0], periods[last, 1] = k, unit
                    periods[last, 2], periods[last, 5] = start, job
                periods[last, 3], periods[last, 4] = machine.end, machine.period
    for i in range(last + 1):
        periods[i, 4] = made_whole(periods[i, 4], periods[i, 3] * tolerance)
        periods[i, 6] = shop.risk_of(<Py_ssize_t>periods[i, 0], periods[i, 4])
    return result[:last + 1]


cdef inline double made_whole(double work, double noise) noexcept nogil:
    """If only noise keeps it from that. A window can split an operation between two ticks."""
    cdef double whole = <double><int64_t>(work + 0.5)
    return whole if abs(work - whole) <= min(noise, 0.25) else work
