"""The words and pictures on the rating card."""

from typing import Any

from ..algorithms.cdg import AGAINST_B
from ..items.model import Item
from ..server.routes import picture_url
from ..store.rows import QuestionRow, decode_context
from ..study.assignment import Idle
from ..study.desk import Screen
from ..study.engine import Engine

#: Nobody compares with more than this, and sending more would slow every click.
LARGEST_CONTEXT = 500

_RESUMES = "This page will carry on by itself when there is more for you."
_WAITING = {
    Idle.FINISHED: (
        "The study is finished",
        "Thank you! Your answers are saved, and you can close this page.",
    ),
    Idle.PAUSED: ("The study is paused", f"The researcher has paused it. {_RESUMES}"),
    Idle.EXCLUDED: ("No more questions for you", "Thank you for taking part. You can close this page."),
    Idle.PANEL_FULL: ("The panel is full", f"This study already has all the people it needs. {_RESUMES}"),
    Idle.NEEDS_OTHERS: (
        "Waiting for other people",
        f"You have seen every open question, and each needs other people's opinions too. {_RESUMES}",
    ),
    Idle.ALL_OUT: ("Waiting for other people", f"Others are answering all the open questions. {_RESUMES}"),
}


def _shown(item: Item) -> dict[str, Any]:
    return {
        "id": item.id,
        "text": item.text or item.id,
        "picture": item.picture and picture_url(item.picture),
    }


def _framing(engine: Engine, question: QuestionRow, size: int) -> tuple[str, str]:
    """The context's heading, and what to do with it."""
    if size == 0:
        return "The summary so far", "It is empty, so judge this one on its own."
    if question.side == AGAINST_B and engine.settings.by_cost:
        return (
            f"All the others ({size:,})",
            "Suppose all of these were kept. Count only what none of them has.",
        )
    return f"The summary so far ({size:,})", "Count only what the summary does not have yet."


def _question_content(engine: Engine, question: QuestionRow) -> dict[str, Any]:
    settings = engine.settings
    context = decode_context(question.context)
    heading, hint = _framing(engine, question, len(context))
    if len(context) > LARGEST_CONTEXT:
        hint += f" The first {LARGEST_CONTEXT} are shown."
    return {
        "question": question.id,
        "prompt": settings.question,
        "heading": heading,
        "hint": hint,
        "context": [_shown(engine.items[position]) for position in context[:LARGEST_CONTEXT]],
        "candidate": _shown(engine.items[question.item]),
        "points": [
            {"value": value, "label": label} for value, label in enumerate(settings.labels, settings.scale[0])
        ],
    }


def content_of(engine: Engine, screen: Screen | None) -> dict[str, Any]:
    if screen is None:
        return {
            "title": "One moment",
            "body": f"The server cannot save anything just now. {_RESUMES}",
            "poll": True,
        }
    common = {
        "rated": screen.rated,
        "progress": screen.progress,
        "undo": screen.undoable and {"question": screen.undoable[0], "value": screen.undoable[1]},
    }
    if isinstance(screen.task, Idle):
        title, body = _WAITING[screen.task]
        return common | {"title": title, "body": body, "poll": screen.task is not Idle.FINISHED}
    content = common | _question_content(engine, screen.task)
    if screen.returned:
        content["aside"] = (
            "You skipped this one, but the study cannot go on without it. Your best guess is fine."
        )
    return content
