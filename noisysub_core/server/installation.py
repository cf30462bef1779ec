"""The database and the key that this process serves."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from platformdirs import user_data_path

from ..study.catalog import Catalog
from .key import Key

DATABASE_VARIABLE = "NOISYSUB_DB"


def database_path() -> Path:
    return Path(
        os.environ.get(DATABASE_VARIABLE) or user_data_path("noisysub", appauthor=False) / "studies.db"
    )


@dataclass(frozen=True)
class Installation:
    catalog: Catalog
    key: Key


@cache
def installation() -> Installation:
    catalog = Catalog(database_path())
    assert catalog.database.path is not None
    return Installation(catalog, Key.beside(catalog.database.path))
