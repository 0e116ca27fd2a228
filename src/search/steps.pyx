"""What the compiled parts of a search have in common."""

from cpython.exc cimport PyErr_CheckSignals

from .draws cimport stream_of

# The work that the core does between two looks at the limits: a millisecond or two with AVX2.
SLICE = 4_000_000


cdef class Step:
    """Rewrites a sequence in place: a construction, a perturbation or a local search.

    A step can take minutes on a large shop, so it pauses when its allowance of work runs out,
    with the sequence a permutation. Where it pauses has no effect on its result. Work is counted
    in operations visited, and is the same on every instruction set.
    """

    def __init__(self, generator):
        self.generator = generator
        self.random = stream_of(generator)

    cdef void begin(self, job_t[::1] sequence) noexcept nogil:
        pass

    cdef bint resume(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        """Go on, taking from `work`; true once finished."""
        return True

    cdef bint apply(self, job_t[::1] sequence, int64_t* work) noexcept nogil:
        cdef int64_t allowed = work[0]
        if not self.under_way:
            self.begin(sequence)
        self.under_way = not self.resume(sequence, work)
        self.spent += allowed - work[0]
        return not self.under_way

    def advance(self, job_t[::1] sequence, int64_t work):
        """Do some work; true once finished. Until then, call again with the same array."""
        cdef bint finished
        with nogil:
            finished = self.apply(sequence, &work)
        return finished


def finish(Step step, sequence):
    """Run a step to its end, with pauses in which Ctrl-C can be noticed."""
    while not step.advance(sequence, SLICE):
        PyErr_CheckSignals()


cdef class Effort(Step):
    """A step that makes what it can of `budget`, the work that it has left.

    The budget may be cut while the step is paused. It then ends sooner, but still ends properly.
    """


cdef class Acceptance:
    """Decides, from their scores, whether a candidate replaces the current sequence."""

    cdef bint accepts(self, double candidate, double current) noexcept nogil:
        return candidate < current

    def __call__(self, double candidate, double current):
        return self.accepts(candidate, current)
