"""The raters, their quality, and leaving one out."""

from collections import Counter

import streamlit as st

from ...algorithms.base import Kind
from ...algorithms.registry import entry
from ...crowd import exclusion
from ...crowd.payments import Arrival, arrivals_of
from ...crowd.quality import Quality, RaterQuality, quality_of
from ...crowd.withdrawal import withdraw
from ...display import sentences
from ...results import views
from ...results.codes import Code
from ...results.records import RaterRow
from ...results.theme_claim import about_agreement
from ...results.theme_views import themes_of
from ...results.verdict import verdict_of
from ...study import controls
from ...study.engine import Engine
from ...study.nouns import nouns_of
from ...wording import counted
from ..navigation import link_to
from ..widgets.one_click import ticked_and_pressed
from ..widgets.text import figures_row, notice, paragraph
from .deleted_studies import namesake_notice

_MOST_LISTED = 15


def _standing(person: RaterQuality) -> str:
    if person.rater.withdrawn_ratings is not None:
        return "withdrew"
    if person.rater.excluded_at is not None:
        return "excluded"
    if person.checks.flagged:
        return "flagged"
    if person.is_sealed:
        return "checking"
    return "finished" if person.rater.finished_at else "started" if person.answers else "not started"


def kind_of(rater: RaterRow) -> str:
    return "program" if rater.program else "simulated" if rater.simulated else "person"


def marked_name(rater: RaterRow) -> str:
    return f"{rater.name} (program)" if rater.program else rater.name


def _flagged_first(quality: Quality) -> list[RaterQuality]:
    return sorted(quality.raters, key=lambda person: (_standing(person) != "flagged", -person.answers))


def _habits(person: RaterQuality) -> dict[str, object]:
    habits = person.habits
    return {
        "Ticks each": habits and habits.ticks,
        "Themes offered": habits and habits.offers,
        "Warning": ", ".join(habits.warnings).capitalize() if habits else "",
    }


def _table(quality: Quality) -> None:
    is_mixed = any(kind_of(person.rater) != "person" for person in quality.raters)
    has_offsets = any(person.offset is not None for person in quality.raters)
    has_habits = any(person.habits for person in quality.raters)
    rows = [
        {
            "Rater": person.rater.name,
            **({"Kind": kind_of(person.rater)} if is_mixed else {}),
            "Status": _standing(person),
            "Answers": person.answers,
            "Seconds each": person.median_seconds,
            "Attention checks failed": f"{person.checks.failed} of {person.checks.answered}",
            **({"Offset": person.offset} if has_offsets else {}),
            **(_habits(person) if has_habits else {}),
        }
        for person in _flagged_first(quality)
    ]
    columns = {
        "Seconds each": st.column_config.NumberColumn(format="%.1f", help="The median."),
        "Ticks each": st.column_config.NumberColumn(format="%.1f", help="The mean for a response."),
        "Warning": st.column_config.TextColumn(help="A reason to look at their answers. It excludes nobody."),
        "Offset": st.column_config.NumberColumn(
            format="%+.2f",
            help="Points above the others on the same questions. A checker has none while their answers are sealed.",
        ),
    }
    st.dataframe(rows, hide_index=True, column_config=columns, placeholder="")


def _broken_decisions(engine: Engine) -> None:
    broken = exclusion.broken_decisions(engine)
    if not broken:
        nouns = nouns_of(engine.settings)
        if engine.settings.theme_plan:
            notice("Every share is counted without the excluded raters.")
        else:
            notice("Every decision that stands holds without the excluded raters.")
        if exclusion.can_reopen(engine):
            paragraph(
                f"The {nouns.result} was completed from the remaining {nouns.answer}s. "
                "New raters can make up for those lost.",
                "quiet",
            )
            st.button(f"Reopen for more {nouns.answer}s", on_click=exclusion.reopen, args=(engine,))
        return
    view = views.snapshot(engine)
    lines = [f"• {sentences.headline(view, decision)}" for decision in broken[:_MOST_LISTED]]
    if len(broken) > _MOST_LISTED:
        lines.append(f"and {len(broken) - _MOST_LISTED:,} more")
    holds = "holds" if len(broken) == 1 else "hold"
    notice(
        "\n".join(
            [f"Without the excluded raters, {counted(len(broken), 'decision')} no longer {holds}:", *lines]
        ),
        "warning",
    )
    later = sum(decision.id >= broken[0].id for decision in view.decisions)
    redone = "the picks that no longer pass" if broken[0].kind == Kind.REVISE else counted(later, "decision")
    paragraph(
        f"Reopening takes back {redone}, and asks for new ratings. The old history stays in the exports.",
        "quiet",
    )
    st.button("Reopen from the first of them", type="primary", on_click=exclusion.reopen, args=(engine,))


