"""A rater's screen as the HTTP API gives it. docs/http.md promises every field, unlike the card's."""

from collections.abc import Sequence
from typing import Any

from ..crowd.screens import (
    Completion,
    Consent,
    Idle,
    Instructions,
    Practice,
    Screen,
    ShownQuestion,
    StudyOutline,
)
from ..crowd.theme_tutorial import ThemeExercise
from ..crowd.tutorial import Exercise
from ..items.model import Item
from ..questions.base import LARGEST_CONTEXT, Posed
from ..questions.registry import kind_of
from . import theme_lesson
from .card_content import content_of, shown_item
from .tiles import picture_url

Content = dict[str, Any]

_MAY_PASS = (Idle.PAUSED, Idle.FULL, Idle.SEATS_HELD, Idle.NEEDS_OTHERS, Idle.ALL_OUT)


def _words(item: Item) -> str:
    """Return all that a person would read on the card."""
    shown = shown_item(item)
    return "\n".join(shown[part] for part in ("title", "text", "details") if shown[part])


def _asking(study: StudyOutline, item: Item, context: Sequence[Item]) -> Content:
    settings, shown = study.settings, [item, *context[:LARGEST_CONTEXT]]
    return {
        "item": item.id,
        "context": [other.id for other in context],
        "prompt": settings.question,
        "scale": settings.scale,
        "labels": settings.labels,
        "texts": {other.id: _words(other) for other in shown},
        "pictures": {other.id: f"/{picture_url(other.picture)}" for other in shown if other.picture},
    }


def _ticking(question: Posed) -> Content:
    """Return a question about themes. Every kind has all the fields, so that a program need not test for them."""
    shown = kind_of(question.probe).content(question, lambda item: {"id": item.id, "text": _words(item)})
    response = shown.get("response", {})
    return {
        "kind": shown.get("kind", question.probe.kind),
        "prompt": shown["prompt"],
        "options": shown["options"],
        "theme": shown.get("theme"),
        "item": response.get("id") or None,
        "text": response.get("text"),
        "sentences": shown.get("sentences", []),
        "sides": list(question.settings.sides),
        "finding": shown.get("finding", False),
    }


def _exercise(study: StudyOutline, exercise: Exercise | ThemeExercise) -> Content:
    if isinstance(exercise, ThemeExercise):
        return _ticking(exercise.posed(study.settings))
    return _asking(study, exercise.item, exercise.context)


def _question(study: StudyOutline, question: ShownQuestion) -> Content:
    if study.settings.theme_plan:
        return {"id": question.id} | _ticking(question.posed)
    content = {"id": question.id} | _asking(study, question.posed.item, question.posed.context)
    if (wanted := question.instructed_rating) is not None:
        content["prompt"] = f"To show that you are reading, choose {wanted} for this question."
    return content


def _worked(study: StudyOutline, exercise: Exercise | ThemeExercise) -> Content:
    content = _exercise(study, exercise) | {"explanation": exercise.explanation}
    if isinstance(exercise, ThemeExercise):
        return content | {"good_ticks": list(exercise.ticks), "says_more": exercise.says_more}
    return content | {"good_ratings": [exercise.low, exercise.high]}


def _instead_of_a_question(screen: Screen) -> tuple[str, str, Content]:
    """Return the reason, a sentence about it, and what goes with it."""
    study = screen.study
    match task := screen.task:
        case Consent():
            form = {"text": task.text, "version": task.version}
            return "consent", "Read the consent form, and then call consent.", {"consent": form}
        case Instructions():
            rules = theme_lesson.rules(study.settings) if study.settings.theme_plan else ""
            lesson = {
                "text": "\n\n".join(filter(None, (task.text, rules))),
                "examples": [_worked(study, example) for example in task.examples],
            }
            return "instructions", "Read the instructions, and then call begin.", {"instructions": lesson}
        case Practice():
            asked = {"number": task.number} | _exercise(study, task.exercise)
            return "practice", "Answer the practice question by calling practise.", {"practice": asked}
    may_resume = task.may_resume if isinstance(task, Completion) else task in _MAY_PASS
    code = {"code": task.code} if isinstance(task, Completion) and task.code else {}
    return "wait" if may_resume else "done", f"{content_of(screen)['title']}.", code


def feedback_for_program(study: StudyOutline, answered: Practice) -> Content:
    return {"feedback": _worked(study, answered.exercise)}


def content_for_program(screen: Screen) -> Content:
    progress = {"rated": screen.rated, "quota": screen.quota, "finished": screen.study.finished}
    if question := screen.question:
        return {"question": _question(screen.study, question)} | progress
    reason, message, details = _instead_of_a_question(screen)
    return {"question": None, "reason": reason, "message": message} | details | progress
