# The score of a job at every position of a plain shop without risk.

@cython.final
cdef class MakespanScorer(InsertionScorer):
    cdef Trial trial

    def __init__(self, Shop shop):
        super().__init__(shop)
        self.trial = Trial(shop)

    cdef void score(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        cdef const lane* makespans = <lane*>self.trial.makespans
        cdef double price = self.shop.makespan_price
        cdef Py_ssize_t v, i
        self.trial.load(sequence, size, size)
        self.trial.choose(job)
        self.trial.try_places()
        cdef Py_ssize_t length = self.trial.length
        for v in range(length):
            for i in range(LANES):
                if i * length + v <= size:
                    scores[i * length + v] = price * makespans[v * LANES + i]
