"""A link for each named person."""

import streamlit as st

from ...crowd.attendance import Attendee, Presence, attendance
from ...study import controls
from ...study.changes import Change
from ...study.engine import Engine
from ...wording import counted
from ..errors import refusal_shown
from ..widgets.links import rater_link, warn_if_local
from ..widgets.text import notice, paragraph
from .change_dialog import propose

_MOST_LISTED = 40
_LISTS_TAKEN = "lists of names taken"


def _parts(line: str, separator: str) -> list[str]:
    return [part.strip() for part in line.split(separator) if part.strip()]


def _is_unclear(line: str) -> bool:
    """Return whether the line could be one person, like "Smith, Ann", or two, like "Ann, Bo"."""
    return ";" not in line and len(_parts(line, ",")) == 2


def names_in(text: str, split_pairs: bool = False) -> list[str]:
    """Return the names, given one a line or as a list. `split_pairs` takes "Ann, Bo" for two people."""
    names = []
    for line in text.splitlines():
        keeps_commas = ";" in line or (_is_unclear(line) and not split_pairs)
        names += _parts(line, ";" if keeps_commas else ",")
    return names


def _names_sent(engine: Engine, has_links: bool) -> list[str] | None:
    """Draw the form, and return its names once it is sent and it is clear who they are."""
    # A new key empties the box, which must not happen to a list that was refused.
    key = f"names {engine.id} {st.session_state.get(_LISTS_TAKEN, 0)}"
    with st.form(f"invite {engine.id}", border=False):
        text = st.text_area("Names, one a line", height=68 if has_links else 120, key=key)
        is_sent = st.form_submit_button("Make their links", type="secondary" if has_links else "primary")
        unclear = next(filter(_is_unclear, text.splitlines()), None)
        if unclear is None:
            return names_in(text) if is_sent else None
        notice(
            f"Is “{unclear.strip()}” one person or two? Your answer goes for every line with one comma.",
            "warning",
        )
        with st.container(horizontal=True):
            is_two, is_one = st.form_submit_button("Two people"), st.form_submit_button("One person")
    return names_in(text, split_pairs=is_two) if is_two or is_one else None


def _about_the_common_link(people: list[Attendee], is_closed: bool) -> str:
    at_work = [each.rater for each in people if each.presence in (Presence.RATING, Presence.AWAY)]
    count = sum(not rater.invitation and (rater.kept_on or not is_closed) for rater in at_work)
    closing = "" if is_closed else " Making links closes the common link to newcomers."
    if not count:
        return closing
    return (
        f"{closing} The {counted(count, 'person', 'people')} who began on the common link can still finish."
    )


def _withdrawal(engine: Engine, people: list[Attendee]) -> None:
    unused = [each.rater.name for each in people if each.rater.invitation and not each.answers]
    if not unused:
        return
    with (
        st.popover("Withdraw a link", type="tertiary", icon=":material/link_off:"),
        st.form(f"withdraw {engine.id}", border=False, width=300),
    ):
        name = st.selectbox(
            "Somebody who has not begun",
            unused,
            None,
            placeholder="Choose a name",
            key=f"withdrawn from {engine.id}",
        )
        if not st.form_submit_button("Withdraw it"):
            return
        if name is None:
            notice("Choose a name. Somebody who has begun is no longer offered.", "error")
            return
        with refusal_shown():
            controls.withdraw_invitation(engine, name)
            st.rerun()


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
    people = attendance(engine)
    paragraph(
        "Send each person their own link. It is the same person on any device, and you see who has been."
        + _about_the_common_link(people, is_closed),
        "quiet",
    )
    if links:
        _links(engine, links)
    if (names := _names_sent(engine, bool(links))) is not None:
        with refusal_shown():
            controls.invite(engine, names)
            st.session_state[_LISTS_TAKEN] = st.session_state.get(_LISTS_TAKEN, 0) + 1
            st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        _withdrawal(engine, people)
        if is_closed:
            st.button(
                "Let anybody with the common link join too",
                type="tertiary",
                icon=":material/lock_open:",
                on_click=controls.open_common_link,
                args=(engine,),
            )
