"""Scores that no sequence can beat."""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t

from .shop cimport Shop

import numpy as np


def lower_bound(Shop shop):
    cdef int64_t[::1] spans = machine_spans(shop)
    cdef int64_t makespan = max(np.max(spans), np.asarray(shop.times).sum(axis=1).max())
    if shop.rest:
        return planned_bound(shop, spans, makespan)
    return shop.makespan_price * makespan + risk_bound(shop)


cdef object machine_spans(Shop shop):
    """Each machine's load, with the shortest way to it and from it."""
    cdef int64_t[:, ::1] least = np.full((2, shop.n_machines), INT64_MAX)  # before and after
    cdef int64_t[::1] lengths = np.asarray(shop.times).sum(axis=1)
    cdef int64_t done
    cdef Py_ssize_t job, k
    for job in range(shop.n_jobs):
        done = 0
        for k in range(shop.n_machines):
            least[0, k] = min(least[0, k], done)
            done += shop.times[job, k]
            least[1, k] = min(least[1, k], lengths[job] - done)
    return np.sum(least, axis=0) + np.asarray(shop.times).sum(axis=0)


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
    """The first machine never waits; on the others, at best each operation stands alone."""
    cdef int64_t first_load = 0
    cdef double risk = 0
    cdef Py_ssize_t job, k
    for job in range(shop.n_jobs):
        first_load += shop.times[job, 0]
        for k in range(1, shop.n_machines):
            risk += shop.risk_of(k, shop.times[job, k])
    return risk + shop.risk_of(0, first_load)
