# A sequence under one set of times, and the exact change of score that a move would make.
#
# The state of the machines is kept after every position. So scoring starts where the move does, and
# a lane is settled as soon as it has rejoined that state, or has fallen hopelessly behind it. Each
# lane's fate is its own, so the lane count decides nothing.

cdef enum:
    STRETCH = 8  # positions between two looks at the lanes


@cython.final
cdef class MoveScorer:
    cdef Shop shop  # with whole prices, so that sums are exact in any order
    cdef const int64_t* source  # [job, machine] its times
    cdef const job_t* current  # a sequence or a plan. Its owner tells `record` of each change
    cdef double score
    cdef lane[::1] table  # with the rows in the order of the sequence
    cdef int64_t[:, :, ::1] states  # [1 + position, machine] a Machine of one lane
    cdef double[::1] closed, open  # [1 + position] the risk of the closed periods, and of the open
    cdef double[::1] delays  # [1 + position] the sum of the machines' ends
    cdef int64_t[::1] scratch
    cdef lane[:, ::1] sweep

    def __init__(self, Shop shop):
        n, m = shop.n_jobs, shop.n_machines
        self.shop, self.table, self.sweep = shop, lane_table(shop), sweep_memory(shop, 1)
        self.states = np.zeros((n + 1, m, 3), dtype=np.int64)
        self.scratch = np.zeros(7 * m, dtype=np.int64)
        self.closed, self.open, self.delays = np.zeros((3, n + 1))

    cdef int64_t load(self, const int64_t* source, const job_t* current) noexcept nogil:
        """Like `try_moves` and `record`, it returns the work done."""
        self.source, self.current = source, current
        return self.record(0, self.shop.n_jobs)

    cdef int64_t try_moves(
        self, const Moves* moves, double hopeless, double* changes
    ) noexcept nogil:
        """Add each one's change of score: infinity, if it falls `hopeless` behind on its way."""
        cdef Py_ssize_t reached = 0, v
        for v in range(vectors_for(moves.count)):
            reached = max(reached, self.try_lanes(moves, v * LANES, hopeless, changes + v * LANES))
        cdef int64_t per_position = (18 if self.shop.rest else 14) * self.shop.n_machines
        return (reached - moves.first + 4) * per_position + 600

    cdef Py_ssize_t try_lanes(
        self, const Moves* moves, Py_ssize_t done, double hopeless, double* changes
    ) noexcept nogil:
        """Those after the first `done`. Returns the position at which the last lane settled."""
        cdef Py_ssize_t n = self.shop.n_jobs, m = self.shop.n_machines, i, k
        cdef Py_ssize_t count = min(<Py_ssize_t>LANES, moves.count - done), unsettled = count
        cdef Py_ssize_t stop = moves.stop
        cdef Sweep* sweep = <Sweep*>&self.sweep[0, 0]
        cdef Machine* machines = machines_of(sweep)
        cdef double closed = self.closed[moves.first], change, delay
        cdef double delay_price = self.shop.makespan_price / m
        cdef double[LANES] risks, delays
        cdef lane[LANES] apart, makespans
        cdef bint[LANES] settled
        cdef TriggerChange trigger_change
        memset(settled, 0, sizeof(settled))
        begin_sweep(sweep, self.shop, &self.table[0])
        sweep.position, sweep.plan = moves.first, self.current if self.shop.rest else NULL
        for k in range(m):
            machines[k].end = vsplat(self.states[moves.first, k, 0])
            machines[k].rested = vsplat(self.states[moves.first, k, 1])
            machines[k].period = vsplat(self.states[moves.first, k, 2])
        if moves.machine >= 0:
            trigger_change.machine = moves.machine
            trigger_change.limit = vsplat(self.shop.limits[moves.machine, moves.trigger])
            trigger_change.first = vload(moves.a + done)
            trigger_change.stop = vload(moves.d + done)
            sweep.change = &trigger_change
        else:
            self.run_moves(sweep, moves, done)
        while True:
            stop = n if stop + STRETCH + STRETCH // 2 > n else stop + STRETCH
            run_shared(sweep, self.shop, sweep.position, stop - sweep.position)
            vstore(apart, self.assess(sweep, risks, delays))
            vstore(makespans, sweep.makespan)
            for i in range(count):
                change = closed + risks[i] - self.closed[stop] - self.open[stop]
                if settled[i]:
                    continue
                elif stop == n or apart[i] == 0:
                    delay = <int64_t>makespans[i] - self.states[stop, m - 1, 0]
                    changes[i] += change + self.shop.makespan_price * delay
                elif change + delay_price * (delays[i] - self.delays[stop]) > hopeless:
                    changes[i] = INFINITY
                else:
                    continue
                settled[i] = True
                unsettled -= 1
            if unsettled == 0:
                return stop

    cdef inline void run_moves(
        self, Sweep* sweep, const Moves* moves, Py_ssize_t done
    ) noexcept nogil:
        cdef vec[OWN_CHUNK] rows
        cdef Py_ssize_t size
        while sweep.position < moves.stop:
            size = min(moves.stop - sweep.position, <Py_ssize_t>OWN_CHUNK)
            find_sources(moves, done, sweep.position, size, rows)
            run_own(sweep, self.shop, <lane*>rows, size)

    cdef inline vec assess(self, const Sweep* sweep, double* risks, double* delays) noexcept nogil:
        """Each lane's risk if all periods closed now, and the sum of its ends.

        Returns 0 in lanes whose future is the current sequence's. Periods past the top threshold
        count as the same, whatever their length.
        """
        cdef const Machine* machine
        cdef const int64_t* kept
        cdef Py_ssize_t k
        cdef vec top, apart = vsplat(0)
        memset(risks, 0, LANES * sizeof(double))
        memset(delays, 0, LANES * sizeof(double))
        add_risks(sweep, self.shop, risks)
        for k in range(self.shop.n_machines):
            machine, kept = machines_of(sweep) + k, &self.states[sweep.position, k, 0]
            vadd_priced(delays, 1, machine.end)
            top = vsplat(<lane>self.shop.top_thresholds[k])
            apart = vmax(apart, vdistance(machine.end, vsplat(kept[0])))
            apart = vmax(apart, vdistance(machine.rested, vsplat(kept[1])))
            if kept[2] > self.shop.top_thresholds[k]:
                apart = vmax(apart, vsub(vsplat(1), vif_greater(machine.period, top, vsplat(1))))
            else:
                apart = vmax(apart, vdistance(machine.period, vsplat(kept[2])))
        return apart

    cdef int64_t record(self, Py_ssize_t first, Py_ssize_t past) noexcept nogil:
        """Bring the kept states up to date, after a change from position `first` to `past`."""
        cdef Py_ssize_t n = self.shop.n_jobs, m = self.shop.n_machines, position = first, i
        cdef double closed = 0
        cdef bint changed = True
        while position < n and (changed or position < past):
            position += 1
            closed = self.closed[position]
            changed = self.record_position(position)
        closed = self.closed[position] - closed
        for i in range(position + 1, n + 1):  # rejoined: only the risk so far differs
            self.closed[i] += closed
        self.score = self.closed[n] + self.open[n]
        self.score += self.shop.makespan_price * self.states[n, m - 1, 0]
        return (position - first) * m * 25 + n

    cdef inline bint record_position(self, Py_ssize_t position) noexcept nogil:
        """The state after so many jobs; true if it differs from the one kept."""
        cdef Py_ssize_t m = self.shop.n_machines, size = 3 * m * sizeof(int64_t), k
        cdef const int64_t* times = self.source + self.current[position - 1] * m
        cdef int64_t* state = &self.scratch[0]
        memcpy(state, &self.states[position - 1, 0, 0], size)
        self.closed[position] = self.closed[position - 1]
        self.closed[position] += self.shop.advance(state, times, self.current, position - 1)
        self.open[position] = self.delays[position] = 0
        for k in range(m):
            self.table[(position - 1) * m + k] = <lane>times[k]
            self.open[position] += self.shop.risk_of(k, state[3 * k + 2])
            self.delays[position] += state[3 * k]
        cdef bint changed = memcmp(state, &self.states[position, 0, 0], size) != 0
        memcpy(&self.states[position, 0, 0], state, size)
        return changed
