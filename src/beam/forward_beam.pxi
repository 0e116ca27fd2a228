# Forward beam search on the score: a prefix fixes its own risk, and its jobs' own costs.

@cython.final
cdef class ForwardBeam(Beam):
    cdef Ranker ranker
    cdef Grower grower
    cdef JobPrices job_prices  # if the jobs have costs
    cdef Campaigns campaigns  # if there are changeovers
    cdef const float[:, ::1] traits
    cdef const float[::1] shortest_tails
    cdef float[::1] outlook, weights, slot_prices, ranks
    cdef float urgency  # what a tick of delay costs at this level, in ticks of the makespan
    cdef Terms[:, ::1] terms  # [position, machine]
    cdef float[TRAITS] trait_prices
    cdef job_t[::1] contested  # the jobs that some nodes have placed and some not
    cdef float[::1] contested_prices
    cdef Py_ssize_t n_contested

    def __init__(self, Shop shop, kinds, Py_ssize_t memory_cap):
        n, m, times = shop.n_jobs, shop.n_machines, np.asarray(shop.times)
        table = np.asarray(shop.table).astype(np.float32)
        super().__init__(shop, kinds, memory_cap, table)
        self.lay_out(5 + shop.has_changeovers, TRAITS + 3, 0)
        self.ranker = Ranker(shop)
        self.grower = Grower(self.ranker, table)
        if shop.has_job_costs:
            self.job_prices = JobPrices(shop, table, self.ranker.unit)
        if shop.has_changeovers:
            self.campaigns = Campaigns(shop)
        self.traits = traits_of(times)
        self.shortest_tails = shortest_tails_of(times)
        self.outlook, self.weights = np.zeros((2, m), dtype=np.float32)
        self.slot_prices, self.ranks, self.contested_prices = np.zeros((3, n + FLANES), np.float32)
        self.contested = np.zeros(n, dtype=np.int32)
        self.terms = np.zeros((n if shop.rest else 0, m), dtype="f4, f4, f4")

    def aim(self, guide, int64_t budget, Py_ssize_t first):
        """Plan a pass that keeps the jobs before position `first`."""
        self.prepare(guide, budget, first, self.shop.n_jobs)

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        if self.shop.has_job_costs:
            self.job_prices.refer_to(&sequence[0], &self.guide, self.mean_time)
        Beam.begin(self, sequence)

    cdef int64_t begin_level(self) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, left = self.jobs_left(), i, k
        cdef Phase phase = self.forward_phase()
        if left == 0:  # rank by the cost itself
            memset(&self.guide, 0, sizeof(Guide))
            self.guide.open_saving = 1
        self.find_mean(prefix_at(self.state(self.level, 0), m).idle, &self.outlook[0])
        for k in range(m):
            self.outlook[k] += self.loads[k] + self.shortest_tails[k]
            self.outlook[k] += self.guide.tail * self.mean_time * (m - 1 - k)
        weigh_machines(&self.guide, &phase, &self.outlook[0], m, &self.weights[0])
        if left == 0:
            self.weights[m - 1] = m
        self.urgency = self.shop.makespan_price / self.shop.tick_price
        if self.shop.has_job_costs:
            self.price_delay(left)
        for k in range(m):
            self.weights[k] *= self.urgency
            self.price_machine(k, &phase, left)
        price_traits(&self.guide, &phase, self.trait_prices)
        for i in range(TRAITS):
            self.trait_prices[i] *= self.urgency
        self.n_contested = 0
        for i in range(self.unplaced.size):
            self.price_slot(i, left)
        return 150 * m

    cdef inline void price_delay(self, Py_ssize_t left) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, sample = min(self.n_nodes, 16), node
        cdef double time = 0
        for node in range(sample):
            time += prefix_at(self.state(self.level, node), m).end[m - 1] / sample
        self.job_prices.move_on(time, self.first + self.level, self.guide.by_time)
        if left > 0:
            self.urgency += max(self.guide.urgency, 0) * self.job_prices.delay_price() / m

    cdef inline void price_machine(
        self, Py_ssize_t k, const Phase* phase, Py_ssize_t left
    ) noexcept nogil:
        cdef MachineView* machine = self.ranker.machines + k
        cdef float top_rate = self.ranker.top_rates[k]
        cdef double price
        machine.idle_price, machine.blocked_price = self.weights[k], self.weights[k - 1] if k else 0
        machine.queue_price = top_rate * self.guide.queue
        machine.gap_price = top_rate * self.guide.small_gap
        machine.terms.worth = self.guide.rest * self.mean_time * top_rate
        if self.shop.rest:
            if left > 0:
                price = self.guide.hold + self.guide.hold_by_depth * (phase.depth - 0.5)
                price += self.guide.hold_by_idle * max(self.weights[k], 0)
                machine.terms.price, machine.terms.waived = max(price, 0.01), self.guide.slack
            self.terms[self.first + self.level, k] = machine.terms

    cdef inline void price_slot(self, Py_ssize_t slot, Py_ssize_t left) noexcept nogil:
        cdef job_t job = self.unplaced.jobs[slot]
        cdef float price
        self.slot_prices[slot] = price_of(&self.traits[job, 0], self.trait_prices)
        if self.shop.has_job_costs and left > 0:
            price = self.job_prices.price(job)
            self.slot_prices[slot] += price
            if self.furthest[job] == PLACED:
                self.contested[self.n_contested] = job
                self.contested_prices[self.n_contested] = price
                self.n_contested += 1
        if self.shop.has_changeovers:
            self.campaigns.put(slot, job)

    cdef int64_t work_per_node(self, Py_ssize_t n_unplaced) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, each = 3 if self.shop.rest else 2
        if self.shop.is_plain:
            return (n_unplaced + 16) * (each * m + 8) + 400
        if self.ranker.is_light:
            return (n_unplaced + 16) * (m // 2 + 2) + 24 * m + 500
        each = self.shop.has_risk * (each - 1) + 1 + 2 * self.shop.has_changeovers
        return (n_unplaced + 16) * (each * m + 8) + 30 * m + 400

    cdef void expand(self, Py_ssize_t node) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, block, i
        cdef Py_ssize_t n_blocks = self.unplaced.n_blocks(FLANES)
        cdef unsigned chances
        cdef float* state = self.state(self.level, node)
        cdef float* ranks = &self.ranks[0]
        cdef const uint8_t* status = self.status(self.level, node)
        cdef Pricing pricing = pricing_of(&self.guide, self.mean_time)
        cdef float base = self.ranker.view(state)
        cdef fvec rank
        base += price_of(prefix_at(state, m).traits, self.trait_prices)
        for i in range(self.n_contested):
            base += self.contested_prices[i] * indicator(status[self.contested[i]] == PLACED)
        for block in range(n_blocks):
            rank = self.ranker.rank(self.unplaced.float_block(block), &pricing)
            fstore(ranks + block * FLANES, fsum(rank, fload(&self.slot_prices[block * FLANES])))
        if self.shop.has_changeovers:
            self.campaigns.add_to_ranks(
                periods_at(state, m).campaign[0],
                status,
                self.guide.campaign * self.urgency,
                n_blocks,
                ranks,
            )
        for block in range(n_blocks):
            rank = fsum(fsplat(base), fload(ranks + block * FLANES))
            chances = fless_bits(rank, fsplat(self.shortlist.cutoff))
            while chances:
                i, chances = block * FLANES + lowest_bit(chances), chances & (chances - 1)
                if i < self.unplaced.size:
                    self.nominate(Child(base + ranks[i], <int32_t>node, self.unplaced.jobs[i], 0))

    cdef void grow(self, float* state, float* parent, Child child) noexcept nogil:
        self.grow_by_plan(state, parent, child.move, NULL, False)

    cdef void grow_prefix(self, job_t[::1] sequence) noexcept nogil:
        cdef float* root = self.states[0]
        cdef Py_ssize_t i, k, m = self.shop.n_machines
        for k in range(m if self.shop.has_changeovers else 0):
            periods_at(root, m).family[k] = self.shop.first_states[k, 3]
        for i in range(self.first):
            self.grow_by_plan(root, root, sequence[i], &sequence[i], True)

    cdef void write_best(self, job_t[::1] sequence) noexcept nogil:
        """A plan's triggers are found by making the same choices again."""
        cdef float* root = self.states[0]
        cdef Py_ssize_t i, k
        Beam.write_best(self, sequence)
        if self.shop.rest:
            memset(root, 0, self.state_size * sizeof(float))
            self.grow_prefix(sequence)
            for i in range(self.first, self.stop):
                for k in range(self.shop.n_machines):
                    self.ranker.machines[k].terms = self.terms[i, k]
                self.grow_by_plan(root, root, sequence[i], &sequence[i], False)

    cdef inline void grow_by_plan(
        self, float* state, float* parent, job_t job, job_t* place, bint obeys
    ) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, i
        cdef Periods after = periods_at(state, m)
        cdef double completion
        for i in range(TRAITS):
            prefix_at(state, m).traits[i] = prefix_at(parent, m).traits[i] + self.traits[job, i]
        if self.shop.is_plain:
            self.grower.plain(state, parent, job, place, obeys)
            return
        completion = self.grower.by_rule(state, parent, job, place, obeys)
        if self.shop.has_job_costs:
            after.saved[0] -= self.job_prices.cost_of(job, completion)
        if self.shop.has_changeovers:
            after.campaign[0] = self.campaigns.after(
                periods_at(parent, m).campaign[0],
                job,
                NULL if place else self.status(self.level, self.done),
            )
