"""A market from the dictionaries of the `matching` package."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from loaders.base.draft import Draft
from loaders.base.options import ReadOptions
from loaders.base.report import Report, warn
from loaders.base.roster import Roster, composed
from loaders.documents.entries import read_agents, supervise
from loaders.files.grid import as_text
from stablelattice.base.errors import Fault, InputError
from stablelattice.markets.market import Market
from stablelattice.markets.words import Sides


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
    agents = {"firms": _lists(firms, "firms", draft), "workers": _lists(workers, "workers", draft)}
    if quotas is not None:
        _add_quotas(agents["firms"], "firms", quotas, draft, report)
    market = read_agents(draft, agents, report).market(rule)
    warn(report)
    return market


def from_student_allocation(
    student_prefs: Mapping[Any, Iterable[Any]],
    supervisor_prefs: Mapping[Any, Iterable[Any]],
    project_supervisors: Mapping[Any, Any],
    project_capacities: Mapping[Any, int],
    supervisor_capacities: Mapping[Any, int],
    *,
    name: str = "market",
    tie_break: str | None = None,
    seed: int | None = None,
) -> Market:
    """The market of the five dictionaries that `StudentAllocation` takes, under the same names.

    Projects are the firms and students the workers. Lists are read as by `from_dictionaries`.
    """
    rule, report = ReadOptions(tie_break=tie_break, seed=seed).tie_rule, Report()
    draft = Draft(name, None, {}, words=Sides("projects", "students"))
    offered = _named(project_supervisors, "firms", draft)
    agents = {
        "firms": {project: [] for project in offered},
        "workers": _lists(student_prefs, "workers", draft),
        "supervisors": _lists(supervisor_prefs, "supervisors", draft),
    }
    for kind, quotas in (("firms", project_capacities), ("supervisors", supervisor_capacities)):
        _add_quotas(agents[kind], kind, quotas, draft, report)
    supervise(draft, agents["supervisors"], {p: as_text(s) for p, s in offered.items()}, report)
    market = read_agents(draft, agents, report).market(rule)
    warn(report)
    return market


def _named(given: Mapping[Any, Any], kind: str, draft: Draft) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"the {kind} must be a dictionary, not {type(given).__name__}")
    named: dict[str, Any] = {}
    for agent, value in given.items():
        name = composed(as_text(agent))
        if name in named:
            draft.faults.append(Fault("two keys have this name once written as text", (kind, name)))
        named[name] = value
    return named


def _lists(given: Mapping[Any, Any], kind: str, draft: Draft) -> dict[str, Any]:
    lists = _named(given, kind, draft)
    for name, listed in lists.items():
        if isinstance(listed, set | frozenset):
            draft.faults.append(Fault("a set has no order; give a list", (kind, name)))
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
    agents: dict[str, Any], kind: str, quotas: Mapping[Any, int], draft: Draft, report: Report
) -> None:
    roster = Roster(kind, agents, report)
    given = {}
    for agent, quota in quotas.items():
        if (name := roster.find(as_text(agent))) is None:
            draft.faults.append(Fault(roster.why_not(as_text(agent)), ("quotas", as_text(agent))))
        given[name] = as_text(quota)
    roster.tell("quotas")
    for name, ranking in agents.items():
        if name not in given:
            draft.faults.append(Fault(f"this {roster.kind} is not among the quotas", (kind, name)))
        agents[name] = {"quota": given.get(name, "1"), "ranking": ranking}
