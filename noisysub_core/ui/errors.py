"""What a visitor sees when a page fails: one sentence, never a traceback."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import NoisySubError
from .widgets.text import notice


def show_script_error(error: Exception) -> bool:
    fallback = (
        "Something went wrong on this page; saved ratings are safe, and the server's log has the cause."
    )
    notice(str(error) if isinstance(error, NoisySubError) else fallback, "error")
    return True


@contextmanager
def refusal_shown() -> Iterator[None]:
    """Show a refusal where it happens, and go on with the rest of the page."""
    try:
        yield
    except NoisySubError as error:
        notice(str(error), "error")
