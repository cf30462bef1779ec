"""Handing raters' calls to a process of their own.

A click makes dozens of short calls to SQLite and NumPy, and after each it must win Python's lock back. Beside a
thread that is drawing a page it would wait every time, so no page is drawn in the process that takes ratings.
"""

import asyncio
import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .batches import Job, Work, main
from .replies import RefusedError, Reply, refusal

#: The first call of a batch waits for the last.
_LARGEST_BATCH = 32
MOST_WAITING = 2000
_BUSY = RefusedError(429, "The server has too many calls waiting; send this one again in a moment.")
_LOST = RefusedError(503, "The server was interrupted; it is safe to send this call again.")


class _Waiting(NamedTuple):
    token: str
    work: Work
    since: float
    outcome: Future[Reply]


def start_process(database: Path) -> subprocess.Popen[bytes]:
    # Not multiprocessing, which would import the main script again, and with it Streamlit.
    code = f"import sys; sys.path[:] = sys.argv[2:]; from {main.__module__} import main; main(sys.argv[1])"
    command = [sys.executable, "-c", code, os.fspath(database), *sys.path]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


class Clerk:
    """Its process starts when first wanted, starts again if it dies, and ends with this one."""

    def __init__(self, database: Path) -> None:
        self._database = database
        self._waiting: queue.SimpleQueue[_Waiting | None] = queue.SimpleQueue()
        self._process: subprocess.Popen[bytes] | None = None
        self._courier: threading.Thread | None = None

    def wake(self) -> None:
        """Call it from the server's event loop."""
        if self._courier is None:
            self._courier = threading.Thread(target=self._carry, name="noisysub-clerk", daemon=True)
            self._courier.start()

    async def do(self, token: str, work: Work) -> Reply:
        if self._waiting.qsize() >= MOST_WAITING:
            return refusal(_BUSY)
        self.wake()
        waiting = _Waiting(token, work, time.monotonic(), Future())
        waiting.outcome.set_running_or_notify_cancel()
        self._waiting.put(waiting)
        return await asyncio.wrap_future(waiting.outcome)

    def close(self) -> None:
        if self._courier:
            self._waiting.put(None)
            self._courier.join()
            self._courier = None

    def _carry(self) -> None:
        self._exchange([])
        is_open = True
        while is_open:
            taken = [self._waiting.get()]
            while len(taken) < _LARGEST_BATCH and not self._waiting.empty():
                taken.append(self._waiting.get())
            batch, is_open, now = list(filter(None, taken)), None not in taken, time.monotonic()
            replies = self._exchange([Job(call.token, call.work, now - call.since) for call in batch])
            for call, reply in zip(batch, replies, strict=True):
                call.outcome.set_result(reply)
        self._end_process()

    def _exchange(self, jobs: list[Job]) -> list[Reply]:
        try:
            if self._process and self._process.poll() is not None:
                self._end_process()
            process = self._process = self._process or start_process(self._database)
            assert process.stdin is not None
            assert process.stdout is not None
            process.stdin.write(pickle.dumps(jobs))
            process.stdin.flush()
            replies: list[Reply] = pickle.load(process.stdout)
        except Exception as error:
            # Whatever it was, this thread must live on: every rater's calls go through it.
            if not isinstance(error, OSError | EOFError | pickle.UnpicklingError):
                logging.getLogger(__name__).exception("A batch of raters' calls could not be handed over.")
            self._end_process()
            return [refusal(_LOST)] * len(jobs)
        return replies

    def _end_process(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:  # Closes its pipes, and waits.
                pass
