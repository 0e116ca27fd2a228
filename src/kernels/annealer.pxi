# Simulated annealing on the exact total cost.
#
# A move scores a window of places, and draws one by its Boltzmann weight. Where times are
# uncertain, the score is the mean over several Tracks, each in a scenario. They take new scenarios
# in turns, so that the sequence cannot fit itself to a few.

cdef enum:
    WINDOW = 16
    MOST_TRACKS = 64

cdef double SWAP_SHARE = 0.35, FAR_SHARE = 0.7  # of moves: swaps, and windows away from the job
cdef double FAR_REACH = 120  # a far move costs about n, so beyond this n they grow rare
cdef double HOPELESS = 8  # temperatures behind
cdef double RELEVEL_SHARE = 0.3, RENEWAL = 0.3  # of moves: on a plan's levels; with a new scenario


@cython.final
cdef class VectorAnnealer(Effort):
    cdef Shop shop  # with whole prices
    cdef double unit  # its score for 1 of the caller's
    cdef const int64_t[:, :, ::1] scenarios
    cdef list owned
    cdef (PyObject*)[MOST_TRACKS] tracks
    cdef Py_ssize_t n_tracks, renewed
    cdef job_t[::1] current
    cdef double best_score
    cdef double hot, cold
    cdef int64_t used  # of the work that this cooling has

    def __init__(self, Shop shop, generator, scenarios=None, Py_ssize_t n_tracks=1):
        """Without scenarios there is one: the shop's own times."""
        require_fit(shop)
        super().__init__(generator)
        self.scenarios = np.asarray(shop.times)[None] if scenarios is None else scenarios
        self.shop = shop.with_whole_prices().covering(np.asarray(self.scenarios))
        self.unit = self.shop.makespan_price / shop.makespan_price
        self.n_tracks = max(1, min(n_tracks, self.scenarios.shape[0], MOST_TRACKS))
        self.owned = [Track(self.shop) for _ in range(self.n_tracks)]
        for i in range(self.n_tracks):
            self.tracks[i] = <PyObject*>self.owned[i]
        self.current = np.zeros(shop.n_jobs * (1 + shop.n_machines * (shop.rest > 0)), np.int32)

    def aim(self, double hot, double cold, int64_t budget):
        """Plan a cooling between two temperatures, given as scores."""
        self.hot, self.cold = hot * self.unit * self.n_tracks, cold * self.unit * self.n_tracks
        self.budget, self.under_way = budget, False

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        memcpy(&self.current[0], &sequence[0], sequence.shape[0] * sizeof(job_t))
        self.used = 0
        for _ in range(self.n_tracks):
            self.renew_track()
        self.best_score = (<Track>self.tracks[0]).score

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        """`sequence` is kept at the best seen. Among scenarios none is known, so it is the last."""
        cdef bint is_exact = self.scenarios.shape[0] == 1
        cdef int64_t before
        cdef double progress
        while work[0] > 0 and self.budget > 0:
            before, progress = self.used, <double>self.used / (self.used + self.budget)
            self.make_move(1 / ((1 - progress) / self.hot + progress / self.cold))
            if self.scenarios.shape[0] > self.n_tracks and uniform(self.random) < RENEWAL:
                self.renew_track()
            work[0] -= self.used - before
            self.budget -= self.used - before
            if (<Track>self.tracks[0]).score < self.best_score if is_exact else self.budget <= 0:
                self.best_score = (<Track>self.tracks[0]).score
                memcpy(&sequence[0], &self.current[0], sequence.shape[0] * sizeof(job_t))
        return self.budget <= 0

    @property
    def tracked_score(self):
        """That of the best sequence, as the moves added it up."""
        return self.best_score / self.unit

    def changes(self, job_t[::1] sequence, int kind, origin, first, machine=0, level=0):
        """What one move would do to the score, at each of its places."""
        count = min(self.shop.n_jobs - first, <Py_ssize_t>WINDOW)
        cdef Move move = Move(<Kind>kind, origin, first, count, machine, level)
        cdef double[WINDOW] changes
        self.begin(sequence)
        self.try_move(&move, INFINITY, changes)
        return [changes[i] / self.unit / self.n_tracks for i in range(move.count)]

    cdef inline void renew_track(self) noexcept nogil:
        cdef const int64_t* times = &self.scenarios[self.renewed % self.scenarios.shape[0], 0, 0]
        cdef PyObject* oldest = self.tracks[self.renewed % self.n_tracks]
        self.used += (<Track>oldest).load(times, &self.current[0])
        self.renewed += 1

    cdef void try_move(self, const Move* move, double hopeless, double* changes) noexcept nogil:
        cdef Py_ssize_t i
        memset(changes, 0, WINDOW * sizeof(double))
        for i in range(self.n_tracks):
            self.used += (<Track>self.tracks[i]).try_move(move, hopeless, changes)

    cdef void make_move(self, double temperature) noexcept nogil:
        cdef Move move = self.draw_move()
        cdef double[WINDOW] changes
        self.try_move(&move, HOPELESS * temperature if self.n_tracks == 1 else INFINITY, changes)
        cdef Py_ssize_t origin = move.origin, target = self.draw_place(&move, temperature, changes)
        cdef Py_ssize_t i, n = self.shop.n_jobs
        cdef job_t* jobs = &self.current[0]
        if target < 0:
            return
        if move.kind == INSERT:
            move_job(jobs, origin, target)
        elif move.kind == SWAP:
            jobs[origin], jobs[target] = jobs[target], jobs[origin]
        else:
            origin = origin if move.kind == RELEVEL_ALL else target
            for i in range(origin, target + 1):
                jobs[n + move.machine * n + i] = <job_t>move.level
        origin, target = min(origin, target), max(origin, target)
        for i in range(self.n_tracks):
            self.used += (<Track>self.tracks[i]).record(origin, target + 1)

    cdef inline Move draw_move(self) noexcept nogil:
        cdef Py_ssize_t n = self.shop.n_jobs, count = min(n, WINDOW)
        cdef Py_ssize_t origin = below(self.random, n), first = origin, machine, level
        cdef Kind kind
        if self.shop.rest and uniform(self.random) < RELEVEL_SHARE:
            kind = RELEVEL_ONE if uniform(self.random) < 0.5 else RELEVEL_ALL
            machine = below(self.random, self.shop.n_machines)
            level = below(self.random, self.shop.limits.shape[1])
            return Move(kind, origin, origin, min(count, n - origin), machine, level)
        if uniform(self.random) < min(FAR_SHARE, FAR_REACH / n):
            first = below(self.random, n)
        first -= below(self.random, count)
        first = max(0, min(first, n - count))
        kind = SWAP if uniform(self.random) < SWAP_SHARE else INSERT
        return Move(kind, origin, first, count, 0, 0)

    cdef inline Py_ssize_t draw_place(
        self, const Move* move, double temperature, const double* changes
    ) noexcept nogil:
        """Or -1, to leave things as they are. That is always one of the choices."""
        cdef double[WINDOW] weights
        cdef double least = 0, total
        cdef Py_ssize_t i
        cdef bint is_change
        for i in range(move.count):
            least = min(least, changes[i])
        total = decay(-least / temperature)
        for i in range(move.count):
            is_change = move.first + i != move.origin if move.kind <= SWAP else changes[i] != 0
            weights[i] = decay((changes[i] - least) / temperature) * is_change
            total += weights[i]
        total *= uniform(self.random)
        for i in range(move.count):
            total -= weights[i]
            if total < 0:
                return move.first + i
        return -1
