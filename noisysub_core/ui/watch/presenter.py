"""The part of Overview and the projector that depends on how a study reaches its summary."""

from typing import Protocol

from ...results.live import LiveView
from ...study.engine import Engine
from . import decisions, draft, themes


class Presenter(Protocol):
    """A module with these functions. Each page chooses one, and then asks nothing about the algorithm."""

    def to_go(self, engine: Engine, view: LiveView) -> dict[str, str]:
        """Return Overview's headline figures for what the study still needs."""

    def overview(self, engine: Engine, view: LiveView) -> None:
        """Draw Overview, below its figures and notices."""

    def progress(self, view: LiveView) -> dict[str, str]:
        """Return the projector's headline figure for how far the study has come."""

    def large_picture(self, engine: Engine, view: LiveView) -> None:
        """Draw a running study for the projector."""

    def large_summary(self, view: LiveView) -> None:
        """Draw a finished study's summary for the projector."""


def presenter_of(view: LiveView) -> Presenter:
    if view.themes:
        return themes
    return draft if view.standing else decisions
