"""Files about the pairs of a market: a matching, or a weight for each pair."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from loaders.base.draft import Locator
from loaders.base.limits import MOST_FAULTS, refusal, refuse
from loaders.base.report import Report, warn
from loaders.base.roster import Roster
from loaders.files.disk import Disk
from loaders.files.parsing import DOCUMENT_SUFFIXES, parse
from loaders.files.trees import Steps, kind_of, repeated_keys
from stablelattice.answers.allocation import digest
from stablelattice.base.errors import Fault
from stablelattice.base.names import Pair, some
from stablelattice.markets.market import SubmittedMarket

_WEIGHT = re.compile(
    r"[-+]?(\d{1,200}\.?\d{0,200}|\.\d{1,200})([eE][-+]?\d{1,3})?|-?\d{1,200}/0*[1-9]\d{0,200}"
)

Row = tuple[Steps, list[Any]]
"""Where a row is, and its firm, its worker and perhaps its weight."""
_Pairs = dict[Pair, Fraction]


def load_matching(path: str | PathLike[str], market: SubmittedMarket) -> list[Pair]:
    """The pairs in a firm,worker table, a list of them, or a result of `best` or `allocate`."""
    return list(_load(Path(path), market, ("firm", "worker")))


def load_weights(path: str | PathLike[str], market: SubmittedMarket) -> dict[Pair, Fraction]:
    """Exact weights, from a firm,worker,weight table or the same rows in JSON or YAML.

    A document may also nest them, as `{firm: {worker: weight}}`.
    """
    return _load(Path(path), market, ("firm", "worker", "weight"))


def _load(path: Path, market: SubmittedMarket, columns: tuple[str, ...]) -> _Pairs:
    report = Report()
    disk = Disk(report)
    rosters = Roster("firms", market.firms, report), Roster("workers", market.workers, report)
    rosters[0].kind, rosters[1].kind = market.sides.firm, market.sides.worker
    if path.suffix.lower() in DOCUMENT_SUFFIXES or disk.data(path).lstrip()[:1] in (b"[", b"{"):
        parsed, faults = parse(disk.text(path, None), path), list[Fault]()
        rows = _document_rows(parsed.value, columns, faults)
        found = _weights(rows, rosters, faults, parsed.locate)
    else:
        from loaders.pair_tables import PairTables

        tables = PairTables(disk, path, columns, rosters)
        read = tables.read(market.sides)
        sheets = {sheet: _weights(rows, rosters, [], locate) for sheet, rows, locate in read}
        found = _edited(sheets, tables.mentions, str(path), report)
    for roster in rosters:
        roster.tell(str(path))
    warn(report, depth=1)
    return found


def _edited(
    sheets: Mapping[str, _Pairs], mentions: Callable[[str], bool], file: str, report: Report
) -> _Pairs:
    """A workbook of `allocate` has its pairs twice, and their digest tells which were edited."""
    edited = [sheet for sheet, pairs in sheets.items() if not mentions(digest(pairs))]
    first, *others = edited or sheets
    for other in others:
        if differing := sheets[first].items() ^ sheets[other].items():
            about = some(sorted({worker for (_, worker), _ in differing}))
            cause = f"the sheets {first} and {other} differ about {about}; make them agree"
            raise refusal(file, f"{cause}, or delete one")
    if edited and (stale := [sheet for sheet in sheets if sheet not in edited]):
        report.notice(f"{file}: read the sheet {first}, whose edits {some(stale)} does not have")
    elif not edited and not others:
        report.notice(f"{file}: only the sheet {first} has pairs under headings, and no edits")
    return sheets[first]


def _weights(
    rows: Iterable[Row], rosters: tuple[Roster, Roster], faults: list[Fault], locate: Locator
) -> _Pairs:
    found: _Pairs = {}
    for at, row in rows:
        firm, worker = names = [roster.find(row[n]) for n, roster in enumerate(rosters)]
        weight = row[2].strip() if len(row) > 2 else "1"
        wrong = [Fault(rosters[n].why_not(row[n]), (*at, n)) for n in (0, 1) if names[n] is None]
        if not _WEIGHT.fullmatch(weight):
            wrong.append(Fault(f"a weight is a number, not {weight!r}", (*at, 2)))
        if (firm, worker) in found:
            wrong.append(Fault(f"the pair ({firm}, {worker}) is listed twice", at))
        if firm is not None and worker is not None:
            found[firm, worker] = Fraction(0 if wrong else weight)
        faults += wrong
        if len(faults) > MOST_FAULTS:
            break
    refuse(locate(faults))
    return found


def _document_rows(top: object, columns: tuple[str, ...], faults: list[Fault]) -> Iterator[Row]:
    for at, row in _listed(top, columns, faults):
        faults += repeated_keys(row, at)
        if isinstance(row, dict) and all(column in row for column in columns):
            row = [row[column] for column in columns]
        if isinstance(row, list) and list(map(type, row)) == [str] * len(columns):
            yield at, row
        else:
            faults.append(Fault(f"expected [{', '.join(columns)}] here", at))


def _listed(top: object, columns: tuple[str, ...], faults: list[Fault]) -> list[tuple[Steps, Any]]:
    faults += repeated_keys(top, ())
    if isinstance(top, list):
        return [((n,), row) for n, row in enumerate(top)]
    if not isinstance(top, dict):
        faults.append(Fault(f"expected a list of [{', '.join(columns)}], not {kind_of(top)}"))
        return []
    keys = ["weights"] if "weight" in columns else ["fixed_pairs", "pairs"]
    if isinstance(top.get(keys[-1]), list):
        lists = [key for key in keys if isinstance(top.get(key), list)]
        return [((key, n), row) for key in lists for n, row in enumerate(top[key])]
    if "objective" in top and isinstance(top.get("workers"), list):
        return [row for n, given in enumerate(top["workers"]) for row in _allocated(n, given)]
    if "matchings" in top and "fixed_pairs" in top:
        faults.append(Fault("this is a whole lattice; give one matching, such as `best` prints"))
        return []
    return [row for firm, given in top.items() for row in _nested(firm, given, faults)]


def _allocated(number: int, row: Any) -> list[tuple[Steps, Any]]:
    """The pairs in a worker's row of `allocate`. What has another shape is left to be refused."""
    at = ("workers", number)
    try:
        partners = enumerate(row["partners"])
        return [((*at, "partners", n), [firm["name"], row["name"]]) for n, firm in partners]
    except (KeyError, TypeError):
        return [(at, None)]


def _nested(firm: str, given: object, faults: list[Fault]) -> list[tuple[Steps, Any]]:
    faults += repeated_keys(given, (firm,))
    if isinstance(given, dict):
        return [((firm, worker), [firm, worker, weight]) for worker, weight in given.items()]
    if isinstance(given, list):
        return [((firm, n), [firm, worker]) for n, worker in enumerate(given)]
    return [] if given is None else [((firm,), [firm, given])]
