cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libc.string cimport memmove

ctypedef int32_t job_t

cdef enum:
    BAND_GROUP = 3  # thresholds handled in one sweep of a machine

cpdef enum:
    MOST_UNITS = 100  # of one machine
    MOST_REACH = 12  # of a queue

# A *plan* is a sequence of all n jobs, followed by a *trigger* for each machine and position. The
# trigger says how much work a period may reach with that operation before a break is planned ahead
# of it. From 2 on, that limit is a threshold. So a plan keeps its sense when jobs move.
#
# A *solution* is a sequence or a plan. Where jobs may overtake, Habits follow it. After those
# there may be a Placement for every operation, by machine, and these then settle the schedule.
cpdef enum:
    NEVER, ALWAYS


cpdef enum:  # what a job does between two machines
    BUFFERED, BLOCKING, NO_WAIT

cdef enum:  # The columns of the table that follow the times, if the shop needs any of them.
    RELEASE, DUE, PRIORITY, FAMILY, JOB_COLUMNS


cdef enum:  # In a shop with a past, two more: the first machine that is left to a job, and its unit
    ENTRY = JOB_COLUMNS  # at the machine before that
    HELD = JOB_COLUMNS + 1


cdef struct Habits:  # by which machines pick their next job, and a unit for it. Times are in ticks.
    job_t reach  # how many jobs one may pass at a machine. At 0 each goes through the shop in turn
    job_t patience  # how much sooner a job must start, for each that it passes
    job_t thrift  # how long a job waits to save a changeover, beyond that changeover
    job_t care  # and how long for a unit that has rested


cdef struct Placement:  # of an operation: after those listed before it on the same unit
    job_t position, machine, unit


cdef struct Window:
    int64_t closes, opens


cdef struct Windows:  # of one machine, by time. The last `per_week` come back every `week`.
    const Window* table
    Py_ssize_t count, per_week
    int64_t week
    const int32_t* index  # [time >> shift] the first that opens after the beginning of that span
    int shift


cdef struct Stage:  # a machine, as the rule needs it where it runs by unit
    Py_ssize_t first_unit, n_units
    Windows windows
    int64_t longest_whole  # operation that may not pause


cdef struct State:  # a Machine of the rule, in one lane
    int64_t end, rested, period, family


@cython.final
cdef class Shop:
    cdef readonly Py_ssize_t n_jobs, n_machines
    cdef readonly int64_t horizon  # no sequence has a longer makespan
    cdef readonly int64_t largest  # that a lane must hold
    cdef Py_ssize_t n_groups  # of bands, padded with free ones
    cdef const int64_t[:, ::1] times  # [job, machine]
    cdef const int64_t[:, ::1] table  # [job, column] all that the rule needs to know of a job
    cdef Py_ssize_t n_columns
    cdef const int64_t[:, ::1] thresholds  # [machine, band]
    cdef const int64_t[::1] top_thresholds  # [machine] the highest that has a price
    cdef const double[:, ::1] prices  # [machine, band]
    cdef readonly double makespan_price, tardiness_price, flow_time_price
    cdef readonly double tick_price  # a score that stands for one tick, whatever the objective
    cdef int64_t due_shift  # added to every due date in the table, so that none is negative
    cdef readonly int flow
    cdef readonly bint skips, has_release, has_changeovers
    # [machine or 0, from, to]. Families count from 1, for 0 is none.
    cdef const int64_t[:, :, ::1] changeovers
    cdef list narrow_changeovers
    cdef const void* changeovers_by_size[3]  # the same in 16, 32 and 64 bits, once asked for
    cdef readonly Py_ssize_t n_units  # of all machines
    cdef const int64_t[:, ::1] first_states  # [unit] a State
    cdef const Stage* stages
    cdef list stage_memory
    cdef readonly bint has_windows, has_max_run, has_past, overtakes
    cdef readonly bint by_unit  # it has any of those, or parallel units
    cdef int64_t now  # before which the past lies
    cdef const int64_t[::1] next_families  # [unit] that it was to be set up for next
    cdef readonly bint has_pairs  # of jobs that must keep their order
    cdef readonly Py_ssize_t n_first  # jobs that those pairs tie to the first positions
    cdef readonly Py_ssize_t solution_size
    cdef int64_t longest_gap  # that is not yet a break
    cdef readonly int64_t rest  # the length of a planned break; 0 if none may be planned
    cdef const int64_t[:, ::1] limits  # [machine, trigger]
    cdef bint has_zeros
    cdef readonly bint has_risk, has_job_costs
    cdef readonly bint is_plain  # the textbook's shop, with a price on its makespan
    cdef readonly bint first_machine_waits  # it may, so its work need not be one period
    cdef readonly Py_ssize_t scratch_size  # in words, for `score_of` or `advance`
    cdef readonly dict fields  # as it was made

    cdef inline double risk_of(self, Py_ssize_t k, double work) noexcept nogil:
        """The score of one period on machine k."""
        cdef Py_ssize_t band
        cdef double price = 0
        for band in range(self.prices.shape[1]):
            price += self.prices[k, band] * <double><int64_t>(work > self.thresholds[k, band])
        return price * work

    cdef inline job_t* triggers(self, const job_t* plan, Py_ssize_t k) noexcept nogil:
        """Those of machine k, by position."""
        return <job_t*>plan + (1 + k) * self.n_jobs

    cdef inline const Habits* habits(self, const job_t* solution) noexcept nogil:
        """NULL where each job goes through the shop in turn."""
        cdef const Habits* habits = <const Habits*>(solution + self.solution_size) - 1
        return habits if self.overtakes and habits.reach > 0 else NULL

    cdef inline Placement* placements(self, const job_t* solution) noexcept nogil:
        return <Placement*>(solution + self.solution_size)

    cdef inline bint visits(self, Py_ssize_t job, Py_ssize_t k) noexcept nogil:
        return self.times[job, k] > 0 or not self.skips

    cdef inline int64_t release_of(self, Py_ssize_t job) noexcept nogil:
        return self.table[job, self.n_machines + RELEASE] if self.has_release else 0

    cdef set_stages(self)
    cdef set_bands(self, thresholds, prices, loads)
    cdef set_jobs(self)
    cdef narrow(self, int size)
    cdef set_changeovers(self, tables)
    cdef void begin_state(self, int64_t* state) noexcept nogil
    cdef int64_t advance(self, int64_t* state, job_t job, const int64_t* rests) noexcept nogil
    cdef double score_of(
        self, const job_t* sequence, Py_ssize_t size, int64_t* scratch
    ) noexcept nogil


