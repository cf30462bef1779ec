"""A study's record as tables. Ids and texts are as typed; numbers are fractions of the scale unless named."""

import json
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

from ..algorithms.base import Kind
from ..algorithms.parts.themes import MATCH, QUOTE
from ..algorithms.registry import entry
from ..crowd.payments import Arrival, arrivals_of
from ..crowd.quality import RaterQuality, quality_of
from ..errors import SettingsError
from ..questions.base import Posed
from ..questions.registry import kind_of
from ..store.rows import RATE, Naming, RaterRow, RatingRow, decode_context, decode_json
from ..study.controls import current_protocol
from ..study.engine import Engine
from ..study.protocol import SECRETS, Protocol
from ..study.record import StudyRecord
from ..study.state import probe_of
from ..study.theme_names import shown_theme
from .handover import Handover, handover_of
from .result_tables import groups_table, responses_table, summary_table, themes_table
from .review import review_of
from .table import Table, table_from
from .views import StudyView, snapshot


def timestamp(seconds: float | None) -> str | None:
    return (
        None if seconds is None else datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")
    )


def _finite(number: float | None) -> float | None:
    """Return the number, or None for an infinite one, which JSON cannot hold."""
    return number if number is not None and math.isfinite(number) else None


def shown_names(people: list[RaterRow], pseudonyms: bool) -> dict[int, str]:
    """Return each rater's name by id. A pseudonym is the order of joining, so every export agrees on it."""
    return {r.id: f"rater-{number:04}" if pseudonyms else r.name for number, r in enumerate(people, 1)}


def _wording_by_question(record: StudyRecord) -> Callable[[int], dict[str, Any]]:
    """Return a function that gives the wording and labels with which a question was handed out."""
    versions = [{"question": record.settings.question, "labels": record.settings.labels}]
    for change in reversed(record.changes):
        versions.insert(0, versions[0] | json.loads(change.former_wording))
    ends = [change.last_question for change in record.changes]
    return lambda question: versions[bisect_left(ends, question)]


def _exported_answer(record: StudyRecord, row: RatingRow) -> Any:
    question = Posed(probe_of(row), record.items, record.settings)
    return kind_of(question.probe).exported(question, row.given)


def _theme_columns(record: StudyRecord, pseudonyms: bool) -> dict[str, Callable[[RatingRow], Any]]:
    """Return the columns that name the themes of each answer, by their present names."""
    names, offered = {}, defaultdict(list)
    for theme in record.themes:
        may_see_name = not (pseudonyms and theme.naming == Naming.WAITING)
        names[theme.number] = shown_theme(theme, record.items, record.settings.removed, may_see_name).name
        offered[theme.rating].append(names[theme.number])

    def listed(row: RatingRow) -> list[int]:
        payload = decode_json(row.payload) or {}
        return list(payload.get("themes" if row.kind == MATCH else "options", ()))

    def ticked(row: RatingRow) -> list[int]:
        return list(row.given["ticks"]) if row.kind not in (RATE, QUOTE) else []

    return {
        "about_theme": lambda row: names.get((decode_json(row.payload) or {}).get("theme", 0)),
        "listed_themes": lambda row: [names.get(number) for number in listed(row)],
        "ticked_themes": lambda row: [names.get(number) for number in ticked(row)],
        "offered_themes": lambda row: offered.get(row.id, []),
    }


