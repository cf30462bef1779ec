"""What the rating card can send, and what each message does."""

from typing import Any

from ..errors import AnswerError, NotFoundError, SettingsError
from .notes import NoteError
from .rater_session import ConsentChangedError, RaterSession
from .screens import Screen

LONGEST_ANSWER_SECONDS = 10**7


def _screen_after(session: RaterSession, action: dict[str, Any]) -> Screen:
    question, seconds = action.get("question"), action.get("seconds")
    if not isinstance(seconds, int | float) or not 0 <= seconds <= LONGEST_ANSWER_SECONDS:
        seconds = None
    if not isinstance(question, int):
        question = None
    match action.get("kind"):
        case "consent":
            return session.consent(str(action.get("version")))
        case "decline":
            return session.decline()
        case "more":
            return session.do_more()
        case "leave":
            return session.stop_waiting()
        case "instructed":
            return session.finish_instructions()
        case "rate" if isinstance(action.get("practice"), int):
            return session.practise(action["practice"], action.get("value"))
        case "answer" if isinstance(action.get("practice"), int):
            return session.practise(action["practice"], action.get("answer"))
        case "rate" if isinstance(question, int):
            return session.rate(question, action.get("value"), seconds)
        case "answer" if isinstance(question, int):
            return session.answer(question, action.get("answer"), seconds)
        case "skip" if isinstance(question, int):
            return session.skip(question)
        case "undo" if isinstance(question, int):
            return session.undo(question)
        case "note":
            return session.note(action.get("text", ""), action.get("item"), question)
        case "about":
            return session.about(question)
        case "poll":
            return session.stay_on(question)
    return session.screen()


def act(session: RaterSession, action: dict[str, Any]) -> tuple[Screen | None, str]:
    """Do an action, and return the next screen, or else None and why it was refused.

    A `StoreError` is left to the caller.
    """
    try:
        if session.erased_as():
            return session.screen(), ""
        return _screen_after(session, action), ""
    except (ConsentChangedError, NoteError, NotFoundError, SettingsError) as refusal:
        return None, str(refusal)
    except AnswerError as refusal:
        is_for_raters = action.get("kind") in ("undo", "answer")
        return None, str(refusal) if is_for_raters else "You have answered that one already."
