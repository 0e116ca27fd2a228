# Lets the parts of an iterated local search go by a caller's cost.

cdef int64_t CALL_WORK = 20_000  # a guess, by which a slice has 200 calls


@cython.final
cdef class CustomInserter(Inserter):
    """Only whole sequences are costed: the jobs that are still to be inserted stay at the end."""

    cdef Meter meter
    cdef job_t[:, ::1] rows
    cdef double[::1] costs  # [position]

    def __init__(self, Shop shop, Meter meter):
        self.shop, self.meter = shop, meter
        self.rows = np.zeros((meter.width, shop.n_jobs), dtype=np.int32)
        self.costs = np.zeros(shop.n_jobs)

    cdef void attach(self, job_t* sequence, Py_ssize_t size) noexcept nogil:
        self.sequence, self.size = sequence, size

    cdef double measure(self, Py_ssize_t length) noexcept nogil:
        self.meter.measure(self.sequence, 1, &self.costs[0])
        return self.costs[0]

    cdef void shift_left(self, Py_ssize_t origin) noexcept nogil:
        move_job(self.sequence, origin, self.best_place(origin, origin + 1))

    cdef double reinsert(self, job_t job, double measure, bint sideways) noexcept nogil:
        cdef Py_ssize_t origin = 0
        while self.sequence[origin] != job:
            origin += 1
        cdef Py_ssize_t best = self.best_place(origin, self.size)
        if self.costs[best] > measure or (self.costs[best] == measure and not sideways):
            return measure
        move_job(self.sequence, origin, best)
        return self.costs[best]

    cdef int64_t work_of(self, Py_ssize_t positions) noexcept nogil:
        return (positions + 1) * CALL_WORK

    cdef Py_ssize_t best_place(self, Py_ssize_t origin, Py_ssize_t stop) noexcept nogil:
        """For the job at `origin`: the leftmost of least cost, or its own if all are forbidden."""
        cdef Py_ssize_t width = self.meter.width, best = 0, place, row
        for place in range(stop):
            if self.meter.has_ended:
                self.costs[place] = INFINITY
                continue
            row = place % width
            memcpy(&self.rows[row, 0], self.sequence, self.size * sizeof(job_t))
            move_job(&self.rows[row, 0], origin, place)
            if row + 1 == width or place + 1 == stop:
                self.meter.measure(&self.rows[0, 0], row + 1, &self.costs[place - row])
        for place in range(stop):
            if self.costs[place] < self.costs[best]:
                best = place
        return best if self.costs[best] < INFINITY else origin
