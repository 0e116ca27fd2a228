# Forward beam search on the makespan and the risk of a plain shop.
#
# Times m, a score is a constant, plus every machine's idle time, less the *savings*: what each
# period costs below the top rate. While a machine's queue is long no break can come, so its open
# period is unlikely to end as cheaply as it could now. It is likelier where the machines before it
# have short queues, since their idle time will be passed on.

cdef enum:  # rows of floats, by machine. A period below a limit saves that rate.
    LIMITS = 0
    RATES = BAND_GROUP
    TOP_RATES = 2 * BAND_GROUP  # as multiples of the paper's
    USUAL_IDLE, IDLE_WEIGHTS, WORTHS, QUEUE_PRICES, PROSPECTS, RISK_ROWS

cdef enum:
    LONGEST_QUEUE = 20000  # in 16 bits. What is beyond goes into the node's own rank


cdef struct RiskPrices:  # of one machine, in 16 bits
    svec idle, gap, queue
    svec[BAND_GROUP] limits, rates


cdef double scale_for_risk(Shop shop):
    times = np.asarray(shop.times)
    longest = max(2.5 * times.max(), max(shop.top_thresholds), 1)
    return min(USUAL_SCALE * times.size / max(times.sum(), 1), 30000 / longest)


def suits_risk_beam(Shop shop):
    """Whether it is plain, with no planned breaks, and with times that 16 bits can tell apart."""
    return shop.is_plain and not shop.rest and scale_for_risk(shop) * np.mean(shop.times) >= 400


