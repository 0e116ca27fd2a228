# Draws a window of moves: one block of jobs, and neighbouring places for it to go to or swap with.

@cython.final
cdef class Neighbourhood:
    cdef Shop shop
    cdef Random* random
    cdef const job_t* jobs
    cdef const int32_t[::1] kinds, families  # [job]
    cdef const int64_t[::1] totals  # [job] of its times

    def __init__(self, Shop shop, generator, const job_t[::1] plan):
        """It follows the changes to `plan`. Its owner keeps that, and the generator, alive."""
        self.shop, self.random, self.jobs = shop, stream_of(generator), &plan[0]
        self.kinds, self.totals = shop.kinds(), np.asarray(shop.times).sum(axis=1)
        if shop.has_changeovers:
            self.families = shop.fields["families"].astype(np.int32)

    cdef void draw(self, Moves* moves) noexcept nogil:
        if self.shop.rest and uniform(self.random) < TRIGGER_SHARE:
            self.draw_triggers(moves)
        else:
            self.draw_blocks(moves)

    cdef inline void draw_triggers(self, Moves* moves) noexcept nogil:
        """One machine gets a new trigger at each of some positions, or at all up to it."""
        cdef Py_ssize_t n = self.shop.n_jobs, origin = below(self.random, n), place
        cdef Py_ssize_t machine = below(self.random, self.shop.n_machines)
        cdef bint spreads = uniform(self.random) < 0.5
        clear_moves(moves, machine, below(self.random, self.shop.limits.shape[1]))
        for place in range(origin, min(origin + WINDOW, n)):
            add_move(moves, origin if spreads else place, 0, 0, place + 1)

    cdef inline void draw_blocks(self, Moves* moves) noexcept nogil:
        cdef Py_ssize_t n = self.shop.n_jobs, first = below(self.random, n), stop = first + 1
        cdef Py_ssize_t place = first, other, end, reach
        cdef double draw = uniform(self.random)
        cdef bint by_campaign = self.shop.has_changeovers and uniform(self.random) < TUNE[9]
        cdef bint both = uniform(self.random) < TUNE[11]
        cdef bint swaps = both or uniform(self.random) < TUNE[0], inserts = both or not swaps
        cdef bint matched = uniform(self.random) < TUNE[8]
        cdef int64_t work = 0
        if uniform(self.random) < TUNE[12]:
            other = below(self.random, n)
            if self.totals[self.jobs[other]] > self.totals[self.jobs[first]]:
                first = place = other
                stop = first + 1
        if by_campaign and draw < TUNE[10] * 2:
            if draw < TUNE[10] * 1.5:
                stop = self.campaign_stop(first)
            while draw > TUNE[10] * 0.5 and first > 0 and self.same_family(first - 1, first):
                first -= 1
        elif not by_campaign and draw < TUNE[4]:
            stop = min(stop + 1 + below(self.random, <Py_ssize_t>TUNE[5]), n)
        for other in range(first, stop if matched else 0):
            work += self.totals[self.jobs[other]]
        if uniform(self.random) < min(TUNE[1], TUNE[2] / n):
            place = below(self.random, n)
        reach = WINDOW // (1 + both)
        place = max(0, min(place - below(self.random, reach), n - reach))
        clear_moves(moves, -1, 0)
        end = min(place + <Py_ssize_t>(TUNE[13] * reach), n + 1)
        while moves.count + both < WINDOW and place < end:
            if not by_campaign or place == 0 or place == n or not self.same_family(place - 1, place) or self.same_family(place, first):
                if inserts and not (stop == first + 1 and place < n and self.same_kind(place, first)):
                    add_insertion(moves, first, stop, place)
                if swaps and place < n:
                    if by_campaign and not self.same_family(place, first):
                        other = self.campaign_stop(place)
                    elif matched:
                        other = self.matching_stop(place, work, first if place < first else n)
                    else:
                        other = min(place + stop - first, n)
                    if stop > first + 1 or other > place + 1 or not self.same_kind(place, first):
                        add_swap(moves, first, stop, place, other)
            place += 1

    cdef inline Py_ssize_t matching_stop(
        self, Py_ssize_t first, int64_t work, Py_ssize_t last
    ) noexcept nogil:
        """That of the block from `first` whose work is nearest to so much."""
        cdef Py_ssize_t stop = first + 1
        work -= self.totals[self.jobs[first]]
        while stop < min(last, first + 12) and 2 * work > self.totals[self.jobs[stop]]:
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
