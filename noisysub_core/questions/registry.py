"""Every kind of question, by the name under which it is stored and by which the card chooses its module."""

from ..algorithms.base import Probe
from ..algorithms.parts.themes import MATCH, QUOTE, SAME
from ..errors import AnswerError, StoreError
from ..store.rows import RATE
from ..wording import quoted
from .attention import ATTENTION, Attention
from .base import Posed, QuestionKind
from .match import Match
from .quote import Quote
from .rate import Rate
from .same import Same

KINDS: dict[str, QuestionKind] = {
    RATE: Rate(),
    MATCH: Match(),
    SAME: Same(),
    QUOTE: Quote(),
    ATTENTION: Attention(),
}


def kind_of(probe: Probe) -> QuestionKind:
    if probe.kind not in KINDS:
        raise StoreError(f"This release of NoisySub has no questions of the kind {quoted(probe.kind)}.")
    return KINDS[probe.kind]


def items_shown(probe: Probe) -> tuple[int, ...]:
    """Return the positions of a question's item, its options and its context."""
    return probe.slot.item, *kind_of(probe).options(probe.payload), *probe.context


def is_valid(question: Posed, stored: object) -> bool:
    """Return whether a stored answer is one that its question could have been given."""
    try:
        return bool(kind_of(question.probe).checked(question, stored) == stored)
    except AnswerError:
        return False
