"""Pick a short summary of a collection from noisy ratings.

The names in `__all__` are the public interface. Every submodule is private.
"""

from .api import Offer, Question, Result, Store, Study, open_store
from .errors import AnswerError, CollectionError, NoisySubError, NotFoundError, SettingsError, StoreError
from .items import Item, load_items
from .lab.own_function import Selection, maximize

__all__ = [
    "AnswerError",
    "CollectionError",
    "Item",
    "NoisySubError",
    "NotFoundError",
    "Offer",
    "Question",
    "Result",
    "Selection",
    "SettingsError",
    "Store",
    "StoreError",
    "Study",
    "load_items",
    "maximize",
    "open_store",
]
