# The exact scores of many sequences. A lane is a sequence.

@cython.final
cdef class BatchScorer:
    cdef Shop shop
    cdef lane[::1] table
    cdef lane[:, ::1] sweep
    cdef lane[:, ::1] jobs  # [position, lane]
    cdef int32_t[::1] seen  # [job]

    def __init__(self, Shop shop):
        self.shop, self.table, self.sweep = shop, lane_table(shop), sweep_memory(shop, 1)
        self.jobs = lane_matrix(shop.n_jobs, LANES)
        self.seen = np.zeros(shop.n_jobs, dtype=np.int32)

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
        cdef Py_ssize_t n_jobs = self.shop.n_jobs, position
        cdef lane* taken = &self.jobs[0, i]
        cdef int32_t* seen = &self.seen[0]
        cdef int64_t job
        for position in range(size):
            job = jobs[position]
            if not admit(job, n_jobs, seen, <int32_t>i + 1):
                return False
            taken[position * LANES] = <lane>job
        return True

    cdef void run(self, Py_ssize_t size, double* scores) noexcept nogil:
        cdef Sweep* sweep = <Sweep*>&self.sweep[0, 0]
        begin_sweep(sweep, self.shop, &self.table[0])
        run_own(sweep, self.shop, &self.jobs[0, 0], size)
        write_scores(sweep, self.shop, scores)
