# One sequence under many sets of times. A lane is a scenario.

@cython.final
cdef class ScenarioScorer:
    """It keeps no scratch memory, so threads may share it."""

    cdef Shop shop
    cdef Py_ssize_t count
    cdef lane[::1] tables

    def __init__(self, Shop shop, scenarios):
        """The shop's horizon must hold for every scenario, with any rests."""
        self.shop, self.count = shop.covering(scenarios), len(scenarios)
        self.tables = lane_table(self.shop, scenarios)

    def score(
        self,
        const job_t[::1] sequence,
        const int64_t[:, ::1] rests=None,
        const int32_t[:, ::1] operations=None,
    ):
        """Rows of makespan, risk and the jobs' costs, as scores. `rests` is [machine, position].

        `operations`, if given, are run in turn. A row has the position, the machine and the unit.
        """
        cdef Shop shop = self.shop
        cdef Py_ssize_t n = shop.n_jobs, first, position, v
        result = np.zeros((3, vectors_for(self.count) * LANES))
        cdef double[:, ::1] scores = result
        cdef lane[:, ::1] jobs = lane_matrix(n, LANES)
        cdef lane[:, ::1] memory = sweep_memory(shop, 1)
        cdef Sweep* sweep = <Sweep*>&memory[0, 0]
        cdef const int64_t* given_rests = NULL
        cdef bint has_operations = operations is not None
        cdef lane[:, ::1] ways = lane_matrix(n * has_operations + 1, 2 * LANES)
        if rests is not None:
            given_rests = &rests[0, 0]
        with nogil:
            for position in range(n):
                vstore(&jobs[position, 0], vsplat(sequence[position]))
            for v in range(vectors_for(self.count)):
                first = v * LANES
                begin_sweep(sweep, shop, &self.tables[first * n * shop.n_columns])
                sweep.n_tables, sweep.rests = min(self.count - first, LANES), given_rests
                if has_operations:
                    replay(sweep, shop, sequence, operations, <Way*>&ways[0, 0])
                else:
                    run_own(sweep, shop, &jobs[0, 0], n)
                vadd_priced(&scores[0, first], shop.makespan_price, sweep.makespan)
                add_risks(sweep, shop, &scores[1, first])
                add_job_costs(sweep, shop, &scores[2, first])
        return result[:, :self.count]


cdef struct Way:  # of a job so far
    vec ready
    vec unit  # the last that it was on, counted from 1 through the shop


cdef void replay(
    Sweep* sweep, Shop shop, const job_t[::1] sequence, const int32_t[:, ::1] operations, Way* ways
) noexcept nogil:
    """Each on its given unit, as early as it can be. They are those that their jobs visit."""
    cdef vec[JOB_COLUMNS + BLOCK] columns
    cdef vec[BLOCK] time
    cdef int32_t[LANES] rows
    cdef Chunk chunk = Chunk(1, sweep.table, &rows[0])
    cdef Py_ssize_t m = shop.n_machines, position, k, unit, i
    cdef Visit visit
    for position in range(shop.n_jobs):
        ways[position] = Way(vsplat(<lane>shop.release_of(sequence[position])), vsplat(0))
    for i in range(operations.shape[0]):
        position, k = operations[i, 0], operations[i, 1]
        unit = shop.stages[k].first_unit + operations[i, 2]
        point_at(rows, sweep, shop, sequence[position])
        fetch(&chunk, shop, 0, k, 1, time, 1)
        visit = visit_of(sweep, shop, k, position, time[0], vsplat(0))
        visit.ready = ways[position].ready
        visit.family = vsplat(<lane>shop.table[sequence[position], m + FAMILY])
        visit.start = start_on(sweep, shop, k, unit, &visit)
        occupy(sweep, shop, k, machines_of(sweep) + unit, &visit)
        if shop.flow == BLOCKING and not vis_zero(ways[position].unit):
            visit.start = vif_greater(visit.visits, vsplat(0), visit.start)
            block(machines_of(sweep) + vfirst(ways[position].unit) - 1, visit.start)
        ways[position] = Way(visit.ready, vsplat(unit + 1))
    for position in range(shop.n_jobs):
        point_at(rows, sweep, shop, sequence[position])
        fetch(&chunk, shop, 0, m, JOB_COLUMNS, columns, 1)
        sweep.makespan = vmax(sweep.makespan, ways[position].ready)
        finish_job(shop, &sweep.job_costs, columns, 1, ways[position].ready)


cdef inline void point_at(int32_t* rows, const Sweep* sweep, Shop shop, job_t job) noexcept nogil:
    """Where a job's row starts in each lane's table."""
    cdef Py_ssize_t i
    for i in range(LANES):
        rows[i] = <int32_t>((i * (i < sweep.n_tables) * shop.n_jobs + job) * shop.n_columns)
