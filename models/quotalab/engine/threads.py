"""Spreads work over the cores. numba's own `parallel` can abort when two threads call it."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def spread(work: Callable[[T], R], jobs: Sequence[T], threads: int | None) -> list[R]:
    """`work` of each job, in order, on this many threads (None: one for each core)."""
    count = min(threads or CORES, len(jobs))
    if count <= 1:
        return [work(job) for job in jobs]
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(work, jobs))
