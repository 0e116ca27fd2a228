"""Calls a cost of the caller's own: in Python, on a batch, or in C.

Only the clock can tell how long such a call takes, so a meter reads it. It decides by that when to
pause and when to end, but never what is costed.
"""

from cpython.float cimport PyFloat_CheckExact
from cpython.list cimport PyList_New, PyList_SetItem
from cpython.pycapsule cimport PyCapsule_CheckExact, PyCapsule_GetName, PyCapsule_GetPointer
from cpython.ref cimport Py_INCREF
from libc.math cimport INFINITY
from libc.string cimport memcpy

from time import perf_counter

import numpy as np

ctypedef double (*Function)(const job_t*, Py_ssize_t) noexcept nogil
ctypedef double (*FunctionWithData)(const job_t*, Py_ssize_t, void*) noexcept nogil

cdef double SLICE_SECONDS = 0.002


cdef class Meter:
    """It serves one thread, and keeps the best sequence that it has costed.

    `failure` is what the function raised, or the NaN or minus infinity that it returned.
    `culprit` is the sequence that it was given, if that was only one.
    """

    def __init__(self, Py_ssize_t n_jobs, double deadline):
        self.n_jobs, self.deadline = n_jobs, deadline
        self.best_jobs = self.best = np.zeros(n_jobs, dtype=np.int32)
        self.best_cost = INFINITY
        self.width = self.stride = self.most_stride = 1
        self.needs_gil = True
        self.wake()

    def wake(self):
        """Begin a slice of work."""
        self.looked = self.woken = perf_counter()
        self.unseen, self.is_due = 0, False

    def cost(self, const job_t[::1] sequence):
        cdef double cost
        self.wake()
        with nogil:
            self.measure(&sequence[0], 1, &cost)
        return cost

    def adopt(self, const job_t[::1] sequence, double cost):
        """Take a best that was costed elsewhere."""
        self.note(&sequence[0], cost)

    def fail(self, failure, culprit=None):
        if self.failure is None:
            self.failure, self.culprit, self.has_ended = failure, culprit, True

    cdef void measure(self, const job_t* rows, Py_ssize_t count, double* costs) noexcept nogil:
        cdef Py_ssize_t done = 0, size, i
        while done < count and not self.has_ended:
            size = min(count - done, self.stride if self.width > 1 else 1)
            self.call(rows + done * self.n_jobs, size, costs + done)
            if self.has_ended:
                break
            for i in range(done, done + size):
                self.note(rows + i * self.n_jobs, costs[i])
            done += size
            self.unseen += size
            if self.needs_gil or self.unseen >= self.stride:
                with gil:
                    self.look()
        for i in range(done, count):
            costs[i] = INFINITY

    cdef void call(self, const job_t* rows, Py_ssize_t count, double* costs) noexcept nogil:
        pass

    cdef void note(self, const job_t* jobs, double cost) noexcept nogil:
        if not cost > -INFINITY:
            with gil:
                self.fail(cost, self.listed(jobs))
        elif cost < self.best_cost:
            self.best_cost = cost
            memcpy(&self.best_jobs[0], jobs, self.n_jobs * sizeof(job_t))

    cdef void look(self) noexcept:
        """End before a call that would not be back in time, and keep a batch to what fits."""
        cdef double now = perf_counter()
        cdef double each = max(now - self.looked, 1e-9) / self.unseen
        cdef double room = (self.deadline - now) / 2
        if not self.needs_gil:
            room = min(room, SLICE_SECONDS / 2, 2 * self.stride * each)
        self.stride = <int64_t>max(min(room / each, <double>self.most_stride), 1.0)
        self.has_ended |= now + each > self.deadline
        self.is_due = now - self.woken > SLICE_SECONDS
        self.looked, self.unseen = now, 0

    cdef list listed(self, const job_t* jobs):
        return [jobs[i] for i in range(self.n_jobs)]


cdef class ListMeter(Meter):
    """For `function(list)`. `to_float` takes whatever it returns that is no float."""

    cdef object function, to_float
    cdef tuple numbers

    def __init__(self, Py_ssize_t n_jobs, double deadline, function, to_float):
        super().__init__(n_jobs, deadline)
        self.function, self.to_float, self.numbers = function, to_float, tuple(range(n_jobs))

    cdef list listed(self, const job_t* jobs):
        cdef list sequence = PyList_New(self.n_jobs)
        cdef Py_ssize_t i
        for i in range(self.n_jobs):
            job = self.numbers[jobs[i]]
            Py_INCREF(job)
            PyList_SetItem(sequence, i, job)
        return sequence

    cdef void call(self, const job_t* rows, Py_ssize_t count, double* costs) noexcept nogil:
        with gil:
            try:
                cost = self.function(self.listed(rows))
                is_plain = PyFloat_CheckExact(cost) or type(cost) is int
                costs[0] = cost if is_plain else self.to_float(cost)
            except BaseException as error:
                self.fail(error, self.listed(rows))


cdef class BatchMeter(Meter):
    """For `function(table)`, which must return a float64 for each row."""

    cdef object function

    def __init__(self, Py_ssize_t n_jobs, double deadline, function):
        super().__init__(n_jobs, deadline)
        self.function = function
        self.width = self.most_stride = BATCH

    cdef void call(self, const job_t* rows, Py_ssize_t count, double* costs) noexcept nogil:
        with gil:
            try:
                self.call_with_table(rows, count, costs)
            except BaseException as error:
                self.fail(error)

    cdef call_with_table(self, const job_t* rows, Py_ssize_t count, double* costs):
        table = np.empty((count, self.n_jobs), dtype=np.int64)
        cdef int64_t[:, ::1] cells = table
        cdef int64_t* first = &cells[0, 0]
        cdef Py_ssize_t i
        for i in range(count * self.n_jobs):
            first[i] = rows[i]
        cdef const double[:] returned = self.function(table)
        for i in range(count):
            costs[i] = returned[i]


cdef class PointerMeter(Meter):
    """For a C function at an address. `data` is the address of its third argument, or None."""

    cdef size_t address, data
    cdef bint takes_data
    cdef job_t[::1] copy  # in case it writes to its sequence

    def __init__(self, Py_ssize_t n_jobs, double deadline, size_t address, data):
        super().__init__(n_jobs, deadline)
        self.address, self.takes_data, self.data = address, data is not None, data or 0
        self.copy = np.zeros(n_jobs, dtype=np.int32)
        self.needs_gil, self.most_stride = False, 1024

    cdef void call(self, const job_t* rows, Py_ssize_t count, double* costs) noexcept nogil:
        cdef job_t* jobs = &self.copy[0]
        memcpy(jobs, rows, self.n_jobs * sizeof(job_t))
        if self.takes_data:
            costs[0] = (<FunctionWithData>self.address)(jobs, self.n_jobs, <void*>self.data)
        else:
            costs[0] = (<Function>self.address)(jobs, self.n_jobs)


def opened(capsule):
    """The address in a capsule and its name, which is a function's signature. Or else None."""
    if not PyCapsule_CheckExact(capsule):
        return None
    cdef const char* name = PyCapsule_GetName(capsule)
    return <size_t>PyCapsule_GetPointer(capsule, name), name.decode("latin-1") if name else ""
