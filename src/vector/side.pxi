# Heads and tails of a sequence. A lane is a position.
#
# The textbook recurrence, head[k][i] = max(head[k][i-1], head[k-1][i]) + p[k][i], is serial along
# positions. With remaining[k][i], the work of machine k from position i on, it unrolls to
#
#     head[k][i] = max over t <= i of (head[k-1][t] + remaining[k][t])  -  remaining[k][i+1]
#
# which is a running maximum, and that takes log(LANES) steps a vector. Each term is the length of
# a path through some sequence's operations, so none exceeds the shop's horizon. Lanes past the
# last position hold garbage, which a running maximum never carries backwards.
#
# Tails are the heads of the mirrored shop: jobs and machines both in reverse. So the code is
# written for one direction, and a sequence is held as two Sides that mirror each other.

cdef inline vec next_heads(vec upstream, const lane* remaining, vec* longest) noexcept nogil:
    """One vector of the recurrence; `longest` carries the maximum from vector to vector."""
    cdef vec paths = vrunning_max(vadd(upstream, vload(remaining)))
    cdef vec heads = vsub(vmax(paths, longest[0]), vload(remaining + 1))
    longest[0] = vmax(longest[0], vlast(paths))
    return heads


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
    # A row each: heads on the last machine done, the moving job's end there, and the makespan.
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
        self.scratch = lane_matrix(3, tails.shape[1])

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
        cdef Py_ssize_t first = self.known, vectors = vectors_for(stop - first), k, v
        cdef vec* heads = <vec*>&self.scratch[0, 0]
        cdef const lane* remaining
        cdef lane* before
        cdef vec longest, head
        for v in range(vectors):
            heads[v] = vsplat(0)
        for k in range(self.n_machines):
            remaining = &self.remaining[k, LANES + first]
            before = self.head(k, first - 1)
            longest = vsplat(before[0] + remaining[0])
            for v in range(vectors):
                head = next_heads(heads[v], remaining + v * LANES, &longest)
                heads[v] = head
                vstore(before - (v + 1) * LANES, vreverse(head))
        self.known = min(first + vectors * LANES, self.size)

    cdef lane try_later_places(self, job_t job, Py_ssize_t origin, Py_ssize_t behind) noexcept nogil:
        """The least makespan with `job` moved from `origin` to any later position.

        The jobs in front of it are those up to position `behind`: origin - 1, or -1 for none.
        Their heads, and the tails after `origin`, must be up to date. Taillard's recurrence runs
        beside that of the heads, which change since the job is gone.
        """
        cdef Py_ssize_t places = self.size - origin - 1, vectors = vectors_for(places), k, v
        cdef vec* heads = <vec*>&self.scratch[0, 0]
        cdef vec* job_ends = <vec*>&self.scratch[1, 0]
        cdef vec* makespans = <vec*>&self.scratch[2, 0]
        cdef const lane* remaining
        cdef const lane* tails
        cdef vec longest, head, time, end, slack, most_slack = vsplat(0)
        if places == 0:
            return LANE_MAX
        for v in range(vectors):
            heads[v] = job_ends[v] = makespans[v] = vsplat(0)
        for k in range(self.n_machines):
            remaining = &self.remaining[k, LANES + origin + 1]
            tails = &self.tails[k, LANES + origin + 2]
            longest = vsplat(self.head(k, behind)[0] + remaining[0])
            time = vsplat(self.times[job, k])
            for v in range(vectors):
                head = next_heads(heads[v], remaining + v * LANES, &longest)
                end = vadd(vmax(job_ends[v], head), time)
                heads[v] = head
                job_ends[v] = end
                makespans[v] = vmax(makespans[v], vadd(end, vload(tails + v * LANES)))
        for v in range(vectors):
            slack = vsub(vsplat(LANE_MAX), makespans[v])
            most_slack = vmax(most_slack, vif_greater(vsplat(places - v * LANES), vindex(), slack))
        return LANE_MAX - vlargest(most_slack)

    cdef Py_ssize_t find(self, lane makespan, Py_ssize_t origin, bint nearest) noexcept nogil:
        """The nearest or farthest position at which the last try gave `makespan`."""
        cdef const lane* makespans = &self.scratch[2, 0]
        cdef Py_ssize_t i = 0 if nearest else self.size - origin - 2
        while makespans[i] != makespan:
            i += 1 if nearest else -1
        return origin + 1 + i

    cdef void move(self, job_t job, Py_ssize_t origin, Py_ssize_t target) noexcept nogil:
        """Shift the remaining work between the two positions, and put back what overhangs."""
        cdef Py_ssize_t i, k, v
        cdef lane* row
        cdef vec time, beyond
        for k in range(self.n_machines):
            row = &self.remaining[k, LANES + 1]
            time = vsplat(self.times[job, k])
            if origin < target:
                beyond = vload(row + target)
                for v in range(vectors_for(target - origin)):
                    i = origin + v * LANES
                    vstore(row + i, vadd(vload(row + i + 1), time))
                vstore(row + target, beyond)
            else:
                row -= LANES
                beyond = vload(row + target)
                for v in range(vectors_for(origin - target)):
                    i = origin - v * LANES
                    vstore(row + i, vsub(vload(row + i - 1), time))
                vstore(row + target, beyond)
        self.known = min(self.known, origin, target)