@cython.final
cdef class RiskBeam(PlainBeam):
    cdef const float[:, :, ::1] rows
    cdef const float[:, ::1] traits
    cdef const float[::1] shortest_tails
    cdef float[:, ::1] machines
    cdef int16_t[::1] job_prices, ranks  # by slot
    cdef uint32_t[:, ::1] twins  # of the node at hand
    cdef uint8_t[::1] price_memory
    cdef int16_t knee, reach, small_gap, short_queue

    def __init__(self, Shop shop, kinds, Py_ssize_t memory_cap):
        m, times = shop.n_machines, np.asarray(shop.times)
        super().__init__(shop, kinds, memory_cap, scale_for_risk(shop))
        self.lay_out(3 + shop.has_zeros, TRAITS + 1, FLANES)
        self.rows, self.traits = self.in_rows(times), traits_of(times)
        self.shortest_tails = shortest_tails_of(times)
        self.machines = np.zeros((RISK_ROWS, self.row_size), dtype=np.float32)
        self.job_prices, self.ranks = np.zeros((2, shop.n_jobs + 32), dtype=np.int16)
        self.twins = np.zeros((4, self.row_size), dtype=np.uint32)
        self.price_memory = aligned_bytes(m * sizeof(RiskPrices))
        cdef Ranker ranker = Ranker(shop)
        cdef RiskPrices* prices = <RiskPrices*>&self.price_memory[0]
        cdef Py_ssize_t k, band
        for k in range(m):
            self.machines[TOP_RATES, k] = ranker.top_rates[k]
            for band in range(BAND_GROUP):
                self.machines[LIMITS + band, k] = ranker.machines[k].limits[band]
                self.machines[RATES + band, k] = ranker.machines[k].rates[band]
                limit = short_of(self.scale * self.machines[LIMITS + band, k] + 0.5)
                prices[k].limits[band] = ssplat(limit)

    def aim(self, guide, int64_t budget, Py_ssize_t first):
        """Plan a pass that keeps the jobs before position `first`."""
        self.prepare(guide, budget, first, self.shop.n_jobs)

    # After its prefix, a node has each machine's open period; its rest, if any time is zero; and
    # the savings of all closed periods.

    cdef inline float* periods(self, float* state) noexcept nogil:
        return state + prefix_size(self.row_size)

    cdef inline fvec rested(self, float* state, Py_ssize_t k) noexcept nogil:
        return fload(self.periods(state) + self.row_size + k) if self.shop.has_zeros else fsplat(0)

    cdef inline float* saved(self, float* state) noexcept nogil:
        return state + self.state_size - 2

    cdef inline fvec savings(self, Py_ssize_t k, fvec work) noexcept nogil:
        """Of periods on the machines from k on."""
        cdef fvec rate = fsplat(0), limits
        cdef Py_ssize_t band
        for band in range(BAND_GROUP):
            limits = fload(&self.machines[LIMITS + band, k])
            rate = fsum(rate, fif_greater(limits, work, fload(&self.machines[RATES + band, k])))
        return fprod(rate, work)

    cdef int64_t begin_level(self) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, i, k
        cdef Phase phase = self.forward_phase()
        cdef float* outlook = &self.machines[PROSPECTS, 0]
        cdef Prefix prefix = prefix_at(self.state(self.level, 0), self.row_size)
        self.find_mean(prefix.idle, &self.machines[USUAL_IDLE, 0])
        for k in range(m):
            outlook[k] = self.loads[k] + self.shortest_tails[k] + self.machines[USUAL_IDLE, k]
            outlook[k] += self.guide.tail * self.mean_time * (m - 1 - k)
        weigh_machines(&self.guide, &phase, outlook, m, &self.machines[IDLE_WEIGHTS, 0])
        self.price_machines(&phase)
        price_traits(&self.guide, &phase, self.trait_prices)
        for i in range(self.unplaced.size):
            self.job_prices[i] = short_of(
                price_of(&self.traits[self.unplaced.jobs[i], 0], self.trait_prices)
                * (self.scale * self.gain)
            )
        return 250 * m

    cdef inline void price_machines(self, const Phase* phase) noexcept nogil:
        """An open period's saving counts less as the queue grows, and not at all from `reach`."""
        cdef Py_ssize_t m = self.shop.n_machines, k, band
        cdef double mean = self.scale * self.mean_time, share = max(self.guide.open_saving, 0)
        cdef double reach = mean * share / max(self.guide.open_saving_by_queue, 1e-3)
        cdef double dearest = 1, top, queue, rate
        cdef RiskPrices* prices = <RiskPrices*>&self.price_memory[0]
        self.reach, self.small_gap = short_of(max(reach, mean)), short_of(mean)
        self.knee = short_of(mean * max(self.guide.queue_knee, 0))
        self.short_queue = short_of(mean * max(self.guide.short_queue, 0))
        share *= 65536.0 / self.reach
        for k in range(1, m):
            top = self.machines[TOP_RATES, k]
            dearest = max(dearest, abs(self.machines[IDLE_WEIGHTS, k]), top * max(share / 2, 2))
        self.set_gain(dearest)
        for k in range(1, m):
            top = self.machines[TOP_RATES, k]
            queue = self.guide.queue + self.guide.queue_by_depth * (phase.depth - 0.5)
            queue += self.guide.queue_by_machine * (k / (m - 1.0) - 0.5)
            self.machines[WORTHS, k] = self.guide.rest * self.mean_time * top
            self.machines[QUEUE_PRICES, k] = queue * top
            prices[k].idle = factor_of(self.gain * self.machines[IDLE_WEIGHTS, k])
            prices[k].gap = factor_of(self.gain * top * self.guide.small_gap)
            prices[k].queue = factor_of(self.gain * top * queue)
            for band in range(BAND_GROUP):
                rate = self.machines[RATES + band, k] * (1 + self.guide.saving_by_band * (band - 1))
                prices[k].rates[band] = factor_of(self.gain * share * rate)

    cdef int64_t work_per_node(self, Py_ssize_t n_unplaced) noexcept nogil:
        return (n_unplaced + 12) * (self.shop.n_machines + 2) + 6 * self.shop.n_machines + 250

    cdef void expand_ranks(self, Py_ssize_t node) noexcept nogil:
        cdef float base = self.view(self.state(self.level, node))
        cdef Py_ssize_t block
        for block in range(self.unplaced.n_blocks(SLANES)):
            sstore(&self.ranks[block * SLANES], self.rank(block))
        self.nominate_children(node, base, &self.ranks[0], &self.ranks[0], False)

    cdef inline float view(self, float* state) noexcept nogil:
        """Turn to a node, and return its own rank."""
        cdef Prefix prefix = prefix_at(state, self.row_size)
        cdef fvec scale = fsplat(self.scale), longest = fsplat(LONGEST_QUEUE / self.scale)
        cdef fvec queue, work, closing, gap, cost
        cdef vec total = vsplat(0)
        cdef Py_ssize_t k
        for k in range(self.n_vectors):
            k *= FLANES
            queue, work = queues_at(prefix, k), fload(self.periods(state) + k)
            gap = fdiff(fsplat(self.shop.longest_gap), self.rested(state, k))
            closing = fsum(self.savings(k, work), fload(&self.machines[WORTHS, k]))
            fstore_twins(&self.twins[0, k], fprod(fleast(queue, longest), scale))
            fstore_twins(&self.twins[1, k], fprod(work, scale))
            fstore_twins(&self.twins[2, k], fsum(fprod(gap, scale), fsplat(1)))
            fstore_twins(&self.twins[3, k], fprod(closing, fsplat(self.scale * self.gain)))
            cost = fdiff(fload(prefix.idle + k), fload(&self.machines[USUAL_IDLE, k]))
            cost = fprod(cost, fload(&self.machines[IDLE_WEIGHTS, k]))
            queue = fgreatest(fdiff(queue, longest), fsplat(0))
            cost = fsum(cost, fprod(queue, fload(&self.machines[QUEUE_PRICES, k])))
            total = self.plus(total, cost)
        cdef float machines = self.ticks_in(total) - self.saved(state)[0]
        return machines + price_of(prefix.traits, self.trait_prices)

    cdef inline svec rank(self, Py_ssize_t block) noexcept nogil:
        cdef const int16_t* times = self.unplaced.short_block(block)
        cdef const RiskPrices* prices = <RiskPrices*>&self.price_memory[0]
        cdef const uint32_t* twins = &self.twins[0, 0]
        cdef svec ready = sload(times), rank = sload(&self.job_prices[block * SLANES])
        cdef svec knee = ssplat(self.knee), reach = ssplat(self.reach)
        cdef svec small_gap = ssplat(self.small_gap), short_queue = ssplat(self.short_queue)
        cdef svec carry = factor_of(self.guide.carry), shortage = ssplat(0)
        cdef svec time, queue, idle, needed, period, rate, cost, gain, chance
        cdef Py_ssize_t row = self.row_size, k
        for k in range(1, self.shop.n_machines):
            time, queue = sload(times + k * SLANES), stwin(twins + k)
            idle, needed = next_idle(&ready, &queue, time), stwin(twins + 2 * row + k)
            shortage = sscaled(shortage, carry)
            chance = sexcess(ssum(reach, shortage), queue)
            shortage = sexcess(ssum(short_queue, shortage), queue)
            period = ssum(time, sif_greater(needed, idle, stwin(twins + row + k)))
            rate = sif_greater(prices[k].limits[0], period, prices[k].rates[0])
            rate = ssum(rate, sif_greater(prices[k].limits[1], period, prices[k].rates[1]))
            rate = ssum(rate, sif_greater(prices[k].limits[2], period, prices[k].rates[2]))
            gain = stwin(twins + 3 * row + k)
            gain = sdiff(gain, sif_greater(needed, idle, gain))
            gain = ssum(gain, sscaled(sscaled(period, rate), chance))
            cost = sscaled(sleast(idle, small_gap), prices[k].gap)
            cost = ssum(cost, sscaled(idle, prices[k].idle))
            cost = ssum(cost, sscaled(sexcess(queue, knee), prices[k].queue))
            rank = ssum(rank, sdiff(cost, gain))
        return sleast(rank, ssplat(NEVER_TAKEN - 1))

    cdef float cost_of(self, float* state) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef vec total = vsplat(0)
        for k in range(self.n_vectors):
            k *= FLANES
            total = self.plus(total, self.savings(k, fload(self.periods(state) + k)))
        cdef float idle = prefix_at(state, self.row_size).idle[m - 1]
        idle -= self.machines[USUAL_IDLE, m - 1]
        return m * idle - self.saved(state)[0] - self.ticks_in(total)

    cdef void grow(self, float* state, float* parent, Child child) noexcept nogil:
        cdef Py_ssize_t row = self.row_size, job = child.move, k
        cdef Prefix prefix = prefix_at(state, row), earlier = prefix_at(parent, row)
        cdef const float* times = &self.rows[job, 0, 0]
        cdef fvec start = fsplat(0), idle, gap, work, closed
        cdef vec total = vsplat(0)
        add_traits(prefix, earlier, &self.traits[job, 0])
        for k in range(self.n_vectors):
            k *= FLANES
            idle = idle_before(earlier, times + row, k, &start)
            work = fload(self.periods(parent) + k)
            gap = fsum(idle, self.rested(parent, k))
            closed = if_break(gap, fsplat(self.shop.longest_gap), work)
            total = self.plus(total, self.savings(k, closed))
            extend(prefix, earlier, times, k, idle)
            fstore(self.periods(state) + k, fsum(fdiff(work, closed), fload(times + k)))
            if self.shop.has_zeros:
                fstore(self.periods(state) + row + k, fif_greater(fsplat(1), fload(times + k), gap))
        self.saved(state)[0] = self.saved(parent)[0] + self.ticks_in(total)
