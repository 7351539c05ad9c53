"""Tables of pairs: a row for each pair, perhaps with its weight, or the rows of `allocate`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from loaders.base.draft import Locator
from loaders.base.options import ReadOptions
from loaders.base.roster import Roster, trimmed
from loaders.files.disk import Disk
from loaders.files.grid import Grid
from loaders.files.trees import Steps
from loaders.joining.sources import Files
from loaders.tables import terms
from loaders.tables.evidence import Known
from loaders.tables.margins import without_margins
from loaders.tables.table import Table
from loaders.tables.values import is_number, spelt_plainly
from stablelattice.base.errors import Fault
from stablelattice.base.names import some
from stablelattice.markets.words import Sides

Rows = list[tuple[Steps, list[str]]]
_Role = Callable[[str], str | None]
"""Says of a heading whether it is `firm`, `worker` or `weight`."""
_Header = tuple[int | None, list[list[int]]]
"""The header's row, and for each pair that a row may hold, the columns that have it."""

_WEIGHT_WORDS = {"weight", "weights", "cost", "costs"}
_NUMBERED = re.compile(r"(.+) [0-9]+")


class PairTables:
    """The tables of one file that have the `columns`. `rosters` has the firms and the workers."""

    def __init__(
        self, disk: Disk, path: Path, columns: tuple[str, ...], rosters: tuple[Roster, Roster]
    ) -> None:
        self._files, self._path = Files(disk), path
        self._columns, self._rosters = columns, rosters
        book = self._files.workbook(path)
        self._grids = [book.grid(sheet) for sheet in book.visible] if book else [self._main()]

    def _main(self) -> Grid:
        return self._files.grid(self._path, ReadOptions())

    def mentions(self, text: str) -> bool:
        return any(text in grid.texts for grid in self._grids)

    def read(self, sides: Sides) -> Iterator[tuple[str, Rows, Locator]]:
        """Each table's sheet, its pairs under the path `(row, pair)`, and what places a fault."""
        for grid, (header, places) in self._headed(sides):
            body = self._body(grid, header)
            rows = [row for pair, at in enumerate(places) for row in self._rows(body, pair, at)]
            yield grid.sheet or "", rows, partial(_locate, body, places)

    def _headed(self, sides: Sides) -> list[tuple[Grid, _Header]]:
        """The market's words count first, then those of a saved allocation, then usual ones."""
        saved = filter(None, map(_saved_words, self._grids))
        own = sides.firm, sides.worker
        roles: list[_Role] = [partial(_role_among, *words) for words in (own, *saved)]
        for role in [*roles, _usual_role]:
            if found := [(g, header) for g in self._grids if (header := self._header(g, role))]:
                return found
        grid, width = self._main(), len(self._columns)
        first = grid.row(0) if grid.width == width else [""]
        if self._rosters[0].find(first[0]) and all(map(is_number, first[2:])):
            return [(grid, (None, [list(range(width))]))]
        named = (sides.firm, sides.worker, *self._columns[2:])
        raise grid.refusal(f"expected a header with the columns {', '.join(named)}")

    def _header(self, grid: Grid, role: _Role) -> _Header | None:
        for row, cells in enumerate(grid.top()):
            roles = list(map(role, cells))
            if any(roles.count(column) != 1 for column in self._columns[1:]):
                continue
            others = [roles.index(column) for column in self._columns[1:]]
            stems = cells if "weight" in self._columns else map(_stem, cells)
            firms = [n for n, stem in enumerate(stems) if "firm" in (roles[n], role(stem))]
            if firms and roles.count("firm") < 2:
                return row, [[column, *others] for column in firms]
        return None

    def _body(self, grid: Grid, header: int | None) -> Grid:
        table = Table.under(grid, header)
        last = table.body.row(-1) if table.body.height else []
        is_named_total = any(r.find(c) for r in self._rosters for c in last if terms.is_total(c))
        if header is None or is_named_total:
            return table.body
        return without_margins(table, Known(), self._files.report).body

    def _rows(self, body: Grid, pair: int, at: list[int]) -> Rows:
        cells = [body.spell(body.codes[:, column]) for column in at]
        for names, roster in zip(cells, self._rosters, strict=False):
            names[:] = self._padded([_unguarded(name, roster) for name in names], roster)
        if "weight" in self._columns:
            cells[2] = spelt_plainly(body.with_columns(np.array(at)), cells[2])
        is_pair = any if "weight" in self._columns else all  # A matching may list the unmatched.
        rows = enumerate(zip(*cells, strict=True))
        return [((number, pair), list(row)) for number, row in rows if is_pair(row)]

    def _padded(self, names: list[str], roster: Roster) -> list[str]:
        """A spreadsheet saves the name 0042 as 42."""
        lost = {name for name in names if name.isdecimal() and not roster.find(name)}
        whole: dict[str, list[str]] = {}
        for name in roster.names if lost else ():
            whole.setdefault(name.lstrip("0"), []).append(name)
        found = {name: whole[name][0] for name in sorted(lost) if len(whole.get(name, ())) == 1}
        if changes := [f"{name} as {own}" for name, own in found.items()]:
            self._files.report.notice(f"{self._path}: read the {roster.kind} {some(changes, 3)}")
        return [found.get(name, name) for name in names]


def _stem(heading: str) -> str:
    """`Project` for `Project 2`, which heads the second partners of workers who have several."""
    numbered = _NUMBERED.fullmatch(heading)
    return numbered[1] if numbered else heading


def _saved_words(grid: Grid) -> tuple[str, str] | None:
    """The two sides' words, if these are the rows of `allocate`, whatever its `--sides` were."""
    worker, firm, tier = [*(grid.row(0) if grid.height else ()), "", "", ""][:3]
    if tier in ("Tier", "Tier 1") and _usual_role(worker) != "firm":
        return firm if tier == "Tier" else _stem(firm), worker
    return None


def _role_among(firm: str, worker: str, heading: str) -> str | None:
    roles = {trimmed(firm).casefold(): "firm", trimmed(worker).casefold(): "worker"}
    return (dict.fromkeys(_WEIGHT_WORDS, "weight") | roles).get(heading.casefold())


def _usual_role(heading: str) -> str | None:
    said = [word for word in terms.words(heading) if word not in ("id", "name")]
    if len(said) != 1:
        return None
    return "weight" if said[0] in _WEIGHT_WORDS else (terms.side_named(said[0]) or "")[:-1]


def _unguarded(name: str, roster: Roster) -> str:
    """Exports put an apostrophe before a name that a spreadsheet would take for a formula."""
    return name[1:] if name[:1] == "'" and not roster.find(name) and roster.find(name[1:]) else name


def _locate(body: Grid, places: list[list[int]], faults: Iterable[Fault]) -> list[Fault]:
    def located(fault: Fault) -> Fault:
        row, pair, *cell = map(int, fault.path)
        return body.fault(fault.cause, row, places[pair][cell[0]] if cell else None)

    return list(map(located, faults))
