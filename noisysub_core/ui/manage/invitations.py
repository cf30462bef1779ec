"""A link for each named person."""

import streamlit as st

from ...crowd.attendance import attendance
from ...errors import NoisySubError
from ...study import controls
from ...study.changes import Change
from ...study.engine import Engine
from ...wording import counted
from ..widgets.links import rater_link, warn_if_local
from ..widgets.text import notice, paragraph
from .change_dialog import propose

_MOST_LISTED = 40
_LISTS_TAKEN = "lists of names taken"


def names_in(text: str) -> list[str]:
    """One a line, or a list such as an e-mail's "To". A single comma is kept, for "Smith, Ann"."""
    parts = (line.split(";" if ";" in line or line.count(",") < 2 else ",") for line in text.splitlines())
    return [name.strip() for names in parts for name in names if name.strip()]


def _withdrawal(engine: Engine) -> None:
    unused = [each.rater.name for each in attendance(engine) if each.rater.invitation and not each.answers]
    if not unused:
        return
    with (
        st.popover("Withdraw a link", type="tertiary", icon=":material/link_off:"),
        st.form(f"withdraw {engine.id}", border=False, width=300),
    ):
        name = st.selectbox(
            "Somebody who has not rated",
            unused,
            None,
            placeholder="Choose a name",
            key=f"withdrawn from {engine.id}",
        )
        if not st.form_submit_button("Withdraw it"):
            return
        if name is None:
            notice("Choose a name. Somebody who has begun to rate is no longer offered.", "error")
            return
        try:
            controls.withdraw_invitation(engine, name)
            st.rerun()
        except NoisySubError as error:
            notice(str(error), "error")


def _links(engine: Engine, links: dict[str, str]) -> None:
    if len(links) > _MOST_LISTED:
        st.code("\n".join(f"{name}\t{link}" for name, link in links.items()), None, height=320)
    else:
        with st.container(key="personal-links", gap="xsmall"):
            for name, link in links.items():
                who, where = st.columns([1, 4], gap="xsmall", vertical_alignment="center")
                with who:
                    paragraph(name)
                where.code(link, None)
    warn_if_local(next(iter(links.values())))
    if len(links) > (seats := engine.settings.seats or len(links)):
        takes = counted(seats, "person", "people")
        notice(
            f"{len(links):,} are invited, but the study takes only the first {takes} to answer.", "warning"
        )
        if st.button(f"Make room for all {len(links):,}", icon=":material/group_add:"):
            propose(engine, Change(people=len(links)))


def invitations_panel(engine: Engine) -> None:
    links = {name: rater_link(engine, invite=token) for name, token in controls.invitations(engine).items()}
    is_closed = controls.current_protocol(engine).invitation_only
    paragraph(
        "Send each person their own link. It is the same person on any device, and you see who has been."
        + " Once you make links, only invited people can rate." * (not is_closed),
        "quiet",
    )
    if links:
        _links(engine, links)
    # A new key empties the box, which must not happen to a list that was refused.
    lists_taken = st.session_state.get(_LISTS_TAKEN, 0)
    with st.form(f"invite {engine.id}", border=False):
        names = st.text_area(
            "Names, one a line", height=68 if links else 120, key=f"names {engine.id} {lists_taken}"
        )
        is_submitted = st.form_submit_button("Make their links", type="secondary" if links else "primary")
    if is_submitted:
        try:
            controls.invite(engine, names_in(names))
            st.session_state[_LISTS_TAKEN] = lists_taken + 1
            st.rerun()
        except NoisySubError as error:
            notice(str(error), "error")
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        _withdrawal(engine)
        if is_closed:
            st.button(
                "Let anybody with the common link rate too",
                type="tertiary",
                icon=":material/lock_open:",
                on_click=controls.open_common_link,
                args=(engine,),
            )
