# Runs jobs through the shop by the rule, in LANES schedules at once, and adds up their scores.
#
# A kernel only says which jobs its lanes run: all the same ones, or each its own. The sweep takes a
# chunk of positions at a time. It goes machine by machine, so that a machine's state stays in
# registers; or job by job, where a later machine can hold up an earlier one.
#
# No lane multiplies by a rate. Each sums the lengths of the periods above each threshold, and such
# a sum is at most the machine's load, so it fits wherever the horizon does. Prices come in last.

from .shop cimport BAND_GROUP, BUFFERED, JOB_COLUMNS, MOST_REACH, Habits


cdef enum:  # positions in a chunk
    LONG_CHUNK = 128  # where lanes share the jobs of a simple shop
    CHUNK = 32
    SHORT_CHUNK = 8  # job by job


cdef struct Bands:  # a value for each threshold of a group
    vec first, second, third


cdef struct TriggerChange:  # of a plan, from a position to another that differ by lane
    vec first, stop
    vec limit
    Py_ssize_t machine


cdef struct Sweep:  # In memory there follow a Machine for each unit, queues, tallies and scratch.
    vec makespan
    JobCosts job_costs
    Py_ssize_t position  # the number of jobs run
    const lane* table  # a row per job, laid out like the shop's
    Py_ssize_t n_tables  # for `run_own`: so many lanes have their own, one after another
    const job_t* plan  # whose triggers plan the breaks, or NULL
    const TriggerChange* change  # or NULL
    const int64_t* rests  # [machine, position] breaks of given lengths, or NULL
    const Habits* habits  # if jobs overtake, or NULL
    int64_t* timetable  # [start or unit, job, machine] to fill in, or NULL


cdef struct Chunk:
    Py_ssize_t size
    const lane* table  # if lanes share the jobs, their rows start it
    const int32_t* rows  # or else, [position, lane] where in it each job's row starts


include "windows.pxi"
include "stage.pxi"
include "queues.pxi"
include "replay.pxi"


cdef inline Py_ssize_t state_bytes(Shop shop, Py_ssize_t reach) noexcept nogil:
    """Of the machines and their queues."""
    return shop.n_units * sizeof(Machine) + (shop.n_machines - 1) * reach * sizeof(Ticket)


cdef inline Py_ssize_t sweep_bytes(Shop shop) noexcept nogil:
    cdef Py_ssize_t machine = shop.n_groups * sizeof(Bands), row = 0
    if shop.flow != BUFFERED or shop.by_unit or LANES == 1:
        machine += max(sizeof(Operation) + SHORT_CHUNK * sizeof(vec), sizeof(Visit))
        row = (shop.n_columns + HELD + 1 + BLOCK) * sizeof(vec)
    machine *= shop.n_machines
    if LANES == 1 and shop.overtakes:
        row += shop.n_jobs * sizeof(Way)
    return sizeof(Sweep) + state_bytes(shop, MOST_REACH * shop.overtakes) + machine + row


cdef inline Machine* machines_of(const Sweep* sweep) noexcept nogil:
    return <Machine*>(sweep + 1)


cdef inline Bands* tallies_of(const Sweep* sweep, Shop shop) noexcept nogil:
    """[machine, group] the work in closed periods above each threshold."""
    return <Bands*>(<char*>machines_of(sweep) + state_bytes(shop, MOST_REACH * shop.overtakes))


cdef inline void* scratch_of(const Sweep* sweep, Shop shop) noexcept nogil:
    return tallies_of(sweep, shop) + shop.n_machines * shop.n_groups


cdef inline void clear_sweep(Sweep* sweep, Shop shop, const lane* table) noexcept nogil:
    """All but its machines."""
    memset(sweep, 0, sizeof(Sweep))
    if shop.has_risk:
        memset(tallies_of(sweep, shop), 0, shop.n_machines * shop.n_groups * sizeof(Bands))
    sweep.table = table


cdef inline void begin_sweep(Sweep* sweep, Shop shop, const lane* table) noexcept nogil:
    clear_sweep(sweep, shop, table)
    begin_machines(shop, machines_of(sweep))


