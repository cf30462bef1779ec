"""Which column holds the texts, from its cells as well as its header."""

from collections.abc import Mapping, Sequence

from ...wording import quoted, some_names
from ..pictures.finder import names_picture
from ..reading import AmbiguousCollection, CollectionRead
from .column_names import PLAIN_TEXT_NAMES, ROLE_NAMES, Hint, header_words, plain_name
from .contents import CellKind, Column
from .personal import Sensitivity, has_full_names, names_people

#: How many times as much a column must say as any other, to be taken without asking.
_CLEAR_LEAD = 2.5
_WEIGHTS = {Hint.BODY: 3.0, Hint.QUESTION: 2.0, Hint.NONE: 1.0, Hint.TITLE: 0.7, Hint.ASIDE: 0.2}


def choose_text(
    free: Sequence[Column],
    familiar: Column | None,
    personal: Mapping[str, Sensitivity],
    roles: Mapping[str, str],
    reading: CollectionRead,
) -> str | None:
    """Return the name of the text column, or None if there is none. Raise AmbiguousCollection if it is unclear.

    `familiar` is the filled, impersonal column with the best of the usual headers.
    """
    if familiar and plain_name(familiar.name) in PLAIN_TEXT_NAMES:
        _warn_of_other_questions(familiar, free, personal, roles, reading)
        return familiar.name
    allowed = [column for column in free if personal[column.name] < Sensitivity.SURELY]
    # Some exports have one text twice, as `textOriginal` and `textDisplay`.
    originals: dict[tuple[str, ...], Column] = {}
    for column in allowed:
        originals.setdefault(tuple(column.sample), column)
    wordy = sorted((c for c in originals.values() if c.kind is CellKind.WORDS), key=_substance, reverse=True)
    if familiar:
        bodies = [column for column in wordy if column is not familiar and _displaces(column, familiar)]
        chosen = _clear_leader(bodies) if bodies and "picture" not in roles else familiar
        if chosen is None:
            raise _which_of([*bodies, familiar], free)
        rivals = [column for column in wordy if _rivals(column, familiar)]
        if chosen is familiar and rivals and "picture" not in roles:
            raise _which_of([*rivals, familiar], free)
        if (
            chosen is familiar
            and personal[familiar.name]
            and has_full_names(familiar)
            and "picture" not in roles
        ):
            _check_no_rival(familiar, wordy, free)
    elif "picture" in roles:
        chosen = _caption(free, allowed)
    else:
        _check_not_all_blank(free, wordy, roles)
        candidates = wordy or [column for column in allowed if column.kind is CellKind.CODES]
        chosen = _clear_leader(candidates)
        if chosen is None and candidates:
            raise _which_of(candidates, free)
    _explain(chosen, free, personal, roles, reading)
    if chosen:
        _warn_of_other_questions(chosen, free, personal, roles, reading)
    return chosen.name if chosen else None


def _is_asked(column: Column) -> bool:
    """Return whether a header is a survey's question or its code, and not a bare word such as `prompt`."""
    return column.hint is Hint.QUESTION and plain_name(column.name) not in ("question", "prompt")


def _rivals(column: Column, familiar: Column) -> bool:
    """Return whether a column is as likely to be the text as the one with the familiar header.

    A survey often ends with "Comment", and "Description" may describe what people were asked about.
    """
    if column.sample == familiar.sample or not (_is_open(column) and column.has_sentences):
        return False
    if _is_asked(column):
        return familiar.hint is not Hint.TITLE
    name = plain_name(familiar.name)
    # `comment_en` is another form of `comment`.
    is_other_body = column.hint is Hint.BODY and name not in header_words(column.name).split()
    is_vague = name in ("description", "comment")
    return is_vague and is_other_body and _substance(column) * _CLEAR_LEAD >= _substance(familiar)


def _warn_of_other_questions(
    chosen: Column,
    free: Sequence[Column],
    personal: Mapping[str, Sensitivity],
    roles: Mapping[str, str],
    reading: CollectionRead,
) -> None:
    """Warn of open questions that were passed over, as one with answers of two words is."""
    others = [
        column.name
        for column in free
        if _is_asked(column)
        and column.sample != chosen.sample
        and column.kind is CellKind.WORDS
        and not (column.is_choice or personal[column.name])
        # In a few rows, choices of one word have had no chance to repeat.
        and (column.words >= 1.5 or len(column.sample) >= 10)
    ]
    if others and "picture" not in roles:
        reading.warn(
            f"The text is {quoted(chosen.name)}, but there are answers in {some_names(others)} too; "
            "to use those, choose the text column."
        )


def _check_no_rival(names: Column, wordy: Sequence[Column], free: Sequence[Column]) -> None:
    """Raise AmbiguousCollection if a column of full names stands beside varied phrases, which they may have written."""
    phrases = (
        c for c in wordy if c is not names and c.hint is Hint.NONE and c.words > 1.5 and c.variety > 0.9
    )
    if rivals := [column for column in phrases if column.share(str.istitle) < 0.5]:
        raise _which_of([*rivals, names], free)


def _substance(column: Column) -> float:
    """Return a score for how much an average row says in this column that no other row does."""
    return (
        column.words * column.fill * column.variety * _WEIGHTS[column.hint] * (0.3 if column.is_choice else 1)
    )


def _is_open(column: Column) -> bool:
    """Return whether people wrote a column in their own words."""
    is_wordy = column.has_sentences or (column.hint is Hint.BODY and column.kind is CellKind.WORDS)
    return is_wordy and not column.is_choice and column.hint is not Hint.ASIDE


