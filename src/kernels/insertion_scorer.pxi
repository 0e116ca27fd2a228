# The exact score of a job at every position of a sequence. A lane is a position.
#
# A window of LANES positions starts from the state that the jobs before it leave, which all its
# lanes share. Inside the window each lane takes the new job in its turn; past it they all take the
# same job again.

@cython.final
cdef class VectorScorer(InsertionScorer):
    cdef lane[::1] table
    cdef lane[::1] ordered  # the rows of the sequence, and then that of the new job
    cdef lane[:, ::1] sweeps

    def __init__(self, Shop shop):
        super().__init__(shop)
        self.sweeps = sweep_memory(shop, 2)
        self.table, self.ordered = lane_table(shop), lane_table(shop)

    cdef void score(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        cdef Sweep* before = <Sweep*>&self.sweeps[0, 0]
        cdef Sweep* sweep = <Sweep*>&self.sweeps[1, 0]
        cdef vec[LANES] rows
        cdef double[LANES] window
        cdef Py_ssize_t width = self.shop.n_columns, first, count, i, v
        for i in range(size + 1):
            first = width * (sequence[i] if i < size else job)
            memcpy(&self.ordered[i * width], &self.table[first], width * sizeof(lane))
        begin_sweep(before, self.shop, &self.ordered[0])
        for v in range(vectors_for(size + 1)):
            first = v * LANES
            count = min(<Py_ssize_t>LANES, size + 1 - first)
            if first > 0:
                run_shared(before, self.shop, first - LANES, LANES)
            memcpy(sweep, before, sweep_bytes(self.shop))
            fill_window(rows, first, count, size)
            run_own(sweep, self.shop, <lane*>rows, count)
            run_shared(sweep, self.shop, first + count - 1, size + 1 - first - count)
            write_scores(sweep, self.shop, window)
            memcpy(scores + first, window, count * sizeof(double))


cdef inline void fill_window(
    vec* rows, Py_ssize_t first, Py_ssize_t count, Py_ssize_t new
) noexcept nogil:
    """A vector per position: lane i takes the new row after i of the others."""
    cdef vec place = vadd(vindex(), vsplat(first)), position = vsplat(first), row
    cdef Py_ssize_t i
    for i in range(count):
        row = vadd_if_greater(vsplat(new), place, position, vsub(position, vsplat(new)))
        rows[i] = vadd_if_greater(row, position, place, vsub(position, vsplat(new + 1)))
        position = vadd(position, vsplat(1))
