"""Files about the pairs of a market: a matching, or a weight for each pair."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from loaders.limits import MOST_FAULTS, refuse
from loaders.report import Report
from loaders.roster import Roster
from loaders.syntax import Steps, kind_of, parse, repeated_keys
from stablelattice.errors import Fault
from stablelattice.market import Market
from stablelattice.names import Pair

_WEIGHT = re.compile(
    r"[-+]?(\d{1,200}\.?\d{0,200}|\.\d{1,200})([eE][-+]?\d{1,3})?|-?\d{1,200}/0*[1-9]\d{0,200}"
)

Row = tuple[Steps, list[Any]]
"""Where a row is, and its firm, its worker and perhaps its weight."""


def load_matching(path: str | PathLike[str], market: Market) -> list[Pair]:
    """The pairs in a list of `[firm, worker]`, in the JSON of `best`, or in a firm,worker table."""
    return list(_load(Path(path), market, ("firm", "worker")))


def load_weights(path: str | PathLike[str], market: Market) -> dict[Pair, Fraction]:
    """Exact weights, from a firm,worker,weight table or the same rows in JSON or YAML.

    A document may also nest them, as `{firm: {worker: weight}}`.
    """
    return _load(Path(path), market, ("firm", "worker", "weight"))


def _load(path: Path, market: Market, columns: tuple[str, ...]) -> dict[Pair, Fraction]:
    report = Report()
    faults: list[Fault] = []
    parsed = parse(path, None, report)
    rows, locate = _document_rows(parsed.value, columns, faults), parsed.locate
    rosters = Roster("firms", market.firms, report), Roster("workers", market.workers, report)
    found: dict[Pair, Fraction] = {}
    for at, row in rows:
        firm, worker = (roster.find(name) for roster, name in zip(rosters, row, strict=False))
        weight = row[2].strip() if len(row) > 2 else "1"
        causes = [r.why_not(n) for r, n in zip(rosters, row, strict=False) if r.find(n) is None]
        if not _WEIGHT.fullmatch(weight):
            causes.append(f"a weight is a number, not {weight!r}")
        if (firm, worker) in found:
            causes.append(f"the pair ({firm}, {worker}) is listed twice")
        if firm is not None and worker is not None:
            found[firm, worker] = Fraction(0 if causes else weight)
        faults += [Fault(cause, at) for cause in causes]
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
    if "matchings" in top and "fixed_pairs" in top:
        faults.append(Fault("this is a whole lattice; give one matching, such as `best` prints"))
        return []
    return [row for firm, given in top.items() for row in _nested(firm, given, faults)]


def _nested(firm: str, given: object, faults: list[Fault]) -> list[tuple[Steps, Any]]:
    faults += repeated_keys(given, (firm,))
    if isinstance(given, dict):
        return [((firm, worker), [firm, worker, weight]) for worker, weight in given.items()]
    if isinstance(given, list):
        return [((firm, n), [firm, worker]) for n, worker in enumerate(given)]
    return [] if given is None else [((firm,), [firm, given])]
