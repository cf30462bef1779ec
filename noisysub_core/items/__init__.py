"""The one reader of collections, behind upload, the command line and Python alike."""

from noisysub_core.items.ambiguity import AmbiguousCollection
from noisysub_core.items.collection import Collection, EdgeList
from noisysub_core.items.load import load_edges, load_files, load_items
from noisysub_core.items.model import Item, Picture
from noisysub_core.items.numeric import numeric_columns

__all__ = [
    "AmbiguousCollection",
    "Collection",
    "EdgeList",
    "Item",
    "Picture",
    "load_edges",
    "load_files",
    "load_items",
    "numeric_columns",
]
