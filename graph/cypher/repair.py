"""A user's query, rewritten in the small part of Cypher that ArcadeDB answers as Neo4j does."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from graph.cypher import read_only
from graph.cypher.draft import Draft, Scope, only_if
from graph.cypher.expressions import conjuncts, expression
from graph.cypher.matching import match, optional_node
from graph.cypher.patterns import declared
from graph.cypher.projections import arranged, ignores_repeats, project
from graph.cypher.syntax import USE_NEO4J, Node
from stablelattice.base.errors import InputError
from stablelattice.base.names import some

_WRITES = {f"{word}Clause" for word in read_only.WRITING_WORDS}
_PROJECTIONS = ("withClause", "returnClause")
_PROCEDURES = {
    "db.labels": ("label", "MATCH (n) UNWIND labels(n) AS name"),
    "db.relationshiptypes": ("relationshipType", "MATCH ()-[r]->() WITH type(r) AS name"),
    "db.propertykeys": (
        "propertyKey",
        "CALL () { MATCH (n) RETURN n UNION ALL MATCH ()-[n]->() RETURN n } UNWIND keys(n) AS name",
    ),
}
"""ArcadeDB's own procedures list what is declared, and not what is in use."""


@dataclass(frozen=True, slots=True)
class Repaired:
    """`text` returns a variable for each of the user's `columns`, and takes `draft.parameters`."""

    text: str
    columns: Mapping[str, str]
    draft: Draft

    @property
    def notices(self) -> tuple[str, ...]:
        if not (untested := dict.fromkeys(self.draft.untested)):
            return ()
        return (
            f"the embedded store is not tested against Neo4j on {some(untested)}, "
            f"so the answer may differ; {USE_NEO4J}",
        )


@dataclass(frozen=True, slots=True)
class _Query:
    """The steps so far. `columns` is None until a RETURN or a FINISH."""

    steps: list[str]
    scope: Scope
    columns: Mapping[str, str] | None = None

    def then(self, *steps: str, scope: Scope | None = None) -> _Query:
        return _Query([*self.steps, *steps], scope or self.scope)

    def returning(self, values: Iterable[str]) -> str:
        return " ".join([*self.steps, f"RETURN {', '.join(values) or '1 AS nothing'}"])


def repair(statements: Node, parameters: Mapping[str, Any]) -> Repaired:
    """Raises InputError for a query that is wrong, or that has no equivalent here."""
    body, *others = statements.rules
    if others:
        raise others[0].wrong("give one query at a time")
    draft = Draft(parameters, _subquery)
    query = _query(body, Scope(draft, runs_once=True))
    if body.kind == "singleQuery" and [each.kind for each in body.rules] == ["callClause"]:
        query = replace(query, columns=query.scope.names)
    columns = _columns(query, body)
    return Repaired(query.returning(columns.values()), columns, draft)


def _columns(query: _Query, body: Node) -> Mapping[str, str]:
    if query.columns is None:
        raise body.wrong("a query must end with RETURN")
    return query.columns


def _query(body: Node, scope: Scope, ends_only: bool = False) -> _Query:
    if body.kind == "union":
        return _union(body, [_query(branch, scope, ends_only) for branch in body.rules], scope)
    if body.kind != "singleQuery" or body.tokens:
        raise body.refused("NEXT, WHEN, DEFINE or braces around a query")
    query = _Query([], scope)
    for at, clause in enumerate(body.rules):
        if query.columns is not None:
            raise clause.wrong("nothing may follow RETURN")
        if clause.kind in _WRITES:
            raise InputError(read_only.WRITES)
        if clause.kind == "matchClause":
            query = _match(clause, query, _is_a_set(body.rules[at:], ends_only))
        elif clause.kind in _CLAUSES:
            query = _CLAUSES[clause.kind](clause, query)
        else:
            raise clause.refused(f"the clause {clause.words[0]}")
    return query


