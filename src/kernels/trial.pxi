# Taillard's acceleration: the makespan with one job at each later position. A lane is a position.
#
# The textbook recurrence, head[k][i] = max(head[k][i-1], head[k-1][i]) + p[k][i], is serial along
# positions. With remaining[k][i], the work of machine k from position i on, it unrolls to
#
#     head[k][i] = max over t <= i of (head[k-1][t] + remaining[k][t])  -  remaining[k][i+1]
#
# which is a running maximum, and that takes log(LANES) steps a vector. Each term is the length of
# a path through some sequence's operations, so none exceeds the shop's horizon. Lanes past the
# last position hold garbage, which a running maximum never carries backwards.

cdef inline vec next_heads(vec upstream, const lane* remaining, vec* longest) noexcept nogil:
    """One vector of the recurrence; `longest` carries the maximum from vector to vector."""
    cdef vec paths = vrunning_max(vadd(upstream, vload(remaining)))
    cdef vec heads = vsub(vmax(paths, longest[0]), vload(remaining + 1))
    longest[0] = vmax(longest[0], vlast(paths))
    return heads


cdef struct Places:  # LANES places for the job, as far as the machines done so far go
    vec head  # of the job that it would follow
    vec end  # its own
    vec makespan


cdef struct Trial:
    Py_ssize_t origin, count
    Places* places
    # The next machine's share of a Side's tables, whose rows are `stride` apart.
    const lane* time
    const lane* head
    const lane* remaining
    const lane* tails
    Py_ssize_t stride


cdef inline void try_machine(Trial* trial) noexcept nogil:
    """The heads are computed afresh, since the job is gone from in front of them."""
    cdef vec longest = vsplat(trial.head[0] + trial.remaining[0]), time = vsplat(trial.time[0])
    cdef vec head, end
    cdef Places* places
    cdef Py_ssize_t v
    for v in range(vectors_for(trial.count)):
        places = trial.places + v
        head = next_heads(places.head, trial.remaining + v * LANES, &longest)
        end = vadd(earliest_start(head, places.end), time)
        places.head = head
        places.end = end
        places.makespan = vmax(places.makespan, vadd(end, vload(trial.tails + v * LANES)))
    trial.time += 1
    trial.head -= trial.stride
    trial.remaining += trial.stride
    trial.tails += trial.stride


cdef inline lane least_makespan(const Trial* trial) noexcept nogil:
    """LANE_MAX if there was no place to try."""
    cdef vec slack, most = vsplat(0)
    cdef Py_ssize_t v
    for v in range(vectors_for(trial.count)):
        slack = vsub(vsplat(LANE_MAX), trial.places[v].makespan)
        most = vmax(most, vif_greater(vsplat(trial.count - v * LANES), vindex(), slack))
    return LANE_MAX - vlargest(most)


cdef inline lane makespan_at(const Trial* trial, size_t place) noexcept nogil:
    return (<const lane*>&trial.places[place // LANES].makespan)[place % LANES]


cdef inline Py_ssize_t find_place(const Trial* trial, lane makespan, bint nearest) noexcept nogil:
    """The nearest or the farthest position that gave `makespan`."""
    cdef size_t i = 0 if nearest else trial.count - 1
    while makespan_at(trial, i) != makespan:
        i += 1 if nearest else -1
    return trial.origin + 1 + i