def ratings_table(record: StudyRecord, pseudonyms: bool = False) -> Table:
    """Return every rating that was not undone. Those that the intervals rest on have `use` "counted"."""
    people, names = {rater.id: rater for rater in record.raters}, shown_names(record.raters, pseudonyms)
    stored, ids = [row for row in record.ratings if row.use != "undone"], [item.id for item in record.items]
    contexts = {text: [ids[i] for i in decode_context(text)] for text in {row.context for row in stored}}
    wording, lowest = _wording_by_question(record), record.settings.scale[0]
    columns: dict[str, Callable[[RatingRow], Any]] = {
        "question": lambda row: row.question,
        "rater": lambda row: names[row.rater],
        "item": lambda row: ids[row.item],
        "context": lambda row: contexts[row.context],
        "rating": lambda row: row.value if row.kind == RATE else None,
        "use": lambda row: row.use,
        "simulated": lambda row: bool(people[row.rater].simulated),
        "seconds": lambda row: None if row.seconds is None else round(row.seconds, 3),
        "rated_at": lambda row: timestamp(row.rated_at),
        "program": lambda row: bool(people[row.rater].program),
        "asked": lambda row: wording(row.question)["question"] if row.kind == RATE else None,
        "label": lambda row: (
            wording(row.question)["labels"][row.value - lowest] if row.kind == RATE else None
        ),
    }
    if record.settings.theme_plan or any(row.kind != RATE for row in stored):
        columns["kind"] = lambda row: row.kind
        columns["answer"] = lambda row: _exported_answer(record, row)
        # What a rater typed may name them.
        columns["typed"] = lambda row: [] if pseudonyms else decode_json(row.typed) or []
    if record.settings.theme_plan:
        columns |= _theme_columns(record, pseudonyms)
    return table_from(stored, columns)


def decisions_table(record: StudyRecord) -> Table:
    numbers = ("samples", "mean", "lower", "upper", "threshold")
    return Table(
        ("decision", "kind", "reason", "item", *numbers, "holds", "decided_at", "superseded_at"),
        [
            (
                number,
                row.kind,
                row.reason,
                record.items[row.item].id if row.rater is None and row.kind != Kind.REVISE else None,
                *(_finite(getattr(row, name)) for name in numbers),
                bool(row.holds),
                timestamp(row.decided_at),
                timestamp(row.superseded_at),
            )
            for number, row in enumerate(record.decisions, 1)
        ],
    )


def settings_table(now: StudyView, protocol: Protocol) -> Table:
    """Return the settings as one row. It leaves out the rater link and the codes, so it is safe to publish."""
    path = asdict(protocol) | dict.fromkeys(SECRETS)
    del path["path_saved"]  # It only tells the form whether to suggest a path.
    record = {
        "study": now.id,
        "name": now.name,
        "created_at": timestamp(now.created_at),
        "items": now.item_count,
        "mode": now.settings.mode.value,
        **now.settings.options(),
        "removed": now.settings.removed,
        "protocol": path,
        "status": now.status.value,
        "ratings": now.ratings,
        "certified_epsilon": now.verdict.epsilon,
        "guarantee": now.verdict.text,
        "doubts": list(now.verdict.caveats),
        "unrated": now.verdict.unrated if entry(now.settings.algorithm).certifies else None,
        "shortlist": [now.items[position].id for position in now.verdict.shortlist],
    }
    return Table(tuple(record), [tuple(record.values())])


def raters_table(record: StudyRecord, pseudonyms: bool = False) -> Table:
    names = shown_names(record.raters, pseudonyms)
    columns: dict[str, Callable[[RaterQuality], Any]] = {
        "rater": lambda person: names[person.rater.id],
        "answers": lambda person: person.answers,
        "counted": lambda person: person.counted,
        "median_seconds": lambda person: person.median_seconds,
        "offset": lambda person: person.offset,
        "checks": lambda person: person.checks.answered,
        "checks_failed": lambda person: person.checks.failed,
        "flagged": lambda person: person.checks.flagged,
        "simulated": lambda person: bool(person.rater.simulated),
        "joined_at": lambda person: timestamp(person.rater.joined_at),
        "consented_at": lambda person: timestamp(person.rater.consented_at),
        "finished_at": lambda person: timestamp(person.rater.finished_at),
        "excluded_at": lambda person: timestamp(person.rater.excluded_at),
        "consent_text": lambda person: person.rater.consent_text,
        "practice_answers": lambda person: json.loads(person.rater.practice),
        "link_parameters": lambda person: {} if pseudonyms else json.loads(person.rater.arrival),
        "program": lambda person: bool(person.rater.program),
    }
    return table_from(quality_of(record).raters, columns)


