# A window of moves on one sequence. A lane is a move.
#
# Every move exchanges two blocks of jobs, [a, b) and [c, d). If one is empty, that is an insertion.

from cpython.pyport cimport PY_SSIZE_T_MAX


cdef enum:
    WINDOW = 32  # moves: whole vectors on every build
    SHORTEST_SHARED = 8  # positions, for which it pays to leave off gathering


cdef struct Moves:
    Py_ssize_t count
    lane[WINDOW] a, b, c, d
    Py_ssize_t first, stop  # the positions that any of them changes
    # Or else, if `machine` is not -1, each gives it that trigger at the positions [a, d).
    Py_ssize_t machine, trigger


cdef inline void clear_moves(Moves* moves, Py_ssize_t machine, Py_ssize_t trigger) noexcept nogil:
    moves.count, moves.first, moves.stop = 0, PY_SSIZE_T_MAX, 0
    moves.machine, moves.trigger = machine, trigger


cdef inline void add_move(
    Moves* moves, Py_ssize_t a, Py_ssize_t b, Py_ssize_t c, Py_ssize_t d
) noexcept nogil:
    cdef Py_ssize_t i = moves.count
    moves.a[i], moves.b[i], moves.c[i], moves.d[i] = <lane>a, <lane>b, <lane>c, <lane>d
    moves.first, moves.stop = min(moves.first, a), max(moves.stop, d)
    moves.count += 1


cdef inline void add_insertion(
    Moves* moves, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t gap
) noexcept nogil:
    """Of a block, ahead of the job now at position `gap`."""
    if gap < first:
        add_move(moves, gap, gap, first, stop)
    elif gap > stop:
        add_move(moves, first, stop, gap, gap)


cdef inline void add_swap(
    Moves* moves, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t other_first, Py_ssize_t other_stop
) noexcept nogil:
    if other_stop <= first:
        add_move(moves, other_first, other_stop, first, stop)
    elif stop <= other_first:
        add_move(moves, first, stop, other_first, other_stop)


cdef inline void pad(Moves* moves) noexcept nogil:
    """Spare lanes repeat the last move."""
    cdef Py_ssize_t i, last = moves.count - 1
    for i in range(moves.count, WINDOW):
        moves.a[i], moves.b[i] = moves.a[last], moves.b[last]
        moves.c[i], moves.d[i] = moves.c[last], moves.d[last]


cdef inline void find_sources(
    const Moves* moves, Py_ssize_t done, Py_ssize_t first, Py_ssize_t count, vec* sources
) noexcept nogil:
    """For some positions, where the job now stands that each move after `done` brings there."""
    cdef vec a = vload(moves.a + done), b = vload(moves.b + done)
    cdef vec c = vload(moves.c + done), d = vload(moves.d + done)
    cdef vec middle = vadd(a, vsub(d, c)), last = vsub(d, vsub(b, a))  # where those parts begin
    cdef vec source, following = vsplat(first + 1)
    cdef Py_ssize_t i
    for i in range(count):
        source = vadd_if_greater(vsub(following, vsplat(1)), following, a, vsub(c, a))
        source = vadd_if_greater(source, following, middle, vsub(b, d))
        source = vadd_if_greater(source, following, last, vsub(a, c))
        sources[i] = vadd_if_greater(source, following, d, vsub(d, b))
        following = vadd(following, vsplat(1))


cdef inline (Py_ssize_t, Py_ssize_t) shared_span(
    const Moves* moves, Py_ssize_t done
) noexcept nogil:
    """Positions to which a vector of moves all bring the same jobs, from between their blocks."""
    cdef vec a = vload(moves.a + done), b = vload(moves.b + done)
    cdef vec c = vload(moves.c + done), d = vload(moves.d + done)
    cdef vec shift = vsub(vsub(b, a), vsub(d, c))
    cdef Py_ssize_t first = vlargest(vadd(a, vsub(d, c)))
    cdef Py_ssize_t stop = vleast(vsub(d, vsub(b, a)))
    if stop - first < SHORTEST_SHARED or not vis_zero(vsub(shift, vsplat(vfirst(shift)))):
        return -1, -1
    return first, stop


cdef inline void apply_move(
    const Moves* moves, Py_ssize_t i, Shop shop, job_t* plan, job_t* scratch
) noexcept nogil:
    cdef Py_ssize_t a = moves.a[i], b = moves.b[i], c = moves.c[i], d = moves.d[i], position
    if moves.machine >= 0:
        for position in range(a, d):
            shop.triggers(plan, moves.machine)[position] = <job_t>moves.trigger
        return
    memcpy(scratch + a, plan + a, (d - a) * sizeof(job_t))
    memcpy(plan + a, scratch + c, (d - c) * sizeof(job_t))
    memcpy(plan + a + (d - c), scratch + b, (c - b) * sizeof(job_t))
    memcpy(plan + d - (b - a), scratch + a, (b - a) * sizeof(job_t))
