"""Which sheet of a workbook holds which part of a market: by its name, or by what is in it."""

from __future__ import annotations

import re
from collections import Counter
from typing import TYPE_CHECKING

from loaders.base.limits import refusal
from loaders.base.roster import SIDES
from loaders.files.grid import Grid
from loaders.tables import cell_lists, terms
from loaders.tables.evidence import Known
from loaders.tables.table import SAMPLE
from loaders.tables.values import is_value, look
from loaders.tables.vocabulary import SPARE, SUPERVISOR
from loaders.weighing.pair_rows import long_columns

if TYPE_CHECKING:
    from loaders.files.workbook import Workbook

_ANSWERS = re.compile(r"(form )?responses|réponses|formularantworten|respuestas", re.IGNORECASE)


def sheets_by_role(book: Workbook) -> dict[str, str]:
    """The sheets that alone are named for a side, `quotas`, `worker quotas` or `supervisors`."""
    found: dict[str, list[str]] = {}
    for name in book.visible:
        role = terms.side_named(name)
        if terms.is_quota_heading(name):
            role = "worker quotas" if role == "workers" else "quotas"
        found.setdefault(role or "", []).append(name)
    of_firms = [*found.get("firms", []), *found.get("quotas", [])]
    if any(not terms.says(name, SUPERVISOR) for name in found.get("firms", [])) or (
        of_firms and _has_heading(book.grid(of_firms[-1]), SUPERVISOR, after=1)
    ):
        staff = [
            name
            for name in book.visible
            if terms.says(name, SUPERVISOR) and _is_of_supervisors(book.grid(name))
        ]
        found = {role: [n for n in names if n not in staff] for role, names in found.items()}
        found["supervisors"] = staff
    for role, names in found.items():
        if len(names) > 1:
            found[role] = [n for n in names if terms.is_list_heading(n) or terms.cells_named(n)]
    roles = {role: names[0] for role, names in found.items() if role and len(names) == 1}
    missing = [side for side in SIDES if side not in roles]
    answers = [name for name in book.visible if _ANSWERS.match(name)]
    if len(missing) == 1 and len(answers) == 1 and answers[0] not in roles.values():
        roles[missing[0]] = answers[0]
    return roles


def _has_heading(grid: Grid, words: frozenset[str], after: int) -> bool:
    return any(terms.says(cell, words) for cells in grid.top(5) for cell in cells[after:])


def _is_of_supervisors(grid: Grid) -> bool:
    cells = [cell for row in grid.top(5) for cell in row]
    return any(map(terms.is_limit_heading, cells)) or _is_labelled(grid)


def main_sheet(book: Workbook) -> str:
    """The one sheet with preferences, leaving aside notes, quotas and marks."""
    names = [name for name in book.visible if not terms.is_quota_heading(name)] or book.visible
    for fits in (lambda grid: min(grid.codes.shape) > 1, _is_labelled):
        if len(names) > 1:
            names = [name for name in names if fits(book.grid(name))] or names
    if len(names) > 1 and not any(_is_labelled(book.grid(name)) for name in names):
        counts = {name: _choices_among(book, name) for name in names}
        names = [name for name in names if 2 * counts[name] >= max(counts.values())]
    if len(names) != 1:
        raise refusal(
            book.file,
            f"which of the sheets {', '.join(map(repr, names or book.names))} is what? Name one "
            "with --sheet, or each side's with --firm-table and --worker-table",
        )
    return names[0]


def _is_labelled(grid: Grid) -> bool:
    return any(
        long_columns(cells) or any(c.endswith("]") or terms.is_sure_choice(c) for c in cells[1:])
        for cells in grid.top(10)
    )


def _choices_among(book: Workbook, name: str) -> int:
    """How many cells name what another sheet has, but for the column that names most."""
    known = Known(*(book.grid(other) for other in book.visible if other != name))
    columns = zip(*book.grid(name).top(), strict=True)
    counts = [sum(known.is_named_in(cell) for cell in cells if cell) for cells in columns]
    return sum(counts) - max(counts, default=0)