cdef inline Window window_at(const Windows* windows, Py_ssize_t i) noexcept nogil:
    if i < windows.count:
        return windows.table[i]
    if windows.per_week == 0:
        return Window(INT64_MAX, INT64_MAX)
    cdef Py_ssize_t weeks = (i - windows.count) // windows.per_week + 1
    cdef Window window = windows.table[i - weeks * windows.per_week]
    return Window(window.closes + weeks * windows.week, window.opens + weeks * windows.week)


cdef inline Py_ssize_t window_after(const Windows* windows, int64_t time) noexcept nogil:
    """The first that opens after a time."""
    cdef int64_t weeks = 0, last = windows.table[windows.count - 1].opens if windows.count else 0
    if time >= last:
        if windows.per_week == 0:
            return windows.count
        weeks = (time - last) // windows.week + 1
        time -= weeks * windows.week
    cdef Py_ssize_t span = max(time, 0) >> windows.shift, middle
    cdef Py_ssize_t low = windows.index[span], high = windows.index[span + 1]
    while high > low + 1:
        middle = (low + high) // 2
        low, high = (low, middle) if windows.table[middle].opens > time else (middle + 1, high)
    return low + (windows.table[low].opens <= time) + weeks * windows.per_week


cdef inline const job_t* first_job(const job_t[::1] sequence) noexcept nogil:
    return &sequence[0] if sequence.shape[0] else NULL


cdef inline void move_job(job_t* sequence, Py_ssize_t origin, Py_ssize_t target) noexcept nogil:
    cdef job_t job = sequence[origin]
    if origin < target:
        memmove(sequence + origin, sequence + origin + 1, (target - origin) * sizeof(job_t))
    else:
        memmove(sequence + target + 1, sequence + target, (origin - target) * sizeof(job_t))
    sequence[target] = job


cdef inline bint next_order(job_t* jobs, Py_ssize_t size) noexcept nogil:
    """The permutation that follows in a dictionary's order. False after the last."""
    cdef Py_ssize_t i = size - 2, j = size - 1
    while i >= 0 and jobs[i] > jobs[i + 1]:
        i -= 1
    if i < 0:
        return False
    while jobs[j] < jobs[i]:
        j -= 1
    jobs[i], jobs[j] = jobs[j], jobs[i]
    for j in range(1, (size - i + 1) // 2):
        jobs[i + j], jobs[size - j] = jobs[size - j], jobs[i + j]
    return True
