"""Who has been, for a study with a set number of people or with invitations."""

import streamlit as st

from ...crowd.attendance import Attendee, Presence, attendance
from ...display.text import Tone, escaped, shortened
from ...results.effects import about_ending_early
from ...results.records import Status
from ...study.controls import current_protocol, current_status
from ...study.engine import Engine
from ...study.nouns import nouns_of
from ...wording import counted, some_of
from ..navigation import go_to
from ..widgets.text import notice, paragraph

_MOST_SHOWN = 24
_LONGEST_NAME = 30


@st.cache_resource(max_entries=16, ttl=2, show_spinner=False)
def _attendance(_engine: Engine, study: str) -> list[Attendee]:
    """Read once for everybody who is watching. Invitations and the clock change it without a revision."""
    return attendance(_engine)


def _names(people: list[Attendee]) -> str:
    return some_of([shortened(person.rater.name, _LONGEST_NAME) for person in people])


def whose_turn(people: list[Attendee], seats: int) -> tuple[str, Tone]:
    """Return whose turn it is in a panel that is still running."""
    members = [
        person for person in people if person.rater.seated and person.presence is not Presence.EXCLUDED
    ]
    awaited = [person for person in people if person.presence is Presence.AWAITED]
    due = sorted((person for person in members if person.has_turn), key=lambda person: person.answers)
    news = []
    if due:
        news.append(f"It is the turn of {_names(due)}.")
    if len(due) < len(members):
        news.append(
            f"{_names([person for person in members if not person.has_turn])} must wait for the others."
        )
    if missing := seats - len(members):
        news.append(f"The panel needs {counted(missing, 'more person', 'more people')}.")
        if awaited:
            news.append(f"Yet to start: {_names(awaited)}.")
    is_stalled = len(due) < len(members) or any(person.presence is Presence.AWAY for person in due)
    return " ".join(news), "warning" if is_stalled else "info"


def _chip(person: Attendee, is_reading: bool) -> str:
    presence = "reading" if is_reading and person.presence is Presence.RATING else person.presence.value
    details = ["program", presence] if person.rater.program else [presence]
    if person.answers:
        details.append(counted(person.answers, "answer"))
    name = escaped(shortened(person.rater.name, _LONGEST_NAME))
    return f'<li class="ns-{person.presence.name.lower()}"><bdi>{name}</bdi> {" · ".join(details)}</li>'


def _offer_to_finish(engine: Engine, people: list[Attendee]) -> None:
    """Offer to end the study once everybody invited has been, since a small team would wait for good."""
    have_been = people and all(person.presence in (Presence.DONE, Presence.EXCLUDED) for person in people)
    if have_been and current_protocol(engine).invitation_only:
        notice(
            "Everybody you invited has been. Invite more people, or finish with the "
            f"{nouns_of(engine.settings).answer}s that you have. {about_ending_early(engine)}".strip(),
            "good",
        )
        if st.button("Finish, and see the results", type="primary", icon=":material/flag:"):
            engine.end()
            go_to("results", engine.id)


def attendance_panel(engine: Engine) -> None:
    seats = engine.settings.seats
    if seats == 1:
        return
    people = _attendance(engine, engine.token)
    if current_status(engine) is Status.OPEN:
        if engine.settings.panel:
            notice(*whose_turn(people, engine.settings.panel))
        else:
            _offer_to_finish(engine, people)
    if not seats:
        people = [person for person in people if person.rater.invitation]
    if more := max(0, len(people) - _MOST_SHOWN):
        people = sorted(people, key=lambda person: list(Presence).index(person.presence))[:_MOST_SHOWN]
    if people:
        chips = "".join(_chip(person, engine.settings.theme_plan is not None) for person in people)
        if more:
            chips += f"<li>and {more:,} more, under Raters</li>"
        st.html(f'<ul class="ns-roll" aria-label="Who has been">{chips}</ul>')
    if checks := sum(person.checks for person in people):
        heading = nouns_of(engine.settings).answers_heading
        paragraph(
            f"Their answers include {counted(checks, 'attention check')}, which “{heading}” leaves out.",
            "quiet",
        )
