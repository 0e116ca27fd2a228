# Moves a job to the position of least makespan, by trying each Side of it.

@cython.final
cdef class VectorInserter(Inserter):
    cdef Side forward, backward
    cdef job_t[::1] positions  # of each job in the attached sequence

    def __init__(self, Shop shop):
        fit_to_lanes(shop)
        if not shop.is_plain:
            raise ValueError("Taillard's acceleration needs a plain shop")
        cdef lane[:, ::1] heads = lane_matrix(shop.n_machines, shop.n_jobs + 2 * LANES + 1)
        cdef lane[:, ::1] tails = lane_matrix(shop.n_machines, shop.n_jobs + 2 * LANES + 1)
        times = np.asarray(shop.times)
        self.shop = shop
        self.positions = np.zeros(shop.n_jobs, dtype=np.int32)
        self.forward = Side(times, tails, heads)
        self.backward = Side(times[:, ::-1], heads, tails)

    cdef void attach(self, job_t* sequence, Py_ssize_t size) noexcept nogil:
        cdef Py_ssize_t i
        self.sequence = sequence
        self.size = size
        self.forward.load(sequence, 1, size)
        self.backward.load(sequence + size - 1, -1, size)
        for i in range(size):
            self.positions[sequence[i]] = <job_t>i

    cdef double measure(self, Py_ssize_t length) noexcept nogil:
        self.forward.update_heads(length)
        return self.forward.head(self.shop.n_machines - 1, length - 1)[0]

    cdef void shift_left(self, Py_ssize_t origin) noexcept nogil:
        cdef lane staying = <lane>self.measure(origin + 1)
        cdef Trial left = self.backward.begin_trial(self.sequence[origin], self.mirror(origin), -1)
        for _ in range(self.shop.n_machines):
            try_machine(&left)
        cdef lane least = least_makespan(&left)
        if origin > 0 and least <= staying:
            self.move(origin, self.mirror(find_place(&left, least, False)))

    cdef double reinsert(self, job_t job, double measure, bint sideways) noexcept nogil:
        cdef lane makespan = <lane>measure
        cdef Py_ssize_t origin = self.positions[job], mirrored = self.mirror(origin)
        self.forward.update_heads(origin)
        self.backward.update_heads(mirrored)
        cdef Trial left = self.backward.begin_trial(job, mirrored, mirrored - 1)
        cdef Trial right = self.forward.begin_trial(job, origin, origin - 1)
        for _ in range(self.shop.n_machines):  # in turns, so that each hides the other's latency
            try_machine(&left)
            try_machine(&right)
        cdef lane least_left = least_makespan(&left), least_right = least_makespan(&right)
        cdef bint gains = least_left < makespan or sideways and least_left == makespan
        if origin > 0 and gains and least_left <= least_right:
            self.move(origin, self.mirror(find_place(&left, least_left, False)))
            return least_left
        if least_right < makespan:
            self.move(origin, find_place(&right, least_right, True))
            return least_right
        return makespan

    cdef int64_t work_of(self, Py_ssize_t positions) noexcept nogil:
        """Each machine also costs a start-up of about 64."""
        return (positions + 64) * self.shop.n_machines

    cdef inline Py_ssize_t mirror(self, Py_ssize_t position) noexcept nogil:
        return self.size - 1 - position

    cdef void move(self, Py_ssize_t origin, Py_ssize_t target) noexcept nogil:
        cdef job_t* sequence = self.sequence
        cdef job_t job = sequence[origin]
        cdef job_t* positions = &self.positions[0]
        cdef Py_ssize_t i
        self.forward.move(job, origin, target)
        self.backward.move(job, self.mirror(origin), self.mirror(target))
        move_job(sequence, origin, target)
        for i in range(min(origin, target), max(origin, target) + 1):
            positions[sequence[i]] = <job_t>i
