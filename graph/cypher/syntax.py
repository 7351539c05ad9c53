"""A query's parse tree, in the terms of the Cypher 25 grammar."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from stablelattice.base.errors import InputError

Words = tuple[str, ...]

TOKEN = "token"
USE_NEO4J = "`stablelattice neo4j start` starts a Neo4j server"

_ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})|(.))", re.DOTALL)
_ESCAPED = dict(zip("tbnrf'\"\\", "\t\b\n\r\f'\"\\", strict=True))


class UnsupportedError(InputError):
    """The embedded store cannot give Neo4j's answer to a query."""


@dataclass(frozen=True, slots=True)
class Node:
    """A token, a name, or a rule with its children. It spans `source[start:stop]`."""

    kind: str
    source: str
    start: int
    stop: int
    children: tuple[Node, ...] = ()

    @classmethod
    def variable(cls, name: str) -> Node:
        """A variable that the user did not write out."""
        return cls("variable", quoted(name), 0, len(quoted(name)))

    @property
    def text(self) -> str:
        return self.source[self.start : self.stop]

    @property
    def name(self) -> str:
        """A name without its backticks."""
        text = self.text
        return text[1:-1].replace("``", "`") if text.startswith("`") else text

    @property
    def string(self) -> str:
        """The value of a string literal."""
        units = _ESCAPE.sub(_unescaped, self.text[1:-1])
        return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")

    @property
    def rules(self) -> list[Node]:
        return [child for child in self.children if child.kind != TOKEN]

    @property
    def tokens(self) -> list[str]:
        """Its own keywords and signs, in capitals."""
        return [child.text.upper() for child in self.children if child.kind == TOKEN]

    @property
    def words(self) -> Words:
        """Its names, signs and literals, with keywords in capitals."""
        leaves = (node for node in self.walk() if not node.children)
        return tuple(
            n.text.upper() if n.kind in (TOKEN, "functionName") else n.name for n in leaves
        )

    @property
    def form(self) -> Words:
        """The same for two expressions that differ only in spacing and in the case of keywords.

        Its words, and their kinds, which tell the number 1 from a variable of that name.
        """
        return (*self.words, " ".join(node.kind for node in self.walk() if not node.children))

    @property
    def bare(self) -> Node:
        """The expression within any parentheses."""
        wraps = self.kind in ("expression", "parenthesizedExpression") and len(self.rules) == 1
        return self.rules[0].bare if wraps else self

    def every(self, kind: str) -> list[Node]:
        return [child for child in self.children if child.kind == kind]

    def find(self, kind: str) -> Node | None:
        return next(iter(self.every(kind)), None)

    def __getitem__(self, kind: str) -> Node:
        return self.every(kind)[0]

    def after(self, token: str) -> Node | None:
        """The rule that follows one of its own tokens."""
        for before, child in zip(self.children, self.children[1:], strict=False):
            if before.kind == TOKEN and before.text.upper() == token and child.kind != TOKEN:
                return child
        return None

    def walk(self, skipping: Collection[str] = ()) -> Iterator[Node]:
        """This node and all below it, except the nodes of some kinds and what is below those."""
        yield self
        for child in self.children:
            if child.kind not in skipping:
                yield from child.walk(skipping)

    @property
    def place(self) -> str:
        lines = self.source[: self.start].split("\n")
        return f"line {len(lines)}, column {len(lines[-1]) + 1}"

    def wrong(self, cause: str) -> InputError:
        """The error for what Neo4j rejects too."""
        return InputError(f"the query failed at {self.place}: {cause}")

    def refused(self, construct: str) -> UnsupportedError:
        return UnsupportedError(
            f"the embedded store cannot answer {construct} ({self.place}); {USE_NEO4J}"
        )


def _unescaped(escape: re.Match[str]) -> str:
    return chr(int(escape[1], 16)) if escape[1] else _ESCAPED.get(escape[2], escape[0])


def quoted(name: str) -> str:
    """A label or a key, as Cypher writes it."""
    return name if name.isascii() and name.isidentifier() else f"`{name.replace('`', '``')}`"
