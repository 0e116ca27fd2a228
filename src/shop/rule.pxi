# The scheduling rule: what an operation does to a machine, and what a job does to the shop.
#
# Every exact cost comes from here. It is written over the vector primitives, so a lane may be any
# schedule, and scalar code has one lane. No time passes the shop's horizon, so none overflows.

from .shop cimport BLOCKING, DUE, FAMILY, NO_WAIT, PRIORITY, RELEASE, job_t


cdef struct Machine:
    vec end  # when it is free for the next job
    vec rested  # by then, since it last worked
    vec period  # the work in its open period
    vec family  # what it is set up for


cdef struct Rules:
    vec longest_gap  # that is not yet a break
    bint has_pauses  # a machine can be in use without working, so `rested` can be above zero
    bint skips  # a job stays away from a machine where its time is 0


cdef inline Rules rules_of(Shop shop) noexcept nogil:
    cdef Rules rules
    rules.longest_gap = vsplat(<lane>shop.longest_gap)
    rules.has_pauses = shop.has_zeros or shop.flow == BLOCKING
    rules.skips = shop.skips
    return rules


cdef inline Machine first_state(Shop shop, Py_ssize_t unit) noexcept nogil:
    cdef const int64_t* state = &shop.first_states[unit, 0]
    cdef vec end = vsplat(<lane>state[0]), rested = vsplat(<lane>state[1])
    return Machine(end, rested, vsplat(<lane>state[2]), vsplat(<lane>state[3]))


cdef inline void begin_machines(Shop shop, Machine* machines) noexcept nogil:
    cdef Py_ssize_t unit
    for unit in range(shop.n_units):
        machines[unit] = first_state(shop, unit)


cdef inline vec earliest_start(vec free, vec ready) noexcept nogil:
    """Of an operation: once its machine is free, and its job is ready."""
    return vmax(free, ready)


cdef inline vec if_visited(const Rules* rules, vec time, vec value) noexcept nogil:
    return vif_greater(time, vsplat(0), value) if rules.skips else value


cdef struct Changeovers:  # of one machine
    const cell* table  # [from, to]
    int width


