"""When each operation of a sequence or a plan starts, and on which unit."""

from libc.math cimport NAN
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memset

from .sequences cimport admit
from .shop cimport Shop, Stage, job_t

import numpy as np

include "one_lane.pxi"
include "rule.pxi"
include "sweep.pxi"


def run(Shop shop, const job_t[::1] solution):
    """The starts in ticks, and the units. Both are [job, machine]. A skip's start means nothing."""
    result = np.zeros((2, shop.n_jobs, shop.n_machines), dtype=np.int64)
    cdef int64_t[:, :, ::1] entries = result
    cdef int64_t[::1] scratch = np.empty(shop.scratch_size, dtype=np.int64)
    cdef Sweep* sweep = <Sweep*>&scratch[0]
    with nogil:
        begin_sweep(sweep, shop, <const lane*>&shop.table[0, 0])
        sweep.timetable = &entries[0, 0, 0]
        run_solution(sweep, shop, &solution[0], solution.shape[0])
    return result[0].astype(np.float64), result[1]


def run_all(
    Shop shop,
    const int64_t[:, ::1] sequences,
    double[:, :, :, ::1] times,
    double numerator,
    double denominator,
):
    """Write [start or end, sequence, job, machine]: ticks times that fraction, or NaN if left out.

    Returns the first row that is no partial sequence, or else the number of rows.
    """
    cdef Py_ssize_t n = shop.n_jobs, m = shop.n_machines, size = sequences.shape[1], row, i
    cdef int64_t[::1] scratch = np.empty(shop.scratch_size + 2 * n * m, dtype=np.int64)
    cdef int32_t[:, ::1] memory = np.zeros((2, n), dtype=np.int32)
    cdef job_t* jobs = &memory[0, 0]
    cdef int32_t* seen = &memory[1, 0]
    cdef Sweep* sweep = <Sweep*>&scratch[0]
    cdef double* starts
    cdef double* ends
    with nogil:
        for row in range(sequences.shape[0]):
            for i in range(size):
                if not admit(sequences[row, i], n, seen, <int32_t>row + 1):
                    with gil:
                        return row
                jobs[i] = <job_t>sequences[row, i]
            begin_sweep(sweep, shop, <const lane*>&shop.table[0, 0])
            sweep.timetable = &scratch[shop.scratch_size]
            run_solution(sweep, shop, jobs, size)
            starts, ends = &times[0, row, 0, 0], &times[1, row, 0, 0]
            for i in range(n * m if size < n else 0):
                starts[i] = ends[i] = NAN
            for i in range(size):
                write_spans(shop, jobs[i], sweep.timetable, starts, ends)
            for i in range(n * m if numerator != denominator else 0):
                starts[i] = starts[i] * numerator / denominator
                ends[i] = ends[i] * numerator / denominator
    return sequences.shape[0]


cdef inline void write_spans(
    Shop shop, job_t job, const int64_t* timetable, double* starts, double* ends
) noexcept nogil:
    """Those of one job. A window may make an operation pause, and a skip happens when ready."""
    cdef Py_ssize_t first = job * shop.n_machines, k
    cdef const int64_t* times = &shop.times[job, 0]
    cdef const Stage* stage
    cdef Span span
    span.end = shop.release_of(job)
    for k in range(shop.n_machines):
        stage, span.start = shop.stages + k, span.end
        if times[k] > 0 or not shop.skips:
            span.start = timetable[first + k]
            span.end = span.start + times[k]
            if shop.has_windows:
                span = span_of(&stage.windows, span.start, times[k], stage.longest_whole)
        starts[first + k], ends[first + k] = span.start, span.end
