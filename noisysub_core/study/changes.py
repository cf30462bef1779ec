"""What a researcher may change about a study that has ratings, and what each change makes of its settings."""

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..algorithms.parameters import plain_text, whole_number
from ..algorithms.parts.revising import fresh_stage_after
from ..algorithms.problem import USUAL_SITTING, Scope
from ..algorithms.registry import entry
from ..errors import CollectionError, NotFoundError, SettingsError
from ..items.for_raters import opening_words
from ..items.model import Item
from ..store import decisions, questions, raters, ratings
from ..wording import counted, quoted, some_names
from .controls import protocol_of
from .engine import Engine
from .settings import Past, Settings, make_settings
from .sittings import questions_had
from .stored_items import checked_items

_LIMITS = {"k": "summary's size", "people": "number of people", "quota": "quota", "budget": "budget"}
#: What an item is given for an id when its file has none.
_ROW_NUMBER = re.compile(r"\d+(-\d+)?")


class NeedsDrafting(SettingsError):
    """The study's algorithm cannot take this change, and the same change with `as_draft` would go through."""


@dataclass(frozen=True, kw_only=True)
class Change:
    """A researcher's change to a study.

    Whatever is None or empty stays as it is. Numbers are the new totals, and items are named by id. `people` and
    `budget` may be `math.inf`, which lifts the limit.
    """

    name: str | None = None
    question: str | None = None
    labels: Sequence[str] | None = None
    remove: Sequence[str] = ()
    #: An item that was removed comes back, with its ratings.
    add: Sequence[Item] = ()
    #: All of the pinned items, in order.
    pins: Sequence[str] | None = None
    k: int | None = None
    people: float | None = None
    quota: int | None = None
    budget: float | None = None
    #: Continue as draft-ctg, with the ratings so far.
    as_draft: bool = False


class Revision(NamedTuple):
    """The study as a change would leave it."""

    name: str
    settings: Settings
    items: tuple[Item, ...]
    #: A sentence for each thing that differs. There are none if the change is no change.
    differences: list[str]


def _limit_titles(settings: Settings) -> dict[str, str]:
    return _LIMITS | {"k": "number of themes"} if settings.theme_plan else _LIMITS


def _as_shown(item: Item) -> tuple[object, ...]:
    return item.title, item.text, dict(item.details), item.picture


def _collection(engine: Engine, change: Change) -> tuple[tuple[Item, ...], tuple[str, ...]]:
    """Return every item that the study has had, and the ids of the removed ones."""
    removed, new = list(engine.settings.removed), []
    for item in checked_items(change.add):
        if (position := engine.position_of.get(item.id)) is None:
            new.append(item)
        elif item.id in removed and _as_shown(item) == _as_shown(engine.items[position]):
            removed.remove(item.id)
        else:
            raise CollectionError(f"The study already has an item with the id {item.id!r}.")
    protocol = protocol_of(engine)
    known = (*protocol.examples, *protocol.practice, *protocol.checks)
    for item_id in change.remove:
        if not isinstance(item_id, str) or item_id not in engine.position_of or item_id in removed:
            raise NotFoundError(f"This study has no item {item_id!r}.")
        if any(item_id in (question.item, *question.context) for question in known):
            name = quoted(_recognisable(engine.items[engine.position_of[item_id]]))
            raise SettingsError(f"{name} is in a question with a known answer; remove that question first.")
        removed.append(item_id)
    return (*engine.items, *new), tuple(removed)


def _as_draft(engine: Engine, change: Change) -> dict[str, Any]:
    before = engine.settings
    if before.group_by:
        raise SettingsError(
            "draft-ctg cannot keep the limit for groups, so this study cannot continue with it."
        )
    if before.by_cost and change.k is None:
        raise SettingsError("Give k, the size of the summary, to continue as draft-ctg.")
    options: dict[str, Any] = {"algorithm": "draft-ctg", "cost": None, "panel": None}
    # Double greedy's ε is another quantity, and a panel's tolerances may be 0.
    if before.by_cost or entry(before.algorithm).takes_matroid or not before.epsilon:
        options["epsilon"] = None
    options |= {
        "alpha": before.alpha or None,
        "quota": before.quota or protocol_of(engine).quota or USUAL_SITTING,
    }
    if before.panel:
        most = max(
            (questions_had(engine.db, rater) for rater in raters.everyone(engine.db, engine.id)), default=0
        )
        options |= {"people": before.panel, "quota": most + USUAL_SITTING}
    return options


def _new_limits(engine: Engine, change: Change, options: dict[str, Any]) -> dict[str, int | None]:
    seated = raters.seats_taken(engine.db, engine.id) if engine.settings.people else 0
    used = {
        "people": max(seated, ratings.people_counted(engine.db, engine.id)),
        "budget": engine.state.ratings_paid_for,
    }
    protocol = protocol_of(engine)
    if (change.people not in (None, math.inf) or change.quota) and not options["quota"]:
        # Its raters have been promised the protocol's quota, which the default must not cut.
        options["quota"] = protocol.quota
    if change.quota not in (None, options["quota"]) and protocol.is_paid:
        raise SettingsError(
            "The quota of a paid study cannot change, since it is the work that raters agreed to."
        )
    limits: dict[str, int | None] = {}
    for name, title in _limit_titles(engine.settings).items():
        value = getattr(change, name)
        if name in used and value == math.inf:
            limits[name] = None
        elif value is not None:
            limits[name] = whole_number(f"The {title}", value, 1)
            if value < used.get(name, 0):
                raise SettingsError(
                    f"The {title} cannot be {value:,}, since the study has had {used[name]:,} already."
                )
            # People may be in the middle of a sitting that was planned for its length.
            if name == "quota" and value < (options[name] or 0):
                raise SettingsError(
                    f"The {title} can only grow: {value:,} is less than the present {options[name]:,}."
                )
    return limits


