"""Setting up the raters' path."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import streamlit as st

from ...algorithms.registry import entry
from ...display.text import name_of
from ...study import controls
from ...study.engine import Engine
from ...study.protocol import CODES, PLATFORMS, Known, Protocol
from ..errors import refusal_shown
from ..widgets.gallery import gallery
from ..widgets.links import show_rater_link
from ..widgets.text import notice, paragraph

_KINDS = {"examples": "Worked example", "practice": "Practice question", "checks": "Attention check"}
_MOST_OFFERED = 2000
_SUGGESTED: dict[str, Any] = {
    "consent": "You will rate how much items add to a summary. We store your ratings, how long each took, and your "
    "platform id, with any flags or comments that you send. "
    "You may stop at any time. If you decline, we store only your id, the time and that you declined.",
    "instructions": "You will see a summary and one more item. Rate only what the item adds that the summary does "
    "not have yet, not how good it is by itself.",
    "card_tutorial": True,
    "repeat_checks": True,
}
_SUGGESTED_FOR_THEMES: dict[str, Any] = {
    "consent": "You will read short responses and tick what they say. We store your answers, how long each took, and "
    "your platform id, with any flags or comments that you send. A name that you give to a theme may be shown to "
    "other raters and in the result, without your id. "
    "You may stop at any time. If you decline, we store only your id, the time and that you declined.",
    "card_tutorial": True,
}
_WHAT_CHECKS_TAKE = "They take the place of two questions, or of one in a sitting of fewer than 8."
_CODE_HELP = {
    "completion_code": "For everybody who did the work that they were given, even if the study cut it short.",
    "no_work_code": "For somebody who finds the study paused, ended or full.",
    "no_consent_code": "For somebody who declines the consent form.",
    "skipped_code": "For somebody who skips more questions than they answer.",
    "failed_checks_code": "For somebody who fails both instructed checks.",
}
_ID_HELP = (
    "Once there is a completion code, a visitor whose link lacks this parameter is turned away. "
    "Leave it blank to give codes to people who have no id."
)
_MARKDOWN_HELP = (
    "`**bold**`, `*italics*`, `# headings`, `- lists` and `[links](https://example.org)`. Line breaks are kept. "
    "HTML is shown as typed, and an image becomes a link."
)
_WHICH_CHECKS_COST_PAY = (
    "On Prolific, only failed instructed checks may cost a rater their pay. The other checks, and practice "
    "questions, call for judgement: use them to exclude ratings, and still pay."
)


def _save(engine: Engine, protocol: Protocol, message: str) -> None:
    with refusal_shown():
        controls.set_protocol(engine, protocol)
        st.toast(message)
        st.rerun()


def _with(protocol: Protocol, kind: str, entries: Any) -> Protocol:
    return replace(protocol, **{kind: entries})


def _quota_field(engine: Engine, quota: int | None) -> int | None:
    """Ask for the protocol's quota. A study that plans its sittings has its own, which is only shown."""
    settings, title = engine.settings, "Answers for each rater"
    if settings.quota:
        why = "Set when the study was made, because each sitting is planned around it."
        st.number_input(title, value=min(settings.quota, quota or settings.quota), help=why, disabled=True)
        return quota
    advice = (
        "About 30 works well. A checker rates every pick and its rivals, so short sittings need many more people."
        if entry(settings.algorithm).certifies
        else "5 to 15 is economical. A larger quota saves few people, and costs many more ratings."
    )
    if settings.theme_plan:
        advice = "About 40 works well. A rater reads one response for each answer."
    return st.number_input(
        title, 1, value=quota, placeholder="No limit", help=advice, disabled=bool(settings.panel)
    )


def _merged(stored: Protocol, shown: Protocol, sent: dict[str, Any], latest: Protocol) -> Protocol:
    """Return the protocol to save. A field left as `shown` keeps what was saved elsewhere since `stored`."""
    own = {
        name: value
        for name, value in sent.items()
        if value != getattr(shown, name) or getattr(latest, name) == getattr(stored, name)
    }
    return replace(latest, **own)


