"""Which themes say the same: from their ticks, their names, and raters' answers to "same theme?".

Folding a theme into its twin only takes it off the list and out of the running. It changes no count.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from functools import lru_cache

import numpy as np
from scipy.special import betaln

from ..parts.themes import Theme
from . import tuning
from .ledger import Ledger

_WORD = re.compile(r"[^\W_]+")
_STEM = 5
#: The shares that a point may have. Their spacing is the prior, which favours rare ones.
_SHARES = np.geomspace(0.02, 0.9, 48)
_OVERLAPS = np.linspace(0.05, tuning.MOST_OVERLAP, 10)
_CERTAIN = 1e9


@lru_cache(maxsize=4096)
def stems(text: str) -> frozenset[str]:
    """Return a text's words, cut short so that most endings do not matter."""
    return frozenset(word[:_STEM] if word.isalpha() else word for word in _WORD.findall(text.casefold()))


def _log_mean_exp(values: np.ndarray) -> float:
    return float(np.logaddexp.reduce(values)) - math.log(len(values))


@lru_cache(maxsize=8192)
def _log_alone(ticks: int, blanks: int) -> float:
    return _log_mean_exp(ticks * np.log(_SHARES) + blanks * np.log1p(-_SHARES))


def _log_chance(said: float, unsaid: float) -> np.ndarray:
    return np.log(_SHARES * said + (1 - _SHARES) * unsaid)


_HIT, _SLIP = tuning.TICKS_IT, tuning.SLIPS
_LOG_BOTH = _log_chance(_HIT**2, _SLIP**2)
_LOG_ONE = _log_chance(_HIT * (1 - _HIT), _SLIP * (1 - _SLIP))
_LOG_NEITHER = _log_chance((1 - _HIT) ** 2, (1 - _SLIP) ** 2)


@lru_cache(maxsize=32768)
def tick_factor(both: int, first: int, second: int, neither: int) -> float:
    """Return how much likelier these ticks are for twins than for two themes that are unrelated or only related."""
    twins = _log_mean_exp(both * _LOG_BOTH + (first + second) * _LOG_ONE + neither * _LOG_NEITHER)
    unrelated = _log_alone(both + first, second + neither) + _log_alone(both + second, first + neither)
    # Of the responses with either of two related themes, some part has both, and the rest divide in any way.
    overlap = _log_mean_exp(both * np.log(_OVERLAPS) + (first + second) * np.log1p(-_OVERLAPS))
    related = _log_alone(both + first + second, neither) + overlap + betaln(first + 1, second + 1)
    others = np.logaddexp(unrelated + math.log1p(-tuning.RELATED), related + math.log(tuning.RELATED))
    return max(tuning.LEAST_TICK_FACTOR, math.exp(min(twins - others, 20.0)))


