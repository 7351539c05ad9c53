"""The pieces that pages are made of. Every control is a link or a form that changes the address."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from dash import dcc, html

from pipeline.dashboard.opening.open_market import SIDES, Agent
from pipeline.dashboard.parts import words
from pipeline.dashboard.parts.address import Address

T = TypeVar("T")
Part = Any
"""A Dash component, text, None, or a list of those."""

PAGE = 12
GOLD = "#f3c53d"


def attributes(**named: object) -> dict[str, Any]:
    """`aria_label` as `aria-label`, with None left out."""
    return {key.replace("_", "-"): value for key, value in named.items() if value is not None}


def headline(text: str, lead: str) -> Part:
    return html.Header([html.H1(_raised(text)), html.P(_raised(lead), className="lead")])


def _raised(text: str) -> list[Part]:
    """Few fonts have a matching set of superscript digits."""
    pieces = words.exponents_apart(text)
    return [html.Sup(piece) if at % 2 else piece for at, piece in enumerate(pieces)]


def card(title: Part, *content: Part, name: str, note: Part = None) -> Part:
    explained = html.P(note, className="note") if note else None
    return html.Section([html.H2(title), explained, *content], className=f"card {name}")


def columns(*content: Part, shape: str = "even") -> Part:
    return html.Div(list(content), className=f"columns {shape}")


def row(*content: Part) -> Part:
    return html.Div(list(content), className="row")


def note(*content: Part) -> Part:
    return html.P(list(content), className="note")


def notice(*content: Part, alert: bool = False) -> Part:
    kind = "alert" if alert else "status"
    return html.P(list(content), className=f"notice {kind}", role=kind)


def figures(*entries: tuple[str, str, str], small: bool = False) -> Part:
    """Each entry is a label, a value, and a line of detail."""
    tiles = [
        html.Div([html.Dt(label), html.Dd(_raised(value)), html.Dd(detail, className="detail")])
        for label, value, detail in entries
    ]
    return html.Dl(tiles, className="figures small" if small else "figures")


def link(text: Part, address: Address, look: str = "", **more: object) -> Part:
    return html.A(text, href=address.href, className=look, **attributes(**more))


def download(text: str, file: str, address: Address, look: str = "button") -> Part:
    return html.A(text, href=f"download/{file}{address.href}", className=look)


def query_download(here: Address, query: str) -> Part:
    """All the rows of a named query, of which the page shows a few."""
    return row(download("Download CSV", "rows.csv", here.view("cypher", query=query)))


def agent_link(here: Address, agent: Agent) -> Part:
    side, name = agent
    return link(name, here.view("agent", side=SIDES[side], agent=name), "name")


def side_tag(side: int) -> Part:
    return html.Span(SIDES[side], className=f"tag {SIDES[side]}")


def agent_list(here: Address, agents: Sequence[Agent]) -> Part:
    items = [html.Li([agent_link(here, agent), side_tag(agent[0])]) for agent in agents]
    return html.Ul(items, className="agents")


def joined(items: Sequence[Part], total: int = 0, separator: str = ", ") -> list[Part]:
    """The items with separators between, and how many more there are of `total`."""
    shown = [part for item in items for part in (separator, item)][1:]
    return [*shown, f" and {total - len(items):,} more"] if total > len(items) else shown


def table(
    header: Sequence[Part], rows: Iterable[Sequence[Part]], numeric: Iterable[int] = ()
) -> Part:
    """The columns in `numeric` are set flush right. A header may be a ready-made cell."""
    looks = dict.fromkeys(numeric, "number")
    heads = [
        cell if isinstance(cell, html.Th) else html.Th(cell, scope="col", className=looks.get(at))
        for at, cell in enumerate(header)
    ]
    body = [
        html.Tr([html.Td(cell, className=looks.get(at)) for at, cell in enumerate(cells)])
        for cells in rows
    ]
    whole = html.Table([html.Thead(html.Tr(heads)), html.Tbody(body)])
    return html.Div(whole, className="scrolls")


def paged(
    here: Address,
    field: str,
    items: Sequence[T],
    show: Callable[[Sequence[T]], Part],
    size: int = PAGE,
) -> Part:
    """One page of the items, whose number is the address's `field`, and links to the others."""
    last = max(1, -(-len(items) // size))
    asked = here.get(field)
    page = min(last, max(1, int(asked))) if asked.isdecimal() and len(asked) < 10 else 1
    start, stop = (page - 1) * size, min(page * size, len(items))
    if last == 1:
        return show(items)
    turns = [
        link(text, here.but(**{field: to}), data_key=f"{field} {text}")
        if 1 <= to <= last and to != page
        else html.Span(text, className="off")
        for text, to in (("First", 1), ("Previous", page - 1), ("Next", page + 1), ("Last", last))
    ]
    place = html.Span(f"{start + 1:,}–{stop:,} of {len(items):,}", className="place")
    return html.Div([show(items[start:stop]), html.Div([place, *turns], className="pager")])


def form(action: Address, *controls: Part) -> Part:
    """A form that leads to `action` with its own fields added."""
    return html.Form(list(controls), action=action.href)


def field(label: str, name: str, value: str = "", hint: str = "", required: bool = False) -> Part:
    box = dcc.Input(name=name, value=value, placeholder=hint, required=required, autoComplete="off")
    return html.Label([html.Span(label), box])


def choice(label: str, name: str, options: Mapping[str, str], chosen: str) -> Part:
    listed = [html.Option(text, value=key, selected=key == chosen) for key, text in options.items()]
    return html.Label([html.Span(label), html.Select(listed, name=name)])


def button(text: str, look: str = "button primary", **sent: Any) -> Part:
    return html.Button(text, type="submit", className=look, **sent)
