# cython: freethreading_compatible=True
# Builds a sequence by inserting each job where it costs least, without the GIL.
# Compile it with: cythonize -i greedy.pyx

from brils.capi cimport Kernel, job_t, kernel_for

import numpy as np


def build(evaluator, order):
    """The sequence, and its cost."""
    cdef Kernel kernel = kernel_for(evaluator)
    cdef job_t[::1] jobs = np.array(order, dtype=np.int32)
    cdef Py_ssize_t size, position = 0, i
    cdef double cost
    with nogil:
        for size in range(jobs.shape[0]):
            position = kernel.best_insertion(&jobs[0], size, jobs[size], NULL)
            if position < 0:
                raise ValueError("the order has a job twice, or one that the shop lacks")
            for i in range(size, position, -1):
                jobs[i - 1], jobs[i] = jobs[i], jobs[i - 1]
        cost = kernel.cost(&jobs[0], jobs.shape[0])
    return list(jobs), cost
