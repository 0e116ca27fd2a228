# What a beam ranks its nodes by: each machine's idle time, weighed anew at every level, and a price
# on each job placed. The settings' values are in brils/search/auto. "By machine" is the
# change from the first machine to the last, and "by depth" that from the first level to the last.

cdef struct Guide:
    # The price of idle time: throughout, near either end, and on likely bottlenecks.
    float idle, idle_by_machine, idle_by_depth, idle_by_both
    float opening, opening_by_machine, closing, closing_by_machine
    float bottleneck, bottleneck_by_depth
    float focus  # how far below the worst outlook a machine still counts as a bottleneck
    float imbalance  # the price of an outlook above that of the machine before
    # The prices of a job's traits, which keep convenient jobs from being spent early.
    float length, length_by_depth, slope, slope_by_depth, lead, lead_by_depth
    float roughness, roughness_by_depth, oddness, oddness_by_depth, peak, peak_by_depth
    float scatter, scatter_by_depth, drift, drift_by_depth
    # A queue is priced above the knee by the forward beam, and below it by the makespan beam.
    float queue, queue_knee
    float tail  # risk: the run-out expected after each machine; makespan: queues fade at the end
    # For risk: the share of an open period's saving to count on, and a break's own worth.
    float open_saving, open_saving_by_queue, rest, small_gap
    # For planned breaks: the price of holding a job back, flat and by that of idle time.
    float hold, hold_by_idle, hold_by_depth
    float slack  # the share of that price waived while the next machine is busy anyway
    float buffer, buffer_knee  # the worth of a queue, up to the knee
    # For due dates and flow time: see job_prices.pxi.
    float urgency  # the weight of the delay price, in the prices above
    float softness, lateness  # the root of how near a job must be to count as late; a shift of that
    float size, overhang  # how far a job's total time tells on later jobs; on its own completion
    float by_time  # the beam is compared with the reference at the same time, not the same level
    float campaign  # the price of a changeover that is yet to come
    float variety  # 1 to keep only one node for each set of jobs and last job, else 0
    # For the two beams of plain shops: the share of a machine's shortage that the next one feels.
    float carry
    # For the risk beam: more on the price of a queue, where a shortage starts, and a tilt of bands.
    float queue_by_machine, queue_by_depth, short_queue, saving_by_band
    # For the makespan beam: the price of the bound, and more on the knee and price of a queue.
    float bound, bound_by_depth
    float knee_by_machine, knee_by_depth, knee_opening, knee_closing, queue_opening
    # For paths.pxi: the weight of crossings and of occupancy, the blur, and the length of a step.
    float path, path_work, path_blur, path_blur_by_left, step, step_by_jobs, step_by_machines
    float sizing  # for guides.py: 1 if the corrections for a shop's size suit this guide, else 0

cdef Guide BLANK_GUIDE
SETTINGS = tuple(<object>BLANK_GUIDE)  # their order in the array that a beam is given

cdef enum:
    TRAITS = 8  # of a job: see `traits_of`


cdef struct Phase:  # of a level within the whole sequence
    double depth  # the share of jobs placed
    double opening, closing  # 1 at that end of the sequence, and fading away from it
    double spread  # the idle time that chance may yet add to a machine


cdef void weigh_machines(
    const Guide* guide, const Phase* phase, const float* outlook, Py_ssize_t m, float* weights
) noexcept nogil:
    """`outlook` is the makespan that each machine is heading for, if it never idles again."""
    cdef Py_ssize_t k
    cdef double u, excess, top = 0, total = 0, t = phase.depth - 0.5
    cdef double softness = phase.spread * max(guide.focus, 0.02)
    for k in range(m):
        top = max(top, outlook[k])
    for k in range(m):
        weights[k] = decay((top - outlook[k]) / softness)
        total += weights[k]
    for k in range(m):
        u = (k - (m - 1) / 2.0) / max(m - 1, 1)
        weights[k] = (
            weights[k] * m / total * (guide.bottleneck + guide.bottleneck_by_depth * t)
            + guide.idle + guide.idle_by_machine * u
            + (guide.idle_by_depth + guide.idle_by_both * u) * t
            + (guide.opening + guide.opening_by_machine * u) * phase.opening
            + (guide.closing + guide.closing_by_machine * u) * phase.closing
        )
    for k in range(1, m):
        excess = max(-2.0, min(2.0, (outlook[k] - outlook[k - 1]) / phase.spread))
        weights[k] += guide.imbalance * excess
        weights[k - 1] -= guide.imbalance * excess


cdef inline void price_traits(const Guide* guide, const Phase* phase, float* prices) noexcept nogil:
    cdef double t = phase.depth - 0.5
    prices[0] = guide.length + guide.length_by_depth * t
    prices[1] = guide.slope + guide.slope_by_depth * t
    prices[2] = guide.lead + guide.lead_by_depth * t
    prices[3] = guide.roughness + guide.roughness_by_depth * t
    prices[4] = guide.oddness + guide.oddness_by_depth * t
    prices[5] = guide.peak + guide.peak_by_depth * t
    prices[6] = guide.scatter + guide.scatter_by_depth * t
    prices[7] = guide.drift + guide.drift_by_depth * t


cdef inline float price_of(const float* traits, const float* prices) noexcept nogil:
    cdef float low = traits[0] * prices[0] + traits[1] * prices[1]
    cdef float high = traits[4] * prices[4] + traits[5] * prices[5]
    low += traits[2] * prices[2] + traits[3] * prices[3]
    high += traits[6] * prices[6] + traits[7] * prices[7]
    return low + high


cdef object shortest_tails_of(times):
    """By machine: the least work that any job has after it."""
    return (times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)).min(axis=0).astype(np.float32)


cdef object traits_of(times):
    """[job, trait], each zero on average.

    Length is the total time, slope how much of it comes late, lead the time on the first machine,
    roughness the change between machines, oddness the length's distance from the mean, and peak the
    longest operation. Scatter is how far its times stray from the usual pattern, and drift how far
    their running sum does. `cumsum` adds floats in an order that no processor changes.
    """
    m = times.shape[1]
    apart = times - times.sum(axis=0) / len(times)
    apart -= apart.cumsum(axis=1)[:, m - 1 :] / m
    traits = np.stack(
        [
            times.sum(axis=1),
            (times * np.arange(1 - m, m, 2.0)).cumsum(axis=1)[:, m - 1] / max(2 * m - 2, 1),
            times[:, 0] * sqrt(m),
            np.abs(np.diff(times, axis=1)).sum(axis=1),
            np.abs(times.sum(axis=1) - times.sum() / len(times)),
            times.max(axis=1) * sqrt(m),
            np.sqrt((apart**2).cumsum(axis=1)[:, m - 1] * m),
            np.sqrt((apart.cumsum(axis=1) ** 2).cumsum(axis=1)[:, m - 1]),
        ],
        axis=1,
    )
    return (traits - traits.cumsum(axis=0)[len(times) - 1] / len(times)).astype(np.float32)
