"""The number of processor cores that tcad may use."""

import os


def usable_cores() -> int:
    """The cores that this process may run on. In a batch job, those are the cores that the job was given."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
