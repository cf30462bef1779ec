"""What a theme is called, for the person who is looking."""

from collections.abc import Iterable, Mapping, Sequence

from ..algorithms.theme_task import Passage
from ..items.model import Item
from ..questions.base import ShownTheme
from ..store.rows import Naming, ThemeRow
from .theme_feed import passage_of

_NAMELESS = "A theme whose name was erased"


def words_of(passage: Passage | None, items: Sequence[Item]) -> str:
    return items[passage.item].text[passage.start : passage.end] if passage else ""


def shown_theme(
    row: ThemeRow, items: Sequence[Item], removed: Iterable[str] = (), may_see_name: bool = True
) -> ShownTheme:
    """Return a theme with its name, or with its sentence standing in. A removed item's sentence is left out."""
    passage = passage_of(row)
    quote = words_of(passage, items) if passage and items[passage.item].id not in removed else ""
    is_named = bool(row.name) and may_see_name
    return ShownTheme(row.number, row.name if is_named else quote or _NAMELESS, row.side, quote, is_named)


def shown_to_rater(
    rows: Mapping[int, ThemeRow],
    numbers: Iterable[int],
    items: Sequence[Item],
    removed: Iterable[str],
    rater: int,
) -> dict[int, ShownTheme]:
    """Return these themes as a rater may see them: a name that awaits approval is only for whoever typed it."""
    return {
        number: shown_theme(row, items, removed, row.naming != Naming.WAITING or row.rater == rater)
        for number in numbers
        if (row := rows[number])
    }
