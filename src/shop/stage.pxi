# The rule in full, for a shop that runs `by_unit`: which unit takes an operation, and when.
#
# A Machine of rule.pxi is one unit here. Each unit says when it could start, after its changeover
# and any break that is due. The one that can start first does the work, around its closed windows.

from .shop cimport ENTRY, HELD, MOST_UNITS, NEVER, Stage


cdef struct Visit:  # of a job to a machine
    vec time, family
    vec visits  # 0 where the job stays away
    vec ready  # for this machine, and then for the next
    vec limit  # of a period, before which a break is due
    vec rest  # a break of a given length before it, or 0
    vec unit, start  # as they turned out


cdef inline Rules unit_rules(Shop shop) noexcept nogil:
    return Rules(vsplat(<lane>shop.longest_gap), True, False)


cdef inline Visit visit_of(
    const Sweep* sweep, Shop shop, Py_ssize_t k, Py_ssize_t position, vec time, vec entry
) noexcept nogil:
    """All but the job's family, and when it is ready. It is past the machines before `entry`."""
    cdef Visit visit
    visit.family = visit.ready = visit.unit = visit.start = vsplat(0)
    visit.time, visit.visits = time, time if shop.skips else vsplat(1)
    if shop.has_past:
        visit.visits = vif_greater(vsplat(k + 1), entry, visit.visits)
    visit.rest = vsplat(<lane>sweep.rests[k * shop.n_jobs + position] if sweep.rests else 0)
    visit.limit = vsplat(<lane>shop.limits[k, <int>NEVER])
    if sweep.plan:
        visit.limit = limit_at(sweep, shop, k, position)
    return visit


cdef inline vec start_on(
    const Sweep* sweep, Shop shop, Py_ssize_t k, Py_ssize_t u, const Visit* visit
) noexcept nogil:
    """The soonest on unit u of the shop, but that a window may hold it up yet."""
    cdef const Machine* unit = machines_of(sweep) + u
    cdef Rules rules = unit_rules(shop)
    cdef vec start = unit.end, length, rest, unplanned
    if shop.has_changeovers:
        length = changeover(changeovers_of(shop, k), unit, visit.family)
        if shop.has_past:  # only the changeover that was planned can have begun
            unplanned = vdistance(visit.family, vsplat(<lane>shop.next_families[u]))
            start = vmax(start, vif_greater(unplanned, vsplat(0), vsplat(<lane>shop.now)))
        start = span_of(&shop.stages[k].windows, start, length, 0).end
    start = earliest_start(start, visit.ready)
    if sweep.plan or sweep.rests or shop.has_max_run:
        rest = rest_due(unit, visit.time, visit.limit, vsplat(<lane>(shop.longest_gap + 1)))
        if shop.stages[k].windows.count and not vis_zero(rest):
            length = period_reached(shop, k, unit[0], start, visit.time)
            rest = vif_greater(length, visit.limit, rest)
        start = after_rest(unit, &rules, start, visit.time, vmax(rest, visit.rest))
    return start


cdef vec period_reached(Shop shop, Py_ssize_t k, Machine unit, vec start, vec time) noexcept nogil:
    """How long the open period would grow, since a window may end it part of the way."""
    cdef const Stage* stage = shop.stages + k
    cdef Rules rules = unit_rules(shop)
    cdef Task task = task_from(&stage.windows, start, time, stage.longest_whole)
    cdef vec closed, reached = vsplat(0)
    while not vis_zero(task.left):
        start = task.at
        closed = work(&unit, &rules, start, next_stretch(&task, &stage.windows))
        reached = vchoose(reached, vsplat(0), reached, closed)
    return vchoose(reached, vsplat(0), reached, unit.period)


cdef inline vec work_in_stretches(
    Sweep* sweep, Shop shop, Py_ssize_t k, Machine* unit, vec start, vec time
) noexcept nogil:
    """Returns the real start. The first group of tallies stays in registers meanwhile."""
    cdef const Stage* stage = shop.stages + k
    cdef Rules rules = unit_rules(shop)
    cdef Task task = task_from(&stage.windows, start, time, stage.longest_whole)
    cdef Bands* tallies = tallies_of(sweep, shop) + k * shop.n_groups
    cdef Bands tally = tallies[0], thresholds = thresholds_of(shop, k, 0), others
    cdef Machine machine = unit[0]
    cdef Py_ssize_t group
    cdef vec at, closed
    while True:
        at, start = task.at, vchoose(time, task.left, start, task.at)
        closed = work(&machine, &rules, at, next_stretch(&task, &stage.windows))
        count_period(&tally, &thresholds, closed)
        for group in range(1, shop.n_groups):
            others = thresholds_of(shop, k, group)
            count_period(tallies + group, &others, closed)
        if vis_zero(task.left):
            tallies[0], unit[0] = tally, machine
            return start


cdef inline void occupy(
    Sweep* sweep, Shop shop, Py_ssize_t k, Machine* unit, Visit* visit
) noexcept nogil:
    """Do the work from `visit.start` on, which moves to where it really starts."""
    cdef const Stage* stage = shop.stages + k
    cdef Rules rules = unit_rules(shop)
    cdef vec zero = vsplat(0), at = vchoose(visit.visits, zero, visit.start, unit.end), closed
    if stage.windows.count and not vis_zero(visit.time):
        at = work_in_stretches(sweep, shop, k, unit, at, visit.time)
        visit.start = vchoose(visit.visits, zero, at, visit.start)
    else:
        closed = work(unit, &rules, at, visit.time)
        count_periods(sweep, shop, k, &closed, 1)
    unit.family = vchoose(visit.visits, zero, visit.family, unit.family)
    visit.ready = vchoose(visit.visits, zero, unit.end, visit.ready)


