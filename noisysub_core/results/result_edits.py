"""What a researcher can do to a result before handing it over.

Each edit takes the result as the researcher saw it, and is refused if somebody else has edited it since. The record
names picks by their places and themes by their numbers, so it holds nothing that may have to be erased.
"""

from collections.abc import Sequence
from dataclasses import replace

from ..algorithms.parameters import plain_text
from ..algorithms.theme_task import Passage
from ..errors import NotFoundError, SettingsError
from ..items.sentences import sentence_spans
from ..items.trimming import kept_spans
from ..study.engine import Engine
from ..study.last_edit import CUT, LONGEST_HEADING, Excerpt, LastEdit, store_edit
from ..study.transactions import reads
from .handover import Entry, Handover, ThemeEntry, can_stand_in, handover_of

_MOST_RUNNERS_UP = 12
#: How many of a theme's responses its quote can be chosen from.
_MOST_QUOTED = 100
LONGEST_TRIMMED = 5000


def _entry(result: Handover, key: int) -> Entry:
    found = next((entry for entry in (*result.entries, *result.aside) if entry.key == key), None)
    if found is None:
        raise NotFoundError("That is no longer part of the result.")
    return found


def _named(entry: Entry) -> str:
    return f"theme {entry.key}" if isinstance(entry, ThemeEntry) else f"pick {entry.rank}"


def _own_keys(result: Handover) -> list[int]:
    review = result.review
    return [theme.number for theme in review.themes.chosen] if review.themes else list(review.summary)


def _store(engine: Engine, result: Handover, edit: LastEdit, description: str) -> None:
    store_edit(engine, result.review.edit, edit, description)


def _arranged(result: Handover, keys: Sequence[int]) -> LastEdit:
    """Return the edit that shows these keys in this order, and departs no further from the study's own result."""
    own, former = _own_keys(result), result.review.edit
    outs, ins = [key for key in own if key not in keys], [key for key in keys if key not in own]
    # The study may have dropped what an earlier swap took out.
    outs += [out for out, _ in former.swaps if out not in own and out not in keys]
    edit = replace(former, swaps=tuple(zip(outs, ins, strict=False)), order=())
    shown = [entry.key for entry in handover_of(replace(result.review, edit=edit)).entries]
    return edit if shown == list(keys) else replace(edit, order=tuple(keys))


def set_heading(engine: Engine, result: Handover, heading: str) -> None:
    """Give the result a heading. With a blank one, it goes by the study's name."""
    heading = " ".join(plain_text("The heading", heading, LONGEST_HEADING, may_be_blank=True).split())
    description = "Gave the result a heading." if heading else "Removed the result's heading."
    _store(engine, result, replace(result.review.edit, heading=heading), description)


def runners_up(result: Handover) -> list[int]:
    """Return the keys that can be swapped in, the best first. The study's own choices lead, if any were taken out."""
    review, shown = result.review, {entry.key for entry in result.entries}
    if review.themes:
        others = [theme.number for theme in review.themes.themes if can_stand_in(theme)]
    else:
        others = [*review.summary, *review.runners_up(_MOST_RUNNERS_UP + len(review.edit.swaps))]
    return [key for key in others if key not in shown][:_MOST_RUNNERS_UP]


def swap(engine: Engine, result: Handover, out: int, into: int) -> None:
    """Put a runner-up in the place of a pick or theme."""
    entry = _entry(result, out)
    if not entry.rank or into not in runners_up(result):
        raise SettingsError(
            "Only a runner-up can be swapped in, and only for one of the picks or chosen themes."
        )
    keys = [into if each.key == out else each.key for each in result.entries]
    other = "the study's own choice" if into in _own_keys(result) else "a runner-up"
    other = f"theme {into}" if result.themes else other
    _store(engine, result, _arranged(result, keys), f"Swapped {_named(entry)} of the result for {other}.")


