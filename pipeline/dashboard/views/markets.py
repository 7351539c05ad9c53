"""Every market in the store, as a table to sort and as a plot."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, replace
from decimal import Decimal
from itertools import starmap
from math import ceil
from operator import attrgetter
from typing import Any

from dash import html

from graph import StoredMarket
from graph.drawing.svg import FIRM_COLOUR
from pipeline.dashboard.opening import search
from pipeline.dashboard.opening.shelf import Shelf
from pipeline.dashboard.parts import blocks, charts, tables, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, card, link
from pipeline.dashboard.parts.charts import Spec
from pipeline.dashboard.parts.tables import Column, Listing
from stablelattice import Sides
from stablelattice.base.names import counted
from stablelattice.markets.words import capital

Measure = Callable[[StoredMarket], Any]
Dot = tuple[Any, Any]

_MEASURES: dict[str, tuple[str, Measure]] = {
    "firms": ("{firms}", lambda m: m.firms),
    "workers": ("{workers}", lambda m: m.workers),
    "count": ("Stable matchings", lambda m: None if m.count is None else Decimal(m.count)),
    "cycles": ("Cycles", lambda m: m.cycles),
    "affected": ("Agents affected", lambda m: m.affected_firms + m.affected_workers),
    "firm-stake": (
        "Stake of {firms}",
        lambda m: m.worker_optimal_firm_cost - m.firm_optimal_firm_cost,
    ),
    "worker-stake": (
        "Stake of {workers}",
        lambda m: m.firm_optimal_worker_cost - m.worker_optimal_worker_cost,
    ),
}


def page(shelf: Shelf, here: Address) -> list[Part]:
    with shelf.store() as store:
        markets, address = store.markets(), store.address
    if not markets:
        return [
            blocks.headline("There are no markets here yet.", f"The store {address} is empty."),
            card(
                "Add one",
                html.Pre("stablelattice ingest FILE"),
                blocks.row(link("Look again", here, "button primary")),
                name="empty",
                note="Run this with the same store as the dashboard, which can stay open.",
            ),
        ]
    choices = sum(market.count != "1" or bool(market.has_ties) for market in markets)
    whom = "all" if 1 < choices == len(markets) else f"{choices:,}" if choices else "none"
    shown = search.found(here.get("find"), markets, [attrgetter("name")])
    return [
        blocks.headline(
            f"{counted(len(markets), 'market')}, {whom} with a choice to make",
            "A market leaves a choice when it has ties, or more than one stable matching. Open one "
            "to see whom it affects.",
        ),
        card(
            "All markets",
            *_listed(here, markets),
            blocks.query_download(here, "compare"),
            name="markets",
            note="A side's stake is how much its cost, the sum of its ranks after any ties were "
            "broken, rises from its best stable matching to its worst.",
        ),
        _plot(here, shown) if shown else None,
    ]


def _titles(markets: list[StoredMarket]) -> dict[str, str]:
    """In the markets' own words, if they agree on them."""
    sides, *others = {market.sides for market in markets}
    own = asdict(Sides() if others else sides)
    return {key: capital(title.format(**own)) for key, (title, _) in _MEASURES.items()}


def _opened(market: StoredMarket) -> Address:
    return Address().but(market=market.name)


def _axes(here: Address) -> list[str]:
    usual = {"x": "affected", "y": "count"}
    return [here.get(axis) if here.get(axis) in _MEASURES else usual[axis] for axis in usual]


def _dots(here: Address, markets: list[StoredMarket]) -> dict[Dot, list[StoredMarket]]:
    """The markets by their place in the plot."""
    of_x, of_y = (_MEASURES[key][1] for key in _axes(here))
    dots: dict[Dot, list[StoredMarket]] = {}
    for market in markets:
        dots.setdefault((of_x(market), of_y(market)), []).append(market)
    return {at: group for at, group in dots.items() if None not in at}


