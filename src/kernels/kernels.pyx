"""The vector kernels. The build compiles this file once per instruction set and lane width."""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memset

from .draws cimport Random, below, decay, decay_by, stream_of, uniform
from .interfaces cimport Inserter, InsertionScorer
from .precedence cimport Precedence
from .sequences cimport admit
from .shop cimport Shop, job_t, move_job
from .steps cimport Effort

import numpy as np

include "lanes.pxi"
include "rule.pxi"
include "sweep.pxi"
include "trial.pxi"
include "side.pxi"
include "inserter.pxi"
include "insertion_scorer.pxi"
include "makespan_scorer.pxi"
include "tail_scorer.pxi"
include "batch_scorer.pxi"
include "scenario_scorer.pxi"
include "moves.pxi"
include "move_scorer.pxi"
include "neighbourhood.pxi"
include "tidying.pxi"
include "annealer.pxi"
