"""Expressions, written so that ArcadeDB reads them as Neo4j does.

ArcadeDB takes an expression for a CASE, a subquery or a list predicate inside it that is at most
two characters shorter. So each of those gets parentheses, as does each operation.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import pairwise

from graph.cypher import functions
from graph.cypher.draft import Draft, Scope, as_list, choice, watched
from graph.cypher.syntax import Node, quoted

SUBQUERIES = (
    "collectExpression",
    "countExpression",
    "existsExpression",
    "patternComprehension",
    "patternExpression",
    "shortestPathExpression",
)
_LOGICAL = ("expression", "expression11", "expression10")
_BOOLEAN = (
    *_LOGICAL,
    *("expression9", "expression8", "expression7", "existsExpression", "listItemsPredicate"),
)
_UNORDERED = ("NODE", "RELATIONSHIP", "PATH", "MAP")
_NOT_FINITE = {"INF": math.inf, "INFINITY": math.inf, "NAN": math.nan}


def expression(node: Node, scope: Scope) -> str:
    """Text that can stand as an operand anywhere."""
    node = node.bare
    if scope.computed and node.form in scope.computed:
        return scope.computed[node.form]
    if functions.is_aggregate(node):
        raise node.wrong("an aggregate can only be among the columns of a WITH or a RETURN")
    if node.kind == "patternExpression":
        raise node.wrong("a pattern is only a condition; write COUNT { … } or [… | …] for a value")
    if node.kind in SUBQUERIES:
        return scope.draft.subquery(node, scope)
    if node.kind not in _REPAIRS:
        raise node.refused(f"{node.children[0].words[0]}, which Neo4j 5.26 does not have")
    return _REPAIRS[node.kind](node, scope)


def condition(node: Node, scope: Scope) -> str:
    """An expression as true, false or null. ArcadeDB would take any other value for true."""
    node = node.bare
    if node.kind == "patternExpression":
        return scope.draft.subquery(node, scope)
    value = expression(node, scope)
    if node.kind in _BOOLEAN:
        return value
    fault = scope.draft.failing(node.wrong("a condition must be true, false or null"))
    return scope.draft.let(
        value,
        lambda v: choice((f"{v} IS :: BOOLEAN", v), (f"{v} IS :: LIST<ANY>", f"{v} <> []"), fault),
    )


def conjuncts(node: Node | None, scope: Scope) -> list[str]:
    """The conditions that must all hold for this one to."""
    if node is None:
        return []
    if node.bare.kind == "expression10":
        return [each for part in node.bare.rules for each in conjuncts(part, scope)]
    return [condition(node, scope)]


def arguments(call: Node, scope: Scope) -> list[str]:
    return [expression(each["expression"], scope) for each in call.every("functionArgument")]


def has_labels(element: str, node: Node, scope: Scope) -> str:
    """The condition that a node or an edge fits a label expression."""
    if node.kind == "symbolicNameString":
        return f"({element}:{quoted(node.name)})"
    either = f"coalesce({element})"  # Hides its kind from ArcadeDB's check of arguments.
    names = choice((f"{element} IS :: NODE", f"labels({either})"), f"[type({either})]")
    if node.kind == "dynamicAnyAllExpression":
        each, wanted = scope.draft.fresh(), expression(node["expression"], scope)
        quantifier = "any" if "ANY" in node.tokens else "all"
        return f"({quantifier}({each} IN {as_list(wanted)} WHERE {each} IN {names}))"
    if not node.rules:
        return f"({names} <> [])"
    joint = " OR " if node.kind == "labelExpression4" else " AND "
    parts = joint.join(has_labels(element, each, scope) for each in node.rules)
    negations = "NOT " * node.tokens.count("!")
    return f"({negations}{parts})" if negations or len(node.rules) > 1 else parts


def _logical(node: Node, scope: Scope) -> str:
    return "(" + f" {node.tokens[0]} ".join(condition(each, scope) for each in node.rules) + ")"


def _negation(node: Node, scope: Scope) -> str:
    return f"({' '.join(node.tokens)} {condition(node.rules[0], scope)})"


def _comparison(node: Node, scope: Scope) -> str:
    sides = pairwise(expression(each, scope) for each in node.rules)
    signed = zip(node.tokens, sides, strict=True)
    return f"({' AND '.join(_compared(a, sign, b, node, scope) for sign, (a, b) in signed)})"


def _compared(first: str, sign: str, second: str, node: Node, scope: Scope) -> str:
    draft = scope.draft
    if sign == "!=":
        raise node.wrong("write <> for !=")
    if sign in ("=", "<>") or draft.is_plain(first) or draft.is_plain(second):
        return f"{first} {sign} {second}"
    return draft.let(
        first, lambda a: draft.let(second, lambda b: _ordered(a, sign, b, node, draft))
    )


def _ordered(a: str, sign: str, b: str, node: Node, draft: Draft) -> str:
    """ArcadeDB has no order on nodes, edges, paths or maps, and gives null."""

    def both(*kinds: str) -> str:
        return " OR ".join(f"({a} IS :: {kind}! AND {b} IS :: {kind}!)" for kind in kinds)

    def has_unordered(value: str) -> str:
        each = draft.fresh()
        test = " OR ".join(f"{each} IS :: {kind}!" for kind in _UNORDERED)
        return f"(any({each} IN {as_list(value)} WHERE {test}))"

    is_alike = both("MAP", "PATH", "LIST<ANY>")
    refusal = node.refused(f"{sign} between maps, paths, or lists of those or of nodes")
    return choice(
        (f"({a} {sign} {b}) IS NOT NULL", f"{a} {sign} {b}"),
        (both("NODE", "RELATIONSHIP"), f"id(coalesce({a})) {sign} id(coalesce({b}))"),
        (f"({is_alike}) AND {has_unordered(a)} AND {has_unordered(b)}", draft.failing(refusal)),
    )


def _test(value: str, test: Node, scope: Scope) -> str:
    """`IS NULL`, `IN`, `STARTS WITH` and their like, applied to a value."""
    let, words = scope.draft.let, " ".join(test.tokens)
    if labels := test.find("labelExpression"):
        return let(value, lambda element: has_labels(element, labels, scope))
    if union := test.find("type"):
        types, negation = [" ".join(each.words) for each in union.rules], "NOT " * ("NOT" in words)
        return let(value, lambda v: f"({negation}({' OR '.join(f'{v} IS :: {t}' for t in types)}))")
    if "NORMALIZED" in words:
        scope.draft.untested.append("IS NORMALIZED")
    if "IS" in test.tokens:
        return f"({value} {' '.join(test.words)})"
    other = expression(test.rules[0], scope)
    if words == "=~":
        return let(value, lambda text: let(other, lambda form: _matches(text, form, test, scope)))
    return f"({value} {words} {other})"


def _matches(text: str, form: str, node: Node, scope: Scope) -> str:
    """ArcadeDB gives false for a broken expression. After a `|`, a sound one matches nothing."""
    fault = scope.draft.failing(node.wrong("the regular expression is not valid"))
    return choice(
        (f"NOT ({text} IS :: STRING! AND {form} IS :: STRING!)", "null"),
        (f"{text} =~ {form}", "true"),
        (f"'' =~ ('|' + {form})", "false"),
        fault,
    )


def _arithmetic(node: Node, scope: Scope) -> str:
    def operand(sign: str, written: Node) -> str:
        """Neo4j divides not even a float by the integer 0, unless both are written out."""
        value = expression(written, scope)
        if sign != "/" or (value.isdigit() and value != "0") or is_constant:
            return value
        fault = scope.draft.failing(written.wrong("division by zero"))
        return scope.draft.let(
            value, lambda v: choice((f"{v} = 0 AND {v} IS :: INTEGER", fault), v)
        )

    is_constant = all(each.bare.kind == "numberLiteral" for each in node.rules)
    signed = zip(["", *node.tokens], node.rules, strict=True)
    return f"({' '.join(f'{sign} {operand(sign, each)}' for sign, each in signed).lstrip()})"


def _signed(node: Node, scope: Scope) -> str:
    """ArcadeDB subtracts from 0, which loses the sign of -0.0."""
    value = expression(node.rules[0], scope)
    return f"({value} * -1)" if "-" in node.tokens else value


def _postfixed(node: Node, scope: Scope) -> str:
    *before, last = node.children
    base = Node(node.kind, node.source, node.start, last.start, tuple(before))
    value = expression(base if len(before) > 1 else before[0], scope)
    if key := last.find("property"):
        return f"{value}.{quoted(key['propertyKeyName'].name)}"
    index = None if ".." in last.tokens else last.rules[0].bare
    if index and index.kind == "stringLiteral" and index.string.isidentifier():
        return f"{value}.{quoted(index.string)}"  # ArcadeDB gives null for a text's ['key'].
    parts = (expression(c, scope) if c.children else c.text for c in last.children)
    return (as_list(value) if ".." in last.tokens else value) + " ".join(parts)


def _literal(node: Node, scope: Scope) -> str:
    word = node.text.upper()
    return scope.draft.constant(_NOT_FINITE[word]) if word in _NOT_FINITE else word.lower()


def _number(node: Node, scope: Scope) -> str:
    digits = "".join(node.tokens).replace("_", "")
    is_float = "X" not in digits and ("." in digits or "E" in digits)
    try:
        number = float(digits) if is_float else int(digits, 0)
    except ValueError:
        raise node.wrong(f"{node.text} is not a number") from None
    if not (math.isfinite(number) if is_float else -(2**63) <= number < 2**63):
        raise node.wrong(f"the number {node.text} is too large")
    return str(number) if str(number).isdigit() else scope.draft.constant(number)


def _parameter(node: Node, scope: Scope) -> str:
    name = node["parameterName"].name
    if name not in scope.draft.given:
        raise node.wrong(f"the parameter {name} has no value")
    return scope.draft.constant(scope.draft.given[name])


def _list(node: Node, scope: Scope) -> str:
    return f"[{', '.join(expression(each, scope) for each in node.rules)}]"


def entries(node: Node, scope: Scope) -> list[tuple[str, str]]:
    """The keys and values of a map."""
    pairs = zip(node.every("propertyKeyName"), node.every("expression"), strict=True)
    return [(quoted(key.name), expression(value, scope)) for key, value in pairs]


def _map(node: Node, scope: Scope) -> str:
    """Without the plus, ArcadeDB takes a map for the first map projection in it."""
    scope.draft.has_maps = True
    return f"(+{{{', '.join(f'{key}: {value}' for key, value in entries(node, scope))}}})"


def _map_projection(node: Node, scope: Scope) -> str:
    def element(part: Node) -> str:
        if variable := part.find("variable"):
            return f"{quoted(variable.name)}: {scope[variable]}"
        if key := part.find("property"):
            return f".{quoted(key['propertyKeyName'].name)}"
        return ": ".join(entries(part, scope)[0]) if part.rules else ".*"

    scope.draft.has_maps = True
    # `.*` goes first, because the other entries win over it wherever they stand.
    elements = sorted(map(element, node.every("mapProjectionElement")), key=lambda e: e != ".*")
    return f"({scope[node['variable']]} {{{', '.join(elements)}}})"


def _case(node: Node, scope: Scope, branches: list[tuple[str, Node]]) -> str:
    whens = [(test, expression(then, scope)) for test, then in branches]
    otherwise = node.after("ELSE")
    return choice(*whens, expression(otherwise, scope) if otherwise else "null")


def _searched_case(node: Node, scope: Scope) -> str:
    branches = (each.rules for each in node.every("caseAlternative"))
    return _case(node, scope, [(condition(when, scope), then) for when, then in branches])


def _simple_case(node: Node, scope: Scope) -> str:
    def fits(value: str, when: Node) -> str:
        if test := when.find("comparisonExpression6"):
            return _test(value, test, scope)
        sign, other = "".join(when.tokens) or "=", expression(when.rules[0], scope)
        return f"({_compared(value, sign, other, when, scope)})"

    def searched(value: str) -> str:
        branches = [
            (" OR ".join(fits(value, when) for when in each.rules[:-1]), each.rules[-1])
            for each in node.every("extendedCaseAlternative")
        ]
        return _case(node, scope, branches)

    return scope.draft.let(expression(node["expression"], scope), searched)


def _loop(node: Node, scope: Scope) -> tuple[str, Scope]:
    """`x IN list`, with the scope of the loop's body."""
    inner, items = scope.binding(*node.every("variable")), node.after("IN")
    assert items
    return f"{inner[node.every('variable')[-1]]} IN {as_list(expression(items, scope))}", inner


