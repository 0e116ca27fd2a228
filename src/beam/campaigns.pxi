# The changeovers that a node of the forward beam has yet to make.
#
# Each family with jobs left needs one more, unless it is the one now running. So a child that
# enters a family has that one behind it, and one that leaves a family unfinished owes another.

from .shop cimport FAMILY


cdef struct Campaign:  # in a node
    float latest  # 1 + its job, or 0
    float owed  # the changeovers to come, less those at the root


@cython.final
cdef class Campaigns:
    cdef const int64_t[::1] families  # [job]
    cdef const float[::1] entries  # [family] a short changeover to it, summed over the machines
    cdef const job_t[::1] next_in_family  # [job] in a ring
    cdef float[::1] slot_families, slot_entries

    def __init__(self, Shop shop):
        tables, families = np.asarray(shop.changeovers), shop.fields["families"]
        sums = np.sort(tables.sum(axis=0)[1:] * (shop.n_machines // len(tables)), axis=0)
        self.families = families
        self.entries = sums[min(1 + len(sums) // 8, len(sums) - 1)].astype(np.float32)
        order = np.argsort(families, kind="stable")
        firsts, following = np.flatnonzero(np.diff(families[order], prepend=0)), np.roll(order, -1)
        following[np.roll(firsts, -1) - 1] = order[firsts]
        self.next_in_family = following[np.argsort(order)].astype(np.int32)
        self.slot_families, self.slot_entries = np.zeros((2, shop.n_jobs + FLANES), np.float32)

    cdef inline void put(self, Py_ssize_t slot, job_t job) noexcept nogil:
        self.slot_families[slot] = self.families[job]
        self.slot_entries[slot] = self.entries[self.families[job]]

    cdef inline void add_to_ranks(
        self, Campaign node, const uint8_t* status, float price, Py_ssize_t n_blocks, float* ranks
    ) noexcept nogil:
        cdef fvec running = fsplat(self.running(node)), left = fsplat(self.left_owed(node, status))
        cdef fvec other, owed
        cdef Py_ssize_t block, slot
        for block in range(n_blocks):
            slot = block * FLANES
            other = fdiff(fload(&self.slot_families[slot]), running)
            owed = fdiff(left, fload(&self.slot_entries[slot]))
            owed = fsum(fsplat(node.owed), fif_greater(fprod(other, other), fsplat(0), owed))
            fstore(ranks + slot, fsum(fload(ranks + slot), fprod(fsplat(price), owed)))

    cdef inline Campaign after(
        self, Campaign node, job_t job, const uint8_t* status
    ) noexcept nogil:
        """Without a `status` it is for the root, or for no node at all, and so owes nothing."""
        if status and self.families[job] != self.running(node):
            node.owed += self.left_owed(node, status) - self.entries[self.families[job]]
        return Campaign(job + 1, node.owed)

    cdef inline int64_t running(self, Campaign node) noexcept nogil:
        return self.families[<job_t>node.latest - 1] if node.latest else 0

    cdef inline float left_owed(self, Campaign node, const uint8_t* status) noexcept nogil:
        """The way back to the running family, if it has jobs left."""
        cdef job_t job = <job_t>node.latest - 1
        cdef job_t other = self.next_in_family[job] if job >= 0 else job
        while other != job and status[other] == PLACED:
            other = self.next_in_family[other]
        return self.entries[self.families[job]] if other != job else 0
