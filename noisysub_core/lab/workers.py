"""Worker processes for simulations."""

import multiprocessing
import os
import threading
from collections.abc import Callable
from multiprocessing.pool import Pool
from typing import Any


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start(setup: Callable[..., None] | None, arguments: tuple[Any, ...]) -> None:
    # Raters on the same machine come first, and a killed server leaves nothing running.
    if hasattr(os, "nice"):
        os.nice(10)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if setup:
        setup(*arguments)


def worker_pool(
    processes: int | None = None, setup: Callable[..., None] | None = None, arguments: tuple[Any, ...] = ()
) -> Pool:
    # Forking a server that has threads can deadlock the child.
    return multiprocessing.get_context("spawn").Pool(processes, _start, (setup, arguments))
