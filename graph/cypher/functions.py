"""Cypher's functions: which there are, which are tested, and how some are put right."""

from __future__ import annotations

from collections.abc import Callable

from graph.cypher.draft import Draft, as_list, choice, is_map
from graph.cypher.syntax import Node


def _names(listed: str) -> frozenset[str]:
    return frozenset(listed.split())


AGGREGATES = _names("avg collect count max min percentilecont percentiledisc stdev stdevp sum")
TESTED = _names(
    """abs acos asin atan atan2 btrim ceil char_length character_length coalesce cos cot degrees e
    endnode exp floor haversin head isempty isnan keys labels last left length log log10 lower ltrim
    nodes nullif pi properties radians range relationships replace reverse right round rtrim sign
    sin size split sqrt startnode substring tail tan toboolean tobooleanlist tobooleanornull tofloat
    tofloatlist tofloatornull tointeger tointegerlist tointegerornull tolower tostring tostringlist
    tostringornull toupper type upper valuetype"""
)
FAMILIES = _names("date datetime duration localdatetime localtime point time vector")
"""Cypher's own functions with a dot in their name start with one of these."""

_UNTESTED = FAMILIES | {"elementid", "id", "rand", "randomuuid", "timestamp"}
_NUMBER = ("INTEGER", "FLOAT")
_FIRST_ARGUMENT = {
    "size": ("LIST<ANY>", "STRING"),
    "length": ("PATH",),
    "sum": (*_NUMBER, "DURATION"),
    **dict.fromkeys(("left", "right", "substring"), ("STRING",)),
    **dict.fromkeys(("percentilecont", "percentiledisc", "stdev", "stdevp"), _NUMBER),
}
"""What Neo4j demands, where ArcadeDB would make up an answer for anything else."""


def name_of(call: Node) -> str:
    return "".join(call["functionName"].text.replace("`", "").split()).lower()


def is_aggregate(node: Node) -> bool:
    is_call = node.kind == "functionInvocation"
    return node.kind == "countStar" or (is_call and name_of(node) in AGGREGATES)


def called(call: Node, arguments: list[str], draft: Draft) -> str:
    """A call of a function that does not aggregate."""
    name, written = name_of(call), call["functionName"].text
    if name.partition(".")[0] in _UNTESTED:
        draft.untested.append(f"{written}()")
    elif name not in TESTED:
        raise call.refused(f"the function {written}(), which Neo4j 5.26 does not have")
    if "DISTINCT" in call.tokens:
        raise call.wrong(f"{written}() does not aggregate, so it takes no DISTINCT")
    draft.has_maps |= name == "properties"
    match name, _checked(call, arguments, draft):
        case "nullif", [value, other]:
            return draft.let(value, lambda v: choice((f"{v} = {other}", "null"), v))
        case "tointeger" | "tointegerornull" | "toboolean" | "tobooleanornull", [value]:
            return f"{name}({draft.let(value, lambda v: _unpadded(v, name))})"
        case "tointegerlist" | "tobooleanlist", [values]:
            each = draft.fresh()
            return f"{name}([{each} IN {values} | {_unpadded(each, name)}])"
        case "vector.similarity.cosine", [a, b]:  # ArcadeDB has other scales for these two.
            return f"((1 + {name}({a}, {b})) / 2)"
        case "vector.similarity.euclidean", [a, b]:
            return f"(1 / (1 + (1 / {name}({a}, {b}) - 1) ^ 2))"
        case "tail", [values]:
            return f"tail({as_list(values)})"
        case "valuetype", [value]:
            fault = draft.failing(call.refused("valueType() of a list"))
            checked = draft.let(value, lambda v: choice((f"{v} IS :: LIST<ANY>!", fault), v))
            return f"{name}({checked})"
        case _, given:
            return f"{name}({', '.join(given)})"


def _unpadded(value: str, function: str) -> str:
    """Between spaces, Neo4j reads a boolean but no integer, and ArcadeDB the reverse."""
    bare = f"trim(toString({value}))"
    read = bare if "boolean" in function else choice((f"{value} = {bare}", value))
    return choice((f"{value} IS :: STRING", read), value)


def aggregated(call: Node, arguments: list[str], draft: Draft, column: Callable[[str], str]) -> str:
    """The value of an aggregate. `column` has a bare aggregate computed, and gives its variable."""
    if call.kind == "countStar":
        return column("count(*)")
    name, distinct = name_of(call), "DISTINCT " * ("DISTINCT" in call.tokens)
    if distinct and name.startswith("percentile"):
        raise call.refused(f"DISTINCT in {call['functionName'].text}()")
    listed = ", ".join(_checked(call, arguments, draft))
    value = column(f"{name}({distinct}{listed})")
    if name != "percentilecont" or len(arguments) != 2:
        return value
    # Where the percentile falls on a value, Neo4j gives that value, even if it is an integer.
    place = f"{column(f'min({arguments[1]})')} * ({column(f'count({arguments[0]})')} - 1)"
    exact = column(f"percentileDisc({listed})")
    return choice((f"{place} = floor({place})", exact), value)


def _checked(call: Node, arguments: list[str], draft: Draft) -> list[str]:
    name, written = name_of(call), call["functionName"].text
    if types := _FIRST_ARGUMENT.get(name):
        expected = " or ".join(each.removesuffix("<ANY>") for each in types)
        error = call.wrong(f"{written}() takes {expected}")
    elif name in ("min", "max") and draft.has_maps:
        error = call.refused(f"{written}() of maps")
    else:
        return arguments

    def check(value: str) -> str:
        fits = " OR ".join(f"{value} IS :: {t}" for t in types) if types else f"NOT {is_map(value)}"
        return choice((fits, value), draft.failing(error))

    return [draft.let(first, check) for first in arguments[:1]] + arguments[1:]
