# brils from Cython, without the GIL. This file is compatible in source from release to release,
# but not in binary: build your module again when you upgrade. See docs/embedding.md.

from libc.stdint cimport int32_t

ctypedef int32_t job_t


# An Evaluator's costs. A kernel owns scratch memory, so each thread needs its own.
# Both methods take `size` distinct jobs, which need not be all of them, and check that they are.
cdef class Kernel:
    cdef readonly Py_ssize_t n_jobs, n_machines

    # NaN if the jobs fail the check, and infinity if they break a pair of `before`.
    cdef double cost(self, const job_t* sequence, Py_ssize_t size) noexcept nogil

    # The leftmost position, from 0 to size, at which `job` costs least; -1 if the jobs fail the
    # check or include `job`. It writes that cost to `cost`, unless that is NULL.
    cdef Py_ssize_t best_insertion(
        self, const job_t* sequence, Py_ssize_t size, job_t job, double* cost
    ) noexcept nogil


cdef Kernel kernel_for(evaluator)
