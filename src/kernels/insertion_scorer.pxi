# The exact score of a job at every position of a sequence. A lane is a position.
#
# A window of LANES positions starts from the state that the jobs before it leave, which all its
# lanes share. Inside the window each lane takes the new job in its turn; past it they all take the
# same job again. Machines run one after another, so that a machine's state stays in registers.

@cython.final
cdef class VectorScorer(InsertionScorer):
    cdef lane[:, ::1] times  # [machine, 1 + position] of the sequence
    cdef lane[:, ::1] ends  # on two neighbouring machines, a vector per position
    cdef lane[:, ::1] shared  # [machine and band group] a Machine, after the jobs before the window

    def __init__(self, Shop shop):
        require_fit(shop)
        self.shop = shop
        self.times = lane_matrix(shop.n_machines, shop.n_jobs + 2)
        self.ends = lane_matrix(2, LANES * (shop.n_jobs + 1))
        self.shared = lane_matrix(shop.n_machines * shop.n_groups, sizeof(Machine) // sizeof(lane))

    cdef void score(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        cdef Py_ssize_t first, i, k, v
        cdef double[LANES] window
        for k in range(self.shop.n_machines):
            for i in range(size):
                self.times[k, 1 + i] = <lane>self.shop.times[sequence[i], k]
        memset(&self.shared[0, 0], 0, self.shared.shape[0] * sizeof(Machine))
        for v in range(vectors_for(size + 1)):
            first = v * LANES
            if first > 0:
                self.run(first - LANES, first, -1, NULL)
            memset(window, 0, sizeof(window))
            self.run(first, size + 1, job, window)
            memcpy(scores + first, window, min(LANES, size + 1 - first) * sizeof(double))

    cdef inline void run(
        self, Py_ssize_t first, Py_ssize_t stop, job_t job, double* scores
    ) noexcept nogil:
        """Score the window at `first`; or, with no job, advance the shared state to `stop`."""
        cdef Py_ssize_t count = stop - first, turns = 0 if job < 0 else min(count, LANES)
        cdef Py_ssize_t band, group, i, k
        cdef Machine* shared = <Machine*>&self.shared[0, 0]
        cdef vec* ready = <vec*>&self.ends[0, 0]
        cdef vec* ends = <vec*>&self.ends[1, 0]
        cdef Machine machine
        cdef Rules rules
        cdef const lane* times
        cdef lane inserted
        cdef vec time, turn
        memset(ready, 0, count * sizeof(vec))
        for k in range(self.shop.n_machines):
            times = &self.times[k, first + (job < 0)]
            inserted = <lane>self.shop.times[max(job, 0), k]
            for group in range(self.shop.n_groups):
                band = group * BAND_GROUP
                rules = rules_of(self.shop, k, band)
                machine = shared[0]
                turn = vsplat(0)
                for i in range(turns):
                    time = time_in_window(turn, times[i], inserted, times[i + 1])
                    turn = vadd(turn, vsplat(1))
                    ends[i] = operate(&machine, &rules, ready[i], time)
                for i in range(turns, count):
                    ends[i] = operate(&machine, &rules, ready[i], vsplat(times[i]))
                if job < 0:
                    shared[0] = machine
                else:
                    add_risk(scores, machine, &rules, &self.shop.prices[k, band])
                shared += 1
            ready, ends = ends, ready
        if job >= 0:
            add_priced(scores, self.shop.makespan_price, machine.end)