def _comprehension(node: Node, scope: Scope) -> str:
    loop, inner = _loop(node, scope)
    test, value = node.after("WHERE"), node.after("|") or node["variable"]
    kept = watched(condition(test, inner) if test else "true")
    return f"[{loop} WHERE {kept} | {expression(value, inner)}]"


def _list_predicate(node: Node, scope: Scope) -> str:
    loop, inner = _loop(node, scope)
    if not (test := node.after("WHERE")):
        raise node.wrong(f"{node.tokens[0].lower()}() needs a WHERE")
    return f"({node.tokens[0]}({loop} WHERE {watched(condition(test, inner))}))"


def _reduce(node: Node, scope: Scope) -> str:
    loop, inner = _loop(node, scope)
    first, _, step = node.every("expression")
    start = f"{inner[node['variable']]} = {expression(first, scope)}"
    return f"reduce({start}, {loop} | {watched(expression(step, inner))})"


def _call(node: Node, scope: Scope) -> str:
    if functions.name_of(node) != "exists":
        return functions.called(node, arguments(node, scope), scope.draft)
    tested = [each["expression"].bare for each in node.every("functionArgument")]
    if [each.kind for each in tested] != ["patternExpression"]:
        raise node.wrong("exists() takes a pattern; for a property, write IS NOT NULL")
    return condition(tested[0], scope)


