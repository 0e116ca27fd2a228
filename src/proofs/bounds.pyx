"""Scores that no sequence can beat."""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t

from .shop cimport Shop

import numpy as np

include "one_lane.pxi"
include "rule.pxi"
include "windows.pxi"


def lower_bound(Shop shop):
    """It leaves out what only ever delays a job: changeovers, blocking, no-wait and the past."""
    cdef int64_t[::1] spans = machine_spans(shop)
    cdef Py_ssize_t m = shop.n_machines, job, k
    cdef int64_t completion, makespan = np.max(spans)
    cdef JobCosts costs
    costs.tardiness[0] = costs.flow_time[0] = 0
    for job in range(shop.n_jobs):  # as if it were alone
        completion = shop.release_of(job)
        for k in range(m):
            completion = end_on(shop, k, completion, shop.times[job, k])
        makespan = max(makespan, completion)
        if shop.has_job_costs:
            finish_job(shop, &costs, <const vec*>&shop.table[job, m], 1, completion)
    if shop.rest and not shop.by_unit:
        return planned_bound(shop, spans, makespan) + score_of_jobs(shop, &costs, 0)
    return shop.makespan_price * makespan + risk_bound(shop) + score_of_jobs(shop, &costs, 0)


cdef inline int64_t end_on(Shop shop, Py_ssize_t k, int64_t start, int64_t work) noexcept:
    return span_of(&shop.stages[k].windows, start, work, 0).end


cdef object machine_spans(Shop shop):
    """Each unit's even share of its machine's load, with the shortest way to it and from it."""
    cdef int64_t[:, ::1] least = np.full((2, shop.n_machines), INT64_MAX // 2)  # before and after
    cdef int64_t[::1] lengths = np.asarray(shop.times).sum(axis=1)
    cdef int64_t done
    cdef Py_ssize_t job, k
    for job in range(shop.n_jobs):
        done = 0
        for k in range(shop.n_machines):
            if shop.visits(job, k):
                least[0, k] = min(least[0, k], shop.release_of(job) + done)
                least[1, k] = min(least[1, k], lengths[job] - done - shop.times[job, k])
            done += shop.times[job, k]
    spans = np.asarray(shop.times).sum(axis=0)
    for k in np.flatnonzero(spans):
        share = (spans[k] - 1) // shop.stages[k].n_units + 1
        spans[k] = end_on(shop, k, least[0, k], share) + least[1, k]
    return spans


cdef double planned_bound(Shop shop, const int64_t[::1] spans, int64_t makespan):
    """A makespan leaves each machine room for only so many breaks. With b of them and a load above
    b + 1 thresholds, all of it but b thresholds lies in periods above that threshold.
    """
    cdef int64_t[::1] loads = np.asarray(shop.times).sum(axis=0)
    cdef double[::1] alone = np.zeros(shop.n_machines)
    cdef double risk, own, least = INFINITY
    cdef int64_t breaks, threshold
    cdef Py_ssize_t band, job, k
    for job in range(shop.n_jobs):
        for k in range(shop.n_machines):
            alone[k] += shop.risk_of(k, shop.times[job, k])
    for _ in range(shop.n_jobs):  # makespans from this one up to one break longer
        risk = 0
        for k in range(shop.n_machines):
            breaks, own = (makespan + shop.rest - 1 - spans[k]) // shop.rest, 0
            for band in range(shop.prices.shape[1]):
                threshold = shop.thresholds[k, band]
                if loads[k] > (breaks + 1.0) * threshold:
                    own += shop.prices[k, band] * (loads[k] - breaks * threshold)
            risk += max(own * (breaks < shop.n_jobs - 1), alone[k])
        least = min(least, shop.makespan_price * makespan + risk)
        makespan += shop.rest
    return least


cdef double risk_bound(Shop shop):
    """At best each operation stands alone, but not on a first machine that never waits.

    A window can split an operation, so a machine with any may have no risk at all.
    """
    cdef Py_ssize_t first = not shop.first_machine_waits, job, k
    cdef double risk = 0
    for job in range(shop.n_jobs):
        for k in range(first, shop.n_machines):
            risk += shop.risk_of(k, shop.times[job, k]) * (shop.stages[k].windows.count == 0)
    return risk + shop.risk_of(0, np.asarray(shop.times)[:, :first].sum())
