# What the beam searches share: levels of nodes, each with one more job than its parent.

cdef enum:
    WAITING, FREE, PLACED  # a job waits for an identical one, so that no node exists twice

cdef enum:
    WIDEST = 1 << 19  # a level is trimmed in one go, which must not hold up the clock
    SAMPLING = 16  # in a wide level, every so many nodes are expanded first, to find the cutoff


cdef struct Prefix:  # a view of one growing end of a node
    float* traits  # [trait], summed over its jobs
    float* end  # [machine]
    float* idle  # [machine]


cdef inline Py_ssize_t prefix_size(Py_ssize_t m) noexcept nogil:
    return 2 * m + TRAITS


cdef inline Prefix prefix_at(float* state, Py_ssize_t m) noexcept nogil:
    return Prefix(state, state + TRAITS, state + TRAITS + m)


cdef class Beam(Effort):
    """Orders the jobs from position `first` to `stop` anew. It draws no random numbers.

    Each level is as wide as an equal share of the budget allows, and as fits in `memory_cap` bytes.
    """

    cdef readonly bint exhaustive  # the last pass never lacked room for a child
    cdef Shop shop
    cdef Guide guide  # a pass may use it up
    cdef double mean_time
    cdef const float[::1] loads
    cdef const int32_t[::1] kinds  # equal for identical jobs
    cdef job_t[::1] next_twin, latest_of_kind
    cdef uint8_t[::1] furthest  # [job] the status that it has reached in any node
    cdef Py_ssize_t n_kinds
    cdef const uint32_t[::1] keys  # [job] random bits: those of a node's jobs add up to its own
    cdef Unplaced unplaced

    cdef Py_ssize_t first, stop, level, n_nodes, done
    cdef Py_ssize_t row_size, n_vectors  # of a node's value for each machine, with any padding
    cdef Py_ssize_t state_size, state_bytes  # in this build, and at most in any
    cdef Py_ssize_t capacity, memory_cap, width, n_sampled
    cdef bint growing
    cdef double overhead  # the work that it usually takes to open a level
    cdef Shortlist shortlist
    cdef object memory
    cdef float* states[2]  # [level % 2][node, state_size]
    cdef uint8_t* statuses[2]  # [level % 2][node, job]
    cdef Child* lineage  # [level, node]
    cdef int32_t* buckets  # a hash table of the shortlist

    def __init__(self, Shop shop, kinds, Py_ssize_t memory_cap, table):
        """`table` has a row for each job, as the ranks need it."""
        times = np.asarray(shop.times)
        self.shop = shop
        self.kinds = kinds
        self.loads = times.sum(axis=0).astype(np.float32)
        self.mean_time = max(times.sum(), 1) / times.size
        self.next_twin, self.latest_of_kind = np.zeros((2, shop.n_jobs), dtype=np.int32)
        self.furthest = np.zeros(shop.n_jobs, dtype=np.uint8)
        self.n_kinds = len(set(kinds.tolist()))
        self.keys = np.random.PCG64(0).random_raw(shop.n_jobs).astype(np.uint32)
        self.unplaced = Unplaced(table)
        self.memory, self.memory_cap = b"", memory_cap

    cdef void lay_out(self, Py_ssize_t n_rows, Py_ssize_t n_others, Py_ssize_t lanes) noexcept:
        """A node has rows of machines, padded to whole vectors, some other floats and its key."""
        cdef Py_ssize_t m = self.shop.n_machines, widest = 16 if lanes else 1
        self.row_size = (m + lanes - 1) // lanes * lanes if lanes else m
        self.n_vectors = self.row_size // FLANES
        self.state_size = n_rows * self.row_size + n_others + 1
        self.state_bytes = 4 * (n_rows * ((m + widest - 1) // widest * widest) + n_others + 1)

    cdef int prepare(
        self, const float[::1] guide, int64_t budget, Py_ssize_t first, Py_ssize_t stop
    ) except -1:
        if not 0 <= first < stop <= self.shop.n_jobs or guide.shape[0] != len(SETTINGS):
            raise ValueError("a beam needs a whole guide and a range of positions")
        self.guide = (<const Guide*>&guide[0])[0]
        self.budget, self.first, self.stop, self.under_way = budget, first, stop, False
        cdef Py_ssize_t n = self.shop.n_jobs, levels = stop - first
        cdef Py_ssize_t spare = n * (sizeof(Child) + 16)  # and below, 32 a node: for the buckets
        cdef Py_ssize_t node = (levels + 2) * sizeof(Child) + 2 * (self.state_bytes + n) + 32
        cdef Py_ssize_t work = self.work_per_node(min(levels, self.n_kinds) // 4)
        cdef Py_ssize_t width = min(budget // levels // work, WIDEST)
        self.capacity = width = max(1, min(width, (self.memory_cap - spare) // node))
        if len(self.memory) < width * node + spare:
            self.memory = b""  # free the old before taking the new
            self.memory = np.empty(width * node + spare, dtype=np.uint8)
        cdef uint8_t[::1] memory = self.memory
        self.shortlist = Shortlist(<Child*>&memory[0], 0, width, INFINITY)
        self.lineage = self.shortlist.children + 2 * width + n
        self.buckets = <int32_t*>(self.lineage + levels * width)
        self.states[0] = <float*>(self.buckets + 4 * (2 * width + n))
        self.states[1] = self.states[0] + width * self.state_size
        self.statuses[0] = <uint8_t*>(self.states[1] + width * self.state_size)
        self.statuses[1] = self.statuses[0] + width * n
        return 0

    # What a kind of beam defines.

    cdef int64_t begin_level(self) noexcept nogil:
        """Set its prices, and return the work that this took."""

    cdef int64_t work_per_node(self, Py_ssize_t n_unplaced) noexcept nogil:
        """To grow it and to expand it."""

    cdef void expand(self, Py_ssize_t node) noexcept nogil:
        """Nominate the node's children."""

    cdef void grow(self, float* state, float* parent, Child child) noexcept nogil:
        pass

    cdef void grow_prefix(self, job_t[::1] sequence) noexcept nogil:
        """Into the root."""
        cdef Py_ssize_t i
        for i in range(self.first):
            self.grow(self.states[0], self.states[0], Child(0, 0, sequence[i], 0))

    # The search.

    cdef inline float* state(self, Py_ssize_t level, Py_ssize_t node) noexcept nogil:
        return self.states[level & 1] + node * self.state_size

    cdef inline uint8_t* status(self, Py_ssize_t level, Py_ssize_t node) noexcept nogil:
        return self.statuses[level & 1] + node * self.shop.n_jobs

    cdef inline uint32_t* key(self, Py_ssize_t level, Py_ssize_t node) noexcept nogil:
        return <uint32_t*>self.state(level, node) + self.state_size - 1

    cdef inline Py_ssize_t jobs_left(self) noexcept nogil:
        """For a child of this level to place."""
        return self.stop - self.first - self.level - 1

    cdef inline Phase forward_phase(self) noexcept nogil:
        """Of a beam that grows only a prefix."""
        cdef Py_ssize_t m = self.shop.n_machines, left = self.jobs_left()
        cdef double placed = self.first + self.level
        return Phase(
            (placed + 1) / self.stop,
            decay(placed / m),
            decay(3.0 * left / m),
            self.mean_time * sqrt(left + 3.0),
        )

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        cdef uint8_t* status = self.status(0, 0)
        cdef Py_ssize_t i
        cdef job_t job
        memset(status, PLACED, self.shop.n_jobs)
        memset(&self.latest_of_kind[0], -1, self.shop.n_jobs * sizeof(job_t))
        for i in range(self.stop - 1, self.first - 1, -1):
            job = sequence[i]
            status[job] = FREE
            self.next_twin[job] = self.latest_of_kind[self.kinds[job]]
            self.latest_of_kind[self.kinds[job]] = job
            if self.next_twin[job] >= 0:
                status[self.next_twin[job]] = WAITING
        memset(self.states[0], 0, self.state_size * sizeof(float))
        self.level = self.done = self.unplaced.size = 0
        self.n_nodes, self.growing, self.exhaustive = 1, False, True
        self.grow_prefix(sequence)
        for i in range(self.shop.n_jobs - 1, self.stop - 1, -1):
            self.grow(self.states[0], self.states[0], Child(0, 0, ~sequence[i], 0))
        for i in range(self.first, self.stop):
            self.furthest[sequence[i]] = status[sequence[i]]
            if status[sequence[i]] == FREE:
                self.unplaced.add(sequence[i])

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        cdef int64_t cost
        while work[0] > 0:
            cost = self.work_per_node(self.unplaced.size)
            if self.growing:
                self.grow_next()
                cost = cost // 8
            else:
                cost -= cost // 8
                if self.done == 0:
                    cost += self.open_level()
                self.expand_next()
            work[0] -= cost
            self.budget -= cost
            self.done += 1
            if self.done < self.n_nodes:
                continue
            if not self.growing:
                if self.shortlist.size == 0:
                    return True
                if self.jobs_left() == 0:
                    self.write_best(sequence)
                    return True
                self.end_level()
            self.growing, self.done = not self.growing, 0
        return False

    cdef inline void expand_next(self) noexcept nogil:
        """A cutoff from a sample spares the shortlist most of the children that would not last."""
        cdef size_t others = self.done - self.n_sampled
        if self.done < self.n_sampled:
            self.expand(SAMPLING * self.done)
        else:
            self.expand(others + (others // (SAMPLING - 1) + 1 if self.n_sampled else 0))
        if self.done + 1 == self.n_sampled:
            trim(&self.shortlist)
            self.shortlist.width = self.width
        elif self.shortlist.size >= 2 * self.shortlist.width:
            self.drop_likes()
            trim(&self.shortlist)

    cdef inline void nominate(self, Child child) noexcept nogil:
        """It is kept if its parent may place its job. Counting it or not takes no branch."""
        self.shortlist.children[self.shortlist.size] = child
        self.shortlist.size += self.status(self.level, child.parent)[job_of(child)] == FREE

    cdef void drop_likes(self) noexcept nogil:
        """Of children with the same jobs and the same last one, keep the best.

        Where many jobs are alike, the others would soon crowd out all the rest.
        """
        if self.guide.variety < 0.5 or self.shortlist.size <= self.shortlist.width:
            return
        cdef Child* children = self.shortlist.children
        cdef Py_ssize_t size = 0, n_buckets = 2 * self.shortlist.size, bucket, i
        cdef uint32_t* keys = <uint32_t*>self.buckets + n_buckets
        cdef uint32_t key
        memset(self.buckets, -1, n_buckets * sizeof(int32_t))
        for i in range(self.shortlist.size):
            key = self.key(self.level, children[i].parent)[0]
            key += 3 * self.keys[job_of(children[i])]
            bucket = <int64_t>key * n_buckets >> 32
            while self.buckets[bucket] >= 0 and keys[self.buckets[bucket]] != key:
                bucket = bucket + 1 if bucket + 1 < n_buckets else 0
            if self.buckets[bucket] < 0:
                self.buckets[bucket], keys[size], children[size] = <int32_t>size, key, children[i]
                size += 1
            elif children[i].rank < children[self.buckets[bucket]].rank:
                children[self.buckets[bucket]] = children[i]
        self.exhaustive &= size == self.shortlist.size
        self.shortlist.size = size

    cdef int64_t open_level(self) noexcept nogil:
        self.drop_placed_jobs()
        cdef int64_t work = self.begin_level() + 20 * self.unplaced.size + 500
        self.overhead += (work - self.overhead) / min(self.level + 1, 8)
        cdef double share = self.budget // (self.jobs_left() + 1) - self.overhead
        share /= self.work_per_node(self.unplaced.size)
        self.width = <Py_ssize_t>max(1.0, min(share, <double>self.capacity))
        self.shortlist.width, self.n_sampled = self.width, 0
        if min(self.width, self.n_nodes) >= 12 * SAMPLING and self.guide.variety < 0.5:
            self.n_sampled = (self.n_nodes + SAMPLING - 1) // SAMPLING
            self.shortlist.width = self.width * 9 // (8 * SAMPLING) + 6
        return work

    cdef void end_level(self) noexcept nogil:
        self.drop_likes()
        trim(&self.shortlist)
        self.exhaustive &= self.shortlist.cutoff == INFINITY
        self.n_nodes = self.shortlist.size
        memcpy(
            self.lineage + self.level * self.capacity,
            self.shortlist.children,
            self.n_nodes * sizeof(Child),
        )
        self.shortlist.size, self.shortlist.cutoff = 0, INFINITY
        self.level += 1

    cdef inline void grow_next(self) noexcept nogil:
        cdef Child child = self.lineage[(self.level - 1) * self.capacity + self.done]
        cdef uint8_t* status = self.status(self.level, self.done)
        cdef job_t job = job_of(child)
        memcpy(status, self.status(self.level - 1, child.parent), self.shop.n_jobs)
        status[job] = PLACED
        self.key(self.level, self.done)[0] = self.key(self.level - 1, child.parent)[0]
        self.key(self.level, self.done)[0] += self.keys[job]
        if self.next_twin[job] >= 0:
            status[self.next_twin[job]] = FREE
            if self.furthest[job] != PLACED:
                self.unplaced.add(self.next_twin[job])
        self.furthest[job] = PLACED
        cdef float* parent = self.state(self.level - 1, child.parent)
        self.grow(self.state(self.level, self.done), parent, child)

    cdef void drop_placed_jobs(self) noexcept nogil:
        cdef Py_ssize_t node, slot
        for slot in range(self.unplaced.size - 1, -1, -1):
            if self.furthest[self.unplaced.jobs[slot]] != PLACED:
                continue
            for node in range(self.n_nodes):
                if self.status(self.level, node)[self.unplaced.jobs[slot]] != PLACED:
                    break
            else:
                self.unplaced.remove(slot)

    cdef void find_mean(self, const float* row, float* sums) noexcept nogil:
        """That of a row of the level's first node, over a sample of all."""
        cdef Py_ssize_t sample = min(self.n_nodes, 16), k, node
        cdef float share = 1.0 / sample
        memset(sums, 0, self.shop.n_machines * sizeof(float))
        for node in range(sample):
            for k in range(self.shop.n_machines):
                sums[k] += row[node * self.state_size + k] * share

    cdef void write_best(self, job_t[::1] sequence) noexcept nogil:
        """Follow the best last child back to the root, and replay its moves."""
        self.shortlist.width = 1
        trim(&self.shortlist)
        cdef job_t* moves = &self.latest_of_kind[0]
        cdef Child child = self.shortlist.children[0]
        cdef Py_ssize_t level, head = self.first, back = self.stop
        for level in range(self.level, -1, -1):
            moves[level] = child.move
            if level > 0:
                child = self.lineage[(level - 1) * self.capacity + child.parent]
        for level in range(self.level + 1):
            if moves[level] >= 0:
                sequence[head] = moves[level]
                head += 1
            else:
                back -= 1
                sequence[back] = ~moves[level]
