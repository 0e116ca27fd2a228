# Runs operations in a given order and on given units, each as early as it can be.

from .shop cimport Placement


cdef struct Way:  # of a job so far
    vec ready
    vec unit  # the last that it was on, counted from 1 through the shop


cdef void replay(
    Sweep* sweep,
    Shop shop,
    const job_t* sequence,
    const Placement* placements,
    Py_ssize_t count,
    Way* ways,
) noexcept nogil:
    """Each must come after those that it waits for. In a blocking shop, none may be a skip."""
    cdef vec[JOB_COLUMNS + BLOCK] columns
    cdef vec[BLOCK] time
    cdef int32_t[LANES] rows
    cdef Chunk chunk = Chunk(1, sweep.table, &rows[0])
    cdef Py_ssize_t m = shop.n_machines, position, k, unit, i
    cdef Visit visit
    for position in range(shop.n_jobs):
        ways[position] = Way(vsplat(<lane>shop.release_of(sequence[position])), vsplat(0))
    for i in range(count):
        position, k = placements[i].position, placements[i].machine
        unit = shop.stages[k].first_unit + placements[i].unit
        point_at(rows, sweep, shop, sequence[position])
        fetch(&chunk, shop, 0, k, 1, time, 1)
        visit = visit_of(sweep, shop, k, position, time[0], vsplat(0))
        visit.ready, visit.unit = ways[position].ready, vsplat(placements[i].unit)
        visit.family = vsplat(<lane>shop.table[sequence[position], m + FAMILY])
        visit.start = start_on(sweep, shop, k, unit, &visit)
        occupy(sweep, shop, k, machines_of(sweep) + unit, &visit)
        if shop.flow == BLOCKING and not vis_zero(ways[position].unit):
            block(machines_of(sweep) + vfirst(ways[position].unit) - 1, visit.start)
        ways[position] = Way(visit.ready, vsplat(unit + 1))
        if LANES == 1 and sweep.timetable:
            write_down(sweep, shop, sequence[position], k, &visit)
    for position in range(shop.n_jobs):
        point_at(rows, sweep, shop, sequence[position])
        fetch(&chunk, shop, 0, m, JOB_COLUMNS, columns, 1)
        sweep.makespan = vmax(sweep.makespan, ways[position].ready)
        finish_job(shop, &sweep.job_costs, columns, 1, ways[position].ready)


cdef inline void point_at(int32_t* rows, const Sweep* sweep, Shop shop, job_t job) noexcept nogil:
    """Where a job's row starts in each lane's table."""
    cdef Py_ssize_t i
    for i in range(LANES):
        rows[i] = <int32_t>((i * (i < sweep.n_tables) * shop.n_jobs + job) * shop.n_columns)
