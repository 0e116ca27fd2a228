# One machine of a node of the risk beam, and its part in the children's ranks. A lane is a child.

cdef struct Terms:  # on which a machine takes a break
    float worth  # of the break, beyond what it saves
    float price  # of holding a job back
    float waived  # the share of that price, while the next machine is busy anyway


cdef struct Station:  # all that the children of one node need to know of a machine
    float end, period, longest_gap
    float closing  # what a break would save
    float rest  # what it still lacks for a break
    Terms terms
    float next_end  # that of the next machine
    float idle_price, queue_price, gap_price
    float[BAND_GROUP] limits, rates  # a period below a limit saves that rate


cdef struct Hopes:  # the settings that all stations share
    fvec mean, knee, full_hope, fading, buffer, buffer_knee


cdef inline void visit(
    const Station* station, const Hopes* hopes, fvec time, fvec* ready, fvec* rank
) noexcept nogil:
    """Run the jobs on a machine.

    A machine's *queue* is how long after the machine before it it ends. While that is long no
    break can come, so its open period has little hope of ending as cheaply as it could now.
    """
    cdef fvec end = fsplat(station.end), longest_gap = fsplat(station.longest_gap)
    cdef fvec start = fgreatest(ready[0], end), period = fsplat(station.period)
    cdef fvec queue = fdiff(fsum(start, time), ready[0]), idle = fdiff(start, end)
    cdef fvec hope = fdiff(hopes.full_hope, fleast(fprod(hopes.fading, queue), hopes.full_hope))
    cdef fvec costs = fsum(
        fsum(
            fprod(fsplat(station.idle_price), idle),
            fprod(fsplat(station.gap_price), fleast(idle, hopes.mean)),
        ),
        fprod(fsplat(station.queue_price), fgreatest(queue, hopes.knee)),
    )
    costs = fdiff(costs, fif_greater(idle, longest_gap, fsplat(station.closing)))
    period = fdiff(fsum(period, time), fif_greater(idle, longest_gap, period))
    rank[0] = fdiff(fsum(rank[0], costs), fprod(fprod(period, hope), saved_rate(station, period)))
    ready[0] = fsum(start, time)


cdef inline void visit_with_hold(
    const Station* station, const Hopes* hopes, fvec time, fvec* ready, fvec* rank
) noexcept nogil:
    """Run the jobs on a machine that may hold them back.

    Its queue is then a *buffer*, which lets the machines before it take breaks at no cost.
    """
    cdef fvec arrival = ready[0]
    ready[0] = after_hold(station, arrival, time)
    visit(station, hopes, time, ready, rank)
    cdef fvec buffer = fleast(fdiff(ready[0], arrival), hopes.buffer_knee)
    rank[0] = fdiff(rank[0], fprod(hopes.buffer, buffer))


cdef inline fvec after_hold(const Station* station, fvec ready, fvec time) noexcept nogil:
    """When the job may start, once the machine has chosen whether to take a break first."""
    cdef fvec end = fsplat(station.end), joined = fsum(fsplat(station.period), time)
    cdef fvec start = fgreatest(ready, end)
    cdef fvec hold = fgreatest(fdiff(fsum(end, fsplat(station.rest)), start), fsplat(0))
    cdef fvec gain = fsum(fsplat(station.closing), fprod(time, saved_rate(station, time)))
    gain = fdiff(gain, fprod(joined, saved_rate(station, joined)))
    cdef fvec slack = fgreatest(fdiff(fsplat(station.next_end), fsum(start, time)), fsplat(0))
    cdef fvec delay = fdiff(hold, fprod(fsplat(station.terms.waived), fleast(slack, hold)))
    hold = fif_greater(gain, fprod(delay, fsplat(station.terms.price)), hold)
    return fsum(start, fif_greater(time, fsplat(0), hold))


cdef inline float saving_of(const Station* station, float work) noexcept nogil:
    cdef Py_ssize_t band
    cdef float rate = 0
    for band in range(BAND_GROUP):
        rate += station.rates[band] * indicator(work < station.limits[band])
    return rate * work


cdef float[2] ZERO_AND_ONE = [0, 1]


cdef inline float indicator(bint condition) noexcept nogil:
    """A look-up, which compilers don't turn back into a branch that would be mispredicted."""
    return ZERO_AND_ONE[condition]


cdef inline fvec saved_rate(const Station* station, fvec work) noexcept nogil:
    return fsum(
        fsum(
            fif_greater(fsplat(station.limits[0]), work, fsplat(station.rates[0])),
            fif_greater(fsplat(station.limits[1]), work, fsplat(station.rates[1])),
        ),
        fif_greater(fsplat(station.limits[2]), work, fsplat(station.rates[2])),
    )
