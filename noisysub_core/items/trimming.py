"""Finding which stretches of a text are left once somebody has deleted words from it."""

import re
import unicodedata

from ..errors import SettingsError
from ..wording import quoted
from .sentences import Span

#: Scripts without spaces, which can be cut between any two characters: Thai to Tibetan, Myanmar, Khmer, Chinese
#: and Japanese.
_UNSPACED = re.compile(
    "[\u0e00-\u109f\u1780-\u17ff\u2e80-\u9fff\uf900-\ufaff\uff66-\uff9f\U00020000-\U0003ffff]"
)
_JOINERS = "'’-"


def _is_letter(letter: str) -> bool:
    return letter.isalnum() and not _UNSPACED.match(letter)


def _word_spans(text: str) -> list[Span]:
    """Return the pieces that a cut may not split: each word, with its accents, and each other character."""
    spans: list[Span] = []
    for at, letter in enumerate(text):
        if letter.isspace():
            continue
        touches = bool(spans) and spans[-1][1] == at
        is_accent = unicodedata.category(letter) in ("Mn", "Mc", "Me", "Cf")
        is_inside = _is_letter(letter) or (letter in _JOINERS and text[at + 1 : at + 2].isalnum())
        if touches and (is_accent or (is_inside and _is_letter(text[spans[-1][0]]))):
            spans[-1] = spans[-1][0], at + 1
        else:
            spans.append((at, at + 1))
    return spans


def _with_fewest_cuts(words: list[str], kept: list[str]) -> list[int]:
    """Return the places in `words` of the kept words, such that they form as few runs as possible."""
    places: dict[str, list[int]] = {}
    for place, word in enumerate(words):
        places.setdefault(word, []).append(place)
    # For each kept word, and each place that it could have: the fewest runs so far, and the place before.
    steps: list[dict[int, tuple[int, int]]] = [{-2: (0, -2)}]
    for word in kept:
        before, step = steps[-1], {}
        earlier, best = iter(before), None
        waiting = next(earlier, None)
        for place in places.get(word, ()):
            while waiting is not None and waiting < place:
                ways = [(before[waiting][0] + 1, waiting), *filter(None, [best])]
                best, waiting = min(ways), next(earlier, None)
            if best:
                step[place] = min(best, (before[place - 1][0], place - 1)) if place - 1 in before else best
        if not step:
            raise SettingsError(
                f"A quote stays word for word, so you can only delete whole words from it. {quoted(word)} is not "
                "in the original at that point."
            )
        steps.append(step)
    found = [min(steps[-1], key=lambda place: steps[-1][place][0])]
    for step in reversed(steps[2:]):
        found.append(step[found[-1]][1])
    return found[::-1]


def kept_spans(text: str, trimmed: str) -> list[Span]:
    """Return the stretches of `text` that make up `trimmed`, or raise if that has a word which was not there.

    >>> kept_spans("The pace was, frankly, too fast.", "The pace was too fast.")
    [(0, 12), (23, 32)]
    """
    spans = _word_spans(text)
    kept = [trimmed[start:end] for start, end in _word_spans(trimmed)]
    if not kept:
        raise SettingsError("Keep at least one word of the quote.")
    runs: list[Span] = []
    previous = -2
    for place in _with_fewest_cuts([text[start:end] for start, end in spans], kept):
        start = runs.pop()[0] if place == previous + 1 else spans[place][0]
        runs.append((start, spans[place][1]))
        previous = place
    return runs
