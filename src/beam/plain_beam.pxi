# What the two beams for plain shops share.
#
# A node is exact, in floats, and grows with a machine in each lane. Its children are ranked with a
# job in each lane, in 16 bits. That is room enough, because a child needs no time of day, only each
# machine's *queue*: how long after the machine before it it ends. With `delay` the idle time that
# the job has caused on the machine before, and `time` its own there,
#
#     idle = max(delay + time - queue, 0)        new queue = max(queue - delay - time, 0) + new time
#
# Times are rounded down, and sums saturate. The makespan beam rounds queues up, so it never
# overstates idle time, and its proofs hold.

cdef enum:
    NEVER_TAKEN = 32767  # a rank
    USUAL_SCALE = 2048  # 16-bit units in the mean time, where the longest times allow
    PARTS = 1024  # of the mean time. Sums over machines are whole parts, so lanes decide nothing


cdef inline int16_t short_of(double x) noexcept nogil:
    return <int16_t>max(min(x, <double>INT16_MAX), -<double>INT16_MAX)


cdef inline svec factor_of(double x) noexcept nogil:
    """For `sscaled`. It lies within a half of zero."""
    return ssplat(short_of(65536 * x))


cdef struct Factor:  # of any size
    svec whole, part
    svec most  # that it can multiply


