# Forward beam search on the total cost: a prefix fixes its own risk. A lane is a child's new job.
#
# Times m, the total cost is a constant, plus every machine's idle time, less the *savings*: what
# each period costs below the top rate. The beam knows one group of bands.
#
# Where breaks may be planned, a machine holds a job back if that saves more than the wait costs.

cdef struct Periods:  # a view of the part of a node that follows its prefix
    float* work  # [machine] in the open period
    float* rested  # [machine] across operations of no length
    float* saving  # [machine] of the open period, if it closed now
    float* saved  # by all closed periods


cdef inline Periods periods_at(float* state, Py_ssize_t m) noexcept nogil:
    cdef float* work = state + prefix_size(m)
    return Periods(work, work + m, work + 2 * m, work + 3 * m)


@cython.final
cdef class RiskBeam(Beam):
    cdef const float[:, ::1] traits
    cdef const float[::1] top_rates  # each machine's top rate, as a multiple of the paper's
    cdef const float[::1] shortest_tails
    cdef float[::1] outlook, weights, job_prices, ranks, machine_memory
    cdef Terms[:, ::1] terms  # [position, machine]
    cdef MachineView* machines
    cdef float[TRAITS] trait_prices

    def __init__(self, Shop shop, kinds, Py_ssize_t memory_cap):
        m, times = shop.n_machines, np.asarray(shop.times)
        super().__init__(shop, kinds, memory_cap, prefix_size(m) + 3 * m + 1)
        self.traits = traits_of(times)
        after = times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)
        self.shortest_tails = after.min(axis=0).astype(np.float32)
        self.outlook, self.weights = np.zeros((2, m), dtype=np.float32)
        self.job_prices, self.ranks = np.zeros((2, shop.n_jobs + FLANES), dtype=np.float32)
        self.machine_memory = np.zeros(m * sizeof(MachineView) // sizeof(float), dtype=np.float32)
        self.machines = <MachineView*>&self.machine_memory[0]
        self.terms = np.zeros((shop.n_jobs if shop.rest else 0, m), dtype="f4, f4, f4")
        self.top_rates = self.merge_bands()

    cdef object merge_bands(self):
        """Fill in the machines' bands, merging neighbours if need be, and return the top_rates."""
        cdef Shop shop = self.shop
        cdef Py_ssize_t band, k, merged
        cdef float rate
        top_rates = np.zeros(shop.n_machines, dtype=np.float32)
        for k in range(shop.n_machines):
            for band in range(shop.n_groups * BAND_GROUP):
                rate = min(shop.prices[k, band] * shop.n_machines / shop.makespan_price, 1e9)
                if rate > 0 and shop.thresholds[k, band] < self.loads[k]:
                    merged = band // shop.n_groups
                    self.machines[k].limits[merged] = shop.thresholds[k, band] + 0.5
                    self.machines[k].rates[merged] += rate
                    top_rates[k] += 2 * rate
        return top_rates

    def aim(self, guide, int64_t budget, Py_ssize_t first):
        """Plan a pass that keeps the jobs before position `first`."""
        self.prepare(guide, budget, first, self.shop.n_jobs)

    cdef void begin_level(self) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, left = self.jobs_left(), i, k
        cdef double price, placed = self.first + self.level
        cdef Stage stage = Stage(
            (placed + 1) / self.stop,
            decay(placed / m),
            decay(3.0 * left / m),
            self.mean_time * sqrt(left + 3.0),
        )
        if left == 0:  # rank by the cost itself
            memset(&self.guide, 0, sizeof(Guide))
            self.guide.open_saving = 1
        for k in range(m):
            self.outlook[k] = self.loads[k] + self.shortest_tails[k]
            self.outlook[k] += self.guide.tail * self.mean_time * (m - 1 - k)
        self.add_mean_idle(0, &self.outlook[0])
        weigh_machines(&self.guide, &stage, &self.outlook[0], m, &self.weights[0])
        if left == 0:
            self.weights[m - 1] = m
        for k in range(m):
            self.machines[k].idle_price = self.weights[k]
            self.machines[k].queue_price = self.top_rates[k] * self.guide.queue
            self.machines[k].gap_price = self.top_rates[k] * self.guide.small_gap
            self.machines[k].terms.worth = self.guide.rest * self.mean_time * self.top_rates[k]
        for k in range(m if self.shop.rest else 0):
            if left > 0:
                price = self.guide.hold + self.guide.hold_by_depth * (stage.depth - 0.5)
                price += self.guide.hold_by_idle * max(self.weights[k], 0)
                self.machines[k].terms.price = max(price, 0.01)
                self.machines[k].terms.waived = self.guide.slack
            self.terms[self.first + self.level, k] = self.machines[k].terms
        price_traits(&self.guide, &stage, self.trait_prices)
        for i in range(self.unplaced.size):
            self.job_prices[i] = price_of(&self.traits[self.unplaced.jobs[i], 0], self.trait_prices)

    cdef int64_t work_per_node(self, Py_ssize_t n_unplaced) noexcept nogil:
        return (n_unplaced + 16) * ((3 if self.shop.rest else 2) * self.shop.n_machines + 8) + 400

    cdef void expand(self, Py_ssize_t node) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, block, k
        cdef Prefix prefix = prefix_at(self.state(self.level, node), m)
        cdef Periods periods = periods_at(prefix.end, m)
        cdef MachineView* machines = self.machines
        cdef float longest_gap = self.shop.longest_gap
        cdef float base = price_of(prefix.traits, self.trait_prices) - periods.saved[0]
        for k in range(m):
            base += machines[k].idle_price * prefix.idle[k]
            machines[k].end = prefix.end[k]
            machines[k].period = periods.work[k]
            machines[k].longest_gap = longest_gap - periods.rested[k]
            machines[k].rest = (machines[k].longest_gap + 1) * indicator(periods.work[k] > 0)
            machines[k].closing = periods.saving[k] + machines[k].terms.worth
        for k in range(m if self.shop.rest else 0):
            machines[k].next_end = prefix.end[k + 1] if k + 1 < m else 0
        cdef Pricing pricing
        pricing.mean, pricing.open_share = fsplat(self.mean_time), fsplat(self.guide.open_saving)
        pricing.knee = fsplat(self.guide.queue_knee * self.mean_time)
        pricing.fading = fsplat(self.guide.open_saving_by_queue / self.mean_time)
        pricing.buffer = fsplat(self.guide.buffer)
        pricing.buffer_knee = fsplat(self.guide.buffer_knee * self.mean_time)
        for block in range(self.unplaced.n_blocks()):
            fstore(&self.ranks[block * FLANES], self.rank(block, &pricing))
        self.nominate_children(node, base, &self.ranks[0], 0)

    cdef inline fvec rank(self, Py_ssize_t block, const Pricing* pricing) noexcept nogil:
        """What each job of a block adds to its parent's rank."""
        cdef const float* times = &self.unplaced.blocks[block, 0, 0]
        cdef const MachineView* machines = self.machines
        cdef fvec ready = fsplat(machines.end), rank = fload(&self.job_prices[block * FLANES])
        cdef Py_ssize_t k
        if self.shop.rest:
            for k in range(self.shop.n_machines):
                visit_with_hold(machines + k, pricing, fload(times + k * FLANES), &ready, &rank)
        else:  # the first machine never waits
            ready = fsum(ready, fload(times))
            for k in range(1, self.shop.n_machines):
                visit(machines + k, pricing, fload(times + k * FLANES), &ready, &rank)
        return rank

    cdef void grow(self, float* state, float* parent, int32_t move) noexcept nogil:
        self.grow_by_plan(state, parent, move, NULL, False)

    cdef void grow_prefix(self, job_t[::1] sequence) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.first):
            self.grow_by_plan(self.states[0], self.states[0], sequence[i], &sequence[i], True)

    cdef void write_best(self, job_t[::1] sequence) noexcept nogil:
        """A plan's triggers are found by making the same choices again."""
        cdef Py_ssize_t i, k
        Beam.write_best(self, sequence)
        if self.shop.rest:
            memset(self.states[0], 0, self.state_size * sizeof(float))
            self.grow_prefix(sequence)
            for i in range(self.first, self.stop):
                for k in range(self.shop.n_machines):
                    self.machines[k].terms = self.terms[i, k]
                self.grow_by_plan(self.states[0], self.states[0], sequence[i], &sequence[i], False)

    cdef inline void grow_by_plan(
        self, float* state, float* parent, job_t job, job_t* place, bint obeys
    ) noexcept nogil:
        """Given the job's `place` in a plan, it obeys the triggers there, or else writes them."""
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef const float* times = &self.times[job, 0]
        cdef const MachineView* machines = self.machines
        cdef Periods before = periods_at(parent, m), after = periods_at(state, m)
        cdef Prefix prefix = prefix_at(state, m), earlier = prefix_at(parent, m)
        cdef float longest_gap = self.shop.longest_gap, saved = before.saved[0], ready = 0
        cdef float idle, gap, joined, hold, gain, slack
        cdef bint plans = self.shop.rest > 0, holds
        for k in range(m):
            idle, joined = start_of(parent[k], ready) - parent[k], before.work[k] + times[k]
            if plans:
                hold = max(longest_gap + 1 - before.rested[k] - idle, 0)
                gain = before.saving[k] + machines[k].terms.worth
                gain += saving_of(&machines[k], times[k]) - saving_of(&machines[k], joined)
                slack = (parent[k + 1] if k + 1 < m else 0) - (parent[k] + idle + times[k])
                slack = machines[k].terms.waived * min(max(slack, 0), hold)
                holds = gain > (hold - slack) * machines[k].terms.price
                if obeys:
                    holds = joined > self.shop.limits[k, self.shop.triggers(place, k)[0]]
                elif place != NULL:
                    self.shop.triggers(place, k)[0] = self.trigger_for(k, joined, holds, hold == 0)
                idle += hold * indicator(holds & (times[k] > 0) & (before.work[k] > 0))
            gap = before.rested[k] + idle
            prefix.idle[k] = earlier.idle[k] + idle
            prefix.end[k] = ready = parent[k] + idle + times[k]
            saved += if_break(gap, longest_gap, before.saving[k])
            after.work[k] = before.work[k] - if_break(gap, longest_gap, before.work[k]) + times[k]
            after.saving[k] = saving_of(&machines[k], after.work[k])
            after.rested[k] = gap * indicator(times[k] <= 0)
        after.saved[0] = saved
        for k in range(TRAITS):
            prefix.traits[k] = earlier.traits[k] + self.traits[job, k]

    cdef job_t trigger_for(
        self, Py_ssize_t k, float joined, bint holds, bint is_moot
    ) noexcept nogil:
        """The lowest threshold that makes this choice, so that the plan adapts when jobs move."""
        cdef job_t trigger
        for trigger in range(ALWAYS + 1, self.shop.limits.shape[1]):
            if is_moot or holds == (joined > self.shop.limits[k, trigger]):
                return trigger
        return ALWAYS if holds else NEVER
