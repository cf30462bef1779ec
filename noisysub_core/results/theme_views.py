"""The themes of a study at one moment, with their names and quotes."""

from dataclasses import dataclass, replace

from ..algorithms.parts.themes import Place, Role, ThemeReport, ThemeStanding
from ..store.rows import Naming, ThemeRow
from ..study.engine import Engine
from ..study.theme_names import shown_theme, words_of
from ..study.transactions import reads


@dataclass(frozen=True, kw_only=True)
class ThemeView(ThemeStanding):
    #: As the researcher sees it. Its sentence stands in for a name that was erased.
    name: str
    #: As a room may see it. Its sentence stands in for a name that awaits approval too.
    public_name: str
    awaits_approval: bool
    quote_text: str
    role: Role
    #: The researcher merged it. Otherwise, if it is folded, the raters' answers did that.
    was_merged: bool
    #: A rater offered it. Otherwise it is the researcher's own.
    was_offered: bool

    @property
    def is_listed(self) -> bool:
        """Whether it is on the raters' list, or was when the study finished."""
        return self.place in (Place.CHOSEN, Place.ASIDE, Place.LISTED)


@dataclass(frozen=True)
class ThemesView(ThemeReport):
    themes: tuple[ThemeView, ...]

    def placed(self, *places: Place) -> list[ThemeView]:
        return [theme for theme in self.themes if theme.place in places]

    @property
    def chosen(self) -> list[ThemeView]:
        return self.placed(Place.CHOSEN)

    @property
    def to_approve(self) -> list[ThemeView]:
        """The names that wait for approval and could come before raters: the listed ones, and then the newest."""
        waiting = [theme for theme in self.themes if theme.awaits_approval]
        others = (theme for theme in waiting if theme.place in (Place.DROPPED, Place.WAITING))
        return [*(theme for theme in waiting if theme.is_listed), *sorted(others, key=lambda t: -t.number)]


def _theme_view(engine: Engine, standing: ThemeStanding, row: ThemeRow) -> ThemeView:
    items, removed, is_waiting = engine.items, engine.settings.removed, row.naming == Naming.WAITING
    name = shown_theme(row, items, removed).name
    return ThemeView(
        **vars(standing),
        name=name,
        public_name=shown_theme(row, items, removed, may_see_name=False).name if is_waiting else name,
        awaits_approval=is_waiting and bool(row.name),
        quote_text=words_of(standing.quote, items),
        role=Role(row.role),
        was_merged=row.merged_into is not None,
        was_offered=row.item is not None,
    )


@reads
def themes_of(engine: Engine) -> ThemesView | None:
    """Return the study's themes, or None if it is a study of ratings."""
    if (feed := engine.state.themes) is None:
        return None

    def work_out() -> ThemesView:
        report = feed.algorithm.report()
        themes = tuple(
            _theme_view(engine, standing, feed.rows[standing.number]) for standing in report.themes
        )
        return replace(ThemesView(**vars(report)), themes=themes)

    return engine.state.remembered("themes", work_out)
