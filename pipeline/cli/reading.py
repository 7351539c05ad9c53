"""The flags that every command has for reading a market."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from loaders import Reading, ReadOptions, read
from loaders.base.report import Report
from pipeline.cli.output import ProgressLine, notice
from stablelattice import DEFAULT_BUDGET

_TIES, _MARKET = "Ties", "The market"
_PARTS, _LAYOUT, _TEXT = (f"Tables: the {part}" for part in ("parts", "layout", "text"))


def _flag(name: str, kind: Any, panel: str, metavar: str | None, text: str) -> inspect.Parameter:
    option = typer.Option(
        f"--{name.replace('_', '-')}", help=text, metavar=metavar, rich_help_panel=panel
    )
    annotation = Annotated[kind | None, option]
    return inspect.Parameter(name, _KEYWORD, default=None, annotation=annotation)


_KEYWORD = inspect.Parameter.KEYWORD_ONLY
_FLAGS = [
    _flag(*row)
    for row in (
        ("tie_break", str, _TIES, "RULE", "most-placed, improved-lottery, lottery or name."),
        ("seed", int, _TIES, "N", "The seed of every random draw."),
        ("sides", str, _MARKET, "FIRMS,WORKERS", "Their words, such as projects,students."),
        ("unlisted", str, _MARKET, "last", "Make whom a worker did not list one last tier."),
        ("firm_table", str, _PARTS, "FILE|SHEET", "Where the firms' preferences are."),
        ("worker_table", str, _PARTS, "FILE|SHEET", "Where the workers' preferences are."),
        ("sheet", str, _PARTS, "SHEET", "The sheet of the workbook to read."),
        ("quotas", str, _PARTS, "FILE|SHEET|N", "The firms' quotas, or one for all."),
        ("priority_score", str, _PARTS, "COLUMN", "Firms rank applicants by this, highest first."),
        ("priority_rank", str, _PARTS, "COLUMN", "Firms rank applicants by this, lowest first."),
        ("priority_lottery", bool, _PARTS, None, "Firms rank applicants by one seeded lottery."),
        ("priority_table", str, _PARTS, "FILE|SHEET", "Where that column is, if it is apart."),
        ("supervisors", str, _PARTS, "FILE|SHEET|N", "The supervisors' limits, or one for all."),
        ("cells", str, _LAYOUT, "KIND", "Cells are names, ranks (1 is best), scores or ticks."),
        ("scale", str, _LAYOUT, "WORDS", "The acceptable answers, best first: yes,maybe."),
        ("ranking", str, _LAYOUT, "QUESTION", "Which to read, of a form's separate rankings."),
        ("header", str, _LAYOUT, "ROW|none", "The number of the header's row."),
        ("agents", str, _LAYOUT, "WHERE", "rows or columns; or firms=columns,workers=rows."),
        ("unacceptable", str, _LAYOUT, "VALUE", "A cell's value that means unacceptable."),
        ("agent_column", str, _LAYOUT, "COLUMN", "The column with the agents' names."),
        ("quota_column", str, _LAYOUT, "COLUMN", "The column with the firms' quotas."),
        ("supervisor_column", str, _LAYOUT, "COLUMN", "The column with the firms' supervisors."),
        ("side_column", str, _LAYOUT, "COLUMN", "The column that tells the sides apart."),
        ("firm_label", str, _LAYOUT, "TEXT", "What that column says for a firm."),
        ("ignore", list[str], _LAYOUT, "COLUMN", "Leave a column out. May be repeated."),
        ("keep", str, _LAYOUT, "first|last", "Which row to keep of one who answered twice."),
        ("layout", str, _LAYOUT, "NAME", "Another tool's: hospitals, one-to-one or r."),
        ("encoding", str, _TEXT, "NAME", "The text's encoding, such as cp1250."),
        ("separator", str, _TEXT, "CHARACTER", "Between cells: a character, tab or space."),
        ("decimal", str, _TEXT, "point|comma", "The decimal mark."),
        ("dates", str, _TEXT, "ORDER", "day-first or month-first, where 01/02 may be either."),
    )
]


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading flags, which it receives as its keyword `options`."""

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        given = {flag.name: arguments.pop(flag.name) for flag in _FLAGS}
        options = ReadOptions(**{name: value for name, value in given.items() if value is not None})
        command(**arguments, options=options)

    own = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [each.replace(kind=_KEYWORD) for each in own if each.name != "options"] + _FLAGS
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


def read_market(path: Path, options: ReadOptions, budget: int = DEFAULT_BUDGET) -> Reading:
    """Read a market, and print what the user should know about how."""
    with ProgressLine("Breaking ties") as progress:
        reading = read(path, options, budget=budget, progress=progress)
    tell(reading.report)
    return reading


def tell(report: Report) -> None:
    """Print what was assumed, and the line that says what was read."""
    notice(*(f"note: {text}" for text in report.notices), *filter(None, [report.summary]))
