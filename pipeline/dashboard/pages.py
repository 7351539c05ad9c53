"""From an address to a whole page: the bar, the notices, and the view or the state in its place."""

from __future__ import annotations

from collections.abc import Callable

from dash import html

from pipeline.dashboard.opening.jobs import PendingError
from pipeline.dashboard.opening.open_market import OpenMarket
from pipeline.dashboard.opening.shelf import Shelf
from pipeline.dashboard.parts import blocks, origins, requests, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, link
from pipeline.dashboard.views import (
    agent,
    allocation,
    cycles,
    cypher,
    lattice,
    markets,
    overview,
    ties,
    trade_off,
    what_if,
)
from stablelattice import InputError, StableLatticeError, StoreError
from stablelattice.base.collector import collector_paused
from stablelattice.base.names import unknown

_OF_A_MARKET: dict[str, Callable[[OpenMarket, Address], list[Part]]] = {
    "allocation": allocation.page,
    "ties": ties.page,
    "overview": overview.page,
    "lattice": lattice.page,
    "cycles": cycles.page,
    "trade-off": trade_off.page,
    "agent": agent.page,
    "what-if": what_if.page,
}
VIEWS = ("markets", *_OF_A_MARKET, "cypher")
_SMALL_LATTICE = 100
"""Up to so many matchings, who goes where matters more than the choice among them."""
_ABOUT_COSTS = ("overview", "lattice", "cycles", "trade-off", "what-if")
_UNCOUNTED = "Counting ran out of its budget of work, so counts and shares are unknown."
_REPLACED = (
    "This market has been replaced since the link was made. This is the new version, and any "
    "matching or cycle picked in the old one is cleared."
)
_ROUGH_COSTS = (
    "Costs are only a rough guide here. Some agents judge their partners as a set, so a side's "
    "cost can fall in a step that suits it less."
)


@collector_paused()
def page(shelf: Shelf, here: Address) -> list[Part]:
    try:
        here, content = _content(shelf, here)
    except PendingError as pending:
        lead = "Every view of the stored market stays open meanwhile, and the store is not changed."
        back = link("Back to the stored market", here.as_stored().view("allocation"), "button")
        head = blocks.headline("This takes a moment.", lead)
        content = [head, blocks.working(pending.job), blocks.row(back)]
    except StoreError as error:
        again = blocks.row(link("Try again", here, "button primary"))
        content = [blocks.headline("The store cannot be reached.", words.sentence(error)), again]
    except StableLatticeError as error:
        back = html.Button("Go back", className="button primary back")
        actions = blocks.row(back, link("All markets", Address().view("markets"), "button"))
        content = [blocks.headline("This cannot be shown.", words.sentence(error)), actions]
    look = f"of-{here.get('view')}"
    return [_bar(here), html.Main(content, id="content", tabIndex=-1, className=look)]


def _content(shelf: Shelf, here: Address) -> tuple[Address, list[Part]]:
    """The address that the page's links build on, and the page's content."""
    view, name = here.get("view"), here.get("market")
    if view and view not in VIEWS:
        raise InputError(unknown("view", view, VIEWS))
    if view == "cypher":
        return here, _cypher(shelf, here)
    if view == "markets" or not name:
        here = here.but(view="markets")
        return here, markets.page(shelf, here)
    stored, trouble = shelf.market(name)
    alerts = [] if trouble is None else [_copy(stored, trouble)]
    view = view or _first_view(stored)
    if is_outdated(stored, here):
        here = here if view in ("agent", "what-if") else here.view(view)
        alerts.append(_REPLACED)
    what_if, faults = requests.changes(stored, here)
    here = requests.with_changes(here.but(view=view, v=stored.version), what_if)
    market = requests.variant(stored, here, what_if)
    head, *rest = _OF_A_MARKET[view](market, here)
    notices = [blocks.notice(text, alert=True) for text in alerts + faults]
    caveats = _listed(_caveats(market, view))
    return here, [*notices, origins.variation(market, here), head, caveats, *rest]


def _first_view(market: OpenMarket) -> str:
    count = market.lattice.count
    return "allocation" if count is not None and count <= _SMALL_LATTICE else "overview"


def _cypher(shelf: Shelf, here: Address) -> list[Part]:
    """Queries go to the store, so this view never waits for a market to open."""
    said = []
    if here.get("market"):
        with shelf.store() as store:
            stored = store.market(here.get("market"))
        said = origins.caveats(stored, "A query over matchings sees only those.")
        if here.as_stored() != here:
            said.append("A query sees the stored market, without your changes or rule for ties.")
    head, *rest = cypher.page(shelf, here)
    return [head, _listed(said), *rest]


def is_outdated(market: OpenMarket, here: Address) -> bool:
    """In another version of a market, the same ids stand for other matchings and cycles."""
    return here.get("v", market.version) != market.version


def _copy(market: OpenMarket, trouble: StoreError) -> str:
    return (
        f"The store cannot be reached, so this is the version stored at {market.stored.time}, "
        f"as read earlier. {words.sentence(trouble)}"
    )


def _caveats(market: OpenMarket, view: str) -> list[str]:
    is_headed = view in ("allocation", "overview") and origins.heads_with_ties(market)
    said = list(market.origins_but_the_rule if is_headed else market.origins)
    if supervised := len(market.lattice.market.supervisor_of):
        firms = market.terms.counted(0, supervised)
        said.append(f"For {firms}, the ranking is a supervisor's, whose limit also applies.")
    said += origins.caveats(market.stored, "The figures here still cover them all.")
    said += [_UNCOUNTED] if market.lattice.count is None else []
    return said + ([_ROUGH_COSTS] if view in _ABOUT_COSTS and market.costs_mislead else [])


def _listed(said: list[str]) -> Part:
    return html.Ul([html.Li(text) for text in said], className="caveats") if said else None


def _bar(here: Address) -> Part:
    name, view = here.get("market"), here.get("view")
    tabs = [
        link(
            each.capitalize().replace("What-if", "What if"),
            here.view(each),
            aria_current="page" if each == view else None,
        )
        for each in VIEWS
        if name or each not in _OF_A_MARKET
    ]
    brand = [
        html.Span("stablelattice", className="product"),
        html.B(name, title=name) if name else None,
    ]
    nav = html.Nav(tabs, **blocks.attributes(aria_label="Views"))
    return html.Header(html.Div([html.P(brand, className="brand"), nav]), className="bar-top")
