"""How commands print: results on standard output, notices on standard error.

Users' text never reaches the terminal as markup or as control characters.
"""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Iterable
from enum import StrEnum
from typing import Annotated, Self

import typer

from stablelattice.base.names import printable


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


FormatOption = Annotated[
    Format, typer.Option("--format", help="Text for a person, or JSON for a program.")
]


def print_lines(lines: Iterable[str]) -> None:
    for line in lines:
        print(printable(line))


def print_json(result: object) -> None:
    print(json.dumps(result))


def notice(*lines: str) -> None:
    for line in lines:
        print(printable(line), file=sys.stderr)


class ProgressLine:
    """A `Progress` for standard error. Quick work shows nothing, and a log gets few lines."""

    def __init__(self, task: str) -> None:
        self._task, self._live = task, sys.stderr.isatty()
        self._due, self._shown = time.monotonic() + (0.5 if self._live else 3), False

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() >= self._due:
            self._due, self._shown = time.monotonic() + (0.1 if self._live else 10), True
            line = f"{self._task}: {min(done / max(total, 1), 1):.0%}"
            print(line, end="\r" if self._live else "\n", file=sys.stderr, flush=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._live and self._shown:
            print(" " * (len(self._task) + 6), end="\r", file=sys.stderr, flush=True)
