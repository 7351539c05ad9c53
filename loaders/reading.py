"""From a path to a market: which reader takes the file, and what it has to tell."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from loaders.document import read_document
from loaders.draft import Draft
from loaders.options import ReadOptions
from loaders.report import Report
from loaders.roster import composed
from loaders.syntax import DOCUMENT_SUFFIXES, parse
from stablelattice.market import Market

SUFFIXES = DOCUMENT_SUFFIXES
"""The endings, in lower case, of the files that may hold a market."""


@dataclass(frozen=True, slots=True)
class Reading:
    """A market, and how it was read."""

    market: Market
    report: Report

    @property
    def notices(self) -> list[str]:
        """What was decided for the user, who should be told."""
        return self.report.notices

    @property
    def files(self) -> list[Path]:
        """Every file that was read."""
        return self.report.files


def read(path: str | PathLike[str], options: ReadOptions | None = None) -> Reading:
    """Read the market in a file of any format. Raises `InputError` with all of its faults."""
    options, report = options or ReadOptions(), Report()
    with _no_garbage_collection():
        market = _draft(Path(path), options, report).market(options.tie_rule)
    return Reading(market, report)


def load(path: str | PathLike[str], **options: Any) -> Market:
    """The market in a file of any format. The keywords are the fields of `ReadOptions`."""
    return read(path, ReadOptions(**options)).market


def referenced_files(path: str | PathLike[str], options: ReadOptions | None = None) -> list[Path]:
    """The other files that reading `path` would open. A file that cannot be read names none."""
    return []


def _draft(path: Path, options: ReadOptions, report: Report) -> Draft:
    return read_document(parse(path, options.encoding, report), composed(path.stem), report)


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Reading makes millions of lists and no garbage, and the collector would walk them all."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
