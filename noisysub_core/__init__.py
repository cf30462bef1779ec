"""Pick a short summary of a collection from noisy ratings.

The names in `__all__` are the public interface. Every submodule is private.
"""

from .api import Question, Result, Store, Study, open_store
from .errors import NoisySubError
from .items import Item, load_items
from .lab.own_function import Selection, maximize

__all__ = [
    "Item",
    "NoisySubError",
    "Question",
    "Result",
    "Selection",
    "Store",
    "Study",
    "load_items",
    "maximize",
    "open_store",
]
