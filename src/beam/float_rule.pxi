# The scheduling rule in floats, by which the beams rank their nodes. A `real` is one or a vector.

ctypedef fused real:
    float
    fvec


cdef inline real start_of(real free, real ready) noexcept nogil:
    """Of an operation: once its machine is free, and its job is ready."""
    if real is float:
        return max(free, ready)
    else:
        return fgreatest(free, ready)


cdef inline real if_break(real gap, real longest_gap, real value) noexcept nogil:
    """`value` where the gap closes the machine's period, and 0 elsewhere."""
    if real is float:
        return value * indicator(gap > longest_gap)
    else:
        return fif_greater(gap, longest_gap, value)


cdef float[2] ZERO_AND_ONE = [0, 1]


cdef inline float indicator(bint condition) noexcept nogil:
    """A look-up, which compilers don't turn back into a branch that would be mispredicted."""
    return ZERO_AND_ONE[condition]