cdef inline void choose_unit(
    const Sweep* sweep, Shop shop, Py_ssize_t k, Visit* visit
) noexcept nogil:
    """The one on which the operation ends first, and of equals the lowest."""
    cdef const Stage* stage = shop.stages + k
    cdef vec[MOST_UNITS] starts
    cdef Py_ssize_t u
    for u in range(stage.n_units):
        starts[u] = start_on(sweep, shop, k, stage.first_unit + u, visit)
        visit.start = vmin(visit.start, starts[u]) if u else starts[u]
    visit.unit = vsplat(0)
    if stage.n_units > 1:  # those that are free by the end of a window are all as good
        visit.start = span_of(&stage.windows, visit.start, visit.time, stage.longest_whole).start
        for u in range(stage.n_units - 1, -1, -1):
            visit.unit = vchoose(starts[u], visit.start, visit.unit, vsplat(u))


cdef inline void serve(Sweep* sweep, Shop shop, Py_ssize_t k, Visit* visit) noexcept nogil:
    """On the unit that was chosen."""
    cdef Machine* units = machines_of(sweep) + shop.stages[k].first_unit
    cdef Py_ssize_t n_units = shop.stages[k].n_units, u
    cdef Machine chosen = units[0]
    cdef vec other
    for u in range(1, n_units):
        chosen = either(vsplat(u), visit.unit, &chosen, units + u)
    occupy(sweep, shop, k, &chosen, visit)
    if n_units == 1:
        units[0] = chosen
        return
    for u in range(n_units):
        other = vdistance(visit.unit, vsplat(u))
        units[u] = either(other, vsplat(0), units + u, &chosen)


cdef inline Machine either(vec a, vec b, const Machine* one, const Machine* other) noexcept nogil:
    """The one where a > b."""
    return Machine(
        vchoose(a, b, one.end, other.end),
        vchoose(a, b, one.rested, other.rested),
        vchoose(a, b, one.period, other.period),
        vchoose(a, b, one.family, other.family),
    )


cdef inline void write_down(
    const Sweep* sweep, Shop shop, Py_ssize_t row, Py_ssize_t k, const Visit* visit
) noexcept nogil:
    """For a timetable, which has one lane."""
    cdef int64_t* entry = sweep.timetable + row * shop.n_machines + k
    if not vis_zero(visit.visits):
        entry[0], entry[shop.n_jobs * shop.n_machines] = vfirst(visit.start), vfirst(visit.unit)


cdef void run_by_unit(Sweep* sweep, Shop shop, const Chunk* chunk) noexcept nogil:
    """Each job in turn, through all machines."""
    cdef Py_ssize_t m = shop.n_machines, i, k
    cdef Visit* visits = <Visit*>scratch_of(sweep, shop)
    cdef vec* row = <vec*>(visits + m)
    cdef vec ready
    for i in range(chunk.size):
        fetch(chunk, shop, i, 0, shop.n_columns, row, 1)
        ready = row[m + RELEASE] if shop.n_columns > m else vsplat(0)
        for k in range(m):
            visits[k] = visit_of(sweep, shop, k, sweep.position + i, row[k], row[m + ENTRY])
            visits[k].family = row[m + FAMILY]
        if shop.flow == NO_WAIT:
            ready = hold_until_clear(sweep, shop, visits, ready)
        for k in range(m):
            visits[k].ready = ready
            choose_unit(sweep, shop, k, visits + k)
            serve(sweep, shop, k, visits + k)
            ready = visits[k].ready
            if LANES == 1 and sweep.timetable:
                write_down(sweep, shop, chunk.rows[i] // shop.n_columns, k, visits + k)
        if shop.flow == BLOCKING:
            block_units(sweep, shop, visits, row + m)
        sweep.makespan = vmax(sweep.makespan, ready)
        finish_job(shop, &sweep.job_costs, row + m, 1, ready)


cdef inline vec hold_until_clear(
    const Sweep* sweep, Shop shop, Visit* visits, vec ready
) noexcept nogil:
    """As `start_without_waits`. Such a shop has single units, which are always open."""
    cdef vec length = vsplat(0)
    cdef Py_ssize_t k
    for k in range(shop.n_machines):
        visits[k].ready = ready
        ready = vchoose(visits[k].visits, vsplat(0), start_on(sweep, shop, k, k, visits + k), ready)
        ready, length = vadd(ready, visits[k].time), vadd(length, visits[k].time)
    return vsub(ready, length)


cdef inline void block_units(
    Sweep* sweep, Shop shop, const Visit* visits, const vec* columns
) noexcept nogil:
    """Each until the job starts on the next. A job that was under way holds one already."""
    cdef vec leaves = visits[shop.n_machines - 1].ready, zero = vsplat(0), until, unit, is_other
    cdef Machine* units
    cdef Py_ssize_t k, u
    for k in range(shop.n_machines - 1, -1, -1):
        units = machines_of(sweep) + shop.stages[k].first_unit
        until, unit = vif_greater(visits[k].visits, zero, leaves), visits[k].unit
        if shop.has_past:
            is_other = vdistance(columns[ENTRY], vsplat(k + 1))
            until = vchoose(is_other, zero, until, leaves)
            unit = vchoose(is_other, zero, unit, columns[HELD])
        for u in range(shop.stages[k].n_units):
            block(units + u, vchoose(vdistance(unit, vsplat(u)), zero, zero, until))
        leaves = vchoose(visits[k].visits, zero, visits[k].start, leaves)
