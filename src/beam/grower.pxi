# The machines of a node of the forward beam, after one more job.
#
# Given the job's `place` in a plan, it `obeys` the triggers there, or else writes them.

from .shop cimport ALWAYS, NEVER, State


@cython.final
cdef class Grower:
    cdef Shop shop
    cdef Ranker ranker
    cdef const float[:, ::1] table
    cdef float[:, ::1] one_job  # [column, lane]
    cdef int64_t[::1] scratch, rests

    def __init__(self, Ranker ranker, table):
        self.shop, self.ranker, self.table = ranker.shop, ranker, table
        self.one_job = np.zeros((self.shop.n_columns, FLANES), dtype=np.float32)
        self.scratch = np.zeros(self.shop.scratch_size, dtype=np.int64)
        self.rests = np.zeros(self.shop.n_machines, dtype=np.int64)

    cdef double by_rule(
        self, float* state, float* parent, job_t job, job_t* place, bint obeys
    ) noexcept nogil:
        """In any shop, by the exact rule. Returns the job's completion."""
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef Periods before = periods_at(parent, m), after = periods_at(state, m)
        cdef Prefix prefix = prefix_at(state, m), earlier = prefix_at(parent, m)
        cdef State* exact = <State*>&self.scratch[0]
        cdef float end, saved = before.saved[0]
        cdef bint has_risk = self.shop.has_risk, has_changeovers = self.shop.has_changeovers
        if self.shop.rest:
            self.choose_rests(parent, job, place, obeys)
        for k in range(m):
            exact[k].end = <int64_t>earlier.end[k]
        for k in range(m if has_risk else 0):
            exact[k].rested, exact[k].period = <int64_t>before.rested[k], <int64_t>before.work[k]
        for k in range(m if has_changeovers else 0):
            exact[k].family = <int64_t>before.family[k]
        cdef double completion = self.shop.advance(
            <int64_t*>exact, job, &self.rests[0] if self.shop.rest else NULL
        )
        for k in range(m):
            end = exact[k].end
            prefix.idle[k] = earlier.idle[k] + (end - earlier.end[k] - self.table[job, k])
            prefix.end[k] = end
        for k in range(m if has_risk else 0):
            saved += before.saving[k] * indicator(exact[k].period <= self.shop.times[job, k])
            after.work[k], after.rested[k] = exact[k].period, exact[k].rested
            after.saving[k] = saving_of(self.ranker.machines + k, after.work[k])
        for k in range(m if has_changeovers else 0):
            after.family[k] = exact[k].family
        after.saved[0] = saved
        return completion

    cdef void choose_rests(self, float* parent, job_t job, job_t* place, bint obeys) noexcept nogil:
        """As the ranker does, by showing it this job alone."""
        cdef const float* work = periods_at(parent, self.shop.n_machines).work
        cdef Pricing pricing
        cdef Py_ssize_t k
        cdef float joined
        cdef bint holds
        if not obeys:
            for k in range(self.shop.n_columns):
                fstore(&self.one_job[k, 0], fsplat(self.table[job, k]))
            memset(&pricing, 0, sizeof(Pricing))
            self.ranker.view(parent)
            self.ranker.rank_any(&self.one_job[0, 0], &pricing)
        for k in range(self.shop.n_machines):
            joined, holds = work[k] + self.table[job, k], self.ranker.holds[k, 0] > 0
            if obeys:
                holds = joined > self.shop.limits[k, self.shop.triggers(place, k)[0]]
            elif place != NULL:
                self.shop.triggers(place, k)[0] = self.trigger_for(k, joined, holds, False)
            self.rests[k] = self.shop.rest * (holds and work[k] > 0)

    cdef inline void plain(
        self, float* state, float* parent, job_t job, job_t* place, bint obeys
    ) noexcept nogil:
        """In a plain shop, it is faster to stay in floats."""
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef const float* times = &self.table[job, 0]
        cdef const MachineView* machines = self.ranker.machines
        cdef Periods before = periods_at(parent, m), after = periods_at(state, m)
        cdef Prefix prefix = prefix_at(state, m), earlier = prefix_at(parent, m)
        cdef float longest_gap = self.shop.longest_gap, saved = before.saved[0], ready = 0
        cdef float idle, gap, joined, hold, gain, slack
        cdef bint plans = self.shop.rest > 0, holds
        for k in range(m):
            idle = start_of(earlier.end[k], ready) - earlier.end[k]
            joined = before.work[k] + times[k]
            if plans:
                hold = max(longest_gap + 1 - before.rested[k] - idle, 0)
                gain = before.saving[k] + machines[k].terms.worth
                gain += saving_of(&machines[k], times[k]) - saving_of(&machines[k], joined)
                slack = earlier.end[k + 1] if k + 1 < m else 0
                slack -= earlier.end[k] + idle + times[k]
                slack = machines[k].terms.waived * min(max(slack, 0), hold)
                holds = gain > (hold - slack) * machines[k].terms.price
                if obeys:
                    holds = joined > self.shop.limits[k, self.shop.triggers(place, k)[0]]
                elif place != NULL:
                    self.shop.triggers(place, k)[0] = self.trigger_for(k, joined, holds, hold == 0)
                idle += hold * indicator(holds & (times[k] > 0) & (before.work[k] > 0))
            gap = before.rested[k] + idle
            prefix.idle[k] = earlier.idle[k] + idle
            prefix.end[k] = ready = earlier.end[k] + idle + times[k]
            saved += if_break(gap, longest_gap, before.saving[k])
            after.work[k] = before.work[k] - if_break(gap, longest_gap, before.work[k]) + times[k]
            after.saving[k] = saving_of(&machines[k], after.work[k])
            after.rested[k] = gap * indicator(times[k] <= 0)
        after.saved[0] = saved

    cdef job_t trigger_for(
        self, Py_ssize_t k, float joined, bint holds, bint is_moot
    ) noexcept nogil:
        """The lowest threshold that makes this choice, so that the plan adapts when jobs move."""
        cdef job_t trigger
        for trigger in range(ALWAYS + 1, self.shop.limits.shape[1]):
            if is_moot or holds == (joined > self.shop.limits[k, trigger]):
                return trigger
        return ALWAYS if holds else NEVER
