"""The parameters of named queries: read by their kind, and looked up before they are used."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from graph import schema
from graph.store import Store
from graph.stored_market import StoredMarket
from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import some, unknown

_ID = re.compile(r"-?[0-9]{1,18}")
_SIDES = {"firm": [schema.FIRM], "worker": [schema.WORKER], "agent": [schema.FIRM, schema.WORKER]}


@dataclass(frozen=True, slots=True)
class Parameter:
    """A `matching` is given by its id, and the other kinds by name."""

    name: str
    kind: Literal["matching", "firm", "worker", "agent"]
    help: str


def typed_values(
    query: str, declared: Sequence[Parameter], given: Mapping[str, object], complete: bool = True
) -> dict[str, object]:
    """Each value as its kind. Raises `InputError` for all that are unknown, malformed or absent."""
    known = {parameter.name: parameter for parameter in declared}
    takes = f"{query} takes {some(known) if known else 'no parameters'}"
    causes = [f"{unknown('parameter', key, known)} ({takes})" for key in given if key not in known]
    values: dict[str, object] = {}
    for name, parameter in known.items():
        if name not in given:
            causes += [f"{query} needs --param {name}=...: {parameter.help}"] if complete else []
        elif parameter.kind != "matching":
            values[name] = str(given[name])
        elif _ID.fullmatch(text := str(given[name]).strip()):
            values[name] = int(text)
        else:
            causes.append(f"{name} is a matching's id, such as 0, not {text!r}")
    if causes:
        raise InputError(map(Fault, causes))
    return values


def check_stored(
    store: Store, market: StoredMarket, declared: Sequence[Parameter], values: dict[str, object]
) -> None:
    """Raise `InputError` for each value that names nothing in the market.

    A name that is stored in its composed Unicode form is changed to that form in `values`.
    """
    causes: list[str] = []
    for parameter in declared:
        value = values[parameter.name]
        if isinstance(value, int):
            causes += _no_such_matching(market, value)
        elif stored := _stored_name(store, market.name, parameter.kind, str(value)):
            values[parameter.name] = stored
        else:
            causes.append(_no_such_agent(store, market.name, parameter.kind, str(value)))
    if causes:
        raise InputError(Fault(cause, place=f"market {market.name}") for cause in causes)


def _no_such_matching(market: StoredMarket, id: int) -> Iterator[str]:
    last = (market.matchings - 1) * (1 if market.complete else -1)
    nearest = sorted((0, id, last))[1]
    if nearest != id:
        ids = f"the ids run from 0 to {last}" if last else "the only id is 0"
        why = "" if market.complete else "it is not complete and has only landmarks: "
        yield f"unknown matching {id}; {why}{ids}, so the nearest is {nearest}"


def _stored_name(store: Store, market: str, kind: str, name: str) -> str | None:
    for form in dict.fromkeys([name, unicodedata.normalize("NFC", name)]):
        for node in _SIDES[kind]:
            text = (
                f"MATCH (n:{node.label} {{market: $market, name: $name}}) "
                f"WHERE n.{schema.KEY} IS NOT NULL RETURN 1"
            )
            if store.cypher(text, {"market": market, "name": form}):
                return form
    return None


def _no_such_agent(store: Store, market: str, kind: str, name: str) -> str:
    other = {"firm": "worker", "worker": "firm"}.get(kind)
    if other and _stored_name(store, market, other, name):
        return f"unknown {kind} {name!r}: that is a {other}"
    known: list[str] = []
    for node in _SIDES[kind]:
        text = f"{schema.ours(node)} RETURN collect(n.name) AS names"
        known += store.cypher(text, {"markets": [market]})[0]["names"]
    return unknown(kind, name, known)


def literal(value: object) -> str:
    """A value as Cypher writes it. Text stays text, on one line, whatever it holds."""
    if isinstance(value, int):
        return f"({value})" if value < 0 else str(value)
    return "'" + "".join(map(_escaped, str(value))) + "'"


def _escaped(character: str) -> str:
    if character in "\\'":
        return "\\" + character
    is_plain = character.isprintable() or ord(character) > 0xFFFF
    return character if is_plain else f"\\u{ord(character):04x}"
