"""The patterns of one clause as steps, with the choice of shortest paths."""

from __future__ import annotations

import re
from dataclasses import replace

from graph.cypher.draft import Draft, Scope, choice, only_if, variables
from graph.cypher.expressions import conjuncts
from graph.cypher.patterns import Chain, Reader, Selector, declared
from graph.cypher.planning import PLAIN, Plan, arrow, edges_of, reach
from graph.cypher.syntax import Node

_FOR_ALL = re.compile(r"(\((?:ALL|NONE)\(\w+ IN )\(\[\] \+ (\S+)\)( WHERE .*)", re.DOTALL)


def match(
    patterns: list[Node], where: Node | None, before: Scope, ends_only: bool = False
) -> tuple[list[str], Scope]:
    """Steps that give a row for each match, and the scope after them."""
    reader = Reader(before, [each for pattern in patterns for each in declared(pattern)])
    chains = [reader.chain(pattern) for pattern in patterns]
    named = set(reader.scope.names.values())
    unbound = set().union(*(chain.variables for chain in chains)) - set(before.names.values())
    plan = Plan(before.draft, unbound, conjuncts(where, reader.scope), named, ends_only)
    plan.runs_once = before.runs_once
    plan.match([_ends_of(chain) if chain.selector else chain for chain in chains])
    for chain in chains:
        if chain.selector:
            _select(chain, chain.selector, plan)
    return plan.steps, reader.scope


def optional_node(
    patterns: list[Node], where: Node | None, before: Scope
) -> tuple[list[str], Scope] | None:
    """An OPTIONAL MATCH that only looks up a node. As a subquery it would scan for each row."""
    parts = [each.kind for pattern in patterns for each in pattern.walk(["expression"])]
    if not (before.runs_once and before.names and parts.count("nodePattern") == 1):
        return None
    reader = Reader(before, declared(patterns[0]))
    chain = reader.chain(patterns[0])
    node, conditions = chain.nodes[0], chain.conditions + conjuncts(where, reader.scope)
    is_lookup = all(PLAIN.match(each) and node in variables(each) for each in conditions)
    if chain.path or node in before.names.values() or not is_lookup:
        return None
    plan = Plan(before.draft, {node}, conditions, set(), runs_once=True)
    plan.match([replace(chain, conditions=[])])
    scan, test = plan.steps
    return ["WITH *", f"OPTIONAL {scan} {test.removeprefix('WITH * ')}", "WITH *"], reader.scope


def _within(chain: Chain) -> set[str]:
    return chain.variables - {chain.nodes[0], chain.nodes[-1]}


def _ends_of(chain: Chain) -> Chain:
    """Paths are chosen for each two ends, so those are matched first."""
    ends, within = [chain.nodes[0], chain.nodes[-1]], _within(chain)
    labels = [(node, labels) for node, labels in chain.labels if node in ends]
    conditions = [each for each in chain.conditions if not variables(each) & within]
    return Chain(chain.source, ends, [], labels, conditions)


def _select(chain: Chain, selector: Selector, plan: Plan) -> None:
    """Each candidate is a list: its length, then the values of the variables that it binds."""
    draft, within = plan.draft, _within(chain) & plan.unbound
    plan.unbound -= within
    own = [each for each in chain.conditions if variables(each) & _within(chain)]
    inner = replace(chain, conditions=own + (plan.ready() if selector.function else []))
    outputs = sorted(within & plan.named)
    row = f"[{', '.join([f'size({edges_of(chain, draft)})', *outputs])}]"
    if is_searchable := _is_searchable(chain, selector):
        inner = _on_each_edge(inner)
    chosen = _among_all(inner, selector, Plan(draft, set(within), [], set(within)), row)
    if is_searchable:
        chosen = _by_search(inner, selector, draft, row, chosen)
    each = draft.fresh()
    values = "".join(f", {each}[{at}] AS {name}" for at, name in enumerate(outputs, 1))
    plan.steps += [f"UNWIND {chosen} AS {each}", f"WITH *{values}"]
    plan.test()


