"""The three ways in which tables make a market: one for both sides, a document, or flags."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from loaders.base.draft import Draft
from loaders.base.limits import refusal
from loaders.base.options import ReadOptions
from loaders.base.report import Report
from loaders.base.roster import OTHER, SIDES
from loaders.documents.table_specs import TableSpec
from loaders.files.disk import Disk
from loaders.files.grid import Grid
from loaders.joining.sides import Side, join
from loaders.joining.sources import Files, Source, sheets_by_role
from loaders.layouts import preflib
from loaders.layouts.detect import side_column, side_table, split_sides
from loaders.layouts.layout import Log
from loaders.tables import terms
from loaders.tables.header import find_table
from loaders.tables.table import Known, Table, describe_row
from loaders.tables.values import is_number

_ONE_SIDE = (
    "this holds only one side's preferences. Name the other side's file or sheet with --firm-table "
    "or --worker-table; or if the firms have none, give --quotas and one of --priority-score, "
    "--priority-rank and --priority-lottery; or if both sides are here, give --side-column"
)

Quotas = Mapping[str, Grid | int | None]


def from_file(draft: Draft, path: Path, options: ReadOptions, disk: Disk) -> Draft:
    """The market of a table or a workbook, and of the files that `options` name beside it."""
    files = Files(disk)
    sources = _named_sources(files, path, options)
    whole = None if sources else files.source(path, options)
    quotas = {side: _quotas(files, path, options, side, sources) for side in SIDES}
    files.close()
    return from_sources(draft, whole or sources, quotas, options, disk.report)


def from_sources(
    draft: Draft,
    sources: Source | Mapping[str, Source],
    quotas: Quotas,
    options: ReadOptions,
    report: Report,
) -> Draft:
    """The market of one source for both sides, or of one for each side that has preferences."""
    log = Log(report)
    sides = {side: Side(side, options.for_side(side), None, quotas[side]) for side in SIDES}
    if not isinstance(sources, Mapping) and options.has_priority:
        sources = {"workers": sources}
    if isinstance(sources, Mapping):
        _give_tables(sides, sources, log)
    elif isinstance(sources, Grid):
        for side, table in _both_sides(sources, options, log).items():
            sides[side].table = table
    else:
        raise refusal(sources.file, _ONE_SIDE.partition("; or if both")[0])
    return join(draft, sides, log)


def from_specs(draft: Draft, specs: Mapping[str, TableSpec], disk: Disk) -> Draft:
    """The market of a document's `tables`."""
    files, log = Files(disk), Log(disk.report)
    sources = {side: files.source(s.file, s.options, side) for side, s in specs.items() if s.file}
    sides = {side: _side_of_spec(files, side, spec) for side, spec in specs.items()}
    files.close()
    _give_tables(sides, sources, log)
    return join(draft, sides, log)


def _side_of_spec(files: Files, side: str, spec: TableSpec) -> Side:
    """In a document, `quotas` that is no number, sheet or file is a column."""
    options = spec.options
    given = str(options.quotas or "")
    book = files.workbook(spec.file) if spec.file else None
    is_elsewhere = (
        Path(given).suffix or files.disk.has(spec.folder / given) or (book and book.find(given))
    )
    if spec.quota_sheet:
        grid = files.grid(spec.quota_file or Path(), replace(options, sheet=spec.quota_sheet))
        return Side(side, options, None, grid)
    if given and spec.file and not is_elsewhere and not given.isdecimal():
        return Side(side, replace(options, quota_column=given))
    return Side(side, options, None, files.quotas(spec.file, spec.folder, options))


def _named_sources(files: Files, path: Path, options: ReadOptions) -> dict[str, Source]:
    """A source for each side, if flags or the names of sheets say that they are apart."""
    book = files.workbook(path)
    named = {"firms": options.firm_table, "workers": options.worker_table}
    by_role = sheets_by_role(book) if book and not options.sheet else {}
    sources: dict[str, Source] = {}
    for side, name in named.items():
        if name is not None and book and (book.find(str(name)) or not Path(name).suffix):
            sources[side] = files.source(path, replace(options, sheet=str(name)))
        elif name is not None:
            sources[side] = files.source(Path(name), replace(options, sheet=None), side)
    if options.has_priority:
        if len(sources) > 1:
            raise refusal(
                str(path), "a --priority flag is for a side with no table, but both have one"
            )
        return sources or {"workers": files.source(path, options, "workers")}
    if sources or by_role.keys() >= set(SIDES):
        return {side: sources.get(side) or files.source(path, options, side) for side in SIDES}
    return {}


