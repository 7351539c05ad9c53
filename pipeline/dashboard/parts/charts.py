"""Plotly charts in the dashboard's one style."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import Any

from dash import dcc, html

from graph.drawing.svg import INK, MUTED
from pipeline.dashboard.parts.blocks import Part, attributes

Spec = dict[str, Any]

_GRID = "#e6e9ed"


def plain(text: str) -> str:
    """Plotly reads tags in any text that it is given."""
    return escape(text, quote=False)


def axis(title: str, **more: Any) -> Spec:
    return {
        "title": {"text": title, "standoff": 10, "font": {"size": 13, "color": INK}},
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
    return axis(title, **{"nticks": 7, "tickangle": 0} | more)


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
