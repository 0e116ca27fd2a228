"""A shop in integer ticks, and the evaluation of one sequence."""

cimport cython
from libc.string cimport memcpy, memset

import numpy as np

include "one_lane.pxi"
include "rule.pxi"
include "sweep.pxi"

cdef tuple BY_JOB = ("release", "due", "priority", "families")  # in the order of their columns


@cython.final
cdef class Shop:
    """Immutable data that every kernel of a run reads.

    A sequence's score is its makespan, tardiness and flow time at their prices plus, for every work
    period and every threshold that it exceeds, that threshold's price times the period's work.
    """

    def __init__(self, **fields):
        """`shop.pyi` lists the fields."""
        self.fields = fields
        self.times = times = fields["times"]
        self.n_jobs, self.n_machines = times.shape
        self.horizon = fields["horizon"]
        self.makespan_price = fields["makespan_price"]
        self.tardiness_price = fields["tardiness_price"]
        self.flow_time_price = fields["flow_time_price"]
        self.longest_gap = fields["longest_gap"]
        self.rest = (self.longest_gap + 1) * fields["plans"]
        self.has_zeros = not times.all()
        self.skips, self.flow = fields["skips"], fields["flow"]
        self.has_pairs, self.n_first = fields["before"] is not None, fields["n_first"]
        self.set_stages()
        open_work = fields["past"].states[:, 2].sum() if self.has_past else 0
        self.set_bands(fields["thresholds"], fields["prices"], times.sum(axis=0) + open_work)
        self.set_changeovers(fields["changeovers"])
        self.set_jobs()
        if self.by_unit:  # a tally sums all units' work
            self.largest = max(self.largest, open_work + fields["most_load"])
        self.solution_size = self.n_jobs * (1 + self.n_machines * (self.rest > 0))
        self.solution_size += self.overtakes * sizeof(Habits) // sizeof(job_t)
        self.tick_price = self.makespan_price or fields["prices"].sum() or 1
        if self.has_job_costs and not self.makespan_price:
            price = self.tardiness_price + self.flow_time_price
            self.tick_price = price * fields["priority"].sum(dtype=float) / self.n_jobs or price
        self.first_machine_waits = self.by_unit or (
            self.has_release or self.has_changeovers or self.flow != BUFFERED or self.rest > 0
        )
        self.scratch_size = sweep_bytes(self) + self.n_machines * sizeof(Operation)
        self.scratch_size //= sizeof(int64_t)

    cdef set_stages(self):
        fields, m = self.fields, self.n_machines
        units, past, calendar = fields["units"], fields["past"], fields["windows"]
        self.has_windows, self.has_past = calendar is not None, past is not None
        self.has_max_run, self.overtakes = fields["max_run"] is not None, fields["overtakes"]
        self.by_unit = units is not None or self.has_windows or self.has_past or self.has_max_run
        cdef int64_t[:, ::1] memory = zeroed(m + 1, sizeof(Stage))
        cdef Stage* stages = <Stage*>&memory[0, 0]
        cdef Py_ssize_t k
        self.stages, self.stage_memory = stages, [memory]
        for k in range(m):
            stages[k].n_units = 1 if units is None else units[k]
            self.n_units = stages[k + 1].first_unit = stages[k].first_unit + stages[k].n_units
            if self.has_windows and calendar[k] is not None:
                stages[k].windows = windows_from(calendar[k])
                stages[k].longest_whole = fields["longest_whole"][k]
        states = np.zeros((self.n_units, 4), dtype=np.int64)
        if self.has_past:
            states, self.next_families, self.now = past.states, past.next_families, past.now
        elif fields["changeovers"] is not None:
            states[:, 3] = fields["first_families"].repeat(1 if units is None else units)
        self.first_states = states

    cdef set_changeovers(self, tables):
        self.has_changeovers = tables is not None
        if self.has_changeovers:
            self.changeovers = tables
            self.changeovers_by_size[2], self.narrow_changeovers = &self.changeovers[0, 0, 0], []

    cdef narrow(self, int size):
        """Have the changeovers ready in cells of so many bytes. Threads may do so at once."""
        cdef const unsigned char[::1] cells
        if self.has_changeovers and self.changeovers_by_size[size // 4] == NULL:
            tables = self.fields["changeovers"]
            narrowed = np.zeros(tables.size + LOOKUP_PADDING, dtype=f"u{size}")
            narrowed[:tables.size] = tables.ravel()
            self.narrow_changeovers.append(narrowed)
            cells = narrowed.view(np.uint8)
            self.changeovers_by_size[size // 4] = &cells[0]

    cdef set_jobs(self):
        fields = self.fields
        self.table, self.largest = self.times, self.horizon
        self.has_release = fields["release"] is not None
        self.has_job_costs = self.tardiness_price > 0 or self.flow_time_price > 0
        has_more = self.has_release or self.has_job_costs or self.has_changeovers or self.skips
        has_more = has_more or self.by_unit or self.has_pairs
        self.is_plain = self.makespan_price > 0 and self.flow == BUFFERED and not has_more
        if not self.is_plain:
            columns = np.zeros((self.n_jobs, JOB_COLUMNS), dtype=np.int64)
            for column, name in enumerate(BY_JOB):
                columns[:, column] = 0 if fields[name] is None else fields[name]
            self.due_shift = -columns[:, DUE].min(initial=0)
            columns[:, DUE] = columns[:, DUE].clip(max=self.horizon) + self.due_shift
            if self.has_past:
                columns = np.column_stack([columns, fields["past"].entries, fields["past"].held])
            self.table = np.hstack([self.times, columns])
            self.largest = max(self.horizon + self.due_shift, columns.max())
        self.n_columns = self.table.shape[1]

    cdef set_bands(self, thresholds, prices, loads):
        self.n_groups = max(1, (thresholds.shape[1] + BAND_GROUP - 1) // BAND_GROUP)
        self.thresholds = padded(thresholds, self.n_groups * BAND_GROUP, self.horizon)
        self.prices = padded(prices, self.n_groups * BAND_GROUP, 0)
        cdef Py_ssize_t n_bands = self.prices.shape[1], k, band
        cdef int64_t[::1] tops = np.zeros(self.n_machines, dtype=np.int64)
        cdef int64_t[:, ::1] limits = np.zeros((self.n_machines, 2 + n_bands), dtype=np.int64)
        for k in range(self.n_machines):
            for band in range(n_bands):
                if self.prices[k, band] > 0:
                    tops[k] = max(tops[k], self.thresholds[k, band])
            limits[k, 0] = self.horizon
            for band in range(n_bands):
                limits[k, 2 + band] = min(self.thresholds[k, band], tops[k])
        self.top_thresholds, self.limits = tops, limits
        if self.has_max_run:
            max_run = self.fields["max_run"]
            self.limits = np.minimum(self.limits, max_run[:, None])
            self.top_thresholds = np.maximum(self.top_thresholds, max_run * (max_run < loads))
        self.has_risk = prices[thresholds < loads[:, None]].any()

    cdef void begin_state(self, int64_t* state) noexcept nogil:
        """Scratch space, of which the first part is a State for each machine."""
        begin_machines(self, <Machine*>state)

    cdef int64_t advance(self, int64_t* state, job_t job, const int64_t* rests) noexcept nogil:
        """The rule for one job, for modules that are built for vectors. Returns its completion."""
        cdef Operation* operations = <Operation*>(<Machine*>state + self.n_machines)
        cdef const vec* row = <const vec*>&self.table[job, 0]
        cdef Py_ssize_t k
        if not rests:
            return pass_job(self, <Machine*>state, row, operations)
        for k in range(self.n_machines):
            operations[k].rest = rests[k]
        return run_job(self, <Machine*>state, row, operations, True)

    cdef double score_of(
        self, const job_t* sequence, Py_ssize_t size, int64_t* scratch
    ) noexcept nogil:
        """Of a whole or partial sequence, or of a solution."""
        cdef Sweep* sweep = <Sweep*>scratch
        cdef double score
        begin_sweep(sweep, self, <const lane*>&self.table[0, 0])
        run_solution(sweep, self, sequence, size)
        write_scores(sweep, self, &score)
        return score

    def score(self, const job_t[::1] sequence):
        cdef int64_t[::1] scratch = np.empty(self.scratch_size, dtype=np.int64)
        cdef double score
        with nogil:
            score = self.score_of(first_job(sequence), sequence.shape[0], &scratch[0])
        return score

    def risk_alone(self):
        return self.replace(makespan_price=0, tardiness_price=0, flow_time_price=0)

    def replace(self, **changes):
        return Shop(**self.fields | changes)

    def covering(self, scenarios):
        """A shop that has risk, and operations of no length, if any of the scenarios does."""
        cdef Shop shop = self.replace(times=scenarios.max(axis=0))
        shop.has_zeros = not scenarios.all()
        return shop

    def subset(self, jobs):
        """A shop of some of the jobs, under the same thresholds and prices."""
        names = [name for name in ("times", *BY_JOB) if self.fields[name] is not None]
        return self.replace(**{name: self.fields[name][jobs] for name in names})

    def mirrored(self):
        """With the machines in reverse, for jobs that come in reverse. It costs the makespan alone.

        A schedule of one, read backwards, is a schedule of the other but for release dates and the
        first changeovers, which are left out.
        """
        changes = dict(release=np.zeros(self.n_jobs, dtype=np.int64))
        changes.update(tardiness_price=0, flow_time_price=0, makespan_price=1)
        changes["times"] = self.fields["times"][:, ::-1].copy()
        if self.has_changeovers:
            changes["changeovers"] = self.fields["changeovers"][::-1].swapaxes(1, 2).copy()
            changes["first_families"] = 0 * self.fields["first_families"]
        return self.replace(prices=0 * self.fields["prices"], **changes)

    def kinds(self):
        """A number for each job, the same for those that no sequence can tell apart."""
        cdef Py_ssize_t size = self.n_columns * sizeof(int64_t), row
        first, keys = {}, [(<const char*>&self.table[row, 0])[:size] for row in range(self.n_jobs)]
        for job in self.fields["paired"]:
            keys[job] = job
        return np.array([first.setdefault(key, job) for job, key in enumerate(keys)], np.int32)


cdef Windows windows_from(windows):
    """It points into their arrays, which the shop's fields keep alive."""
    cdef const int64_t[:, ::1] edges = windows.edges
    cdef const int32_t[::1] index = windows.index
    return Windows(
        <const Window*>&edges[0, 0],
        edges.shape[0],
        windows.per_week,
        windows.week,
        &index[0],
        windows.shift,
    )


cdef object padded(values, Py_ssize_t columns, filler):
    if values.shape[1] == columns:
        return np.ascontiguousarray(values)
    result = np.full((len(values), columns), filler, dtype=values.dtype)
    result[:, :values.shape[1]] = values
    return result