def _is_a_set(clauses: list[Node], at_the_end: bool) -> bool:
    """Whether it makes no difference to these clauses how often a row comes to them."""
    for clause in clauses:
        if clause.kind not in ("matchClause", "unwindClause"):
            return clause.kind in _PROJECTIONS and ignores_repeats(clause)
    return at_the_end


def _union(body: Node, branches: list[_Query], scope: Scope) -> _Query:
    """ArcadeDB's own UNION needs the columns in one order, and compares rows as text."""
    if 0 < body.tokens.count("ALL") < len(branches) - 1:
        raise body.wrong("UNION and UNION ALL cannot be mixed")
    columns = {name: scope.draft.fresh(name) for name in branches[0].columns or ()}
    texts = []
    for node, branch in zip(body.rules, branches, strict=True):
        own = branch.columns or {}
        if own.keys() != columns.keys():
            raise node.wrong("all parts of a UNION must return the same columns")
        texts.append(branch.returning(f"{own[name]} AS {columns[name]}" for name in columns))
    steps = [f"CALL (*) {{ {' UNION ALL '.join(texts)} }}"]
    if columns and "ALL" not in body.tokens:
        steps.append(f"WITH DISTINCT {', '.join(columns.values())}")
    return _Query(steps, scope, None if branches[0].columns is None else columns)


def _match(clause: Node, query: _Query, ends_only: bool) -> _Query:
    """A MATCH, or the bare patterns of an EXISTS or a COUNT."""
    mode, where = clause.find("matchMode"), clause.find("whereClause")
    if mode and "REPEATABLE" in mode.tokens:
        raise mode.refused("REPEATABLE ELEMENTS")
    if search := clause.find("searchClause"):
        raise search.refused("SEARCH")
    sought = clause["patternList"].rules, where and where["expression"]
    if "OPTIONAL" not in clause.tokens:
        steps, scope = match(*sought, query.scope, ends_only)
        return query.then(*steps, scope=scope)
    if found := optional_node(*sought, query.scope):
        return query.then(*found[0], scope=found[1])
    steps, scope = match(*sought, replace(query.scope, runs_once=False), ends_only)
    new = {name: v for name, v in scope.names.items() if name not in query.scope.names}
    return _joined(query, _Query(steps, scope), new, optional=True)


def _joined(query: _Query, inner: _Query, columns: Mapping[str, str], optional: bool) -> _Query:
    """Each row of `query` with the `columns` of each row that `inner` gives for it."""
    fresh = query.scope.draft.fresh
    names = {name: fresh(name) for name in columns}
    returned = [f"{columns[name]} AS {names[name]}" for name in columns] or [f"1 AS {fresh()}"]
    call = f"{'OPTIONAL ' * optional}CALL (*) {{ {inner.returning(returned)} }}"
    return query.then(call, scope=query.scope.naming(names))


def _unwind(clause: Node, query: _Query) -> _Query:
    if clause.kind == "forUnwindClause":
        query.scope.draft.untested.append("FOR")
    name = clause["variable"]
    scope = query.scope.binding(name)
    items = expression(clause["expression"], query.scope)
    return query.then(f"UNWIND {items} AS {scope[name]}", scope=scope)


def _projection(clause: Node, query: _Query) -> _Query:
    steps, columns = project(clause, query.steps, query.scope)
    before = query.scope
    scope = replace(before, names={**before.imported, **columns}, computed={})
    return _Query(steps, scope, columns if clause.kind == "returnClause" else None)


def _call(clause: Node, query: _Query) -> _Query:
    if batches := clause.find("subqueryInTransactionsParameters"):
        raise batches.wrong("a query that only reads takes no IN TRANSACTIONS")
    outer, body = query.scope, clause.rules[-1]
    if listed := clause.find("subqueryScope"):
        for variable in listed.rules:
            outer[variable]
        names = outer.names if "*" in listed.tokens else [each.name for each in listed.rules]
        inner = _query(body, outer.importing(names))
    elif body.kind == "union":
        inner = _union(body, [_importing_by_with(each, outer) for each in body.rules], outer)
    else:
        inner = _importing_by_with(body, outer)
    if not (columns := _columns(inner, body)):
        return query
    if repeated := columns.keys() & outer.names.keys():
        raise clause.wrong(f"the variable {min(repeated)} is already defined")
    return _joined(query, inner, columns, "OPTIONAL" in clause.tokens)


