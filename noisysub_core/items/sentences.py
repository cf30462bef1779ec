"""Splitting a response into the sentences that a rater can tap, in any script."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise

import sentencex

Span = tuple[int, int]

#: A longer run is cut at a pause, since people leave out full stops.
LONGEST = 320
#: Each question stores its sentences, so beyond this many, neighbours are joined.
MOST = 400
#: The library's time can grow with the square of a line's length.
_LONGEST_LINE = 3000
_LINE = re.compile(r"[^\r\n\v\f\x85\u2028\u2029]+")
#: From the strongest to the weakest.
_PAUSES = (re.compile(r"[.!?;:؟।]\s|[。！？；：]"), re.compile(r"[,،]\s|[，、]"), re.compile(r"\s"))
#: What the library misses. A sentence ends with each match.
_OTHER_ENDS = re.compile(
    r"(?<=[a-z]{2})[.!?]+(?=[A-Z][a-z]+\s)"  # No space follows the stop.
    r"|[!?]\s+(?=[a-z])|។\s*|\s(?=•)"
    r"|(?<=[\u0e00-\u0eff]{10}) (?=[\u0e00-\u0eff]{10})"  # Thai and Lao end a clause with a space.
)
_FIRST_OF_A_LIST, _NEXT_OF_A_LIST = re.compile(r"\s*1[.)]\s"), re.compile(r"\s(?=\d\d?[.)]\s)")
_ALL_IN_QUOTES = re.compile(r'\s*["“«(]([^"“”«»()]+)["”»)]\s*')
_WORD_LETTER = re.compile(r"[^\W\d_]")
#: A joiner, a virama or a Thai vowel that is written first; then a joiner, a skin tone or Thai's last vowel sign.
_JOINS_THE_NEXT = re.compile("[\u200d\u094d\u09cd\u0e40-\u0e44]")
_JOINS_THE_LAST = re.compile("[\u200d\U0001f3fb-\U0001f3ff\u0e33]")
_FLAGS = re.compile("[\U0001f1e6-\U0001f1ff]*")


def _trimmed(text: str, start: int, end: int) -> Span:
    part = text[start:end]
    return start + len(part) - len(part.lstrip()), start + len(part.rstrip())


def _is_within_a_letter(text: str, start: int, cut: int) -> bool:
    """Return whether a cut would part characters that are drawn as one. A flag is two of them."""
    flags_before = _FLAGS.match(text[start:cut][::-1])
    return bool(
        unicodedata.category(text[cut]).startswith("M")
        or _JOINS_THE_LAST.match(text, cut)
        or _JOINS_THE_NEXT.match(text, cut - 1)
        or (flags_before and flags_before.end() % 2)
    )


def _in_pieces(text: str, start: int, end: int, longest: int) -> Iterator[Span]:
    while end - start > longest:
        first, last = start + longest // 4, start + longest
        pauses = ([found.end() for found in pause.finditer(text, first, last)] for pause in _PAUSES)
        between_letters = (cut for cut in range(last, first, -1) if not _is_within_a_letter(text, start, cut))
        cut = next((ends[-1] for ends in pauses if ends), 0) or next(between_letters, last)
        yield start, cut
        start = cut
    yield start, end


def _starts_in(line: str) -> set[int]:
    # The library keeps a quotation whole, and some files put every response in quotes.
    start, end = quoted.span(1) if (quoted := _ALL_IN_QUOTES.fullmatch(line)) else (0, len(line))
    # An apostrophe that stands alone, as in "don ' t", would open a quotation too.
    words = line[start:end].replace(" ' ", " _ ")
    # The English rules know nearly every script's stops, and the commonest abbreviations.
    found = sentencex.get_sentence_boundaries("en", words)
    starts = {min(len(line), start + sentence["start_index"]) for sentence in found[1:]}
    starts |= {match.end() for match in _OTHER_ENDS.finditer(line)}
    if _FIRST_OF_A_LIST.match(line):
        starts |= {match.end() for match in _NEXT_OF_A_LIST.finditer(line)}
    return starts


def _pieces_of_line(text: str, line: Span) -> Iterator[Span]:
    for start, end in _in_pieces(text, *line, _LONGEST_LINE):
        cuts = sorted({start, end, *(start + cut for cut in _starts_in(text[start:end]))})
        for sentence in pairwise(cuts):
            pieces = (_trimmed(text, *piece) for piece in _in_pieces(text, *sentence, LONGEST))
            yield from ((first, last) for first, last in pieces if first < last)


def _without_fragments(text: str, pieces: Iterable[Span]) -> list[Span]:
    """Join each piece that has no letter to a neighbour.

    A list's number belongs to the sentence after it. A smiley, or more stops, belongs to the one before.
    """
    spans: list[Span] = []
    awaits_words = False
    for start, end in pieces:
        has_words = bool(_WORD_LETTER.search(text, start, end))
        trails = not has_words and not text[start].isdigit()
        if spans and (awaits_words or trails) and end - spans[-1][0] <= LONGEST:
            spans[-1] = spans[-1][0], end
            awaits_words = awaits_words and not has_words
        else:
            spans.append((start, end))
            awaits_words = not has_words
    return spans


@lru_cache(maxsize=512)
def sentence_spans(text: str) -> tuple[Span, ...]:
    """Return where each sentence starts and ends. Together they hold all of the text but its white space."""
    lines = (_pieces_of_line(text, line.span()) for line in _LINE.finditer(text))
    spans = [span for pieces in lines for span in _without_fragments(text, pieces)]
    each = max(1, math.ceil(len(spans) / MOST))
    groups = (spans[first : first + each] for first in range(0, len(spans), each))
    return tuple((group[0][0], group[-1][1]) for group in groups)