def _what_excluding_does(engine: Engine) -> str:
    if engine.settings.theme_plan:
        return (
            "Their answers stop counting, for good, and they get no more questions. Every share is counted again "
            "from the other answers. A theme that they offered stays only if somebody else ticked it, or you kept it."
        )
    if entry(engine.settings.algorithm).certifies:
        cost = "Picks may lose their certificate, and a check of a draft that they shaped may have to start again."
    else:
        cost = "If a past choice goes the other way without them, the ratings that came after it stop counting too."
    return (
        "Their ratings stop counting, for good, and they get no more questions. The summary is worked out again "
        f"from the other ratings. {cost}"
    )


def _what_erasing_does(engine: Engine) -> str:
    kept = "Their ratings stay, unnamed."
    if engine.settings.theme_plan:
        kept = "Their answers stay, unnamed. A theme that they named goes by its sentence, unless you approved it."
    return (
        f"Their name, platform ids and times are erased for good. {kept} Pay them first. "
        "On the days when they took part, everybody's times in this study are cut to the day."
    )


def _withdrawal(engine: Engine, rater: RaterRow | None) -> None:
    """Offer to record a withdrawal of consent. It deletes ratings for good, so it takes a tick and a click."""
    name = rater.name if rater and rater.withdrawn_ratings is None else None
    answer = nouns_of(engine.settings).answer
    with st.popover("They withdrew consent", disabled=name is None, key=f"withdraw {name}"):
        st.markdown(
            f"They are excluded, their personal data is erased, and their {answer}s are deleted for good. The result "
            "will say that somebody withdrew. Settle their pay first."
        )
        statement = "I understand that this cannot be undone"
        if ticked_and_pressed(statement, f"Delete their {answer}s", f"withdrawal of {name}") and name:
            withdraw(engine, name)
            st.rerun()


def _actions(engine: Engine, quality: Quality, arrivals: list[Arrival]) -> None:
    people = {person.rater.name: person for person in _flagged_first(quality)}
    # They can only be erased: there is nothing of theirs to exclude.
    onlookers = [each.rater.name for each in arrivals if each.rater.name not in people]
    excluded = sum(person.rater.excluded_at is not None for person in quality.raters)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "Rater",
            [*people, *onlookers],
            None,
            lambda name: (
                marked_name(people[name].rater) + (" (flagged)" if people[name].checks.flagged else "")
                if name in people
                else f"{name} (did not take part)"
            ),
            placeholder="Choose one to exclude or erase",
            width=360,
            key="rater",
        )
        with st.popover(
            "Exclude",
            disabled=name is None or name not in people or people[name].rater.excluded_at is not None,
            key=f"exclude {excluded}",
        ):
            st.markdown(_what_excluding_does(engine))
            st.button("Exclude this rater", type="primary", on_click=exclusion.exclude, args=(engine, name))
        with st.popover("Erase personal data", disabled=name is None, key=f"erase {name}"):
            st.markdown(_what_erasing_does(engine))
            st.button("Erase it for good", type="primary", on_click=controls.erase, args=(engine, name))
        _withdrawal(engine, people[name].rater if name in people else None)
    namesake_notice(engine, name)


def _agreement(engine: Engine, quality: Quality) -> tuple[str, str]:
    """Return how far the raters agree, as a figure and as a sentence."""
    if (themes := themes_of(engine)) is None:
        return "Not known" if quality.alpha is None else f"{quality.alpha:.2f}", quality.agreement
    positive = themes.agreement.positive
    sentence = about_agreement(themes.agreement, sum(bool(person.counted) for person in quality.raters))
    return "Not known" if positive is None else f"{positive:.0%}", sentence or "Agreement takes two raters."


def raters_panel(engine: Engine) -> None:
    record = engine.record()
    quality, arrivals = quality_of(record), arrivals_of(record)
    if not (quality.raters or arrivals):
        paragraph("Nobody has joined yet.")
        link_to("overview", engine.id, "Get the links for your raters", ":material/link:")
        return
    kinds = Counter(kind_of(person.rater) for person in quality.raters if person.counted)
    others = {
        "Simulated raters": kinds["simulated"],
        "Programs": kinds["program"],
        "Excluded": sum(person.rater.excluded_at is not None for person in quality.raters),
    }
    agreement, about_it = _agreement(engine, quality)
    figures_row(
        {
            "People": f"{kinds['person']:,}",
            **{kind: f"{count:,}" for kind, count in others.items() if count},
            "Flagged by checks": f"{sum(person.checks.flagged for person in quality.raters):,}",
            "Agreement": agreement,
        }
    )
    paragraph(about_it, "quiet")
    # In one place however much it holds, or the buttons below would move, and show twice for a moment.
    with st.container():
        if quality.concentration_warning:
            notice(quality.concentration_warning, "warning")
        if Code.TAKEN_BACK in verdict_of(engine).codes:
            notice("Some picks have lost their certificate. The verdict on Results says why.", "warning")
            st.button("Reopen to check them again", on_click=exclusion.reopen, args=(engine,))
        elif any(person.rater.excluded_at is not None for person in quality.raters):
            _broken_decisions(engine)
    if quality.raters:
        _table(quality)
    _actions(engine, quality, arrivals)
