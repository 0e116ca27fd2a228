# Draws a window of moves: one block of jobs, and neighbouring places for it to go to or swap with.

cdef double TRIGGER_SHARE = 0.3  # of all windows, where breaks are planned
cdef double CAMPAIGN_SHARE = 0.65  # of the others, where there are changeovers
cdef double BLOCK_SHARE = 0.25  # of the rest: those that move two or three jobs
cdef double MATCHED_SHARE = 0.7  # swaps for a block of equal work, not of as many jobs
cdef double FAR_SHARE = 0.55  # places anywhere, not around the block
cdef double FAR_REACH = 120  # a far move costs about n, so beyond this n they grow rare

cdef enum:
    PLACES = WINDOW // 2  # each gives an insertion and a swap
    LONGEST_MATCH = 12  # jobs


@cython.final
cdef class Neighbourhood:
    cdef Shop shop
    cdef Random* random
    cdef bint has_campaigns
    cdef const job_t* jobs
    cdef Precedence precedence  # if the shop has pairs
    cdef const int32_t[::1] kinds, families  # [job]
    cdef const int64_t[::1] totals  # [job] of its times

    def __init__(self, Shop shop, generator, const job_t[::1] plan):
        """It follows the changes to `plan`. Its owner keeps that, and the generator, alive."""
        self.shop, self.random, self.jobs = shop, stream_of(generator), &plan[0]
        self.kinds, self.totals = shop.kinds(), np.asarray(shop.times).sum(axis=1)
        self.precedence = Precedence(shop) if shop.has_pairs else None
        if shop.has_changeovers:
            self.families = shop.fields["families"].astype(np.int32)
            self.has_campaigns = len(set(self.families)) < shop.n_jobs

    cdef inline void follow(self, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """Its owner tells it of each change to the sequence."""
        if self.shop.has_pairs:
            self.precedence.follow(self.jobs, first, stop)

    cdef void draw(self, Moves* moves, bint moves_jobs) noexcept nogil:
        moves_jobs &= self.shop.n_first < self.shop.n_jobs
        clear_moves(moves, -1, 0)
        if self.shop.rest and (uniform(self.random) < TRIGGER_SHARE or not moves_jobs):
            self.draw_triggers(moves)
        elif moves_jobs:
            self.draw_blocks(moves)
            if self.shop.has_pairs:
                self.drop_forbidden(moves)

    cdef inline void drop_forbidden(self, Moves* moves) noexcept nogil:
        cdef Py_ssize_t count = moves.count, i
        clear_moves(moves, -1, 0)
        for i in range(count):
            if self.precedence.allows(self.jobs, moves.a[i], moves.b[i], moves.c[i], moves.d[i]):
                add_move(moves, moves.a[i], moves.b[i], moves.c[i], moves.d[i])

    cdef inline Py_ssize_t draw_position(self) noexcept nogil:
        return self.shop.n_first + below(self.random, self.shop.n_jobs - self.shop.n_first)

    cdef inline void draw_triggers(self, Moves* moves) noexcept nogil:
        """One machine gets a new trigger at each of some positions, or at all up to it."""
        cdef Py_ssize_t n = self.shop.n_jobs, origin = below(self.random, n), place
        cdef Py_ssize_t machine = below(self.random, self.shop.n_machines)
        cdef bint spreads = uniform(self.random) < 0.5
        clear_moves(moves, machine, below(self.random, self.shop.limits.shape[1]))
        for place in range(origin, min(origin + WINDOW, n)):
            add_move(moves, origin if spreads else place, 0, 0, place + 1)

    cdef inline void draw_blocks(self, Moves* moves) noexcept nogil:
        """A *campaign* is a run of jobs of one family. Moves by campaign split no other's."""
        cdef Py_ssize_t n = self.shop.n_jobs, origin = self.draw_position(), first, stop, place
        cdef Py_ssize_t other, last
        cdef bint by_campaign = self.has_campaigns and uniform(self.random) < CAMPAIGN_SHARE
        cdef bint matches = uniform(self.random) < MATCHED_SHARE
        cdef int64_t work = 0
        first, stop = self.draw_block(origin, by_campaign)
        for place in range(first, stop if matches else 0):
            work += self.totals[self.jobs[place]]
        if uniform(self.random) < min(FAR_SHARE, FAR_REACH / n):
            origin = self.draw_position()
        place = max(self.shop.n_first, min(origin - below(self.random, PLACES), n - PLACES))
        last = min(place + 3 * PLACES, n)
        while moves.count + 2 <= WINDOW and place < last:
            if by_campaign and not self.same_family(place, first):
                other = self.campaign_stop(place)
                if place == 0 or not self.same_family(place - 1, place):
                    add_insertion(moves, first, stop, place)
                    add_swap(moves, first, stop, place, other)
                place = other
                continue
            if matches:
                other = self.matching_stop(place, work, first if place < first else n)
            else:
                other = min(place + stop - first, n)
            if stop > first + 1 or other > place + 1 or not self.same_kind(place, first):
                add_insertion(moves, first, stop, place)
                add_swap(moves, first, stop, place, other)
            place += 1
        if moves.count < WINDOW and place == n:
            add_insertion(moves, first, stop, n)

    cdef inline (Py_ssize_t, Py_ssize_t) draw_block(
        self, Py_ssize_t origin, bint by_campaign
    ) noexcept nogil:
        """One job or a few; or its campaign, whole, or up to it, or from it on."""
        cdef Py_ssize_t first = origin, stop = origin + 1
        cdef double draw = uniform(self.random)
        if not by_campaign:
            stop += (draw < BLOCK_SHARE) + (draw < BLOCK_SHARE / 2)
            return first, min(stop, self.shop.n_jobs)
        if draw < 0.5:
            stop = self.campaign_stop(origin)
        while 0.17 < draw < 0.67 and first > 0 and self.same_family(first - 1, first):
            first -= 1
        return first, stop

    cdef inline Py_ssize_t matching_stop(
        self, Py_ssize_t first, int64_t work, Py_ssize_t last
    ) noexcept nogil:
        """That of the block from `first` whose work is nearest to so much."""
        cdef Py_ssize_t stop = first + 1
        work -= self.totals[self.jobs[first]]
        while stop < min(last, first + LONGEST_MATCH) and 2 * work > self.totals[self.jobs[stop]]:
            work -= self.totals[self.jobs[stop]]
            stop += 1
        return stop

    cdef inline bint same_kind(self, Py_ssize_t one, Py_ssize_t other) noexcept nogil:
        return self.kinds[self.jobs[one]] == self.kinds[self.jobs[other]]

    cdef inline bint same_family(self, Py_ssize_t one, Py_ssize_t other) noexcept nogil:
        return self.families[self.jobs[one]] == self.families[self.jobs[other]]

    cdef inline Py_ssize_t campaign_stop(self, Py_ssize_t position) noexcept nogil:
        while position + 1 < self.shop.n_jobs and self.same_family(position, position + 1):
            position += 1
        return position + 1
