# Simulated annealing on the exact total cost.
#
# A move scores a window of places, and draws one by its Boltzmann weight. Where times are
# uncertain, the score is the mean over several MoveScorers, each in a scenario. They take new
# scenarios in turns, so that the sequence cannot fit itself to a few.

cdef enum:
    MOST_SCORERS = 64

cdef enum Kind:
    INSERT  # the job at the origin goes to the place
    SWAP  # with the job in the place
    ONE_TRIGGER  # in a plan, one machine gets a new trigger at the place
    ALL_TRIGGERS  # and at all positions from the origin to it

cdef double SWAP_SHARE = 0.35, FAR_SHARE = 0.7  # of moves: swaps, and windows away from the job
cdef double FAR_REACH = 120  # a far move costs about n, so beyond this n they grow rare
cdef double HOPELESS = 8  # temperatures behind
cdef double TRIGGER_SHARE = 0.3, RENEWAL = 0.3  # of moves: on triggers; with a new scenario


@cython.final
cdef class VectorAnnealer(Effort):
    cdef Shop shop  # with whole prices
    cdef double unit  # its score for 1 of the caller's
    cdef const int64_t[:, :, ::1] scenarios
    cdef list owned
    cdef (PyObject*)[MOST_SCORERS] scorers
    cdef Py_ssize_t n_scorers, renewed
    cdef job_t[::1] current, scratch
    cdef double best_score
    cdef double hot, cold
    cdef int64_t used  # of the work that this cooling has

    def __init__(self, Shop shop, generator, scenarios=None, Py_ssize_t n_scorers=1):
        """Without scenarios there is one: the shop's own times."""
        require_fit(shop)
        super().__init__(generator)
        self.scenarios = np.asarray(shop.times)[None] if scenarios is None else scenarios
        self.shop = shop.with_whole_prices().covering(np.asarray(self.scenarios))
        self.unit = self.shop.makespan_price / shop.makespan_price
        self.n_scorers = max(1, min(n_scorers, self.scenarios.shape[0], MOST_SCORERS))
        self.owned = [MoveScorer(self.shop) for _ in range(self.n_scorers)]
        for i in range(self.n_scorers):
            self.scorers[i] = <PyObject*>self.owned[i]
        self.current = np.zeros(shop.n_jobs * (1 + shop.n_machines * (shop.rest > 0)), np.int32)
        self.scratch = np.zeros(shop.n_jobs, dtype=np.int32)

    def aim(self, double hot, double cold, int64_t budget):
        """Plan a cooling between two temperatures, given as scores."""
        self.hot, self.cold = hot * self.unit * self.n_scorers, cold * self.unit * self.n_scorers
        self.budget, self.under_way = budget, False

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        memcpy(&self.current[0], &sequence[0], sequence.shape[0] * sizeof(job_t))
        self.used = 0
        for _ in range(self.n_scorers):
            self.renew_scorer()
        self.best_score = (<MoveScorer>self.scorers[0]).score

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        """`sequence` is kept at the best seen. Among scenarios none is known, so it is the last."""
        cdef bint is_exact = self.scenarios.shape[0] == 1
        cdef int64_t before
        cdef double progress, score
        while work[0] > 0 and self.budget > 0:
            before, progress = self.used, <double>self.used / (self.used + self.budget)
            self.make_move(1 / ((1 - progress) / self.hot + progress / self.cold))
            if self.scenarios.shape[0] > self.n_scorers and uniform(self.random) < RENEWAL:
                self.renew_scorer()
            work[0] -= self.used - before
            self.budget -= self.used - before
            score = (<MoveScorer>self.scorers[0]).score
            if score < self.best_score if is_exact else self.budget <= 0:
                self.best_score = score
                memcpy(&sequence[0], &self.current[0], sequence.shape[0] * sizeof(job_t))
        return self.budget <= 0

    @property
    def tracked_score(self):
        """That of the best sequence, as the moves added it up."""
        return self.best_score / self.unit

    def changes(self, job_t[::1] sequence, int kind, origin, first, machine=0, trigger=0):
        """What a kind of move would do to the score, at each place of a window."""
        cdef Moves moves
        cdef double[WINDOW] changes
        self.fill(&moves, <Kind>kind, origin, first, machine, trigger)
        self.begin(sequence)
        self.try_moves(&moves, INFINITY, changes)
        return [changes[i] / self.unit / self.n_scorers for i in range(moves.count)]

    cdef inline void renew_scorer(self) noexcept nogil:
        cdef const int64_t* times = &self.scenarios[self.renewed % self.scenarios.shape[0], 0, 0]
        cdef PyObject* oldest = self.scorers[self.renewed % self.n_scorers]
        self.used += (<MoveScorer>oldest).load(times, &self.current[0])
        self.renewed += 1

    cdef void try_moves(self, const Moves* moves, double hopeless, double* changes) noexcept nogil:
        cdef Py_ssize_t i
        memset(changes, 0, WINDOW * sizeof(double))
        for i in range(self.n_scorers):
            self.used += (<MoveScorer>self.scorers[i]).try_moves(moves, hopeless, changes)

    cdef void make_move(self, double temperature) noexcept nogil:
        cdef Moves moves
        cdef double[WINDOW] changes
        self.draw_moves(&moves)
        self.try_moves(&moves, HOPELESS * temperature if self.n_scorers == 1 else INFINITY, changes)
        cdef Py_ssize_t i, chosen = self.choose(&moves, temperature, changes)
        if chosen >= 0:
            apply_move(&moves, chosen, self.shop, &self.current[0], &self.scratch[0])
            for i in range(self.n_scorers):
                self.used += (<MoveScorer>self.scorers[i]).record(moves.a[chosen], moves.d[chosen])

    cdef inline void draw_moves(self, Moves* moves) noexcept nogil:
        cdef Py_ssize_t n = self.shop.n_jobs, count = min(n, WINDOW)
        cdef Py_ssize_t origin = below(self.random, n), first = origin, machine, trigger
        cdef Kind kind
        if self.shop.rest and uniform(self.random) < TRIGGER_SHARE:
            kind = ONE_TRIGGER if uniform(self.random) < 0.5 else ALL_TRIGGERS
            machine = below(self.random, self.shop.n_machines)
            trigger = below(self.random, self.shop.limits.shape[1])
            self.fill(moves, kind, origin, origin, machine, trigger)
            return
        if uniform(self.random) < min(FAR_SHARE, FAR_REACH / n):
            first = below(self.random, n)
        first -= below(self.random, count)
        first = max(0, min(first, n - count))
        self.fill(moves, SWAP if uniform(self.random) < SWAP_SHARE else INSERT, origin, first, 0, 0)

    cdef void fill(
        self,
        Moves* moves,
        Kind kind,
        Py_ssize_t origin,
        Py_ssize_t first,
        Py_ssize_t machine,
        Py_ssize_t trigger,
    ) noexcept nogil:
        cdef Py_ssize_t place
        moves.count, moves.first, moves.stop = 0, self.shop.n_jobs, 0
        moves.machine, moves.trigger = machine if kind > SWAP else -1, trigger
        for place in range(first, min(first + WINDOW, self.shop.n_jobs)):
            if kind == INSERT:
                add_insertion(moves, origin, place)
            elif kind == SWAP:
                add_swap(moves, origin, place)
            else:
                add_move(moves, origin if kind == ALL_TRIGGERS else place, 0, 0, place + 1)
        pad(moves)

    cdef inline Py_ssize_t choose(
        self, const Moves* moves, double temperature, const double* changes
    ) noexcept nogil:
        """Or -1, to leave things as they are. That is always one of the choices."""
        cdef double[WINDOW] weights
        cdef double least = 0, total
        cdef Py_ssize_t i
        cdef bint is_change
        for i in range(moves.count):
            least = min(least, changes[i])
        total = decay(-least / temperature)
        for i in range(moves.count):
            is_change = moves.d[i] - moves.a[i] > 1 if moves.machine < 0 else changes[i] != 0
            weights[i] = decay((changes[i] - least) / temperature) * is_change
            total += weights[i]
        total *= uniform(self.random)
        for i in range(moves.count):
            total -= weights[i]
            if total < 0:
                return i
        return -1
