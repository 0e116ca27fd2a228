# The heads of a sequence, or its tails, which are the heads of the mirrored shop.
#
# The recurrence, head[k][i] = max(head[k][i-1], head[k-1][i]) + p[k][i], is serial along positions.
# So the sequence is cut into LANES stretches, and a lane is a stretch. Each machine runs twice:
#
# 1. Every stretch runs alone, as if the machine were free.
# 2. A stretch really starts at the latest, over the stretches before it, of their end alone plus
#    the work in between. One maximum across the lanes finds that, and then the recurrence is exact.
#
# Each term is the length of a path through some sequence's operations, so none exceeds the horizon.

cdef struct Side:  # on one machine, part of the way through every stretch
    vec head
    vec alone  # the head in the first run of the next machine


cdef inline vec begin_stretches(Side* side, vec longest, vec work) noexcept nogil:
    """Begin a machine's second run, and return when each stretch starts.

    `longest` is the most, over the earlier stretches, of their end alone plus all work after them.
    `work` is the part of that from this stretch on.
    """
    side.head, side.alone = vsub(vmax(longest, work), work), vsplat(0)
    return side.head


cdef inline vec next_head(Side* side, vec upstream, vec time, vec next_time) noexcept nogil:
    """One position of a machine's second run, and of the next machine's first."""
    side.head = vadd(earliest_start(side.head, upstream), time)
    side.alone = vadd(earliest_start(side.alone, side.head), next_time)
    return side.head