def _rating_fields(shown: Protocol, key: Callable[[str], str]) -> dict[str, Any]:
    sent = {
        "card_tutorial": st.checkbox(
            "Teach the task first: two worked examples, three practice questions",
            shown.card_tutorial,
            help="On picture cards in a study of pictures, and on short café reviews in a study of texts.",
            key=key("card_tutorial"),
        ),
        "repeat_checks": st.checkbox(
            "Check attention with an item that is already in the summary",
            shown.repeat_checks,
            key=key("repeat_checks"),
        ),
        "instructed_checks": st.checkbox(
            "Add two instructed checks to each sitting, which say what rating to choose",
            shown.instructed_checks,
            help=_WHAT_CHECKS_TAKE,
        ),
    }
    paragraph(_WHICH_CHECKS_COST_PAY, "quiet")
    return sent


def _theme_fields(engine: Engine, shown: Protocol, key: Callable[[str], str]) -> dict[str, Any]:
    sent = {
        "card_tutorial": st.checkbox(
            "Teach the task first: one worked example, two practice questions",
            shown.card_tutorial,
            help="On short café reviews. Raters learn to tick every theme that applies, and to name a new one.",
            key=key("card_tutorial"),
        ),
        "instructed_checks": st.checkbox(
            "Add two attention checks to each sitting, which say what theme to tick",
            shown.instructed_checks,
            help=f"{_WHAT_CHECKS_TAKE} In a paid study, a rater who fails both gets the code for failed checks.",
            key=key("instructed_checks"),
        ),
    }
    if engine.settings.theme_plan and engine.settings.theme_plan.find:
        sent["approve_names"] = st.checkbox(
            "Show a name that a rater types to other raters only once I have approved it",
            shown.approve_names,
            help="Until then they see the sentence that it was offered for. Turn it off for raters whom you trust.",
            key=key("approve_names"),
        )
    return sent


def path_form(engine: Engine) -> None:
    has_themes = engine.settings.theme_plan is not None
    state, latest = st.session_state, controls.current_protocol(engine)
    drawn, saving = f"path of {engine.id} drawn", f"path of {engine.id} saving"
    # The fields that were sent must be drawn as they were, or Streamlit would forget what was typed.
    stored = state[drawn] = state.get(drawn, latest) if state.get(saving) else latest
    is_new = not (stored.consent or stored.instructions or stored.completion_code or stored.quota)
    # A study of themes starts with its tutorial, which is therefore no sign of a path.
    suggests = is_new and not stored.path_saved and (has_themes or not stored.card_tutorial)
    shown = replace(stored, **(_SUGGESTED_FOR_THEMES if has_themes else _SUGGESTED)) if suggests else stored
    if suggests:
        start = "tutorial" if stored.card_tutorial else "questions"
        notice(
            f"Raters now go straight to the {start}. Below is a suggested path; nothing changes until you save."
        )
    current = next(
        (name for name, (parameter, _) in PLATFORMS.items() if parameter == stored.id_parameter), "Another"
    )
    platform = st.radio(
        "Crowd platform", [*PLATFORMS, "Another"], [*PLATFORMS, "Another"].index(current), horizontal=True
    )
    parameter, address = (
        (stored.id_parameter, stored.completion_url)
        if platform == current
        else PLATFORMS.get(platform, ("", ""))
    )

    def key(field: str) -> str:
        """Return a field's key. It changes with the field's stored value, and not when the suggestions go."""
        return f"{field} of {engine.id} from {getattr(stored, field)}"

    sent: dict[str, Any] = {"path_saved": True}
    with st.form(f"path {engine.id}", enter_to_submit=False):
        sent["consent"] = st.text_area("Consent text (blank for none)", shown.consent, key=key("consent"))
        sent["instructions"] = st.text_area(
            "Instructions (blank for none)", shown.instructions, key=key("instructions")
        )
        sent["markdown"] = st.checkbox(
            "Format these two texts as Markdown", shown.markdown, help=_MARKDOWN_HELP
        )
        sent |= _theme_fields(engine, shown, key) if has_themes else _rating_fields(shown, key)
        sent["exclude_flagged"] = st.checkbox(
            "Exclude raters as soon as they are flagged (that alone does not cost them the completion code)",
            shown.exclude_flagged,
        )
        first, second = st.columns(2)
        if not has_themes:
            sent["check_every"] = first.number_input(
                "One check in this many answers",
                3,
                1000,
                shown.check_every,
                help="A failed check brings another.",
            )
        with first if has_themes else second:
            sent["quota"] = _quota_field(engine, shown.quota)
        sent |= {
            name: column.text_input(title, getattr(shown, name), help=_CODE_HELP[name])
            for column, (name, title) in zip(st.columns(len(CODES)), CODES.items(), strict=True)
        }
        paragraph(
            "Where a code is blank, those raters get none and are asked to return the submission.", "quiet"
        )
        first, second = st.columns([1, 2])
        sent["id_parameter"] = first.text_input(
            "The link parameter with the rater's id", parameter, help=_ID_HELP
        )
        sent["completion_url"] = second.text_input(
            "Completion address, where {code} stands for the code", address
        )
        submitted = st.form_submit_button("Save the raters' path", type="primary", key=saving)
    if submitted:
        sent = {name: value.strip() if isinstance(value, str) else value for name, value in sent.items()}
        _save(engine, _merged(stored, shown, sent, latest), "Saved")
    st.markdown("**The link to post**")
    placeholders = "?PROLIFIC_PID={{%PROLIFIC_PID%}}&STUDY_ID={{%STUDY_ID%}}&SESSION_ID={{%SESSION_ID%}}"
    show_rater_link(engine, placeholders if stored.id_parameter == "PROLIFIC_PID" else "")


