"""The words and pictures on the rating card."""

import zlib
from collections.abc import Sequence
from typing import Any

from ..algorithms.base import Probe, Slot
from ..algorithms.registry import entry
from ..crowd.notes import LONGEST_NOTE
from ..crowd.screens import (
    Completion,
    Consent,
    Erased,
    Idle,
    Instructions,
    Practice,
    Screen,
    ShownQuestion,
    StudyOutline,
)
from ..crowd.theme_tutorial import ThemeExercise
from ..crowd.tutorial import Exercise
from ..items.for_raters import body_of
from ..items.model import Item
from ..questions.base import Posed
from ..questions.registry import kind_of
from ..study.theme_plan import LONGEST_NAME
from . import farewells, theme_lesson
from .formatting import formatted
from .text import shortened
from .tiles import picture_url

Content = dict[str, Any]

_RETURNED = "You skipped this one, but the study cannot go on without it. Your best guess is fine."
_REMINDER = (
    "The last item was already in the summary, so it added nothing, however good it is. "
    "Please rate only what an item adds that the summary does not have yet."
)
_KEYS = "Click a rating or press its number. S skips a question, and U undoes your last rating."
_NOTES_ARE_STORED = (
    "The researcher will see what you send, with your id and the time. Other raters will not. "
    f"Please leave out personal details. Up to {LONGEST_NOTE:,} characters."
)
_LONGEST_GLIMPSED = 140
_SKIPPING = "If you skip more questions than you answer, you may not get the completion code."


def shown_item(item: Item) -> Content:
    # Its id is a file name, which could sway a rating.
    is_bare_picture = item.picture and not (item.text or item.title)
    return {
        "id": item.id,
        "title": item.title,
        "text": "Picture" if is_bare_picture else body_of(item),
        "details": " · ".join(f"{name}: {value}" for name, value in item.details.items()),
        "picture": item.picture and picture_url(item.picture),
    }


def _asking(study: StudyOutline, question: Posed) -> Content:
    return {
        "kind": question.probe.kind,
        **kind_of(question.probe).content(question, shown_item),
        "longestName": LONGEST_NAME,
        # When this changes, the card stops naming what has left the summary: it may have been removed.
        "removals": zlib.crc32(ascii(study.settings.removed).encode()),
    }


def _instruction(study: StudyOutline, wanted: int) -> Content:
    """Return an instructed attention check. It replaces both the prompt and the item, so that nobody can miss it."""
    settings = study.settings
    label = settings.labels[wanted - settings.scale[0]]
    choice = f"{wanted} ({label})" if label else wanted
    text = f"To show that you are reading, choose {choice} for this question."
    return {"prompt": "This is an attention check", "candidate": shown_item(Item("", text))}


def _question(question: ShownQuestion, screen: Screen) -> Content:
    study = screen.study
    content = _asking(study, question.posed)
    aside = _REMINDER if screen.needs_reminding else _RETURNED if screen.returned else ""
    if question.instructed_rating is not None:
        content |= _instruction(study, question.instructed_rating)
    if screen.code:
        aside = f"{aside} You may stop at any time: your completion code is {screen.code}".strip()
    elif screen.skips_too_much:
        aside = f"{aside} {_SKIPPING}".strip()
    changeable = entry(study.settings.algorithm).keeps_draft
    return content | {"question": question.id, "aside": aside, "changeable": changeable, "watch": True}


def _worked(exercise: Exercise) -> Content:
    low, high = exercise.low, exercise.high
    answer = f"A good rating is {low}" + (
        f" {'or' if high == low + 1 else 'to'} {high}" if high > low else ""
    )
    return {
        "context": [shown_item(item) for item in exercise.context],
        "candidate": shown_item(exercise.item),
        "caption": f"{answer}. {exercise.explanation}",
    }


def _glimpse(study: StudyOutline, items: Sequence[Item]) -> Content:
    size = len(study.items) - len(study.settings.removed)
    shown = [shown_item(item) for item in items]
    return {
        "heading": f"A glimpse: {len(items)} of the {size:,} items, at random"
        if len(items) < size
        else "The whole collection",
        "items": [each | {"text": shortened(each["text"], _LONGEST_GLIMPSED)} for each in shown],
    }


