"""The bundled survey with the model-labelled tags of its sentences, from which raters are simulated."""

from functools import cache

from ..items.bundled import BUNDLED, SURVEY, bundled_rows
from .theme_raters import Sentence, Tagged


@cache
def _sentences() -> dict[str, list[Sentence]]:
    sentences: dict[str, list[Sentence]] = {item.id: [] for item in BUNDLED[SURVEY].items()}
    for row in bundled_rows("bus-survey-tags.csv"):
        tags = tuple(filter(None, row["tags"].split("; ")))
        sentences[row["id"]].append(Sentence(row["sentence"], tags, row["side"]))
    return sentences


def tagged_survey() -> Tagged:
    """Return the survey under its own ids. Each tag reads as a theme's name, such as "Cheap fares"."""
    tagged = Tagged(list(_sentences().values()), ids=list(_sentences()))
    tagged.items = BUNDLED[SURVEY].items()  # These have the columns to compare groups by.
    return tagged
