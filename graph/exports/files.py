"""An export as a file, which appears whole or not at all."""

from __future__ import annotations

import io
import os
import uuid
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal

from graph.drawing import MOST_DRAWN, diagrams, legible_lattice
from graph.drawing.svg import svg
from graph.exports import allocations, networks, sheets
from graph.exports.objects import GRAPHS, LISTINGS, check_choice, check_request
from graph.exports.tables import TABLES, Table
from stablelattice import InputError, Lattice
from stablelattice.answers.allocation import Allocation
from stablelattice.answers.listing import bounded
from stablelattice.base.collector import collector_paused
from stablelattice.base.names import counted

Kind = Literal["svg", "dot", "graphml", "csv", "xlsx"]
What = Literal["lattice", "cycles", "matchings", "assignments", "pairs"]
_Written = tuple[bytes, list[str]]


def export(
    lattice: Lattice,
    path: str | os.PathLike[str],
    what: What | None = None,
    limit: int | None = None,
    kind: Kind | None = None,
) -> list[str]:
    """Write a file of the `kind` that its suffix names, and return sentences on what it lacks.

    By default a picture or graph holds the lattice, a CSV file the matchings, and a workbook
    every table. `limit` keeps the first so many matchings, or cycles in a graph of cycles.
    """
    target = Path(path)
    content, notices = _WRITERS[kind_of(target, kind)](lattice, what, bounded(limit))
    _save(content, target)
    if what == "cycles" and not lattice.aggregate_demand:
        notices.append(diagrams.why_no_cycles(lattice))
    return [notice for notice in notices if notice]


def export_allocation(allocation: Allocation, path: str | os.PathLike[str]) -> list[str]:
    """Write the workbook (.xlsx) or the workers' rows (.csv), and return what had to be cut."""
    content, notices = allocation_file(allocation, allocation_kind(Path(path)))
    _save(content, Path(path))
    return notices


def allocation_kind(path: Path) -> str:
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"{path}: end the name with .xlsx for the workbook, or .csv for its rows")
    return path.suffix.lower()[1:]


def export_table(table: Table, path: Path, about: list[str]) -> list[str]:
    """Write one table as .xlsx, with `about` on a sheet beside it, or as .csv."""
    content, notices = _tables_file(allocation_kind(path), [table], about)
    _save(content, path)
    return notices


@collector_paused()
def allocation_file(allocation: Allocation, kind: str) -> _Written:
    if kind == "csv":
        return _tables_file(kind, [allocations.workers(allocation)])
    return _tables_file(kind, list(allocations.allocation_tables(allocation).values()))


def _tables_file(kind: str, tables: list[Table], about: Sequence[str] = ()) -> _Written:
    if kind == "csv":
        [table] = tables
        return sheets.csv_bytes(list(table.columns), table.rows), []
    file = io.BytesIO()
    notices = sheets.write_workbook(tables, file, about, in_memory=True)
    return file.getvalue(), notices


def kind_of(path: Path, kind: str | None) -> str:
    found = kind or path.suffix.lower().removeprefix(".").replace("gv", "dot")
    if found not in _WRITERS:
        suffixes = ", ".join(f".{name}" for name in _WRITERS)
        raise InputError(f"{path}: end the name with one of {suffixes}, or give its kind (--to)")
    return found


def _save(content: bytes, path: Path) -> None:
    try:
        if _is_stream(path):
            with path.open("ab") as stream:
                stream.write(content)
            return
        target = path.resolve()
        draft = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            draft.write_bytes(content)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None


def _is_stream(path: Path) -> bool:
    """A pipe or a device is not replaced; nor is a file that /dev/stdout happens to lead to."""
    is_descriptor = path.parent in (Path("/dev"), Path("/dev/fd"))
    return path.exists() and (is_descriptor or not path.is_file())


def _diagram(lattice: Lattice, what: str | None, limit: int | None) -> diagrams.Diagram:
    check_request(lattice, what or "lattice", GRAPHS, limit)
    return (diagrams.first_cycles if what == "cycles" else diagrams.hasse)(lattice, limit)


def _svg(lattice: Lattice, what: str | None, limit: int | None) -> _Written:
    check_choice(what or "lattice", GRAPHS, limit)
    if what != "cycles" and limit is None:
        diagram = legible_lattice(lattice)
    else:
        diagram = _diagram(lattice, what, limit or MOST_DRAWN)
    return svg(diagram).encode(), [diagram.left_out]


def _dot(lattice: Lattice, what: str | None, limit: int | None) -> _Written:
    diagram = _diagram(lattice, what, limit)
    return networks.dot(diagram).encode(), [diagram.left_out]


def _graphml(lattice: Lattice, what: str | None, limit: int | None) -> _Written:
    check_request(lattice, what or "lattice", GRAPHS, limit)
    graph = GRAPHS[what or "lattice"](lattice, limit)
    if what == "cycles":
        left_out = diagrams.first_cycles(lattice, limit).left_out
    else:
        left_out = diagrams.first_of(lattice, len(graph))
    return networks.graphml(graph).encode(), [left_out]


def _csv(lattice: Lattice, what: str | None, limit: int | None) -> _Written:
    name = what or "matchings"
    check_request(lattice, name, TABLES, limit)
    table = TABLES[name](lattice, limit)
    notices = _cut(lattice, [name], limit)
    if name == "matchings" and lattice.fixed_pairs:
        notices.append(
            f"The column pairs leaves out the {counted(len(lattice.fixed_pairs), 'pair')} that "
            "every stable matching has; the table assignments (--what) lists matchings whole."
        )
    return sheets.csv_bytes(list(table.columns), table.rows), notices


def _xlsx(lattice: Lattice, what: str | None, limit: int | None) -> _Written:
    names = [what] if what else list(TABLES)
    for name in names:
        check_request(lattice, name, TABLES, limit)
    left_out, file = _cut(lattice, names, limit), io.BytesIO()
    tables = [TABLES[name](lattice, limit) for name in names]
    notices = sheets.write_workbook(tables, file, [*sheets.about(lattice), *left_out])
    return file.getvalue(), left_out + notices


def _cut(lattice: Lattice, names: list[str], limit: int | None) -> list[str]:
    if limit is None or set(names).isdisjoint(LISTINGS):
        return []
    left_out = diagrams.first_of(lattice, min(limit, lattice.count or limit))
    return [left_out] if left_out else []


_WRITERS: dict[str, Callable[[Lattice, str | None, int | None], _Written]] = {
    "svg": _svg,
    "dot": _dot,
    "graphml": _graphml,
    "csv": _csv,
    "xlsx": _xlsx,
}
