"""The demo of themes: the visitor reads a few responses of the bundled survey, and simulated raters read the rest."""

from functools import cache

from ...algorithms.registry import THEMES
from ...crowd.rater_session import RaterSession
from ...items.bundled import BUNDLED, SURVEY, SURVEY_SIDES
from ...store import questions, raters
from ...store.database import IN_MEMORY
from ...study import sittings
from ...study.catalog import Catalog
from ...study.controls import set_protocol
from ...study.engine import Engine
from ...study.protocol import Protocol
from ...study.settings import make_settings
from ...study.transactions import reads, writes
from .cards import VISITOR, copy_of
from .survey_readers import SurveyReaders

#: The visitor's questions. With the naming of themes they take under two minutes.
SITTING = 7
PLACES = 6
#: This order opens with responses whose points are plain and come up again, so that there is soon something to tick.
_SEED = 7961
#: The first frames have one answer each, so that they can be followed. Then they gather pace.
_UNHURRIED, _MOST_A_FRAME = 6, 10


@cache
def _template(seed: int) -> Engine:
    items = BUNDLED[SURVEY].items()
    settings = make_settings(items, algorithm=THEMES, k=PLACES, sides=SURVEY_SIDES, seed=seed)
    engine = Catalog(IN_MEMORY).create("Demo", items, settings)
    # This quota binds only those who use the card.
    set_protocol(engine, Protocol(quota=SITTING, approve_names=False))
    return engine


class ThemesDemo:
    def __init__(self, seed: int = _SEED) -> None:
        self.engine = copy_of(_template(seed))
        self.session = RaterSession(self.engine, VISITOR)
        self.readers = SurveyReaders(self.engine)
        self.clicks = 0

    @property
    @reads
    def effort(self) -> sittings.Effort:
        """The visitor's answers and skips."""
        return sittings.effort_of(self.engine.db, raters.by_name(self.engine.db, self.engine.id, VISITOR))

    @property
    @reads
    def own_themes(self) -> set[int]:
        """The numbers of the themes that the visitor offered."""
        visitor, feed = raters.by_name(self.engine.db, self.engine.id, VISITOR), self.engine.state.themes
        return (
            {row.number for row in feed.rows.values() if row.rater == visitor.id}
            if visitor and feed
            else set()
        )

    def note_click(self) -> None:
        self.clicks += 1

    @writes
    def read_on(self, answers: int) -> None:
        """Have the simulated raters answer. They take over the visitor's open question, which must not stay unread."""
        if visitor := raters.by_name(self.engine.db, self.engine.id, VISITOR):
            questions.release_all(self.engine.db, visitor.id)
        self.readers.answer(answers)

    def tick(self) -> None:
        """Play one frame."""
        self.read_on(min(_MOST_A_FRAME, max(1, self.readers.answers // _UNHURRIED * 2)))
