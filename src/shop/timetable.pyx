"""When each operation of a sequence or a plan starts, and on which unit."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from .shop cimport Shop, job_t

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
