# Random draws from a numpy Generator, so that compiled and Python parts share one stream.

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport uint32_t, uint64_t

from .shop cimport job_t, move_job


cdef struct Random:  # the layout of numpy's bitgen_t
    void* state
    uint64_t (*next_uint64)(void* state) noexcept nogil
    uint32_t (*next_uint32)(void* state) noexcept nogil
    double (*next_double)(void* state) noexcept nogil


cdef inline Random* stream_of(generator) except NULL:
    """Valid for as long as the caller keeps the generator."""
    return <Random*>PyCapsule_GetPointer(generator.bit_generator.capsule, "BitGenerator")


cdef inline double uniform(Random* random) noexcept nogil:
    """In [0, 1)."""
    return random.next_double(random.state)


cdef inline Py_ssize_t below(Random* random, Py_ssize_t stop) noexcept nogil:
    return <Py_ssize_t>(uniform(random) * stop)


cdef inline void shuffle(Random* random, job_t* jobs, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t i, other
    for i in range(size - 1, 0, -1):
        other = below(random, i + 1)
        jobs[i], jobs[other] = jobs[other], jobs[i]


cdef inline void take_out(
    Random* random, job_t* jobs, Py_ssize_t size, Py_ssize_t count
) noexcept nogil:
    """Draw so many jobs, and move each to the end."""
    cdef Py_ssize_t i
    for i in range(count):
        move_job(jobs, below(random, size - i), size - 1)


cdef inline double decay_by(double x, int doublings) noexcept nogil:
    """Nearly exp(-x), for x >= 0, and unlike the C library's the same on every processor."""
    cdef double y = 1 / (1 + x / (1 << doublings))
    for _ in range(doublings):
        y *= y
    return y


cdef inline double decay(double x) noexcept nogil:
    """To two places, which is enough for a weight."""
    return decay_by(x, 6)


cdef inline bint metropolis(Random* random, double loss, double temperature) noexcept nogil:
    """Takes a loss with probability exp(-loss / temperature), to seven places."""
    return loss <= 0 or (temperature > 0 and uniform(random) < decay_by(loss / temperature, 24))
