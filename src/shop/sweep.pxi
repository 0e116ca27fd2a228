# Runs jobs through the shop by the rule, in LANES schedules at once, and adds up their scores.
#
# A kernel only says which jobs its lanes run: all the same ones, or each its own. The sweep goes
# machine by machine over a chunk of positions, so that a machine's state stays in registers.
#
# No lane multiplies by a rate. Each sums the lengths of the periods above each threshold, and such
# a sum is at most the machine's load, so it fits wherever the horizon does. Prices come in last.

from .shop cimport BAND_GROUP


cdef enum:
    SHARED_CHUNK = 128  # positions
    OWN_CHUNK = 32


cdef struct Bands:  # a value for each threshold of a group
    vec first, second, third


cdef struct TriggerChange:  # of a plan, from a position to another that differ by lane
    vec first, stop
    vec limit
    Py_ssize_t machine


cdef struct Sweep:  # In memory, a Machine for each machine follows, and then their tallies.
    vec makespan
    Py_ssize_t position  # the number of jobs run
    const lane* table  # a row per job, laid out like the shop's
    Py_ssize_t n_tables  # for `run_own`: so many lanes have their own, one after another
    const job_t* plan  # whose triggers plan the breaks, or NULL
    const TriggerChange* change  # or NULL
    const int64_t* rests  # [machine, position] breaks of given lengths, or NULL


cdef inline Py_ssize_t sweep_bytes(Shop shop) noexcept nogil:
    return sizeof(Sweep) + shop.n_machines * (sizeof(Machine) + shop.n_groups * sizeof(Bands))


cdef inline Machine* machines_of(const Sweep* sweep) noexcept nogil:
    return <Machine*>(sweep + 1)


cdef inline Bands* tallies_of(const Sweep* sweep, Shop shop) noexcept nogil:
    """[machine, group] the work in closed periods above each threshold."""
    return <Bands*>(machines_of(sweep) + shop.n_machines)


cdef inline void begin_sweep(Sweep* sweep, Shop shop, const lane* table) noexcept nogil:
    memset(sweep, 0, sweep_bytes(shop))
    sweep.table = table


cdef void run_shared(Sweep* sweep, Shop shop, Py_ssize_t row, Py_ssize_t count) noexcept nogil:
    """Every lane runs the same jobs: so many rows of the table, from that one on."""
    cdef vec[SHARED_CHUNK] ready, times
    cdef const lane* column
    cdef Py_ssize_t size, i, k
    cdef bint simple = is_simple(sweep, shop)
    while count > 0:
        size = min(count, <Py_ssize_t>SHARED_CHUNK)
        memset(ready, 0, size * sizeof(vec))
        for k in range(shop.n_machines):
            column = sweep.table + row * shop.n_columns + k
            if simple:
                run_simple_machine(sweep, shop, k, ready, NULL, column, size)
            else:
                for i in range(size):
                    times[i] = vsplat(column[i * shop.n_columns])
                run_machine(sweep, shop, k, ready, times, size)
        sweep.makespan = ready[size - 1]
        sweep.position += size
        row += size
        count -= size


cdef void run_own(Sweep* sweep, Shop shop, const lane* jobs, Py_ssize_t count) noexcept nogil:
    """Each lane runs its own: `jobs` has their rows in the table, as [position, lane]."""
    cdef vec[OWN_CHUNK] ready
    cdef vec[OWN_CHUNK * BLOCK] gathered
    cdef int32_t[OWN_CHUNK * LANES] rows
    cdef const vec* times
    cdef int32_t n_columns = <int32_t>shop.n_columns
    cdef Py_ssize_t size, i, k
    cdef bint simple = is_simple(sweep, shop)
    while count > 0:
        size = min(count, <Py_ssize_t>OWN_CHUNK)
        for i in range(size * LANES):
            rows[i] = <int32_t>jobs[i] * n_columns
        for k in range(1, sweep.n_tables):
            for i in range(size):
                rows[i * LANES + k] += <int32_t>(k * shop.n_jobs) * n_columns
        memset(ready, 0, size * sizeof(vec))
        for k in range(shop.n_machines):
            if k % BLOCK == 0:
                for i in range(size):
                    vgather(sweep.table + k, rows + i * LANES, gathered + i, size)
            times = gathered + k % BLOCK * size
            if simple:
                run_simple_machine(sweep, shop, k, ready, times, NULL, size)
            else:
                run_machine(sweep, shop, k, ready, times, size)
        sweep.makespan = ready[size - 1]
        sweep.position += size
        jobs += size * LANES
        count -= size


cdef inline bint is_simple(const Sweep* sweep, Shop shop) noexcept nogil:
    return shop.n_groups == 1 and not (shop.has_zeros or sweep.plan or sweep.rests)


