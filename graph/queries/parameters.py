"""The parameters of named queries: read by their kind, and written as Cypher."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import some, unknown

_ID = re.compile(r"-?[0-9]{1,18}")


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