def can_move(result: Handover, entry: Entry, by: int) -> bool:
    """Return whether there is a place so far after this one. A theme stays on its side."""
    if not (entry.rank and 1 <= entry.rank + by <= len(result.entries)):
        return False
    return (
        not isinstance(entry, ThemeEntry) or result.themes[entry.rank + by - 1].theme.side == entry.theme.side
    )


def move(engine: Engine, result: Handover, key: int, by: int) -> None:
    """Move a pick or theme so many places later, or earlier if `by` is negative."""
    entry, keys = _entry(result, key), [each.key for each in result.entries]
    if not can_move(result, entry, by):
        raise SettingsError("It cannot be moved any further that way.")
    keys.insert(entry.rank + by - 1, keys.pop(entry.rank - 1))
    description = f"Moved {_named(entry)} of the result to place {entry.rank + by}."
    _store(engine, result, _arranged(result, keys), description)


@reads
def _ranked_quotes(engine: Engine, number: int) -> list[Passage]:
    assert engine.state.themes is not None
    return engine.state.themes.algorithm.quotes_for(number)


def quote_choices(engine: Engine, result: Handover, key: int) -> list[Passage]:
    """Return what a quote can be taken from, starting with the present one.

    For a pick that is only its text. For a theme it is the sentences of its ticked responses, the likeliest first.
    """
    entry, review = _entry(result, key), result.review
    present = [Passage(entry.excerpt.item, *entry.excerpt.within)] if entry.excerpt else []
    if not (isinstance(entry, ThemeEntry) and review.themes):
        return present
    own = next(theme for theme in review.themes.themes if theme.number == key)
    ranked = [passage for passage in _ranked_quotes(engine, key) if passage.item in own.ticked]
    others = [
        Passage(item, *span)
        for item in own.ticked[:_MOST_QUOTED]
        for span in sentence_spans(review.items[item].text)
    ]
    by_words: dict[str, Passage] = {}
    for passage in (*present, *filter(None, [own.quote]), *ranked, *others):
        if passage.item not in review.removed:
            by_words.setdefault(review.items[passage.item].text[passage.start : passage.end], passage)
    return list(by_words.values())


def _trimmed(text: str, passage: Passage, words: str) -> Excerpt:
    whole = text[passage.start : passage.end]
    if words.split() == whole.split():
        return Excerpt.whole(*passage)
    words = plain_text("A trimmed quote", words, LONGEST_TRIMMED, may_be_blank=True)
    spans = kept_spans(whole, words.replace(CUT, " "))
    if len(spans) == 1 and whole[slice(*spans[0])] == whole.strip():
        return Excerpt.whole(*passage)
    shifted = tuple((passage.start + start, passage.start + end) for start, end in spans)
    return Excerpt(passage.item, shifted, (passage.start, passage.end))


def set_quote(engine: Engine, result: Handover, key: int, passage: Passage, words: str | None = None) -> None:
    """Quote one of `quote_choices`. `words` are what is left of it once some have been deleted."""
    entry = _entry(result, key)
    if passage not in quote_choices(engine, result, key):
        raise SettingsError(
            "A quote must come from the pick, or from a response that was ticked for the theme."
        )
    text = result.review.items[passage.item].text
    excerpt = Excerpt.whole(*passage) if words is None else _trimmed(text, passage, words)
    if excerpt == entry.excerpt:
        return
    quotes = {**result.review.edit.quotes, key: excerpt}
    if isinstance(entry, ThemeEntry):
        description = f"Chose {'and trimmed ' if excerpt.is_trimmed else ''}the quote of {_named(entry)}."
    elif excerpt.is_trimmed:
        description = f"Trimmed the text of {_named(entry)}."
    else:
        del quotes[key]
        description = f"Restored the whole text of {_named(entry)}."
    _store(engine, result, replace(result.review.edit, quotes=quotes), description)


def go_back(engine: Engine, result: Handover) -> None:
    """Drop the whole edit, and show the study's own result again."""
    _store(engine, result, LastEdit(), "Went back to the study's own result.")
