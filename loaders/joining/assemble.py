"""The three ways in which tables make a market: one for both sides, a document, or flags."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from loaders.base.draft import Draft
from loaders.base.limits import refusal
from loaders.base.options import ReadOptions
from loaders.base.report import Report
from loaders.base.roster import OTHER, SIDES
from loaders.documents.table_specs import TableSpec
from loaders.files.disk import Disk
from loaders.files.grid import Grid
from loaders.joining.both_sides import side_column, split_sides
from loaders.joining.market import join
from loaders.joining.sheets import (
    account_for_sheets,
    sheet_of_partners,
    sheet_of_wishes,
    sheet_with_column,
    sheets_by_role,
)
from loaders.joining.side import Side
from loaders.joining.sources import Files, Source
from loaders.layouts import preflib
from loaders.layouts.layout import Log
from loaders.tables import terms
from loaders.tables.evidence import Known, Recurring
from loaders.tables.header import find_table
from loaders.tables.table import Table, describe_row
from loaders.tables.turning import side_table
from loaders.tables.values import is_number
from loaders.weighing.pair_rows import long_columns

_ONE_SIDE = (
    "this holds only one side's preferences. Name the other side's file or sheet with --firm-table "
    "or --worker-table; or if the firms have none, give --quotas and one of --priority-score, "
    "--priority-rank and --priority-lottery; or if both sides are here, give --side-column"
)


def from_file(draft: Draft, path: Path, options: ReadOptions, disk: Disk) -> Draft:
    """The market of a table or a workbook, and of the files that `options` name beside it."""
    files = Files(disk)
    book, ignored = files.workbook(path), options.ignore
    if book:
        spare = [name for name in ignored if name in book.visible and book.visible[1:]]
        book.visible = [name for name in book.visible if name not in spare]
        options = replace(options, ignore=tuple(name for name in ignored if name not in spare))
    sources = _named_sources(files, path, options)
    whole = None if sources else files.source(path, options)
    sides = {
        side: _side_of_flags(files, path, options.for_side(side), side, sources) for side in SIDES
    }
    if book and not (options.sheet or options.worker_table):
        account_for_sheets(book, files.sheets_read(path))
    files.close()
    return from_sources(draft, whole or sources, sides, options, disk.report)


def from_sources(
    draft: Draft,
    sources: Source | Mapping[str, Source],
    sides: dict[str, Side],
    options: ReadOptions,
    report: Report,
) -> Draft:
    """The market of one source for both sides, or of one for each side that has preferences."""
    log = Log(report)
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
    for name, side in sides.items():
        _open_others(files, side, specs[OTHER[name]].file, sources.get(OTHER[name]))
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
    return Side(side, options, None, files.part(options.quotas, spec.file, options, spec.folder))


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
    is_supervised = options.supervisors or ("supervisors" in by_role and not options.firm_table)
    if options.has_priority or (is_supervised and "firms" not in sources):
        if len(sources) > 1:
            raise refusal(
                str(path), "a --priority flag is for a side with no table, but both have one"
            )
        if book and not (sources or options.sheet):
            options = replace(options, sheet=sheet_of_wishes(book, by_role))
        return sources or {"workers": files.source(path, options, "workers")}
    if sources or by_role.keys() >= set(SIDES):
        return {side: sources.get(side) or files.source(path, options, side) for side in SIDES}
    return {}


def _side_of_flags(
    files: Files, path: Path, options: ReadOptions, name: str, sources: Mapping[str, Source]
) -> Side:
    """The sheets of `path` stand in for flags that are not given."""
    book, main = files.workbook(path), sources.get(OTHER[name])
    by_role = sheets_by_role(book) if book else {}
    is_bare = bool(sources) and name not in sources
    if is_bare and name == "firms" and options.supervisors is None:
        options = replace(options, supervisors=by_role.get("supervisors"))
    side = Side(name, options)
    _open_others(files, side, path, main if is_bare else None)
    quotas = options.quotas
    if quotas is None:
        quotas = by_role.get("quotas" if name == "firms" else "worker quotas")
        quotas = quotas or (by_role.get(name) if is_bare else None)
    if quotas is None and is_bare and book and isinstance(main, Grid):
        quotas = sheet_of_partners(book, main, files.sheets_read(path))
    side.quota_source = files.part(quotas, path, options)
    return side


def _open_others(files: Files, side: Side, path: Path | None, applicants: Source | None) -> None:
    """A priority's column may be on another sheet than the `applicants` are."""
    options = side.options
    if side.name == "firms":
        side.supervisor_source = files.part(options.supervisors, path, options)
    if applicants and options.priority_column:
        given, book = options.priority_table, files.workbook(path) if path else None
        if given is None and book and isinstance(applicants, Grid):
            given = sheet_with_column(book, applicants, options.priority_column)
        side.priority_source = files.part(given, path, options)


def _both_sides(grid: Grid, options: ReadOptions, log: Log) -> dict[str, Table]:
    if not grid.height:
        raise grid.refusal("there is no table here")
    table = find_table(grid, options.for_side("workers"), Recurring(grid), log.report)
    if not table.body.height:
        raise table.refusal("there are no rows under this header")
    column = side_column(table, options)
    if column is None:
        is_long = bool(long_columns(table.headings))
        raise grid.refusal(f"there is no column 'side', so {_ONE_SIDE}" if is_long else _ONE_SIDE)
    return split_sides(table, column, options, log)


def _give_tables(sides: dict[str, Side], sources: Mapping[str, Source], log: Log) -> None:
    for name, source in sources.items():
        side, other = sides[name], sides[OTHER[name]]
        theirs = sources.get(other.name, other.quota_source)
        known = Known(theirs) if isinstance(theirs, Grid) else Known()
        if isinstance(source, Grid) and not isinstance(theirs, Grid):
            known = Recurring(source)
        if isinstance(theirs, preflib.Orders):
            known = Known(preflib.long_grid(theirs, Known()))
        if isinstance(source, preflib.Orders):
            if isinstance(theirs, int):
                other.names = source.alternatives() or []
            source = preflib.long_grid(
                source,
                theirs if isinstance(theirs, preflib.Orders) else known,
                bool(side.options.scale),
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
            use = (
                f"the {other.name}' quotas"
                if other.quota_source is None
                else "the quotas are given elsewhere"
            )
            side.table = table.without({row: use})
            both = table.body.with_rows(slice(row, row + 1))
            both = both.with_heading(table.headings, int(table.head.rows[0]))
            where = describe_row(table.body, row)
            if other.quota_source is None:
                other.quota_source = both.with_columns(both.codes[1] != 0).transposed()
                log.report.notice(f"{both.source}: took {where} as the {other.name}' quotas")
            return


def _own_rows(table: Table, side: Side, log: Log) -> Table:
    """A table given for one side may have a side column all the same."""
    if not table.body.height and not long_columns(table.headings):
        raise table.refusal("there are no rows under this header")
    says_side = side.options.side_column or "side" in map(str.casefold, table.headings)
    column = side_column(table, side.options) if says_side else None
    if column is None:
        return table
    split = split_sides(table, column, side.options, log)
    if split[OTHER[side.name]].body.height:
        log.report.notice(f"{table.body.source}: read only the rows of the {side.name} here")
    return split[side.name]
