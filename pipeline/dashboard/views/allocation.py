"""Who goes where in one matching: the tiers received, the seats filled, and the unplaced."""

from __future__ import annotations

from operator import attrgetter

from dash import html

from graph.drawing.svg import MUTED, WORKER_COLOUR
from pipeline.dashboard.opening.open_market import OpenMarket
from pipeline.dashboard.parts import (
    agents,
    blocks,
    charts,
    origins,
    panels,
    requests,
    tables,
    words,
)
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link
from pipeline.dashboard.parts.tables import SHORT_PAGE, Column, Listing
from stablelattice.answers.allocation import Allocation, Row
from stablelattice.base.names import counted
from stablelattice.markets.words import capital

_MOST_WITH_ROOM = 12
_NAME = attrgetter("name")


def page(market: OpenMarket, here: Address) -> list[Part]:
    allocation = requests.allocation(market, here)
    left = [_tiers(market, allocation), _seats(market, here, allocation)]
    left.append(panels.supervisors(market, here))
    return [
        _headline(market, here, allocation),
        _figures(market, allocation),
        _actions(market, here, allocation),
        blocks.columns(html.Div(left), _places(market, here, allocation)),
        _unplaced(market, here, allocation),
    ]


def _headline(market: OpenMarket, here: Address, allocation: Allocation) -> Part:
    terms, count, placed = market.terms, market.lattice.count, allocation.placed
    everyone = terms.counted(1, len(allocation.workers))
    who = (
        f"All {everyone}" if placed > 1 and not allocation.unplaced else f"{placed:,} of {everyone}"
    )
    lead = f"this is the only {terms.stable} matching."
    if count != 1:
        which = panels.name_of(market, allocation.matching)
        if allocation.objective:
            which = panels.objective_name(market, allocation.objective, allocation.proved)
        lead = (
            f"this is one of {words.matchings(count, terms)}: {which[0].lower()}{which[1:]}. The "
            f"choice affects {terms.counted(1, len(market.lattice.affected_workers))}."
        )
    if held := len(allocation.force + allocation.forbid):
        lead += f" It meets the {counted(held, 'condition')} set in What if."
    text = f"{who} {'has' if placed == 1 else 'have'} a place."
    return origins.headline(market, here, text, capital(terms.as_broken + lead))


def _figures(market: OpenMarket, allocation: Allocation) -> Part:
    terms, pairs, firsts = market.terms, len(allocation.pairs), allocation.tiers.get(1, 0)
    everyone, unplaced = len(allocation.workers), len(allocation.unplaced)
    among = "those placed" if pairs == allocation.placed else counted(pairs, "pair")
    unfilled = sum(row.empty > 0 for row in allocation.firms.values())
    roomy = f"at {terms.counted(0, unfilled)}" if unfilled else "none is left"
    return blocks.figures(
        ("Placed", f"{allocation.placed:,}", f"of {terms.counted(1, everyone)}"),
        (
            "Unplaced",
            f"{unplaced:,}",
            html.A("who, and why", href="#unplaced") if unplaced else "nobody",
        ),
        (terms.firsts, f"{firsts:,}", f"{words.percent(firsts / max(1, pairs))} of {among}"),
        ("Empty seats", f"{allocation.empty_seats:,}", roomy),
    )


def _actions(market: OpenMarket, here: Address, allocation: Allocation) -> Part:
    others = []
    if market.lattice.count != 1:
        picked = allocation.objective or panels.name_of(market, allocation.matching)
        others = [
            panels.objective_form(market, here.but(m=None), picked),
            link("Whom the choice affects", here.view("overview")),
        ]
    rows = blocks.download("Download CSV", "allocation.csv", here)
    return html.Div([panels.workbook(here), rows, *others], className="row actions")


def _tiers(market: OpenMarket, allocation: Allocation) -> Part:
    terms = market.terms
    bands, [heights] = charts.banded([allocation.tiers])
    heights = [*heights, len(allocation.unplaced)]
    bars = {"type": "bar", "x": [*bands, "Unplaced"], "y": heights, "hoverinfo": "x+y"} | {
        "marker": {"color": [WORKER_COLOUR] * len(bands) + [MUTED]},
        "text": [f"{height:,}" for height in heights],
        "textposition": "outside",
        "cliponaxis": False,
    }
    title = f"{capital(terms.place)} in their own list (1 is best)"
    counts = terms.many[1] if len(allocation.pairs) == allocation.placed else "pairs"
    chart = charts.chart(
        [bars],
        charts.axis(title, type="category", showgrid=False),
        charts.counting_axis(capital(counts), max(heights)),
        f"Bar chart of how many {counts} have each {terms.place}",
        250,
    )
    tied = "Choices that were ranked equal share a tier." if terms.place == "tier" else None
    return card(f"What the {terms.many[1]} got", chart, name="tiers", note=tied)


def _seats(market: OpenMarket, here: Address, allocation: Allocation) -> Part:
    listed = Listing(here, "filled", SHORT_PAGE).of(
        list(allocation.firms.values()),
        agents.column(market, here, 0, _NAME),
        tables.filled("Filled", lambda row: (len(row.partners), row.quota)),
        tables.number("Seats", attrgetter("quota")),
        tables.number("Empty", lambda row: None if row.quota is None else row.empty),
    )
    return card("Seats filled", listed, name="seats")


def _places(market: OpenMarket, here: Address, allocation: Allocation) -> Part:
    terms = market.terms

    def text(row: Row) -> str:
        return ", ".join([terms.named((0, name)) for name, _ in row.partners]) or "unplaced"

    def firms(row: Row) -> Part:
        links = [agents.link(market, here, (0, name)) for name in row.names]
        return blocks.joined(links) or html.B("unplaced")

    def tiers(row: Row) -> list[int]:
        return [tier for _, tier in row.partners]

    listed = Listing(here, "places").of(
        list(allocation.workers.values()),
        agents.column(market, here, 1, _NAME),
        tables.named(capital(terms.one[0]), text, firms),
        Column(
            capital(terms.place),
            lambda row: ", ".join(map(str, tiers(row))) or "–",
            lambda row: tiers(row) or [float("inf")],
            numeric=True,
        ),
    )
    return card("Who goes where", listed, name="places")


def _unplaced(market: OpenMarket, here: Address, allocation: Allocation) -> Part:
    if not allocation.unplaced:
        return None
    room = [
        html.Span([agents.link(market, here, (0, firm)), f"\u00a0({free:,})"])
        for firm, free in list(allocation.room.items())[:_MOST_WITH_ROOM]
    ]
    said = ["Seats still free: ", *blocks.joined(room, len(allocation.room)), "."]
    columns: list[Column[str]] = [
        agents.column(market, here, 1, str),
        Column("Why", allocation.reason),
    ]
    listed = Listing(here, "unplaced", SHORT_PAGE).of(allocation.unplaced, *columns)
    return card(
        "Unplaced",
        html.Div(listed, id="unplaced", tabIndex=-1),
        name="unplaced",
        note=said if room else f"No {market.terms.one[0]} has room.",
    )
