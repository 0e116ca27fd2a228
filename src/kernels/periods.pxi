# One machine's work periods, in several schedules at once. A lane is a schedule.
#
# No lane multiplies by a rate. Each sums the lengths of the periods above each threshold, and such
# a sum is at most the machine's load, so it fits wherever the horizon does. Prices come in last.

cdef struct Machine:
    vec end  # of its latest operation
    vec rested  # since it last worked, across operations of no length
    vec period  # the work in its open period
    vec above0, above1, above2  # the work in closed periods above each threshold of a band group


cdef struct Rules:
    vec longest_gap  # that is not yet a break
    vec threshold0, threshold1, threshold2
    bint has_zeros


cdef inline Rules rules_of(Shop shop, Py_ssize_t k, Py_ssize_t band) noexcept nogil:
    cdef Rules rules
    rules.longest_gap = vsplat(<lane>shop.longest_gap)
    rules.threshold0 = vsplat(<lane>shop.thresholds[k, band])
    rules.threshold1 = vsplat(<lane>shop.thresholds[k, band + 1])
    rules.threshold2 = vsplat(<lane>shop.thresholds[k, band + 2])
    rules.has_zeros = shop.has_zeros
    return rules


cdef inline void close_period(Machine* machine, const Rules* rules, vec work) noexcept nogil:
    machine.above0 = vadd(machine.above0, vif_greater(work, rules.threshold0, work))
    machine.above1 = vadd(machine.above1, vif_greater(work, rules.threshold1, work))
    machine.above2 = vadd(machine.above2, vif_greater(work, rules.threshold2, work))


cdef inline vec operate(Machine* machine, const Rules* rules, vec ready, vec time) noexcept nogil:
    """Run an operation whose job is `ready`, and return its end."""
    cdef vec start = vmax(machine.end, ready)
    cdef vec gap = vsub(start, machine.end)
    if rules.has_zeros:
        gap = vadd(gap, machine.rested)
        machine.rested = vif_greater(vsplat(1), time, gap)
    cdef vec closed = vif_greater(gap, rules.longest_gap, machine.period)
    close_period(machine, rules, closed)
    machine.period = vadd(vsub(machine.period, closed), time)
    machine.end = vadd(start, time)
    return machine.end


cdef inline vec after_rest(
    const Machine* machine, const Rules* rules, vec ready, vec time, vec rest
) noexcept nogil:
    """When an operation may start, if its machine is to have rested so long."""
    if rules.has_zeros:
        rest = vif_greater(time, vsplat(0), vsub(vmax(rest, machine.rested), machine.rested))
    return vmax(ready, vadd(machine.end, rest))


cdef inline vec rest_due(const Machine* machine, vec time, vec limit, vec rest) noexcept nogil:
    """`rest` where a period is open, and the operation would take it past the limit."""
    return vif_greater(machine.period, vsub(vmax(limit, time), time), rest)


cdef inline void add_priced(double* scores, double price, vec amounts) noexcept nogil:
    cdef lane[LANES] amount
    cdef int i
    vstore(amount, amounts)
    for i in range(LANES):
        if sizeof(lane) < 8:  # from 32 bits, the conversion has a vector instruction
            scores[i] += price * <double><int32_t>amount[i]
        else:
            scores[i] += price * <double><int64_t>amount[i]


cdef inline void add_risk(
    double* scores, Machine machine, const Rules* rules, const double* prices
) noexcept nogil:
    """That of one band group, if the open period closed now."""
    close_period(&machine, rules, machine.period)
    add_priced(scores, prices[0], machine.above0)
    add_priced(scores, prices[1], machine.above1)
    add_priced(scores, prices[2], machine.above2)


cdef inline void score_machine(
    Shop shop,
    Py_ssize_t k,
    const vec* ready,
    const vec* times,
    const int64_t* rests,
    Py_ssize_t size,
    vec* ends,
    double* scores,
) noexcept nogil:
    """Run all of machine k's operations, and add its risk to the scores. `rests` may be NULL."""
    cdef Py_ssize_t group, i
    cdef Machine machine
    cdef Rules rules
    cdef vec start, end = vsplat(0)
    if not shop.has_risk and rests == NULL:
        for i in range(size):
            ends[i] = end = vadd(vmax(end, ready[i]), times[i])
        return
    for group in range(shop.n_groups):
        rules = rules_of(shop, k, group * BAND_GROUP)
        memset(&machine, 0, sizeof(Machine))
        if rests == NULL:
            for i in range(size):
                ends[i] = operate(&machine, &rules, ready[i], times[i])
        else:
            for i in range(size):
                start = after_rest(&machine, &rules, ready[i], times[i], vsplat(<lane>rests[i]))
                ends[i] = operate(&machine, &rules, start, times[i])
        add_risk(scores, machine, &rules, &shop.prices[k, group * BAND_GROUP])