cdef inline Factor any_factor(double x) noexcept nogil:
    cdef int whole = <int>(min(x, 10000.0) + 0.5)
    return Factor(ssplat(whole), factor_of(x - whole), ssplat(INT16_MAX // max(whole, 1)))


cdef inline svec times_factor(svec a, const Factor* factor) noexcept nogil:
    """Neither may be negative."""
    return ssum(sprod(sleast(a, factor.most), factor.whole), sscaled(a, factor.part))


cdef inline svec next_idle(svec* ready, svec* queue, svec time) noexcept nogil:
    """One step of the recurrence above. `ready` is delay + time. Returns the idle time."""
    cdef svec idle = sexcess(ready[0], queue[0])
    queue[0], ready[0] = ssum(sexcess(queue[0], ready[0]), time), ssum(idle, time)
    return idle


cdef inline svec barred_if_greater(svec a, svec b, svec rank) noexcept nogil:
    cdef svec bar = sif_greater(a, b, ssplat(NEVER_TAKEN))
    rank = sgreatest(sleast(rank, ssplat(NEVER_TAKEN - 1)), ssplat(-NEVER_TAKEN))
    return ssum(ssum(rank, bar), bar)


cdef inline fvec queues_at(Prefix prefix, Py_ssize_t k) noexcept nogil:
    """Of the machines from k on. That of the first machine means nothing."""
    return fdiff(fload(prefix.end + k), fload(prefix.end + k - 1))


cdef inline fvec idle_before(
    Prefix parent, const float* before, Py_ssize_t k, fvec* start
) noexcept nogil:
    """That of the machines from k on, ahead of a job with so much work `before` each.

    Were the job never to wait, it could start at `end - before` for each machine's sake. It is
    held up by the latest of those so far, which `start` carries from vector to vector.
    """
    cdef fvec own = fdiff(fload(parent.end + k), fload(before + k))
    cdef fvec latest = fgreatest(frunning_max(fgreatest(own, fsplat(0))), start[0])
    start[0] = flast(latest)
    return fdiff(latest, own)


cdef inline void extend(
    Prefix prefix, Prefix parent, const float* times, Py_ssize_t k, fvec idle
) noexcept nogil:
    """`prefix` becomes `parent` with one more job, on the machines from k on."""
    fstore(prefix.end + k, fsum(fsum(fload(parent.end + k), idle), fload(times + k)))
    fstore(prefix.idle + k, fsum(fload(parent.idle + k), idle))


cdef inline void add_traits(Prefix prefix, Prefix parent, const float* traits) noexcept nogil:
    cdef float[TRAITS] sums
    cdef Py_ssize_t i
    for i in range(TRAITS):
        sums[i] = parent.traits[i] + traits[i]
    memcpy(prefix.traits, sums, sizeof(sums))


cdef class PlainBeam(Beam):
    cdef float scale  # 16-bit units in a tick: a whole number, or a power of two
    cdef float gain  # 16-bit units of rank in one of time, at this level
    cdef float parts  # in a tick
    cdef float[::1] last_state
    cdef float[TRAITS] trait_prices

    def __init__(self, Shop shop, kinds, Py_ssize_t memory_cap, double scale):
        self.scale = int(scale) if scale >= 1 else 0.5 ** int(1 / scale).bit_length()
        times = (np.asarray(shop.times) * <double>self.scale).clip(max=INT16_MAX)
        super().__init__(shop, kinds, memory_cap, times.astype(np.int16))
        self.parts = PARTS / self.mean_time
        self.last_state = np.zeros(4 * (shop.n_machines + 16) + 2 * TRAITS + 3, dtype=np.float32)

    cdef object in_rows(self, times):
        """[job, 0 or 1, machine] the times, and the job's work before each machine."""
        padded = np.pad(times, ((0, 0), (0, self.row_size - self.shop.n_machines)))
        return np.stack([padded, padded.cumsum(axis=1) - padded], axis=1).astype(np.float32)

    cdef inline vec plus(self, vec total, fvec ticks) noexcept nogil:
        return vadd(total, fwhole(fprod(ticks, fsplat(self.parts))))

    cdef inline float ticks_in(self, vec total) noexcept nogil:
        return vtotal(total) / self.parts

    cdef inline void set_gain(self, double dearest) noexcept nogil:
        """As high as the dearest price allows, and as leaves room for a usual child's rank."""
        cdef double usual = self.scale * self.mean_time * (self.shop.n_machines + 15)
        self.gain = min(0.5 / dearest, INT16_MAX / (usual * (1 + dearest / 3)))

    # What a kind of plain beam defines.

    cdef float cost_of(self, float* state) noexcept nogil:
        """Of a node that has all its jobs, or infinity if it is of no use."""

    cdef void expand_ranks(self, Py_ssize_t node) noexcept nogil:
        """Rank the node's children, and nominate them."""

    cdef void expand(self, Py_ssize_t node) noexcept nogil:
        """At the last level a node has one child, which is judged by its exact cost."""
        if self.jobs_left() > 0:
            self.expand_ranks(node)
            return
        cdef const uint8_t* status = self.status(self.level, node)
        cdef const job_t* job = &self.unplaced.jobs[0]
        while status[job[0]] != FREE:
            job += 1
        cdef Child child = Child(0, <int32_t>node, job[0], 0)
        self.grow(&self.last_state[0], self.state(self.level, node), child)
        child.rank = self.cost_of(&self.last_state[0])
        if child.rank < self.shortlist.cutoff:
            self.nominate(child)

    cdef inline void nominate_children(
        self, int32_t node, float base, const int16_t* ranks, const int16_t* shortages, bint to_back
    ) noexcept nogil:
        """`ranks`, by slot, are on top of `base`, which is in ticks."""
        cdef float per_tick = self.scale * self.gain, ticks = 1 / per_tick
        cdef svec cutoff = ssplat(short_of((self.shortlist.cutoff - base) * per_tick))
        cdef Py_ssize_t size = self.unplaced.size, first = 0, slot, i
        cdef unsigned chances
        cdef int32_t move
        while first < size:
            chances = 0
            for i in range(32 // SLANES):
                chances |= sless_bits(sload(ranks + first + i * SLANES), cutoff) << i * SLANES
            if size - first < 32:
                chances &= (<unsigned>1 << (size - first)) - 1
            while chances:
                slot, chances = first + lowest_bit(chances), chances & (chances - 1)
                move = self.unplaced.jobs[slot] ^ -to_back
                self.nominate(
                    Child(base + ticks * ranks[slot], node, move, ticks * shortages[slot])
                )
            first += 32
