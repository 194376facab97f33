"""Cores and threads. It imports nothing heavy."""

import os

WORKER_NAME = "fapsc-search"  # of the thread in which a search runs


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
