"""ArcadeDB's parser of Cypher, whose grammar is Neo4j's, without ArcadeDB's reading of the tree."""

from __future__ import annotations

from typing import Any

from graph.cypher.syntax import TOKEN, Node
from graph.databases.jvm import java

_PACKAGE = "com.arcadedb.query.opencypher"
_NAMES = {
    *("functionName", "parameterName", "propertyKeyName", "stringLiteral", "symbolicNameString"),
    "variable",
}
_WRAPPERS = {
    *("anonymousPattern", "clause", "literal", "nextStatement", "queryWithLocalDefinitions"),
    *("regularQuery", "statement", "union", *(f"expression{level}" for level in range(1, 12))),
}
"""The rules that are left out of the tree where they hold just one other rule."""


def parse(text: str) -> Node:
    """Java raises its own error, with the line and the column, if the syntax is wrong."""
    characters = java("org.antlr.v4.runtime.CharStreams").fromString(text)
    lexer = java(f"{_PACKAGE}.grammar.Cypher25Lexer")(characters)
    tokens = java("org.antlr.v4.runtime.CommonTokenStream")(lexer)
    parser = java(f"{_PACKAGE}.grammar.Cypher25Parser")(tokens)
    for recogniser in (lexer, parser):
        recogniser.removeErrorListeners()
        recogniser.addErrorListener(java(f"{_PACKAGE}.parser.CypherErrorListener")())
    rules = parser.getRuleNames()
    terminal = java("org.antlr.v4.runtime.tree.TerminalNode")

    def convert(tree: Any) -> Node:
        if isinstance(tree, terminal):
            token = tree.getSymbol()
            return Node(TOKEN, text, token.getStartIndex(), token.getStopIndex() + 1)
        kind = str(rules[tree.getRuleIndex()])
        count = 0 if kind in _NAMES else tree.getChildCount()
        children = tuple(convert(tree.getChild(at)) for at in range(count))
        if kind in _WRAPPERS and count == 1 and children[0].kind != TOKEN:
            return children[0]
        start, stop = tree.getStart().getStartIndex(), tree.getStop().getStopIndex() + 1
        return Node(kind, text, start, stop, children)

    return convert(parser.statements())