def _listed(here: Address, markets: list[StoredMarket]) -> list[Part]:
    """The table: of all these markets, or of those that share a dot with the market `dot`."""
    for group in _dots(here, markets).values() if here.get("dot") else ():
        if any(market.name == here.get("dot") for market in group):
            back = link("Show all", here.but(dot=None, page=None))
            said = f"Only the {counted(len(group), 'market')} at one dot of the plot. "
            return [blocks.notice(said, back), _table(here, group)]
    return [_table(here, markets)]


def _table(here: Address, markets: list[StoredMarket]) -> Part:
    def name(market: StoredMarket) -> Part:
        notes = {"ties": market.has_ties, "format 1": market.format_version == 1}
        notes["not complete"] = not market.complete
        tags = [html.Span(text, className="tag") for text, is_so in notes.items() if is_so]
        return [link(market.name, _opened(market), "name"), *tags]

    def figure(key: str, title: str) -> Column[StoredMarket]:
        measure = _MEASURES[key][1]
        column = tables.number(title, measure, id=key)
        return replace(column, show=lambda market: words.short_count(measure(market)))

    first = tables.named("Market", attrgetter("name"), name, id="name")
    listing = Listing(here, "page", prefix="", filter="Find a market")
    return listing.of(markets, first, *starmap(figure, _titles(markets).items()))


def _plot(here: Address, markets: list[StoredMarket]) -> Part:
    x, y = _axes(here)
    options, dots = _titles(markets), _dots(here, markets)
    x_name, y_name = options[x], options[y]
    xs, x_axis = _scaled(x_name, [at[0] for at in dots])
    ys, y_axis = _scaled(y_name, [at[1] for at in dots])
    most = max(map(len, dots.values()), default=1)
    sizes = [10 + 20 * ((len(group) - 1) / max(most - 1, 8)) ** 0.5 for group in dots.values()]
    trace = {"type": "scatter", "mode": "markers", "x": xs, "y": ys, "hoverinfo": "text"} | {
        "text": [_about(group, {x_name: at[0], y_name: at[1]}) for at, group in dots.items()],
        "customdata": [
            (here.but(dot=first.name, page=None) if others else _opened(first)).href
            for first, *others in dots.values()
        ],
        "marker": {"color": FIRM_COLOUR, "opacity": 0.6, "size": sizes},
    }
    left_out = len(markets) - sum(map(len, dots.values()))
    return card(
        "Across markets",
        blocks.form(
            here.but(x=None, y=None, dot=None),
            blocks.choice("Across", "x", options, x),
            blocks.choice("Up", "y", options, y),
            blocks.button("Plot", "button"),
        ),
        charts.chart([trace], x_axis, y_axis, f"Scatter plot of {y_name} against {x_name}", 380),
        name="plot",
        note="Click a dot to open its market. A larger dot lists the several that it stands for."
        + (f" Left out for want of a count: {counted(left_out, 'market')}." if left_out else ""),
    )


def _about(group: list[StoredMarket], values: dict[str, Any]) -> str:
    names = charts.plain(group[0].name) + (f" and {len(group) - 1:,} more" if group[1:] else "")
    return "<br>".join(
        [names, *(f"{charts.plain(k)}: {words.short_count(v)}" for k, v in values.items())]
    )


def _scaled(title: str, values: list[Any]) -> tuple[list[float], Spec]:
    """Plain values, or powers of ten where they spread widely: a count can outgrow a float."""
    if max(values, default=0) < 1000 or min(values) < 1:
        plain = list(map(float, values))
        return plain, charts.whole_axis(title, plain)
    powers = [float(Decimal(value).log10()) for value in values]
    ticks = range(0, ceil(max(powers)) + 1, ceil(max(powers) / 6))
    labels = [f"{10**tick:,}" if tick < 6 else words.power_of_ten(tick) for tick in ticks]
    marks = {"tickvals": list(ticks), "ticktext": labels}
    span = [-0.05 * max(powers), 1.08 * max(powers)]
    return powers, charts.axis(f"{title} (log scale)", range=span, **marks)
