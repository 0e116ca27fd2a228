# For scalar code, in which a vector is one whole number of ticks.

cdef extern from "vector.h" nogil:
    ctypedef int64_t lane
    ctypedef int64_t vec

include "primitives.pxi"


cdef int64_t[:, ::1] zeroed(Py_ssize_t count, Py_ssize_t size):
    """Memory for so many structs of that size, a row each."""
    return np.zeros((count, size // sizeof(int64_t)), dtype=np.int64)
