"""The named queries: the `.cypher` files beside this one.

A file opens with comment lines. The first is its summary; `$name (kind): help` declares a
parameter; and `Not complete:`, `Without aggregate demand:`, `Format 1:` and `No rows:` give what a
reader is told in those cases. Every column of the last RETURN is named with AS.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib import resources
from types import MappingProxyType

from graph.queries.parameters import Parameter, literal, typed_values
from stablelattice.base.errors import InputError
from stablelattice.base.names import unknown

_PARAMETER = re.compile(r"^// \$(\w+) \((\w+)\): (.*)$", re.MULTILINE)
_COLUMN = re.compile(r"\bAS `?(\w+)`?")
_COMMENT_OR_PARAMETER = re.compile(r"//.*|\$(\w+)")


@dataclass(frozen=True, slots=True)
class NamedQuery:
    """One file of the catalogue. `text` is Cypher that both stores answer alike."""

    name: str
    text: str

    @property
    def summary(self) -> str:
        return self.text.partition("\n")[0].removeprefix("// ")

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """What it takes besides `$market`."""
        return tuple(Parameter(*found) for found in _PARAMETER.findall(self.text))

    @property
    def per_market(self) -> bool:
        return "$market" in self.text

    @property
    def needs_every_matching(self) -> bool:
        """Whether its answer can be partial in a market that is not `complete`."""
        return self.remark("Not complete") is not None

    @property
    def columns(self) -> list[str]:
        return _COLUMN.findall(self.text.rpartition("\nRETURN")[2])

    def pasteable(self, values: Mapping[str, object] | None = None) -> str:
        """The text with these values written in. Parameters without one stay as `$name`."""
        given = dict(values or {})
        market = {"market": given.pop("market")} if "market" in given else {}
        known = market | typed_values(self.name, self.parameters, given, complete=False)
        return _COMMENT_OR_PARAMETER.sub(
            lambda found: literal(known[found[1]]) if found[1] in known else found[0], self.text
        )

    def remark(self, heading: str) -> str | None:
        found = re.search(rf"^// {heading}: (.*)$", self.text, re.MULTILINE)
        return found[1] if found else None


@cache
def named_queries() -> Mapping[str, NamedQuery]:
    """The catalogue, by name."""
    files = resources.files("graph.queries").iterdir()
    texts = {
        file.name.removesuffix(".cypher"): file.read_text(encoding="utf-8")
        for file in files
        if file.name.endswith(".cypher")
    }
    return MappingProxyType({name: NamedQuery(name, texts[name]) for name in sorted(texts)})


def named_query(name: str) -> NamedQuery:
    if name not in named_queries():
        raise InputError(f"{unknown('query', name, named_queries())} (`query --list` has all)")
    return named_queries()[name]