class Twins:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        #: For each pair, the lower number first: whether each rater said that the two are the same.
        self._votes: defaultdict[tuple[int, int], list[bool]] = defaultdict(list)
        self._called_same: defaultdict[int, set[int]] = defaultdict(set)
        #: For each offered theme: the themes that its rater ticked for the same response.
        self.ticked_beside: dict[int, frozenset[int]] = {}
        self._names: Counter[str] = Counter()
        self._name_count = 0
        self._common: set[str] = set()

    def add_name(self, name: str, former: str | None) -> None:
        """Take in a theme's name, in place of its `former` one if it had one."""
        self._names.subtract(stems(former or ""))
        self._names.update(stems(name))
        self._name_count += former is None
        many = max(3, self._name_count / 4)
        self._common = {stem for stem in self._common | stems(name) if self._names[stem] > many}

    def vote(self, one: int, other: int, said_same: bool, adding: bool) -> None:
        """Enter a rater's answer about a pair, or take it out."""
        votes = self._votes[min(one, other), max(one, other)]
        (votes.append if adding else votes.remove)(said_same)
        for number, twin in ((one, other), (other, one)):
            (self._called_same[number].add if any(votes) else self._called_same[number].discard)(twin)

    def _names_are_alike(self, one: Theme, other: Theme) -> bool:
        """Return whether two names share most of their words, leaving out words that many names have."""
        first, second = stems(one.name) - self._common, stems(other.name) - self._common
        return 2 * len(first & second) >= max(len(first), len(second), 1)

    def odds(self, one: Theme, other: Theme) -> float:
        """Return the odds that two themes are the same."""
        if one.side != other.side and None not in (one.side, other.side):
            return 0.0
        if one.name and one.name.casefold() == other.name.casefold():
            return _CERTAIN
        older, newer = sorted((one.number, other.number))
        odds = tuning.TWIN_ODDS_A_SHARE * self._rough_share(older)
        if self._names_are_alike(one, other):
            odds *= tuning.ALIKE_NAMES
        if older in self.ticked_beside.get(newer, ()):
            odds *= tuning.TICKED_BESIDE
        odds = min(odds, tuning.MOST_PRIOR_ODDS) * tick_factor(*self._ticks(older, newer))
        for said_same in self._votes.get((older, newer), ()):
            yes, wrongly = tuning.SAYS_SAME, tuning.SAYS_SAME_WRONGLY
            odds *= yes / wrongly if said_same else (1 - yes) / (1 - wrongly)
        return odds

    def _rough_share(self, number: int) -> float:
        ticks, answers = self._ledger.ticked[number].bit_count(), self._ledger.read[number].bit_count()
        return (ticks + tuning.TWIN_SHARE * tuning.TWIN_ANSWERS) / (answers + tuning.TWIN_ANSWERS)

    def _ticks(self, one: int, other: int) -> tuple[int, int, int, int]:
        ledger = self._ledger
        shared = ledger.read[one] & ledger.read[other]
        first, second = ledger.ticked[one] & shared, ledger.ticked[other] & shared
        both, either = (first & second).bit_count(), (first | second).bit_count()
        scale = tuning.MOST_COMPARED / max(tuning.MOST_COMPARED, shared.bit_count())
        return (
            round(scale * both),
            round(scale * (first.bit_count() - both)),
            round(scale * (second.bit_count() - both)),
            round(scale * (shared.bit_count() - either)),
        )

    def _go_together(self, one: Theme, other: Theme) -> bool:
        """Return whether both were ticked in over a third of the responses in which either was."""
        read, ticked = self._ledger.read, self._ledger.ticked
        first, second = ticked[one.number] & read[other.number], ticked[other.number] & read[one.number]
        return 3 * (first & second).bit_count() > (first | second).bit_count()

    def folded(self, themes: Iterable[Theme], fixed: Collection[int]) -> dict[int, int]:
        """Return the theme that each repeat is folded into. Earlier ones lead, and the `fixed` are never folded."""
        leaders: list[Theme] = []
        by_name: dict[tuple[str, str | None], Theme] = {}
        into, ticked = {}, self._ledger.ticked
        for theme in themes:
            name = theme.name.casefold() or str(theme.number), theme.side
            named = [by_name[key] for key in (name, (name[0], None)) if key in by_name]
            # Most pairs have nothing to suggest it, and their odds need not be worked out.
            own, voted = ticked[theme.number], self._called_same[theme.number]
            suspects = named or [
                each
                for each in leaders
                if each.number in voted or (own & ticked[each.number] and self._go_together(theme, each))
            ]
            odds, leader = max(((self.odds(theme, each), each.number) for each in suspects), default=(0, 0))
            # A count that is broken off loses its planned range, so that takes more evidence.
            enough = tuning.SURE_ODDS if theme.number in self._ledger.latest_counted else tuning.FOLDING_ODDS
            if odds > enough and theme.number not in fixed:
                into[theme.number] = leader
            else:
                by_name.setdefault(name, theme)
                if theme.number in self._ledger.latest_list:
                    leaders.append(theme)
        return into
