# The score of a job at every position of a plain shop without risk: one trial, from the front.

@cython.final
cdef class MakespanScorer(InsertionScorer):
    cdef VectorInserter sides
    cdef job_t[::1] jobs

    def __init__(self, Shop shop):
        super().__init__(shop)
        self.sides = VectorInserter(shop)
        self.jobs = np.zeros(shop.n_jobs, dtype=np.int32)

    cdef void score(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        cdef Py_ssize_t i
        cdef double price = self.shop.makespan_price
        self.jobs[0] = job
        for i in range(size):
            self.jobs[1 + i] = sequence[i]
        self.sides.attach(&self.jobs[0], size + 1)
        self.sides.backward.update_heads(size + 1)
        scores[0] = price * self.sides.backward.head(self.shop.n_machines - 1, size)[0]
        cdef Trial trial = self.sides.forward.begin_trial(job, 0, -1)
        for _ in range(self.shop.n_machines):
            try_machine(&trial)
        for i in range(size):
            scores[1 + i] = price * makespan_at(&trial, i)
