"""Markets from Python objects: pandas frames, and the dictionaries of the `matching` package."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from loaders.document import read_sides
from loaders.draft import Draft
from loaders.options import ReadOptions
from loaders.report import Report, warn
from loaders.roster import SIDES, Roster, composed
from loaders.tables.values import as_text
from stablelattice.base.errors import Fault, InputError
from stablelattice.markets.market import Market

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from loaders.tables.grid import Grid


def from_frames(
    both: DataFrame | None = None,
    *,
    firms: DataFrame | None = None,
    workers: DataFrame | None = None,
    quotas: DataFrame | Series[Any] | Mapping[Any, int] | int | None = None,
    name: str = "market",
    **options: Any,
) -> Market:
    """The market in one frame that has both sides, or in a frame for each side.

    A frame is read as the file that its `to_csv` would write. `quotas` are the firms', and the
    other keywords are the fields of `ReadOptions`.
    """
    from loaders.tables.assemble import from_sources
    from loaders.tables.frames import frame_grid

    read, report = ReadOptions(**options), Report()
    given = {"firms": firms, "workers": workers}
    grids = {
        side: frame_grid(f, f"the {side}' frame") for side, f in given.items() if f is not None
    }
    if len(grids) != (0 if both is not None else 1 if read.has_priority else 2):
        raise InputError(
            "give one frame with both sides, or firms= and workers=, "
            "or one of those two with a priority option"
        )
    sources = grids if both is None else frame_grid(both, "the frame")
    by_side = {"firms": _quota_source(quotas), "workers": None}
    market = from_sources(Draft(name, None, {}), sources, by_side, read, report).market(
        read.tie_rule
    )
    warn(report)
    return market


def _quota_source(quotas: Any) -> Grid | int | None:
    import pandas as pd

    from loaders.tables.frames import frame_grid

    if quotas is None or isinstance(quotas, int):
        return quotas
    if isinstance(quotas, Mapping | pd.Series):
        quotas = pd.Series(quotas).rename("quota").rename_axis("name")
    return frame_grid(quotas, "the quotas")


def from_dictionaries(
    workers: Mapping[Any, Iterable[Any]],
    firms: Mapping[Any, Iterable[Any]],
    quotas: Mapping[Any, int] | None = None,
    *,
    name: str = "market",
    tie_break: str | None = None,
    seed: int | None = None,
) -> Market:
    """The market of residents' lists, hospitals' lists and capacities, in that order.

    Names become text, and a nested list or a set is a tie. Without `quotas` each firm has 1.
    """
    rule, report = ReadOptions(tie_break=tie_break, seed=seed).tie_rule, Report()
    draft = Draft(name, None, {})
    sides = {
        side: _lists(given, side, draft)
        for side, given in zip(SIDES, (firms, workers), strict=True)
    }
    if quotas is not None:
        _add_quotas(sides["firms"], quotas, draft, report)
    market = read_sides(draft, sides, report).market(rule)
    warn(report)
    return market


def _lists(given: Mapping[Any, Any], side: str, draft: Draft) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"the {side} must be a dictionary of lists, not {type(given).__name__}")
    lists: dict[str, Any] = {}
    for agent, listed in given.items():
        name = composed(as_text(agent))
        if name in lists:
            draft.faults.append(Fault("two keys have this name once written as text", (side, name)))
        if isinstance(listed, set | frozenset):
            draft.faults.append(Fault("a set has no order; give a list", (side, name)))
        lists[name] = _as_typed(listed)
    return lists


def _as_typed(value: Any, depth: int = 0) -> Any:
    """A value as a document would give it: names as text, and any collection as a list."""
    if isinstance(value, str | None):
        return value
    if isinstance(value, Iterable) and not isinstance(value, Mapping) and depth < 3:
        return [_as_typed(item, depth + 1) for item in value]
    return as_text(value.item() if isinstance(value, np.generic) else value)


def _add_quotas(
    firms: dict[str, Any], quotas: Mapping[Any, int], draft: Draft, report: Report
) -> None:
    roster = Roster("firms", firms, report)
    given = {}
    for firm, quota in quotas.items():
        if (name := roster.find(as_text(firm))) is None:
            draft.faults.append(Fault(roster.why_not(as_text(firm)), ("quotas", as_text(firm))))
        given[name] = as_text(quota)
    roster.tell("quotas")
    for name, ranking in firms.items():
        if name not in given:
            draft.faults.append(Fault("this firm is not among the quotas", ("firms", name)))
        firms[name] = {"quota": given.get(name, "1"), "ranking": ranking}
