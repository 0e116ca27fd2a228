# Forward beam search on the total cost: a prefix fixes its own risk. A lane is a child's new job.
#
# Times m, the total cost is a constant, plus every machine's idle time, less the *savings*: what
# each period costs below the top rate. The beam knows one group of bands.

cdef struct Periods:  # a view of the part of a node that follows its front
    float* work  # [machine] in the open period
    float* rested  # [machine] across operations of no length
    float* saving  # [machine] of the open period, if it closed now
    float* saved  # by all closed periods


cdef inline Periods periods_at(float* state, Py_ssize_t m) noexcept nogil:
    cdef float* work = state + front_size(m)
    return Periods(work, work + m, work + 2 * m, work + 3 * m)


cdef struct Station:  # all that the children of one node need to know of a machine
    float end, period, longest_gap
    float closing  # what a break would save
    float idle_price, queue_price, gap_price
    float[BAND_GROUP] limits, rates  # a period below a limit saves that rate


@cython.final
cdef class RiskBeam(Beam):
    cdef const float[:, ::1] traits
    cdef const float[::1] stakes  # each machine's top rate, as a multiple of the paper's
    cdef const float[::1] shortest_tails
    cdef float[::1] outlook, weights, job_prices, ranks, station_memory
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
        cdef double placed = self.first + self.level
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
        price_traits(&self.guide, &stage, self.trait_prices)
        for i in range(self.pool.size):
            self.job_prices[i] = price_of(&self.traits[self.pool.jobs[i], 0], self.trait_prices)

    cdef int64_t work_per_node(self, Py_ssize_t pool_size) noexcept nogil:
        return (pool_size + 16) * (2 * self.shop.n_machines + 8) + 400

    cdef void expand(self, Py_ssize_t node) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, block, k
        cdef Front front = front_at(self.state(self.level, node), m)
        cdef Periods periods = periods_at(front.end, m)
        cdef Station* stations = self.stations
        cdef float rest = self.guide.rest * self.mean_time, longest_gap = self.shop.longest_gap
        cdef float base = price_of(front.traits, self.trait_prices) - periods.saved[0]
        for k in range(m):
            base += stations[k].idle_price * front.idle[k]
            stations[k].end = front.end[k]
            stations[k].period = periods.work[k]
            stations[k].longest_gap = longest_gap - periods.rested[k]
            stations[k].closing = periods.saving[k] + rest * self.stakes[k]
        for block in range(self.pool.n_blocks()):
            fstore(&self.ranks[block * FLANES], self.rank(block))
        self.nominate_children(node, base, &self.ranks[0], 0)

    cdef inline fvec rank(self, Py_ssize_t block) noexcept nogil:
        """What each job of a block adds to its parent's rank.

        A machine's *queue* is how long after the machine before it it ends. While that is long no
        break can come, so its open period has little hope of ending as cheaply as it could now.
        """
        cdef const float* times = &self.pool.blocks[block, 0, 0]
        cdef const Station* station = self.stations
        cdef fvec mean = fsplat(self.mean_time), full_hope = fsplat(self.guide.open_saving)
        cdef fvec knee = fsplat(self.guide.queue_knee * self.mean_time)
        cdef fvec fading = fsplat(self.guide.open_saving_by_queue / self.mean_time)
        cdef fvec ready = fsum(fsplat(station.end), fload(times))
        cdef fvec rank = fload(&self.job_prices[block * FLANES])
        cdef fvec time, end, start, idle, queue, longest_gap, period, hope, costs, savings
        for _ in range(1, self.shop.n_machines):
            station += 1
            times += FLANES
            time, end, longest_gap = fload(times), fsplat(station.end), fsplat(station.longest_gap)
            start = fgreatest(ready, end)
            queue = fdiff(fsum(start, time), ready)
            ready = fsum(start, time)
            idle = fdiff(start, end)
            period = fsplat(station.period)
            period = fdiff(fsum(period, time), fif_greater(idle, longest_gap, period))
            hope = fdiff(full_hope, fleast(fprod(fading, queue), full_hope))
            costs = fsum(
                fsum(
                    fprod(fsplat(station.idle_price), idle),
                    fprod(fsplat(station.gap_price), fleast(idle, mean)),
                ),
                fprod(fsplat(station.queue_price), fgreatest(queue, knee)),
            )
            costs = fdiff(costs, fif_greater(idle, longest_gap, fsplat(station.closing)))
            savings = fprod(fprod(period, hope), saved_rate(station, period))
            rank = fdiff(fsum(rank, costs), savings)
        return rank

    cdef void grow(self, float* state, float* parent, int32_t move) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, band, k
        cdef const float* times = &self.times[move, 0]
        cdef const Station* stations = self.stations
        cdef Periods before = periods_at(parent, m), after = periods_at(state, m)
        cdef float longest_gap = self.shop.longest_gap, saved = before.saved[0], ready = 0
        cdef float gap, breaks, work, rate
        for k in range(m):
            gap = before.rested[k] + (max(ready, parent[k]) - parent[k])
            ready = max(ready, parent[k]) + times[k]
            breaks = indicator(gap > longest_gap)
            saved += breaks * before.saving[k]
            work = (1 - breaks) * before.work[k] + times[k]
            rate = 0
            for band in range(BAND_GROUP):
                rate += stations[k].rates[band] * indicator(work < stations[k].limits[band])
            after.work[k] = work
            after.saving[k] = rate * work
            after.rested[k] = gap * indicator(times[k] <= 0)
        after.saved[0] = saved
        extend(front_at(state, m), front_at(parent, m), times, &self.traits[move, 0], m)


cdef float[2] ZERO_AND_ONE = [0, 1]


cdef inline float indicator(bint condition) noexcept nogil:
    """A look-up, which compilers don't turn back into a branch that would be mispredicted."""
    return ZERO_AND_ONE[condition]


cdef inline fvec saved_rate(const Station* station, fvec work) noexcept nogil:
    return fsum(
        fsum(
            fif_greater(fsplat(station.limits[0]), work, fsplat(station.rates[0])),
            fif_greater(fsplat(station.limits[1]), work, fsplat(station.rates[1])),
        ),
        fif_greater(fsplat(station.limits[2]), work, fsplat(station.rates[2])),
    )
