"""WITH and RETURN, taken apart into steps that each do one thing, in Cypher's order.

The order is: group, compute the columns, drop duplicates, sort, skip, limit, filter.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from graph.cypher import functions
from graph.cypher.draft import Scope, choice, is_map, only_if
from graph.cypher.expressions import SUBQUERIES, arguments, conjuncts, expression
from graph.cypher.syntax import Node, Words

_MOST_ROWS = "50000000"
"""No more rows fit in memory, and ArcadeDB's sums on larger limits overflow."""


def project(clause: Node, steps: list[str], scope: Scope) -> tuple[list[str], dict[str, str]]:
    """All the steps up to the end of a WITH or a RETURN, and the variable of each column."""
    body = clause["returnBody"]
    items = _items(clause, scope)
    renamed = {name for name, item in items.items() if item.words != (name,)} & scope.names.keys()
    if any(map(_aggregates, items.values())):
        steps, scope = _grouped(items, steps, scope)
    columns = {name: scope.draft.fresh(name) for name in items}
    values = [f"{expression(item, scope)} AS {columns[name]}" for name, item in items.items()]
    for value, _, column in (each.rpartition(" AS ") for each in values):
        scope.draft.labels[column] = scope.draft.labels.get(value, "")
    where, distinct = clause.find("whereClause"), "DISTINCT" in body.tokens
    if distinct:
        steps = _alone([*steps, _with(values, "DISTINCT ")], columns.values(), scope)
        scope = scope.importing(scope.imported)
    else:
        looks_back = where or body.find("orderBy")
        steps = [*steps, _with([*(["*"] if looks_back else scope.imported.values()), *values])]
    known = {**scope.computed, **{item.form: columns[name] for name, item in items.items()}}
    later = replace(scope.naming(columns), computed=_still_known(known, clause, renamed))
    steps += arranged(body, later)
    return steps + ([only_if(*conjuncts(where["expression"], later))] if where else []), columns


def arranged(body: Node, scope: Scope) -> list[str]:
    """The steps for ORDER BY, SKIP and LIMIT. Each key is computed once, not at each comparison."""
    keys, order = ["*"], []
    for item in body["orderBy"].rules if body.find("orderBy") else ():
        for value in _sort_keys(item, scope):
            key = scope.draft.fresh()
            keys.append(f"{value} AS {key}")
            order.append(f"{key} DESC" if item.find("descToken") else key)
    endings = [f"ORDER BY {', '.join(order)}"] if order else []
    for kind in ("skip", "limit"):
        if bound := body.find(kind):
            count = expression(bound["expression"], Scope(scope.draft))
            endings.append(f"{kind} {choice((f'{count} > {_MOST_ROWS}', _MOST_ROWS), count)}")
    return [" ".join([_with(keys), *endings])] if endings else []


def _sort_keys(item: Node, scope: Scope) -> list[str]:
    """ArcadeDB sorts maps as text. Cypher puts them first, by size, then keys, then values."""
    draft, value = scope.draft, expression(item["expression"], scope)
    if not draft.has_maps:
        return [value]
    each, member = draft.fresh(), draft.fresh()
    fault = draft.failing(item.refused("ORDER BY a map within a list or a map"))

    def key(v: str) -> str:
        entries = f"UNWIND keys(coalesce({v})) AS {each} WITH * ORDER BY {each}"
        keys, values = (f"(COLLECT {{ {entries} RETURN {x} }})" for x in (each, f"{v}[{each}]"))
        return choice((is_map(v), f"[size({keys}), {keys}] + {flat(values)}"), flat(v))

    def flat(v: str) -> str:
        return choice((f"(any({member} IN [] + {v} WHERE {is_map(member)}))", fault), v)

    return [draft.let(value, lambda v: f"(NOT {is_map(v)})"), draft.let(value, key)]


def ignores_repeats(clause: Node) -> bool:
    """Whether a projection gives the same rows however often each row comes to it."""
    body = clause["returnBody"]
    if not (calls := _aggregates(body["returnItems"])):
        return "DISTINCT" in body.tokens
    return all(
        call.kind != "countStar"
        and ("DISTINCT" in call.tokens or functions.name_of(call) in ("min", "max"))
        for call in calls
    )


def _items(clause: Node, scope: Scope) -> dict[str, Node]:
    """The expression of each column. One without an alias is named by the user's own text."""
    listed, items = clause["returnBody"]["returnItems"], {}
    for item in listed.rules:
        value = item["expression"]
        subject = value.bare["variable"] if value.bare.kind == "mapProjection" else value.bare
        alias = item.find("variable") or (subject if subject.kind == "variable" else None)
        if not alias and clause.kind == "withClause":
            raise item.wrong("an expression in a WITH needs a name; add AS")
        name = alias.name if alias else value.text
        if name in items:
            raise item.wrong(f"two columns have the name {name}")
        items[name] = value.bare
    hidden = scope.imported if clause.kind == "returnClause" else ()
    starred = scope.names.keys() - hidden - items.keys() if "*" in listed.tokens else ()
    return {name: Node.variable(name) for name in sorted(starred)} | items


def _aggregates(node: Node) -> list[Node]:
    return (
        [] if node.kind in SUBQUERIES else [*filter(functions.is_aggregate, node.walk(SUBQUERIES))]
    )


def _grouped(items: Mapping[str, Node], steps: list[str], scope: Scope) -> tuple[list[str], Scope]:
    """One step of keys and bare aggregates, and the scope in which those are all that is left."""
    columns: dict[str, str] = {}

    def column(value: str) -> str:
        return columns.setdefault(value, scope.draft.fresh())

    computed, names = {}, {}
    for item in items.values():
        calls = _aggregates(item)
        for call in calls:
            given = arguments(call, scope)
            computed[call.form] = functions.aggregated(call, given, scope.draft, column)
        if not calls:
            computed[item.form] = column(expression(item, scope))
        if item.kind == "variable":
            names[item.name] = computed[item.form]
    grouping = _with(f"{value} AS {variable}" for value, variable in columns.items())
    after = Scope(scope.draft, {**scope.imported, **names}, scope.imported, computed)
    return _alone([*steps, grouping], columns.values(), scope), after


def _still_known(known: Mapping[Words, str], clause: Node, renamed: set[str]) -> dict[Words, str]:
    """ORDER BY and WHERE can name a column by its expression.

    One that reads a name which a column takes over must be more than that name, and a whole key.
    """
    holders = (n for n in clause.walk(["expression"]) if n.kind in ("orderItem", "whereClause"))
    whole = {key.form for each in holders if (key := each["expression"].bare).kind != "variable"}
    return {words: v for words, v in known.items() if words in whole or renamed.isdisjoint(words)}


def _alone(steps: list[str], kept: Iterable[str], scope: Scope) -> list[str]:
    """Steps that end by dropping variables, enclosed so that the imported ones stay."""
    if not scope.imported:
        return steps
    return [f"CALL (*) {{ {' '.join(steps)} RETURN {', '.join(kept) or '*'} }}"]


def _with(items: Iterable[str], modifier: str = "") -> str:
    return f"WITH {modifier}{', '.join(dict.fromkeys(items)) or '1 AS nothing'}"
