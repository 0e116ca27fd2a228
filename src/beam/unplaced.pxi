# The jobs that some node of a beam may place next. A lane is a job.

@cython.final
cdef class Unplaced:
    cdef Py_ssize_t size, n_columns
    cdef job_t[::1] jobs  # by slot
    cdef const float[:, ::1] floats  # [job, column]; or else
    cdef const int16_t[:, ::1] shorts
    cdef uint8_t[::1] blocks  # [slot // lanes, column, slot % lanes]
    cdef bint is_short

    def __init__(self, table):
        self.is_short, self.n_columns = table.dtype == np.int16, table.shape[1]
        if self.is_short:
            self.shorts = table
        else:
            self.floats = table
        self.jobs = np.zeros(len(table), dtype=np.int32)
        self.blocks = aligned_bytes((len(table) + SLANES) * table.strides[0])

    cdef inline const float* float_block(self, Py_ssize_t block) noexcept nogil:
        return <float*>&self.blocks[0] + block * self.n_columns * FLANES

    cdef inline const int16_t* short_block(self, Py_ssize_t block) noexcept nogil:
        return <int16_t*>&self.blocks[0] + block * self.n_columns * SLANES

    cdef inline Py_ssize_t n_blocks(self, size_t lanes) noexcept nogil:
        return (self.size + lanes - 1) // lanes

    cdef inline void add(self, job_t job) noexcept nogil:
        self.put(self.size, job)
        self.size += 1

    cdef inline void remove(self, Py_ssize_t slot) noexcept nogil:
        self.size -= 1
        self.put(slot, self.jobs[self.size])

    cdef void put(self, Py_ssize_t slot, job_t job) noexcept nogil:
        cdef int16_t* shorts = <int16_t*>self.short_block(slot // SLANES) + slot % SLANES
        cdef float* floats = <float*>self.float_block(slot // FLANES) + slot % FLANES
        cdef Py_ssize_t column
        self.jobs[slot] = job
        for column in range(self.n_columns):
            if self.is_short:
                shorts[column * SLANES] = self.shorts[job, column]
            else:
                floats[column * FLANES] = self.floats[job, column]
