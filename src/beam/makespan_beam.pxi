# Bidirectional beam search on the makespan, after Libralesso, Focke, Secardin and Jost (2022).
# A lane is a child's new job.
#
# A node is a prefix, and a suffix that is a prefix of the mirrored shop. No way to fill
# the middle can end before a machine's load plus its idle time in both; that is the node's bound.

cdef enum:
    FORWARD, BACKWARD


@cython.final
cdef class MakespanBeam(Beam):
    # All are indexed by side first, and number the machines as that side meets them.
    cdef const float[:, :, ::1] side_times, traits
    cdef float[:, ::1] outlook, weights, job_prices, ranks, bounds, floors
    cdef float[TRAITS] trait_prices
    cdef float ceiling, bound_price, knee, shortage_price
    cdef bint picks_side

    def __init__(self, Shop shop, kinds, Py_ssize_t memory_cap):
        m, times = shop.n_machines, np.asarray(shop.times)
        super().__init__(shop, kinds, memory_cap, 2 * prefix_size(m))
        self.side_times = np.array([times, times[:, ::-1]], dtype=np.float32, order="C")
        self.traits = np.array([traits_of(times), traits_of(times[:, ::-1])])
        self.outlook, self.weights, self.floors = np.zeros((3, 2, m), dtype=np.float32)
        by_slot = np.zeros((3, 2, shop.n_jobs + FLANES), dtype=np.float32)
        self.job_prices, self.ranks, self.bounds = by_slot

    def aim(
        self,
        guide,
        int64_t budget,
        Py_ssize_t first,
        Py_ssize_t stop,
        float ceiling,
        bint picks_side,
    ):
        """Plan a pass that seeks a makespan of at most `ceiling`. Failing, it changes nothing.

        The sides take turns, unless each node `picks_side`: slower, but it prunes far more.
        """
        self.ceiling, self.picks_side = ceiling, picks_side
        self.prepare(guide, budget, first, stop)

    cdef inline Prefix prefix(self, float* state, int side) noexcept nogil:
        return prefix_at(state + side * prefix_size(self.shop.n_machines), self.shop.n_machines)

    cdef void begin_level(self) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, left = self.jobs_left(), i, k
        cdef int side
        cdef double[2] placed
        placed[FORWARD] = self.first + self.level / 2.0
        placed[BACKWARD] = self.shop.n_jobs - self.stop + self.level / 2.0
        cdef Stage stage = Stage(
            (self.level + 1.0) / (self.stop - self.first),
            0,
            decay(<double>left / m),
            self.mean_time * sqrt(left + 3.0),
        )
        if left == 0:  # the bound is now the makespan
            memset(&self.guide, 0, sizeof(Guide))
            self.guide.bound = self.guide.queue_knee = 1
        self.bound_price = self.guide.bound + self.guide.bound_by_depth * (stage.depth - 0.5)
        self.bound_price = m * max(self.bound_price, 0)
        self.knee = max(self.guide.queue_knee, 0.1) * self.mean_time
        self.shortage_price = self.guide.queue * (1 - stage.closing * self.guide.tail) / self.knee
        memset(&self.outlook[0, 0], 0, 2 * m * sizeof(float))
        for side in range(2):
            self.add_mean_idle(side * prefix_size(m), &self.outlook[side, 0])
        for k in range(m):
            self.outlook[FORWARD, k] += self.loads[k] + self.outlook[BACKWARD, m - 1 - k]
            self.outlook[BACKWARD, m - 1 - k] = self.outlook[FORWARD, k]
        price_traits(&self.guide, &stage, self.trait_prices)
        for side in range(2):
            stage.opening = decay(placed[side] / m)
            weigh_machines(&self.guide, &stage, &self.outlook[side, 0], m, &self.weights[side, 0])
            for i in range(self.unplaced.size):
                self.job_prices[side, i] = price_of(
                    &self.traits[side, self.unplaced.jobs[i], 0], self.trait_prices
                )

    cdef int64_t work_per_node(self, Py_ssize_t n_unplaced) noexcept nogil:
        return (n_unplaced + 16) * (self.shop.n_machines + 6) * (1 + self.picks_side) + 400

    cdef void expand(self, Py_ssize_t node) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef float* state = self.state(self.level, node)
        cdef Prefix prefix = self.prefix(state, FORWARD), back = self.prefix(state, BACKWARD)
        cdef float bound, base
        for k in range(m):
            bound = self.loads[k] + prefix.idle[k] + back.idle[m - 1 - k]
            self.floors[FORWARD, k] = bound - prefix.end[k]
            self.floors[BACKWARD, m - 1 - k] = bound - back.end[m - 1 - k]
        cdef int side = self.level & 1
        if self.picks_side:
            self.rank_children(prefix, FORWARD)
            self.rank_children(back, BACKWARD)
            side = self.narrower_side(self.status(self.level, node))
        else:
            self.rank_children(self.prefix(state, side), side)
        base = self.standing(self.prefix(state, side), side, True)
        base += self.standing(self.prefix(state, 1 - side), 1 - side, False)
        self.nominate_children(node, base, &self.ranks[side, 0], side)

    cdef inline float standing(self, Prefix prefix, int side, bint growing) noexcept nogil:
        """A prefix's part of the rank, less what `rank_children` counts if it is growing."""
        cdef const float* weights = &self.weights[side, 0]
        cdef float shortage, idle, rank = price_of(prefix.traits, self.trait_prices)
        cdef Py_ssize_t k
        for k in range(1, self.shop.n_machines):
            if growing:
                idle = prefix.idle[k]
            else:
                shortage = max(self.knee - (prefix.end[k] - prefix.end[k - 1]), 0)
                idle = prefix.idle[k] + self.shortage_price * shortage * shortage
            rank += weights[k] * idle
        return rank

    cdef void rank_children(self, Prefix prefix, int side) noexcept nogil:
        """A machine that ends little after the one before it is short of a queue, and will idle."""
        cdef Py_ssize_t m = self.shop.n_machines, block, k
        cdef Py_ssize_t step = -FLANES if side else FLANES
        cdef const float* weights = &self.weights[side, 0]
        cdef const float* floors = &self.floors[side, 0]
        cdef const float* times
        cdef fvec knee = fsplat(self.knee), shortage_price = fsplat(self.shortage_price)
        cdef fvec ready, start, end, shortage, idle, bound, rank
        for block in range(self.unplaced.n_blocks()):
            times = &self.unplaced.blocks[block, m - 1 if side else 0, 0]
            ready = fsum(fsplat(prefix.end[0]), fload(times))
            bound = fsplat(prefix.end[0] + floors[0])
            rank = fload(&self.job_prices[side, block * FLANES])
            for k in range(1, m):
                start = start_of(fsplat(prefix.end[k]), ready)
                end = fsum(start, fload(times + k * step))
                bound = fgreatest(bound, fsum(start, fsplat(floors[k])))
                shortage = fgreatest(fdiff(knee, fdiff(end, ready)), fsplat(0))
                idle = fdiff(start, fsplat(prefix.end[k]))
                idle = fsum(idle, fprod(fprod(shortage_price, shortage), shortage))
                rank = fsum(rank, fprod(fsplat(weights[k]), idle))
                ready = end
            fstore(&self.bounds[side, block * FLANES], bound)
            rank = fsum(rank, fif_greater(bound, fsplat(self.ceiling), fsplat(INFINITY)))
            bound = fprod(fsplat(self.bound_price), fdiff(bound, fsplat(self.outlook[side, 0])))
            fstore(&self.ranks[side, block * FLANES], fsum(rank, bound))

    cdef inline int narrower_side(self, const uint8_t* status) noexcept nogil:
        """The one with fewer children under the ceiling, or else the larger sum of bounds."""
        cdef const float* ahead = &self.bounds[FORWARD, 0]
        cdef const float* back = &self.bounds[BACKWARD, 0]
        cdef Py_ssize_t slot, surplus = 0
        cdef double lead = 0
        cdef bint is_free
        for slot in range(self.unplaced.size):
            is_free = status[self.unplaced.jobs[slot]] == FREE
            surplus += is_free * ((ahead[slot] <= self.ceiling) - (back[slot] <= self.ceiling))
            lead += is_free * (ahead[slot] - back[slot])
        return BACKWARD if surplus > 0 or (surplus == 0 and lead < 0) else FORWARD

    cdef void grow(self, float* state, float* parent, int32_t move) noexcept nogil:
        cdef int side = move < 0
        cdef job_t job = ~move if side else move
        if state != parent:
            memcpy(state, parent, 2 * prefix_size(self.shop.n_machines) * sizeof(float))
        extend(
            self.prefix(state, side),
            self.prefix(parent, side),
            &self.side_times[side, job, 0],
            &self.traits[side, job, 0],
            self.shop.n_machines,
        )
