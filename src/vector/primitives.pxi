# The primitives of vector.h, which documents them. Whoever includes this declares `vec` first.

from libc.stdint cimport int32_t


cdef extern from "vector.h" nogil:
    ctypedef int32_t cell  # the header sets the real width
    enum: LANES, BLOCK, LOOKUP_PADDING
    const lane LANE_MAX

    vec vload(const lane* source)
    void vstore(lane* target, vec a)
    vec vsplat(lane x)
    vec vadd(vec a, vec b)
    vec vsub(vec a, vec b)
    vec vmax(vec a, vec b)
    vec vor(vec a, vec b)
    bint vis_zero(vec a)
    lane vfirst(vec a)
    lane vleast(vec a)
    vec vif_greater(vec a, vec b, vec x)
    vec vadd_if_greater(vec total, vec a, vec b, vec x)
    vec vchoose(vec a, vec b, vec x, vec y)
    vec vmin(vec a, vec b)
    vec vdistance(vec a, vec b)
    vec vrunning_max(vec a)
    vec vrunning_sum(vec a)
    vec vmax_before(vec a)
    vec vmax_after(vec a)
    vec vreverse(vec a)
    void vgather(const lane* table, const int32_t* rows, vec* columns, Py_ssize_t stride)
    void vadd_priced(double* sums, double price, vec a)
    void vadd_product(double* sums, vec a, vec b)
    vec vlookup(const cell* table, int width, vec row, vec column)
