# The exact scores of many sequences. A lane is a sequence.
#
# Each lane has another job at a position, so the times are gathered from as many rows of the shop,
# for BLOCK machines at once. Those machines then run one after another.

@cython.final
cdef class BatchScorer:
    cdef Shop shop
    cdef lane[:, ::1] table  # [job, machine]
    cdef int32_t[:, ::1] rows  # [position, lane] where its job's times start in the table
    cdef int32_t[::1] seen  # [job]
    cdef lane[:, ::1] times  # a vector per position and machine of a block
    cdef lane[:, ::1] ends  # on two neighbouring machines, a vector per position

    def __init__(self, Shop shop):
        require_fit(shop)
        self.shop = shop
        self.table = lane_matrix(shop.n_jobs, shop.n_machines)
        np.asarray(self.table)[:, :shop.n_machines] = shop.times
        self.rows = np.zeros((shop.n_jobs, LANES), dtype=np.int32)
        self.seen = np.zeros(shop.n_jobs, dtype=np.int32)
        self.times = lane_matrix(1, LANES * BLOCK * shop.n_jobs)
        self.ends = lane_matrix(2, LANES * shop.n_jobs)

    def score(self, const int64_t[:, ::1] sequences, double[::1] scores):
        """Returns the first row that is no partial sequence, or else the number of rows."""
        cdef Py_ssize_t count = sequences.shape[0], size = sequences.shape[1], row
        cdef Py_ssize_t first = 0
        cdef double[LANES] batch
        with nogil:
            for row in range(count):
                if row == first:
                    memset(&self.seen[0], 0, self.shop.n_jobs * sizeof(int32_t))
                if size and not self.take(&sequences[row, 0], size, row - first):
                    count = row
                    break
                if row + 1 == min(first + LANES, count):
                    self.run(size, batch)
                    memcpy(&scores[first], batch, (row + 1 - first) * sizeof(double))
                    first = row + 1
        return count

    cdef inline bint take(self, const int64_t* jobs, Py_ssize_t size, Py_ssize_t i) noexcept nogil:
        """Put a sequence in lane i. Lanes that get none keep an earlier one."""
        cdef Py_ssize_t n_jobs = self.shop.n_jobs, stride = self.table.shape[1], position
        cdef int32_t* rows = &self.rows[0, i]
        cdef int32_t* seen = &self.seen[0]
        cdef int64_t job
        for position in range(size):
            job = jobs[position]
            if not admit(job, n_jobs, seen, <int32_t>i + 1):
                return False
            rows[position * LANES] = <int32_t>(job * stride)
        return True

    cdef void run(self, Py_ssize_t size, double* scores) noexcept nogil:
        cdef vec* times = <vec*>&self.times[0, 0]
        cdef vec* ready = <vec*>&self.ends[0, 0]
        cdef vec* ends = <vec*>&self.ends[1, 0]
        cdef const int32_t* rows = &self.rows[0, 0]
        cdef const lane* columns
        cdef Py_ssize_t i, k
        memset(scores, 0, LANES * sizeof(double))
        memset(ready, 0, size * sizeof(vec))
        for k in range(self.shop.n_machines):
            if k % BLOCK == 0:
                columns = &self.table[0, k]
                for i in range(size):
                    vgather(columns, rows + i * LANES, times + i, size)
            score_machine(self.shop, k, ready, times + k % BLOCK * size, NULL, size, ends, scores)
            ready, ends = ends, ready
        if size:
            add_priced(scores, self.shop.makespan_price, ready[size - 1])
