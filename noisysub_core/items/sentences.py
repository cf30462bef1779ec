"""Splitting a response into the sentences that a rater can tap, in any script."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import sentencex

Span = tuple[int, int]

#: A longer run is cut at a pause, since people leave out full stops and Thai has none.
_LONGEST = 320
_LINE = re.compile(r"[^\r\n\v\f\x85\u2028\u2029]+")
#: From the strongest to the weakest.
_PAUSES = (re.compile(r"[.!?;；:：]\s"), re.compile(r"[,،]\s|[，、]"), re.compile(r"\s"))
_WORD_LETTER = re.compile(r"[^\W\d_]")


def _trimmed(text: str, start: int, end: int) -> Span:
    part = text[start:end]
    return start + len(part) - len(part.lstrip()), start + len(part.rstrip())


def _in_pieces(text: str, start: int, end: int) -> Iterator[Span]:
    while end - start > _LONGEST:
        window = start + _LONGEST // 4, start + _LONGEST
        pauses = ([found.end() for found in pause.finditer(text, *window)] for pause in _PAUSES)
        cut = next((ends[-1] for ends in pauses if ends), window[1])
        yield start, cut
        start = cut
    yield start, end


def _sentences_of_line(text: str, start: int, end: int) -> Iterator[Span]:
    # The English rules know every script's stops, and the commonest abbreviations.
    found = sentencex.get_sentence_boundaries("en", text[start:end])
    cuts = sorted({start, end, *(min(end, start + sentence["start_index"]) for sentence in found)})
    for first, last in pairwise(cuts):
        yield from (_trimmed(text, *piece) for piece in _in_pieces(text, first, last))


@lru_cache(maxsize=512)
def sentence_spans(text: str) -> tuple[Span, ...]:
    """Return where each sentence starts and ends. Together they hold all of the text but its white space."""
    spans: list[Span] = []
    for line in _LINE.finditer(text):
        first_of_line, lead_in = len(spans), None
        for start, end in _sentences_of_line(text, *line.span()):
            if start >= end:
                continue
            if _WORD_LETTER.search(text, start, end):
                spans.append((start if lead_in is None else lead_in[0], end))
                lead_in = None
            elif len(spans) > first_of_line and not text[start].isdigit():
                spans[-1] = spans[-1][0], end  # A smiley, or more stops, belongs to the sentence before it.
            else:
                lead_in = (
                    start if lead_in is None else lead_in[0],
                    end,
                )  # A list's number belongs to the next.
        if lead_in:
            spans.append(lead_in)
    return tuple(spans)
