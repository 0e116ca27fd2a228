# Where the critical path is likely to leave a node's prefix, and to enter its suffix.
#
# It leaves on some machine a, and enters on a machine b that is no earlier in the route. In between
# it does the mean remaining work of those machines, and takes b - a steps along the route. A step
# costs more than a mean operation where there are many jobs and machines, since the path picks long
# ones. Each pair is as likely as a softmax of the lengths says.

@cython.final
cdef class Paths:
    cdef Py_ssize_t m
    # The beam fills these in. Machines are in the order of the route.
    cdef float[:, ::1] ends  # [side, machine]
    cdef float[::1] remaining
    # These are 1 on average.
    cdef float[:, ::1] crossings  # [side, machine] the share of the paths that leave or enter there
    cdef float[::1] occupancy  # [machine] its share of their way in between
    cdef float[::1] lengths, steps, reciprocals

    def __init__(self, Py_ssize_t m):
        self.m = m
        self.ends, self.crossings = np.zeros((2, 2, m), dtype=np.float32)
        self.remaining, self.occupancy, self.steps = np.zeros((3, m + 1), dtype=np.float32)
        self.lengths = np.zeros(m * (m + 1) // 2, dtype=np.float32)
        self.reciprocals = (1 / np.arange(1, m + 1)).astype(np.float32)

    cdef void weigh(self, const Guide* guide, double mean_time, double left) noexcept nogil:
        cdef double blur = max(guide.path_blur, 0.05) + max(guide.path_blur_by_left, 0) * sqrt(left)
        cdef float longest = self.measure(guide, mean_time, left)
        cdef float sharpness = 1 / (16 * blur * mean_time), chance, leaving, spread, total = 0
        cdef Py_ssize_t m = self.m, pair = 0, a, b
        memset(&self.crossings[0, 0], 0, 2 * m * sizeof(float))
        memset(&self.occupancy[0], 0, (m + 1) * sizeof(float))  # as differences, at first
        for a in range(m):
            leaving = spread = 0
            for b in range(a, m):
                chance = max(1 - (longest - self.lengths[pair]) * sharpness, <float>0.05)
                for _ in range(4):  # about exp(-16 x)
                    chance *= chance
                self.crossings[1, b] += chance
                self.occupancy[b + 1] -= chance * self.reciprocals[b - a]
                leaving, spread = leaving + chance, spread + chance * self.reciprocals[b - a]
                pair += 1
            self.crossings[0, a], total = leaving, total + leaving
            self.occupancy[a] += spread
        spread = 0
        for a in range(m):
            spread += self.occupancy[a]
            self.occupancy[a] = spread * m / total
            self.crossings[0, a] *= m / total
            self.crossings[1, a] *= m / total

    cdef inline float measure(
        self, const Guide* guide, double mean_time, double left
    ) noexcept nogil:
        """Every pair's length. Returns the longest."""
        cdef Py_ssize_t pair = 0, a, b
        cdef float work, longest = -INFINITY
        cdef double step
        for a in range(self.m):
            step = guide.step + guide.step_by_jobs * sqrt(left / (0.1 * left + a + 1))
            self.steps[a] = a * mean_time * (step + guide.step_by_machines * (sqrt(a) - 4))
        for a in range(self.m):
            work = 0
            for b in range(a, self.m):
                work += self.remaining[b]
                self.lengths[pair] = work * self.reciprocals[b - a] + self.steps[b - a]
                self.lengths[pair] += self.ends[0, a] + self.ends[1, b]
                longest = max(longest, self.lengths[pair])
                pair += 1
        return longest