def _importing_by_with(body: Node, outer: Scope) -> _Query:
    imports = body.rules[0].kind == "withClause"
    return _query(body, Scope(outer.draft, outer.names if imports else {}))


def _procedure(clause: Node, query: _Query) -> _Query:
    name, draft = "".join(clause["procedureName"].words).lower(), query.scope.draft
    if name not in _PROCEDURES or clause.find("procedureArgument"):
        raise clause.refused(f"this call of {name}")
    draft.untested.append(clause["procedureName"].text)
    column, listing = _PROCEDURES[name]
    yielded = [item.rules for item in clause.every("procedureResultItem")]
    for field, *_ in yielded:
        if field.name != column:
            raise field.wrong(f"the procedure yields only {column}")
    columns = dict.fromkeys([names[-1].name for names in yielded] or [column], "name")
    inner = _Query([f"{listing} WITH DISTINCT name"], query.scope)
    query = _joined(query, inner, columns, "OPTIONAL" in clause.tokens)
    where = clause.find("whereClause")
    return _filter(where, query) if where else query


def _filter(clause: Node, query: _Query) -> _Query:
    if clause.kind == "filterClause":
        query.scope.draft.untested.append("FILTER")
    return query.then(only_if(*conjuncts(clause["expression"], query.scope)))


def _let(clause: Node, query: _Query) -> _Query:
    query.scope.draft.untested.append("LET")
    for name, value in (item.rules for item in clause.rules):
        scope = query.scope.binding(name)
        query = query.then(
            f"WITH *, {expression(value, query.scope)} AS {scope[name]}", scope=scope
        )
    return query


_CLAUSES: dict[str, Callable[[Node, _Query], _Query]] = {
    **dict.fromkeys(_PROJECTIONS, _projection),
    **dict.fromkeys(("unwindClause", "forUnwindClause"), _unwind),
    "subqueryClause": _call,
    "callClause": _procedure,
    "orderBySkipLimitClause": lambda clause, query: query.then(*arranged(clause, query.scope)),
    "filterClause": _filter,
    "letClause": _let,
    "finishClause": lambda _, query: replace(query.then(only_if("false")), columns={}),
}


def _subquery(node: Node, outer: Scope) -> str:
    """An expression that holds a query or a pattern, as EXISTS, COUNT or COLLECT."""
    scope = outer.importing(name for name in outer.names if name in node.words)
    if node.kind not in ("existsExpression", "countExpression", "collectExpression"):
        return _pattern_as_value(node, scope)
    keyword = node.tokens[0]
    if node.find("patternList"):
        query = _match(node, _Query([], scope), keyword == "EXISTS")
    else:
        query = _query(node.rules[0], scope, keyword == "EXISTS")
    values = list((query.columns or {}).values()) if keyword == "COLLECT" else ["1"]
    if len(values) != 1:
        raise node.wrong("COLLECT must return one column")
    return f"({keyword} {{ {query.returning(values)} }})"


def _pattern_as_value(node: Node, scope: Scope) -> str:
    if node.kind == "patternComprehension":
        query = _Query(*match([node], node.after("WHERE"), scope))
        value = expression(node.rules[-1], query.scope)
        return f"(COLLECT {{ {query.returning([value])} }})"
    if node.kind == "patternExpression":
        for variable in declared(node):
            scope[variable]
        return f"(EXISTS {{ {_Query(*match([node], None, scope, True)).returning(['1'])} }})"
    path = Node.variable(" path")
    query = _Query(*match([replace(node, children=(path, *node.children))], None, scope))
    paths = f"(COLLECT {{ {query.returning([query.scope[path]])} }})"
    return paths if node.words[0].startswith("ALL") else f"{paths}[0]"
