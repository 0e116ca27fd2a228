# A sequence under one set of times, and the exact change of score that each move would make.
#
# The state of the machines is kept at checkpoints, a stretch of positions apart. So scoring starts
# near where the moves do, and a lane is settled as soon as it has rejoined the kept state, or has
# fallen hopelessly behind it. Each lane's fate is its own, so the lane count decides nothing.

cdef struct Checkpoint:  # All are scores, but for the makespan.
    double makespan
    double stretch  # of the periods that closed and the jobs that ran since the checkpoint before
    double closed  # the same since the start
    double open  # of the open periods
    double ends  # the sum of the machines'


@cython.final
cdef class MoveScorer:
    cdef Shop shop
    cdef Py_ssize_t stretch, last  # positions between two checkpoints; the number of the last
    cdef bint is_timeless  # a later start changes nothing but the makespan
    cdef const lane* source  # its table, by job
    cdef const Habits* habits  # its solution's, or NULL
    cdef Py_ssize_t n_fields  # the vectors of the machines and their queues
    cdef const job_t* current  # a solution. Its owner tells `record` of each change
    cdef double score
    cdef int64_t work_per_job
    cdef double delay_price  # what a tick on one machine is likely to cost in the end
    cdef lane[::1] table  # with the rows in the order of the sequence
    cdef lane[:, ::1] states  # [checkpoint, field]
    cdef double[:, ::1] checkpoint_memory
    cdef Checkpoint* checkpoints
    cdef lane[:, ::1] sweep

    def __init__(self, Shop shop):
        self.shop, self.table, self.sweep = shop, lane_table(shop), sweep_memory(shop, 1)
        self.stretch = 16 if shop.n_jobs > 40 else 8
        self.last = (shop.n_jobs + self.stretch - 1) // self.stretch
        self.is_timeless = not (shop.has_release or shop.has_job_costs or shop.by_unit)
        self.delay_price = 0.6 * shop.makespan_price / shop.n_units
        self.n_fields = state_bytes(shop, 0) // sizeof(vec)
        most_bytes = state_bytes(shop, MOST_REACH * shop.overtakes)
        self.states = lane_matrix(self.last + 1, most_bytes // sizeof(vec))
        self.checkpoint_memory = np.zeros((self.last + 1, sizeof(Checkpoint) // sizeof(double)))
        self.checkpoints = <Checkpoint*>&self.checkpoint_memory[0, 0]
        cdef Sweep* sweep = <Sweep*>&self.sweep[0, 0]
        begin_sweep(sweep, shop, NULL)
        self.keep(sweep, 0)

    cdef int64_t load(self, const lane* source, const job_t* current) noexcept nogil:
        """Like `try_moves` and `record`, it returns the work done."""
        self.source, self.current, self.habits = source, current, self.shop.habits(current)
        cdef Py_ssize_t reach = self.habits.reach if self.habits else 0
        self.n_fields = state_bytes(self.shop, reach) // sizeof(vec)
        self.work_per_job = work_per_job(self.shop, reach)
        return self.record(0, self.shop.n_jobs)

    cdef int64_t try_moves(
        self, const Moves* moves, double hopeless, double* changes
    ) noexcept nogil:
        """Add each one's change of score: infinity, if it falls `hopeless` behind on its way."""
        cdef Py_ssize_t reached = 0, v
        for v in range(vectors_for(moves.count)):
            reached = max(reached, self.try_lanes(moves, v * LANES, hopeless, changes + v * LANES))
        return 2 * self.work_of(reached - moves.first // self.stretch) + 1200

    cdef inline int64_t work_of(self, Py_ssize_t stretches) noexcept nogil:
        return stretches * self.stretch * self.work_per_job

    cdef Py_ssize_t try_lanes(
        self, const Moves* moves, Py_ssize_t done, double hopeless, double* changes
    ) noexcept nogil:
        """Those after the first `done`. Returns the checkpoint at which the last lane settled."""
        cdef Py_ssize_t count = min(<Py_ssize_t>LANES, moves.count - done), unsettled = count, i
        cdef Py_ssize_t point = moves.first // self.stretch
        cdef Sweep* sweep = self.resume(point)
        cdef const Checkpoint* kept
        cdef double closed = self.checkpoints[point].closed, change
        cdef double[LANES] scores, ends
        cdef lane[LANES] apart, makespans
        cdef bint[LANES] settled
        cdef TriggerChange trigger_change
        memset(settled, 0, sizeof(settled))
        if moves.machine >= 0:
            trigger_change.machine = moves.machine
            trigger_change.limit = vsplat(<lane>self.shop.limits[moves.machine, moves.trigger])
            trigger_change.first, trigger_change.stop = vload(moves.a + done), vload(moves.d + done)
            sweep.change = &trigger_change
        else:
            self.run_moves(sweep, moves, done)
        point = (moves.stop + self.stretch // 2 - 1) // self.stretch
        while unsettled:
            point = self.last if point + 2 >= self.last else point + 1
            run_shared(sweep, self.shop, sweep.position, self.position(point) - sweep.position)
            kept = self.checkpoints + point
            vstore(apart, self.distance(sweep, point))
            vstore(makespans, sweep.makespan)
            memset(scores, 0, sizeof(scores))
            memset(ends, 0, sizeof(ends))
            add_risks(sweep, self.shop, scores)
            add_job_costs(sweep, self.shop, scores)
            for i in range(self.shop.n_units if point < self.last else 0):
                vadd_priced(ends, 1, machines_of(sweep)[i].end)
            for i in range(count):
                change = (closed - kept.closed) + (scores[i] - kept.open)
                if settled[i]:
                    continue
                elif point == self.last or apart[i] == 0:
                    changes[i] += change + self.shop.makespan_price * (makespans[i] - kept.makespan)
                elif change + self.delay_price * (ends[i] - kept.ends) > hopeless:
                    changes[i] = INFINITY
                else:
                    continue
                settled[i] = True
                unsettled -= 1
            if self.shop.by_unit and unsettled:
                self.rejoin(sweep, point, settled, count)
        return point

    cdef inline void rejoin(
        self, Sweep* sweep, Py_ssize_t point, const bint* settled, Py_ssize_t count
    ) noexcept nogil:
        """Lanes that are done with take the kept state, since lanes far apart in time are slow."""
        cdef lane[LANES] flags
        cdef vec* fields = <vec*>machines_of(sweep)
        cdef Py_ssize_t i
        for i in range(LANES):
            flags[i] = i >= count or settled[i]
        for i in range(self.n_fields):
            fields[i] = vchoose(vload(flags), vsplat(0), vsplat(self.states[point, i]), fields[i])

    cdef inline void run_moves(
        self, Sweep* sweep, const Moves* moves, Py_ssize_t done
    ) noexcept nogil:
        """Between a far move's two ends, all lanes run the same jobs."""
        cdef vec[CHUNK] rows
        cdef Py_ssize_t first, stop, size
        first, stop = shared_span(moves, done)
        if moves.first - sweep.position >= SHORTEST_SHARED:
            run_shared(sweep, self.shop, sweep.position, moves.first - sweep.position)
        while sweep.position < moves.stop:
            if sweep.position == first:
                find_sources(moves, done, first, 1, rows)
                run_shared(sweep, self.shop, vfirst(rows[0]), stop - first)
            size = min((first if sweep.position < first else moves.stop) - sweep.position, CHUNK)
            find_sources(moves, done, sweep.position, size, rows)
            run_own(sweep, self.shop, <lane*>rows, size)

    cdef inline vec distance(self, const Sweep* sweep, Py_ssize_t point) noexcept nogil:
        """0 in lanes whose future is the kept sequence's.

        Periods past the top threshold count as the same, whatever their length.
        """
        cdef const Machine* machines = machines_of(sweep)
        cdef Machine kept = self.kept_machine(point, 0)
        cdef vec top, period, apart = vsplat(0), shift = vsplat(0)
        cdef Py_ssize_t k, u, i
        if self.is_timeless and not self.shop.skips:
            shift = vsub(machines[0].end, kept.end)
        for k in range(self.shop.n_machines):
            top = vsplat(<lane>self.shop.top_thresholds[k])
            for u in range(self.shop.stages[k].first_unit, self.shop.stages[k + 1].first_unit):
                kept = self.kept_machine(point, u)
                apart = vor(apart, vsub(vsub(machines[u].end, kept.end), shift))
                apart = vor(apart, vsub(machines[u].family, kept.family))
                if self.shop.has_risk or self.shop.has_max_run:
                    apart = vor(apart, vsub(machines[u].rested, kept.rested))
                    period = capped(machines[u].period, top)
                    apart = vor(apart, vsub(period, capped(kept.period, top)))
        for i in range(state_bytes(self.shop, 0) // sizeof(vec), self.n_fields):  # the queues
            apart = vor(apart, vsub((<const vec*>machines)[i], vsplat(self.states[point, i])))
        return apart

    cdef int64_t record(self, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """Bring the checkpoints up to date, after a change from position `first` to `stop`."""
        cdef Py_ssize_t width = self.shop.n_columns, begun = first // self.stretch, point, i, k
        cdef Sweep* sweep = self.resume(begun)
        cdef bint changed = True
        for i in range(first, stop):
            for k in range(width):
                self.table[i * width + k] = self.source[self.current[i] * width + k]
        point = begun
        while point < self.last and (changed or sweep.position < stop):
            point += 1
            run_shared(sweep, self.shop, sweep.position, self.position(point) - sweep.position)
            changed = self.keep(sweep, point) or self.is_queued(sweep, first, stop)
        for i in range(begun, self.last):
            self.checkpoints[i + 1].closed = self.checkpoints[i].closed
            self.checkpoints[i + 1].closed += self.checkpoints[i + 1].stretch
        cdef const Checkpoint* end = self.checkpoints + self.last
        self.score = end.closed + end.open + self.shop.makespan_price * end.makespan
        return self.work_of(point - begun) + 4 * self.last

    cdef inline bint is_queued(
        self, const Sweep* sweep, Py_ssize_t first, Py_ssize_t stop
    ) noexcept nogil:
        """Whether any job at those positions still waits. Its row now stands for another job."""
        cdef Py_ssize_t i
        for i in range((self.shop.n_machines - 1) * self.habits.reach if self.habits else 0):
            if first <= <Py_ssize_t>vfirst(queue_of(sweep, self.shop, 1)[i].row) < stop:
                return True
        return False

    cdef bint keep(self, Sweep* sweep, Py_ssize_t point) noexcept nogil:
        """Keep lane 0 as a checkpoint, and clear the sweep's sums. True if the state changed."""
        cdef Checkpoint* kept = self.checkpoints + point
        cdef const vec* fields = <const vec*>machines_of(sweep)
        cdef lane* state = &self.states[point, 0]
        cdef bint changed = kept.makespan != vfirst(sweep.makespan)
        cdef Py_ssize_t i, k
        for i in range(self.n_fields):
            changed |= state[i] != vfirst(fields[i])
            state[i] = vfirst(fields[i])
        kept.makespan, kept.open, kept.ends = vfirst(sweep.makespan), 0, 0
        kept.stretch = take_first_score(sweep, self.shop)
        for k in range(self.shop.n_machines):
            for i in range(self.shop.stages[k].first_unit, self.shop.stages[k + 1].first_unit):
                kept.ends += vfirst(machines_of(sweep)[i].end)
                if self.shop.has_risk:
                    kept.open += self.shop.risk_of(k, vfirst(machines_of(sweep)[i].period))
        return changed

    cdef inline Sweep* resume(self, Py_ssize_t point) noexcept nogil:
        """The sweep, with a checkpoint in every lane."""
        cdef Sweep* sweep = <Sweep*>&self.sweep[0, 0]
        cdef Py_ssize_t i
        clear_sweep(sweep, self.shop, &self.table[0])
        sweep.position, sweep.plan = self.position(point), self.current if self.shop.rest else NULL
        sweep.makespan = vsplat(<lane>self.checkpoints[point].makespan)
        sweep.habits = self.habits
        for i in range(self.n_fields):
            (<vec*>machines_of(sweep))[i] = vsplat(self.states[point, i])
        return sweep

    cdef inline Machine kept_machine(self, Py_ssize_t point, Py_ssize_t unit) noexcept nogil:
        cdef const lane* state = &self.states[point, unit * sizeof(Machine) // sizeof(vec)]
        return Machine(vsplat(state[0]), vsplat(state[1]), vsplat(state[2]), vsplat(state[3]))

    cdef inline Py_ssize_t position(self, Py_ssize_t point) noexcept nogil:
        return min(point * self.stretch, self.shop.n_jobs)


cdef inline int64_t work_per_job(Shop shop, Py_ssize_t reach) noexcept nogil:
    cdef int64_t each = 4 + 5 * shop.has_risk + 4 * (shop.rest > 0) + 3 * shop.has_zeros
    each += 8 * shop.has_changeovers + (3 + 5 * shop.has_risk) * (shop.flow != BUFFERED)
    if not shop.by_unit:
        return each * shop.n_machines + 20 * shop.has_job_costs
    each = 20 + 10 * shop.has_risk + 60 * shop.has_windows + (25 + 5 * reach) * (reach > 0)
    cdef int64_t unit = 8 + (8 + 25 * shop.has_windows) * (shop.has_changeovers + (shop.rest > 0))
    return each * shop.n_machines + unit * shop.n_units + 20 * shop.has_job_costs


cdef inline vec capped(vec period, vec top) noexcept nogil:
    """One more than `top`, where the period is longer than that."""
    return vadd_if_greater(period, period, top, vsub(vadd(top, vsplat(1)), period))
