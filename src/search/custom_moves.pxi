# The moves of the search, and how often each kind is drawn.

cdef enum:
    INSERT, SWAP, INSERT_BLOCK, SWAP_BLOCKS, REVERSE, SHAPES

cdef enum:
    KINDS = 2 * SHAPES  # each shape over any distance, and over a short one

cdef double MEMORY = 0.99  # of the mix, from one update to the next
cdef double LEAST_CHANCE = 0.02


cdef struct Move:  # The blocks [a, b) and [c, d) change places, or else [a, d) is reversed.
    Py_ssize_t kind, a, b, c, d
    double change  # of the cost, when it was tried


cdef struct Mix:  # by kind
    double[KINDS] tried, stirred
    double[KINDS] chances  # summed up


cdef Move draw_move(Random* random, const Mix* mix, Py_ssize_t first, Py_ssize_t n) noexcept nogil:
    """Among the positions from `first` on, of which there must be two."""
    cdef double share = uniform(random) * mix.chances[KINDS - 1]
    cdef Py_ssize_t kind = 0, size = n - first, left = 1, right = 1
    while kind < KINDS - 1 and mix.chances[kind] <= share:
        kind += 1
    cdef Py_ssize_t shape = kind // 2
    cdef Py_ssize_t span = mostly_small(random, size - 1) if kind % 2 else any_of(random, size - 1)
    span += 2
    cdef Py_ssize_t a = first + below(random, size - span + 1), d = a + span
    if shape == INSERT or shape == INSERT_BLOCK:
        if shape == INSERT_BLOCK and span > 3:
            left = 2 + mostly_small(random, span - 3)
        right = span - left
        if uniform(random) < 0.5:
            left, right = right, left
    elif shape == SWAP_BLOCKS:
        left = 1 + mostly_small(random, span - 1)
        right = 1 + mostly_small(random, span - left)
    return Move(kind, a, a + left, d - right, d, 0)


cdef inline Py_ssize_t mostly_small(Random* random, Py_ssize_t stop) noexcept nogil:
    """Below `stop`, and mostly far below."""
    cdef double u = uniform(random)
    return min(<Py_ssize_t>(stop * u * u * u * sqrt(u) / sqrt(1 + stop * (1 - u) / 50)), stop - 1)


cdef inline Py_ssize_t any_of(Random* random, Py_ssize_t stop) noexcept nogil:
    """As two positions drawn at random are apart."""
    return min(<Py_ssize_t>(stop * (1 - sqrt(uniform(random)))), stop - 1)


cdef void make_move(const Move* move, const job_t* old, job_t* new, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t a = move.a, b = move.b, c = move.c, d = move.d, i
    memcpy(new, old, n * sizeof(job_t))
    if move.kind // 2 == REVERSE:
        for i in range(a, d):
            new[i] = old[a + d - 1 - i]
        return
    memcpy(new + a, old + c, (d - c) * sizeof(job_t))
    memcpy(new + a + d - c, old + b, (c - b) * sizeof(job_t))
    memcpy(new + a + d - b, old + a, (b - a) * sizeof(job_t))


cdef void remix(Mix* mix) noexcept nogil:
    """A kind is drawn by how much it has lately changed the cost, and none is ever dropped."""
    cdef double total = 0, chance = 0
    cdef double[KINDS] yields
    cdef Py_ssize_t kind
    for kind in range(KINDS):
        yields[kind] = (mix.stirred[kind] + 0.3) / (mix.tried[kind] + 30)
        total += yields[kind]
        mix.tried[kind] *= MEMORY
        mix.stirred[kind] *= MEMORY
    for kind in range(KINDS):
        chance += yields[kind] / total + LEAST_CHANCE
        if kind == 2 * INSERT or kind == 2 * SWAP:  # what a flow shop needs, rare as its gains are
            chance += 6 * LEAST_CHANCE
        mix.chances[kind] = chance
