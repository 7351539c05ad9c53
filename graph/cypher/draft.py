"""The repaired query while it is written: its variables, its parameters and its scopes.

Each variable gets a name of its own, so that nothing is ever shadowed, and each string travels as
a parameter. So the variables that a piece of repaired text reads can be told from the text alone.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from graph.cypher.syntax import Node, Words
from stablelattice.base.errors import InputError

RUNNING = "stablelattice_running"
"""The parameter that holds the list [1], and [0] once the query must stop."""

VARIABLE = r"v\d+_"
SIMPLE = rf"{VARIABLE}(?:\.\w+)?|\$\w+|[\d.]+|true|false|null"
"""A value that is cheap to evaluate again, and is the same each time."""

_FAULT = re.compile(r"stablelattice_fault_(\d+)")


def variables(text: str) -> set[str]:
    return set(re.findall(rf"\b{VARIABLE}\b", text))


def holds(conditions: Iterable[str]) -> str:
    """A condition for a WHERE. ArcadeDB misreads many that are not one comparison."""
    return f"({' AND '.join(conditions)}) = true"


def only_if(*conditions: str) -> str:
    """A filter. ArcadeDB would test the WHERE of a MATCH before all its variables are bound."""
    return f"WITH * WHERE {holds(conditions)}"


def choice(*branches: tuple[str, str] | str) -> str:
    """A CASE, from conditions with their values, and perhaps a value for when none holds."""
    parts = (f"ELSE {b}" if isinstance(b, str) else "WHEN {} THEN {}".format(*b) for b in branches)
    return f"(CASE {' '.join(parts)} END)"


def is_map(value: str) -> str:
    return f"({value} IS :: MAP NOT NULL)"


def as_list(value: str) -> str:
    """Where Neo4j wants a list, it takes any other value for a list of one."""
    return f"([] + {value})"


def watched(body: str) -> str:
    """The body of a loop, in which ArcadeDB does not look at its clock."""
    return choice((f"1 / ${RUNNING}[0] = 1", body))


@dataclass(slots=True)
class Draft:
    """What all parts of one query share. `subquery` repairs an expression that holds a pattern."""

    given: Mapping[str, Any]
    subquery: Callable[[Node, Scope], str]
    parameters: dict[str, Any] = field(default_factory=dict)
    untested: list[str] = field(default_factory=list)
    has_maps: bool = False
    """Whether any value so far can be a map. No property is one."""
    labels: dict[str, str] = field(default_factory=dict)
    """The labels that were written for a variable, as a hint to the plan."""
    _names: dict[str, str] = field(default_factory=dict)
    _faults: list[InputError] = field(default_factory=list)

    def fresh(self, users_name: str = "") -> str:
        variable = f"v{len(self._names)}_"
        self._names[variable] = users_name
        return variable

    def constant(self, value: object) -> str:
        name = f"stablelattice_{len(self.parameters)}"
        self.parameters[name] = value
        self.has_maps |= isinstance(value, dict | list | tuple)
        return f"${name}"

    def is_plain(self, value: str) -> bool:
        """Whether the text shows that a value holds no node, edge, path or map."""
        is_property = re.fullmatch(rf"{VARIABLE}\.\w+|\$\w+", value) and not self.has_maps
        return bool(is_property) or value.isdigit()

    def let(self, value: str, body: Callable[[str], str]) -> str:
        """An expression that may use `value` several times, and evaluates it once."""
        if re.fullmatch(SIMPLE, value):
            return body(value)
        held = self.fresh()
        return f"[{held} IN [{value}] | {body(held)}][0]"

    def failing(self, error: InputError) -> str:
        """An expression that ends the query with `error`: ArcadeDB quotes the bad duration."""
        self._faults.append(error)
        return f"duration({self.constant(f'stablelattice_fault_{len(self._faults) - 1}')})"

    def fault_in(self, message: str) -> InputError | None:
        """The error of the `failing` expression that made ArcadeDB say this, if one did."""
        found = _FAULT.search(message)
        return self._faults[int(found[1])] if found else None

    def in_users_words(self, message: str) -> str:
        return re.sub(VARIABLE, lambda found: self._names.get(found[0]) or "_", message)


@dataclass(frozen=True, slots=True)
class Scope:
    """The variable behind each of the user's names.

    `imported` are those of an enclosing query, which no WITH drops. `computed` has the values that
    a projection has worked out, by the `form` of their expressions. `runs_once` is false in a
    subquery, which starts anew for each row.
    """

    draft: Draft
    names: Mapping[str, str] = field(default_factory=dict)
    imported: Mapping[str, str] = field(default_factory=dict)
    computed: Mapping[Words, str] = field(default_factory=dict)
    runs_once: bool = False

    def __getitem__(self, variable: Node) -> str:
        if variable.name not in self.names:
            raise variable.wrong(f"the variable {variable.name} is not defined here")
        return self.names[variable.name]

    def naming(self, names: Mapping[str, str]) -> Scope:
        changed = {name for name in names if names[name] != self.names.get(name)}
        computed = {words: v for words, v in self.computed.items() if changed.isdisjoint(words)}
        return replace(self, names={**self.names, **names}, computed=computed)

    def binding(self, *new: Node) -> Scope:
        """With new variables, which hide any of the same names."""
        return self.naming({each.name: self.draft.fresh(each.name) for each in new})

    def importing(self, names: Iterable[str]) -> Scope:
        """The scope of a subquery."""
        imported = {name: self.names[name] for name in names}
        return Scope(self.draft, imported, imported, self.computed)