def _how_to_rate(instructions: Instructions, screen: Screen) -> Content:
    if screen.study.settings.theme_plan:
        return theme_lesson.how_to_answer(instructions, screen)
    return {
        "formatted": formatted(instructions.text, screen.markdown),
        "body": _KEYS,
        "glimpse": _glimpse(screen.study, screen.glimpse),
        "examples": [_worked(example) for example in instructions.examples if isinstance(example, Exercise)],
    }


def _posed(study: StudyOutline, exercise: Exercise | ThemeExercise) -> Posed:
    if isinstance(exercise, ThemeExercise):
        return exercise.posed(study.settings)
    items = (exercise.item, *exercise.context)
    return Posed(Probe(Slot(0, 0), tuple(range(1, len(items)))), items, study.settings)


def _practice(study: StudyOutline, task: Practice) -> Content:
    exercise, place = task.exercise, f"{task.number + 1} of {task.total}"
    if task.answer is None:
        return _asking(study, _posed(study, exercise)) | {
            "question": f"practice {task.number}",
            "practice": task.number,
            "aside": f"Practice {place}: it does not count.",
        }
    if isinstance(exercise, ThemeExercise):
        feedback, start = theme_lesson.feedback(exercise, task.answer), "Start"
    else:
        verdict = "That is right" if exercise.low <= task.answer <= exercise.high else "Not quite"
        feedback = {"title": f"{verdict}: you said {task.answer}", "examples": [_worked(exercise)]}
        start = "Start rating"
    label = "Next practice question" if task.number + 1 < task.total else start
    return feedback | {"buttons": [{"kind": "next", "label": label}]}


def _undo(question: int, rating: int | None) -> Content:
    """Return the button that reads "Undo my 3", or "Undo my answer" after another kind of question."""
    return {"question": question, "value": "answer" if rating is None else rating}


def _task(screen: Screen) -> Content:
    task = screen.task
    verb = "answered" if screen.study.settings.theme_plan else "rated"
    progress = {
        "rated": f"You have {verb} {screen.rated}" + (f" of {screen.quota}" if screen.quota else ""),
        "progress": screen.progress,
        "undo": screen.undoable and _undo(*screen.undoable),
    }
    if question := screen.question:
        return progress | _question(question, screen)
    match task:
        case Idle.FINISHED | Idle.QUOTA_REACHED | Idle.FULL | Idle.SEATS_HELD if not screen.rated:
            return farewells.waiting(task, screen)
        case Idle():
            return progress | farewells.waiting(task, screen)
        case Completion():
            return (progress if screen.rated else {}) | farewells.completion(task, screen)
        case Erased():
            return farewells.after_erasure(task, screen)
        case Consent():
            buttons = [
                {"kind": "consent", "label": "I agree to take part", "version": task.version},
                {"kind": "decline", "label": "I do not agree"},
            ]
            return {
                "title": "Before you begin",
                "formatted": formatted(task.text, screen.markdown),
                "buttons": buttons,
                "long": True,
            }
        case Instructions():
            return _how_to_rate(task, screen) | {
                "title": "What to do" if screen.study.settings.theme_plan else "How to rate",
                "buttons": [{"kind": "instructed", "label": "I understand"}],
                "long": True,
            }
    assert isinstance(task, Practice)
    return _practice(screen.study, task)


def content_of(screen: Screen | None) -> Content:
    """Return all that the card shows. With no screen, it says that the server cannot save anything just now.

    With `poll` the card soon asks again. With `watch` it does so now and then, in case the study is changed.
    """
    if screen is None:
        return {
            "title": "One moment",
            "body": f"The server cannot save anything just now. {farewells.RESUMES}",
            "poll": True,
        }
    content: Content = {"study": screen.study.name, "purpose": screen.purpose}
    if screen.may_write_notes:
        content["notes"] = {"longest": LONGEST_NOTE, "stored": _NOTES_ARE_STORED}
    if screen.about:
        content["about"] = _how_to_rate(screen.about, screen)
    elif screen.glimpse and not screen.study.settings.theme_plan:
        content["glimpse"] = _glimpse(screen.study, screen.glimpse)
    return content | _task(screen)
