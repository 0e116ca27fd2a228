# The best few of a stream of children.

cdef struct Child:
    float rank  # the lower the better
    int32_t parent
    int32_t move  # its new job, or ~job if that goes to the back
    float shortages  # their part of the rank, in the makespan beam


cdef inline job_t job_of(Child child) noexcept nogil:
    return max(child.move, ~child.move)


cdef struct Shortlist:
    Child* children  # room for twice `width`, and one node's children more
    Py_ssize_t size, width
    float cutoff  # a child has a chance only if it ranks below this


cdef void trim(Shortlist* shortlist) noexcept nogil:
    """Keep the best `width`, by a quickselect whose partition has no branch to mispredict."""
    if shortlist.size <= shortlist.width:
        return
    cdef Child* children = shortlist.children
    cdef Py_ssize_t low = 0, high = shortlist.size, last = shortlist.width - 1, less, equal
    cdef float a, b, pivot
    while True:
        a, b = children[low].rank, children[high - 1].rank
        pivot = max(min(a, b), min(max(a, b), children[(low + high) // 2].rank))
        less = partition(children, low, high, pivot, False)
        if last < less:
            high = less
        elif less > low:
            low = less
        else:
            equal = partition(children, low, high, pivot, True)
            if last < equal:
                break
            low = equal
    shortlist.size = shortlist.width
    shortlist.cutoff = pivot


cdef inline Py_ssize_t partition(
    Child* children, Py_ssize_t low, Py_ssize_t high, float pivot, bint or_equal
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Child child
    for i in range(low, high):
        child = children[i]
        children[i] = children[low]
        children[low] = child
        low += child.rank <= pivot if or_equal else child.rank < pivot
    return low