def known_answers_form(engine: Engine) -> None:
    if engine.settings.theme_plan:
        paragraph(
            "A study of themes has a tutorial and an attention check of its own, under Consent and payment."
        )
        return
    protocol, (low, high) = controls.current_protocol(engine), engine.settings.scale
    paragraph(
        "Questions about your own items whose answer you know. None of them ever feeds an interval.", "quiet"
    )
    paragraph(_WHICH_CHECKS_COST_PAY, "quiet")

    def describe(item: str) -> str:
        return (
            f"{item}: {name_of(engine.items[engine.position_of[item]])}"
            if item in engine.position_of
            else item
        )

    def preview(chosen: Iterable[str | None]) -> None:
        gallery(
            [engine.items[engine.position_of[item]] for item in chosen if item in engine.position_of], "small"
        )

    for kind, title in _KINDS.items():
        for number, known in enumerate(entries := getattr(protocol, kind)):
            with st.container(horizontal=True, vertical_alignment="center"):
                paragraph(
                    f"{title}: {describe(known.item)} adds {known.low} to {known.high}, "
                    f"against {', '.join(known.context) or 'an empty summary'}."
                )
                # Not by its place, which a second click would find taken by the next one.
                if st.button("Remove", f"remove {kind} {known} {entries[:number].count(known)}"):
                    _save(
                        engine,
                        _with(protocol, kind, entries[:number] + entries[number + 1 :]),
                        "Removed",
                    )
    ids = [item.id for item in engine.present_items[:_MOST_OFFERED]]
    typed = len(engine.items) > _MOST_OFFERED
    with st.container(border=True):
        kind = st.radio("Use it as", list(_KINDS), format_func=_KINDS.__getitem__, horizontal=True)
        context = st.multiselect("The summary shown", ids, format_func=describe, accept_new_options=typed)
        preview(context)
        item = st.selectbox("The item to rate", ids, format_func=describe, accept_new_options=typed)
        preview([item])
        right = st.slider("Right answers", low, high, (low, low))
        explanation = st.text_input("Why (shown for examples and practice)")
        submitted = st.button("Add it")
    if submitted and item is not None:
        known = Known(item, tuple(context), right[0], right[1], explanation)
        _save(engine, _with(protocol, kind, (*getattr(protocol, kind), known)), "Added")
