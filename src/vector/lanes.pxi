# Vectors of the build's own width, and memory to use them on.

from libc.stdint cimport uint64_t


cdef extern from "vector.h" nogil:
    ctypedef unsigned long long lane  # the header sets the real width
    ctypedef struct vec:
        pass

include "primitives.pxi"


cdef inline lane vlargest(vec a) noexcept nogil:
    cdef lane[LANES] running
    vstore(running, vrunning_max(a))
    return running[LANES - 1]


cdef inline vec vindex() noexcept nogil:
    """0, 1, 2, ..."""
    cdef lane[LANES] index
    cdef int i
    for i in range(LANES):
        index[i] = i
    return vload(index)


cdef inline Py_ssize_t vectors_for(Py_ssize_t lanes) noexcept nogil:
    return <size_t>(lanes + LANES - 1) // LANES


cdef lane[:, ::1] lane_matrix(Py_ssize_t rows, Py_ssize_t columns):
    """Zeros, in rows that are aligned and padded to whole vectors."""
    cdef Py_ssize_t size = rows * vectors_for(columns) * LANES
    cdef size_t alignment = max(sizeof(vec), sizeof(uint64_t))  # plain C's vector may be shorter
    memory = np.zeros(size + alignment // sizeof(lane), dtype=f"u{sizeof(lane)}")
    cdef lane[::1] cells = memory
    cdef Py_ssize_t skip = (alignment - <size_t>&cells[0] % alignment) // sizeof(lane)
    return memory[skip:skip + size].reshape(rows, -1)


cdef int fit_to_lanes(Shop shop) except -1:
    """A kernel calls this on every shop that it runs."""
    if <uint64_t>max(shop.largest, shop.n_jobs + LANES) > <uint64_t>LANE_MAX:
        raise OverflowError(f"this shop does not fit lanes of {8 * sizeof(lane)} bits")
    shop.narrow(sizeof(lane))
    return 0


cdef lane[::1] lane_table(Shop shop, times=None):
    """The shop's table in lanes; or one after another, a table for each of a stack of times."""
    fit_to_lanes(shop)
    cdef Py_ssize_t count = 1 if times is None else len(times)
    cells = np.zeros(count * shop.n_jobs * shop.n_columns + BLOCK, dtype=f"u{sizeof(lane)}")
    tables = cells[:len(cells) - BLOCK].reshape(count, shop.n_jobs, -1)  # a gather may overhang
    tables[:] = shop.table
    if times is not None:
        tables[:, :, :shop.n_machines] = times
    return cells


cdef lane[:, ::1] sweep_memory(Shop shop, Py_ssize_t count):
    cdef Py_ssize_t words = (sweep_bytes(shop) + 7) // 8  # so that each one's pointers are aligned
    return lane_matrix(count, 8 * words // sizeof(lane))
