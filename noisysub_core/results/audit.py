"""Checking a study's decisions against its ratings, as a reader of the study would want to."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..algorithms.base import Kind, Reason
from ..algorithms.parts.auditing import findings_of, fits
from ..confidence.confident_sample import ROUNDING
from ..items.model import Item
from ..questions.base import Posed
from ..questions.registry import is_valid
from ..store.database import Connection
from ..store.rows import RATE, DecisionRow, RatingRow, Status, decode_context
from ..store.study_rows import StudyRows, rows_of
from ..study.engine import Engine
from ..study.record import StudyRecord
from ..study.replay import has_same_figures, reassessed, still_holds
from ..study.settings import Mode, Settings
from ..study.state import State, decision_of, new_algorithm, probe_of, slot_of
from .theme_audit import wrong_themes
from .verdict import Verdict, judge, recount, verdict_of
from .views import was_evidence


@dataclass(frozen=True)
class Audit:
    decisions: int
    ratings: int
    #: Each is a sentence. An empty list means that the study is what its ratings make it.
    problems: list[str]
    #: The decisions that came after ratings which have been deleted. Only those that stand can be checked.
    redacted: int = 0


def _periods(made: list[DecisionRow], given: list[RatingRow]) -> Iterator[list[DecisionRow]]:
    """Yield runs of decisions within which no rating was excluded and nothing was reopened."""
    ends = {row.stood_until for row in made} | {rating.counted_until for rating in given}
    period: list[DecisionRow] = []
    for row in made:
        period.append(row)
        if row.id in ends or row is made[-1]:
            yield period
            period = []


def _as_it_was(record: StudyRecord, decision: DecisionRow) -> tuple[Settings, Sequence[Item]]:
    """Return the settings and items from which to replay a decision.

    Only a decision of the study's former algorithm needs the former ones. Later changes are decisions themselves.
    """
    past = record.settings.past
    if past.former is None or decision.stage >= past.first_stage:
        return record.settings, record.items
    return past.former, record.items[: past.scopes[0].n if past.scopes else None]


def _wrong_decisions(record: StudyRecord) -> Iterator[str]:
    made, given = record.decisions, record.ratings
    numbers = {row.id: number for number, row in enumerate(made, 1)}
    for whole_period in _periods(made, given):
        # `_wrong_marks` checks the redacted decisions that stand, against the ratings that remain.
        if not (period := [row for row in whole_period if not row.redacted]):
            continue
        first, last = period[0], period[-1]
        history = [row for row in made if row.id <= last.id and (row.stood_until or last.id) >= last.id]
        evidence = [rating for rating in given if was_evidence(rating, last)]
        for row, again in reassessed(*_as_it_was(record, last), history, evidence):
            is_due = row.id >= first.id and not row.redacted
            if is_due and not (again and still_holds(row, again) and has_same_figures(row, again)):
                item = record.items[row.item].id
                yield f"Decision {numbers[row.id]}, about {item!r}, does not follow from its ratings."


def _wrong_contexts(record: StudyRecord) -> Iterator[str]:
    """Yield a problem for each rating whose rater was not shown the summary of its stage."""
    algorithm = new_algorithm(record.settings, record.items)
    by_stage: dict[int, list[RatingRow]] = {}
    for rating in record.counted:
        # Those that another algorithm asked for serve only the draft.
        if rating.stage >= record.settings.past.first_stage:
            by_stage.setdefault(rating.stage, []).append(rating)
    rated_before = 0
    for row in [*record.current_decisions, None]:
        for rating in by_stage.pop(algorithm.stage, []):
            if rating.id <= rated_before or not fits(
                algorithm, slot_of(rating), decode_context(rating.context)
            ):
                yield f"Question {rating.question} showed a summary that the study did not have at that point."
        if row:
            algorithm.apply(decision_of(row))
            rated_before = row.last_rating
    if by_stage:
        yield "Some ratings belong to a stage that the study never reached."


def _broken_rules(record: StudyRecord) -> Iterator[str]:
    settings, given, counted = record.settings, record.ratings, record.counted
    invalid = {
        row.kind for row in given if not is_valid(Posed(probe_of(row), record.items, settings), row.given)
    }
    if RATE in invalid:
        yield "Some ratings are off the scale."
    if invalid - {RATE}:
        yield "Some answers do not fit their questions."
    if settings.mode is not Mode.PRACTICE and any(
        count > 1
        for count in Counter((r.rater, r.item, r.context, r.kind, r.payload) for r in counted).values()
    ):
        yield "One person's answer to a question was counted more than once."
    if settings.seats and len({rating.rater for rating in counted}) > settings.seats:
        yield f"More people were counted than the {'panel has' if settings.panel else 'study allows'}."
    if settings.budget and len(counted) > settings.budget:
        yield "More ratings were counted than the budget allows."


def _wrong_status(record: StudyRecord) -> Iterator[str]:
    made, current, status = record.decisions, record.current_decisions, record.study.status
    algorithm = new_algorithm(record.settings, record.items)
    for row in current:
        algorithm.apply(decision_of(row))
    findings = findings_of(algorithm)
    estimated = any(row.reason == Reason.ESTIMATE for row in current)
    # A study that was ended and then reopened keeps the estimates that still hold.
    was_ended = status == Status.ENDED or any(
        row.reason == Reason.ESTIMATE and row.stood_until for row in made
    )
    # An exclusion leaves a study that was done as done, and completes it from estimates.
    lost_a_rater = status == Status.DONE and any(rater.excluded_at is not None for rater in record.raters)
    has_limit = record.settings.most_ratings is not None or record.settings.past.had_limit
    is_cut_short = estimated and (was_ended or lost_a_rater or has_limit or findings.gave_up)
    if status in (Status.DONE, Status.ENDED) and not (
        algorithm.done or is_cut_short or findings.could_pass_for_done
    ):
        yield "The study is marked as finished, but its decisions do not finish it."
    if sum(row.kind == Kind.REVISE for row in current) != len(record.settings.past.scopes):
        yield "The study was changed, but its decisions do not follow the change."
    if estimated and not is_cut_short:
        yield "Some decisions are estimates, although the study neither ended early nor had a budget."


def _wrong_marks(record: StudyRecord) -> Iterator[str]:
    for row, again in reassessed(record.settings, record.items, record.current_decisions, record.counted):
        if row.holds and not still_holds(row, again):
            yield f"The decision about {record.items[row.item].id!r} is wrongly marked as holding."


def recomputed_verdict(engine: Engine) -> Verdict:
    """Return the verdict without its caveats, worked out afresh from the ratings and no stored figure."""

    def rebuilt(db: Connection, study: str) -> tuple[State, StudyRows]:
        return State.read(db, study, engine.settings, engine.items), rows_of(db, study)

    state, record = engine.read_aside(rebuilt)
    return judge(engine.settings, state, recount(engine, state, record.counted))


def exceeds(shown: Verdict, supported: Verdict) -> bool:
    too_sharp = shown.epsilon is not None and (
        supported.epsilon is None or shown.epsilon < supported.epsilon - ROUNDING
    )
    too_much = (shown.share or 0) > (supported.share or 0) + ROUNDING
    too_wide = bool(shown.certified and supported.shortlist) and not (
        shown.shortlist and set(shown.shortlist) <= set(supported.shortlist)
    )
    too_seen = shown.unrated < supported.unrated
    return (
        too_sharp or too_much or too_wide or too_seen or not set(shown.certified) <= set(supported.certified)
    )


def audit(engine: Engine) -> Audit:
    record = engine.record()
    made = record.decisions
    problems = list(_broken_rules(record))
    if any(
        (row.stood_until is None) != (row.superseded_at is None) or (row.stood_until or row.id) < row.id
        for row in made
    ):
        problems.append("Some decisions are marked both as standing and as superseded.")
    redacted = sum(bool(row.redacted) for row in made)
    if redacted and all(rater.withdrawn_ratings is None for rater in record.raters):
        problems.append("Some decisions are marked as resting on deleted ratings, but nobody withdrew.")
    if record.settings.theme_plan:
        return Audit(len(made), len(record.counted), problems or list(wrong_themes(engine, record)))
    if not problems:
        problems += _wrong_decisions(record)
    if not problems:
        problems += _wrong_contexts(record)
        problems += _wrong_marks(record)
        problems += _wrong_status(record)
    if not problems and exceeds(verdict_of(engine), recomputed_verdict(engine)):
        problems.append("The study claims more than its ratings support.")
    return Audit(len(made), len(record.counted), problems, redacted)
