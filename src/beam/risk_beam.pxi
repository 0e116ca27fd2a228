# Forward beam search on the total cost: a prefix fixes its own risk. A lane is a child's new job.
#
# Times m, the total cost is a constant, plus every machine's idle time, less the *savings*: what
# each period costs below the top rate. The beam knows one group of bands.
#
# Where breaks may be planned, a machine holds a job back if that saves more than the wait costs.

cdef struct Periods:  # a view of the part of a node that follows its front
    float* work  # [machine] in the open period
    float* rested  # [machine] across operations of no length
    float* saving  # [machine] of the open period, if it closed now
    float* saved  # by all closed periods


cdef inline Periods periods_at(float* state, Py_ssize_t m) noexcept nogil:
    cdef float* work = state + front_size(m)
    return Periods(work, work + m, work + 2 * m, work + 3 * m)


@cython.final
cdef class RiskBeam(Beam):
    cdef const float[:, ::1] traits
    cdef const float[::1] stakes  # each machine's top rate, as a multiple of the paper's
    cdef const float[::1] shortest_tails
    cdef float[::1] outlook, weights, job_prices, ranks, station_memory
    cdef Terms[:, ::1] terms  # [position, machine]
    cdef Station* stations
    cdef float[TRAITS] trait_prices

    def __init__(self, Shop shop, kinds, Py_ssize_t memory_cap):
        m, times = shop.n_machines, np.asarray(shop.times)
        super().__init__(shop, kinds, memory_cap, front_size(m) + 3 * m + 1)
        self.traits = traits_of(times)
        after = times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)
        self.shortest_tails = after.min(axis=0).astype(np.float32)
        self.outlook, self.weights = np.zeros((2, m), dtype=np.float32)
        self.job_prices, self.ranks = np.zeros((2, shop.n_jobs + FLANES), dtype=np.float32)
        self.station_memory = np.zeros(m * sizeof(Station) // sizeof(float), dtype=np.float32)
        self.stations = <Station*>&self.station_memory[0]
        self.terms = np.zeros((shop.n_jobs if shop.rest else 0, m), dtype="f4, f4, f4")
        self.stakes = self.merge_bands()

    cdef object merge_bands(self):
        """Fill in the stations' bands, merging neighbours if need be, and return the stakes."""
        cdef Shop shop = self.shop
        cdef Py_ssize_t band, k, merged
        cdef float rate
        stakes = np.zeros(shop.n_machines, dtype=np.float32)
        for k in range(shop.n_machines):
            for band in range(shop.n_groups * BAND_GROUP):
                rate = min(shop.prices[k, band] * shop.n_machines / shop.makespan_price, 1e9)
                if rate > 0 and shop.thresholds[k, band] < self.loads[k]:
                    merged = band // shop.n_groups
                    self.stations[k].limits[merged] = shop.thresholds[k, band] + 0.5
                    self.stations[k].rates[merged] += rate
                    stakes[k] += 2 * rate
        return stakes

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
            self.stations[k].idle_price = self.weights[k]
            self.stations[k].queue_price = self.stakes[k] * self.guide.queue
            self.stations[k].gap_price = self.stakes[k] * self.guide.small_gap
            self.stations[k].terms.worth = self.guide.rest * self.mean_time * self.stakes[k]
        for k in range(m if self.shop.rest else 0):
            if left > 0:
                price = self.guide.hold + self.guide.hold_by_depth * (stage.depth - 0.5)
                price += self.guide.hold_by_idle * max(self.weights[k], 0)
                self.stations[k].terms.price = max(price, 0.01)
                self.stations[k].terms.waived = self.guide.slack
            self.terms[self.first + self.level, k] = self.stations[k].terms
        price_traits(&self.guide, &stage, self.trait_prices)
        for i in range(self.pool.size):
            self.job_prices[i] = price_of(&self.traits[self.pool.jobs[i], 0], self.trait_prices)

    cdef int64_t work_per_node(self, Py_ssize_t pool_size) noexcept nogil:
        return (pool_size + 16) * ((3 if self.shop.rest else 2) * self.shop.n_machines + 8) + 400

    cdef void expand(self, Py_ssize_t node) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, block, k
        cdef Front front = front_at(self.state(self.level, node), m)
        cdef Periods periods = periods_at(front.end, m)
        cdef Station* stations = self.stations
        cdef float longest_gap = self.shop.longest_gap
        cdef float base = price_of(front.traits, self.trait_prices) - periods.saved[0]
        for k in range(m):
            base += stations[k].idle_price * front.idle[k]
            stations[k].end = front.end[k]
            stations[k].period = periods.work[k]
            stations[k].longest_gap = longest_gap - periods.rested[k]
            stations[k].rest = (stations[k].longest_gap + 1) * indicator(periods.work[k] > 0)
            stations[k].closing = periods.saving[k] + stations[k].terms.worth
        for k in range(m if self.shop.rest else 0):
            stations[k].next_end = front.end[k + 1] if k + 1 < m else 0
        cdef Hopes hopes
        hopes.mean, hopes.full_hope = fsplat(self.mean_time), fsplat(self.guide.open_saving)
        hopes.knee = fsplat(self.guide.queue_knee * self.mean_time)
        hopes.fading = fsplat(self.guide.open_saving_by_queue / self.mean_time)
        hopes.buffer = fsplat(self.guide.buffer)
        hopes.buffer_knee = fsplat(self.guide.buffer_knee * self.mean_time)
        for block in range(self.pool.n_blocks()):
            fstore(&self.ranks[block * FLANES], self.rank(block, &hopes))
        self.nominate_children(node, base, &self.ranks[0], 0)

    cdef inline fvec rank(self, Py_ssize_t block, const Hopes* hopes) noexcept nogil:
        """What each job of a block adds to its parent's rank."""
        cdef const float* times = &self.pool.blocks[block, 0, 0]
        cdef const Station* stations = self.stations
        cdef fvec ready = fsplat(stations.end), rank = fload(&self.job_prices[block * FLANES])
        cdef Py_ssize_t k
        if self.shop.rest:
            for k in range(self.shop.n_machines):
                visit_with_hold(stations + k, hopes, fload(times + k * FLANES), &ready, &rank)
        else:  # the first machine never waits
            ready = fsum(ready, fload(times))
            for k in range(1, self.shop.n_machines):
                visit(stations + k, hopes, fload(times + k * FLANES), &ready, &rank)
        return rank

    cdef void grow(self, float* state, float* parent, int32_t move) noexcept nogil:
        self.grow_by_plan(state, parent, move, NULL, False)

    cdef void grow_prefix(self, job_t[::1] sequence) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.first):
            self.grow_by_plan(self.states[0], self.states[0], sequence[i], &sequence[i], True)

    cdef void write_best(self, job_t[::1] sequence) noexcept nogil:
        """A plan's levels are found by making the same choices again."""
        cdef Py_ssize_t i, k
        Beam.write_best(self, sequence)
        if self.shop.rest:
            memset(self.states[0], 0, self.state_size * sizeof(float))
            self.grow_prefix(sequence)
            for i in range(self.first, self.stop):
                for k in range(self.shop.n_machines):
                    self.stations[k].terms = self.terms[i, k]
                self.grow_by_plan(self.states[0], self.states[0], sequence[i], &sequence[i], False)

    cdef inline void grow_by_plan(
        self, float* state, float* parent, job_t job, job_t* place, bint obeys
    ) noexcept nogil:
        """Given the job's `place` in a plan, it obeys the levels there, or else writes them."""
        cdef Py_ssize_t n = self.shop.n_jobs, m = self.shop.n_machines, k
        cdef const float* times = &self.times[job, 0]
        cdef const Station* stations = self.stations
        cdef Periods before = periods_at(parent, m), after = periods_at(state, m)
        cdef Front front = front_at(state, m), earlier = front_at(parent, m)
        cdef float longest_gap = self.shop.longest_gap, saved = before.saved[0], ready = 0
        cdef float idle, gap, breaks, joined, hold, gain, slack
        cdef bint plans = self.shop.rest > 0, holds
        for k in range(m):
            idle, joined = max(ready, parent[k]) - parent[k], before.work[k] + times[k]
            if plans:
                hold = max(longest_gap + 1 - before.rested[k] - idle, 0)
                gain = before.saving[k] + stations[k].terms.worth
                gain += saving_of(&stations[k], times[k]) - saving_of(&stations[k], joined)
                slack = (parent[k + 1] if k + 1 < m else 0) - (parent[k] + idle + times[k])
                slack = stations[k].terms.waived * min(max(slack, 0), hold)
                holds = gain > (hold - slack) * stations[k].terms.price
                if obeys:
                    holds = joined > self.shop.limits[k, place[n + k * n]]
                elif place != NULL:
                    place[n + k * n] = self.level_for(k, joined, holds, hold == 0)
                idle += hold * indicator(holds & (times[k] > 0) & (before.work[k] > 0))
            gap = before.rested[k] + idle
            front.idle[k] = earlier.idle[k] + idle
            front.end[k] = ready = parent[k] + idle + times[k]
            breaks = indicator(gap > longest_gap)
            saved += breaks * before.saving[k]
            after.work[k] = (1 - breaks) * before.work[k] + times[k]
            after.saving[k] = saving_of(&stations[k], after.work[k])
            after.rested[k] = gap * indicator(times[k] <= 0)
        after.saved[0] = saved
        for k in range(TRAITS):
            front.traits[k] = earlier.traits[k] + self.traits[job, k]

    cdef job_t level_for(self, Py_ssize_t k, float joined, bint holds, bint is_moot) noexcept nogil:
        """The lowest threshold that makes this choice, so that the plan adapts when jobs move."""
        cdef job_t level
        for level in range(ALWAYS + 1, self.shop.limits.shape[1]):
            if is_moot or holds == (joined > self.shop.limits[k, level]):
                return level
        return ALWAYS if holds else NEVER
