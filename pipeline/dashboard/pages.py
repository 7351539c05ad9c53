"""From an address to a whole page: the bar, the notices, and the view or the state in its place."""

from __future__ import annotations

from collections.abc import Callable

from dash import html

from graph import StoredMarket
from pipeline.dashboard.opening.open_market import OpenMarket
from pipeline.dashboard.opening.shelf import Shelf
from pipeline.dashboard.parts import blocks, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, link
from pipeline.dashboard.views import (
    agent,
    cycles,
    cypher,
    lattice,
    markets,
    overview,
    trade_off,
    what_if,
)
from stablelattice import InputError, StableLatticeError, StoreError
from stablelattice.base.names import unknown

_OF_A_MARKET: dict[str, Callable[[OpenMarket, Address], list[Part]]] = {
    "overview": overview.page,
    "lattice": lattice.page,
    "cycles": cycles.page,
    "trade-off": trade_off.page,
    "agent": agent.page,
    "what-if": what_if.page,
}
VIEWS = ("markets", *_OF_A_MARKET, "cypher")
_REPLACED = (
    "This market has been replaced since the link was made. This is the new version, and any "
    "matching or cycle picked in the old one is cleared."
)
_ROUGH_COSTS = (
    "Costs are only a rough guide here. Some agents judge their partners as a set, so a side's "
    "cost can fall in a step that suits it less."
)


def page(shelf: Shelf, here: Address) -> list[Part]:
    view = here.get("view", "overview" if here.get("market") else "markets")
    try:
        here, content = _content(shelf, here.but(view=view))
    except StoreError as error:
        again = blocks.row(link("Try again", here, "button primary"))
        content = [blocks.headline("The store cannot be reached.", words.sentence(error)), again]
    except StableLatticeError as error:
        back = html.Button("Go back", className="button primary back")
        actions = blocks.row(back, link("All markets", Address().view("markets"), "button"))
        content = [blocks.headline("This cannot be shown.", words.sentence(error)), actions]
    return [_bar(here, view), html.Main(content, id="content", tabIndex=-1, className=f"of-{view}")]


def _content(shelf: Shelf, here: Address) -> tuple[Address, list[Part]]:
    """The address that the page's links build on, and the page's content."""
    view, name = here.get("view"), here.get("market")
    if view not in VIEWS:
        raise InputError(unknown("view", view, VIEWS))
    if view == "cypher":
        return here, _cypher(shelf, here)
    if view == "markets" or not name:
        return here, markets.page(shelf, here)
    market, trouble = shelf.market(name)
    notices = [] if trouble is None else [_copy(market, trouble)]
    if is_outdated(market, here):
        here = here if view in ("agent", "what-if") else here.view(view)
        notices.append(blocks.notice(_REPLACED, alert=True))
    here = here.but(v=market.version)
    said = _caveats(market.stored, "The figures here still cover them all.")
    said += [_ROUGH_COSTS] if market.costs_mislead and view != "agent" else []
    head, *rest = _OF_A_MARKET[view](market, here)
    return here, [*notices, head, _listed(said), *rest]


def _cypher(shelf: Shelf, here: Address) -> list[Part]:
    """Queries go to the store, so this view never waits for a market to open."""
    said = []
    if here.get("market"):
        with shelf.store() as store:
            stored = store.market(here.get("market"))
        said = _caveats(stored, "A query over matchings sees only those.")
    head, *rest = cypher.page(shelf, here)
    return [head, _listed(said), *rest]


def is_outdated(market: OpenMarket, here: Address) -> bool:
    """In another version of a market, the same ids stand for other matchings and cycles."""
    return here.get("v", market.version) != market.version


def _copy(market: OpenMarket, trouble: StoreError) -> Part:
    return blocks.notice(
        f"The store cannot be reached, so this is the version stored at {market.stored.time}, "
        f"as read earlier. {words.sentence(trouble)}",
        alert=True,
    )


def _caveats(stored: StoredMarket, if_not_complete: str) -> list[str]:
    said = []
    if stored.tie_break:
        said.append(
            f"Ties were broken {words.tie_break(stored.tie_break)}. Another way to break them "
            "can give other stable matchings."
        )
    if not stored.complete:
        said.append(
            f"Not complete: the store lists only {stored.matchings:,} of the matchings one by "
            f"one. {if_not_complete}"
        )
    if stored.count is None:
        said.append("Counting ran out of its budget of work, so counts and shares are unknown.")
    return said


def _listed(said: list[str]) -> Part:
    return html.Ul([html.Li(text) for text in said], className="caveats") if said else None


def _bar(here: Address, view: str) -> Part:
    name = here.get("market")
    tabs = [
        link(
            each.capitalize().replace("What-if", "What if"),
            here.view(each),
            aria_current="page" if each == view else None,
        )
        for each in VIEWS
        if name or each not in _OF_A_MARKET
    ]
    brand = [html.Span("stablelattice", className="product"), html.B(name) if name else None]
    nav = html.Nav(tabs, **blocks.attributes(aria_label="Views"))
    return html.Header(html.Div([html.P(brand, className="brand"), nav]), className="bar-top")
