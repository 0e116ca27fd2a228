# Bidirectional beam search on the makespan, after Libralesso, Focke, Secardin and Jost (2022).
#
# A node is a prefix, and a suffix that is a prefix of the mirrored shop. No way to fill
# the middle can end before a machine's load plus its idle time in both; that is the node's bound.
#
# A machine will soon idle if its queue is short, and the more so if those before it are. So the
# rank has a price on the square of each machine's *shortage*:
#
#     shortage = max(knee - queue + carry * the shortage of the machine before, 0)

cdef enum:
    FORWARD, BACKWARD

cdef enum:  # a side's rows of floats, by machine
    LOADS, MEAN_IDLE, MEAN_END, OUTLOOK, IDLE_PRICES, WORK_PRICES, BOUNDS, SIDE_ROWS

cdef enum:  # and its rows of shorts, by slot. A child's excess is what it adds to the bound.
    JOB_PRICES, RANKS, EXCESSES, SHORTAGES, SLOT_ROWS


cdef struct QueuePrices:  # of one machine, in 16 bits
    svec idle, knee, shortage


@cython.final
cdef class MakespanBeam(PlainBeam):
    # All are indexed by side first, and number the machines as that side meets them.
    cdef const float[:, :, :, ::1] times
    cdef const float[:, :, ::1] traits
    cdef float[:, :, ::1] sides
    cdef int16_t[:, :, ::1] slots
    cdef uint8_t[::1] price_memory
    cdef float[2] shortage_prices
    cdef uint32_t[:, ::1] twins  # the queues and the slack of the node at hand
    cdef Paths paths
    cdef float ceiling, bound_price, usual_bound
    cdef bint picks_side

    def __init__(self, Shop shop, kinds, Py_ssize_t memory_cap):
        m, times = shop.n_machines, np.asarray(shop.times)
        super().__init__(shop, kinds, memory_cap, USUAL_SCALE * times.size / max(times.sum(), 1))
        self.lay_out(4, 2 * TRAITS + 2, FLANES)  # two prefixes, and the price of their shortages
        self.times = np.array([self.in_rows(times), self.in_rows(times[:, ::-1])])
        self.traits = np.array([traits_of(times), traits_of(times[:, ::-1])])
        sides = np.zeros((2, SIDE_ROWS, self.row_size), dtype=np.float32)
        sides[:, LOADS] = -1e30
        sides[:, LOADS, :m] = self.loads, self.loads[::-1]
        self.sides, self.twins = sides, np.zeros((2, self.row_size), dtype=np.uint32)
        self.slots = np.zeros((2, SLOT_ROWS, shop.n_jobs + 32), dtype=np.int16)
        self.price_memory, self.paths = aligned_bytes(2 * m * sizeof(QueuePrices)), Paths(m)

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
        return prefix_at(state + side * prefix_size(self.row_size), self.row_size)

    cdef inline float* shortages(self, float* state) noexcept nogil:
        """[side] their price, as it was when that side last grew."""
        return state + 2 * prefix_size(self.row_size)

    cdef inline float* row(self, int side, int which) noexcept nogil:
        return &self.sides[side, which, 0]

    cdef inline QueuePrices* prices(self, int side) noexcept nogil:
        return <QueuePrices*>&self.price_memory[0] + side * self.shop.n_machines

    # A level's prices.

    cdef int64_t begin_level(self) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, left = self.jobs_left(), k
        cdef int64_t work = (2 * self.unplaced.size + 250) * m
        cdef double dearest = 1
        cdef Phase[2] phases
        cdef int side
        self.find_outlook()
        if self.guide.path != 0 and self.level % (1 + min(left // 24, 7) + m // 100) == 0:
            self.paths.weigh(&self.guide, self.mean_time, left + 1)
            work += 12 * m * m
        for side in range(2):
            k = self.shop.n_jobs - self.stop if side else self.first
            phases[side] = Phase(
                (self.level + 1.0) / (self.stop - self.first),
                decay((k + self.level / 2.0) / m),
                decay(<double>left / m),
                self.mean_time * sqrt(left + 3.0),
            )
            self.price_machines(side, &phases[side])
            for k in range(m):
                dearest = max(dearest, abs(self.row(side, IDLE_PRICES)[k]))
        self.set_gain(dearest)
        self.bound_price = self.guide.bound + self.guide.bound_by_depth * (phases[0].depth - 0.5)
        self.bound_price = m * max(self.bound_price, 0)
        price_traits(&self.guide, &phases[0], self.trait_prices)
        for side in range(2):
            if self.picks_side or side == self.level & 1:
                self.price_queues(side, &phases[side])
                self.price_jobs(side)
        return work

    cdef inline void find_outlook(self) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef Prefix prefix
        cdef float outlook
        cdef int side
        for side in range(2):
            prefix = self.prefix(self.state(self.level, 0), side)
            self.find_mean(prefix.idle, self.row(side, MEAN_IDLE))
            self.find_mean(prefix.end, self.row(side, MEAN_END))
        self.usual_bound = 0
        for k in range(m):
            outlook = self.loads[k] + self.row(FORWARD, MEAN_IDLE)[k]
            outlook += self.row(BACKWARD, MEAN_IDLE)[m - 1 - k]
            self.row(FORWARD, OUTLOOK)[k] = self.row(BACKWARD, OUTLOOK)[m - 1 - k] = outlook
            self.usual_bound = max(self.usual_bound, outlook)
            self.paths.ends[FORWARD, k] = self.row(FORWARD, MEAN_END)[k]
            self.paths.ends[BACKWARD, k] = self.row(BACKWARD, MEAN_END)[m - 1 - k]
            self.paths.remaining[k] = outlook - self.paths.ends[0, k] - self.paths.ends[1, k]

    cdef inline void price_machines(self, int side, const Phase* phase) noexcept nogil:
        """Work on a machine is dear where the critical path ends, and cheap where it runs on."""
        cdef Py_ssize_t m = self.shop.n_machines, k, in_route
        cdef float* prices = self.row(side, IDLE_PRICES)
        cdef float crossing
        weigh_machines(&self.guide, phase, self.row(side, OUTLOOK), m, prices)
        for k in range(m):
            in_route = m - 1 - k if side else k
            crossing = self.paths.crossings[side, in_route]
            prices[k] += self.guide.path * crossing
            self.row(side, WORK_PRICES)[k] = self.guide.path_work * (self.guide.path != 0) * (
                crossing - self.paths.occupancy[in_route]
            )
        prices[0] = 0

    cdef inline void price_queues(self, int side, const Phase* phase) noexcept nogil:
        cdef const float* idle = self.row(side, IDLE_PRICES)
        cdef const Guide* guide = &self.guide
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef double mean = self.scale * self.mean_time, dearest = 1e-3, knee, price
        for k in range(m):
            dearest = max(dearest, idle[k])
        for k in range(1, m):
            knee = guide.queue_knee + guide.knee_by_machine * (k / (m - 1.0) - 0.5)
            knee += guide.knee_by_depth * (phase.depth - 0.5)
            knee += guide.knee_opening * phase.opening + guide.knee_closing * phase.closing
            self.prices(side)[k] = QueuePrices(
                factor_of(idle[k] * self.gain),
                ssplat(short_of(mean * min(max(knee, 0.1), 6))),
                factor_of(max(idle[k], 0) / dearest / 2),
            )
        price = guide.queue * (1 - phase.closing * guide.tail) + guide.queue_opening * phase.opening
        self.shortage_prices[side] = max(price, 0) * dearest * 32768 / mean * self.gain

    cdef inline void price_jobs(self, int side) noexcept nogil:
        cdef const float* prices = self.row(side, WORK_PRICES)
        cdef Py_ssize_t slot, k
        cdef job_t job
        cdef fvec times
        cdef vec total
        cdef float price
        for slot in range(self.unplaced.size):
            job, total = self.unplaced.jobs[slot], vsplat(0)
            for k in range(self.n_vectors):
                k *= FLANES
                times = fload(&self.times[side, job, 0, k])
                total = self.plus(total, fprod(times, fload(prices + k)))
            price = self.ticks_in(total) + price_of(&self.traits[side, job, 0], self.trait_prices)
            self.slots[side, JOB_PRICES, slot] = short_of(price * self.scale * self.gain)

    # A node's children.

    cdef int64_t work_per_node(self, Py_ssize_t n_unplaced) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines
        return ((n_unplaced + 16) * (m + 6) // 2 + 2 * m) * (1 + self.picks_side) + 6 * m + 300

    cdef void expand_ranks(self, Py_ssize_t node) noexcept nogil:
        cdef float* state = self.state(self.level, node)
        cdef int side = self.level & 1
        cdef float bound = self.find_bounds(state, side)
        if bound > self.ceiling:
            return
        cdef int16_t room = short_of((self.ceiling - bound) * self.scale)
        self.rank_children(state, side, bound, room)
        if self.picks_side:
            self.find_bounds(state, 1 - side)
            self.rank_children(state, 1 - side, bound, room)
            side = self.narrower_side(self.status(self.level, node), room)
        cdef float base = self.standing(state) + self.shortages(state)[1 - side]
        base += self.bound_price * (bound - self.usual_bound)
        self.nominate_children(
            node, base, &self.slots[side, RANKS, 0], &self.slots[side, SHORTAGES, 0], side
        )

    cdef inline float find_bounds(self, float* state, int side) noexcept nogil:
        """Each machine's, into the side's row. Returns the largest."""
        cdef const float* idle = self.prefix(state, side).idle
        cdef const float* mirrored = self.prefix(state, 1 - side).idle + self.shop.n_machines
        cdef fvec bounds, largest = fsplat(0)
        cdef float[FLANES] lanes
        cdef Py_ssize_t k
        for k in range(self.n_vectors):
            k *= FLANES
            bounds = fsum(fload(idle + k), freverse(fload(mirrored - FLANES - k)))
            bounds = fsum(bounds, fload(self.row(side, LOADS) + k))
            fstore(self.row(side, BOUNDS) + k, bounds)
            largest = fgreatest(largest, bounds)
        fstore(lanes, frunning_max(largest))
        return lanes[FLANES - 1]

    cdef float cost_of(self, float* state) noexcept nogil:
        cdef float makespan = self.find_bounds(state, FORWARD)
        return makespan if makespan <= self.ceiling else INFINITY

    cdef inline float standing(self, float* state) noexcept nogil:
        """The price of a node's idle time, work and jobs."""
        cdef Prefix prefix
        cdef fvec idle, work
        cdef vec total = vsplat(0)
        cdef float price = 0
        cdef Py_ssize_t k
        cdef int side
        for side in range(2):
            prefix = self.prefix(state, side)
            price += price_of(prefix.traits, self.trait_prices)
            for k in range(self.n_vectors):
                k *= FLANES
                idle = fdiff(fload(prefix.idle + k), fload(self.row(side, MEAN_IDLE) + k))
                work = fdiff(fload(prefix.end + k), fload(self.row(side, MEAN_END) + k))
                work = fprod(fdiff(work, idle), fload(self.row(side, WORK_PRICES) + k))
                idle = fprod(idle, fload(self.row(side, IDLE_PRICES) + k))
                total = self.plus(total, fsum(idle, work))
        return price + self.ticks_in(total)

    cdef inline void view(self, float* state, int side, float bound) noexcept nogil:
        """Turn to a node: its queues, and how far each machine's bound is below the largest."""
        cdef fvec scale = fsplat(self.scale), up = fsplat(max(1 - self.scale, 0)), slack
        cdef Prefix prefix = self.prefix(state, side)
        cdef Py_ssize_t k
        for k in range(self.n_vectors):
            k *= FLANES
            slack = fdiff(fsplat(bound), fload(self.row(side, BOUNDS) + k))
            fstore_twins(&self.twins[0, k], fsum(fprod(queues_at(prefix, k), scale), up))
            fstore_twins(&self.twins[1, k], fsum(fprod(slack, scale), up))

    cdef inline void rank_children(
        self, float* state, int side, float bound, int16_t room
    ) noexcept nogil:
        """There is so much `room` for an excess under the ceiling."""
        cdef Py_ssize_t m = self.shop.n_machines, step = -SLANES if side else SLANES, slot, k
        cdef const QueuePrices* prices = self.prices(side)
        cdef const uint32_t* queues = &self.twins[0, 0]
        cdef const uint32_t* slack = &self.twins[1, 0]
        cdef const int16_t* times
        cdef Factor bound_price = any_factor(self.bound_price * self.gain)
        cdef Factor shortage_price = any_factor(self.shortage_prices[side])
        cdef svec carry = factor_of(self.guide.carry)
        cdef svec ready, queue, idle, shortage, squares, excess, rank
        self.view(state, side, bound)
        for slot in range(self.unplaced.n_blocks(SLANES)):
            times, slot = self.unplaced.short_block(slot) + (m - 1) * SLANES * side, slot * SLANES
            ready, rank = sload(times), sload(&self.slots[side, JOB_PRICES, slot])
            excess = shortage = squares = ssplat(0)
            for k in range(1, m):
                times, queue = times + step, stwin(queues + k)
                idle = next_idle(&ready, &queue, sload(times))
                excess = sgreatest(excess, sdiff(idle, stwin(slack + k)))
                shortage = sexcess(ssum(prices[k].knee, sscaled(shortage, carry)), queue)
                squares = ssum(squares, sscaled(sscaled(shortage, shortage), prices[k].shortage))
                rank = ssum(rank, sscaled(idle, prices[k].idle))
            squares = times_factor(squares, &shortage_price)
            rank = ssum(ssum(rank, squares), times_factor(excess, &bound_price))
            sstore(&self.slots[side, EXCESSES, slot], excess)
            sstore(&self.slots[side, SHORTAGES, slot], squares)
            sstore(&self.slots[side, RANKS, slot], barred_if_greater(excess, ssplat(room), rank))

    cdef inline int narrower_side(self, const uint8_t* status, int16_t room) noexcept nogil:
        """The one with fewer children under the ceiling, or else the larger sum of bounds."""
        cdef const int16_t* ahead = &self.slots[FORWARD, EXCESSES, 0]
        cdef const int16_t* back = &self.slots[BACKWARD, EXCESSES, 0]
        cdef Py_ssize_t slot
        cdef int surplus = 0, lead = 0
        cdef bint is_free
        for slot in range(self.unplaced.size):
            is_free = status[self.unplaced.jobs[slot]] == FREE
            surplus += is_free * ((ahead[slot] <= room) - (back[slot] <= room))
            lead += is_free * (ahead[slot] - back[slot])
        return BACKWARD if surplus > 0 or (surplus == 0 and lead < 0) else FORWARD

    cdef void grow(self, float* state, float* parent, Child child) noexcept nogil:
        cdef int side = child.move < 0
        cdef job_t job = job_of(child)
        cdef Prefix prefix = self.prefix(state, side), earlier = self.prefix(parent, side)
        cdef const float* times = &self.times[side, job, 0, 0]
        cdef fvec start = fsplat(0), idle
        cdef Py_ssize_t k
        if state != parent:
            k = prefix_size(self.row_size)
            memcpy(state + (1 - side) * k, parent + (1 - side) * k, k * sizeof(float))
        self.shortages(state)[1 - side] = self.shortages(parent)[1 - side]
        self.shortages(state)[side] = child.shortages
        add_traits(prefix, earlier, &self.traits[side, job, 0])
        for k in range(self.n_vectors):
            k *= FLANES
            idle = idle_before(earlier, times + self.row_size, k, &start)
            extend(prefix, earlier, times, k, idle)
