# Taillard's acceleration for any shop that is priced by its makespan alone. A lane is a position.
#
# A *head* is the state of the machines after a prefix. A *tail* is the same for a suffix, in the
# mirrored shop: there, a machine's end is the time from its first operation in the suffix to the
# makespan. So a job at a position needs one pass of the rule, from the head to the tail. Both are
# kept from call to call, as far as the sequence stays the same at that end.

from .shop cimport State


@cython.final
cdef class Heads:
    """In a shop or in its mirror image, by the number of jobs from that end."""

    cdef Shop shop
    cdef const int64_t[::1] extras  # [job] added to its completion: in the mirror, its release date
    cdef job_t[::1] jobs
    cdef Py_ssize_t known
    cdef lane[:, ::1] ends, families  # [machine, LANES + count]; the makespans follow the ends
    cdef int64_t[::1] scratch

    def __init__(self, Shop shop, extras):
        self.shop, self.extras = shop, extras
        self.jobs = np.zeros(shop.n_jobs, dtype=np.int32)
        self.ends = lane_matrix(shop.n_machines + 1, shop.n_jobs + 2 * LANES)
        self.families = lane_matrix(shop.n_machines, shop.n_jobs + 2 * LANES)
        self.scratch = np.zeros(shop.scratch_size, dtype=np.int64)
        shop.begin_state(&self.scratch[0])
        for k in range(shop.n_machines):
            self.families[k, LANES] = <lane>(<State*>&self.scratch[0])[k].family

    cdef void follow(self, const job_t* first, Py_ssize_t step, Py_ssize_t size) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, same = 0, i, k
        cdef State* states = <State*>&self.scratch[0]
        cdef int64_t makespan
        while same < min(size, self.known) and self.jobs[same] == first[same * step]:
            same += 1
        if same == size:
            return
        for k in range(m):
            states[k] = State(self.ends[k, LANES + same], 0, 0, self.families[k, LANES + same])
        makespan = self.ends[m, LANES + same]
        for i in range(same, size):
            self.jobs[i] = first[i * step]
            makespan = max(
                makespan,
                self.shop.advance(<int64_t*>states, self.jobs[i], NULL) + self.extras[self.jobs[i]],
            )
            for k in range(m):
                self.ends[k, LANES + i + 1] = <lane>states[k].end
            for k in range(m if self.shop.has_changeovers else 0):
                self.families[k, LANES + i + 1] = <lane>states[k].family
            self.ends[m, LANES + i + 1] = <lane>makespan
        self.known = size


@cython.final
cdef class TailScorer(InsertionScorer):
    cdef Heads heads, tails
    cdef lane[:, ::1] machines, operations, row

    def __init__(self, Shop shop):
        super().__init__(shop)
        fit_to_lanes(shop)
        m, release = shop.n_machines, shop.fields["release"]
        zeros = np.zeros(shop.n_jobs, dtype=np.int64)
        self.heads = Heads(shop, zeros)
        self.tails = Heads(shop.mirrored(), zeros if release is None else release)
        self.machines = lane_matrix(1, m * sizeof(Machine) // sizeof(lane))
        self.operations = lane_matrix(1, m * sizeof(Operation) // sizeof(lane))
        self.row = lane_matrix(1, shop.n_columns * LANES)

    cdef void score(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* scores
    ) noexcept nogil:
        cdef vec* row = <vec*>&self.row[0, 0]
        cdef double[LANES] window
        cdef Py_ssize_t first, column, v
        self.heads.follow(sequence, 1, size)
        if size:  # an empty sequence may be NULL
            self.tails.follow(sequence + size - 1, -1, size)
        for column in range(self.shop.n_columns):
            row[column] = vsplat(<lane>self.shop.table[job, column])
        for v in range(vectors_for(size + 1)):
            first = v * LANES
            memset(window, 0, sizeof(window))
            vadd_priced(window, self.shop.makespan_price, self.makespans(first, size - first, row))
            memcpy(scores + first, window, min(LANES, size + 1 - first) * sizeof(double))

    cdef inline vec makespans(self, Py_ssize_t before, Py_ssize_t after, vec* row) noexcept nogil:
        """With so many jobs before the new one and after it, in lane 0."""
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef Machine* machines = <Machine*>&self.machines[0, 0]
        cdef vec makespan, free, family
        for k in range(m):
            machines[k].end = vload(&self.heads.ends[k, LANES + before])
            machines[k].family = vload(&self.heads.families[k, LANES + before])
        makespan = pass_job(self.shop, machines, row, <Operation*>&self.operations[0, 0])
        makespan = vmax(makespan, vload(&self.heads.ends[m, LANES + before]))
        makespan = vmax(makespan, vreverse(vload(&self.tails.ends[m, after + 1])))
        for k in range(m):
            free = machines[k].end
            if self.shop.has_changeovers:
                family = vreverse(vload(&self.tails.families[m - 1 - k, after + 1]))
                free = vadd(free, changeover(changeovers_of(self.shop, k), machines + k, family))
            free = vadd(free, vreverse(vload(&self.tails.ends[m - 1 - k, after + 1])))
            makespan = vmax(makespan, free)
        return makespan

    cdef int64_t work_of(self, Py_ssize_t positions) noexcept nogil:
        return (positions + 8) * (5 * self.shop.n_machines + 20)
