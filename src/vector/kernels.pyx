"""The vector kernels. The build compiles this file once per instruction set and lane width."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from .interfaces cimport Inserter, InsertionScorer
from .shop cimport BAND_GROUP, Shop, job_t, move_job

import numpy as np

include "lanes.pxi"
include "trial.pxi"
include "side.pxi"
include "inserter.pxi"
include "periods.pxi"
include "insertion_scorer.pxi"
