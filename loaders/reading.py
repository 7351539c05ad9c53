"""From a path to a market: which reader takes the file, and what it has to tell."""

from __future__ import annotations

import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from loaders.base.draft import Draft
from loaders.base.limits import refuse
from loaders.base.options import ReadOptions
from loaders.base.report import Report, warn
from loaders.base.roster import composed
from loaders.base.unlisted import complete_entries
from loaders.documents.market_document import heading, read_document
from loaders.documents.numbered import looks_numbered, read_numbered
from loaders.documents.table_specs import table_specs
from loaders.files.disk import Contents, Disk
from loaders.files.parsing import DOCUMENT_SUFFIXES, parse
from loaders.files.trees import Parsed
from stablelattice.base.budget import DEFAULT_BUDGET, Progress
from stablelattice.base.collector import collector_paused
from stablelattice.base.errors import InputError
from stablelattice.markets.market import Market, SubmittedMarket

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
_PREFLIB_SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")

SUFFIXES = (*DOCUMENT_SUFFIXES, *_TABLE_SUFFIXES, *_PREFLIB_SUFFIXES, ".txt")
"""The endings, in lower case, of the files that may hold a market."""

_DOCUMENT = re.compile(r"\A\s*\{|^(firms|workers|tables):", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Reading:
    """A market, and how it was read."""

    market: Market
    report: Report

    @property
    def notices(self) -> list[str]:
        """What was decided for the user, who should be told."""
        return self.report.notices

    @property
    def files(self) -> list[Path]:
        """Every file that was read."""
        return self.report.files


def read(
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    contents: Contents | None = None,
    budget: int = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> Reading:
    """Read the market in a file of any format. Raises `InputError` with all of its faults.

    With `contents`, the bytes of `path` and of its `referenced_files`, no disk is touched.
    `budget` and `progress` are those of `break_ties`.
    """
    with collector_paused():
        draft, report = read_draft(path, options, contents=contents)
        return Reading(
            draft.market(options.tie_rule if options else None, budget, progress), report
        )


def read_submitted(
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    contents: Contents | None = None,
) -> tuple[SubmittedMarket, Report]:
    """A file's market with its ties unbroken, whatever rule is given, and how it was read."""
    with collector_paused():
        draft, report = read_draft(path, options, contents=contents)
        return draft.submitted(), report


def read_draft(
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    contents: Contents | None = None,
) -> tuple[Draft, Report]:
    """A file's market before it is checked, and how it was read."""
    options, report = options or ReadOptions(), Report()
    draft = _draft(Path(path), options, Disk(report, contents))
    draft.words = options.words or draft.words
    return draft, report


def load(path: str | PathLike[str], **options: Any) -> Market:
    """The market in a file of any format. The keywords are the fields of `ReadOptions`.

    Notices become warnings.
    """
    reading = read(path, ReadOptions(**options))
    warn(reading.report)
    return reading.market


def convert(
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    budget: int = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> tuple[dict[str, Any], Report]:
    """A file's market as a document, and how it was read. Ties stay unless a rule breaks them."""
    with collector_paused():
        draft, report = read_draft(path, options)
        return draft.document(options.tie_rule if options else None, budget, progress), report


def referenced_files(path: str | PathLike[str], options: ReadOptions | None = None) -> list[Path]:
    """The other files that reading `path` would open. A file that cannot be read names none."""
    path, options, disk = Path(path), options or ReadOptions(), Disk(Report())
    found: list[Path | None] = list(map(Path, options.files))
    if path.suffix.lower() in DOCUMENT_SUFFIXES:
        try:
            text = disk.text(path, options.encoding)
            if "tables" in text and _has_tables(parsed := parse(text, path)):
                specs = table_specs(parsed, options, []).values()
                found += [file for spec in specs for file in spec.files]
        except InputError:
            pass
    return list(dict.fromkeys(file for file in found if file and file != path and disk.has(file)))


def _draft(path: Path, options: ReadOptions, disk: Disk) -> Draft:
    suffix, draft = path.suffix.lower(), Draft(composed(path.stem), str(path), {})
    is_numbered = options.layout in ("hospitals", "one-to-one")
    if is_numbered or not (disk.is_binary(path) or suffix in _TABLE_SUFFIXES + _PREFLIB_SUFFIXES):
        text = disk.text(path, options.encoding)
        if suffix in DOCUMENT_SUFFIXES or _DOCUMENT.search(text, 0, 10_000):
            disk.release()
            return _from_document(parse(text, path), draft.name, options, disk)
        has_more = (
            options.firm_table
            or options.worker_table
            or options.has_priority
            or options.supervisors
        )
        if is_numbered or (looks_numbered(text) and not has_more):
            _no_table_flags(options, str(path))
            draft = read_numbered(draft, text, options.layout if is_numbered else None, disk.report)
            return _completed(draft, options)
    from loaders.joining.assemble import from_file

    return from_file(draft, path, options, disk)


def _has_tables(parsed: Parsed) -> bool:
    return isinstance(parsed.value, dict) and "tables" in parsed.value


def _from_document(parsed: Parsed, stem: str, options: ReadOptions, disk: Disk) -> Draft:
    if not _has_tables(parsed):
        _no_table_flags(options, parsed.file)
        return _completed(read_document(parsed, stem, disk.report), options)
    from loaders.joining.assemble import from_specs

    draft = heading(parsed, stem)
    specs = table_specs(parsed, options, draft.faults)
    refuse(parsed.locate(draft.faults))
    return from_specs(draft, specs, disk)


def _no_table_flags(options: ReadOptions, file: str) -> None:
    """Flags that would change a market are never passed over in silence."""
    if (
        options.files
        or options.has_priority
        or (options.quotas, options.supervisors) != (None, None)
    ):
        flags = "--quotas, --supervisors, --firm-table, --worker-table and the --priority flags"
        raise InputError(f"{file}: this is a whole market, and {flags} are for tables")


def _completed(draft: Draft, options: ReadOptions) -> Draft:
    for side, place in options.by_side("unlisted").items():
        if place == "last":
            complete_entries(draft, side)
    return draft
