# One machine of a node of the forward beam, and its part in the ranks. A lane is a child's job.

from .shop cimport BAND_GROUP


cdef struct Terms:  # on which a machine takes a break
    float worth  # of the break, beyond what it saves
    float price  # of holding a job back
    float waived  # the share of that price, while the next machine is busy anyway


cdef struct MachineView:  # all that the children of one node need to know of a machine
    float end, period, longest_gap
    float closing  # what a break would save
    float rest  # what it still lacks for a break
    Terms terms
    float next_end  # that of the next machine
    float idle_price, queue_price, gap_price
    float blocked_price  # on the machine before
    const float* changeovers  # from its family to each
    float[BAND_GROUP] limits, rates  # a period below a limit saves that rate


cdef struct Pricing:  # the settings that all machines share
    fvec mean, knee, open_share, fading, buffer, buffer_knee


cdef inline Pricing pricing_of(const Guide* guide, double mean_time) noexcept nogil:
    cdef Pricing pricing
    pricing.mean, pricing.open_share = fsplat(mean_time), fsplat(guide.open_saving)
    pricing.knee = fsplat(guide.queue_knee * mean_time)
    pricing.fading = fsplat(guide.open_saving_by_queue / mean_time)
    pricing.buffer = fsplat(guide.buffer)
    pricing.buffer_knee = fsplat(guide.buffer_knee * mean_time)
    return pricing


cdef inline fvec idle_cost(const MachineView* machine, fvec start) noexcept nogil:
    return fprod(fsplat(machine.idle_price), fdiff(start, fsplat(machine.end)))


cdef inline fvec blocked_cost(const MachineView* machine, fvec ready, fvec start) noexcept nogil:
    return fprod(fsplat(machine.blocked_price), fdiff(start, ready))


cdef inline void visit(
    const MachineView* machine, const Pricing* pricing, fvec time, fvec* ready, fvec* rank
) noexcept nogil:
    """Run the jobs on a machine of a plain shop."""
    cdef fvec start = start_of(fsplat(machine.end), ready[0])
    rank[0] = fsum(rank[0], cost_of(machine, pricing, ready[0], start, time))
    ready[0] = fsum(start, time)


cdef inline fvec cost_of(
    const MachineView* machine, const Pricing* pricing, fvec ready, fvec start, fvec time
) noexcept nogil:
    """What operations add to the rank, by the machine's idle time and its risk.

    A machine's *queue* is how long after the machine before it it ends. While that is long no
    break can come, so its open period is unlikely to end as cheaply as it could now.
    """
    cdef fvec longest_gap = fsplat(machine.longest_gap), period = fsplat(machine.period)
    cdef fvec queue = fdiff(fsum(start, time), ready), idle = fdiff(start, fsplat(machine.end))
    cdef fvec faded = fleast(fprod(pricing.fading, queue), pricing.open_share)
    cdef fvec share = fdiff(pricing.open_share, faded)
    cdef fvec costs = fsum(
        fsum(
            idle_cost(machine, start), fprod(fsplat(machine.gap_price), fleast(idle, pricing.mean))
        ),
        fprod(fsplat(machine.queue_price), fgreatest(queue, pricing.knee)),
    )
    costs = fdiff(costs, if_break(idle, longest_gap, fsplat(machine.closing)))
    period = fdiff(fsum(period, time), if_break(idle, longest_gap, period))
    return fdiff(costs, fprod(fprod(period, share), saved_rate(machine, period)))


cdef inline void visit_with_hold(
    const MachineView* machine, const Pricing* pricing, fvec time, fvec* ready, fvec* rank
) noexcept nogil:
    """Run the jobs on a machine that may hold them back."""
    cdef fvec arrival = ready[0], start = start_of(fsplat(machine.end), arrival)
    ready[0] = fsum(start, hold_before(machine, start, time))
    visit(machine, pricing, time, ready, rank)
    rank[0] = fdiff(rank[0], worth_of_buffer(pricing, fdiff(ready[0], arrival)))


cdef inline fvec worth_of_buffer(const Pricing* pricing, fvec queue) noexcept nogil:
    """Where breaks are planned, a queue lets the machines before it take them at no cost."""
    return fprod(pricing.buffer, fleast(queue, pricing.buffer_knee))


cdef inline fvec hold_before(const MachineView* machine, fvec start, fvec time) noexcept nogil:
    """How long the machine chooses to hold a job back, to take a break first."""
    cdef fvec end = fsplat(machine.end), joined = fsum(fsplat(machine.period), time)
    cdef fvec hold = fgreatest(fdiff(fsum(end, fsplat(machine.rest)), start), fsplat(0))
    cdef fvec gain = fsum(fsplat(machine.closing), fprod(time, saved_rate(machine, time)))
    gain = fdiff(gain, fprod(joined, saved_rate(machine, joined)))
    cdef fvec slack = fgreatest(fdiff(fsplat(machine.next_end), fsum(start, time)), fsplat(0))
    cdef fvec delay = fdiff(hold, fprod(fsplat(machine.terms.waived), fleast(slack, hold)))
    hold = fif_greater(gain, fprod(delay, fsplat(machine.terms.price)), hold)
    return fif_greater(time, fsplat(0), hold)


cdef inline float saving_of(const MachineView* machine, float work) noexcept nogil:
    cdef Py_ssize_t band
    cdef float rate = 0
    for band in range(BAND_GROUP):
        rate += machine.rates[band] * indicator(work < machine.limits[band])
    return rate * work


cdef inline fvec saved_rate(const MachineView* machine, fvec work) noexcept nogil:
    return fsum(
        fsum(
            fif_greater(fsplat(machine.limits[0]), work, fsplat(machine.rates[0])),
            fif_greater(fsplat(machine.limits[1]), work, fsplat(machine.rates[1])),
        ),
        fif_greater(fsplat(machine.limits[2]), work, fsplat(machine.rates[2])),
    )