def _with_keywords(node: Node, scope: Scope) -> str:
    """`trim` and `normalize`, which have keywords among their arguments."""
    if node.kind == "normalizeFunction":
        scope.draft.untested.append("normalize()")
    return " ".join(
        expression(c, scope) if c.kind == "expression" else c.text for c in node.children
    )


_REPAIRS: dict[str, Callable[[Node, Scope], str]] = {
    **dict.fromkeys(_LOGICAL, _logical),
    "expression9": _negation,
    "expression8": _comparison,
    "expression7": lambda node, scope: _test(
        expression(node.rules[0], scope), node.rules[1], scope
    ),
    **dict.fromkeys(("expression6", "expression5", "expression4"), _arithmetic),
    "expression3": _signed,
    "expression2": _postfixed,
    "variable": lambda node, scope: scope[node],
    "literal": _literal,
    "numberLiteral": _number,
    "stringLiteral": lambda node, scope: scope.draft.constant(node.string),
    "parameter": _parameter,
    "listLiteral": _list,
    "map": _map,
    "mapProjection": _map_projection,
    "caseExpression": _searched_case,
    "extendedCaseExpression": _simple_case,
    "listComprehension": _comprehension,
    "listItemsPredicate": _list_predicate,
    "reduceExpression": _reduce,
    "functionInvocation": _call,
    **dict.fromkeys(("trimFunction", "normalizeFunction"), _with_keywords),
}
