# Moves a job to the position of least makespan, in a plain shop.

@cython.final
cdef class VectorInserter(Inserter):
    cdef Trial trial
    cdef Py_ssize_t loaded  # how many of the sequence's first jobs the trial holds, or -1
    cdef bint is_located  # whether `positions` are right
    cdef job_t[::1] positions  # of each job

    def __init__(self, Shop shop):
        self.shop, self.trial = shop, Trial(shop)
        self.positions = np.zeros(shop.n_jobs, dtype=np.int32)

    cdef void attach(self, job_t* sequence, Py_ssize_t size) noexcept nogil:
        self.sequence, self.size, self.loaded, self.is_located = sequence, size, -1, False

    cdef double measure(self, Py_ssize_t length) noexcept nogil:
        self.load(length, length)
        return self.trial.sweep()

    cdef void shift_left(self, Py_ssize_t origin) noexcept nogil:
        self.load(origin, origin + 1)
        self.trial.choose(self.sequence[origin])
        self.put(origin, self.trial.best_place().place)
        self.loaded, self.is_located = origin + 1, False

    cdef double reinsert(self, job_t job, double measure, bint sideways) noexcept nogil:
        self.load(self.size, self.size)
        if not self.is_located:
            self.locate(0, self.size - 1)
        cdef Py_ssize_t origin = self.positions[job], target = origin
        self.trial.choose(job)
        self.trial.toggle(origin, False)
        cdef BestPlace best = self.trial.best_place()
        if sideways or best.makespan < <lane>measure:
            target = best.place - (best.place > origin)
        self.put(origin, target)
        self.locate(min(origin, target), max(origin, target))
        return best.makespan

    cdef int64_t work_of(self, Py_ssize_t positions) noexcept nogil:
        """Each machine also costs a start-up of about 64."""
        return (positions + 64) * self.shop.n_machines

    cdef inline void load(self, Py_ssize_t size, Py_ssize_t room) noexcept nogil:
        if self.loaded != size or not self.trial.has_room(room):
            self.trial.load(self.sequence, size, min(room + room // 16, self.size))
            self.loaded = size

    cdef void put(self, Py_ssize_t origin, Py_ssize_t target) noexcept nogil:
        """Move the job on trial, which has left a hole at `origin`."""
        if origin != target:
            move_job(self.sequence, origin, target)
            self.trial.move_hole(origin, target)
        self.trial.toggle(target, True)

    cdef inline void locate(self, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(first, last + 1):
            self.positions[self.sequence[i]] = <job_t>i
        self.is_located = True
