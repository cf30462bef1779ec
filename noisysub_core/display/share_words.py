"""A theme's share in plain words, such as "about a third; 19 of 60 read"."""

import math

from ..algorithms.parts.themes import Share

#: Each phrase is used for the shares that are nearest to its number.
_FRACTIONS = {
    **{1 / whole: f"about 1 in {whole}" for whole in (50, 30, 20, 15, 12, 10, 8, 7, 6, 5)},
    1 / 4: "about a quarter",
    0.29: "about 3 in 10",
    1 / 3: "about a third",
    2 / 5: "about 2 in 5",
    1 / 2: "about half",
    3 / 5: "about 3 in 5",
    2 / 3: "about two thirds",
    3 / 4: "about three quarters",
    4 / 5: "about 4 in 5",
    9 / 10: "about 9 in 10",
    0.97: "nearly all",
}
_RAREST = 1 / 75
#: With a range wider than this, a fraction would sound far surer than it is.
_WIDEST = 0.6


def is_vague(share: Share) -> bool:
    """Return whether too few responses were read for the share to be put in words."""
    return not share.read or share.upper - share.lower > _WIDEST


def fraction_words(share: Share) -> str:
    """Return a phrase such as "about a third"."""
    if not share.read:
        return "not counted yet"
    if is_vague(share):
        return "too few read to say"
    if share.ticked in (0, share.read):
        return "all that were read" if share.ticked else "none found"
    if share.estimate < _RAREST:
        return "very few"
    return _FRACTIONS[min(_FRACTIONS, key=lambda fraction: abs(fraction - share.estimate))]


def count_words(share: Share) -> str:
    """Return a phrase such as "19 of 60 read"."""
    return f"{share.ticked:,} of {share.read:,} read"


def share_words(share: Share) -> str:
    """Return a phrase such as "about a third; 19 of 60 read"."""
    return f"{fraction_words(share)}; {count_words(share)}" if share.read else fraction_words(share)


def percent(share: Share) -> str:
    """Return the share of those read, such as "32%", or a dash if none was read."""
    if not share.read:
        return "–"
    if 0.995 <= share.estimate < 1:
        return ">99%"
    return "<1%" if 0 < share.estimate <= 0.005 else f"{share.estimate:.0%}"


def range_words(share: Share) -> str:
    """Return a range such as "21% to 45%". It is rounded outwards, so that it claims no more than is known."""
    lower, upper = math.floor(round(100 * share.lower, 6)), math.ceil(round(100 * share.upper, 6))
    return f"{lower}%" if lower == upper else f"{lower}% to {upper}%"