cdef inline Changeovers changeovers_of(Shop shop, Py_ssize_t k) noexcept nogil:
    cdef const cell* tables = <const cell*>shop.changeovers_by_size[sizeof(cell) // 4]
    cdef int width = <int>shop.changeovers.shape[2]
    return Changeovers(tables + k * (shop.changeovers.shape[0] > 1) * width * width, width)


cdef inline vec changeover(
    Changeovers changeovers, const Machine* machine, vec family
) noexcept nogil:
    return vlookup(changeovers.table, changeovers.width, machine.family, family)


cdef inline vec change_over(
    Machine* machine, const Rules* rules, Changeovers changeovers, vec family, vec time
) noexcept nogil:
    """Set the machine up for a job, and return when that is done. It needs no job to be there."""
    cdef vec length = changeover(changeovers, machine, family)
    machine.family = vadd(machine.family, if_visited(rules, time, vsub(family, machine.family)))
    return vadd(machine.end, length)


cdef inline vec rest_due(const Machine* machine, vec time, vec limit, vec rest) noexcept nogil:
    """`rest` where a period is open, and the operation would take it past the limit."""
    return vif_greater(machine.period, vsub(vmax(limit, time), time), rest)


cdef inline vec after_rest(
    const Machine* machine, const Rules* rules, vec free, vec time, vec rest
) noexcept nogil:
    """When the machine is free, if it is to have rested so long before it works."""
    if rules.has_pauses:
        rest = vif_greater(time, vsplat(0), vsub(vmax(rest, machine.rested), machine.rested))
    return vmax(free, vadd(machine.end, rest))


cdef inline vec work(Machine* machine, const Rules* rules, vec start, vec time) noexcept nogil:
    """Run an operation from `start`. Returns the work of the period that this closes, or 0."""
    if rules.skips:
        start = vmax(machine.end, if_visited(rules, time, start))
    cdef vec gap = vsub(start, machine.end)
    if rules.has_pauses:
        gap = vadd(gap, machine.rested)
        machine.rested = vif_greater(vsplat(1), time, gap)
    cdef vec closed = vif_greater(gap, rules.longest_gap, machine.period)
    machine.period = vadd(vsub(machine.period, closed), time)
    machine.end = vadd(start, time)
    return closed


cdef inline vec operate(
    Machine* machine, const Rules* rules, vec free, vec* ready, vec time
) noexcept nogil:
    """Like `work`, as early as can be. `ready` becomes the time at which the job may go on."""
    cdef vec start = earliest_start(if_visited(rules, time, free), ready[0])
    ready[0] = vadd(start, time)
    return work(machine, rules, start, time)


cdef inline void block(Machine* machine, vec until) noexcept nogil:
    """Its job stays on it, unless that time has passed."""
    until = vmax(until, machine.end)
    machine.rested = vadd(machine.rested, vsub(until, machine.end))
    machine.end = until


cdef struct Operation:  # of one job on one machine
    vec rest  # the planned break before it, or 0
    vec free  # when the machine can take it
    vec start
    vec closed  # the work of the period that it closed


cdef inline vec run_job(
    Shop shop, Machine* machines, const vec* row, Operation* operations, bint has_rests
) noexcept nogil:
    """Take a job through all machines, and return its completion. `row` is its row of the table.

    It fills in `operations`, but for the rests. `stage.pxi` does the same for parallel units,
    closed windows, `max_run` and a past.
    """
    cdef Rules rules = rules_of(shop)
    cdef Py_ssize_t m = shop.n_machines, k
    cdef const vec* family = row + m + FAMILY
    cdef vec free, ready = row[m + RELEASE] if shop.n_columns > m else vsplat(0)
    cdef Operation* operation
    for k in range(m):
        free = machines[k].end
        if shop.has_changeovers:
            free = change_over(machines + k, &rules, changeovers_of(shop, k), family[0], row[k])
        if has_rests:
            free = after_rest(machines + k, &rules, free, row[k], operations[k].rest)
        operations[k].free = if_visited(&rules, row[k], free)
    if shop.flow == NO_WAIT:
        ready = start_without_waits(ready, row, operations, m)
    for k in range(m):
        operation = operations + k
        operation.start = earliest_start(operation.free, ready)
        ready = vadd(operation.start, row[k])
        operation.closed = work(machines + k, &rules, operation.start, row[k])
    if shop.flow == BLOCKING:
        free = ready  # when the job leaves the machine at hand
        for k in range(m - 1, -1, -1):
            block(machines + k, if_visited(&rules, row[k], free))
            free = vadd(free, if_visited(&rules, row[k], vsub(operations[k].start, free)))
    return ready


cdef inline vec pass_job(
    Shop shop, Machine* machines, const vec* row, Operation* operations
) noexcept nogil:
    """`run_job` for a caller that plans no breaks, and needs the operations only for their risk."""
    if shop.has_risk or shop.skips or shop.flow == NO_WAIT:
        return run_job(shop, machines, row, operations, False)
    cdef Rules rules = Rules(vsplat(0), False, False)
    cdef Py_ssize_t m = shop.n_machines, k
    cdef const vec* family = row + m + FAMILY
    cdef vec free, ready = row[m + RELEASE] if shop.n_columns > m else vsplat(0)
    cdef bint has_changeovers = shop.has_changeovers, blocks = shop.flow == BLOCKING
    for k in range(m):
        free = machines[k].end
        if has_changeovers:
            free = change_over(machines + k, &rules, changeovers_of(shop, k), family[0], row[k])
        ready = earliest_start(free, ready)
        if blocks and k > 0:
            machines[k - 1].end = ready
        machines[k].end = ready = vadd(ready, row[k])
    return ready


cdef inline vec start_without_waits(
    vec ready, const vec* row, const Operation* operations, Py_ssize_t m
) noexcept nogil:
    """A job ends as soon as it would if it could wait, and does all its waiting beforehand."""
    cdef vec length = vsplat(0)
    cdef Py_ssize_t k
    for k in range(m):
        ready = vadd(earliest_start(operations[k].free, ready), row[k])
        length = vadd(length, row[k])
    return vsub(ready, length)


cdef inline void plan_rests(
    Shop shop,
    const Machine* machines,
    const vec* row,
    const job_t* plan,
    Py_ssize_t position,
    Operation* operations,
) noexcept nogil:
    """Those that a plan's triggers ask for, before the job at a position."""
    cdef vec limit, rest = vsplat(<lane>shop.rest)
    cdef Py_ssize_t k
    for k in range(shop.n_machines):
        limit = vsplat(<lane>shop.limits[k, shop.triggers(plan, k)[position]])
        operations[k].rest = rest_due(machines + k, row[k], limit, rest)


cdef struct JobCosts:  # sums of priority times ticks
    double[LANES] tardiness, flow_time


cdef inline void finish_job(
    Shop shop, JobCosts* costs, const vec* columns, Py_ssize_t stride, vec completion
) noexcept nogil:
    """Add what a job costs. `columns` are those that follow its times, `stride` apart."""
    cdef vec late, due = columns[DUE * stride], priority = columns[PRIORITY * stride]
    if shop.tardiness_price > 0:
        late = vsub(vmax(vadd(completion, vsplat(<lane>shop.due_shift)), due), due)
        if not vis_zero(late):
            vadd_product(costs.tardiness, priority, late)
    if shop.flow_time_price > 0:
        vadd_product(costs.flow_time, priority, vsub(completion, columns[RELEASE * stride]))


cdef inline double score_of_jobs(Shop shop, const JobCosts* costs, Py_ssize_t i) noexcept nogil:
    """In lane i."""
    return shop.tardiness_price * costs.tardiness[i] + shop.flow_time_price * costs.flow_time[i]
