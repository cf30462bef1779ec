"""Working a study of themes out again from its questions and answers."""

import math
from collections.abc import Iterator, Sequence

from ..algorithms.base import Kind, Reason
from ..algorithms.parts.themes import MATCH, FindsThemes, ThemeStanding
from ..store.rows import DecisionRow, Purpose, QuestionRow, Status
from ..study.record import StudyRecord
from ..study.state import decision_of, hand_over, new_algorithm, probe_of
from ..study.theme_feed import record_questions, theme_of


def _fresh(record: StudyRecord) -> FindsThemes:
    algorithm = new_algorithm(record.settings, record.items)
    assert isinstance(algorithm, FindsThemes)
    return algorithm


def _at_the_close(record: StudyRecord, asked: Sequence[QuestionRow]) -> dict[int, ThemeStanding]:
    """Return each theme's standing by the answers that had come when the choice was made."""
    algorithm, made = _fresh(record), record.current_decisions
    excluded = {rater.id for rater in record.raters if rater.excluded_at is not None}
    for row in record.themes:
        algorithm.record_theme(theme_of(row))
    record_questions(algorithm, (question for question in asked if question.rater not in excluded))
    for rating in record.counted:
        if rating.id <= made[-1].last_rating:
            hand_over(algorithm, record.settings, rating)
    for decision in made:
        algorithm.apply(decision_of(decision))
    return {theme.number: theme for theme in algorithm.report().themes}


def _has_the_figures(row: DecisionRow, theme: ThemeStanding | None) -> bool:
    if theme is None or None in (row.mean, row.lower, row.upper):
        return False
    share = theme.share
    pairs = zip(
        (row.samples, row.mean, row.lower, row.upper),
        (share.read, share.estimate, share.lower, share.upper),
        strict=True,
    )
    return all(math.isclose(stored or 0, again, abs_tol=1e-7) for stored, again in pairs)


def wrong_themes(
    record: StudyRecord, questions: Sequence[QuestionRow], ran_as_planned: bool
) -> Iterator[str]:
    """Yield a sentence for each thing that the questions and answers do not bear out."""
    asked = [question for question in questions if question.purpose == Purpose.RATING]
    algorithm, made = _fresh(record), record.current_decisions
    if not all(algorithm.is_fair_draw(probe_of(question)) for question in asked if question.kind == MATCH):
        yield "Some responses were not the ones that the study's seed draws."
        return
    is_closed = bool(made) and made[-1].kind == Kind.CLOSE
    if is_closed != (record.study.status in (Status.DONE, Status.ENDED)) or (made and not is_closed):
        yield "The study's status does not match its decisions."
    elif is_closed:
        if made[-1].reason == Reason.LIMIT and not ran_as_planned:
            yield "The ranges are those of a planned count, but the study did not run as planned."
        standings = _at_the_close(record, asked)
        for row in made[:-1]:
            if not _has_the_figures(row, standings.get(row.theme or 0)):
                yield f"The share of theme {row.theme} does not follow from the answers."
