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
        const int32_t[:, ::1] placements=None,
    ):
        """Rows of makespan, risk and the jobs' costs, as scores. `rests` is [machine, position].

        `placements`, if given, are run in turn. Each row is a Placement.
        """
        cdef Shop shop = self.shop
        cdef Py_ssize_t n = shop.n_jobs, first, position, v
        result = np.zeros((3, vectors_for(self.count) * LANES))
        cdef double[:, ::1] scores = result
        cdef lane[:, ::1] jobs = lane_matrix(n, LANES)
        cdef lane[:, ::1] memory = sweep_memory(shop, 1)
        cdef Sweep* sweep = <Sweep*>&memory[0, 0]
        cdef const int64_t* given_rests = NULL
        cdef Py_ssize_t count = 0 if placements is None else placements.shape[0]
        cdef lane[:, ::1] ways = lane_matrix(n if count else 1, sizeof(Way) // sizeof(lane))
        cdef const Placement* given
        if rests is not None:
            given_rests = &rests[0, 0]
        with nogil:
            for position in range(n):
                vstore(&jobs[position, 0], vsplat(sequence[position]))
            for v in range(vectors_for(self.count)):
                first = v * LANES
                begin_sweep(sweep, shop, &self.tables[first * n * shop.n_columns])
                sweep.n_tables, sweep.rests = min(self.count - first, LANES), given_rests
                if count:
                    given = <const Placement*>&placements[0, 0]
                    replay(sweep, shop, &sequence[0], given, count, <Way*>&ways[0, 0])
                else:
                    run_own(sweep, shop, &jobs[0, 0], n)
                vadd_priced(&scores[0, first], shop.makespan_price, sweep.makespan)
                add_risks(sweep, shop, &scores[1, first])
                add_job_costs(sweep, shop, &scores[2, first])
        return result[:, :self.count]
