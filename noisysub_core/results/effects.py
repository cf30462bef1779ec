"""What a change would do to a study and its guarantee, said before it is made."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..algorithms.base import Reason
from ..algorithms.parts.auditing import findings_of
from ..algorithms.parts.certifying import Certifying
from ..algorithms.parts.revising import Revisable
from ..store import questions, raters
from ..study import sittings
from ..study.changes import Change, Revision, revision_for
from ..study.controls import protocol_of
from ..study.editing import called_back, can_come_back, closing_estimates, needs_new_choices, stays_ended
from ..study.engine import Engine
from ..study.nouns import nouns_of
from ..study.transactions import reads
from ..wording import counted, some_names
from .verdict import verdict_of


class Effects(NamedTuple):
    """What a change alters and what follows, as sentences. Both lists are empty if nothing changes."""

    differences: list[str]
    consequences: list[str]


def _on_the_certificate(engine: Engine, revision: Revision) -> Iterator[str]:
    algorithm, after = engine.state.algorithm, revision.settings
    certified = verdict_of(engine).certified
    if after.algorithm != engine.settings.algorithm:
        yield "The summary is drafted afresh from the ratings so far, and only new people can certify it."
        if certified:
            yield f"The guarantee of the {counted(len(certified), 'pick')} made so far is given up."
    elif isinstance(algorithm, Revisable) and after.past != engine.settings.past:
        scope = after.scope(revision.items)
        kept = algorithm.kept_within(scope)[len(scope.pinned) :]
        cut = algorithm.kept_within(scope._replace(k=scope.n))[scope.k :]
        still_tested = set(certified) - {*scope.pinned, *scope.removed, *cut}
        if dropped := len(set(cut) & set(certified)):
            yield f"{counted(dropped, 'certified pick')} will no longer fit, and would need a new check to come back."
        if not certified:
            yield "Nothing is certified yet, so no guarantee is lost."
        elif lost := still_tested - set(kept):
            picks = counted(len(lost), "certified pick")
            yield f"Of the {len(certified)} that are certified, {picks} must be checked again, by new people."
        elif still_tested:
            every = "Every other" if len(still_tested) < len(certified) else "Every"
            yield f"{every} certified pick stays certified."
        if isinstance(algorithm, Certifying):
            if algorithm.is_checking:
                yield "The check that is under way is given up, and its ratings go into the draft."
            if algorithm.attempts and len(after.start_with) + len(kept) < (after.k or 0):
                yield "A further check has a smaller share of the allowed error, so it takes more people."
        if after.start_with and after.start_with != engine.settings.start_with:
            yield "Pinned items are not tested: the guarantee is about what the other picks add to them."
    elif findings_of(algorithm).gave_up:
        yield "Its checks have been given up, so more ratings would not be asked for."
    else:
        closing = closing_estimates(engine)
        hurried = sum(row.reason == Reason.ESTIMATE for row in engine.state.decisions if row not in closing)
        is_tighter = (after.most_ratings or math.inf) < (engine.settings.most_ratings or math.inf)
        if is_tighter and not engine.state.finished:
            news = "will allow fewer ratings" if engine.settings.most_ratings else "had no limit until now"
            yield f"The study {news}. If its ratings run out first, less or nothing is guaranteed."
        else:
            yield "The guarantee is not weakened."
        if hurried:
            yield (
                f"{counted(hurried, 'choice')} rested on an estimate to save ratings, and will stay as made; "
                "continuing as draft-ctg would look at them again."
            )


@reads
def about_ending_early(engine: Engine) -> str:
    """Return what it costs a study of themes to end before its plan is through, or "" if it costs nothing."""
    if not engine.settings.keeps_to_plan:
        return ""
    return (
        "If it ends before everybody who was planned for has finished, its ranges stay the wider kind, which holds "
        "at every moment. The narrower kind needs the whole plan."
    )


def _on_the_shares(engine: Engine, revision: Revision) -> Iterator[str]:
    before, after = engine.settings, revision.settings
    if after.removed != before.removed:
        yield "It is left out of every count and quote, and cannot be put back. The shares are then of the others."
    if not questions.furthest(engine.db, engine.id)[0]:
        return
    if before.keeps_to_plan and not after.keeps_to_plan:
        yield (
            "The study leaves its plan, so its ranges become the wider kind, which holds at every moment. "
            "After a small extension they can be wider than the planned ones."
        )
    elif after.keeps_to_plan and after.budget and after.budget != before.budget:
        yield "If the budget runs out first, the ranges stay the wider kind, which holds at every moment."
    if after.k != before.k:
        yield "The themes are chosen again, and each keeps its count."


def _has_ratings_to_come(engine: Engine, revision: Revision) -> bool:
    after = revision.settings
    if after.budget and after.budget <= engine.state.ratings_paid_for:
        return False
    if not after.people or called_back(engine, revision):
        return True
    through = sum(
        bool(rater.seated)
        and (rater.finished_at is not None or not sittings.questions_left(engine.db, after, rater))
        for rater in raters.everyone(engine.db, engine.id)
    )
    return through < after.people


def _way_to_go_on(engine: Engine, revision: Revision) -> str:
    has_team = any(map(can_come_back, raters.everyone(engine.db, engine.id)))
    if engine.settings.theme_plan:
        return "To have more responses read, raise its limits under Settings."
    if has_team and not (revision.settings.budget or protocol_of(engine).is_paid):
        return "To have it rated further, add people, or raise the questions for each person."
    return "Add people or budget to have it rated further."


def _on_the_raters(engine: Engine, revision: Revision) -> Iterator[str]:
    nouns = nouns_of(engine.settings)
    again = f"{nouns.result} is worked out again from the {nouns.answer}s that it has."
    if stays_ended(engine, revision):
        yield f"The study stays ended, and its {again}"
    elif not _has_ratings_to_come(engine, revision):
        yield f"Its people or its budget are used up, so the {again} {_way_to_go_on(engine, revision)}"
    elif engine.settings.seats != 1 and (team := called_back(engine, revision)):
        yield f"The study opens again. Ask {some_names([rater.name for rater in team])} to open their links again."
    elif engine.state.finished:
        yield "The study opens again, on the same link, if there is anything left to ask."


@reads
def effects_of(engine: Engine, change: Change) -> Effects:
    """Return what a change would do, without making it. It raises whatever making it would raise."""
    revision, before = revision_for(engine, change), engine.settings
    if not revision.differences:
        return Effects([], [])
    answer = nouns_of(before).answer
    consequences = [f"Every {answer} is kept."] if engine.state.ratings else []
    if (revision.settings.question, revision.settings.labels) != (before.question, before.labels):
        consequences.append(
            "The record keeps the wording that each person saw. The guarantee then assumes that both mean the same."
        )
    if needs_new_choices(engine, revision):
        on_the_claim = _on_the_shares if before.theme_plan else _on_the_certificate
        consequences += [*on_the_claim(engine, revision), *_on_the_raters(engine, revision)]
    if before.most_ratings and not revision.settings.most_ratings:
        consequences.append(f"Nothing will then limit how many {answer}s it asks for, or what they cost you.")
    return Effects(revision.differences, consequences)