def _quotas(
    files: Files, path: Path, options: ReadOptions, side: str, sources: Mapping[str, Source]
) -> Grid | int | None:
    own = options.for_side(side)
    book = files.workbook(path)
    if own.quotas is None and book:
        by_role = sheets_by_role(book)
        sheet = by_role.get("quotas" if side == "firms" else "worker quotas")
        if sources and side not in sources:
            sheet = sheet or by_role.get(side)
        own = replace(own, quotas=sheet)
    return files.quotas(path, Path(), own)


def _both_sides(grid: Grid, options: ReadOptions, log: Log) -> dict[str, Table]:
    if not grid.height:
        raise grid.refusal("there is no table here")
    table = find_table(grid, options.for_side("workers"), Known(), log.report)
    if not table.body.height:
        raise table.refusal("there are no rows under this header")
    column = side_column(table, options)
    if column is None:
        is_long = bool(terms.long_columns(table.headings))
        raise grid.refusal(f"there is no column 'side', so {_ONE_SIDE}" if is_long else _ONE_SIDE)
    return split_sides(table, column, options, log)


def _give_tables(sides: dict[str, Side], sources: Mapping[str, Source], log: Log) -> None:
    for name, source in sources.items():
        side, other = sides[name], sides[OTHER[name]]
        theirs = sources.get(other.name, other.quota_source)
        known = Known(theirs) if isinstance(theirs, Grid) else Known()
        if isinstance(theirs, preflib.Orders):
            known = Known(preflib.long_grid(theirs, Known()))
        if isinstance(source, preflib.Orders):
            source = preflib.long_grid(
                source, theirs if isinstance(theirs, preflib.Orders) else known
            )
            log.report.notice(
                f"{source.file}: voters have no names, so they are taken in its order"
            )
        side.table = _own_rows(side_table(source, side.options, known, log.report), side, log)
    for name in sources:
        _take_quota_row(sides[name], sides[OTHER[name]], log)
    for side in sides.values():
        if side.name not in sources and side.quota_source is None:
            file = next(iter(sources.values())).file
            raise refusal(
                file,
                f"the {side.name} have no table, so give their names and quotas with "
                "--quotas FILE, or one quota for all who are named with --quotas N",
            )


def _take_quota_row(side: Side, other: Side, log: Log) -> None:
    """A matrix may have the partners' quotas in its first or its last row."""
    table = side.table
    if table is None or table.body.height < 2:
        return
    for row in (0, table.body.height - 1):
        label, *cells = table.body.row(row)
        is_quotas = terms.is_surely_quota(label) and terms.key(label) != "max"
        if is_quotas and any(cells) and all(is_number(cell) for cell in cells if cell):
            side.table = table.with_rows(np.arange(table.body.height) != row)
            both = table.body.with_rows(slice(row, row + 1))
            both = both.with_heading(table.headings, int(table.head.rows[0]))
            where = describe_row(table.body, row)
            if other.quota_source is None:
                other.quota_source = both.with_columns(both.codes[1] != 0).transposed()
                log.report.notice(f"{both.source}: took {where} as the {other.name}' quotas")
            else:
                side.table.left_out.append(where)
            return


def _own_rows(table: Table, side: Side, log: Log) -> Table:
    """A table given for one side may have a side column all the same."""
    if not table.body.height and not terms.long_columns(table.headings):
        raise table.refusal("there are no rows under this header")
    says_side = side.options.side_column or "side" in map(str.casefold, table.headings)
    column = side_column(table, side.options) if says_side else None
    if column is None:
        return table
    split = split_sides(table, column, side.options, log)
    if split[OTHER[side.name]].body.height:
        log.report.notice(f"{table.body.source}: read only the rows of the {side.name} here")
    return split[side.name]
