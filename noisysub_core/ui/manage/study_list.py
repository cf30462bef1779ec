"""The list of studies. It loads none of them, so that it opens at once however large they are."""

from datetime import datetime

import streamlit as st

from ...display.text import escaped, shortened
from ...results.archive_reader import about_new_links, import_archive
from ...results.records import Status, Thumbnail
from ...results.study_list import ListedStudy, listed
from ...study.catalog import Catalog
from ...study.nouns import nouns_of
from ...wording import counted
from ..errors import refusal_shown
from ..navigation import link_to
from ..widgets.fields import uploads
from ..widgets.text import notice, paragraph

_STATUS = {Status.OPEN: "Open", Status.PAUSED: "Paused", Status.DONE: "Done", Status.ENDED: "Ended early"}
_MOST_LISTED = 48
_FEWEST_TO_SEARCH = 7


def _thumbnails(shown: list[Thumbnail]) -> str:
    if not any(each.picture for each in shown):
        shown = shown[:2]
    return "".join(
        f'<img src="picture/{each.picture}" alt="" loading="lazy">'
        if each.picture
        else f"<p><span>{escaped(shortened(each.text, 160))}</span></p>"
        for each in shown
    )


def _entry(study: ListedStudy) -> str:
    settings, status, items, share = study.settings, study.status, study.items, study.share
    bar = (
        "" if share is None else f'<progress value="{min(1.0, share):.3f}" aria-label="Progress"></progress>'
    )
    nouns = nouns_of(settings)
    goal = counted(items, nouns.item)
    if settings.theme_plan:
        goal = f"{counted(settings.k, 'theme') if settings.k else 'Themes'} in {goal}"
    elif settings.k:
        goal = f"{settings.k:,} from {goal}"
    facts = [
        goal,
        counted(study.ratings, nouns.answer),
        f"{datetime.fromtimestamp(study.created_at):%Y-%m-%d}",
    ]
    if settings.practice:
        facts.append("practice")
    return (
        f'<div class="ns-study ns-{status}"><div class="ns-thumbnails" aria-hidden="true">'
        f'{_thumbnails(study.thumbnails)}</div><h3 class="ns-title">{escaped(study.name)}</h3>'
        f'<p class="ns-quiet">{" · ".join(facts)}</p>'
        f"{bar}<p><b>{_STATUS[status]}</b> {study.stage}</p></div>"
    )


def study_list(catalog: Catalog) -> None:
    rows = catalog.listing()
    if not rows:
        paragraph(
            "There are none yet. A study takes a collection, and asks people for its themes or its summary.",
            "lead",
        )
    if len(rows) >= _FEWEST_TO_SEARCH:
        wanted = st.text_input("Find a study", placeholder="Its name or id", width=360).strip().casefold()
        rows = [row for row in rows if wanted in row.name.casefold() or row.id.startswith(wanted)]
        if not rows:
            paragraph("No study has that name or id.")
    with st.container(key="studies"):
        for study in listed(catalog, rows[:_MOST_LISTED]):
            with st.container(border=True, key=f"study_{study.id}", gap="xsmall"):
                st.html(_entry(study))
                link_to("overview", study.id, "Open")
    if len(rows) > _MOST_LISTED:
        paragraph(f"These are the newest {_MOST_LISTED} of {len(rows):,}. Search for the others.", "quiet")


def archive_import(catalog: Catalog) -> None:
    with st.expander("Import a study archive"), st.form("import", clear_on_submit=True, border=False):
        files = uploads("An archive from the Results page of any installation")
        if st.form_submit_button("Import it") and files:
            with refusal_shown():
                engine = import_archive(catalog, files[0], files[0].name)
                notice(f"“{engine.name}” was imported. {about_new_links(engine)}", "good")
