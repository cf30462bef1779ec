"""Every item's interval against the threshold, as it was over time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..algorithms.base import Algorithm, Kind
from ..algorithms.parts.watching import Watchable
from ..confidence.tally import Floats
from ..store.rows import DecisionRow
from ..study.record import StudyRecord
from ..study.settings import Settings
from ..study.state import decision_of, hand_over, new_algorithm
from .views import in_points

_FRAMES = 60


@dataclass(frozen=True)
class BoardView:
    """Every item's interval at one moment, in rating points. A decided item keeps the one that decided it."""

    ratings: int
    lower: Floats
    upper: Floats
    estimates: Floats
    threshold: float | None
    decided: dict[int, Kind]


def _view(
    settings: Settings, algorithm: Algorithm, made: Sequence[DecisionRow], count: int
) -> BoardView | None:
    board = algorithm.board() if isinstance(algorithm, Watchable) else None
    if board is None:
        return None
    lower, upper, estimates, threshold = board
    for row in made:
        lower[row.item], upper[row.item] = row.lower, row.upper
        estimates[row.item] = np.nan if row.mean is None else row.mean
    if threshold is None and made:
        threshold = made[-1].threshold
    return BoardView(
        count,
        in_points(settings, lower),
        in_points(settings, upper),
        in_points(settings, estimates),
        None if threshold is None else in_points(settings, threshold),
        {row.item: Kind(row.kind) for row in made},
    )


def past_boards(record: StudyRecord) -> list[BoardView]:
    """Return the board at evenly spaced moments, rebuilt from the stored ratings and decisions."""
    counted, current = record.counted, record.current_decisions
    settings = record.settings
    algorithm = new_algorithm(settings, record.items)
    moments = set(np.linspace(0, len(counted), _FRAMES).astype(int).tolist())
    views, made = [], 0
    for count, following in enumerate([*counted, None]):
        while made < len(current) and (following is None or current[made].last_rating < following.id):
            algorithm.apply(decision_of(current[made]))
            made += 1
        if count in moments and (view := _view(settings, algorithm, current[:made], count)):
            views.append(view)
        if following:
            hand_over(algorithm, settings, following)
    return views
