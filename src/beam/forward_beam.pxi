# Forward beam search on the score: a prefix fixes its own risk. A lane is a child's new job.
#
# Times m, the total cost is a constant, plus every machine's idle time and the jobs' own costs,
# less the *savings*: what each period costs below the top rate. The beam knows one group of bands.
#
# Where breaks may be planned, a machine holds a job back if that saves more than the wait costs.

from .shop cimport ALWAYS, BLOCKING, FAMILY, NEVER, NO_WAIT, State


cdef struct Periods:  # a view of the part of a node that follows its prefix
    float* saved  # by all closed periods, less the costs of the jobs
    float* work  # [machine] in the open period
    float* rested  # [machine] by its end
    float* saving  # [machine] of the open period, if it closed now
    float* family  # [machine] what it is set up for; then 1 + the latest job, and the entries to come


cdef inline Periods periods_at(float* state, Py_ssize_t m) noexcept nogil:
    cdef float* work = state + prefix_size(m) + 1
    return Periods(work - 1, work, work + m, work + 2 * m, work + 3 * m)


@cython.final
cdef class ForwardBeam(Beam):
    cdef double unit  # the score of a rank of 1
    cdef const float[:, ::1] traits
    cdef const float[::1] top_rates  # each machine's, as a multiple of the paper's
    cdef const float[::1] shortest_tails
    cdef float[::1] outlook, weights, slot_prices, ranks
    cdef object machine_memory
    cdef MachineView* machines
    cdef Terms[:, ::1] terms  # [position, machine]
    cdef float[TRAITS] trait_prices

    # Beyond a plain shop.
    cdef JobPrices job_prices
    cdef job_t[::1] contested  # the jobs that some nodes have placed and some not
    cdef float[::1] contested_prices
    cdef Py_ssize_t n_contested
    cdef const float[:, :, ::1] changeovers
    cdef const float[::1] entries  # [family] a cheap changeover to it, summed over the machines
    cdef const job_t[::1] next_in_family  # [job] a ring
    cdef int32_t[::1] slot_families
    cdef float[::1] slot_entries
    cdef float[:, ::1] frees, one_job  # [machine or column, lane]
    cdef float urgency
    cdef int64_t[::1] scratch, rests

    def __init__(self, Shop shop, kinds, Py_ssize_t memory_cap):
        n, m, times = shop.n_jobs, shop.n_machines, np.asarray(shop.times)
        super().__init__(shop, kinds, memory_cap, prefix_size(m) + (3 + shop.has_changeovers) * m + 3)
        self.unit = shop.tick_price / m
        self.traits = traits_of(times)
        after = times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)
        self.shortest_tails = after.min(axis=0).astype(np.float32)
        self.outlook, self.weights = np.zeros((2, m), dtype=np.float32)
        by_slot = np.zeros((4, n + FLANES), dtype=np.float32)
        self.slot_prices, self.ranks, self.slot_entries, self.contested_prices = by_slot
        self.contested, self.slot_families = np.zeros((2, n + FLANES), dtype=np.int32)
        cdef uint8_t[::1] memory = np.zeros(m * sizeof(MachineView), dtype=np.uint8)
        self.machine_memory, self.machines = memory, <MachineView*>&memory[0]
        self.terms = np.zeros((n if shop.rest else 0, m), dtype="f4, f4, f4")
        self.top_rates = self.merge_bands()
        self.frees, self.one_job = np.zeros((2, shop.n_columns, FLANES), dtype=np.float32)
        self.scratch, self.rests = np.zeros(shop.scratch_size, np.int64), np.zeros(m, np.int64)
        if shop.has_job_costs:
            self.job_prices = JobPrices(shop, self.table, self.unit)
        if shop.has_changeovers:
            self.study_changeovers()

    cdef study_changeovers(self):
        tables, families = np.asarray(self.shop.changeovers), self.shop.fields["families"]
        self.changeovers = tables.astype(np.float32)
        sums = tables.sum(axis=0)[1:] * (self.shop.n_machines // len(tables))
        self.entries = np.sort(sums, axis=0)[min(1 + len(sums) // 8, len(sums) - 1)].astype(np.float32)
        order = np.argsort(families, kind="stable")
        following = np.roll(order, -1)
        firsts = np.flatnonzero(np.diff(families[order], prepend=0))
        following[np.roll(firsts, -1) - 1] = order[firsts]
        ring = np.empty(len(order), dtype=np.int32)
        ring[order] = following
        self.next_in_family = ring

    cdef object merge_bands(self):
        """Fill in the machines' bands, merging neighbours if need be, and return the top_rates."""
        cdef Shop shop = self.shop
        cdef Py_ssize_t band, k, merged
        cdef float rate
        top_rates = np.zeros(shop.n_machines, dtype=np.float32)
        for k in range(shop.n_machines):
            for band in range(shop.n_groups * BAND_GROUP):
                rate = min(shop.prices[k, band] / self.unit, 1e9)
                if rate > 0 and shop.thresholds[k, band] < self.loads[k]:
                    merged = band // shop.n_groups
                    self.machines[k].limits[merged] = shop.thresholds[k, band] + 0.5
                    self.machines[k].rates[merged] += rate
                    top_rates[k] += 2 * rate
        return top_rates

    def aim(self, guide, int64_t budget, Py_ssize_t first):
        """Plan a pass that keeps the jobs before position `first`."""
        self.prepare(guide, budget, first, self.shop.n_jobs)

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        if self.shop.has_job_costs:
            self.job_prices.refer_to(&sequence[0], &self.guide, self.mean_time, &self.scratch[0])
        Beam.begin(self, sequence)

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
        self.urgency = self.shop.makespan_price / self.shop.tick_price
        if self.shop.has_job_costs:
            self.price_delay(left)
        for k in range(m):
            self.weights[k] *= self.urgency
            self.machines[k].idle_price = self.weights[k]
            if k > 0 and self.shop.flow == BLOCKING:
                self.machines[k].blocked_price = self.weights[k - 1]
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
        for i in range(TRAITS):
            self.trait_prices[i] *= self.urgency
        self.n_contested = 0
        for i in range(self.unplaced.size):
            self.price_slot(i, left)

    cdef inline void price_delay(self, Py_ssize_t left) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, sample = min(self.n_nodes, 16), node
        cdef double time = 0
        for node in range(sample):
            time += prefix_at(self.state(self.level, node), m).end[m - 1] / sample
        self.job_prices.move_on(time, self.first + self.level, self.guide.by_time)
        if left > 0:
            self.urgency += max(self.guide.urgency, 0) * self.job_prices.delay_price() / m

    cdef inline void price_slot(self, Py_ssize_t slot, Py_ssize_t left) noexcept nogil:
        cdef job_t job = self.unplaced.jobs[slot]
        cdef float price
        self.slot_prices[slot] = price_of(&self.traits[job, 0], self.trait_prices)
        if self.shop.has_job_costs and left > 0:
            price = self.job_prices.price(job)
            self.slot_prices[slot] += price
            if self.furthest[job] == PLACED:
                self.contested[self.n_contested], self.contested_prices[self.n_contested] = job, price
                self.n_contested += 1
        if self.shop.has_changeovers:
            self.slot_families[slot] = <int32_t>self.table[job, self.shop.n_machines + FAMILY]
            self.slot_entries[slot] = self.entries[self.slot_families[slot]]

    cdef int64_t work_per_node(self, Py_ssize_t n_unplaced) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, each = 3 if self.shop.rest else 2
        if self.shop.is_plain:
            return (n_unplaced + 16) * (each * m + 8) + 400
        if self.is_light():
            return (n_unplaced + 16) * (m // 2 + 2) + 24 * m + 500
        each = self.shop.has_risk * (each - 1) + 1 + 2 * self.shop.has_changeovers
        return (n_unplaced + 16) * (each * m + 8) + 30 * m + 400

    cdef inline bint is_light(self) noexcept nogil:
        """Whether its machines only work, idle and block, at no risk."""
        if self.shop.has_risk or self.shop.skips or self.shop.has_changeovers:
            return False
        return self.shop.flow != NO_WAIT

    cdef void expand(self, Py_ssize_t node) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, block, i
        cdef float* state = self.state(self.level, node)
        cdef const uint8_t* status = self.status(self.level, node)
        cdef float base = self.view(state)
        cdef Pricing pricing = self.pricing()
        cdef fvec rank
        for i in range(self.n_contested):
            base += self.contested_prices[i] * indicator(status[self.contested[i]] == PLACED)
        for block in range(self.unplaced.n_blocks()):
            if self.shop.is_plain:
                rank = self.rank_plain(block, &pricing)
            elif self.is_light():
                rank = self.rank_light(block)
            else:
                rank = self.rank(&self.unplaced.blocks[block, 0, 0], block * FLANES, &pricing)
            fstore(&self.ranks[block * FLANES], fsum(rank, fload(&self.slot_prices[block * FLANES])))
        if self.shop.has_changeovers:
            base += self.price_campaigns(state, status)
        self.nominate_children(node, base, &self.ranks[0], 0)

    cdef inline float view(self, float* state) noexcept nogil:
        """Show a node's machines to its children, and return its own rank."""
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef Prefix prefix = prefix_at(state, m)
        cdef Periods periods = periods_at(state, m)
        cdef MachineView* machines = self.machines
        cdef float longest_gap = self.shop.longest_gap
        cdef float base = price_of(prefix.traits, self.trait_prices) - periods.saved[0]
        for k in range(m):
            base += machines[k].idle_price * prefix.idle[k]
            machines[k].end = prefix.end[k]
        for k in range(m if self.shop.has_risk else 0):
            machines[k].period = periods.work[k]
            machines[k].longest_gap = longest_gap - periods.rested[k]
            machines[k].rest = (machines[k].longest_gap + 1) * indicator(periods.work[k] > 0)
            machines[k].closing = periods.saving[k] + machines[k].terms.worth
        for k in range(m if self.shop.rest else 0):
            machines[k].next_end = prefix.end[k + 1] if k + 1 < m else 0
        for k in range(m if self.shop.has_changeovers else 0):
            machines[k].changeovers = &self.changeovers[
                k if self.changeovers.shape[0] > 1 else 0, <Py_ssize_t>periods.family[k], 0
            ]
        return base

    cdef inline Pricing pricing(self) noexcept nogil:
        cdef Pricing pricing
        pricing.mean, pricing.open_share = fsplat(self.mean_time), fsplat(self.guide.open_saving)
        pricing.knee = fsplat(self.guide.queue_knee * self.mean_time)
        pricing.fading = fsplat(self.guide.open_saving_by_queue / self.mean_time)
        pricing.buffer = fsplat(self.guide.buffer)
        pricing.buffer_knee = fsplat(self.guide.buffer_knee * self.mean_time)
        return pricing

    cdef inline fvec rank_plain(self, Py_ssize_t block, const Pricing* pricing) noexcept nogil:
        """What each job of a block adds to its parent's rank."""
        cdef const float* times = &self.unplaced.blocks[block, 0, 0]
        cdef const MachineView* machines = self.machines
        cdef fvec ready = fsplat(machines.end), rank = fsplat(0)
        cdef Py_ssize_t k
        if self.shop.rest:
            for k in range(self.shop.n_machines):
                visit_with_hold(machines + k, pricing, fload(times + k * FLANES), &ready, &rank)
        else:  # the first machine never waits
            ready = fsum(ready, fload(times))
            for k in range(1, self.shop.n_machines):
                visit(machines + k, pricing, fload(times + k * FLANES), &ready, &rank)
        return rank

    cdef inline fvec rank_light(self, Py_ssize_t block) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef const float* row = &self.unplaced.blocks[block, 0, 0]
        cdef const MachineView* machines = self.machines
        cdef fvec end, start, ready = fload(row + (m + RELEASE) * FLANES), rank = fsplat(0)
        cdef bint blocks = self.shop.flow == BLOCKING
        for k in range(m):
            end = fsplat(machines[k].end)
            start = start_of(end, ready)
            end = fprod(fsplat(machines[k].idle_price), fdiff(start, end))
            if blocks:
                end = fsum(end, fprod(fsplat(machines[k].blocked_price), fdiff(start, ready)))
            ready, rank = fsum(start, fload(row + k * FLANES)), fsum(rank, end)
        return fsum(rank, self.job_cost(row, ready))

    cdef inline fvec rank(
        self, const float* row, Py_ssize_t slot, const Pricing* pricing
    ) noexcept nogil:
        """In any shop. `row` has a vector for each column of the table."""
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef const MachineView* machine
        cdef float* frees = &self.frees[0, 0]
        cdef fvec zero = fsplat(0), rank = zero, length = zero, time, end, free, start, own
        cdef fvec ready = fload(row + (m + RELEASE) * FLANES)
        for k in range(m):
            time, free = fload(row + k * FLANES), fsplat(self.machines[k].end)
            if self.shop.has_changeovers:
                own = flookup(self.machines[k].changeovers, &self.slot_families[slot])
                free = fsum(free, own)
            fstore(frees + k * FLANES, fif_greater(time, zero, free) if self.shop.skips else free)
        if self.shop.flow == NO_WAIT:
            for k in range(m):
                time = fload(row + k * FLANES)
                ready, length = fsum(start_of(fload(frees + k * FLANES), ready), time), fsum(length, time)
            ready = fdiff(ready, length)
        for k in range(m):
            machine, time = self.machines + k, fload(row + k * FLANES)
            end = fsplat(machine.end)
            own = start = start_of(fload(frees + k * FLANES), ready)
            if self.shop.rest and self.shop.flow != NO_WAIT:
                own = after_hold(machine, start, time)
                fstore(frees + k * FLANES, fdiff(own, start))
                start = fsum(start, fif_greater(time, zero, fdiff(own, start)))
                rank = fdiff(rank, worth_of_buffer(pricing, fdiff(fsum(start, time), ready)))
            if self.shop.skips:
                own = fgreatest(end, fif_greater(time, zero, start))
            if self.shop.has_risk:
                rank = fsum(rank, cost_of(machine, pricing, fleast(ready, own), own, time))
            else:
                rank = fsum(rank, fprod(fsplat(machine.idle_price), fdiff(own, end)))
            if self.shop.flow == BLOCKING:
                rank = fsum(rank, fprod(fsplat(machine.blocked_price), fdiff(start, ready)))
            ready = fsum(start, time)
        return fsum(rank, self.job_cost(row, ready))

    cdef inline fvec job_cost(self, const float* row, fvec completion) noexcept nogil:
        if not self.shop.has_job_costs:
            return fsplat(0)
        row += self.shop.n_machines * FLANES
        cdef fvec late = fdiff(fsum(completion, fsplat(self.shop.due_shift)), fload(row + DUE * FLANES))
        cdef fvec flow = fdiff(completion, fload(row + RELEASE * FLANES))
        late = fprod(fsplat(self.shop.tardiness_price / self.unit), fgreatest(late, fsplat(0)))
        flow = fprod(fsplat(self.shop.flow_time_price / self.unit), flow)
        return fprod(fload(row + PRIORITY * FLANES), fsum(late, flow))

    cdef inline float price_campaigns(self, float* state, const uint8_t* status) noexcept nogil:
        """Each family with jobs left needs one more changeover, unless it is the one now running.

        Adds to the children's ranks what they change of that, and returns the node's own share.
        """
        cdef Py_ssize_t m = self.shop.n_machines, block
        cdef float price = self.guide.campaign * self.urgency
        cdef float* family = periods_at(state, m).family
        cdef job_t latest = <job_t>family[m] - 1
        cdef float running = self.table[latest, m + FAMILY] if latest >= 0 else 0
        cdef float owed = self.entries[<Py_ssize_t>running] * self.is_unfinished(latest, status)
        cdef fvec families, change, zero = fsplat(0)
        for block in range(self.unplaced.n_blocks()):
            families = fdiff(fload(&self.unplaced.blocks[block, m + FAMILY, 0]), fsplat(running))
            change = fprod(fsplat(price), fdiff(fsplat(owed), fload(&self.slot_entries[block * FLANES])))
            change = fif_greater(fprod(families, families), zero, change)
            fstore(&self.ranks[block * FLANES], fsum(fload(&self.ranks[block * FLANES]), change))
        return price * family[m + 1]

    cdef inline bint is_unfinished(self, job_t job, const uint8_t* status) noexcept nogil:
        """Whether the family of a placed job, if there is one, has others left."""
        cdef job_t other = self.next_in_family[job] if job >= 0 else job
        while other != job and status[other] == PLACED:
            other = self.next_in_family[other]
        return other != job

    cdef void grow(self, float* state, float* parent, int32_t move) noexcept nogil:
        self.grow_by_plan(state, parent, move, NULL, False)

    cdef void grow_prefix(self, job_t[::1] sequence) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.shop.n_machines if self.shop.has_changeovers else 0):
            periods_at(self.states[0], self.shop.n_machines).family[i] = self.shop.first_families[i]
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
        if self.shop.is_plain:
            self.grow_plain(state, parent, job, place, obeys)
        else:
            self.grow_by_rule(state, parent, job, place, obeys)

    cdef void grow_by_rule(
        self, float* state, float* parent, job_t job, job_t* place, bint obeys
    ) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef const float* row = &self.table[job, 0]
        cdef Periods before = periods_at(parent, m), after = periods_at(state, m)
        cdef Prefix prefix = prefix_at(state, m), earlier = prefix_at(parent, m)
        cdef State* exact = <State*>&self.scratch[0]
        cdef float saved = before.saved[0], end
        cdef bint has_risk = self.shop.has_risk, has_changeovers = self.shop.has_changeovers
        if self.shop.rest:
            self.choose_rests(parent, job, place, obeys)
        for k in range(m):
            exact[k].end = <int64_t>earlier.end[k]
        for k in range(m if has_risk else 0):
            exact[k].rested, exact[k].period = <int64_t>before.rested[k], <int64_t>before.work[k]
        for k in range(m if has_changeovers else 0):
            exact[k].family = <int64_t>before.family[k]
        cdef double completion = self.shop.advance(
            <int64_t*>exact, job, &self.rests[0] if self.shop.rest else NULL
        )
        for k in range(m):
            end = exact[k].end
            prefix.idle[k] = earlier.idle[k] + (end - earlier.end[k] - row[k])
            prefix.end[k] = end
        for k in range(m if has_risk else 0):
            saved += before.saving[k] * indicator(exact[k].period <= self.shop.times[job, k])
            after.work[k], after.rested[k] = exact[k].period, exact[k].rested
            after.saving[k] = saving_of(self.machines + k, after.work[k])
        if has_changeovers:
            for k in range(m):
                after.family[k] = exact[k].family
            self.count_campaigns(&before, &after, job)
        if self.shop.has_job_costs:
            saved -= self.job_prices.cost_of(job, completion)
        after.saved[0] = saved
        for k in range(TRAITS):
            prefix.traits[k] = earlier.traits[k] + self.traits[job, k]

    cdef inline void count_campaigns(self, Periods* before, Periods* after, job_t job) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines
        cdef job_t latest = <job_t>before.family[m] - 1
        cdef Py_ssize_t running = <Py_ssize_t>self.table[latest, m + FAMILY] if latest >= 0 else 0
        cdef Py_ssize_t family = <Py_ssize_t>self.table[job, m + FAMILY]
        after.family[m], after.family[m + 1] = job + 1, before.family[m + 1]
        if family != running and self.level > 0:
            after.family[m + 1] -= self.entries[family]
            if self.is_unfinished(latest, self.status(self.level, self.done)):
                after.family[m + 1] += self.entries[running]

    cdef void choose_rests(
        self, float* parent, job_t job, job_t* place, bint obeys
    ) noexcept nogil:
        """As `rank` does, by running it on this job alone."""
        cdef Py_ssize_t m = self.shop.n_machines, n = self.shop.n_jobs, k
        cdef Pricing pricing = self.pricing()
        cdef float joined
        cdef bint holds
        cdef const float* work = periods_at(parent, m).work
        if not obeys:
            self.view(parent)
            for k in range(self.shop.n_columns):
                fstore(&self.one_job[k, 0], fsplat(self.table[job, k]))
            for k in range(FLANES):
                self.slot_families[n + k] = <int32_t>self.table[job, m + FAMILY]
            self.rank(&self.one_job[0, 0], n, &pricing)
        for k in range(m):
            joined, holds = work[k] + self.table[job, k], self.frees[k, 0] > 0 and self.shop.flow != NO_WAIT
            if obeys:
                holds = joined > self.shop.limits[k, self.shop.triggers(place, k)[0]]
            elif place != NULL:
                self.shop.triggers(place, k)[0] = self.trigger_for(k, joined, holds, False)
            self.rests[k] = self.shop.rest * (holds and work[k] > 0)

    cdef inline void grow_plain(
        self, float* state, float* parent, job_t job, job_t* place, bint obeys
    ) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef const float* times = &self.table[job, 0]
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
