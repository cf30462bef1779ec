"""The settings of a new study: plain words first, the paper's letters under "Advanced"."""

import itertools
from collections.abc import Container, Sequence
from typing import Any

import streamlit as st

from ...algorithms.posing import DEFAULT_ALPHA, default_epsilon
from ...algorithms.registry import ALGORITHMS
from ...errors import SettingsError
from ...items.model import Item
from ...questions.base import LARGEST_CONTEXT
from ...study.settings import DEFAULT_QUESTION, default_labels
from ..widgets.fields import kept
from ..widgets.gallery import choose_items
from ..widgets.text import notice, paragraph


def name_field(taken: Container[str]) -> str:
    """Ask for the name. The default is an unused one, since `noisysub export` tells studies apart by name."""
    names = itertools.chain(["My study"], (f"My study {number}" for number in itertools.count(2)))
    unused = next(name for name in names if name not in taken)
    help = "Raters see it. You can change it later."
    return st.text_input("Name", unused, width=480, help=help, **kept("name"))


def group_fields(items: Sequence[Item]) -> dict[str, Any]:
    column, limit = st.columns(2)
    columns = list(dict.fromkeys(name for item in items[:1000] for name in item.fields))
    group_by = column.selectbox("Group the items by", columns, None, placeholder="No groups")
    if group_by is None:
        return {}
    return {
        "group_by": group_by,
        "per_group": limit.number_input("At most this many from each group", 1, value=2),
    }


def goal_field() -> bool:
    """Ask what to pick, and return whether it is whatever is worth a cost."""
    goals = ["A summary of a set size", "Every item that adds enough"]
    goal = st.radio(
        "What should it pick?", goals, horizontal=True, label_visibility="collapsed", **kept("goal")
    )
    return goal == goals[1]


def algorithm_fields(items: Sequence[Item], by_cost: bool, as_published: bool) -> dict[str, Any]:
    names = [name for name, entry in ALGORITHMS.items() if entry.by_cost == by_cost]
    algorithm = st.selectbox(
        "Algorithm",
        names,
        names.index("cdg" if by_cost else "ctg") if as_published else 0,
        format_func=lambda name: ALGORITHMS[name].title,
        width=480,
        **kept("algorithm", by_cost, as_published),
    )
    paragraph(ALGORITHMS[algorithm].explanation, "quiet")
    return {"algorithm": algorithm} | (group_fields(items) if ALGORITHMS[algorithm].takes_matroid else {})


def tell_of_replacement(algorithm: str) -> None:
    notice(f"The panel uses {ALGORITHMS[algorithm].title} instead. {ALGORITHMS[algorithm].explanation}")


def amount_fields(items: Sequence[Item], algorithm: str, as_published: bool) -> dict[str, Any]:
    n = len(items)
    amount, pins = st.columns(2)
    if not ALGORITHMS[algorithm].by_cost:
        most, why = max(1, n - 1), "Fewer than all the items, or there would be nothing to choose."
        usual = min(3 if as_published else 5, most)
        size = amount.number_input("Items in the summary", 1, most, usual, help=why, **kept("summary size"))
        if not ALGORITHMS[algorithm].revisable:
            return {"k": size}
        with pins:
            return {"k": size, "start_with": choose_items("Items that must be in it (optional)", items)}
    cost = amount.slider(
        "How much must an item add to be worth keeping?", 5, 95, 35, 5, "%d%% of the scale", **kept("cost")
    )
    if n > 60:
        notice(
            f"Raters compare each item with all the others (at most {LARGEST_CONTEXT} are shown), which is hard "
            "to do well beyond about 60 items. A summary of a set size suits a large collection better.",
            "warning",
        )
    return {"cost": cost / 100}


def check_that_a_panel_can(fields: dict[str, Any]) -> None:
    """Refuse settings that a panel cannot use.

    The settings' own errors would name an algorithm that the researcher did not choose.
    """
    chosen = ALGORITHMS[fields["algorithm"]]
    for field, title, is_taken in (
        ("start_with", "items that must be in the summary", chosen.revisable),
        ("content_columns", "your own scores", chosen.uses_content),
    ):
        if fields.get(field) and not is_taken:
            raise SettingsError(f"A panel cannot use {title}; remove them above, or choose who rates again.")


def purpose_field(
    purpose: str = "",
    label: str = "What the summary is for (optional)",
    example: str = "a few for the front page of a report, which show the whole range",
    **options: Any,
) -> str:
    typed: str = st.text_input(
        label,
        purpose,
        placeholder=f"Such as: {example}",
        help="Raters see this under the study's name. Knowing the purpose helps them to agree.",
        **options,
    )
    return typed.strip()


def question_fields() -> dict[str, Any]:
    wording, lowest, count = st.columns([4, 1, 1])
    question = wording.text_input("The question that raters see", DEFAULT_QUESTION, **kept("question"))
    low = lowest.selectbox("Lowest rating", (0, 1), **kept("lowest"))
    points = count.number_input("Points", 2, 10 - low, 5, **kept("points"))
    labels = [
        place.text_input(f"Label for {low + index}", label, **kept("label", index, "of", points))
        for index, (place, label) in enumerate(zip(st.columns(points), default_labels(points), strict=True))
    ]
    return {"question": question, "scale": (low, low + points - 1), "labels": labels}


def budget_field() -> int | None:
    return st.number_input(
        "Budget: the most ratings to pay for",
        min_value=1,
        value=None,
        step=100,
        placeholder="No limit",
        width=320,
        help="If it runs out you still get a full summary, and are told how much of it is certified.",
        **kept("budget"),
    )


def advanced_fields(
    n: int, algorithm: str, cost: float | None, panel: int | None, delta: float
) -> dict[str, Any]:
    """Ask for the advanced settings, and return them.

    A panel's intervals close completely, so by default it is given no slack. A choice that changes a default here
    overrules what was typed, which may be folded out of sight.
    """
    entry = ALGORITHMS[algorithm]
    first, second, third = st.columns(3)
    usual = 0.0 if panel else default_epsilon(n, cost)
    scope = "over the whole run" if entry.by_cost else "in each decision"
    fields = {}
    if not entry.trusting:
        fields["epsilon"] = first.number_input(
            "ε, the margin",
            value=usual,
            step=0.01,
            format="%.3f",
            help=f"The error allowed {scope}, as a fraction of the scale. A smaller one takes more ratings.",
            **kept("epsilon", usual),
        )
        fields["delta"] = second.number_input(
            "δ, the error rate",
            value=delta,
            step=0.01,
            format="%.3f",
            disabled=bool(panel),
            help="The method certifies something false in at most this share of studies. With a panel it never does.",
            **kept("delta", delta),
        )
    if entry.takes_alpha:
        fields["alpha"] = third.number_input(
            "α, the shortfall allowed",
            value=0.0 if panel else DEFAULT_ALPHA,
            step=0.05,
            format="%.3f",
            help="A chosen item may add this fraction less than the best one would.",
            **kept("alpha", bool(panel)),
        )
    return fields
