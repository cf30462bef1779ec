"""Limits such as "at most two from each group"."""

from collections.abc import Sequence

from ..algorithms.parameters import whole_number
from ..errors import SettingsError
from ..items.groups import groups_of
from ..items.model import Item
from ..objectives.matroids import Matroid, partition


def group_limit(items: Sequence[Item], group_by: str | None, per_group: int | None) -> Matroid | None:
    if group_by is None and per_group is None:
        return None
    if group_by is None or per_group is None:
        raise SettingsError("A limit for groups needs both group_by, a column, and per_group, a number.")
    return partition(groups_of(items, group_by), whole_number("per_group", per_group, 1))
