# Taillard's acceleration: the makespan with one more job at each place of a sequence.
#
# A lane is a stretch of `length` positions, so position i is lane i // length of vector i % length.
# Place i is the one in front of position i. A position without a job is a hole, whose times are 0.
# A hole changes no head or tail, so the places on either side of it have the same makespan.

cdef struct Workload:
    vec before, through  # its work before each stretch, and up to each one's end
    vec load  # its work in the whole shop
    vec time  # of the job on trial


cdef struct BestPlace:
    Py_ssize_t place
    lane makespan


@cython.final
cdef class Trial:
    """A sequence in stretches. Holes fill them up, and there is always one at the end."""

    cdef Py_ssize_t n_machines, length, stride
    cdef lane[:, ::1] table  # [job, machine], with a last row for holes
    cdef lane[:, ::1] memory  # of all that follows
    cdef Workload* machines
    cdef vec* firsts  # one vector: the first position of each stretch
    cdef vec* zeros
    cdef vec* makespans
    # These three have a row for each machine, `stride` vectors apart.
    cdef vec* times
    cdef vec* heads  # of the job in front of each place
    cdef vec* tails  # of the job behind it

    def __init__(self, Shop shop):
        fit_to_lanes(shop)
        if not shop.is_plain:
            raise ValueError("Taillard's acceleration needs a plain shop")
        cdef Py_ssize_t n = shop.n_jobs, m = shop.n_machines, job, k
        cdef Py_ssize_t width = (m + BLOCK - 1) // BLOCK * BLOCK
        cdef Py_ssize_t stride = stride_for(vectors_for(n + 1))
        cdef Py_ssize_t vectors = m * sizeof(Workload) // sizeof(vec) + 1
        self.n_machines = m
        self.table = np.zeros((n + 1, width), dtype=f"u{sizeof(lane)}")
        self.memory = lane_matrix(1, (vectors + (2 + width + 2 * m) * stride) * LANES)
        self.machines = <Workload*>&self.memory[0, 0]
        self.firsts = <vec*>(self.machines + m)
        self.zeros = self.firsts + 1
        self.makespans = self.zeros + stride
        self.times = self.makespans + stride
        self.heads = self.times + width * stride
        self.tails = self.heads + m * stride
        for job in range(n):
            for k in range(m):
                self.table[job, k] = <lane>shop.times[job, k]
                self.machines[k].load = vadd(self.machines[k].load, vsplat(self.table[job, k]))

    cdef void load(self, const job_t* sequence, Py_ssize_t size, Py_ssize_t room) noexcept nogil:
        """Take `size` jobs, in stretches that are long enough for `room` of them."""
        cdef Py_ssize_t length = vectors_for(room + 1), stride = stride_for(length), i, k, v
        cdef Py_ssize_t hole = self.table.shape[0] - 1, width = self.table.shape[1]
        cdef const lane* table = &self.table[0, 0]
        cdef vec* times = self.times
        cdef int32_t[LANES] rows
        cdef vec work
        self.length, self.stride = length, stride
        self.firsts[0] = vsub(vrunning_sum(vsplat(length)), vsplat(length))
        for v in range(length):
            for i in range(LANES):
                rows[i] = width * (sequence[i * length + v] if i * length + v < size else hole)
            for k in range(width // BLOCK):
                vgather(table + k * BLOCK, rows, times + k * BLOCK * stride + v, stride)
        for k in range(self.n_machines):
            work = vsplat(0)
            for v in range(length):
                work = vadd(work, times[k * stride + v])
            self.machines[k].through = vrunning_sum(work)
            self.machines[k].before = vsub(self.machines[k].through, work)

    cdef inline bint has_room(self, Py_ssize_t size) noexcept nogil:
        return size < self.length * LANES

    cdef inline lane* cell(self, vec* row, unsigned position) noexcept nogil:
        cdef unsigned length = self.length
        return <lane*>(row + position % length) + position // length

    cdef inline void choose(self, job_t job) noexcept nogil:
        """Make this the job on trial."""
        cdef const lane* times = &self.table[job, 0]
        cdef Workload* machines = self.machines
        cdef Py_ssize_t k
        for k in range(self.n_machines):
            machines[k].time = vsplat(times[k])

    cdef inline void toggle(self, Py_ssize_t position, bint present) noexcept nogil:
        """Put the job on trial into a hole, or take it out and leave one."""
        cdef Py_ssize_t stride = self.stride * LANES, k
        cdef vec firsts = self.firsts[0], stops = vadd(firsts, vsplat(self.length))
        cdef vec at = vsplat(position), time
        cdef lane* cell = self.cell(self.times, position)
        cdef Workload* machine = self.machines
        for k in range(self.n_machines):
            cell[k * stride] = vfirst(machine.time) if present else 0
            time = machine.time if present else vsub(vsplat(0), machine.time)
            machine.before = vadd_if_greater(machine.before, firsts, at, time)
            machine.through = vadd_if_greater(machine.through, stops, at, time)
            machine += 1

    cdef inline void move_hole(self, Py_ssize_t origin, Py_ssize_t target) noexcept nogil:
        """Shift the jobs in between by one position. The caller then fills `target`."""
        cdef bint later = origin < target
        cdef Py_ssize_t m = self.n_machines, length = self.length, stride = self.stride, i, k, v
        cdef vec low = vsplat(min(origin, target)), high = vsplat(max(origin, target))
        cdef vec firsts = self.firsts[0], stops = vadd(firsts, vsplat(length)), moves
        cdef vec* times = self.times
        cdef Workload* machine = self.machines
        # The jobs at one edge cross into the next stretch. They wait in the spare vector of a row.
        cdef const lane* edge = <lane*>times if later else <lane*>(times + length - 1) - 1
        cdef vec at_first, at_stop
        for k in range(m):
            at_first, at_stop = vload(edge), vload(edge + 1)
            times[k * stride + length] = at_stop if later else at_first
            if not later:
                at_first, at_stop = vsub(vsplat(0), at_first), vsub(vsplat(0), at_stop)
            machine.before = vadd(machine.before, if_within(firsts, low, high, at_first))
            machine.through = vadd(machine.through, if_within(stops, low, high, at_stop))
            edge, machine = edge + stride * LANES, machine + 1
        cdef vec* cells
        cdef Py_ssize_t source
        for i in range(length):
            v = i if later else length - 1 - i
            moves = if_within(vadd(firsts, vsplat(v + later)), low, high, vsplat(1))
            if not vis_zero(moves):
                cells, source = times + v, 1 if later else -1 if v else length
                for k in range(m):
                    cells[0] = vchoose(moves, vsplat(0), cells[source], cells[0])
                    cells += stride

    cdef lane sweep(self) noexcept nogil:
        """Find the heads and the tails, in turns so that each hides the other's latency.

        Returns the makespan. The first run past the last machine reads a neighbouring row of
        `memory`, and is thrown away.
        """
        cdef Py_ssize_t m = self.n_machines, length = self.length, stride = self.stride, v, w
        cdef const Workload* first = self.machines
        cdef const Workload* last = self.machines + m - 1
        cdef const vec* forward = self.times
        cdef const vec* backward = self.times + (m - 1) * stride
        cdef const vec* upstream = self.zeros
        cdef const vec* downstream = self.zeros
        cdef vec* heads = self.heads
        cdef vec* tails = self.tails + (m - 1) * stride
        cdef Side front, back
        cdef vec longest
        front.alone, back.alone = vsub(first.through, first.before), vsub(last.through, last.before)
        for _ in range(m):
            longest = vmax_before(vadd(front.alone, vsub(first.load, first.through)))
            heads[0] = begin_stretches(&front, longest, vsub(first.load, first.before))
            begin_stretches(&back, vmax_after(vadd(back.alone, last.before)), last.through)
            for v in range(length):
                w = length - 1 - v
                heads[v + 1] = next_head(&front, upstream[v + 1], forward[v], forward[v + stride])
                tails[w] = next_head(&back, downstream[w], backward[w], backward[w - stride])
            upstream, downstream = heads, tails
            first, forward, heads = first + 1, forward + stride, heads + stride
            last, backward, tails = last - 1, backward - stride, tails - stride
        return vfirst(back.head)

    cdef void try_places(self) noexcept nogil:
        """Two vectors of them at a time, which fill a line of the cache."""
        cdef Py_ssize_t m = self.n_machines, stride = self.stride, pair, i, k
        cdef const Workload* machines = self.machines
        cdef const vec* heads
        cdef const vec* tails
        cdef vec[2] end, makespan
        self.sweep()
        for pair in range((self.length + 1) // 2):
            heads, tails = self.heads + 2 * pair, self.tails + 2 * pair
            for i in range(2):
                end[i] = makespan[i] = vsplat(0)
            for k in range(m):
                for i in range(2):
                    end[i] = vadd(earliest_start(heads[i], end[i]), machines[k].time)
                    makespan[i] = vmax(makespan[i], vadd(end[i], tails[i]))
                heads, tails = heads + stride, tails + stride
            for i in range(2):
                self.makespans[2 * pair + i] = makespan[i]

    cdef inline BestPlace best_place(self) noexcept nogil:
        """The leftmost of least makespan."""
        self.try_places()
        cdef vec least = self.makespans[0], places = self.firsts[0], best = places
        cdef Py_ssize_t v
        cdef BestPlace choice
        for v in range(1, self.length):
            places = vadd(places, vsplat(1))
            best = vchoose(least, self.makespans[v], places, best)
            least = vmin(least, self.makespans[v])
        choice.makespan = vleast(least)
        choice.place = vleast(vchoose(least, vsplat(choice.makespan), vsplat(LANE_MAX), best))
        return choice


cdef inline Py_ssize_t stride_for(Py_ssize_t length) noexcept nogil:
    """With a spare vector, and twice an odd number, so that rows spread over the cache's sets."""
    return (length + 2) // 4 * 4 + 2


cdef inline vec if_within(vec a, vec low, vec high, vec x) noexcept nogil:
    """x where low < a <= high, and 0 elsewhere."""
    return vsub(vif_greater(a, low, x), vif_greater(a, high, x))
