"""Start times, and the work periods that they make. Starts are in ticks, as [job, machine]."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .shop cimport Shop, State, job_t

import numpy as np


def earliest_starts(Shop shop, const job_t[::1] sequence):
    """Of a whole sequence, or of a plan."""
    cdef Py_ssize_t n = shop.n_jobs, i, k
    result = np.empty((n, shop.n_machines))
    cdef double[:, ::1] starts = result
    cdef int64_t[:, ::1] states = np.zeros((shop.n_machines, 3), dtype=np.int64)
    cdef State* machines = <State*>&states[0, 0]
    cdef int64_t ready, time, rest = 0
    with nogil:
        for i in range(n):
            ready = 0
            for k in range(shop.n_machines):
                time = shop.times[sequence[i], k]
                if sequence.shape[0] > n:
                    rest = shop.rest_before(&machines[k], k, sequence[n + k * n + i], time)
                shop.run(&machines[k], ready, time, rest)
                ready = machines[k].end
                starts[sequence[i], k] = ready - time
    return result


def find_periods(
    Shop shop,
    const job_t[::1] sequence,
    const double[:, ::1] starts,
    double min_break,
    double tolerance,
):
    """A row per period, in order of machine and time: machine, start, end, work, position, score.

    Given starts can fall between ticks, and rounding may have moved them by `tolerance` of their
    value, though by less than half a tick.
    """
    result = np.empty((shop.n_jobs * shop.n_machines, 6))
    cdef double[:, ::1] periods = result
    cdef Py_ssize_t i, k, last = -1
    cdef double start, time, gap, noise
    with nogil:
        for k in range(shop.n_machines):
            for i in range(sequence.shape[0]):
                start, time = starts[sequence[i], k], shop.times[sequence[i], k]
                if time == 0:
                    continue
                noise = min(start * tolerance, 0.25)
                gap = start - periods[last, 2] if last >= 0 and periods[last, 0] == k else INFINITY
                if gap > noise and gap >= min_break - noise:
                    last += 1
                    periods[last, 0], periods[last, 1], periods[last, 3] = k, start, 0
                    periods[last, 4] = i
                periods[last, 2] = start + time
                periods[last, 3] += time
        for i in range(last + 1):
            periods[i, 5] = shop.risk_of(<Py_ssize_t>periods[i, 0], <int64_t>periods[i, 3])
    return result[:last + 1]
