"""How everybody's visit ended, and whom to pay."""

from functools import partial

import streamlit as st

from ...crowd.arrival import is_anonymous
from ...crowd.payments import Arrival, arrivals_of
from ...exports import exported
from ...results.formats import FORMATS
from ...results.records import Outcome
from ...study.engine import Engine
from ...wording import counted
from ..widgets.downloads import download
from ..widgets.text import notice, paragraph
from .rater_table import kind_of

_ADVICE = {
    Outcome.COMPLETED: "They did all that was asked. Pay in full.",
    Outcome.CUT_SHORT: "The study paused, ended or ran out of questions while they worked. Pay in full.",
    Outcome.EXCLUDED: "They were stopped by exclusion, which is no ground for withholding pay. Pay in full.",
    Outcome.FAILED_CHECKS: "They failed both instructed checks, which Prolific accepts as grounds for rejection. "
    "Look at each before you decide.",
    Outcome.SKIPPED: "They skipped more questions than they answered. Look at each before you decide.",
    Outcome.NO_WORK: "The study was paused, ended or full before their first answer. Ask them to return the "
    "submission, and pay a bonus for any time spent.",
    Outcome.NO_CONSENT: "They declined the consent form. Ask them to return the submission; do not reject it.",
    Outcome.WITHDREW: "They withdrew their consent. Their ids and answers have been deleted.",
    Outcome.UNFINISHED: "They are still working, or left before the end, and have no code.",
}


def _table(arrivals: list[Arrival]) -> None:
    has_programs = any(each.rater.program for each in arrivals)
    rows = [
        {
            "Rater": each.rater.name,
            **({"Kind": kind_of(each.rater)} if has_programs else {}),
            "Outcome": each.outcome.value,
            "Code given": each.rater.code,
            "Answers": each.effort.answers,
            "Skips": each.effort.skips,
            "Minutes at work": each.seconds and each.seconds / 60,
            "Instructed checks failed": f"{each.instructed_checks.failed} of {each.instructed_checks.answered}",
        }
        for each in arrivals
    ]
    columns = {"Minutes at work": st.column_config.NumberColumn(format="%.1f")}
    st.dataframe(rows, hide_index=True, column_config=columns, placeholder="")


def _fits_a_list(arrival: Arrival) -> bool:
    """Return whether a rater's id can be pasted into a platform's list.

    Anybody can type an id into the link, and one with a separator would paste as several people.
    """
    name = arrival.rater.name
    if arrival.rater.erased or is_anonymous(name):
        return False
    return name.isprintable() and not set(name) & set(",; ")


def _id_list(outcome: Outcome, arrivals: list[Arrival]) -> None:
    st.subheader(f"{outcome.capitalize()} ({len(arrivals):,})", anchor=False)
    paragraph(_ADVICE[outcome], "quiet")
    listed = [each.rater.name for each in arrivals if _fits_a_list(each)]
    if listed:
        st.code(",".join(listed), None, wrap_lines=True)
    if left_out := len(arrivals) - len(listed):
        paragraph(
            f"The list leaves out {counted(left_out, 'person', 'people')} whose id is missing, was erased, or has "
            "a space, comma or semicolon in it. The table has them.",
            "quiet",
        )


def payments_panel(engine: Engine) -> None:
    arrivals = arrivals_of(engine.record())
    if not arrivals:
        paragraph("Nobody has arrived yet.")
        return
    _table(arrivals)
    make = partial(exported, engine, "payments", "csv", False)
    download("Payments (CSV)", make, f"payments-{engine.id}.csv", FORMATS["csv"].media_type)
    elsewhere = [each for each in arrivals if each.outcome is not Outcome.FAILED_CHECKS]
    if failing := sum(each.instructed_checks.may_cost_pay for each in elsewhere):
        notice(
            f"{counted(failing, 'person', 'people')} failed two instructed checks, which Prolific accepts as grounds "
            "for rejection. The lists below have them under another outcome.",
            "warning",
        )
    if programs := sum(each.rater.program for each in arrivals):
        notice(f"The lists below leave out {counted(programs, 'rater')} that declared being a program.")
    for outcome in _ADVICE:
        if alike := [each for each in arrivals if each.outcome is outcome and not each.rater.program]:
            _id_list(outcome, alike)
