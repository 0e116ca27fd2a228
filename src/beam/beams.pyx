"""The beam searches. The build compiles this file once per instruction set.

Nodes are in float32, which holds times exactly up to 2**24 ticks and closely beyond. Whoever runs a
beam scores its result again. But nothing checks the makespan beam's pruning, on which proofs rest.
"""

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport INT16_MAX, int16_t, int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memcpy, memset

from .draws cimport decay
from .shop cimport Shop, job_t
from .steps cimport Effort

import numpy as np

include "beam_primitives.pxi"
include "float_rule.pxi"
include "shortlist.pxi"
include "unplaced.pxi"
include "guide.pxi"
include "beam.pxi"
include "machine_terms.pxi"
include "job_prices.pxi"
include "campaigns.pxi"
include "ranker.pxi"
include "grower.pxi"
include "forward_beam.pxi"
include "paths.pxi"
include "plain_beam.pxi"
include "makespan_beam.pxi"
include "risk_beam.pxi"
