# A sequence under one set of times, and the exact change of score that a move would make.
#
# The state of the machines is kept after every position. So scoring starts where the move does, and
# a lane is settled as soon as it has rejoined that state, or has fallen hopelessly behind it. Each
# lane's fate is its own, so the lane count decides nothing.

cdef enum:
    STRETCH = 8  # positions between two looks at the lanes
    CHUNK = 32  # positions that one machine runs before the next takes over


cdef struct Snapshot:  # a State, in lanes
    lane end, rested, period


@cython.final
cdef class Track:
    cdef Shop shop  # with whole prices, so that sums are exact in any order
    cdef const int64_t* source  # [job, machine] its times
    cdef const job_t* current  # a sequence or a plan. Its owner tells `record` of each change
    cdef double score
    cdef lane[:, ::1] times, limits  # [machine, 1 + position]
    cdef lane[:, ::1] snapshots  # [1 + position, a Snapshot per machine]
    cdef double[::1] closed, open  # [1 + position] the risk of the closed periods, and of the open
    cdef double[::1] delays  # [1 + position] the sum of the machines' ends
    cdef lane[:, ::1] machines  # [machine and band group] a Machine

    def __init__(self, Shop shop):
        n, m = shop.n_jobs, shop.n_machines
        self.shop = shop
        self.times = lane_matrix(m, n + LANES + 2)
        self.limits = lane_matrix(m, n + 1 if shop.rest else 1)
        self.snapshots = lane_matrix(n + 1, 3 * m)
        self.closed, self.open, self.delays = np.zeros((3, n + 1))
        self.machines = lane_matrix(m * shop.n_groups, sizeof(Machine) // sizeof(lane))

    cdef int64_t load(self, const int64_t* source, const job_t* current) noexcept nogil:
        """Like `try_move` and `record`, it returns the work done."""
        self.source, self.current = source, current
        return self.record(0, self.shop.n_jobs)

    cdef int64_t try_move(self, const Move* move, double hopeless, double* changes) noexcept nogil:
        """Add each place's change of score: infinity, if it falls `hopeless` behind on its way."""
        cdef Py_ssize_t past = max(move.origin + 1, move.first + move.count), reached = 0, done, v
        cdef Move part = move[0]
        for v in range(vectors_for(move.count)):
            done = v * LANES
            part.first, part.count = move.first + done, min(LANES, move.count - done)
            reached = max(reached, self.try_places(&part, past, hopeless, changes + done))
        cdef int64_t per_position = (18 if self.shop.rest else 14) * self.shop.n_machines
        return (reached - min(move.origin, move.first) + 4) * per_position + 600

    cdef Py_ssize_t try_places(
        self, const Move* move, Py_ssize_t past, double hopeless, double* changes
    ) noexcept nogil:
        """Returns the position at which the last lane settled.

        From position `past` on, every lane has run the same jobs as the current sequence.
        """
        cdef Py_ssize_t n = self.shop.n_jobs, m = self.shop.n_machines, group, i, k
        cdef Py_ssize_t position = min(move.origin, move.first), stop, unsettled = move.count
        cdef const Snapshot* snapshot = self.snapshot(position)
        cdef Machine* machine = <Machine*>&self.machines[0, 0]
        cdef double closed = self.closed[position], change, delay
        cdef double delay_price = self.shop.makespan_price / m
        cdef double[LANES] risks, delays
        cdef lane[LANES] apart, last_ends
        cdef bint[LANES] settled
        memset(settled, 0, sizeof(settled))
        for k in range(m):
            for group in range(self.shop.n_groups):
                machine.end = vsplat(snapshot[k].end)
                machine.rested = vsplat(snapshot[k].rested)
                machine.period = vsplat(snapshot[k].period)
                machine.above0 = machine.above1 = machine.above2 = vsplat(0)
                machine += 1
        stop = past
        while True:
            stop = n if stop + STRETCH + STRETCH // 2 > n else stop + STRETCH
            while position < stop:
                self.run(move, position, min(stop, position + CHUNK))
                position = min(stop, position + CHUNK)
            vstore(apart, self.assess(stop, risks, delays))
            vstore(last_ends, (machine - 1).end)
            for i in range(move.count):
                change = closed + risks[i] - self.closed[stop] - self.open[stop]
                if settled[i]:
                    continue
                elif stop == n or apart[i] == 0:
                    delay = <int64_t>last_ends[i] - self.last_end(stop)
                    changes[i] += change + self.shop.makespan_price * delay
                elif change + delay_price * (delays[i] - self.delays[stop]) > hopeless:
                    changes[i] = INFINITY
                else:
                    continue
                settled[i] = True
                unsettled -= 1
            if unsettled == 0:
                return stop

    cdef inline void run(self, const Move* move, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        cdef vec[CHUNK] ready, ends, times, limits
        cdef vec start, rest = vsplat(<lane>self.shop.rest)
        cdef Machine* machines = <Machine*>&self.machines[0, 0]
        cdef Machine machine
        cdef Rules rules
        cdef Py_ssize_t count = stop - first, group, i, k
        cdef vec* upstream = ready
        cdef vec* here = ends
        memset(ready, 0, count * sizeof(vec))
        for k in range(self.shop.n_machines):
            lay_out(move, &self.times[k, 1], first, stop, times)
            if self.shop.rest:
                self.find_limits(move, k, first, stop, limits)
            for group in range(self.shop.n_groups):
                rules = rules_of(self.shop, k, group * BAND_GROUP)
                machine = machines[0]
                if self.shop.rest:
                    for i in range(count):
                        start = rest_due(&machine, times[i], limits[i], rest)
                        start = after_rest(&machine, &rules, upstream[i], times[i], start)
                        here[i] = operate(&machine, &rules, start, times[i])
                else:
                    for i in range(count):
                        here[i] = operate(&machine, &rules, upstream[i], times[i])
                machines[0] = machine
                machines += 1
            upstream, here = here, upstream

    cdef inline void find_limits(
        self, const Move* move, Py_ssize_t k, Py_ssize_t first, Py_ssize_t stop, vec* limits
    ) noexcept nogil:
        cdef const lane* row = &self.limits[k, 1]
        cdef Py_ssize_t i
        for i in range(first, stop):
            limits[i - first] = vsplat(row[i])
        if move.kind >= RELEVEL_ONE and move.machine == k:
            lay_out_limits(move, <lane>self.shop.limits[k, move.level], first, stop, row, limits)

    cdef inline vec assess(self, Py_ssize_t position, double* risks, double* delays) noexcept nogil:
        """Each lane's risk if all periods closed now, and the sum of its ends.

        Returns 0 in lanes whose future is the current sequence's. Periods past the top threshold
        count as the same, whatever their length.
        """
        cdef const Snapshot* snapshot = self.snapshot(position)
        cdef const Machine* machines = <Machine*>&self.machines[0, 0]
        cdef Machine machine
        cdef Rules rules
        cdef Py_ssize_t band, group, k
        cdef vec top, apart = vsplat(0)
        memset(risks, 0, LANES * sizeof(double))
        memset(delays, 0, LANES * sizeof(double))
        for k in range(self.shop.n_machines):
            for group in range(self.shop.n_groups):
                band = group * BAND_GROUP
                rules = rules_of(self.shop, k, band)
                machine = machines[0]
                machines += 1
                add_risk(risks, machine, &rules, &self.shop.prices[k, band])
            add_priced(delays, 1, machine.end)
            top = vsplat(<lane>self.shop.top_thresholds[k])
            apart = vmax(apart, vdistance(machine.end, vsplat(snapshot[k].end)))
            apart = vmax(apart, vdistance(machine.rested, vsplat(snapshot[k].rested)))
            if snapshot[k].period > <lane>self.shop.top_thresholds[k]:
                apart = vmax(apart, vsub(vsplat(1), vif_greater(machine.period, top, vsplat(1))))
            else:
                apart = vmax(apart, vdistance(machine.period, vsplat(snapshot[k].period)))
        return apart

    cdef int64_t record(self, Py_ssize_t first, Py_ssize_t past) noexcept nogil:
        """Bring the kept states up to date, after a change from position `first` to `past`."""
        cdef Py_ssize_t n = self.shop.n_jobs, position = first, i
        cdef double closed = 0
        cdef bint changed = True
        while position < n and (changed or position < past):
            position += 1
            closed = self.closed[position]
            changed = self.record_position(position)
        closed = self.closed[position] - closed
        for i in range(position + 1, n + 1):  # rejoined: only the risk so far differs
            self.closed[i] += closed
        self.score = self.closed[n] + self.open[n] + self.shop.makespan_price * self.last_end(n)
        return (position - first) * self.shop.n_machines * 25 + n

    cdef inline bint record_position(self, Py_ssize_t position) noexcept nogil:
        """The state after so many jobs; true if it differs from the one kept."""
        cdef const Snapshot* before = self.snapshot(position - 1)
        cdef Snapshot* after = self.snapshot(position)
        cdef Py_ssize_t n = self.shop.n_jobs, m = self.shop.n_machines, level, k
        cdef const int64_t* times = self.source + self.current[position - 1] * m
        cdef int64_t rest = 0, ready = 0, delay = 0, changes = 0
        cdef double closed_risk = self.closed[position - 1], open_risk = 0
        cdef State state
        for k in range(m):
            self.times[k, position] = <lane>times[k]
            state = State(before[k].end, before[k].rested, before[k].period)
            if self.shop.rest:
                level = self.current[n + k * n + position - 1]
                self.limits[k, position] = <lane>self.shop.limits[k, level]
                rest = self.shop.rest_before(&state, k, level, times[k])
            closed_risk += self.shop.risk_of(k, self.shop.run(&state, ready, times[k], rest))
            open_risk += self.shop.risk_of(k, state.period)
            ready = state.end
            delay += ready
            changes |= (after[k].end ^ ready) | (after[k].rested ^ state.rested)
            changes |= after[k].period ^ state.period
            after[k] = Snapshot(<lane>ready, <lane>state.rested, <lane>state.period)
        self.closed[position], self.open[position] = closed_risk, open_risk
        self.delays[position] = delay
        return changes != 0

    cdef inline Snapshot* snapshot(self, Py_ssize_t position) noexcept nogil:
        return <Snapshot*>&self.snapshots[position, 0]

    cdef inline int64_t last_end(self, Py_ssize_t position) noexcept nogil:
        return self.snapshot(position)[self.shop.n_machines - 1].end
