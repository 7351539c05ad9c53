"""The firms' cost against the workers', with the best matchings marked."""

from __future__ import annotations

from collections.abc import Sequence

from graph.drawing.svg import INK, MUTED
from pipeline.dashboard.opening.open_market import Candidate, OpenMarket, Point
from pipeline.dashboard.parts import blocks, charts, panels, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import GOLD, Part, card
from pipeline.dashboard.parts.charts import Spec
from stablelattice.base.names import counted
from stablelattice.markets.words import capital

_DIAMOND = {"color": GOLD, "size": 13, "symbol": "diamond", "line": {"color": INK, "width": 1.5}}
_LEADER: Spec = {"ax": 22, "ayref": "y", "xanchor": "left", "standoff": 7, "arrowhead": 0}
_LEADER |= {"arrowwidth": 1, "arrowcolor": MUTED, "font": {"size": 14, "color": INK, "weight": 700}}
_HEIGHT = 440
_LINE = 0.065
"""A label's height, as a part of the plot's."""


def page(market: OpenMarket, here: Address) -> list[Part]:
    return [
        _headline(market),
        blocks.columns(
            card("Cost against cost", _plot(market, here), name="plot", note=_plotted(market)),
            card("The best matchings", panels.candidates(market, here), name="candidates"),
        ),
    ]


def _headline(market: OpenMarket) -> Part:
    terms = market.terms
    if market.lattice.count == 1:
        said = f"There is no trade-off: only one matching is {terms.stable}."
        return blocks.headline(said, words.costs(terms))
    changes = [
        f"{'raises' if bottom > top else 'lowers'} the {cost} by {abs(bottom - top):,}"
        if bottom != top
        else f"leaves the {cost} as it is"
        for cost, top, bottom in zip(terms.costs, *map(terms.costs_of, market.ends), strict=True)
    ]
    return blocks.headline(
        f"Favouring the {terms.many[1]} {changes[0]} and {changes[1]}.",
        f"That is the difference between the two ends. {words.costs(terms)}",
    )


def _plotted(market: OpenMarket) -> str:
    (points, plotted), stable = market.trade_off, market.terms.stable
    shown = sum(point.matchings for point in points)
    said = {
        "all": f"Every {stable} matching is plotted. A larger dot stands for several.",
        "sample": f"There are too many to plot: the dots are {shown:,} drawn at random, each "
        f"{stable} matching equally likely.",
        "chain": f"There are too many to plot or count: the dots are {shown:,} along one path "
        "from end to end.",
    }
    return f"{said[plotted]} Click one to open it."


def _plot(market: OpenMarket, here: Address) -> Part:
    terms, (points, _), candidates = market.terms, market.trade_off, market.candidates
    best = [Point(terms.costs_of(c.matching), 1, market.token(c.matching)) for c in candidates]
    most = max(point.matchings for point in points)
    sizes = [8 + 10 * ((p.matchings - 1) / max(most - 1, 4)) ** 0.5 for p in points]
    dots = _trace(market, here, points, [counted(p.matchings, "matching") for p in points]) | {
        "name": f"{capital(terms.stable)} matchings",
        "marker": {"color": "#8fa3b8", "opacity": 0.75, "size": sizes},
    }
    claims = [f"{c.letter}: {panels.claims(market, c)}" for c in candidates]
    marks = _trace(market, here, best, claims) | {"name": "Best by some rule", "marker": _DIAMOND}
    xs, ys = zip(*(point.costs for point in (*points, *best)), strict=True)
    across, up = _padded(xs), _padded(ys)
    x_title, y_title = (f"{capital(cost)} (lower is better)" for cost in terms.costs)
    return charts.chart(
        [dots, marks],
        charts.whole_axis(x_title, xs, range=across),
        charts.whole_axis(y_title, ys, range=up),
        f"Scatter plot of the {terms.costs[0]} against the {terms.costs[1]}",
        _HEIGHT,
        annotations=_labels(candidates, best, up),
    )


def _trace(market: OpenMarket, here: Address, points: Sequence[Point], texts: list[str]) -> Spec:
    firms, workers = (charts.plain(capital(cost)) for cost in market.terms.costs)
    return {
        "type": "scatter",
        "mode": "markers",
        "x": [point.costs[0] for point in points],
        "y": [point.costs[1] for point in points],
        "text": list(map(charts.plain, texts)),
        "customdata": [here.view("lattice", m=point.token).href for point in points],
        "hovertemplate": f"%{{text}}<br>{firms} %{{x:,}}<br>{workers} %{{y:,}}<extra></extra>",
    }


def _padded(values: Sequence[int]) -> tuple[float, float]:
    """With room for the labels above and to the right."""
    spread = max(values) - min(values)
    return min(values) - max(0.6, 0.05 * spread), max(values) + max(0.6, 0.16 * spread)


def _labels(
    candidates: Sequence[Candidate], points: Sequence[Point], up: tuple[float, float]
) -> list[Spec]:
    """Each label has a height of its own, so none overlap however wide the plot is."""
    letters: dict[tuple[int, int], list[str]] = {}
    for candidate, point in zip(candidates, points, strict=True):
        letters.setdefault(point.costs, []).append(candidate.letter)
    line, height, labels = _LINE * (up[1] - up[0]), up[0], []
    for place, (x, y) in enumerate(sorted(letters, key=lambda at: (at[1], -at[0]))):
        height = min(max(y, height) + line, up[1] - (len(letters) - place - 0.5) * line)
        labels.append({"x": x, "y": y, "ay": height, "text": ", ".join(letters[x, y])} | _LEADER)
    return labels
