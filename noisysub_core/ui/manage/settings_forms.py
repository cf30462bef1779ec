"""The forms that change a study's wording and limits, and the record of its changes."""

import json
import math
from datetime import datetime
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ...algorithms.registry import entry
from ...display.draft_sentences import people_to_add
from ...display.text import shortened
from ...results.records import ChangeRow, changes_of
from ...study import controls
from ...study.changes import Change
from ...study.engine import Engine
from ...study.nouns import nouns_of
from ..navigation import go_to, link_to
from ..setup.study_form import purpose_field
from ..watch.shared import shared_view
from ..widgets.text import bullets, figures_row, notice, paragraph
from .change_dialog import propose

_REVIEW = "Review the change"
_LABELS_IN_A_ROW = 6
_THEME_PURPOSE = ("What the study is for (optional)", "finding what to change in next year's course")
#: By field of Change: its label, and what an empty box means.
_LIMITS = {
    "k": ("Items in the summary", "Set by the ratings"),
    "people": ("People", "As many as it takes"),
    "quota": ("Questions for each person", "No limit"),
    "budget": ("Budget: the most ratings to pay for", "No limit"),
}
_THEME_LIMITS = _LIMITS | {
    "k": ("Themes to report", ""),
    "budget": ("Budget: the most answers to pay for", "No limit"),
}


def _label_fields(engine: Engine) -> list[str]:
    labels = []
    for place, label in enumerate(engine.settings.labels):
        if place % _LABELS_IN_A_ROW == 0:
            row = st.columns(min(len(engine.settings.labels), _LABELS_IN_A_ROW))
        labels.append(
            row[place % _LABELS_IN_A_ROW].text_input(f"Label for {engine.settings.scale[0] + place}", label)
        )
    return labels


def wording_form(engine: Engine) -> None:
    protocol = controls.current_protocol(engine)
    answer = nouns_of(engine.settings).answer
    paragraph(
        f"Correct what raters read. Their {answer}s are kept, with the wording that each of them saw.",
        "quiet",
    )
    with st.form(f"wording {engine.id}", enter_to_submit=False):
        name = st.text_input("Name", engine.name)
        texts = {
            "purpose": purpose_field(
                protocol.purpose, *(_THEME_PURPOSE if engine.settings.theme_plan else ())
            )
        }
        question = st.text_input("The question that raters see", engine.settings.question)
        labels = None if engine.settings.theme_plan else _label_fields(engine)
        texts["instructions"] = st.text_area(
            "Instructions before the first question (optional)", protocol.instructions
        ).strip()
        is_submitted = st.form_submit_button(_REVIEW, type="primary")
    if is_submitted:
        rewording = {field: text for field, text in texts.items() if text != getattr(protocol, field).strip()}
        propose(engine, Change(name=name, question=question, labels=labels), rewording=rewording)
    link_to(
        "raters", engine.id, "Consent, checks and payment are under Raters", ":material/group:", setup="1"
    )


def _forecast(engine: Engine) -> None:
    if entry(engine.settings.algorithm).certifies:
        view = shared_view(engine)
        # Its remark is that it has given up checking.
        if news := view.remark or people_to_add(view):
            notice(news)


def _limit_field(column: DeltaGenerator, engine: Engine, field: str, present: int | None) -> int | None:
    label, if_empty = (_THEME_LIMITS if engine.settings.theme_plan else _LIMITS)[field]
    if field not in ("people", "budget") or (field == "people" and engine.settings.panel):
        return column.number_input(label, 1, value=present, placeholder=if_empty)
    # Set through the state, since a box that has a default cannot be emptied.
    key = f"{field} of {engine.id} from {present}"
    st.session_state.setdefault(key, present)
    return column.number_input(label, 1, value=None, placeholder=if_empty, key=key)


def limits_form(engine: Engine) -> None:
    settings = engine.settings
    present = {"k": settings.k, "people": settings.seats, "quota": settings.quota, "budget": settings.budget}
    what = "the summary's size, or how many people and ratings it may take"
    if settings.theme_plan:
        what = "how many people and answers the study may take"
        if not settings.k:
            del present["k"]
    paragraph(
        f"Change {what}. Empty People or Budget "
        "to lift that limit. The questions for each person can only grow. A finished study opens again on the "
        "same link.",
        "quiet",
    )
    with st.container():
        _forecast(engine)
    with st.form(f"limits {engine.id}"):
        wanted = {
            field: _limit_field(column, engine, field, present[field])
            for column, field in zip(
                st.columns(len(present), vertical_alignment="bottom"), present, strict=True
            )
        }
        is_submitted = st.form_submit_button(_REVIEW, type="primary")
    if is_submitted:
        changed: dict[str, Any] = {
            field: value or math.inf for field, value in wanted.items() if value != present[field]
        }
        propose(engine, Change(**changed), lambda: go_to("overview", engine.id))


def method_panel(engine: Engine) -> None:
    settings = engine.settings
    st.subheader("The method", anchor=False)
    paragraph(entry(settings.algorithm).explanation or entry(settings.algorithm).title)
    parameters = {
        "ε, the margin": settings.epsilon,
        "δ, the error rate": None if settings.panel else settings.delta,
        "α, the shortfall allowed": None if settings.theme_plan else settings.alpha,
        "The least share": settings.theme_plan.min_share if settings.theme_plan else None,
        "Cost of an item": settings.cost,
    }
    figures_row({name: f"{value:.3g}" for name, value in parameters.items() if value is not None})
    paragraph(f"These are fixed. For Python and the command line, the study's id is {engine.id}.", "quiet")


def _former_wording(row: ChangeRow) -> str:
    former = {
        name: " / ".join(text) if isinstance(text, list) else text
        for name, text in json.loads(row.former_wording).items()
    }
    return "".join(f"\nThe {name} before: “{shortened(text, 500)}”" for name, text in former.items() if text)


def record_of_changes(engine: Engine) -> None:
    changes = changes_of(engine)
    if not changes:
        paragraph("Nothing has been changed. The record begins with the first question that is asked.")
        return
    paragraph("Newest first, in the server's time. The study's archive holds this record too.", "quiet")
    bullets(
        f"{datetime.fromtimestamp(row.made_at):%Y-%m-%d %H:%M} · {row.description}{_former_wording(row)}"
        for row in reversed(changes)
    )
