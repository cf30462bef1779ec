"""Finding and counting themes: what such an algorithm is told, and what it reports."""

from abc import abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from ..base import Probe
from ..theme_task import Passage
from .auditing import Retracting
from .replies import TakesReplies
from .visits import Personal

#: The kinds of question that it asks. `questions/` has a module for each, which says what its payload holds.
MATCH, SAME, QUOTE = "match", "same", "quote"
#: A `MATCH` question whose draw had been made before has one of these in its payload, under "again".
READ, UNREAD = "read", "unread"


class Role(StrEnum):
    """What the researcher has made of a theme."""

    #: Nothing: it is listed for as long as it looks common.
    OFFERED = "offered"
    #: It is always listed and counted.
    WANTED = "wanted"
    #: It is listed and counted too, but takes no place, and is reported above the others.
    ASIDE = "aside"
    #: It is neither listed nor reported.
    REMOVED = "removed"


class Theme(NamedTuple):
    """A theme that a rater offered or the researcher added. Its number is its place in the study, from 1."""

    number: int
    #: It only steers, since it can be reworded or erased.
    name: str
    side: str | None
    #: The sentence that was offered, and the id of the answer that offered it.
    passage: Passage | None = None
    offered_in: int | None = None
    role: Role = Role.OFFERED
    #: The researcher merged it into this theme.
    merged_into: int | None = None
    #: If that merge made a broader theme: the number of the first draw after it.
    merged_at: int | None = None
    #: The researcher said that it repeats no other theme.
    apart: bool = False


class Basis(StrEnum):
    """What a share's range rests on."""

    #: It holds at every moment.
    ANYTIME = "anytime"
    #: The count was as long as had been planned, which allows a narrower range.
    PLANNED = "planned"
    #: Every response has been drawn, so only the unread ones leave any doubt.
    CENSUS = "census"


class Share(NamedTuple):
    """How many of the responses that were drawn for a theme say it."""

    ticked: int
    read: int
    #: Drawn, but skipped or still out. The range allows for them either way.
    missing: int
    lower: float
    upper: float
    basis: Basis

    @property
    def estimate(self) -> float:
        return self.ticked / self.read if self.read else 0.0


class Place(StrEnum):
    """Where a theme stands."""

    CHOSEN = "chosen"
    ASIDE = "aside"
    #: It is on the raters' list, and not chosen.
    LISTED = "listed"
    #: It has been on the list, and may return.
    DROPPED = "dropped"
    #: It has not been on the list yet.
    WAITING = "waiting"
    #: It is taken to repeat another theme, or the researcher merged it.
    FOLDED = "folded"
    REMOVED = "removed"


@dataclass(frozen=True)
class ThemeStanding:
    number: int
    side: str | None
    place: Place
    share: Share
    #: The share that it is compared with: `min_share`, or halfway between its side's last place and the next.
    bar: float
    #: Confident Sample's ruling against the bar, or None while it is too close to call. It agrees with the share.
    above: bool | None
    #: The best quote so far, by the raters' votes.
    quote: Passage | None
    #: The positions of the responses that `share` counts as ticked, and of all that it counts as read.
    ticked: tuple[int, ...]
    read: tuple[int, ...]
    #: The positions of the responses that were drawn for it, but skipped or are still out.
    unread: tuple[int, ...] = ()
    folded_into: int | None = None


class Agreement(NamedTuple):
    """How two raters compare on the responses that both read, over the themes that both were shown."""

    responses: int = 0
    both: int = 0
    one: int = 0
    neither: int = 0

    @property
    def positive(self) -> float | None:
        """The chance that a theme which one ticked was ticked by the other too."""
        return 2 * self.both / (2 * self.both + self.one) if self.both + self.one else None

    @property
    def kappa(self) -> float | None:
        """Agreement beyond chance: Fleiss's κ, for two raters."""
        ticks, blanks = 2 * self.both + self.one, 2 * self.neither + self.one
        return 1 - self.one * (ticks + blanks) / (ticks * blanks) if ticks and blanks else None


@dataclass(frozen=True)
class ThemeReport:
    """All the themes at one moment."""

    #: The chosen come first, by side and then by share.
    themes: tuple[ThemeStanding, ...]
    #: Whether the list is still changing.
    is_finding: bool
    #: How many responses have been read, and how many were drawn and skipped by everybody who was asked.
    read: int
    skipped: int
    #: The responses that said something which was not on the list. Once the list is settled, only those since.
    unlisted: Share
    #: The positions of the responses, among those same ones, in which no chosen or set-aside theme was ticked.
    uncovered: tuple[int, ...]
    #: The responses for which any theme of a side was ticked or offered.
    sides: dict[str, Share]
    agreement: Agreement
    #: The positions of all the responses that have been read, and how many of them `uncovered` is out of.
    responses_read: frozenset[int] = frozenset()
    lately_read: int = 0


class FindsThemes(Personal, Retracting, TakesReplies):
    """An algorithm that draws responses at random, and so must know of every draw, whether answered or not."""

    follows_visits = False
    pools_stages = True
    #: Set before `conclude`: everybody who was planned for had their whole sitting.
    ran_as_planned = False

    @abstractmethod
    def record_theme(self, theme: Theme) -> None:
        """Take in a new theme, or a change to one."""

    @abstractmethod
    def record_question(self, probe: Probe, rater: int) -> None:
        """Take in a question that has been handed out."""

    @abstractmethod
    def record_skips(self, skips: Collection[tuple[Any, int]]) -> None:
        """Take in the payload and the rater of every `MATCH` question that now stands as skipped."""

    @property
    @abstractmethod
    def next_draw(self) -> int:
        """The number that the next response to be drawn will have, at the least."""

    @property
    @abstractmethod
    def draws(self) -> int:
        """How many draws there are, read or not."""

    @abstractmethod
    def item_of(self, draw: int) -> int:
        """Return the position of the response that the seed gives for a draw."""

    @abstractmethod
    def quotes_for(self, number: int) -> list[Passage]:
        """Return the best sentence of each response that was ticked for a theme, the likeliest to say it first."""

    @abstractmethod
    def report(self) -> ThemeReport:
        """Return where every theme stands."""
