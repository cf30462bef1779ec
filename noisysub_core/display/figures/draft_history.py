"""Which items were in the draft, and when."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from ...results.draft_history import Moment
from ...results.views import StudyView
from ..text import name_of
from .plotting import BLUE, GREEN, GREY, faded, figure, label, named_rows, spans

_MOST_FORMER_MEMBERS = 8
_COLOURS = {"in the draft": faded(GREY, 0.55), "being checked": faded(BLUE, 0.6), "certified": GREEN}


def _status(moment: Moment, place: int) -> str:
    if place < moment.certified:
        return "certified"
    return "being checked" if moment.frozen else "in the draft"


def _spells(moments: Sequence[Moment], end: float) -> dict[tuple[int, str], list[tuple[float, float]]]:
    """Return, by item and status, the ratings at which each spell began and ended."""
    spells: dict[tuple[int, str], list[tuple[float, float]]] = {}
    for moment, until in zip(moments, [*(later.ratings for later in moments[1:]), end], strict=True):
        for place, item in enumerate(moment.draft):
            own = spells.setdefault((item, _status(moment, place)), [])
            since = own.pop()[0] if own and own[-1][1] == moment.ratings else moment.ratings
            own.append((since, until))
    return spells


def history_figure(view: StudyView, moments: Sequence[Moment]) -> go.Figure:
    """Draw when each item was in the draft: the present members, then the former ones that lasted longest.

    The last of the moments must be the present.
    """
    present = moments[-1]
    # The present needs some width to be seen.
    end = 1.04 * present.ratings
    spells = _spells(moments, end)
    former: Counter[int] = Counter()
    for (item, _), own in spells.items():
        if item not in present.draft:
            former[item] += round(sum(until - since for since, until in own))
    items = [*present.draft, *(item for item, _ in former.most_common(_MOST_FORMER_MEMBERS))]
    traces: list[dict[str, Any]] = []
    for status, colour in _COLOURS.items():
        bars = [(row, *spell) for row, item in enumerate(items) for spell in spells.get((item, status), ())]
        traces.append(
            spans(
                [row for row, _, _ in bars],
                [since for _, since, _ in bars],
                [until - since for _, since, until in bars],
                {"color": colour, "line": {"width": 0}},
                hovertext=[
                    f"{label(name_of(view.items[items[row]]))}: {status} from about rating {since:,}"
                    for row, since, _ in bars
                ],
                hoverinfo="text",
                width=0.6,
                name=status,
            )
        )
    names = [
        f"{label(name_of(view.items[item], 18))}  <b>{row + 1 if item in present.draft else 'out'}</b> "
        for row, item in enumerate(items)
    ]
    x = {"title": "ratings so far", "range": [0, end]}
    return figure(traces, 110 + 22 * len(items), x, named_rows(names), barmode="overlay", showlegend=True)
