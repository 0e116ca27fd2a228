# Simulated annealing that needs no scale.
#
# A cooling does not prescribe the temperature, but the share of the worse candidates that are
# taken. The temperature rises a little with each that is refused and falls with each that is taken,
# so it finds the cost's own scale, and a few huge penalties do not move it. Coolings get longer,
# and the last ends with the run. Each begins at the best sequence and ends by polishing the best.
#
# A batch holds many moves of one sequence, of which only one can be made. The others that were
# taken are not wasted: the next batch tries them again, one on top of the other.

cdef enum:
    TUNING = 128  # candidates between two updates of the cooling and the mix of moves
    MOST_RETRIES = 16
    MOST_ENUMERATED = 12  # jobs

cdef double HOTTEST = 0.1  # the share that is taken as a long cooling begins
cdef double AMPLE = 30  # candidates for each pair of jobs, at which a cooling begins half as hot
cdef double POLISHING = 0.04  # of a cooling
cdef double GROWTH = 3  # from one cooling to the next


@cython.final
cdef class CustomAnnealer:
    """`limit` is the number of candidates that the run is expected to have. It may be revised.

    Where all orders of the jobs fit within it, they are tried, and the search is then `complete`.
    """

    cdef public double limit
    cdef readonly int64_t spent
    cdef readonly bint complete
    cdef Meter meter
    cdef Precedence precedence
    cdef bint has_pairs, enumerates
    cdef object generator
    cdef Random* random
    cdef Py_ssize_t n, first  # jobs, and how many of them are fixed
    cdef double orders  # of the others, or infinity

    cdef job_t[::1] current
    cdef double cost
    cdef job_t[:, ::1] rows
    cdef double[::1] costs
    cdef Move[BATCH] moves  # [row] the first `retries` are left from the batch before
    cdef Py_ssize_t retries
    cdef Mix mix

    cdef int64_t begun, tuned  # when the cooling began, and was last tuned
    cdef double length, heat  # the latter is a factor on HOTTEST
    cdef double record, low  # the best cost before the cooling, and its own once it is cool
    cdef bint polishes
    cdef double temperature, gain  # and how fast that changes
    cdef double share, expected  # of the worse candidates to take, and the sum of those shares

    def __init__(self, Shop shop, Meter meter, const job_t[::1] start, generator):
        """`start` serves while the meter has no best."""
        self.meter, self.generator, self.random = meter, generator, stream_of(generator)
        self.n, self.first, self.has_pairs = shop.n_jobs, shop.n_first, shop.has_pairs
        self.precedence = Precedence(shop) if shop.has_pairs else None
        self.current, self.cost = np.array(start), INFINITY
        self.rows = np.zeros((meter.width, self.n), dtype=np.int32)
        self.costs = np.zeros(meter.width)
        self.orders = 1 if self.n - self.first <= MOST_ENUMERATED else INFINITY
        for count in range(min(self.n - self.first, MOST_ENUMERATED)):
            self.orders *= count + 1
        self.heat, self.tuned, self.record = 1, -TUNING, INFINITY

    def advance(self, int64_t until):
        """Go on up to that many candidates in all, a new best or the end of a slice."""
        self.meter.wake()
        if self.meter.needs_gil:
            self.run(until)
        else:
            with nogil:
                self.run(until)

    cdef void run(self, int64_t until) noexcept nogil:
        cdef double best = self.meter.best_cost
        while self.spent < until and self.meter.best_cost == best:
            if self.meter.is_due or self.meter.has_ended or self.complete:
                return
            if self.spent >= self.tuned + TUNING and not self.enumerates:
                self.tune()
            if self.enumerates:
                self.try_next_orders()
            else:
                self.try_moves()
            self.spent += self.meter.width

    cdef void tune(self) noexcept nogil:
        cdef double pairs = <double>(self.n - self.first) * (self.n - self.first)
        self.tuned = self.spent
        if self.orders <= max(<double>TUNING, min(8.0 * self.spent, self.limit - self.spent)):
            self.begin_enumeration()
            return
        if self.spent - self.begun >= self.span():
            self.begin_cooling()
        cdef double span = max(self.span(), 1.0)
        cdef double left = max(1 - (self.spent - self.begun) / span, 0.0)
        cdef double hottest = min(self.heat * HOTTEST * span / (span + AMPLE * pairs), 0.7)
        if left < POLISHING and not self.polishes:
            self.polishes = True
            self.return_to_best()
        self.share = 1 / (pairs + 50) + hottest * left * left * left
        self.gain = min(max(1 / sqrt(self.share * span), 0.001), 0.5)
        remix(&self.mix)

    cdef inline double span(self) noexcept nogil:
        """Of this cooling: its length, or all that is left if no longer one would fit after it."""
        cdef double rest = self.limit - self.begun
        return rest if rest < (1 + GROWTH) * self.length else self.length

    cdef void begin_cooling(self) noexcept nogil:
        """One that fell short of the best was too hot, and one that only came back too cold."""
        cdef double size = self.n - self.first
        if self.low == self.record:
            self.heat = min(self.heat * 3, 30.0)
        elif self.low > self.record:
            self.heat = max(self.heat * 0.5, 0.01)
        self.length = min(max(GROWTH * self.length, 20 * size), 30_000 * size * size)
        self.begun, self.record, self.low = self.spent, self.meter.best_cost, INFINITY
        self.polishes, self.expected = False, 0
        self.return_to_best()

    cdef void return_to_best(self) noexcept nogil:
        if self.polishes:
            self.low = min(self.low, self.cost)
        if self.meter.best_cost < INFINITY:
            self.go_to(&self.meter.best_jobs[0], self.meter.best_cost)
            self.retries = 0

    cdef inline void go_to(self, const job_t* jobs, double cost) noexcept nogil:
        memcpy(&self.current[0], jobs, self.n * sizeof(job_t))
        self.cost = cost
        if not self.polishes and self.spent - self.begun > self.length / 2:
            self.low = min(self.low, cost)

    cdef void try_moves(self) noexcept nogil:
        cdef Py_ssize_t width = self.meter.width, chosen = -1, kept = 0, row
        cdef double promised = self.cost
        cdef const job_t* base = &self.current[0]
        cdef Move* moves = self.moves
        cdef Move made = Move(0, 0, 0, 0, 0, 0)
        for row in range(self.retries):
            self.make(moves + row, base, &self.rows[row, 0])
            base = &self.rows[row, 0]
        for row in range(self.retries, width):
            self.propose(moves + row, &self.rows[row, 0])
        self.meter.measure(&self.rows[0, 0], width, &self.costs[0])

        for row in range(self.retries):
            promised += max(moves[row].change, 0.0)
            if self.costs[row] <= promised:
                chosen = row
        for row in range(self.retries, width):
            if not self.takes(moves + row, self.costs[row]):
                continue
            if chosen < 0:
                chosen, made = row, moves[row]
            elif kept < MOST_RETRIES and self.costs[row] < INFINITY:
                moves[kept] = moves[row]
                kept += is_apart(moves + kept, &made, 1) and is_apart(moves + kept, moves, kept)
        self.retries = kept
        if chosen >= 0:
            self.go_to(&self.rows[chosen, 0], self.costs[chosen])

    cdef void propose(self, Move* move, job_t* row) noexcept nogil:
        """Where all is forbidden near the start, it turns to orders drawn at random."""
        if self.cost == INFINITY and self.spent > 20 * self.n:
            memcpy(row, &self.current[0], self.n * sizeof(job_t))
            shuffle(self.random, row + self.first, self.n - self.first)
            if self.has_pairs:
                self.precedence.mend(row)
            return
        for _ in range(20):  # the pairs may undo a move
            move[0] = draw_move(self.random, &self.mix, self.first, self.n)
            self.make(move, &self.current[0], row)
            if not self.has_pairs or memcmp(row, &self.current[0], self.n * sizeof(job_t)):
                return

    cdef inline void make(self, const Move* move, const job_t* old, job_t* new) noexcept nogil:
        make_move(move, old, new, self.n)
        if self.has_pairs:
            self.precedence.mend(new)

    cdef bint takes(self, Move* move, double cost) noexcept nogil:
        """Metropolis's rule. What it sees steers the temperature and the mix of moves."""
        cdef bint taken = True
        cdef double gain
        if self.cost == INFINITY:
            move.change = 0
            return cost < INFINITY or self.meter.best_cost == INFINITY
        move.change = cost - self.cost
        self.mix.tried[move.kind] += 1
        if move.change == INFINITY:
            return False
        if move.change > 0:
            if self.temperature == 0 or (self.spent < TUNING and move.change < self.temperature):
                self.temperature = move.change * 0.3
            taken = uniform(self.random) < decay(move.change / self.temperature)
            self.expected += self.share
            gain = max(self.gain, 3 / (3 + self.expected))  # it is quick while it knows little
            self.temperature *= 1 + gain * self.share
            self.temperature /= 1 + gain * taken
        if taken and move.change != 0:
            self.mix.stirred[move.kind] += (
                min(abs(move.change) / self.temperature, 3.0) if self.temperature else 1
            )
        return taken

    cdef void begin_enumeration(self) noexcept nogil:
        cdef Py_ssize_t i, place
        self.enumerates = True
        for i in range(self.first + 1, self.n):
            place = i
            while place > self.first and self.current[place - 1] > self.current[i]:
                place -= 1
            move_job(&self.current[0], i, place)

    cdef void try_next_orders(self) noexcept nogil:
        cdef job_t* jobs = &self.current[0]
        cdef Py_ssize_t count = 0
        cdef bint has_more = True
        for _ in range(self.meter.width):
            if has_more and (not self.has_pairs or self.precedence.holds_for(jobs, self.n)):
                memcpy(&self.rows[count, 0], jobs, self.n * sizeof(job_t))
                count += 1
            has_more = has_more and next_order(jobs + self.first, self.n - self.first)
        self.meter.measure(&self.rows[0, 0], count, &self.costs[0])
        self.complete = not (has_more or self.meter.has_ended)


cdef inline bint is_apart(const Move* move, const Move* others, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        if move.a < others[i].d and others[i].a < move.d:
            return False
    return True
