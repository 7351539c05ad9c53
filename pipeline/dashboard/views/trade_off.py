"""The firms' cost against the workers', with the best matchings marked."""

from __future__ import annotations

from collections.abc import Sequence

from graph.drawing.svg import INK
from pipeline.dashboard.opening.open_market import Candidate, OpenMarket, Point
from pipeline.dashboard.parts import blocks, charts, panels, words
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import GOLD, Part, card
from pipeline.dashboard.parts.charts import Spec
from stablelattice.base.names import counted

_TOUCHING, _CLOSE = 0.03, 0.07
"""As parts of both axes: marks that touch share a label, and close ones take a side each."""
_HOVER = "%{text}<br>Firms' cost %{x:,}<br>Workers' cost %{y:,}<extra></extra>"


def page(market: OpenMarket, here: Address) -> list[Part]:
    return [
        _headline(market),
        blocks.columns(
            card("Cost against cost", _plot(market, here), name="plot", note=_plotted(market)),
            card("The best matchings", panels.candidates(market, here), name="candidates"),
        ),
    ]


def _headline(market: OpenMarket) -> Part:
    if market.lattice.count == 1:
        return blocks.headline("There is no trade-off: only one matching is stable.", words.COSTS)
    top, bottom = market.ends
    changes = [
        f"{'raises' if change > 0 else 'lowers'} {cost} by {abs(change):,}"
        if change
        else f"leaves {cost} as it is"
        for cost, change in (
            ("the firms' cost", bottom.firm_cost - top.firm_cost),
            ("the workers'", bottom.worker_cost - top.worker_cost),
        )
    ]
    return blocks.headline(
        f"Favouring the workers {changes[0]} and {changes[1]}.",
        f"That is the difference between the two ends. {words.COSTS}",
    )


def _plotted(market: OpenMarket) -> str:
    shown = sum(point.matchings for point in market.points)
    said = {
        "all": "Every stable matching is plotted. A larger dot stands for several.",
        "sample": f"There are too many to plot: the dots are {shown:,} drawn at random, each "
        "stable matching equally likely.",
        "chain": f"There are too many to plot or count: the dots are {shown:,} along one path "
        "from end to end.",
    }
    return f"{said[market.plotted]} Click one to open it."


def _plot(market: OpenMarket, here: Address) -> Part:
    best = [
        Point(c.matching.firm_cost, c.matching.worker_cost, 1, market.token(c.matching))
        for c in market.candidates
    ]
    most = max(point.matchings for point in market.points)
    sizes = [8 + 10 * ((p.matchings - 1) / max(most - 1, 4)) ** 0.5 for p in market.points]
    dots = _trace(here, market.points, "Stable matchings") | {
        "text": [counted(point.matchings, "matching") for point in market.points],
        "marker": {"color": "#8fa3b8", "opacity": 0.75, "size": sizes},
    }
    marks = _trace(here, best, "Best by some rule") | {
        "text": [f"{c.letter}: {panels.claims(c)}" for c in market.candidates],
        "marker": {
            "color": GOLD,
            "size": 13,
            "symbol": "diamond",
            "line": {"color": INK, "width": 1.5},
        },
    }
    xs = [point.firm_cost for point in (*market.points, *best)]
    ys = [point.worker_cost for point in (*market.points, *best)]
    return charts.chart(
        [dots, marks],
        charts.whole_axis("Firms' cost (lower is better)", xs),
        charts.whole_axis("Workers' cost (lower is better)", ys),
        "Scatter plot of the firms' cost against the workers' cost",
        440,
        annotations=_labels(market.candidates, max(xs) - min(xs), max(ys) - min(ys)),
    )


def _trace(here: Address, points: Sequence[Point], name: str) -> Spec:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": [point.firm_cost for point in points],
        "y": [point.worker_cost for point in points],
        "customdata": [here.view("lattice", m=point.token).href for point in points],
        "hovertemplate": _HOVER,
    }


def _labels(candidates: Sequence[Candidate], width: int, height: int) -> list[Spec]:
    labels: list[Spec] = []

    def within(part: float, x: int, y: int) -> list[Spec]:
        return [
            label
            for label in labels
            if abs(label["x"] - x) <= part * width and abs(label["y"] - y) <= part * height
        ]

    for candidate in candidates:
        x, y = candidate.matching.firm_cost, candidate.matching.worker_cost
        close = within(_CLOSE, x, y)
        free = [side for side in (1, -1) if all(side * label["xshift"] < 0 for label in close)]
        if shared := within(_TOUCHING, x, y) or ([] if free else close):
            shared[-1]["text"] += f", {candidate.letter}"
        else:
            labels.append(_label(candidate.letter, x, y, free[0]))
    return labels


def _label(text: str, x: int, y: int, side: int) -> Spec:
    """Above a mark and to its right, or for a `side` of -1 below it and to its left."""
    across, up = ("left", "bottom") if side > 0 else ("right", "top")
    place = {"xanchor": across, "yanchor": up, "xshift": 6 * side, "yshift": 4 * side}
    look = {"showarrow": False, "font": {"size": 14, "color": INK, "weight": 700}}
    return {"x": x, "y": y, "text": text} | place | look
