# One sequence under many sets of times. A lane is a scenario.

@cython.final
cdef class ScenarioScorer:
    """It keeps no scratch memory, so threads may share it."""

    cdef Shop shop
    cdef Py_ssize_t count
    cdef lane[:, ::1] table  # [LANES scenarios and a machine, a vector per job]

    def __init__(self, Shop shop, const int64_t[:, :, ::1] scenarios):
        """The shop's horizon must hold for every scenario, with any rests."""
        cdef Py_ssize_t m = shop.n_machines, scenario, job, k
        cdef lane* cell
        require_fit(shop)
        self.shop, self.count = shop.covering(np.asarray(scenarios)), scenarios.shape[0]
        self.table = lane_matrix(vectors_for(self.count) * m, LANES * shop.n_jobs)
        with nogil:
            for scenario in range(self.count):
                for k in range(m):
                    cell = &self.table[scenario // LANES * m + k, scenario % LANES]
                    for job in range(shop.n_jobs):
                        cell[job * LANES] = <lane>scenarios[scenario, job, k]

    def score(self, const job_t[::1] sequence, const int64_t[:, ::1] rests=None):
        """Each scenario's makespan and risk, as scores. `rests` is [machine, position]."""
        cdef Py_ssize_t n = self.shop.n_jobs, m = self.shop.n_machines, i, k, v
        result = np.zeros((2, vectors_for(self.count) * LANES))
        cdef double[:, ::1] scores = result
        cdef lane[:, ::1] scratch = lane_matrix(3, LANES * n)
        cdef vec* times = <vec*>&scratch[0, 0]
        cdef vec* ready = <vec*>&scratch[1, 0]
        cdef vec* ends = <vec*>&scratch[2, 0]
        cdef const vec* by_job
        cdef const int64_t* own_rests = NULL
        cdef bint has_rests = rests is not None
        with nogil:
            for v in range(vectors_for(self.count)):
                memset(ready, 0, n * sizeof(vec))
                for k in range(m):
                    by_job = <vec*>&self.table[v * m + k, 0]
                    for i in range(n):
                        times[i] = by_job[sequence[i]]
                    if has_rests:
                        own_rests = &rests[k, 0]
                    score_machine(
                        self.shop, k, ready, times, own_rests, n, ends, &scores[1, v * LANES]
                    )
                    ready, ends = ends, ready
                add_priced(&scores[0, v * LANES], self.shop.makespan_price, ready[n - 1])
        return result[:, :self.count]
