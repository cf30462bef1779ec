"""Reading a table with a row for each tagged sentence."""

from collections import defaultdict
from pathlib import Path

from ..errors import CollectionError
from ..items.load import load_items
from ..items.tally import REVIEW_RULES
from .theme_raters import Sentence

Responses = list[list[Sentence]]


def load_tagged_sentences(path: Path) -> list[Responses]:
    """Return each group's responses. The columns are `response`, `text` and `tags`, and perhaps `group` and `side`."""
    groups: defaultdict[str, defaultdict[str, list[Sentence]]] = defaultdict(lambda: defaultdict(list))
    for row in load_items(path, id_column="", tags_column="", picture_column="", skip_rules=REVIEW_RULES):
        cells = {column.strip().lower(): cell for column, cell in row.fields.items()}
        if not cells.get("response"):
            raise CollectionError(
                f"{path.name} needs a row for each sentence, with the columns response, text and tags."
            )
        if row.text.strip():
            # A tag may be a whole sentence, so a comma does not end it.
            tags = tuple(filter(None, map(str.strip, cells.get("tags", "").split("|"))))
            sentence = Sentence(row.text, tags, cells.get("side", ""))
            groups[cells.get("group", "")][cells["response"]].append(sentence)
    collections = [list(responses.values()) for responses in groups.values()]
    tagged = [each for each in collections if any(sentence.tags for own in each for sentence in own)]
    if not tagged:
        raise CollectionError(f"{path.name} has no sentences with tags, which the simulated raters judge by.")
    return tagged
