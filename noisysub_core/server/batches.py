"""The clerk's process, which does raters' calls in batches, with one commit for each study in a batch."""

import logging
import os
import pickle
import signal
import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, Any, NamedTuple

from ..errors import NoisySubError
from ..study.catalog import Catalog
from ..study.engine import Engine
from .replies import RefusedError, Reply, refusal, reply
from .tuning import tune_process

#: It is pickled, so it must be a module's function, or a `partial` of one.
Work = Callable[[Engine], dict[str, Any]]


class Job(NamedTuple):
    token: str
    work: Work
    #: Seconds, before it was handed over.
    waited: float = 0.0


def _failure(error: Exception) -> Reply:
    if isinstance(error, NoisySubError):
        return refusal(error)
    logging.getLogger(__name__).error("A rater's call failed.", exc_info=error)
    return refusal(RefusedError(500, "The server failed at this call; its log says why."))


def _attempt(work: Work, engine: Engine) -> Reply:
    try:
        return reply(work(engine))
    except Exception as error:
        return _failure(error)


def _in_one_commit(catalog: Catalog, jobs: Sequence[Job]) -> list[Reply]:
    try:
        engine = catalog.open_by_token(jobs[0].token)
        with engine.batch(jobs[0].waited):
            return [_attempt(job.work, engine) for job in jobs]
    except Exception as error:
        return [_failure(error)] * len(jobs)


def do_batch(catalog: Catalog, jobs: Sequence[Job]) -> list[Reply]:
    """A reply for each job. Whatever one acknowledges is on disk."""
    by_study = defaultdict(list)
    for job in jobs:
        by_study[job.token].append(job)
    replies = {token: iter(_in_one_commit(catalog, own)) for token, own in by_study.items()}
    return [next(replies[job.token]) for job in jobs]


def work_through(database: str, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    """Until the server has gone, however it went."""
    catalog = Catalog(database)
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), outgoing:
        while True:
            outgoing.write(pickle.dumps(do_batch(catalog, pickle.load(incoming))))
            outgoing.flush()
    catalog.database.close()


def main(database: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which finishes its calls first.
    outgoing = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A stray print must not pass for a reply.
    tune_process()
    work_through(database, sys.stdin.buffer, outgoing)
