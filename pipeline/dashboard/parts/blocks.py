"""The pieces that pages are made of. Every control is a link or a form that changes the address."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from dash import dcc, html

from pipeline.dashboard.opening.jobs import Job
from pipeline.dashboard.parts import words
from pipeline.dashboard.parts.address import Address

Part = Any
"""A Dash component, text, None, or a list of those."""

GOLD = "#f3c53d"


def attributes(**named: object) -> dict[str, Any]:
    """`aria_label` as `aria-label`, with None left out."""
    return {key.replace("_", "-"): value for key, value in named.items() if value is not None}


def headline(text: str, lead: str, more: Part = None) -> Part:
    return html.Header([html.H1(_raised(text)), html.P(_raised(lead), className="lead"), more])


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


def figures(*entries: tuple[str, str, Part], small: bool = False) -> Part:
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


def joined(items: Sequence[Part], total: int = 0, separator: str = ", ") -> list[Part]:
    """The items with separators between, and how many more there are of `total`."""
    shown = [part for item in items for part in (separator, item)][1:]
    return [*shown, f" and {total - len(items):,} more"] if total > len(items) else shown


def bar(share: float, text: str) -> Part:
    filled = html.Span(style={"width": f"{share:.1%}"}) if share else None
    return html.Span([html.Span(filled, className="bar"), text], className="share")


def working(job: Job, title: str = "") -> Part:
    """The job's progress, which assets/navigation.js follows until the page can be made anew."""
    share = None if job.share is None else str(job.share)
    content: Part = [f"{title or job.title}… ", html.Progress(max=1, value=share)]
    return html.P(content, className="working", role="status", **attributes(data_job=job.id))


def form(action: Address, *controls: Part, look: str = "") -> Part:
    """A form that leads to `action` with its own fields added."""
    return html.Form(list(controls), action=action.href, className=look)


def field(
    label: str,
    name: str,
    value: str = "",
    hint: str = "",
    required: bool = False,
    options: Collection[str] = (),
) -> Part:
    listed = f"options-{name}" if options else None
    box = dcc.Input(
        name=name, value=value, placeholder=hint, required=required, autoComplete="off", list=listed
    )
    suggested = listed and html.Datalist([html.Option(value=each) for each in options], id=listed)
    return html.Label([html.Span(label), box, suggested])


def choice(label: str, name: str, options: Mapping[str, str], chosen: str) -> Part:
    listed = [html.Option(text, value=key, selected=key == chosen) for key, text in options.items()]
    return html.Label([html.Span(label), html.Select(listed, name=name)])


def button(text: str, look: str = "button primary", **sent: Any) -> Part:
    return html.Button(text, type="submit", className=look, **sent)
