"""Which columns a study's items were made from, so that a later export can be read in the same way.

A study does not store the choices, but its items show them.
"""

from collections.abc import Sequence
from typing import NamedTuple

from .collection import Collection
from .model import Item


class UsualColumns(NamedTuple):
    title: str | None
    details: list[str]
    #: All that are stored with the items, whether raters see them or not.
    stored: set[str]


def usual_columns(items: Sequence[Item]) -> UsualColumns:
    titled = next((item for item in items if item.title), None)
    titles = (
        name
        for name in (titled.fields if titled else ())
        if all(
            item.fields[name].strip() == item.title for item in items if item.title and name in item.fields
        )
    )
    details = dict.fromkeys(name for item in items for name in item.details)
    return UsualColumns(next(titles, None), list(details), {name for item in items for name in item.fields})


def usual_questions(items: Sequence[Item], read: Collection) -> list[str]:
    """Return the columns of `read` that the items answer, if they were made from several questions."""
    questions = list(dict.fromkeys(item.fields["question"] for item in items if "question" in item.fields))
    return questions if len(questions) > 1 and set(questions) <= set(read.columns) else []


def usual_text_column(items: Sequence[Item], read: Collection) -> str | None:
    """Return the column of `read` that the items' texts came from, or None if that cannot be told."""
    columns = {name: {item.fields[name] for item in read} for name in read[0].fields}
    if "text" in read.roles:
        columns[read.roles["text"]] = {item.text for item in read}
    texts = {item.text for item in items if item.text.strip()}
    likeliest = max(columns, key=lambda name: len(texts & columns[name]), default=None)
    # Most must be there, since a few answers such as "None" turn up under any question.
    if likeliest and 2 * len(texts & columns[likeliest]) > len(texts):
        return likeliest
    # In a file of new rows only, it is the one column that the items do not store beside their text.
    stored = usual_columns(items).stored
    others = [name for name in columns if name not in stored and name not in read.personal]
    return others[0] if texts and len(others) == 1 and stored & columns.keys() else None
