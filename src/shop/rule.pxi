# The scheduling rule: what an operation does to a machine, and what a job does to the shop.
#
# Every exact cost comes from here. It is written over the vector primitives, so a lane may be any
# schedule, and scalar code has one lane. No time passes the shop's horizon, so none overflows.

cdef struct Machine:
    vec end  # when it is free for the next job
    vec rested  # by then, since it last worked
    vec period  # the work in its open period


cdef struct Rules:
    vec longest_gap  # that is not yet a break
    bint has_pauses  # a machine can be in use without working, so `rested` can be above zero


cdef inline Rules rules_of(Shop shop) noexcept nogil:
    cdef Rules rules
    rules.longest_gap = vsplat(<lane>shop.longest_gap)
    rules.has_pauses = shop.has_zeros
    return rules


cdef inline vec earliest_start(vec free, vec ready) noexcept nogil:
    """Of an operation: once its machine is free, and its job is ready."""
    return vmax(free, ready)


cdef inline vec rest_due(const Machine* machine, vec time, vec limit, vec rest) noexcept nogil:
    """`rest` where a period is open, and the operation would take it past the limit."""
    return vif_greater(machine.period, vsub(vmax(limit, time), time), rest)


cdef inline vec after_rest(
    const Machine* machine, const Rules* rules, vec ready, vec time, vec rest
) noexcept nogil:
    """When a job counts as ready, if the machine is to have rested so long before it works."""
    if rules.has_pauses:
        rest = vif_greater(time, vsplat(0), vsub(vmax(rest, machine.rested), machine.rested))
    return vmax(ready, vadd(machine.end, rest))


cdef inline vec work(Machine* machine, const Rules* rules, vec start, vec time) noexcept nogil:
    """Run an operation from `start`. Returns the work of the period that this closes, or 0."""
    cdef vec gap = vsub(start, machine.end)
    if rules.has_pauses:
        gap = vadd(gap, machine.rested)
        machine.rested = vif_greater(vsplat(1), time, gap)
    cdef vec closed = vif_greater(gap, rules.longest_gap, machine.period)
    machine.period = vadd(vsub(machine.period, closed), time)
    machine.end = vadd(start, time)
    return closed


cdef inline vec operate(Machine* machine, const Rules* rules, vec* ready, vec time) noexcept nogil:
    """Like `work`, as early as can be. `ready` becomes the time at which the job may go on."""
    cdef vec closed = work(machine, rules, earliest_start(machine.end, ready[0]), time)
    ready[0] = machine.end
    return closed


cdef struct Operation:  # of one job on one machine
    vec rest  # the planned break before it, or 0
    vec earliest, start  # they differ only where starts are given
    vec closed  # the work of the period that it closed


cdef inline vec run_job(
    Shop shop,
    Machine* machines,
    const vec* row,
    Operation* operations,
    bint has_rests,
    bint has_starts,
) noexcept nogil:
    """Take a job through all machines, and return its completion. `row` is its row of the table.

    It fills in `operations`, but for the rests and the starts if the caller has those.
    """
    cdef Rules rules = rules_of(shop)
    cdef vec ready = vsplat(0)
    cdef Operation* operation
    cdef Py_ssize_t k
    for k in range(shop.n_machines):
        operation = operations + k
        if has_rests:
            ready = after_rest(machines + k, &rules, ready, row[k], operation.rest)
        operation.earliest = earliest_start(machines[k].end, ready)
        if not has_starts:
            operation.start = operation.earliest
        operation.closed = work(machines + k, &rules, operation.start, row[k])
        ready = machines[k].end
    return ready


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