def payments_table(record: StudyRecord, pseudonyms: bool = False) -> Table:
    """Return how each visit ended.

    With `pseudonyms` it has no code, and no time for anybody who never agreed to take part.
    """
    names = shown_names(record.raters, pseudonyms)
    columns: dict[str, Callable[[Arrival], Any]] = {
        "rater": lambda a: names[a.rater.id],
        "outcome": lambda a: a.outcome.value,
        "code": lambda a: None if pseudonyms else a.rater.code,
        "answers": lambda a: a.effort.answers,
        "skips": lambda a: a.effort.skips,
        "seconds": lambda a: a.seconds,
        "instructed_checks": lambda a: a.instructed_checks.answered,
        "instructed_checks_failed": lambda a: a.instructed_checks.failed,
        "excluded": lambda a: a.rater.excluded_at is not None,
        "joined_at": lambda a: timestamp(a.rater.joined_at) if a.took_part or not pseudonyms else None,
        "finished_at": lambda a: timestamp(a.rater.finished_at) if a.took_part or not pseudonyms else None,
        "link_parameters": lambda a: {} if pseudonyms else json.loads(a.rater.arrival),
        "program": lambda a: bool(a.rater.program),
    }
    return table_from(arrivals_of(record), columns)


def crowd_kit_table(record: StudyRecord, pseudonyms: bool = False) -> Table:
    """Return the counted ratings as crowd-kit reads them. A task is an item against a context."""
    rows = [
        (
            json.dumps([row["item"], row["context"]], ensure_ascii=False),
            row["rater"],
            row["rating"],
            row["program"],
        )
        for row in ratings_table(record, pseudonyms).records()
        if row["use"] == "counted" and row["rating"] is not None
    ]
    width = 4 if any(program for *_, program in rows) else 3
    return Table(("task", "worker", "label", "program")[:width], [row[:width] for row in rows])


def changes_table(record: StudyRecord) -> Table:
    return Table(
        ("change", "description", "former_wording", "last_question", "made_at"),
        [
            (
                number,
                row.description,
                json.loads(row.former_wording),
                row.last_question,
                timestamp(row.made_at),
            )
            for number, row in enumerate(record.changes, 1)
        ],
    )


def notes_table(record: StudyRecord, pseudonyms: bool = False) -> Table:
    """Return the flags and comments.

    What raters type may name them, so with `pseudonyms` only their flags are given, without the words.
    """
    names, programs = shown_names(record.raters, pseudonyms), {r.id for r in record.raters if r.program}
    return Table(
        ("rater", "item", "text", "made_at", "program"),
        [
            (
                names[note.rater],
                None if note.item is None else record.items[note.item].id,
                "" if pseudonyms else note.text,
                timestamp(note.made_at),
                note.rater in programs,
            )
            for note in record.notes
            if note.item is not None or not pseudonyms
        ],
    )


def _of_result(table: Callable[[Handover, bool], Table]) -> Callable[[Engine, bool], Table]:
    return lambda engine, pseudonyms: table(handover_of(review_of(engine)), pseudonyms)


#: How each table is read from a study, given whether to use pseudonyms.
TABLES: dict[str, Callable[[Engine, bool], Table]] = {
    "summary": _of_result(summary_table),
    "ratings": lambda engine, pseudonyms: ratings_table(engine.record(), pseudonyms),
    "decisions": lambda engine, _: decisions_table(engine.record()),
    "raters": lambda engine, pseudonyms: raters_table(engine.record(), pseudonyms),
    "settings": lambda engine, _: settings_table(snapshot(engine), current_protocol(engine)),
    "crowd-kit": lambda engine, pseudonyms: crowd_kit_table(engine.record(), pseudonyms),
    "payments": lambda engine, pseudonyms: payments_table(engine.record(), pseudonyms),
    "changes": lambda engine, _: changes_table(engine.record()),
    "notes": lambda engine, pseudonyms: notes_table(engine.record(), pseudonyms),
    "themes": _of_result(themes_table),
    "responses": _of_result(responses_table),
    "groups": _of_result(groups_table),
}


def table_of(engine: Engine, name: str, pseudonyms: bool = False) -> Table:
    if not isinstance(name, str) or name not in TABLES:
        raise SettingsError(f"There is no table {name!r}; choose from {', '.join(TABLES)}.")
    return TABLES[name](engine, pseudonyms)
