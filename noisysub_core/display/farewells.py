"""The words on the rating card for somebody who has no question: why not, and what is stored of them."""

from typing import Any

from ..crowd.screens import Completion, Erased, Idle, Outcome, Screen
from ..study.nouns import nouns_of

Content = dict[str, Any]

RESUMES = "This page will carry on by itself when there is more for you."
_WAITING = {
    Idle.FINISHED: (
        "The study is finished",
        "Thank you! Your answers are saved, and you can close this page.",
    ),
    Idle.PAUSED: ("The study is paused", f"The researcher has paused it. {RESUMES}"),
    Idle.EXCLUDED: ("No more questions for you", "Thank you for taking part. You can close this page."),
    Idle.FULL: ("The study is full", f"This study already has all the people it needs. {RESUMES}"),
    Idle.SEATS_HELD: (
        "Waiting for a place",
        "The places that are left are being kept for people who have only just begun. "
        "If one comes free in the next few minutes, this page will carry on by itself.",
    ),
    Idle.QUOTA_REACHED: ("Thank you, you are done", "All your answers are saved."),
    Idle.NEEDS_OTHERS: (
        "Waiting for other people",
        f"You have seen every open question, and each needs other people's opinions too. {RESUMES}",
    ),
    Idle.ALL_OUT: ("Waiting for other people", f"Others are answering all the open questions. {RESUMES}"),
}
_STOPPED_SHORT = {
    Idle.FINISHED: "The study has all the {answer}s it needs. ",
    Idle.PAUSED: "The study has been paused. ",
}
_WHY_NO_WORK = {
    Idle.FINISHED: "Sorry: the study is finished.",
    Idle.PAUSED: "Sorry: the study is paused.",
    Idle.FULL: "Sorry: the study is full.",
}
_WHY_REVIEWED = {
    Outcome.SKIPPED: "You skipped more questions than you answered",
    Outcome.FAILED_CHECKS: "You missed both attention checks that said which {answer} to choose",
}
_NO_RATINGS = "You gave no {answer}s."
_RETURN_IT = "If you came from a crowd platform, please return the submission there."
_NO_CODE = "There is no code for this. Please message the researcher on the crowd platform, or return the submission."


def _in_its_words(text: str, screen: Screen) -> str:
    """Return one of our own texts with "rating" and "rate", or with "answer" in a study of themes."""
    settings = screen.study.settings
    return text.format(answer=nouns_of(settings).answer, rate="answer" if settings.theme_plan else "rate")


def waiting(why: Idle, screen: Screen) -> Content:
    title, body = _WAITING[why]
    if why is Idle.QUOTA_REACHED and not screen.rated:
        body = _NO_RATINGS
    if why is Idle.FINISHED and not screen.rated:
        body = "It needs no more {answer}s."
    content = {
        "title": title,
        "body": _in_its_words(body, screen),
        "poll": why is not Idle.FINISHED,
        "watch": True,
    }
    if screen.may_stop_waiting:
        content["buttons"] = [{"kind": "leave", "label": "Stop waiting, and get the code for no work"}]
    return content


def _what_is_stored(task: Completion, rated: int) -> str:
    if not task.on_record:
        return "Nothing about you was stored."
    if rated or task.has_begun:
        return (
            "We have stored the ids in your link, when you came, and any consent or answers that you gave. "
            "The researcher can delete them if you ask."
        )
    what = "that you declined" if task.outcome is Outcome.NO_CONSENT else "that there was no work"
    return f"We have stored only your id, when you came and {what}, for the researcher's accounts."


def _farewell(task: Completion, rated: int) -> tuple[str, list[str]]:
    """Return a title and the sentences under it."""
    no_code = [_NO_CODE] if task.lacks_code else []
    if task.may_resume:
        title, body = _WAITING[task.reason or Idle.NEEDS_OTHERS]
        return title, [body]
    if task.outcome is Outcome.NO_CONSENT:
        advice = [] if task.code else [_RETURN_IT]
        return "You have not joined this study", [_what_is_stored(task, rated), *advice]
    if task.outcome is Outcome.NO_WORK:
        why = _WHY_NO_WORK.get(task.reason or Idle.NEEDS_OTHERS, "Sorry: the study had no place for you.")
        if rated:
            why = "Sorry: the study filled up before your first answer came, so that answer is not used."
        return "There is nothing for you to {rate}", [why, _what_is_stored(task, rated), *no_code]
    if task.outcome in _WHY_REVIEWED and (task.code or task.lacks_code):
        why = f"{_WHY_REVIEWED[task.outcome]}, so the researcher will review your submission."
        return "There are no more questions for you", [why, *no_code]
    why = _STOPPED_SHORT.get(task.reason, "There are no more questions for you. ") if task.reason else ""
    return "Thank you, you are done", [why + ("All your answers are saved." if rated else _NO_RATINGS)]


def completion(task: Completion, screen: Screen) -> Content:
    title, sentences = _farewell(task, screen.rated)
    title, body = _in_its_words(title, screen), _in_its_words(" ".join(sentences), screen)
    content: Content = {"title": title, "body": body, "code": task.code, "link": task.link}
    content["poll"] = task.may_resume
    # A code is final, and somebody who declined must not be shown the form again unasked.
    content["watch"] = not task.code and task.outcome is not Outcome.NO_CONSENT
    if task.outcome in (Outcome.NO_CONSENT, Outcome.NO_WORK, *_WHY_REVIEWED):
        content["codeLabel"] = "Your code for the crowd platform is"
    if task.outcome is Outcome.NO_CONSENT and not task.code:
        content["buttons"] = [{"kind": "next", "label": "Read the consent form again"}]
    if task.on_offer:
        verb = _in_its_words("{rate}", screen).capitalize()
        content["buttons"] = [{"kind": "more", "label": f"{verb} {task.on_offer} more (optional)"}]
    return content


def after_erasure(task: Erased, screen: Screen) -> Content:
    work = (
        "and so have your {answer}s" if task.has_withdrawn else "and any {answer}s are kept without your name"
    )
    names = (
        " A theme's name stays if the researcher had approved it." if screen.study.settings.theme_plan else ""
    )
    return {
        "title": "Your personal data has been erased",
        "body": f"Your id and all that you wrote have been deleted from this study, "
        f"{_in_its_words(work, screen)}.{names} Nothing more is stored, and you can close this page.",
    }
