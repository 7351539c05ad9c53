"""The flags that every command has for reading a market."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from loaders import Reading, ReadOptions, read
from pipeline.cli.output import notice


def _flag(kind: Any, panel: str, text: str, metavar: str | None = None) -> Any:
    return Annotated[kind | None, typer.Option(help=text, metavar=metavar, rich_help_panel=panel)]


_TIES, _FILES = "Ties", "Reading tables"
_FLAGS = {
    "tie_break": _flag(
        Literal["name", "lottery"], _TIES, "Break ties by name (2 before 10) or by a lottery."
    ),
    "seed": _flag(int, _TIES, "The seed of every random draw.", "N"),
    "encoding": _flag(str, _FILES, "The text encoding, such as cp1250.", "NAME"),
}


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading flags, which it receives as its keyword `options`."""

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        options = ReadOptions(**{name: arguments.pop(name) for name in _FLAGS})
        command(**arguments, options=options)

    own = inspect.signature(command, eval_str=True).parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        parameter.replace(kind=keyword) for parameter in own if parameter.name != "options"
    ]
    parameters += [
        inspect.Parameter(name, keyword, default=None, annotation=annotation)
        for name, annotation in _FLAGS.items()
    ]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def read_market(path: Path, options: ReadOptions) -> Reading:
    """Read a market, and print what the user should know about how."""
    reading = read(path, options)
    notice(*(f"note: {text}" for text in reading.notices))
    return reading
