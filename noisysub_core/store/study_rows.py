"""All that is stored about one study's people, ratings and decisions, read at one moment."""

from dataclasses import dataclass

from ..errors import NotFoundError
from . import decisions, journal, questions, raters, ratings, studies, themes
from .database import Connection
from .rows import ChangeRow, DecisionRow, NoteRow, RaterRow, RatingRow, StudyRow, ThemeRow, Use


@dataclass(frozen=True)
class StudyRows:
    study: StudyRow
    raters: list[RaterRow]
    #: Without those who only opened the link.
    participants: list[RaterRow]
    #: Without simulated raters, and invited people who never came.
    arrivals: list[RaterRow]
    #: By rater.
    skips: dict[int, int]
    ratings: list[RatingRow]
    decisions: list[DecisionRow]
    changes: list[ChangeRow]
    notes: list[NoteRow]
    themes: list[ThemeRow]

    @property
    def counted(self) -> list[RatingRow]:
        return [rating for rating in self.ratings if rating.use == Use.COUNTED]

    @property
    def current_decisions(self) -> list[DecisionRow]:
        return [decision for decision in self.decisions if decision.superseded_at is None]


def rows_of(db: Connection, study: str) -> StudyRows:
    row = studies.by_id(db, study)
    if row is None:
        raise NotFoundError("This study has been deleted.")
    return StudyRows(
        row,
        raters.everyone(db, study),
        raters.participants(db, study),
        raters.arrivals(db, study),
        questions.skips_in(db, study),
        ratings.everything(db, study),
        decisions.everything(db, study),
        journal.changes(db, study),
        journal.notes(db, study),
        themes.everything(db, study),
    )