cdef inline void run_simple_machine(
    Sweep* sweep,
    Shop shop,
    Py_ssize_t k,
    vec* ready,
    const vec* times,
    const lane* column,
    Py_ssize_t size,
) noexcept nogil:
    """The common case of `run_machine`, in one tight loop. With no `times`, `column` has them."""
    cdef Machine machine = machines_of(sweep)[k]
    cdef Bands tally = tallies_of(sweep, shop)[k], thresholds = thresholds_of(shop, k, 0)
    cdef Rules rules
    cdef Py_ssize_t stride = shop.n_columns, i
    cdef vec time
    rules.longest_gap, rules.has_pauses = vsplat(<lane>shop.longest_gap), False
    if not shop.has_risk:
        for i in range(size):
            time = times[i] if times else vsplat(column[i * stride])
            ready[i] = machine.end = vadd(earliest_start(machine.end, ready[i]), time)
    else:
        for i in range(size):
            time = times[i] if times else vsplat(column[i * stride])
            count_period(&tally, &thresholds, operate(&machine, &rules, ready + i, time))
    machines_of(sweep)[k], tallies_of(sweep, shop)[k] = machine, tally


cdef void run_machine(
    Sweep* sweep, Shop shop, Py_ssize_t k, vec* ready, const vec* times, Py_ssize_t size
) noexcept nogil:
    """Turn the times at which the jobs are ready for machine k into those for the next."""
    cdef vec[SHARED_CHUNK] closed
    cdef Machine machine = machines_of(sweep)[k]
    cdef Rules rules = rules_of(shop)
    cdef Py_ssize_t i
    cdef vec rest
    if sweep.plan or sweep.rests:
        for i in range(size):
            rest = rest_before(sweep, shop, k, sweep.position + i, &machine, times[i])
            ready[i] = after_rest(&machine, &rules, ready[i], times[i], rest)
            closed[i] = operate(&machine, &rules, ready + i, times[i])
    else:
        for i in range(size):
            closed[i] = operate(&machine, &rules, ready + i, times[i])
    machines_of(sweep)[k] = machine
    count_periods(sweep, shop, k, closed, size)


cdef inline vec rest_before(
    const Sweep* sweep,
    Shop shop,
    Py_ssize_t k,
    Py_ssize_t position,
    const Machine* machine,
    vec time,
) noexcept nogil:
    if sweep.rests:
        return vsplat(<lane>sweep.rests[k * shop.n_jobs + position])
    cdef vec shift, limit = vsplat(<lane>shop.limits[k, shop.triggers(sweep.plan, k)[position]])
    if sweep.change and sweep.change.machine == k:
        shift = vif_greater(sweep.change.stop, vsplat(position), vsub(sweep.change.limit, limit))
        limit = vadd(limit, vif_greater(vsplat(position + 1), sweep.change.first, shift))
    return rest_due(machine, time, limit, vsplat(<lane>shop.rest))


cdef inline Bands thresholds_of(Shop shop, Py_ssize_t k, Py_ssize_t group) noexcept nogil:
    cdef const int64_t* limits = &shop.thresholds[k, group * BAND_GROUP]
    return Bands(vsplat(<lane>limits[0]), vsplat(<lane>limits[1]), vsplat(<lane>limits[2]))


cdef inline void count_period(Bands* tally, const Bands* thresholds, vec length) noexcept nogil:
    tally.first = vadd_if_greater(tally.first, length, thresholds.first, length)
    tally.second = vadd_if_greater(tally.second, length, thresholds.second, length)
    tally.third = vadd_if_greater(tally.third, length, thresholds.third, length)


cdef inline void count_periods(
    Sweep* sweep, Shop shop, Py_ssize_t k, const vec* lengths, Py_ssize_t size
) noexcept nogil:
    cdef Bands* tallies = tallies_of(sweep, shop) + k * shop.n_groups
    cdef Bands tally, thresholds
    cdef Py_ssize_t group, i
    for group in range(shop.n_groups if shop.has_risk else 0):
        tally, thresholds = tallies[group], thresholds_of(shop, k, group)
        for i in range(size):
            count_period(&tally, &thresholds, lengths[i])
        tallies[group] = tally


cdef inline void add_risks(const Sweep* sweep, Shop shop, double* scores) noexcept nogil:
    """Each lane's, if all periods closed now."""
    cdef Bands tally, thresholds
    cdef const double* prices
    cdef Py_ssize_t group, k
    for k in range(shop.n_machines if shop.has_risk else 0):
        for group in range(shop.n_groups):
            tally = tallies_of(sweep, shop)[k * shop.n_groups + group]
            thresholds, prices = thresholds_of(shop, k, group), &shop.prices[k, group * BAND_GROUP]
            count_period(&tally, &thresholds, machines_of(sweep)[k].period)
            vadd_priced(scores, prices[0], tally.first)
            vadd_priced(scores, prices[1], tally.second)
            vadd_priced(scores, prices[2], tally.third)


cdef inline void write_scores(const Sweep* sweep, Shop shop, double* scores) noexcept nogil:
    """Of the jobs run so far. Every build adds them in one order, and so gives the same bits."""
    cdef double[LANES] sums
    memset(sums, 0, sizeof(sums))
    add_risks(sweep, shop, sums)
    vadd_priced(sums, shop.makespan_price, sweep.makespan)
    memcpy(scores, sums, sizeof(sums))
