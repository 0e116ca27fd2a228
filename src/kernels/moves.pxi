# A move to each place in a window. A lane is a place.

cdef enum Kind:
    INSERT  # the job at the origin goes to the place
    SWAP  # with the job in the place
    RELEVEL_ONE  # in a plan, one machine gets a new level at the place
    RELEVEL_ALL  # and at all positions from the origin to it


cdef struct Move:
    Kind kind
    Py_ssize_t origin
    Py_ssize_t first, count  # the places
    Py_ssize_t machine, level  # of the last two kinds


cdef inline vec time_in_window(
    vec turn, lane pushed_back, lane inserted, lane in_place
) noexcept nogil:
    """Lane `turn` takes the inserted job; the lanes before it already have."""
    cdef vec before = vif_greater(turn, vindex(), vsub(vsplat(pushed_back), vsplat(inserted)))
    cdef vec after = vif_greater(vindex(), turn, vsub(vsplat(in_place), vsplat(inserted)))
    return vadd(vsplat(inserted), vadd(before, after))


cdef inline void lay_out(
    const Move* move, const lane* row, Py_ssize_t first, Py_ssize_t stop, vec* times
) noexcept nogil:
    """Each lane's times on one machine, from position `first` to `stop`."""
    cdef Py_ssize_t origin = move.origin, low = max(first, move.first), i
    cdef Py_ssize_t high = min(stop, move.first + move.count)
    cdef lane moving = row[origin]
    cdef vec turn = vsplat(low - move.first)
    times -= first
    if move.kind != INSERT:
        for i in range(first, stop):
            times[i] = vsplat(row[i])
        if move.kind != SWAP:
            return
        for i in range(low, high):
            times[i] = time_in_window(turn, row[i], moving, row[i])
            turn = vadd(turn, vsplat(1))
        if first <= origin < stop:
            times[origin] = vload(row + move.first)
        return
    for i in range(first, min(stop, move.first)):
        times[i] = vsplat(row[i + (i >= origin)])
    for i in range(low, high):
        times[i] = time_in_window(turn, row[i - (i <= origin)], moving, row[i + (i >= origin)])
        turn = vadd(turn, vsplat(1))
    for i in range(max(first, high), stop):
        times[i] = vsplat(row[i - (i <= origin)])


cdef inline void lay_out_limits(
    const Move* move, lane new, Py_ssize_t first, Py_ssize_t stop, const lane* row, vec* limits
) noexcept nogil:
    """Each lane's limits on the machine that a move relevels, where they differ from the row's."""
    cdef bint spreads = move.kind == RELEVEL_ALL
    cdef Py_ssize_t i
    for i in range(max(first, move.origin if spreads else move.first), min(stop, move.first)):
        limits[i - first] = vsplat(new)
    for i in range(max(first, move.first), min(stop, move.first + move.count)):
        limits[i - first] = time_in_window(
            vsplat(i - move.first), row[i], new, new if spreads else row[i]
        )