cdef void run_shared(Sweep* sweep, Shop shop, Py_ssize_t row, Py_ssize_t count) noexcept nogil:
    """Every lane runs the same jobs: so many rows of the table, from that one on."""
    cdef Py_ssize_t stop = row + count, size = chunk_size(sweep, shop)
    cdef Chunk chunk
    while sweep.habits and row < stop:
        run_queued(sweep, shop, vsplat(row))
        row += 1
    if shop.n_columns == shop.n_machines and is_simple(sweep, shop):
        size = LONG_CHUNK
    while row < stop:
        chunk = Chunk(min(size, stop - row), sweep.table + row * shop.n_columns, NULL)
        run_chunk(sweep, shop, &chunk)
        row += size


cdef void run_own(Sweep* sweep, Shop shop, const lane* jobs, Py_ssize_t count) noexcept nogil:
    """Each lane runs its own: `jobs` has their rows in the table, as [position, lane]."""
    cdef int32_t[CHUNK * LANES] rows
    cdef int32_t n_columns = <int32_t>shop.n_columns
    cdef Chunk chunk = Chunk(0, sweep.table, &rows[0])
    cdef Py_ssize_t i, table
    if sweep.habits:
        for i in range(count):
            run_queued(sweep, shop, vload(jobs + i * LANES))
        return
    while count > 0:
        chunk.size = min(count, chunk_size(sweep, shop))
        for i in range(chunk.size * LANES):
            rows[i] = <int32_t>jobs[i] * n_columns
        for table in range(1, sweep.n_tables):
            for i in range(chunk.size):
                rows[i * LANES + table] += <int32_t>(table * shop.n_jobs) * n_columns
        run_chunk(sweep, shop, &chunk)
        jobs += chunk.size * LANES
        count -= chunk.size


cdef inline void run_solution(
    Sweep* sweep, Shop shop, const job_t* solution, Py_ssize_t size
) noexcept nogil:
    """In a build of one lane. Of an array of any other size, it runs the sequence alone."""
    cdef lane[CHUNK] jobs
    cdef Way* ways = <Way*>scratch_of(sweep, shop)
    cdef Py_ssize_t count = shop.n_jobs * shop.n_machines, i
    if shop.overtakes and size == shop.solution_size + count * sizeof(Placement) // sizeof(job_t):
        replay(sweep, shop, solution, shop.placements(solution), count, ways)
        return
    if size == shop.solution_size:
        sweep.plan, sweep.habits = solution if shop.rest else NULL, shop.habits(solution)
    size = min(size, shop.n_jobs)
    while sweep.position < size:
        count = min(size - sweep.position, <Py_ssize_t>CHUNK)
        for i in range(count):
            jobs[i] = solution[sweep.position + i]
        run_own(sweep, shop, jobs, count)


cdef inline Py_ssize_t chunk_size(const Sweep* sweep, Shop shop) noexcept nogil:
    return CHUNK if shop.flow == BUFFERED and not sweep.timetable else SHORT_CHUNK


cdef inline void run_chunk(Sweep* sweep, Shop shop, const Chunk* chunk) noexcept nogil:
    if shop.by_unit:
        run_by_unit(sweep, shop, chunk)
    elif shop.flow == BUFFERED and not sweep.timetable:
        run_by_machine(sweep, shop, chunk)
    else:
        run_by_job(sweep, shop, chunk)
    sweep.position += chunk.size


