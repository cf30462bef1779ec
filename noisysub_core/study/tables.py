"""A study's facts as tables. Ids and texts are as typed; numbers are fractions of the scale unless named."""

from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any, NamedTuple

from ..algorithms.base import Reason
from ..store import decisions, raters, ratings
from ..store.rows import decode_context
from . import views
from .engine import Engine


class Table(NamedTuple):
    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def timestamp(seconds: float | None) -> str | None:
    return (
        None if seconds is None else datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")
    )


def ratings_table(engine: Engine) -> Table:
    """Every rating that was not undone. Those that the intervals rest on have `use` "counted"."""
    with engine.database.long_read() as db:
        people = {rater.id: rater for rater in raters.everyone(db, engine.id)}
        stored = ratings.everything(db, engine.id)
    ids = [item.id for item in engine.items]
    contexts = {text: [ids[i] for i in decode_context(text)] for text in {row.context for row in stored}}
    columns = ("question", "rater", "item", "context", "rating", "use", "simulated", "seconds", "rated_at")
    return Table(
        columns,
        [
            (
                row.question,
                people[row.rater].name,
                ids[row.item],
                contexts[row.context],
                row.value,
                row.use,
                bool(people[row.rater].simulated),
                None if row.seconds is None else round(row.seconds, 3),
                timestamp(row.rated_at),
            )
            for row in stored
            if row.use != "undone"
        ],
    )


def decisions_table(engine: Engine) -> Table:
    with engine.database.long_read() as db:
        stored = decisions.everything(db, engine.id)
    numbers = ("samples", "mean", "lower", "upper", "threshold")
    return Table(
        ("decision", "kind", "reason", "item", *numbers, "decided_at", "superseded_at"),
        [
            (
                number,
                row.kind,
                row.reason,
                engine.items[row.item].id,
                *(getattr(row, name) for name in numbers),
                timestamp(row.decided_at),
                timestamp(row.superseded_at),
            )
            for number, row in enumerate(stored, 1)
        ],
    )


def summary_table(engine: Engine) -> Table:
    now = views.snapshot(engine)
    estimated = now.estimated
    return Table(
        ("rank", "item", "text", "chosen_by"),
        [
            (
                rank,
                engine.items[u].id,
                engine.items[u].text,
                Reason.ESTIMATE.value if u in estimated else "ratings",
            )
            for rank, u in enumerate(now.selected, 1)
        ],
    )


def settings_table(engine: Engine) -> Table:
    """One row. It leaves out the rater link, so that it is safe to publish."""
    now = views.snapshot(engine)
    facts = {
        "study": engine.id,
        "name": engine.name,
        "created_at": timestamp(engine.created_at),
        "items": len(engine.items),
        "mode": engine.settings.mode.value,
        **asdict(engine.settings),
        "status": now.status.value,
        "ratings": now.ratings,
        "certified_epsilon": now.guarantee.epsilon,
        "guarantee": now.guarantee.claim,
    }
    return Table(tuple(facts), [tuple(facts.values())])


TABLES = {
    "summary": summary_table,
    "ratings": ratings_table,
    "decisions": decisions_table,
    "settings": settings_table,
}
