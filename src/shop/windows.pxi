# What closed windows do to a piece of work: it goes on in stretches, or waits until it fits whole.
#
# Lanes are seldom far apart in time. So they all step through the same windows, from the first that
# any of them has yet to pass, and a lane that is past a window already does nothing there.

from .shop cimport Window, Windows, window_after, window_at


cdef struct Task:
    vec at  # the time that it has reached
    vec left  # of its length
    vec pauses  # LANE_MAX where it may, and else 0
    Py_ssize_t window  # the next


cdef struct Span:
    vec start, end


cdef inline vec in_lanes(int64_t time) noexcept nogil:
    return vsplat(<lane>min(time, <int64_t>LANE_MAX))


cdef inline Task task_from(
    const Windows* windows, vec start, vec length, int64_t longest_whole
) noexcept nogil:
    cdef vec first = vchoose(length, vsplat(0), start, vsplat(LANE_MAX))
    cdef Py_ssize_t i = window_after(windows, <int64_t>vleast(first)) if not vis_zero(length) else 0
    return Task(start, length, vif_greater(length, in_lanes(longest_whole), vsplat(LANE_MAX)), i)


cdef inline vec next_stretch(Task* task, const Windows* windows) noexcept nogil:
    """Do what can be done from `task.at` to the next window, and return how much that is."""
    cdef Window window = window_at(windows, task.window)
    cdef int64_t closes = window.closes
    cdef vec opens = in_lanes(window.opens)
    cdef vec room = vsub(vmax(in_lanes(closes), task.at), task.at), done = task.left
    if closes < <int64_t>LANE_MAX:
        done = vchoose(task.left, room, vmin(room, task.pauses), task.left)
    task.left = vsub(task.left, done)
    task.at = vmax(vadd(task.at, done), vif_greater(task.left, vsplat(0), opens))
    task.window += 1
    return done


cdef inline Span span_of(
    const Windows* windows, vec start, vec length, int64_t longest_whole
) noexcept nogil:
    """When it really starts, and when it ends. Work of no length is not held up."""
    if windows.count == 0 or vis_zero(length):
        return Span(start, vadd(start, length))
    cdef Task task = task_from(windows, start, length, longest_whole)
    while not vis_zero(task.left):
        start = vchoose(length, task.left, start, task.at)
        next_stretch(&task, windows)
    return Span(start, task.at)