cdef inline void fetch(
    const Chunk* chunk,
    Shop shop,
    Py_ssize_t i,
    Py_ssize_t first,
    Py_ssize_t count,
    vec* columns,
    Py_ssize_t stride,
) noexcept nogil:
    """Some columns of the chunk's i-th jobs, and perhaps more, up to a whole BLOCK."""
    cdef Py_ssize_t c
    if chunk.rows:
        for c in range((count + BLOCK - 1) // BLOCK):
            c *= BLOCK
            vgather(chunk.table + first + c, chunk.rows + i * LANES, columns + c * stride, stride)
    else:
        for c in range(count):
            columns[c * stride] = vsplat(chunk.table[i * shop.n_columns + first + c])


cdef void run_by_job(Sweep* sweep, Shop shop, const Chunk* chunk) noexcept nogil:
    cdef Py_ssize_t m = shop.n_machines, i, k
    cdef Machine* machines = machines_of(sweep)
    cdef Operation* operations = <Operation*>scratch_of(sweep, shop)
    cdef vec* closed = <vec*>(operations + m)  # [machine, position]
    cdef vec* row = closed + m * SHORT_CHUNK
    cdef bint has_rests = sweep.plan or sweep.rests
    cdef vec completion
    for i in range(chunk.size):
        fetch(chunk, shop, i, 0, shop.n_columns, row, 1)
        if has_rests:
            for k in range(m):
                operations[k].rest = rest_before(sweep, shop, k, i, machines + k, row[k])
            completion = run_job(shop, machines, row, operations, True)
        elif LANES == 1 and sweep.timetable:
            completion = run_job(shop, machines, row, operations, False)
        else:
            completion = pass_job(shop, machines, row, operations)
        for k in range(m if LANES == 1 and sweep.timetable else 0):
            sweep.timetable[chunk.rows[i] // shop.n_columns * m + k] = vfirst(operations[k].start)
        for k in range(m if shop.has_risk else 0):
            closed[k * SHORT_CHUNK + i] = operations[k].closed
        sweep.makespan = vmax(sweep.makespan, completion)
        finish_job(shop, &sweep.job_costs, row + m, 1, completion)
    for k in range(m):
        count_periods(sweep, shop, k, closed + k * SHORT_CHUNK, chunk.size)


cdef void run_by_machine(Sweep* sweep, Shop shop, const Chunk* chunk) noexcept nogil:
    cdef vec[LONG_CHUNK] ready
    cdef vec[BLOCK * CHUNK] fetched  # [machine, position]
    cdef vec[(JOB_COLUMNS + BLOCK) * CHUNK] columns  # [column, position]
    cdef const vec* times = fetched
    cdef Py_ssize_t m = shop.n_machines, size = chunk.size, i, k
    cdef bint simple = is_simple(sweep, shop), has_columns = shop.n_columns > m
    if has_columns:
        for i in range(size):
            fetch(chunk, shop, i, m, JOB_COLUMNS, columns + i, size)
            ready[i] = columns[RELEASE * size + i]
    else:
        memset(ready, 0, size * sizeof(vec))
    for k in range(m):
        if chunk.rows:
            times = fetched + k % BLOCK * size
            for i in range(size if k % BLOCK == 0 else 0):
                vgather(chunk.table + k, chunk.rows + i * LANES, fetched + i, size)
        elif simple:
            run_simple_machine(sweep, shop, k, ready, NULL, chunk.table + k, size)
            continue
        else:
            for i in range(size):
                fetched[i] = vsplat(chunk.table[i * shop.n_columns + k])
        if simple:
            run_simple_machine(sweep, shop, k, ready, times, NULL, size)
        else:
            run_machine(sweep, shop, k, ready, times, columns + FAMILY * size, size)
    sweep.makespan = vmax(sweep.makespan, ready[size - 1])
    for i in range(size if has_columns else 0):
        sweep.makespan = vmax(sweep.makespan, ready[i])
        finish_job(shop, &sweep.job_costs, columns + i, size, ready[i])


cdef inline bint is_simple(const Sweep* sweep, Shop shop) noexcept nogil:
    """Whether its machines do nothing but work and wait."""
    return shop.n_groups == 1 and not (
        shop.has_zeros or shop.has_changeovers or sweep.plan or sweep.rests
    )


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
    cdef Machine* kept = machines_of(sweep) + k
    cdef Machine machine = kept[0]
    cdef Bands tally, thresholds
    cdef Rules rules = Rules(vsplat(<lane>shop.longest_gap), False, False)
    cdef Py_ssize_t stride = shop.n_columns, i
    cdef vec time, closed
    if shop.has_risk:
        tally, thresholds = tallies_of(sweep, shop)[k], thresholds_of(shop, k, 0)
        for i in range(size):
            time = times[i] if times else vsplat(column[i * stride])
            closed = operate(&machine, &rules, machine.end, ready + i, time)
            count_period(&tally, &thresholds, closed)
        tallies_of(sweep, shop)[k], kept.period = tally, machine.period
    else:  # nothing reads the period, so the compiler leaves it out
        for i in range(size):
            time = times[i] if times else vsplat(column[i * stride])
            operate(&machine, &rules, machine.end, ready + i, time)
    kept.end = machine.end


cdef void run_machine(
    Sweep* sweep,
    Shop shop,
    Py_ssize_t k,
    vec* ready,
    const vec* times,
    const vec* families,
    Py_ssize_t size,
) noexcept nogil:
    """Turn the times at which the jobs are ready for machine k into those for the next."""
    cdef vec[CHUNK] closed
    cdef Machine machine = machines_of(sweep)[k]
    cdef Rules rules = rules_of(shop)
    cdef Changeovers changeovers = Changeovers(NULL, 0)
    cdef bint has_rests = sweep.plan or sweep.rests
    cdef Py_ssize_t i
    cdef vec free, rest
    if shop.has_changeovers:
        changeovers = changeovers_of(shop, k)
    for i in range(size):
        free = machine.end
        if changeovers.table:
            free = change_over(&machine, &rules, changeovers, families[i], times[i])
        if has_rests:
            rest = rest_before(sweep, shop, k, i, &machine, times[i])
            free = after_rest(&machine, &rules, free, times[i], rest)
        closed[i] = operate(&machine, &rules, free, ready + i, times[i])
    machines_of(sweep)[k] = machine
    count_periods(sweep, shop, k, closed, size)


cdef inline vec rest_before(
    const Sweep* sweep, Shop shop, Py_ssize_t k, Py_ssize_t i, const Machine* machine, vec time
) noexcept nogil:
    """The planned break of machine k, before the chunk's i-th job."""
    cdef Py_ssize_t position = sweep.position + i
    if sweep.rests:
        return vsplat(<lane>sweep.rests[k * shop.n_jobs + position])
    return rest_due(machine, time, limit_at(sweep, shop, k, position), vsplat(<lane>shop.rest))


cdef inline vec limit_at(
    const Sweep* sweep, Shop shop, Py_ssize_t k, Py_ssize_t position
) noexcept nogil:
    """That of the plan's trigger there."""
    cdef vec shift, limit = vsplat(<lane>shop.limits[k, shop.triggers(sweep.plan, k)[position]])
    if sweep.change and sweep.change.machine == k:
        shift = vif_greater(sweep.change.stop, vsplat(position), vsub(sweep.change.limit, limit))
        limit = vadd(limit, vif_greater(vsplat(position + 1), sweep.change.first, shift))
    return limit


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
    cdef Py_ssize_t group, k, u
    for k in range(shop.n_machines if shop.has_risk else 0):
        for group in range(shop.n_groups):
            tally = tallies_of(sweep, shop)[k * shop.n_groups + group]
            thresholds, prices = thresholds_of(shop, k, group), &shop.prices[k, group * BAND_GROUP]
            for u in range(shop.stages[k].first_unit, shop.stages[k + 1].first_unit):
                count_period(&tally, &thresholds, machines_of(sweep)[u].period)
            vadd_priced(scores, prices[0], tally.first)
            vadd_priced(scores, prices[1], tally.second)
            vadd_priced(scores, prices[2], tally.third)


cdef inline void add_job_costs(const Sweep* sweep, Shop shop, double* scores) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(LANES if shop.has_job_costs else 0):
        scores[i] += score_of_jobs(shop, &sweep.job_costs, i)


cdef inline void write_scores(const Sweep* sweep, Shop shop, double* scores) noexcept nogil:
    """Of the jobs run so far. Every build adds them in one order, and so gives the same bits."""
    cdef double[LANES] sums
    memset(sums, 0, sizeof(sums))
    add_risks(sweep, shop, sums)
    add_job_costs(sweep, shop, sums)
    vadd_priced(sums, shop.makespan_price, sweep.makespan)
    memcpy(scores, sums, sizeof(sums))


cdef inline double take_first_score(Sweep* sweep, Shop shop) noexcept nogil:
    """That of the closed periods and the finished jobs in lane 0. Its sums then start again."""
    cdef double score = score_of_jobs(shop, &sweep.job_costs, 0)
    cdef vec* tallies = <vec*>tallies_of(sweep, shop)
    cdef const double* prices = &shop.prices[0, 0]
    cdef Py_ssize_t i
    sweep.job_costs.tardiness[0] = sweep.job_costs.flow_time[0] = 0
    for i in range(shop.n_machines * shop.n_groups * BAND_GROUP if shop.has_risk else 0):
        score += prices[i] * <int64_t>vfirst(tallies[i])
        tallies[i] = vsplat(0)
    return score