def sheet_of_wishes(book: Workbook, roles: dict[str, str]) -> str | None:
    """The workers' sheet may only list them, with their choices on a sheet that names no side."""
    own = roles.get("workers")
    others = [n for n in book.visible if n not in roles.values() and not terms.says(n, SPARE)]
    if own is None or not others or _is_labelled(grid := book.grid(own)):
        return None
    is_matrix = any(2 * sum(map(is_value, cells)) > len(cells) > 3 for cells in grid.top(10))
    least = 2 * _choices_among(book, own)
    found = [name for name in others if _choices_among(book, name) > least]
    found = [name for name in others if _is_labelled(book.grid(name))] or found
    return found[0] if len(found) == 1 and not (is_matrix or least > grid.height) else None


def account_for_sheets(book: Workbook, read: set[str | None]) -> None:
    """An unread sheet is a fault if it goes on with a table, or has limits for names in one."""
    grids = [book.grid(name) for name in read if name] if set(book.visible) - read else []
    for name in (n for n in book.visible if n not in read and not terms.says(n, SPARE)):
        grid = book.grid(name)
        if grid.height < 2 or re.search(r"20\d\d", name):
            continue
        is_limits = any(map(terms.is_limit_heading, grid.row(0))) and not (
            terms.is_quota_heading(name) or terms.side_named(name)
        )
        for other in (other for other in grids if other.height):
            if grid.row(0) == other.row(0) and _is_labelled(grid):
                cause = f"this is headed as the sheet {other.sheet!r} is; make them one sheet"
            elif is_limits and _has_column_of(grid, _repeated(other)):
                cause = f"these look like limits; if they are shared, use --supervisors {name!r}"
            else:
                continue
            raise grid.refusal(f"{cause}, or leave it out with --ignore {name!r}")


def _repeated(grid: Grid) -> set[str]:
    """The texts that come again in a table of quotas, as supervisors do."""
    rows = grid.top(SAMPLE)
    counts = Counter(cell for cells in rows for cell in cells[1:] if cell and look(cell) == "text")
    has_quotas = not _is_labelled(grid) and any(map(terms.is_quota_heading, rows[0]))
    return {text for text in counts if counts[text] > 1 and has_quotas}


def sheet_of_partners(book: Workbook, main: Grid, taken: set[str | None]) -> str | None:
    """The one other sheet with a column of those whom the `main` sheet names again and again."""
    rows = main.top(SAMPLE)
    texts = [cell for cells in rows for cell in cells if cell and look(cell) == "text"]
    names = [name for text in texts for name in set(cell_lists.possible_names(text))]
    named = {name for name, times in Counter(names).items() if times > 1}
    named |= {
        option for cells in rows[:3] for cell in cells[1:] for _, option in terms.readings(cell)
    }
    found = [
        sheet
        for sheet in book.visible
        if sheet not in taken and _has_column_of(book.grid(sheet), named)
    ]
    return found[0] if len(found) == 1 else None


def _has_column_of(grid: Grid, names: set[str]) -> bool:
    columns = ([c for c in cells if c] for cells in zip(*grid.top(SAMPLE)[1:], strict=True))
    return any(
        len(set(cells)) == len(cells) and 2 * len(names.intersection(cells)) >= len(cells) > 0
        for cells in columns
    )


def sheet_with_column(book: Workbook, main: Grid, heading: str) -> str | None:
    """The other sheet that has a heading, if the `main` one does not."""
    wanted = terms.key(" ".join(heading.split()))

    def has_it(grid: Grid) -> bool:
        return any(terms.key(c) == wanted for cells in grid.top(10) for c in cells if c)

    if has_it(main):
        return None
    found = [name for name in book.visible if has_it(book.grid(name))]
    if len(found) > 1:
        cause = f"the sheets {' and '.join(map(repr, found))} have a column {heading!r}"
        raise refusal(book.file, f"{cause}; say which with --priority-table")
    return found[0] if found else None
