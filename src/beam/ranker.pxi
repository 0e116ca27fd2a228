# What each job would add to the rank of a node of the forward beam. A lane is a job.
#
# Times m, a score is a constant, plus every machine's idle time and the jobs' own costs, less the
# *savings*: what each period costs below the top rate. The beam knows one group of bands.
#
# Where breaks may be planned, a machine holds a job back if that saves more than the wait costs.

from .shop cimport BLOCKING, NO_WAIT


cdef struct Periods:  # a view of the part of a node that follows its prefix
    float* saved  # by all closed periods, less the costs of the jobs
    Campaign* campaign
    float* work  # [machine] in the open period
    float* rested  # [machine] by its end
    float* saving  # [machine] of the open period, if it closed now
    float* family  # [machine] what it is set up for, if there are changeovers


cdef inline Periods periods_at(float* state, Py_ssize_t m) noexcept nogil:
    cdef float* work = state + prefix_size(m) + 3
    return Periods(work - 3, <Campaign*>(work - 2), work, work + m, work + 2 * m, work + 3 * m)


@cython.final
cdef class Ranker:
    cdef Shop shop
    cdef double unit  # the score of a rank of 1
    cdef bint is_light  # its machines only work, idle and block, at no risk
    cdef object memory
    cdef MachineView* machines  # the beam sets their prices, level by level
    cdef float[::1] top_rates  # each machine's, as a multiple of the paper's
    cdef const float[:, :, ::1] changeovers
    cdef float[:, ::1] frees, holds  # [machine, lane] of the latest `rank`

    def __init__(self, Shop shop):
        m = shop.n_machines
        self.shop, self.unit = shop, shop.tick_price / m
        self.is_light = not (
            shop.has_risk or shop.skips or shop.has_changeovers or shop.flow == NO_WAIT
        )
        cdef uint8_t[::1] memory = np.zeros(m * sizeof(MachineView), dtype=np.uint8)
        self.memory, self.machines = memory, <MachineView*>&memory[0]
        self.top_rates = np.zeros(m, dtype=np.float32)
        self.frees, self.holds = np.zeros((2, m, FLANES), dtype=np.float32)
        self.merge_bands(np.asarray(shop.times).sum(axis=0))
        if shop.has_changeovers:
            self.changeovers = np.asarray(shop.changeovers).astype(np.float32)

    cdef void merge_bands(self, const int64_t[::1] loads) noexcept:
        """Fill in the machines' bands, merging neighbours if need be."""
        cdef Py_ssize_t band, k, merged
        cdef float rate
        for k in range(self.shop.n_machines):
            for band in range(self.shop.n_groups * BAND_GROUP):
                rate = min(self.shop.prices[k, band] / self.unit, 1e9)
                if rate > 0 and self.shop.thresholds[k, band] < loads[k]:
                    merged = band // self.shop.n_groups
                    self.machines[k].limits[merged] = self.shop.thresholds[k, band] + 0.5
                    self.machines[k].rates[merged] += rate
                    self.top_rates[k] += 2 * rate

    cdef inline float view(self, float* state) noexcept nogil:
        """Turn to a node, and return its own rank but for the prices of its jobs."""
        cdef Py_ssize_t m = self.shop.n_machines, table, k
        cdef Prefix prefix = prefix_at(state, m)
        cdef Periods periods = periods_at(state, m)
        cdef MachineView* machines = self.machines
        cdef float longest_gap = self.shop.longest_gap, rank = -periods.saved[0]
        for k in range(m):
            rank += machines[k].idle_price * prefix.idle[k]
            machines[k].end = prefix.end[k]
        for k in range(m if self.shop.has_risk else 0):
            machines[k].period = periods.work[k]
            machines[k].longest_gap = longest_gap - periods.rested[k]
            machines[k].rest = (machines[k].longest_gap + 1) * indicator(periods.work[k] > 0)
            machines[k].closing = periods.saving[k] + machines[k].terms.worth
        for k in range(m if self.shop.rest else 0):
            machines[k].next_end = prefix.end[k + 1] if k + 1 < m else 0
        for k in range(m if self.shop.has_changeovers else 0):
            table = k if self.changeovers.shape[0] > 1 else 0
            machines[k].changeovers = &self.changeovers[table, <Py_ssize_t>periods.family[k], 0]
        return rank

    cdef inline fvec rank(self, const float* row, const Pricing* pricing) noexcept nogil:
        """`row` has a vector for each column of the shop's table."""
        if self.shop.is_plain:
            return self.rank_plain(row, pricing)
        return self.rank_light(row) if self.is_light else self.rank_any(row, pricing)

    cdef inline fvec rank_plain(self, const float* times, const Pricing* pricing) noexcept nogil:
        cdef const MachineView* machines = self.machines
        cdef fvec ready = fsplat(machines.end), rank = fsplat(0)
        cdef Py_ssize_t k
        if self.shop.first_machine_waits:
            for k in range(self.shop.n_machines):
                visit_with_hold(machines + k, pricing, fload(times + k * FLANES), &ready, &rank)
        else:
            ready = fsum(ready, fload(times))
            for k in range(1, self.shop.n_machines):
                visit(machines + k, pricing, fload(times + k * FLANES), &ready, &rank)
        return rank

    cdef inline fvec rank_light(self, const float* row) noexcept nogil:
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef const MachineView* machines = self.machines
        cdef fvec cost, start, ready = fload(row + (m + RELEASE) * FLANES), rank = fsplat(0)
        cdef bint blocks = self.shop.flow == BLOCKING
        for k in range(m):
            start = start_of(fsplat(machines[k].end), ready)
            cost = idle_cost(machines + k, start)
            if blocks:
                cost = fsum(cost, blocked_cost(machines + k, ready, start))
            ready, rank = fsum(start, fload(row + k * FLANES)), fsum(rank, cost)
        return fsum(rank, self.job_cost(row, ready))

    cdef inline fvec rank_any(self, const float* row, const Pricing* pricing) noexcept nogil:
        cdef const MachineView* machine
        cdef fvec zero = fsplat(0), rank = zero, ready = self.first_ready(row)
        cdef fvec time, hold, start, own
        cdef Py_ssize_t k
        for k in range(self.shop.n_machines):
            machine, time = self.machines + k, fload(row + k * FLANES)
            start = start_of(fload(&self.frees[k, 0]), ready)
            if self.shop.rest and self.shop.flow != NO_WAIT:
                hold = hold_before(machine, start, time)
                fstore(&self.holds[k, 0], hold)
                start = fsum(start, hold)
                rank = fdiff(rank, worth_of_buffer(pricing, fdiff(fsum(start, time), ready)))
            own = start  # as the machine sees it
            if self.shop.skips:
                own = start_of(fsplat(machine.end), fif_greater(time, zero, start))
            if self.shop.has_risk:
                rank = fsum(rank, cost_of(machine, pricing, fleast(ready, own), own, time))
            else:
                rank = fsum(rank, idle_cost(machine, own))
            if self.shop.flow == BLOCKING:
                rank = fsum(rank, blocked_cost(machine, ready, start))
            ready = fsum(start, time)
        return fsum(rank, self.job_cost(row, ready))

    cdef inline fvec first_ready(self, const float* row) noexcept nogil:
        """When the jobs may start. It also fills in when each machine is free for them."""
        cdef Py_ssize_t m = self.shop.n_machines, k
        cdef fvec release = fload(row + (m + RELEASE) * FLANES), end = release
        cdef fvec time, free, length = fsplat(0)
        cdef int32_t[FLANES] families
        for k in range(FLANES if self.shop.has_changeovers else 0):
            families[k] = <int32_t>row[(m + FAMILY) * FLANES + k]
        for k in range(m):
            time, free = fload(row + k * FLANES), fsplat(self.machines[k].end)
            if self.shop.has_changeovers:
                free = fsum(free, flookup(self.machines[k].changeovers, families))
            if self.shop.skips:
                free = fif_greater(time, fsplat(0), free)
            fstore(&self.frees[k, 0], free)
            end, length = fsum(start_of(free, end), time), fsum(length, time)
        return fdiff(end, length) if self.shop.flow == NO_WAIT else release

    cdef inline fvec job_cost(self, const float* row, fvec completion) noexcept nogil:
        if not self.shop.has_job_costs:
            return fsplat(0)
        row += self.shop.n_machines * FLANES
        cdef fvec due = fdiff(fload(row + DUE * FLANES), fsplat(self.shop.due_shift))
        cdef fvec late = fgreatest(fdiff(completion, due), fsplat(0))
        cdef fvec flow = fdiff(completion, fload(row + RELEASE * FLANES))
        late = fprod(fsplat(self.shop.tardiness_price / self.unit), late)
        flow = fprod(fsplat(self.shop.flow_time_price / self.unit), flow)
        return fprod(fload(row + PRIORITY * FLANES), fsum(late, flow))
