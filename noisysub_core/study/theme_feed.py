"""Keeping an algorithm that finds themes in step with the themes, questions and skips that are stored."""

from collections.abc import Iterable, Sequence
from typing import Any

from ..algorithms.base import Kind, Probe, Reason, Slot
from ..algorithms.parts.themes import MATCH, FindsThemes, Role, Theme
from ..algorithms.theme_task import Passage
from ..store import decisions, questions, ratings, themes
from ..store.database import Connection
from ..store.rows import Naming, QuestionRow, ThemeRow, decode_json
from .settings import Settings


def passage_of(row: ThemeRow) -> Passage | None:
    return None if row.item is None else Passage(row.item, row.start, row.stop)


def theme_of(row: ThemeRow) -> Theme:
    edits = Role(row.role), row.merged_into, row.merged_at, bool(row.apart)
    return Theme(row.number, row.name, row.side, passage_of(row), row.rating, *edits)


def record_questions(algorithm: FindsThemes, rows: Iterable[QuestionRow]) -> None:
    for row in rows:
        algorithm.record_question(
            Probe(Slot(0, row.item), (), (), row.kind, decode_json(row.payload)), row.rater
        )


class ThemeFeed:
    def __init__(self, study: str, algorithm: FindsThemes) -> None:
        self._study = study
        self.algorithm = algorithm
        #: By number. It is replaced whenever it changes, so that a screen or a view may keep it.
        self.rows: dict[int, ThemeRow] = {}
        self._edition = self._last_question = 0
        self._skips = 0, 0

    def catch_up(self, db: Connection) -> None:
        """Read what is new. An excluded rater's draws are left out, as if they had never been made."""
        if changed := themes.changed_after(db, self._study, self._edition):
            self.rows = self.rows | {row.number: row for row in changed}
            self._edition = max(row.edition for row in changed)
            for row in changed:
                self.algorithm.record_theme(theme_of(row))
        record_questions(self.algorithm, questions.still_in_after(db, self._study, self._last_question))
        self._last_question = questions.latest_id(db)
        if (skips := questions.skip_tally(db, self._study)) != self._skips:
            self._skips = skips
            skipped = questions.skipped(db, self._study, MATCH)
            self.algorithm.record_skips([(decode_json(payload), rater) for payload, rater in skipped])


def store_listed(
    db: Connection, study: str, listed: Iterable[tuple[str, str | None]], now: float
) -> list[int]:
    """Store themes of the researcher's own, and return their numbers."""
    rows = (ThemeRow(0, 0, 0, name, side, Naming.APPROVED, Role.WANTED, now) for name, side in listed)
    return [themes.insert(db, study, row).number for row in rows]


def store_offers(
    db: Connection,
    study: str,
    question: QuestionRow,
    rating: int,
    offers: Sequence[tuple[Any, str]],
    naming: Naming,
    now: float,
) -> None:
    """Store a theme for each offer of an answer. Each is given as it is stored, with the name that was typed."""
    sentences = decode_json(question.payload)["sentences"]
    for offer, name in offers:
        start, stop = sentences[offer["sentence"]]
        origin = question.rater, rating, question.item, start, stop
        themes.insert(db, study, ThemeRow(0, 0, 0, name, offer["side"], naming, Role.OFFERED, now, *origin))


def ran_as_planned(db: Connection, study: str, settings: Settings, last_rating: int) -> bool:
    """Return whether the answers up to this one are the whole sittings of just the planned people.

    Only one set of sittings may ever pass, or the researcher could choose between two after seeing the counts. So
    once a study has finished as planned, a rater may be excluded from that set, but nobody can join it.
    """
    if settings.theme_plan is None or settings.theme_plan.sittings is None:
        return False
    people, quota = settings.theme_plan.sittings
    began = ratings.first_counted(db, study, last_rating)
    if not began or any(ratings.work_of(db, each) + questions.skips_by(db, each) < quota for each in began):
        return False
    taken_back = (row for row in decisions.everything(db, study) if row.superseded_at is not None)
    first = next((row for row in taken_back if (row.kind, row.reason) == (Kind.CLOSE, Reason.LIMIT)), None)
    if first is None:
        return (len(began), settings.quota) == (people, quota)
    if settings.quota != quota:
        return last_rating <= first.last_rating
    return max(began.values()) <= first.last_rating
