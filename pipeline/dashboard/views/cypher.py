"""The named queries, and a read-only console. The address holds a `query` or the `cypher`."""

from __future__ import annotations

from typing import Any

from dash import dcc, html

from graph import Answer, NamedQuery, named_queries, run_query
from graph.cypher.values import as_text
from graph.queries.catalogue import named_query
from pipeline.dashboard.opening.shelf import Shelf
from pipeline.dashboard.parts import blocks, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link
from pipeline.dashboard.parts.tables import Column, Listing
from stablelattice import InputError
from stablelattice.answers.listing import alphabetical
from stablelattice.base.names import counted

_OF_A_MARKET = """MATCH (p:Pair {market: $market})
RETURN p.firm AS firm, p.worker AS worker, p.share AS share
ORDER BY share, firm, worker LIMIT 100"""
_OF_THE_STORE = "MATCH (m:Market)\nRETURN m.name AS market, m.count AS count\nORDER BY market"
_LONGEST_CELL = 300


def page(shelf: Shelf, here: Address) -> list[Part]:
    query = named_query(here.get("query")) if here.get("query") else None
    asking = _named(here, query) if query else _console(shelf, here)
    ready = all(_values(here, query).values()) if query else here.get("cypher")
    return [
        blocks.headline(
            "Ask the store directly", "Pick a named query, or write your own read-only Cypher."
        ),
        blocks.columns(
            _catalogue(here),
            html.Div([asking, _result(shelf, here) if ready else None]),
            shape="menu",
        ),
    ]


def answer(shelf: Shelf, here: Address) -> Answer:
    """All the rows of the query that the address holds."""
    market = here.get("market") or None
    with shelf.store() as store:
        if here.get("query"):
            query = named_query(here.get("query"))
            market = market if query.per_market else None
            return run_query(store, query.name, market, _values(here, query), shelf.timeout)
        rows = store.cypher(here.get("cypher"), {"market": market} if market else {}, shelf.timeout)
        return Answer(rows, rows.columns, market, rows.notices)


def _values(here: Address, query: NamedQuery) -> dict[str, str]:
    return {each.name: here.get(f"p-{each.name}") for each in query.parameters}


def _catalogue(here: Address) -> Part:
    names = [
        n for n, query in named_queries().items() if here.get("market") or not query.per_market
    ]
    entries = [
        link(
            name or "Your own Cypher",
            here.view("cypher", query=name or None),
            aria_current="page" if name == here.get("query") else None,
            data_key=f"query {name}",
            title=named_query(name).summary if name else None,
        )
        for name in ("", *names)
    ]
    hint = None if here.get("market") else "Open a market for the others."
    menu = html.Ul([html.Li(entry) for entry in entries])
    return card("Named queries", menu, name="catalogue", note=hint)


def _named(here: Address, query: NamedQuery) -> Part:
    values = _values(here, query)
    fields = [
        blocks.field(f"{p.name}: {p.help}", f"p-{p.name}", values[p.name], required=True)
        for p in query.parameters
    ]
    known = {name: value for name, value in values.items() if value}
    known |= {"market": here.get("market")} if here.get("market") else {}
    try:
        text = query.pasteable(known)
    except InputError:
        text = query.text
    edit = link("Run it in the console", here.view("cypher", cypher=text))
    return card(
        query.name,
        blocks.form(here.view("cypher", query=query.name), *fields, blocks.button("Run"))
        if fields
        else None,
        html.Details([html.Summary("Its Cypher"), html.Pre(text), edit]),
        name="query",
        note=query.summary,
    )


def _console(shelf: Shelf, here: Address) -> Part:
    market = here.get("market")
    text = here.get("cypher", _OF_A_MARKET if market else _OF_THE_STORE)
    box = dcc.Textarea(name="cypher", value=text, rows=7, spellCheck=False, required=True)
    return card(
        "Your own Cypher",
        blocks.form(
            here.view("cypher"),
            html.Label([html.Span("Query"), box], className="wide"),
            blocks.button("Run"),
        ),
        name="console",
        note=f"It can only read, and is stopped after {shelf.timeout:g} s."
        + (f" $market stands for {market}." if market else ""),
    )


def _result(shelf: Shelf, here: Address) -> Part:
    try:
        found = answer(shelf, here)
    except InputError as error:
        return blocks.notice(words.sentence(error), alert=True)
    columns = (_column(name, found.rows[0].get(name)) for name in found.columns if found.rows)
    return card(
        counted(len(found.rows), "row"),
        *(blocks.notice(f"Note: {text}") for text in found.notices),
        Listing(here, "rows").of(found.rows, *columns),
        blocks.row(blocks.download("Download CSV", "rows.csv", here)) if found.rows else None,
        name="rows",
    )


def _column(name: str, first: object) -> Column[dict[str, Any]]:
    """A column may mix kinds of value, of which the numbers sort first."""

    def key(row: dict[str, Any]) -> tuple[bool, Any]:
        value = row[name]
        return (False, value) if _is_number(value) else (True, alphabetical(as_text(value)))

    return Column(
        name, lambda row: _cell(row[name]), key, lambda row: as_text(row[name]), _is_number(first)
    )


def _is_number(value: object) -> bool:
    return type(value) in (int, float)


def _cell(value: object) -> Part:
    text = as_text(value)
    if len(text) <= _LONGEST_CELL:
        return text
    return [text[:_LONGEST_CELL], html.Small(" … the download has the rest")]
