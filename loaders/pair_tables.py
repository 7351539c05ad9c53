"""A table with a row for each pair: firm, worker and perhaps weight."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np

from loaders.base.draft import Locator
from loaders.base.options import ReadOptions
from loaders.base.roster import Roster
from loaders.files.disk import Disk
from loaders.files.grid import Grid, Integers
from loaders.files.trees import Steps
from loaders.joining.sources import Files
from loaders.tables import terms
from loaders.tables.header import without_margins
from loaders.tables.table import Known, Table
from loaders.tables.values import is_number, spelt_plainly
from stablelattice.base.errors import Fault

_WEIGHT_WORDS = {"weight", "weights", "cost", "costs"}


def pair_rows(
    disk: Disk, path: Path, columns: tuple[str, ...], rosters: tuple[Roster, Roster]
) -> tuple[list[tuple[Steps, list[str]]], Locator]:
    """The cells of each row, under the path `(row,)`, and what places the fault at `(row, n)`."""
    files = Files(disk)
    book = files.workbook(path)
    sheets = [s for s in book.visible if _header(book.grid(s), columns)] if book else []
    grid = files.grid(path, ReadOptions(sheet=sheets[0] if len(sheets) == 1 else None))
    table, chosen = _table(grid, columns, rosters, disk)
    body = table.body.with_columns(chosen)
    cells = [body.spell(body.codes[:, n]) for n in range(len(columns))]
    for names, roster in zip(cells, rosters, strict=False):
        names[:] = [_unguarded(name, roster) for name in names]
    if "weight" in columns:
        cells[2] = spelt_plainly(body, cells[2])
    rows: list[tuple[Steps, list[str]]] = [
        ((n,), list(row))
        for n, row in enumerate(zip(*cells, strict=True))
        if (any(row) if "weight" in columns else all(row))  # A matching may list the unmatched.
    ]
    return rows, partial(_locate, body)


def _role(heading: str) -> str | None:
    said = [word for word in terms.words(heading) if word not in ("id", "name")]
    if len(said) != 1:
        return None
    return "weight" if said[0] in _WEIGHT_WORDS else (terms.side_named(said[0]) or "")[:-1]


def _header(grid: Grid, columns: tuple[str, ...]) -> tuple[int, list[int]] | None:
    for row, cells in enumerate(grid.top()):
        roles = list(map(_role, cells))
        if all(roles.count(column) == 1 for column in columns):
            return row, [roles.index(column) for column in columns]
    return None


def _table(
    grid: Grid, columns: tuple[str, ...], rosters: tuple[Roster, Roster], disk: Disk
) -> tuple[Table, Integers]:
    if header := _header(grid, columns):
        table = Table.under(grid, header[0])
        is_named_so = table.body.height and any(
            r.find(c) for r in rosters for c in table.body.row(-1) if terms.is_total(c)
        )
        return table if is_named_so else without_margins(table, Known(), disk.report), np.array(
            header[1]
        )
    if grid.width == len(columns):
        first = grid.row(0)
        if rosters[0].find(first[0]) and all(map(is_number, first[2:])):
            return Table.under(grid, None), np.arange(len(columns))
    raise grid.refusal(f"expected a header with the columns {', '.join(columns)}")


def _unguarded(name: str, roster: Roster) -> str:
    """Exports put an apostrophe before a name that a spreadsheet would take for a formula."""
    return name[1:] if name[:1] == "'" and not roster.find(name) and roster.find(name[1:]) else name


def _locate(body: Grid, faults: Iterable[Fault]) -> list[Fault]:
    return [body.fault(fault.cause, *map(int, fault.path)) for fault in faults]
