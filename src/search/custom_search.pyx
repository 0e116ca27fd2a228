"""The search for a cost of which nothing is known but its values on whole sequences."""

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcmp, memcpy

from .custom_costs cimport BATCH, Meter
from .draws cimport Random, below, decay, shuffle, stream_of, uniform
from .interfaces cimport Inserter
from .precedence cimport Precedence
from .shop cimport Shop, job_t, move_job, next_order

import numpy as np

include "custom_moves.pxi"
include "custom_annealer.pxi"
include "custom_inserter.pxi"
