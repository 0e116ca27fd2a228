# Among moves that cost nothing, those that bring a sequence nearer to an old one, or drop triggers.

cdef Py_ssize_t tidiest(
    const Moves* moves,
    Shop shop,
    const job_t* plan,
    const int32_t* places,
    const double* changes,
    double noise,
) noexcept nogil:
    """The move that gains most, or else tidies most for free, or else -1.

    `places` has each job's position in the old sequence, or -1.
    """
    cdef Py_ssize_t chosen = -1, most = 0, gain, i
    for i in range(moves.count):
        if changes[i] < (changes[chosen] if chosen >= 0 else 0) - noise:
            chosen = i
    for i in range(moves.count if chosen < 0 else 0):
        if changes[i] > noise:
            continue
        if moves.machine >= 0:
            gain = triggers_dropped(moves, i, shop.triggers(plan, moves.machine))
        else:
            gain = pairs_mended(plan, places, moves.a[i], moves.b[i], moves.b[i], moves.d[i])
            gain += pairs_mended(plan, places, moves.b[i], moves.c[i], moves.c[i], moves.d[i])
        if gain > most:
            chosen, most = i, gain
    return chosen


cdef inline Py_ssize_t triggers_dropped(
    const Moves* moves, Py_ssize_t i, const job_t* triggers
) noexcept nogil:
    cdef Py_ssize_t count = 0, position
    for position in range(moves.a[i], moves.d[i] if moves.trigger == NEVER else 0):
        count += triggers[position] != NEVER
    return count


cdef inline Py_ssize_t pairs_mended(
    const job_t* jobs, const int32_t* places, Py_ssize_t a, Py_ssize_t b, Py_ssize_t c, Py_ssize_t d
) noexcept nogil:
    """How many more pairs stand in their old order, once those at [c, d) pass those at [a, b)."""
    cdef Py_ssize_t count = 0, i, j
    cdef int32_t one, other
    for i in range(a, b):
        one = places[jobs[i]]
        for j in range(c, d if one >= 0 else c):
            other = places[jobs[j]]
            count += (other >= 0) * (2 * (other < one) - 1)
    return count
