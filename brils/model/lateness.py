"""Which jobs are late, and which are complete only after their work is done."""

import numpy as np
from numpy.typing import NDArray

from brils.model.schedule import Schedule


def tardiness_by_job(schedule: Schedule) -> NDArray[np.float64]:
    return np.asarray(schedule._late_by * np.array(schedule.instance.priority or 1.0))


def late_jobs(schedule: Schedule) -> list[int]:
    """Those that cost most come first, and of equals the latest."""
    late_by = schedule._late_by
    jobs = np.lexsort([-late_by, -tardiness_by_job(schedule)])
    return list(jobs[late_by[jobs] > 0].tolist())


def queueing(schedule: Schedule) -> NDArray[np.float64]:
    """By job: the time from its last real operation to its completion.

    Without `skips`, a job waits its turn even on the machines where its time is 0.
    """
    ticks, starts = schedule._ticks, schedule._starts
    worked = np.where(ticks.counts > 0, schedule._ends, starts[:, :1]).max(axis=1)
    waits = schedule._completions - worked
    return ticks.to_time(np.where(waits > ticks.noise(worked), waits, 0))
