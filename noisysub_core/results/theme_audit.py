"""Working a study of themes out again from its questions and answers.

Which themes were listed and chosen is steering, which may change between releases. So the audit checks that the
choice was allowed, and that each share and range follows from the draws.
"""

import math
from collections.abc import Iterator, Sequence

from ..algorithms.base import Kind, Reason
from ..algorithms.parts.themes import MATCH, FindsThemes, Role, Share
from ..store import questions
from ..store.rows import DecisionRow, Purpose, QuestionRow, QuestionState, Status, Use, decode_json
from ..study.engine import Engine
from ..study.record import StudyRecord
from ..study.state import decision_of, hand_over, new_algorithm
from ..study.theme_feed import ran_as_planned, record_questions, theme_of


def _fresh(record: StudyRecord) -> FindsThemes:
    algorithm = new_algorithm(record.settings, record.items)
    assert isinstance(algorithm, FindsThemes)
    return algorithm


def _excluded(record: StudyRecord) -> set[int]:
    return {rater.id for rater in record.raters if rater.excluded_at is not None}


def _wrong_draws(record: StudyRecord, asked: Sequence[QuestionRow]) -> Iterator[str]:
    algorithm, n = _fresh(record), len(record.items)
    drawn = [(decode_json(row.payload), row.item) for row in asked if row.kind == MATCH]
    if any(algorithm.item_of(payload["draw"]) != item for payload, item in drawn):
        yield "Some responses were not the ones that the study's seed draws."
    made = {payload["draw"] for payload, _ in drawn if "again" not in payload}
    absent = set(algorithm.problem.absent)
    # Only the first pass is a sample. Later ones pass over the responses that need no further reading.
    gaps = (draw for draw in range(min(n, max(made, default=0))) if draw not in made)
    somebody_withdrew = any(rater.withdrawn_ratings is not None for rater in record.raters)
    if not somebody_withdrew and any(algorithm.item_of(draw) not in absent for draw in gaps):
        yield "Some responses that the study's seed draws are missing from its questions."
    excluded = _excluded(record)
    if any(row.use == (Use.COUNTED if row.rater in excluded else Use.EXCLUDED) for row in record.ratings):
        yield "The answers that were left out are not those of the excluded raters."
    answered = {row.id for row in asked if row.state == QuestionState.ANSWERED and row.rater not in excluded}
    if answered != {row.question for row in record.counted}:
        yield "The answers that count are not those of the questions that were answered."


def _at_the_close(record: StudyRecord, asked: Sequence[QuestionRow]) -> FindsThemes:
    """Return the algorithm with the answers that had come when the choice was made."""
    algorithm, made, excluded = _fresh(record), record.current_decisions, _excluded(record)
    for row in record.themes:
        algorithm.record_theme(theme_of(row))
    still_in = [question for question in asked if question.rater not in excluded]
    record_questions(algorithm, still_in)
    skipped = (row for row in still_in if row.kind == MATCH and row.state == QuestionState.SKIPPED)
    algorithm.record_skips([(decode_json(row.payload), row.rater) for row in skipped])
    for rating in record.counted:
        if rating.id <= made[-1].last_rating:
            hand_over(algorithm, record.settings, rating)
    for decision in made:
        algorithm.apply(decision_of(decision))
    return algorithm


def _has_the_figures(row: DecisionRow, share: Share) -> bool:
    pairs = zip(
        (row.samples, row.mean, row.lower, row.upper),
        (share.read, share.estimate, share.lower, share.upper),
        strict=True,
    )
    return all(stored is not None and math.isclose(stored, again, abs_tol=1e-7) for stored, again in pairs)


def _is_allowed(record: StudyRecord, chosen: Sequence[DecisionRow]) -> bool:
    """Return whether the settings and the researcher's edits let these themes be chosen."""
    plan, numbers = record.settings.theme_plan, {row.theme for row in chosen}
    free = {
        row.number
        for row in record.themes
        if row.role in (Role.OFFERED, Role.WANTED) and row.merged_into is None
    }
    least = plan and plan.min_share
    if least and not all((row.mean or 0) >= least == row.threshold for row in chosen):
        return False
    return numbers <= free and len(numbers) == len(chosen) <= (record.settings.k or len(chosen))


def _wrong_choice(record: StudyRecord, asked: Sequence[QuestionRow]) -> Iterator[str]:
    *chosen, close = record.current_decisions
    if not _is_allowed(record, chosen):
        yield "The study's settings and edits do not allow the themes that it chose."
        return
    algorithm = _at_the_close(record, asked)
    if algorithm.draws != close.samples:
        yield f"The study closed after {close.samples:,} draws, but its questions hold {algorithm.draws:,}."
    shares = {theme.number: theme.share for theme in algorithm.report().themes}
    for row in chosen:
        if not _has_the_figures(row, shares[row.theme or 0]):
            yield f"The share of theme {row.theme} does not follow from the answers."


def wrong_themes(engine: Engine, record: StudyRecord) -> Iterator[str]:
    """Yield a sentence for each thing that the questions and answers do not bear out."""
    made = record.current_decisions
    last_rating = made[-1].last_rating if made else 0
    everything, as_planned = engine.read_aside(
        lambda db, study: (
            questions.everything(db, study),
            ran_as_planned(db, study, record.settings, last_rating),
        )
    )
    asked = [question for question in everything if question.purpose == Purpose.RATING]
    if problems := list(_wrong_draws(record, asked)):
        yield from problems
        return
    is_closed = bool(made) and made[-1].kind == Kind.CLOSE
    if is_closed != (record.study.status in (Status.DONE, Status.ENDED)) or (made and not is_closed):
        yield "The study's status does not match its decisions."
    elif is_closed:
        if made[-1].reason == Reason.LIMIT and not as_planned:
            yield "The ranges are those of a planned count, but the study did not run as planned."
        yield from _wrong_choice(record, asked)
