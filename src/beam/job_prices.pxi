# What placing a job now costs in tardiness and flow time, beyond placing it where it fits best.
#
# The prices come from a reference sequence, seen as if the shop were one machine. At each position
# there is a *delay price*: what the jobs after it would lose by one tick. A job at that position
# costs its own tardiness and flow time, plus the delay price times its length. A job that is nearly
# late counts as partly so, for otherwise nothing would press until it is too late.

from .shop cimport DUE, PRIORITY, RELEASE


cdef enum:
    GRID = 48  # positions that are tried for each job


@cython.final
cdef class JobPrices:
    cdef Shop shop
    cdef const float[:, ::1] table
    cdef double unit  # of the prices, as a score
    cdef double softness
    cdef Py_ssize_t now  # the position in the reference that the beam has reached
    cdef double[::1] clock, delay_prices  # [position] before it; after it
    cdef double[::1] excess  # [job] its total time, less the mean
    cdef double[::1] lengths, spans  # [job] as it delays others; until its own completion
    cdef int32_t[::1] best  # [job] its position
    cdef int64_t[::1] scratch

    def __init__(self, Shop shop, table, double unit):
        self.shop, self.table, self.unit = shop, table, unit
        self.clock, self.delay_prices = np.zeros((2, shop.n_jobs + 1))
        totals = np.asarray(shop.times).sum(axis=1)
        self.excess = totals - totals.sum() / shop.n_jobs
        self.lengths, self.spans = np.zeros((2, shop.n_jobs))
        self.best = np.zeros(shop.n_jobs, dtype=np.int32)
        self.scratch = np.zeros(shop.scratch_size, dtype=np.int64)

    cdef void refer_to(
        self, const job_t* sequence, const Guide* guide, double mean_time
    ) noexcept nogil:
        cdef int64_t* scratch = &self.scratch[0]
        cdef Py_ssize_t n = self.shop.n_jobs, m = self.shop.n_machines, i, job, point
        cdef double completion, price, least
        self.softness = mean_time * max(guide.softness * guide.softness, 0.01)
        self.shop.begin_state(scratch)
        for i in range(n):
            completion = self.shop.advance(scratch, sequence[i], NULL)
            self.clock[i + 1] = max(self.clock[i], completion)
            self.delay_prices[i] = self.slope(sequence[i], completion, guide.lateness)
        self.clock[0], self.delay_prices[n] = max(self.clock[1] - mean_time, 0), 0
        price = 0
        for i in range(n - 1, -1, -1):
            price, self.delay_prices[i] = price + self.delay_prices[i], price
        cdef double pace = (self.clock[n] - self.clock[0]) / n
        for job in range(n):
            self.lengths[job] = pace * (1 + guide.size * self.excess[job] / (m * mean_time))
            self.spans[job] = pace + guide.overhang * self.excess[job]
            least = INFINITY
            for point in range(min(n, GRID)):
                i = point * (n - 1) // max(min(n, GRID) - 1, 1)
                if self.cost_at(job, i) < least:
                    least, self.best[job] = self.cost_at(job, i), <int32_t>i
        self.now = 0

    cdef inline void move_on(self, double time, Py_ssize_t position, double by_time) noexcept nogil:
        """To where the reference was at that time, or as far as the beam has come, or between."""
        cdef Py_ssize_t at = 0
        while at < self.shop.n_jobs - 1 and self.clock[at + 1] <= time:
            at += 1
        self.now = position + <Py_ssize_t>((at - position) * min(max(by_time, 0), 1))

    cdef inline double delay_price(self) noexcept nogil:
        return self.delay_prices[self.now]

    cdef inline double price(self, Py_ssize_t job) noexcept nogil:
        """Of placing it now, but for its own cost."""
        cdef double later = self.cost_at(job, max(self.now, self.best[job]))
        return self.lengths[job] * self.delay_price() - later

    cdef inline double cost_of(self, Py_ssize_t job, double completion) noexcept nogil:
        """Its own, less that of a usual job at this point, which keeps the sums small."""
        cdef const float* columns = &self.table[job, self.shop.n_machines]
        cdef double late = max(completion + self.shop.due_shift - columns[DUE], 0)
        cdef double own = self.shop.tardiness_price * late
        own += self.shop.flow_time_price * (completion - columns[RELEASE])
        own = own * columns[PRIORITY] - self.shop.flow_time_price * self.clock[self.now]
        return own / self.unit

    cdef inline double cost_at(self, Py_ssize_t job, Py_ssize_t position) noexcept nogil:
        cdef const float* columns = &self.table[job, self.shop.n_machines]
        cdef double completion = self.clock[position] + self.spans[job]
        cdef double late = completion + self.shop.due_shift - columns[DUE]
        cdef double near = min(max(late + self.softness, 0), 2 * self.softness)
        late = near * near / (4 * self.softness) + max(late - self.softness, 0)
        cdef double own = self.shop.tardiness_price * late
        own += self.shop.flow_time_price * (completion - columns[RELEASE])
        return own * columns[PRIORITY] / self.unit + self.lengths[job] * self.delay_prices[position]

    cdef inline double slope(
        self, Py_ssize_t job, double completion, double margin
    ) noexcept nogil:
        """What a job loses by one tick. It counts as half late at `margin` softnesses from due."""
        cdef const float* columns = &self.table[job, self.shop.n_machines]
        cdef double late = (completion + self.shop.due_shift - columns[DUE]) / self.softness
        cdef double share = min(max((late + margin + 1) / 2, 0), 1)
        share = self.shop.tardiness_price * share + self.shop.flow_time_price
        return share * columns[PRIORITY] / self.unit
