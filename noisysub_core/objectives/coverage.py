"""Tag coverage."""

from collections.abc import Iterable, Sequence

from .base import Context, Objective


class Coverage(Objective):
    """f(S) = the number of different tags on the items of S."""

    def __init__(self, tag_sets: Iterable[Iterable[str]]) -> None:
        bits: dict[str, int] = {}
        self._masks = [sum(1 << bits.setdefault(tag, len(bits)) for tag in set(tags)) for tags in tag_sets]
        self.n = len(self._masks)
        self._latest: tuple[Context, int] = ((), 0)

    def _covered(self, items: Iterable[int]) -> int:
        covered = 0
        for item in items:
            covered |= self._masks[item]
        return covered

    def value(self, items: Sequence[int]) -> float:
        return float(self._covered(items).bit_count())

    def gain(self, context: Context, item: int) -> float:
        # Runs ask about one context many times in a row.
        latest, covered = self._latest
        if latest is not context:
            covered = self._covered(context)
            self._latest = (context, covered)
        return float((self._masks[item] & ~covered).bit_count())
