"""Plotly charts in the dashboard's one style."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from dash import dcc, html

from graph.drawing.svg import INK, MUTED
from pipeline.dashboard.parts.blocks import Part, attributes

Spec = dict[str, Any]

_GRID = "#e6e9ed"
_FEWEST_BARS, _MOST_BARS = 4, 8


def plain(text: str) -> str:
    """Plotly reads tags in any text that it is given."""
    return escape(text, quote=False)


def axis(title: str, **more: Any) -> Spec:
    return {
        "title": {"text": plain(title), "standoff": 10, "font": {"size": 13, "color": INK}},
        "gridcolor": _GRID,
        "linecolor": _GRID,
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
        "exponentformat": "none",
        "separatethousands": True,
    } | more


def whole_axis(title: str, values: Sequence[float], **more: Any) -> Spec:
    """An axis of whole numbers, which has no tick between two of them however close they lie."""
    low, high = min(values, default=0), max(values, default=0)
    if high - low < 6:
        more = {"dtick": 1, "range": [low - 0.6, high + 0.6]} | more
    return axis(title, **{"nticks": 7} | more)


def counting_axis(title: str, tallest: float) -> Spec:
    """From nothing, with room for a label over the tallest bar."""
    return whole_axis(title, [0, tallest], range=[0, max(1, tallest) * 1.12])


def chart(traces: list[Spec], x: Spec, y: Spec, about: str, height: int, **more: Any) -> Part:
    """A click on a point leads to the address in its `customdata`. `about` is read aloud."""
    layout = {
        "xaxis": x,
        "yaxis": y,
        "font": {"family": "Helvetica, Arial, sans-serif", "size": 12, "color": MUTED},
        "margin": {"l": 8, "r": 16, "t": 8, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "itemclick": False},
        "showlegend": len(traces) > 1,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "font": {"color": INK}},
        "dragmode": False,
    }
    graph = dcc.Graph(
        id={"chart": about},
        figure={"data": traces, "layout": layout | more},
        config={"displayModeBar": False},
        responsive=True,
        style={"height": height},
    )
    return html.Div(graph, className="chart", role="img", **attributes(aria_label=about))


def banded(counts: Sequence[Mapping[int, float]]) -> tuple[list[str], list[list[float]]]:
    """The names of the bars for some counts by tier, and their heights for each of those."""
    tops = _bands(max(max(each, default=1) for each in counts))
    names = [
        f"{top}" if low + 1 == top else f"{low + 1}–{top}"
        for low, top in zip([0, *tops], tops, strict=False)
    ]
    heights: list[list[float]] = [[0] * len(tops) for _ in counts]
    for bars, each in zip(heights, counts, strict=True):
        for tier, times in each.items():
            bars[bisect_left(tops, tier)] += times
    return names, heights


def _bands(worst: int) -> list[int]:
    """The last tier of each bar: one tier to a bar if they fit, else bands that widen."""
    if worst <= 12:
        return list(range(1, max(worst, _FEWEST_BARS) + 1))
    steps = [step * 10**power for power in range(9) for step in (1, 2, 5)]
    tops = [top for top in steps if top < worst]
    if len(tops) >= _MOST_BARS:
        tops = [1, *tops[2 - _MOST_BARS :]]
    return [*tops, worst]
