"""A market from the three dictionaries of the `matching` package."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from loaders.base.draft import Draft
from loaders.base.options import ReadOptions
from loaders.base.report import Report, warn
from loaders.base.roster import SIDES, Roster, composed
from loaders.documents.market_document import read_sides
from loaders.files.grid import as_text
from stablelattice.base.errors import Fault, InputError
from stablelattice.markets.market import Market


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
