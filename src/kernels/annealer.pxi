# Simulated annealing on the exact score.
#
# It scores a window of moves, and draws one of them by its Boltzmann weight. Where times are
# uncertain, the score is the mean over several MoveScorers, each in a scenario. They take new
# scenarios in turns, so that the sequence cannot fit itself to a few.

cdef enum:
    MOST_SCORERS = 64

cdef double HOPELESS = 11  # temperatures behind
cdef double RENEWAL = 0.3  # the share of windows after which a scenario is replaced


@cython.final
cdef class VectorAnnealer(Effort):
    cdef Shop shop
    cdef lane[::1] tables  # one for each scenario
    cdef Py_ssize_t n_scenarios
    cdef Neighbourhood neighbourhood
    cdef list owned
    cdef (PyObject*)[MOST_SCORERS] scorers
    cdef Py_ssize_t n_scorers, renewed
    cdef job_t[::1] current, scratch
    cdef double best_score
    cdef double hot, fall  # the logarithm of hot over cold
    cdef int64_t used  # of the work that this cooling has
    cdef bint tidies, moves_jobs
    cdef const int32_t[::1] places  # [job] in the sequence to come near to, while it tidies

    def __init__(self, Shop shop, generator, scenarios=None, Py_ssize_t n_scorers=1):
        """Without scenarios there is one: the shop's own times."""
        super().__init__(generator)
        self.shop = shop if scenarios is None else shop.covering(scenarios)
        self.tables = lane_table(self.shop, scenarios)
        self.n_scenarios = 1 if scenarios is None else len(scenarios)
        self.n_scorers = max(1, min(n_scorers, self.n_scenarios, MOST_SCORERS))
        self.owned = [MoveScorer(self.shop) for _ in range(self.n_scorers)]
        for i in range(self.n_scorers):
            self.scorers[i] = <PyObject*>self.owned[i]
        self.current = np.zeros(shop.solution_size, dtype=np.int32)
        self.scratch = np.zeros(shop.n_jobs, dtype=np.int32)
        self.neighbourhood = Neighbourhood(shop, generator, self.current)

    def aim(self, double hot, double cold, int64_t budget):
        """Plan a cooling between two temperatures, given as scores."""
        self.hot, self.fall = hot * self.n_scorers, log(hot / cold)
        self.budget, self.under_way, self.tidies, self.moves_jobs = budget, False, False, True

    def aim_to_tidy(self, places, int64_t budget):
        """Plan a descent by `tidiest`. Without `places`, it changes only triggers."""
        self.aim(1, 1, budget)
        self.tidies, self.moves_jobs = True, places is not None
        self.places = self.scratch if places is None else places

    cdef inline size_t bytes_of(self, job_t[::1] sequence) noexcept nogil:
        """Without any placements that follow the solution."""
        return min(sequence.shape[0], self.current.shape[0]) * sizeof(job_t)

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        memcpy(&self.current[0], &sequence[0], self.bytes_of(sequence))
        self.used = 0
        self.neighbourhood.follow(0, self.shop.n_jobs)
        for _ in range(self.n_scorers):
            self.renew_scorer()
        self.best_score = (<MoveScorer>self.scorers[0]).score

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        """`sequence` is kept at the best seen. Among scenarios none is known, so it is the last."""
        cdef bint is_exact = self.n_scenarios == 1
        cdef int64_t before
        cdef double progress, score
        while work[0] > 0 and self.budget > 0:
            before, progress = self.used, <double>self.used / (self.used + self.budget)
            self.make_move(self.hot * decay_by(progress * self.fall, 12))
            if self.n_scenarios > self.n_scorers and uniform(self.random) < RENEWAL:
                self.renew_scorer()
            work[0] -= self.used - before
            self.budget -= self.used - before
            score = (<MoveScorer>self.scorers[0]).score
            if score < self.best_score or self.tidies if is_exact else self.budget <= 0:
                self.best_score = score
                memcpy(&sequence[0], &self.current[0], self.bytes_of(sequence))
        return self.budget <= 0

    @property
    def tracked_score(self):
        """That of the best sequence, as the moves added it up."""
        return self.best_score

    def changes(self, job_t[::1] sequence, blocks, machine=-1, trigger=0):
        """What each move, given as (a, b, c, d), would do to the score."""
        cdef Moves moves
        cdef double[WINDOW] changes
        clear_moves(&moves, machine, trigger)
        for a, b, c, d in blocks[:WINDOW]:
            add_move(&moves, a, b, c, d)
        pad(&moves)
        self.begin(sequence)
        self.try_moves(&moves, INFINITY, changes)
        return [changes[i] / self.n_scorers for i in range(moves.count)]

    cdef inline void renew_scorer(self) noexcept nogil:
        cdef Py_ssize_t size = self.shop.n_jobs * self.shop.n_columns
        cdef const lane* table = &self.tables[self.renewed % self.n_scenarios * size]
        cdef PyObject* oldest = self.scorers[self.renewed % self.n_scorers]
        self.used += (<MoveScorer>oldest).load(table, &self.current[0])
        self.renewed += 1

    cdef void try_moves(self, const Moves* moves, double hopeless, double* changes) noexcept nogil:
        cdef Py_ssize_t i
        memset(changes, 0, WINDOW * sizeof(double))
        for i in range(self.n_scorers):
            self.used += (<MoveScorer>self.scorers[i]).try_moves(moves, hopeless, changes)

    cdef void make_move(self, double temperature) noexcept nogil:
        cdef Moves moves
        cdef double[WINDOW] changes
        cdef double hopeless = HOPELESS * temperature if self.n_scorers == 1 else INFINITY
        if self.tidies:
            hopeless = INFINITY
        self.used += 200
        self.neighbourhood.draw(&moves, self.moves_jobs)
        if moves.count == 0:
            return
        pad(&moves)
        self.try_moves(&moves, hopeless, changes)
        cdef Py_ssize_t i, chosen
        cdef double noise
        if self.tidies:
            noise = 1e-13 * self.best_score
            chosen = tidiest(&moves, self.shop, &self.current[0], &self.places[0], changes, noise)
        else:
            chosen = self.choose(&moves, temperature, changes)
        if chosen >= 0:
            apply_move(&moves, chosen, self.shop, &self.current[0], &self.scratch[0])
            self.neighbourhood.follow(moves.a[chosen], moves.d[chosen])
            for i in range(self.n_scorers):
                self.used += (<MoveScorer>self.scorers[i]).record(moves.a[chosen], moves.d[chosen])

    cdef inline Py_ssize_t choose(
        self, const Moves* moves, double temperature, const double* changes
    ) noexcept nogil:
        """Or -1, to leave things as they are. That is always one of the choices."""
        cdef double[WINDOW] weights
        cdef double excess, least = 0, total, coldness = 1 / temperature
        cdef Py_ssize_t i
        for i in range(moves.count):
            least = min(least, changes[i])
        total = decay(-least * coldness)
        for i in range(moves.count):
            excess = (changes[i] - least) * coldness
            if excess > 12 or (moves.machine >= 0 and abs(changes[i]) * coldness < 1e-6):
                weights[i] = 0
            else:
                weights[i] = decay(excess)
                total += weights[i]
        total *= uniform(self.random)
        for i in range(moves.count):
            total -= weights[i]
            if total < 0:
                return i
        return -1
