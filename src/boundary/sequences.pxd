from libc.stdint cimport int32_t, int64_t, uint64_t


cdef inline bint admit(int64_t job, Py_ssize_t n_jobs, int32_t* seen, int32_t mark) noexcept nogil:
    """Whether it is a job, and is met for the first time under this mark."""
    if <uint64_t>job >= <uint64_t>n_jobs or seen[job] == mark:
        return False
    seen[job] = mark
    return True
