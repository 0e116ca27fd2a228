# Overtaking, in a shop with parallel units.
#
# The first machine takes the jobs in sequence. Each later one looks at the next few that the one
# before it took, and takes the first of them that will be ready when a unit is free. So a job can
# pass `reach` others at each machine, and a long one can be passed by any number.
#
# All lanes hold as many jobs in each queue. The queues are part of a sweep's state, which can
# therefore be kept and resumed like any other.

cdef struct Ticket:  # a job on its way
    vec ready, row, family


cdef inline Ticket* queue_of(const Sweep* sweep, Shop shop, Py_ssize_t k) noexcept nogil:
    return <Ticket*>(machines_of(sweep) + shop.n_units) + (k - 1) * sweep.habits.reach


cdef void run_queued(Sweep* sweep, Shop shop, vec row) noexcept nogil:
    """One more job enters. After the last, the queues run dry."""
    cdef vec[JOB_COLUMNS + BLOCK] columns
    cdef Py_ssize_t n = shop.n_jobs, k, turn
    look_up(sweep, shop, row, shop.n_machines, JOB_COLUMNS, columns)
    cdef Ticket ticket = Ticket(columns[RELEASE], row, columns[FAMILY])
    pass_on(sweep, shop, 0, sweep.position, &ticket)
    sweep.position += 1
    for k in range(1, shop.n_machines if sweep.position == n else 0):
        for turn in range(max(n - sweep.habits.reach, 0), n):
            ticket = queue_of(sweep, shop, k)[n - turn - 1]
            take_next(sweep, shop, k, n - turn - 1, &ticket)
            pass_on(sweep, shop, k, turn, &ticket)


cdef void pass_on(
    Sweep* sweep, Shop shop, Py_ssize_t k, Py_ssize_t turn, Ticket* ticket
) noexcept nogil:
    """Machine k serves a job as its `turn`-th. The next then has one more to choose from."""
    cdef vec[JOB_COLUMNS + BLOCK] columns
    cdef Py_ssize_t reach = sweep.habits.reach, m = shop.n_machines
    while True:
        serve_ticket(sweep, shop, k, turn, ticket)
        k += 1
        if k == m:
            break
        if turn < reach:
            queue_of(sweep, shop, k)[turn] = ticket[0]
            return
        take_next(sweep, shop, k, reach, ticket)
        turn -= reach
    sweep.makespan = vmax(sweep.makespan, ticket.ready)
    if shop.has_job_costs:
        look_up(sweep, shop, ticket.row, m, JOB_COLUMNS, columns)
        finish_job(shop, &sweep.job_costs, columns, 1, ticket.ready)


cdef inline void take_next(
    const Sweep* sweep, Shop shop, Py_ssize_t k, Py_ssize_t waiting, Ticket* ticket
) noexcept nogil:
    """The ticket joins the end of the queue, and becomes that of the job to serve next."""
    cdef const Machine* units = machines_of(sweep) + shop.stages[k].first_unit
    cdef Ticket* queue = queue_of(sweep, shop, k)
    cdef vec free = units[0].end, patience = vsplat(<lane>sweep.habits.patience)
    cdef vec place = vsplat(waiting), soonest, start
    cdef Ticket behind = ticket[0], here
    cdef Py_ssize_t i
    for i in range(1, shop.stages[k].n_units):
        free = vmin(free, units[i].end)
    soonest = earliest_start(free, ticket.ready)
    for i in range(waiting - 1, -1, -1):
        soonest, start = vadd(soonest, patience), earliest_start(free, queue[i].ready)
        place, soonest = vchoose(start, soonest, place, vsplat(i)), vmin(start, soonest)
    for i in range(waiting - 1, -1, -1):
        here = queue[i]
        ticket[0] = either_ticket(place, vsplat(i), ticket, &here)
        queue[i] = either_ticket(place, vsplat(i), &here, &behind)
        behind = here


cdef inline Ticket either_ticket(
    vec a, vec b, const Ticket* one, const Ticket* other
) noexcept nogil:
    return Ticket(
        vchoose(a, b, one.ready, other.ready),
        vchoose(a, b, one.row, other.row),
        vchoose(a, b, one.family, other.family),
    )


cdef inline void serve_ticket(
    Sweep* sweep, Shop shop, Py_ssize_t k, Py_ssize_t turn, Ticket* ticket
) noexcept nogil:
    cdef vec[BLOCK] time, entry
    look_up(sweep, shop, ticket.row, k, 1, time)
    entry[0] = vsplat(0)
    if shop.has_past:
        look_up(sweep, shop, ticket.row, shop.n_machines + ENTRY, 1, entry)
    cdef Visit visit = visit_of(sweep, shop, k, turn, time[0], entry[0])
    visit.ready, visit.family = ticket.ready, ticket.family
    choose_thriftily(sweep, shop, k, &visit)
    serve(sweep, shop, k, &visit)
    ticket.ready = visit.ready
    if LANES == 1 and sweep.timetable:
        write_down(sweep, shop, vfirst(ticket.row), k, &visit)


cdef inline void choose_thriftily(
    const Sweep* sweep, Shop shop, Py_ssize_t k, Visit* visit
) noexcept nogil:
    """Like `choose_unit`, but it waits a little for one that is set up, or that has rested."""
    cdef const Stage* stage = shop.stages + k
    cdef vec start, rank, least = vsplat(0)
    cdef Py_ssize_t u
    visit.unit = vsplat(0)
    for u in range(stage.n_units):
        rank = start = start_on(sweep, shop, k, stage.first_unit + u, visit)
        if stage.n_units > 1:
            rank = vadd(start, reluctance(sweep, shop, k, stage.first_unit + u, visit, start))
        if u == 0:
            visit.start, least = start, rank
        else:
            visit.start = vchoose(least, rank, start, visit.start)
            visit.unit, least = vchoose(least, rank, vsplat(u), visit.unit), vmin(least, rank)


cdef inline vec reluctance(
    const Sweep* sweep, Shop shop, Py_ssize_t k, Py_ssize_t u, const Visit* visit, vec start
) noexcept nogil:
    """How long a job would wait for another unit, to spare this one a changeover or some risk."""
    cdef const Machine* unit = machines_of(sweep) + u
    cdef vec wait = vsplat(0), zero = vsplat(0), limit, care
    if sweep.habits.thrift:
        wait = vsplat(<lane>sweep.habits.thrift)
        wait = vif_greater(vdistance(unit.family, visit.family), zero, wait)
    if sweep.habits.care:
        limit, care = vsplat(<lane>shop.thresholds[k, 0]), vsplat(<lane>sweep.habits.care)
        care = rest_due(unit, visit.time, limit, care)
        wait = vadd(wait, vchoose(vsub(start, unit.end), unit_rules(shop).longest_gap, zero, care))
    return wait


cdef inline void look_up(
    const Sweep* sweep, Shop shop, vec row, Py_ssize_t first, Py_ssize_t count, vec* columns
) noexcept nogil:
    """As `fetch`, for a row of the table in each lane."""
    cdef lane[LANES] numbers
    cdef int32_t[LANES] rows
    cdef Chunk chunk = Chunk(1, sweep.table, &rows[0])
    cdef Py_ssize_t i
    vstore(numbers, row)
    for i in range(LANES):
        rows[i] = <int32_t>numbers[i] * <int32_t>shop.n_columns
    fetch(&chunk, shop, 0, first, count, columns, 1)