def _displaces(column: Column, familiar: Column) -> bool:
    """Return whether a column makes a better text than the one with the familiar header.

    A review displaces its title, its stars, and the description of the product that every row repeats.
    """
    if not _is_open(column):
        return False
    if familiar.kind is not CellKind.WORDS or familiar.is_choice or familiar.fill * 2 < column.fill:
        return column.has_sentences and column.hint is not Hint.TITLE
    if familiar.hint is not Hint.TITLE or column.hint is Hint.TITLE:
        return False
    if column.hint in (Hint.BODY, Hint.QUESTION):
        says_more = column.has_sentences or column.words > familiar.words
        return names_people(familiar.name) or (says_more and column.fill * 4 >= familiar.fill)
    lead = 1.5 if names_people(familiar.name) else _CLEAR_LEAD
    return column.words * column.fill >= lead * familiar.words * familiar.fill


def _clear_leader(ranked: Sequence[Column]) -> Column | None:
    if len(ranked) <= 1:
        return next(iter(ranked), None)
    written = [column for column in ranked if _is_open(column)]
    if len(written) == 1 and (written[0] is ranked[0] or ranked[0].is_choice):
        return written[0]
    first, second = (written if len(written) > 1 else ranked)[:2]
    # Two open questions are two collections, however long the answers to either.
    if len(written) > 1 and first.hint is second.hint is not Hint.NONE:
        return None
    if len(written) > 1 and second.hint is Hint.QUESTION:
        return None
    is_marked = first.hint in (Hint.BODY, Hint.QUESTION) or (second.is_choice and not first.is_choice)
    if first.hint is Hint.ASIDE or not (is_marked or first.words >= 2 * second.words):
        return None
    lead = _CLEAR_LEAD * (2 if len(written) > 1 and second.hint is Hint.NONE else 1)
    return first if _substance(first) >= lead * _substance(second) else None


def _caption(free: Sequence[Column], allowed: Sequence[Column]) -> Column | None:
    """Return the column that is likeliest to be the caption, or None. A picture needs none, so this never asks."""
    worded = [column for column in free if column.kind not in (CellKind.EMPTY, CellKind.NUMBERS)]
    if len(worded) == 1 and worded[0] in allowed and worded[0].kind is not CellKind.VALUES:
        return None if worded[0].share(names_picture) > 0.5 else worded[0]
    captions = [c for c in allowed if c.hint is Hint.BODY and c.kind is CellKind.WORDS]
    captions += [c for c in allowed if plain_name(c.name) in ("captions", "sentences")]
    return max(captions, key=_substance, default=None)


def _blank_texts(free: Sequence[Column]) -> list[str]:
    return [
        column.name
        for column in free
        if column.kind is CellKind.EMPTY
        and (plain_name(column.name) in ROLE_NAMES["text"] or column.hint in (Hint.BODY, Hint.QUESTION))
        and not names_people(column.name)
    ]


def _check_not_all_blank(free: Sequence[Column], wordy: Sequence[Column], roles: Mapping[str, str]) -> None:
    blank = _blank_texts(free)
    others = [column for column in free if column.kind not in (CellKind.EMPTY, CellKind.NUMBERS)]
    if blank and others and "tags" not in roles and not any(map(_is_open, wordy)):
        raise AmbiguousCollection(
            f"The column {quoted(blank[0])} is empty; fill it in, or choose another text column.",
            "text_column",
            _choices(wordy, free),
        )


def _which_of(ranked: Sequence[Column], free: Sequence[Column]) -> AmbiguousCollection:
    likely = [column for column in ranked if _is_open(column)]
    likely = likely if len(likely) > 1 else list(ranked)
    return AmbiguousCollection(
        f"Any of the columns {some_names([column.name for column in likely])} could be the text to show; "
        "choose the text column.",
        "text_column",
        _choices([*likely, *ranked], free),
    )


def _choices(best: Sequence[Column], free: Sequence[Column]) -> list[str]:
    others = [column for column in free if column.kind not in (CellKind.EMPTY, CellKind.NUMBERS)]
    return [*dict.fromkeys(column.name for column in (*best, *others)), ""]


def _explain(
    chosen: Column | None,
    free: Sequence[Column],
    personal: Mapping[str, Sensitivity],
    roles: Mapping[str, str],
    reading: CollectionRead,
) -> None:
    has_only_titles = chosen is not None and chosen.hint is Hint.TITLE
    is_alone = not (chosen or roles.keys() & {"picture", "tags"})
    if blank := [
        name
        for name in _blank_texts(free)
        if is_alone or has_only_titles or plain_name(name) in PLAIN_TEXT_NAMES
    ]:
        reading.warn(f"The column {quoted(blank[0])} is empty.")
    if chosen and personal[chosen.name] and names_people(chosen.name) and has_full_names(chosen):
        reading.warn(f"Raters will see the column {quoted(chosen.name)}; check that it does not name people.")
    withheld = [
        c.name
        for c in free
        if personal[c.name] is Sensitivity.SURELY and c.kind in (CellKind.WORDS, CellKind.CODES)
    ]
    if is_alone and withheld:
        raise AmbiguousCollection(
            f"The only words are in {some_names(withheld)}, which could identify people; "
            "to show them all the same, choose the text column.",
            "text_column",
            [*withheld, ""],
        )
