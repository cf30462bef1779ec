"""Worker processes for simulations."""

import multiprocessing
import os
from multiprocessing.pool import Pool


def _stand_back() -> None:
    """Raters on the same machine come first."""
    if hasattr(os, "nice"):
        os.nice(10)


def worker_pool(processes: int | None = None) -> Pool:
    # Forking a server that has threads can deadlock the child.
    return multiprocessing.get_context("spawn").Pool(processes, initializer=_stand_back)
