"""What the demos have in common: a study to copy, and for those of ratings, ten picture cards and a question."""

from typing import Any

from ...items.bundled import BUNDLED
from ...store.database import IN_MEMORY
from ...study.catalog import Catalog
from ...study.engine import Engine
from ...study.settings import make_settings

SUMMARY_SIZE = 3
VISITOR = "you"
_QUESTION = "How many new things does this card add?"
_LABELS = ("None", "One", "Two", "Three", "Four")


def card_study(**options: Any) -> Engine:
    items = BUNDLED["few-cards"].items()
    # The demos show what ratings alone can do.
    settings = make_settings(items, question=_QUESTION, labels=_LABELS, use_content=False, **options)
    return Catalog(IN_MEMORY).create("Demo", items, settings)


def copy_of(template: Engine) -> Engine:
    """Return a copy of a study in a database of its own. Copying is far quicker than making the tables."""
    catalog = Catalog(IN_MEMORY)
    template.database.copy_into(catalog.database)
    return catalog.open(template.id)
