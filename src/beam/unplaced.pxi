# The jobs that some node of a beam may place next. A lane is a job.

@cython.final
cdef class Unplaced:
    cdef Py_ssize_t size
    cdef job_t[::1] jobs  # by slot
    cdef const float[:, ::1] table  # [job, column]
    cdef float[:, :, ::1] blocks  # [slot // FLANES, column, slot % FLANES]

    def __init__(self, table):
        self.table = table
        self.jobs = np.zeros(len(table), dtype=np.int32)
        self.blocks = np.zeros((len(table) // FLANES + 1, table.shape[1], FLANES), np.float32)

    cdef inline Py_ssize_t n_blocks(self) noexcept nogil:
        return (self.size + FLANES - 1) // FLANES

    cdef inline void add(self, job_t job) noexcept nogil:
        self.put(self.size, job)
        self.size += 1

    cdef inline void remove(self, Py_ssize_t slot) noexcept nogil:
        self.size -= 1
        self.put(slot, self.jobs[self.size])

    cdef void put(self, Py_ssize_t slot, job_t job) noexcept nogil:
        cdef Py_ssize_t column
        self.jobs[slot] = job
        for column in range(self.table.shape[1]):
            self.blocks[slot // FLANES, column, slot % FLANES] = self.table[job, column]
