"""Scores that no sequence can beat."""

from libc.stdint cimport INT64_MAX, int64_t

from .shop cimport Shop

import numpy as np


def lower_bound(Shop shop):
    return shop.makespan_price * makespan_bound(shop) + risk_bound(shop)


cdef int64_t makespan_bound(Shop shop):
    """The longest job, or a machine's load with the shortest way to it and from it."""
    cdef int64_t[:, ::1] least = np.full((2, shop.n_machines), INT64_MAX)  # before and after
    cdef int64_t[::1] loads = np.asarray(shop.times).sum(axis=0)
    cdef int64_t[::1] lengths = np.asarray(shop.times).sum(axis=1)
    cdef int64_t done, bound = 0
    cdef Py_ssize_t job, k
    for job in range(shop.n_jobs):
        bound = max(bound, lengths[job])
        done = 0
        for k in range(shop.n_machines):
            least[0, k] = min(least[0, k], done)
            done += shop.times[job, k]
            least[1, k] = min(least[1, k], lengths[job] - done)
    for k in range(shop.n_machines):
        bound = max(bound, least[0, k] + loads[k] + least[1, k])
    return bound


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
