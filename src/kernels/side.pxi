# The heads of a sequence, kept up to date as its jobs move.
#
# Tails are the heads of the mirrored shop: jobs and machines both in reverse. So the code is
# written for one direction, and a sequence is held as two Sides that mirror each other.

@cython.final
cdef class Side:
    """A sequence seen from one of its ends, in that end's numbering of positions and machines."""

    cdef Py_ssize_t n_machines, size
    cdef Py_ssize_t known  # heads are up to date before this position
    cdef lane[:, ::1] times  # [job, machine]
    # All three are [machine, LANES + position]: a vector may hang over either end.
    cdef lane[:, ::1] remaining
    cdef lane[:, ::1] tails  # written by the other side
    cdef lane[:, ::1] mirrored_heads  # the other side's tails
    cdef lane[:, ::1] scratch

    def __init__(self, const int64_t[:, :] times, lane[:, ::1] tails, lane[:, ::1] mirrored_heads):
        cdef Py_ssize_t job, k
        self.n_machines = times.shape[1]
        self.times = np.empty((times.shape[0], times.shape[1]), dtype=f"u{sizeof(lane)}")
        for job in range(times.shape[0]):
            for k in range(self.n_machines):
                self.times[job, k] = <lane>times[job, k]
        self.tails = tails
        self.mirrored_heads = mirrored_heads
        self.remaining = lane_matrix(tails.shape[0], tails.shape[1])
        self.scratch = lane_matrix(1, 3 * tails.shape[1])

    cdef void load(self, const job_t* first, Py_ssize_t step, Py_ssize_t size) noexcept nogil:
        cdef Py_ssize_t i, k
        cdef lane work
        cdef lane* remaining
        self.size = size
        self.known = 0
        for k in range(self.n_machines):
            remaining = &self.remaining[k, LANES]
            remaining[size] = self.tails[k, LANES + size] = work = 0
            for i in range(size - 1, -1, -1):
                work += self.times[first[i * step], k]
                remaining[i] = work

    cdef inline lane* head(self, Py_ssize_t k, Py_ssize_t position) noexcept nogil:
        """Where a head is kept: later positions at lower addresses, and 0 at position -1."""
        return &self.mirrored_heads[self.n_machines - 1 - k, LANES + self.size - 1 - position]

    cdef void update_heads(self, Py_ssize_t stop) noexcept nogil:
        """Bring the heads before position `stop` up to date."""
        if stop <= self.known:
            return
        cdef Py_ssize_t first = self.known, vectors = vectors_for(stop - first), v
        cdef Py_ssize_t stride = self.remaining.shape[1]
        cdef vec* heads = <vec*>&self.scratch[0, 0]
        cdef const lane* remaining = &self.remaining[0, LANES + first]
        cdef lane* before = self.head(0, first - 1)
        cdef vec longest, head
        memset(heads, 0, vectors * sizeof(vec))
        for _ in range(self.n_machines):
            longest = vsplat(before[0] + remaining[0])
            for v in range(vectors):
                head = next_heads(heads[v], remaining + v * LANES, &longest)
                heads[v] = head
                vstore(before - (v + 1) * LANES, vreverse(head))
            remaining += stride
            before -= stride
        self.known = min(first + vectors * LANES, self.size)

    cdef inline Trial begin_trial(
        self, job_t job, Py_ssize_t origin, Py_ssize_t behind
    ) noexcept nogil:
        """Prepare to try `job`, now at `origin`, at every later position.

        The jobs in front of it are those up to position `behind`: origin - 1, or -1 for none.
        Their heads, and the tails after `origin`, must be up to date.
        """
        cdef Trial trial
        trial.origin = origin
        trial.count = self.size - origin - 1
        trial.places = <Places*>&self.scratch[0, 0]
        trial.time = &self.times[job, 0]
        trial.head = self.head(0, behind)
        trial.remaining = &self.remaining[0, LANES + origin + 1]
        trial.tails = &self.tails[0, LANES + origin + 2]
        trial.stride = self.tails.shape[1]
        memset(trial.places, 0, vectors_for(trial.count) * sizeof(Places))
        return trial

    cdef void move(self, job_t job, Py_ssize_t origin, Py_ssize_t target) noexcept nogil:
        """Shift the remaining work between the two positions, and put back what overhangs."""
        cdef bint later = origin < target
        cdef Py_ssize_t vectors = vectors_for(target - origin if later else origin - target), k, v
        cdef Py_ssize_t stride = self.remaining.shape[1]
        cdef lane* row = &self.remaining[0, LANES + 1 if later else 1]
        cdef const lane* times = &self.times[job, 0]
        cdef lane* cells
        cdef vec time, beyond
        for k in range(self.n_machines):
            time = vsplat(times[k])
            beyond = vload(row + target)
            for v in range(vectors):
                if later:
                    cells = row + origin + v * LANES
                    vstore(cells, vadd(vload(cells + 1), time))
                else:
                    cells = row + origin - v * LANES
                    vstore(cells, vsub(vload(cells - 1), time))
            vstore(row + target, beyond)
            row += stride
        self.known = min(self.known, origin, target)
