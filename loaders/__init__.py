"""Files, frames and other tools' formats, read into a `Market`."""

from loaders.base.options import ReadOptions
from loaders.dataframes import from_frames
from loaders.documents.dictionaries import from_dictionaries, from_student_allocation
from loaders.pairs import load_matching, load_weights
from loaders.reading import Reading, convert, load, read, read_submitted

__all__ = [
    "ReadOptions",
    "Reading",
    "convert",
    "from_dictionaries",
    "from_frames",
    "from_student_allocation",
    "load",
    "load_matching",
    "load_weights",
    "read",
    "read_submitted",
]
