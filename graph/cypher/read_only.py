"""What a user's query may not do, beyond writing, which the databases refuse themselves.

A query that writes nothing can still read the server's files, open connections or end other
people's transactions, through `LOAD CSV`, procedures, plug-in functions and administration
commands. These are refused here, from the text, so that both stores refuse the same.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from graph.cypher.functions import FAMILIES
from graph.model.schema import is_text
from stablelattice.base.errors import InputError

_PROCEDURES = ("db.labels", "db.propertyKeys", "db.relationshipTypes")
_OWN_FAMILIES = FAMILIES | {"coll", "string"}  # Neo4j has had the last two since 2025.
_OPENINGS = {"call", "match", "optional", "return", "unwind", "with", "("}
WRITING_WORDS = {
    "create",
    "delete",
    "detach",
    "drop",
    "foreach",
    "insert",
    "merge",
    "remove",
    "set",
}
_KEYWORDS = """and as asc ascending contains desc descending else end ends filter finish from in is
    let limit next offset or order skip starts then union when where xor"""
_AFTER_A_VARIABLE = {*_OPENINGS, *WRITING_WORDS, *_KEYWORDS.split()}

_ESCAPE = re.compile(r"\\\\|\\u+([0-9a-fA-F]{4})")
_NAME = r"(?:[^\W\d]\w*|`(?:[^`]|``)*`)"
_TOKEN = re.compile(
    r"(?P<gap>\s+|//[^\r\n]*|/\*.*?\*/)"
    r"""|(?P<string>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
    rf"|(?P<name>{_NAME})|(?P<sign>\$\w+|\d+(?:\.\d+)?(?:[eE]\d+)?|\.\.|.)",
    re.DOTALL,
)

WRITES = "the query would change the store; queries are read-only"
READS_FILES = "LOAD CSV is refused: queries read no files and no network addresses"


class _Token(NamedTuple):
    kind: str | None
    text: str


def timed_out(timeout: float) -> InputError:
    return InputError(f"the query timed out after {timeout:g} s; narrow it or raise the time-out")


def check(text: str, parameters: Mapping[str, Any]) -> None:
    """Raise InputError if the query could reach beyond the graph, or cannot be sent."""
    _check_value("the query", text)
    for name, value in parameters.items():
        _check_value(f"the parameter {name}", value)
    # Neo4j reads \uXXXX as the character anywhere in a query, and ArcadeDB only in strings.
    for reading in {text, _ESCAPE.sub(lambda m: chr(int(m[1], 16)) if m[1] else m[0], text)}:
        words = ["'" if kind == "string" else word.casefold() for kind, word in _tokens(reading)]
        _check_opening(words)
        for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
            _check_word(before, word, after)


def strings(text: str) -> list[str]:
    """The string literals of a query, among which are the markets that it names."""
    return [re.sub(r"\\(.)", r"\1", word[1:-1]) for kind, word in _tokens(text) if kind == "string"]


def _tokens(text: str) -> Iterator[_Token]:
    """Tokens without comments. A dotted name is one token, however it is spaced or quoted."""
    found: list[_Token] = []
    for match in _TOKEN.finditer(text):
        token = _Token(match.lastgroup, match[0])
        if token.kind == "name":
            token = _Token("name", token.text.strip("`"))
            if len(found) > 1 and found[-1] == ("sign", ".") and found[-2].kind == "name":
                token = _Token("name", f"{found[-2].text}.{token.text}")
                del found[-2:]
        if token.kind != "gap":
            found.append(token)
    return iter(found)


def _check_value(what: str, value: object) -> None:
    if isinstance(value, list | tuple | dict):
        for each in value.items() if isinstance(value, dict) else value:
            _check_value(what, each)
    elif not isinstance(value, str | int | float | None):
        raise InputError(f"{what} must be text, a number, a boolean, null, a list or a map")
    elif isinstance(value, int) and not -(2**63) <= value < 2**63:
        raise InputError(f"{what} does not fit the 64 bits of a Cypher integer")
    elif isinstance(value, str) and not is_text(value):
        raise InputError(f"{what} holds bytes that are not UTF-8 text")


def _check_opening(words: list[str]) -> None:
    if not words:
        raise InputError("the query is empty")
    if words[0] in WRITING_WORDS:
        raise InputError(WRITES)
    if words[0] not in _OPENINGS and words[:2] != ["load", "csv"]:
        raise InputError(
            "a query must start with MATCH, OPTIONAL MATCH, UNWIND, WITH, CALL or RETURN, "
            f"not {words[0].upper()}"
        )


def _check_word(before: str, word: str, after: str) -> None:
    if (before, word) == ("load", "csv"):
        raise InputError(READS_FILES)
    if before in ("show", "terminate") and word[:1].isalpha() and word not in _AFTER_A_VARIABLE:
        raise InputError(f"{before.upper()} is refused: a query may only read the graph")
    if before == "call" and word[:1].isalpha() and ("." in word or after in ("(", "yield")):
        if word not in map(str.casefold, _PROCEDURES):
            raise InputError(
                f"the procedure {word} is refused: a query may call only {', '.join(_PROCEDURES)}"
            )
    elif after == "(" and (word == "eval" or _is_plug_in(word)):
        raise InputError(f"the function {word} is refused: a query may use only Cypher's own")


def _is_plug_in(function: str) -> bool:
    family, dot, _ = function.partition(".")
    is_own = family in _OWN_FAMILIES or function == "db.namefromelementid"
    return family.isidentifier() and bool(dot) and not is_own
