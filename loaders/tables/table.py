"""A grid with its header found, and an account of what each column was taken for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from loaders.files.grid import Grid, Integers, Mask, letters
from loaders.tables.terms import key, question_and_option
from loaders.tables.values import usual_look
from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import some, unknown

SAMPLE = 200
"""How many rows are looked at to tell what kind of column it is."""

LEFT_OUT = "left out: "
"""How the role of a column that is not read begins. Its reason follows."""

_CELLS_SHOWN = 5


@dataclass
class Table:
    """With its ledger: `roles` says what columns are for, and `left_out` why rows are not read."""

    head: Grid
    body: Grid
    left_out: list[str] = field(default_factory=list)
    roles: dict[int, str] = field(default_factory=dict)

    @classmethod
    def under(cls, grid: Grid, header: int | None) -> Table:
        """The table under row `header` of a grid, or the whole grid if it has no header."""
        if header is None:
            return cls.under(grid.with_heading([""] * grid.width), 0)
        head, body = (
            grid.with_rows(s) for s in (slice(header, header + 1), slice(header + 1, None))
        )
        return cls(head, body)

    @cached_property
    def headings(self) -> list[str]:
        return self.head.row(0)

    @cached_property
    def filled(self) -> Mask:
        """Which columns have anything under the header."""
        filled = np.asarray(self.body.codes[:SAMPLE].any(axis=0))
        filled[~filled] = self.body.codes[:, ~filled].any(axis=0)
        return filled

    def with_rows(self, rows: slice | Integers | Mask) -> Table:
        copies = {"left_out": list(self.left_out), "roles": dict(self.roles)}
        return replace(self, body=self.body.with_rows(rows), **copies)  # type: ignore[arg-type]

    def without(self, reasons: dict[int, str]) -> Table:
        """Without some rows, each of which is entered in the ledger with its reason."""
        if not reasons:
            return self
        table = self.with_rows(np.delete(np.arange(self.body.height), list(reasons)))
        table.left_out += [f"{describe_row(self.body, n)}: {reasons[n]}" for n in sorted(reasons)]
        return table

    def free(self) -> list[int]:
        """The columns that have no role yet."""
        return [column for column in range(self.body.width) if column not in self.roles]

    def unread(self) -> list[int]:
        """Those of them that hold anything."""
        return [column for column in self.free() if self.filled[column]]

    def having(self, role: str) -> list[int]:
        return sorted(column for column, own in self.roles.items() if own == role)

    def claim(self, columns: Iterable[int], role: str) -> None:
        self.roles.update(dict.fromkeys(columns, role))

    def leave_out(self, columns: Iterable[int], reason: str) -> None:
        self.claim(columns, LEFT_OUT + reason)

    def sample(self, column: int, most: int = SAMPLE) -> list[str]:
        """The first few cells of a column that are not empty."""
        codes = self.body.codes[: 50 * SAMPLE, column]
        return self.body.spell(codes[codes.nonzero()[0][:most]])

    def look(self, column: int) -> str:
        """What most of a column's cells look like."""
        if column not in self._looks:
            self._looks[column] = usual_look(self.sample(column, 20))
        return self._looks[column]

    @cached_property
    def _looks(self) -> dict[int, str]:
        return {}

    def tells_rows_apart(self, column: int, share: float = 0.66) -> bool:
        """As names do, which are in nearly every row and differ but for second answers."""
        codes = self.body.codes[:SAMPLE, column].tolist()
        return len(set(codes) - {0}) >= share * len(codes)

    def texts(self, columns: list[int]) -> list[str]:
        """The distinct cells of some columns."""
        return self.body.spell(self.body.distinct(self.body.codes[:, columns]))

    def matching(self, name: str) -> list[int]:
        """The columns that a user means by a heading, by a question of several, or by a letter."""
        wanted = key(" ".join(name.split()))
        headings = list(enumerate(self.headings))
        lettered = enumerate(map(letters, self.head.columns.tolist()))
        return (
            [n for n, heading in headings if key(heading) == wanted]
            or [n for n, heading in headings if key(question_and_option(heading)[0]) == wanted]
            or [n for n, letter in lettered if letter == name and not self.head.turned]
        )

    def column(self, name: str, flag: str) -> int:
        """The one column that a user named with `flag`."""
        found = self.matching(name)
        if len(found) > 1:
            raise self.refusal(f"{flag}: {name!r} is {self.describe(found)}; give one's letter")
        if not found:
            known = [heading for heading in self.headings if heading]
            raise self.refusal(f"{flag}: {unknown('column', name, known)} (of {some(known, 12)})")
        return found[0]

    def label(self, column: int) -> str:
        heading, name = self.headings[column], self.head.column_name(column)
        if not self.head.columns[column]:
            return heading or "the index"
        return f"{name} ({heading})" if heading and self.head.rows[0] else name

    def describe(self, columns: list[int]) -> str:
        if len(columns) > 3:
            ends = f"from {self.label(columns[0])} to {self.label(columns[-1])}"
            return f"{len(columns):,} {'rows' if self.head.turned else 'columns'}, {ends}"
        return some([self.label(column) for column in columns])

    def refusal(self, cause: str, column: int | None = None) -> InputError:
        return self.head.refusal(cause, 0, column)


def describe_row(grid: Grid, row: int) -> str:
    cells = ", ".join(filter(None, grid.row(row)))
    return f"{grid.row_name(row)} ({cells if len(cells) < 60 else cells[:57] + '...'})"


def cell_faults(
    grid: Grid, rows: Integers, columns: Integers, codes: Integers, cause: Iterable[tuple[int, str]]
) -> Iterator[Fault]:
    """Faults for some cells, given the cause for each of their codes. Repeats are summed up."""
    for code, why in cause:
        cells = np.flatnonzero(codes == code)
        for shown, cell in enumerate(cells[:_CELLS_SHOWN].tolist(), 1):
            rest = len(cells) - shown if shown == _CELLS_SHOWN else 0
            tail = f" (and the same in {rest:,} more)" if rest else ""
            yield grid.fault(why + tail, int(rows[cell]), int(columns[cell]))
