"""The documented calls of a rater: what each must hold, and what it does. docs/http.md promises them."""

from collections.abc import Mapping
from typing import Any

from ..crowd.actions import LONGEST_ANSWER_SECONDS
from ..crowd.arrival import NotAdmittedError, invited_session, named_session
from ..crowd.rater_session import RaterSession
from ..crowd.screens import Practice, Screen
from ..display.program_content import content_for_program, feedback_for_program
from ..errors import AnswerError, SettingsError
from ..store import ratings
from ..study.engine import Engine
from ..study.transactions import writes
from .replies import RefusedError

#: The fields that each call must have.
CALLS = {
    "ask": (),
    "tell": ("question", "rating"),
    "answer": ("question",),
    "skip": ("question",),
    "undo": ("question",),
    "consent": ("version", "agree"),
    "begin": (),
    "practise": ("number", "rating"),
}
#: What a rater of themes sends in place of a rating. Each may be left out.
_OF_THEMES = ("ticks", "offers", "more")
_OPTIONAL = {"tell": ("seconds",), "answer": (*_OF_THEMES, "seconds"), "practise": _OF_THEMES}
_OF_ANY_CALL = ("rater", "invite", "program")
_TEXT, _WHOLE, _NUMBER = ("text", {str}), ("a whole number", {int}), ("a number", {int, float})
_TRUTH, _LIST = ("true or false", {bool}), ("a list", {list})
_KINDS: dict[str, tuple[str, set[Any]]] = {
    "rater": _TEXT,
    "invite": _TEXT,
    "version": _TEXT,
    "program": _TRUTH,
    "agree": _TRUTH,
    "question": _WHOLE,
    "number": _WHOLE,
    "rating": _NUMBER,
    "seconds": _NUMBER,
    "ticks": _LIST,
    "offers": _LIST,
    "more": _TRUTH,
}
_TAKES_RATINGS = "This study takes no ticks: give a rating to tell, or to practise."


def check_fields(call: str, fields: Mapping[str, Any]) -> None:
    """Refuse a missing, mistyped or unknown field. A misspelt "program" would let software pass for a person."""
    allowed = (*_OF_ANY_CALL, *CALLS[call], *_OPTIONAL.get(call, ()))
    for name, value in fields.items():
        if name not in allowed:
            raise RefusedError(400, f"{call} has no field {name[:40]!r}; it takes {', '.join(allowed)}.")
        if type(value) not in _KINDS[name][1]:
            raise RefusedError(400, f"The field {name!r} must be {_KINDS[name][0]}.")
    for name in CALLS[call] if "invite" in fields else ("rater", *CALLS[call]):
        if name not in fields and not (name == "rating" and fields.keys() & _OF_THEMES):
            raise RefusedError(400, f"{call} needs the field {name!r}.")
    if not 0 <= fields.get("seconds", 0) <= LONGEST_ANSWER_SECONDS:
        raise RefusedError(400, f"The field 'seconds' must be from 0 to {LONGEST_ANSWER_SECONDS:,}.")


def _session(engine: Engine, fields: Mapping[str, Any]) -> RaterSession:
    if "invite" not in fields:
        return named_session(engine, fields["rater"])
    session = invited_session(engine, fields["invite"])
    if fields.get("rater", session.name) != session.name:
        raise NotAdmittedError("That invitation is somebody else's.")
    return session


def _rating(engine: Engine, fields: Mapping[str, Any]) -> int:
    if engine.settings.theme_plan:
        raise SettingsError("This study takes no ratings: give ticks to answer, or to practise.")
    if fields.keys() & _OF_THEMES:
        raise SettingsError(_TAKES_RATINGS)
    try:
        return engine.settings.point(fields["rating"])
    except AnswerError as error:
        raise SettingsError(str(error)) from None  # A bad request, where other answer errors are conflicts.


def _after_ticks(session: RaterSession, fields: Mapping[str, Any]) -> Screen:
    """Store an answer about themes, to a question or to the practice question of that `number`."""
    engine, answer = session.engine, {name: fields[name] for name in _OF_THEMES if name in fields}
    if not engine.settings.theme_plan:
        raise SettingsError(_TAKES_RATINGS)
    try:
        if "number" in fields:
            return session.practise(fields["number"], answer)
        return session.answer(fields["question"], answer, fields.get("seconds"))
    except AnswerError as error:
        if "question" in fields and ratings.for_question(engine.db, fields["question"]):
            raise
        raise SettingsError(str(error)) from None  # A bad request, and not a conflict with an earlier answer.


def _screen_after(session: RaterSession, call: str, fields: Mapping[str, Any]) -> Screen:
    match call:
        case "tell":
            return session.rate(fields["question"], _rating(session.engine, fields), fields.get("seconds"))
        case "answer" | "practise" if "rating" not in fields:
            return _after_ticks(session, fields)
        case "skip":
            return session.skip(fields["question"])
        case "undo":
            return session.undo(fields["question"])
        case "consent":
            return session.consent(fields["version"]) if fields["agree"] else session.decline()
        case "begin":
            return session.finish_instructions()
        case "practise":
            return session.practise(fields["number"], _rating(session.engine, fields))
    return session.screen()


@writes
def do_call(engine: Engine, call: str, fields: Mapping[str, Any]) -> dict[str, Any]:
    session = _session(engine, fields)
    session.any_kind = bool(engine.settings.theme_plan)  # A program that rates knows no other kind.
    screen = _screen_after(session, call, fields)
    if fields.get("program"):
        engine.declare_program(session.name)
    if isinstance(screen.task, Practice) and screen.task.answer is not None:
        return content_for_program(session.screen()) | feedback_for_program(screen.study, screen.task)
    return content_for_program(screen)
