"""A study's changes, with the themes named. They are stored by number, since a name can be erased."""

import re
from collections.abc import Sequence

from ..algorithms.parts.themes import Place
from ..store.rows import ChangeRow
from .theme_views import ThemesView

_MENTION = re.compile(r"(?<=\btheme )\d+|(?<=\bthemes )\d+ and \d+")


def with_theme_names(changes: Sequence[ChangeRow], view: ThemesView | None) -> list[ChangeRow]:
    """Return the changes with each theme's present name, as anybody may see it, after its number."""
    # A theme may have been removed for what its name says.
    themes = [theme for theme in view.themes if theme.place is not Place.REMOVED] if view else []
    names = {str(theme.number): f"{theme.number} (“{theme.public_name}”)" for theme in themes}

    def named(mention: re.Match[str]) -> str:
        return " and ".join(names.get(number, number) for number in mention[0].split(" and "))

    return [change._replace(description=_MENTION.sub(named, change.description)) for change in changes]
