"""What Overview offers first: the one thing to do now."""

import streamlit as st

from ...algorithms.problem import USUAL_SITTING
from ...crowd.attendance import Attendee, Presence, attendance
from ...results import views
from ...results.records import Status
from ...study import controls
from ...study.changes import Change
from ...study.editing import can_come_back
from ...study.engine import Engine
from ..navigation import go_to, link_to
from ..widgets.links import projector_button, rater_link, show_rater_link, warn_if_local
from ..widgets.text import notice, paragraph
from .change_dialog import propose
from .invitations import invitations_panel
from .rater_notes import notes_count
from .study_controls import course_buttons


def _offer_to_the_team(engine: Engine, view: views.StudyView, people: list[Attendee]) -> None:
    quota, has_team = engine.settings.quota, any(can_come_back(person.rater) for person in people)
    if not (quota and has_team) or view.budget_left <= 0 or controls.current_protocol(engine).is_paid:
        return
    if st.button(f"Ask the same people for {USUAL_SITTING} more each", icon=":material/replay:"):
        propose(engine, Change(quota=quota + USUAL_SITTING))


def _is_all_read(view: views.StudyView) -> bool:
    """Return whether a study of themes has read every response for every theme, so that it has no more to ask."""
    listed = [theme for theme in view.themes.themes if theme.is_listed] if view.themes else []
    return bool(listed) and all(theme.share.read >= view.item_count for theme in listed)


def _after_the_end(engine: Engine, is_own: bool, people: list[Attendee]) -> None:
    settings, view = engine.settings, views.snapshot(engine)
    if st.button("The study is finished: see the results", type="primary", icon=":material/flag:"):
        go_to("results", engine.id)
    if _is_all_read(view):
        return
    if is_own and settings.quota:
        if st.button(f"{'Read' if view.themes else 'Rate'} {USUAL_SITTING} more", icon=":material/edit:"):
            propose(engine, Change(quota=settings.quota + USUAL_SITTING), lambda: go_to("solo", engine.id))
    elif view.themes or view.certified_steps < view.certifiable_steps:
        _offer_to_the_team(engine, view, people)
        link_to(
            "settings",
            engine.id,
            "Extend the study" if view.themes else "Add people to certify it",
            ":material/group_add:",
            section="Size and people",
        )


def _common_link(engine: Engine) -> None:
    st.markdown("**A class or a crowd**")
    paragraph("One link for everybody. It opens this study and nothing else.", "quiet")
    show_rater_link(engine)
    link_to(
        "raters", engine.id, "Paying them? Add consent and payment first", ":material/payments:", setup="1"
    )


def _own_link(engine: Engine, token: str) -> None:
    verb = "Read" if engine.settings.theme_plan else "Rate"
    with st.expander(f"{verb} on another device", icon=":material/link:"):
        link = rater_link(engine, invite=token)
        st.code(link, None, wrap_lines=True)
        warn_if_local(link)


@st.fragment(run_every=2)
def _redraw_at_the_next_answer(engine: Engine, answers: int) -> None:
    if sum(person.answers for person in attendance(engine)) > answers:
        st.rerun()


def _ways_in(engine: Engine, people: list[Attendee]) -> None:
    """Show the raters' links: unfolded while somebody has yet to be asked, and folded once people rate."""
    is_closed, seats = controls.current_protocol(engine).invitation_only, engine.settings.seats
    is_new = not (any(person.answers for person in people) or seats == 1 or engine.settings.practice)
    is_moving = any(person.presence is Presence.RATING for person in people)
    is_short = is_closed and len(people) < (seats or 0) and not is_moving
    label = "The study is ready: invite your raters" if is_new else "The links for raters"
    with st.expander(label, is_new or is_short, icon=":material/link:"):
        if is_new or is_short:
            _redraw_at_the_next_answer(engine, sum(person.answers for person in people))
        if is_closed:
            invitations_panel(engine)
            return
        team, crowd = st.columns(2, gap="large")
        with team:
            st.markdown("**A team**")
            invitations_panel(engine)
        with crowd:
            _common_link(engine)


def next_step(engine: Engine, status: Status) -> None:
    people = attendance(engine)
    raters = {person.rater.name for person in people if person.answers}
    is_own = engine.settings.seats == 1 and raters <= {controls.OWN_NAME}
    is_finished = status in (Status.DONE, Status.ENDED)
    with st.container(horizontal=True, vertical_alignment="center", key="next-step"):
        if is_finished:
            _after_the_end(engine, is_own, people)
        elif is_own and status is Status.OPEN:
            work = "reading" if engine.settings.theme_plan else "rating"
            label = f"Go on {work}" if raters else f"Start {work}"
            if st.button(label, type="primary", icon=":material/edit:"):
                go_to("solo", engine.id)
        if engine.settings.seats != 1 and not is_finished:
            projector_button(engine)
        course_buttons(engine, status)
        if notes := notes_count(engine):
            link_to(
                "raters",
                engine.id,
                f"{notes} from raters",
                ":material/comment:",
                section="Flags and comments",
            )
    if status is Status.PAUSED:
        notice("The study is paused, so raters get no questions until you resume it.", "warning")
    if is_finished:
        return
    if is_own and (token := controls.invitations(engine).get(controls.OWN_NAME)):
        _own_link(engine, token)
    else:
        _ways_in(engine, people)