def _refuse_what_needs_drafting(before: Settings, change: Change) -> None:
    needs = {
        "remove an item": change.remove,
        "take new items": change.add,
        "pin items": change.pins,
        "change the summary's size": change.k not in (None, before.k),
        "change who is on its panel": before.panel and (change.people, change.quota) != (None, None),
    }
    for what in (what for what, is_wanted in needs.items() if is_wanted):
        if before.group_by:
            raise SettingsError(f"A study with a limit for groups cannot {what}; make a new one.")
        raise NeedsDrafting(
            f"A {before.algorithm} study cannot {what}, but it can continue as draft-ctg, which can, "
            "with all its ratings so far."
        )


def _refuse_for_themes(before: Settings, change: Change) -> None:
    impossible = {
        "take new responses, since its shares are of those that it has been drawing from": change.add,
        "pin items": change.pins,
        "continue as draft-ctg": change.as_draft,
        "be given a number of themes, since it was made without one": change.k is not None and not before.k,
    }
    for what in (what for what, is_wanted in impossible.items() if is_wanted):
        raise SettingsError(f"This study of themes cannot {what}; make a new one.")


def _past(engine: Engine, after: Settings, items: Sequence[Item]) -> Past:
    before, past = engine.settings, engine.settings.past
    if after.algorithm != before.algorithm:
        # The audit tells the two algorithms' decisions apart by stage, superseded ones too.
        decided = (row.stage for row in decisions.everything(engine.db, engine.id))
        last_stage = max(questions.furthest(engine.db, engine.id)[1], engine.state.algorithm.stage, *decided)
        past = Past(former=before, first_stage=fresh_stage_after(last_stage))
        return (
            past if len(items) == len(engine.items) else replace(past, scopes=(_first_scope(engine, after),))
        )
    if before.most_ratings and not after.most_ratings:
        past = replace(past, had_limit=True)
    scope = before.scope(engine.items)
    return past if after.scope(items) == scope else replace(past, scopes=(*past.scopes, scope))


def _first_scope(engine: Engine, after: Settings) -> Scope:
    """Return the scope that tells the audit how many items the former algorithm had."""
    return Scope(len(engine.items), min(after.k or 0, len(engine.items)))


def _recognisable(item: Item) -> str:
    """Return an item's id, followed by its opening words if the id is only a row number."""
    words = opening_words(item)
    if not _ROW_NUMBER.fullmatch(item.id) or words in ("", item.id):
        return item.id
    return f"{item.id}: {words}"


def _differences(engine: Engine, name: str, after: Settings, items: Sequence[Item]) -> list[str]:
    before, new = engine.settings, len(items) - len(engine.items)
    by_id = {item.id: item for item in items}
    # By id alone: the report prints the record, and an item may have been removed for what it says.
    gone = [item for item in after.removed if item not in before.removed]
    back = [_recognisable(by_id[item]) for item in before.removed if item not in after.removed]
    pinned = [_recognisable(by_id[item]) for item in after.start_with]
    found = {
        f"Renamed the study to {quoted(name)}.": name != engine.name,
        f"Reworded the question to {quoted(after.question, 500)}.": after.question != before.question,
        "Reworded the scale's labels.": after.labels != before.labels,
        f"Continued as draft-ctg, in place of {before.algorithm}.": after.algorithm != before.algorithm,
        f"Removed {some_names(gone)}.": gone,
        f"Put back {some_names(back)}.": back,
        f"Added {counted(new, 'item')}.": new,
        f"Pinned {some_names(pinned) or 'nothing'}.": after.start_with != before.start_with,
    }
    for limit, title in _limit_titles(before).items():
        value = getattr(after, limit)
        lifted = "Lifted the budget." if limit == "budget" else f"Lifted the limit on the {title}."
        found[f"Set the {title} to {value}." if value else lifted] = value != getattr(before, limit)
    return [sentence for sentence, is_so in found.items() if is_so]


def revision_for(engine: Engine, change: Change) -> Revision:
    """Return what a change would make of the study, or raise an error if it cannot be made.

    It stores nothing, and must be called inside a transaction.
    """
    before = engine.settings
    options: Any = before.options()
    items, removed = _collection(engine, change)
    if before.theme_plan:
        _refuse_for_themes(before, change)
    elif not entry(before.algorithm).revisable:
        if change.as_draft:
            options |= _as_draft(engine, change)
        else:
            _refuse_what_needs_drafting(before, change)
    options |= _new_limits(engine, change, options)
    options["start_with"] = [pin for pin in before.start_with if pin not in removed]
    wanted = {"question": change.question, "labels": change.labels, "start_with": change.pins}
    options |= {name: value for name, value in wanted.items() if value is not None}
    gone = set(removed)
    present = [item for item in items if item.id not in gone]
    if (options["k"] or 0) > len(present) and not before.theme_plan:
        raise SettingsError(
            f"A summary of {options['k']} cannot be chosen from {counted(len(present), 'item')}."
        )
    with warnings.catch_warnings(action="ignore"):
        after = replace(make_settings(present, **options), removed=removed)
    if not before.theme_plan:
        after = replace(after, past=_past(engine, after, items))
    elif questions.furthest(engine.db, engine.id)[0]:
        after = replace(after, theme_plan=before.theme_plan)
    name = engine.name if change.name is None else plain_text("The study's name", change.name, 200)
    return Revision(name, after, items, _differences(engine, name, after, items))