def _among_all(chain: Chain, selector: Selector, plan: Plan, row: str) -> str:
    """The chosen candidates, from a list of every path."""
    plan.match([chain])
    rows, one, lengths = (plan.draft.fresh() for _ in range(3))
    found = f"{' '.join(plan.steps)} WITH *, {row} AS {one}"
    if not selector.lengths:
        return f"(COLLECT {{ {found} RETURN {one} ORDER BY {one}[0] LIMIT {selector.count} }})"
    return (
        f"(COLLECT {{ {found} ORDER BY {one}[0] "
        f"WITH collect({one}) AS {rows}, collect(DISTINCT {one}[0]) AS {lengths} "
        f"UNWIND {rows} AS {one} {only_if(f'{one}[0] IN {lengths}[..{selector.count}]')} "
        f"RETURN {one} }})"
    )


def _is_searchable(chain: Chain, selector: Selector) -> bool:
    """Whether ArcadeDB's breadth-first search can follow the chain."""
    link = chain.links[0] if len(chain.links) == 1 else None
    if selector.function and link and link.bounds and link.bounds[0] > 1:
        raise selector.function.wrong("a shortest path has a least length of 0 or 1")
    fits = link and link.bounds and link.bounds[0] <= 1 and not link.inner
    return bool(fits) and selector.count == "1"


def _on_each_edge(chain: Chain) -> Chain:
    """Move each `all` and `none` over a shortest path's nodes or edges into its link."""
    link, others = chain.links[0], []
    edge = link.edges[0].variable
    lists = {f"relationships({chain.path})": edge, edge: edge}
    if link.bounds and link.bounds[0]:
        lists[f"nodes({chain.path})"] = f"startNode({edge}), endNode({edge})"
    for condition in chain.conditions:
        found = _FOR_ALL.fullmatch(condition)
        if found and found[2] in lists and not variables(found[3]) & _within(chain):
            moved = f"{found[1]}[{lists[found[2]]}]{found[3]}"
            link = replace(link, conditions=(*link.conditions, moved))
        else:
            others.append(condition)
    return replace(chain, links=[link], conditions=others)


def _by_search(chain: Chain, selector: Selector, draft: Draft, row: str, among_all: str) -> str:
    """The search cannot come back to its start, and the conditions may reject all that it finds.

    Only then is every path listed.
    """
    link, end = chain.links[0], draft.fresh()
    is_circle = f"({link.left} = {link.right})" if link.bounds and link.bounds[0] else "false"
    is_reached = f"(EXISTS {{ {reach(link, end)} {only_if(f'{end} = {link.right}')} RETURN 1 }})"
    retry = is_reached if chain.conditions else f"{is_circle} AND {is_reached}", among_all
    if selector.function:
        same = selector.function.wrong("a shortest path needs two different ends; add WHERE a <> b")
        retry = retry[0] + f" OR {is_circle}", choice((is_circle, draft.failing(same)), among_all)
    steps = [only_if(f"NOT {is_circle}"), *_search(chain, selector, draft)]
    found = f"(COLLECT {{ {' '.join(steps)} RETURN {row}{' LIMIT 1' * (not selector.lengths)} }})"
    return draft.let(found, lambda rows: choice((f"{rows} <> []", rows), retry))


def _search(chain: Chain, selector: Selector, draft: Draft) -> list[str]:
    """ArcadeDB's search leaves the edges' variable unbound, so it gets one of its own."""
    link, path = chain.links[0], draft.fresh()
    function = "allShortestPaths" if selector.lengths or chain.conditions else "shortestPath"
    edges = link.edges[0].variable
    searched = arrow(link, named=True).replace(edges, draft.fresh())
    plan = Plan(draft, {chain.path} if chain.path else set(), list(chain.conditions), set())
    plan.steps += [
        f"MATCH {path} = {function}(({link.left}){searched}({link.right}))",
        f"WITH *, relationships({path}) AS {edges}",
    ]
    plan.trace(chain)
    plan.test()
    return plan.steps
