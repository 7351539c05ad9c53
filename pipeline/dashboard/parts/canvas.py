"""A diagram that can be clicked, drawn by Cytoscape at the size at which its labels are legible."""

from __future__ import annotations

from collections.abc import Callable
from math import dist
from typing import Any

import dash_cytoscape
from dash import html

from graph.drawing.diagrams import Diagram, Edge, Node
from graph.drawing.layout import Layout, Point, lay_out
from graph.drawing.svg import FIRM_COLOUR, INK, LINE, MUTED, WORKER_COLOUR
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import GOLD, Part, attributes

Element = dict[str, Any]
Role = tuple[Address | None, str]
"""Where a click on an element leads, and its classes in `_STYLES`."""

_TEXT = {"font-family": "Helvetica, Arial, sans-serif", "font-size": 12, "color": INK}
_FILLED = {"color": "white", "border-width": 0, "font-weight": "bold"}
_STYLES: dict[str, dict[str, Any]] = {
    "node": _TEXT
    | {"label": "data(label)", "text-valign": "center", "background-color": "white"}
    | {"border-width": 1, "border-color": MUTED, "width": "data(size)", "height": "data(size)"},
    "edge": _TEXT | {"width": 1.5, "line-color": LINE, "curve-style": "straight"},
    "edge[label]": {"source-label": "data(label)", "source-text-offset": "data(offset)"}
    | {"color": MUTED, "text-background-color": "white", "text-background-opacity": 1}
    | {"text-background-padding": 2},
    "edge[bend]": {"curve-style": "unbundled-bezier", "control-point-distances": "data(bend)"},
    ".dotted": {"line-style": "dashed", "line-dash-pattern": [3, 3], "events": "no"},
    ".near": {"width": 2, "line-color": INK, "z-index": 1},
    ".cycle": {"shape": "round-rectangle"},
    ".best": {"background-color": "#fbeab0"},
    ".firm": _FILLED | {"background-color": FIRM_COLOUR},
    ".worker": _FILLED | {"background-color": WORKER_COLOUR},
    ".both, .ticked": _FILLED | {"background-color": INK},
    ".caption": {"font-size": 13, "background-opacity": 0, "border-width": 0, "events": "no"},
    ".join, .meet": {"border-width": 5, "border-style": "double", "border-color": INK},
    "node.chosen": {"border-width": 4, "border-style": "solid", "border-color": GOLD}
    | {"outline-width": 1.5, "outline-color": INK, "font-weight": "bold"},
    "edge.chosen": {"width": 4, "line-color": INK, "z-index": 2, "color": INK},
}


def canvas(
    diagram: Diagram, of_node: Callable[[Node], Role], of_edge: Callable[[Edge], Role]
) -> Part:
    layout = lay_out(diagram)
    roles = {node.key: of_node(node) for node in diagram.nodes}
    labels = layout.label_points(diagram)
    elements = [
        *(_node(node, roles[node.key], layout) for node in diagram.nodes),
        *(_edge(edge, of_edge(edge), labels.get(edge), layout) for edge in diagram.edges),
        *(_caption(node, layout) for node in diagram.nodes if node.end),
    ]
    drawn = dash_cytoscape.Cytoscape(
        id={"canvas": "diagram"},
        elements=elements,
        stylesheet=[{"selector": key, "style": style} for key, style in _STYLES.items()],
        layout={"name": "preset", "fit": False},
        style={"width": layout.width, "height": layout.height},
        userZoomingEnabled=False,
        userPanningEnabled=False,
        autoungrabify=True,
        autounselectify=True,
    )
    chosen = [key for key, (_, classes) in roles.items() if "chosen" in classes]
    x, y = layout.points[chosen[0] if chosen else diagram.nodes[0].key]
    about = attributes(aria_label=f"{diagram.title}. {diagram.legend}", data_x=x, data_y=y)
    sheet = html.Div([_axis(diagram, layout), drawn], className="sheet")
    return html.Div(sheet, className="canvas scrolls", role="img", tabIndex=0, **about)


def _element(data: dict[str, Any], role: Role, classes: str) -> Element:
    address, more = role
    return {"data": data | {"href": address and address.href}, "classes": f"{classes} {more}"}


def _node(node: Node, role: Role, layout: Layout) -> Element:
    data = {"id": node.key, "label": node.label, "size": 2 * layout.radius}
    x, y = layout.points[node.key]
    kind = "cycle" if node.matching is None else f"matching {node.end}"
    return _element(data, role, kind) | {"position": {"x": x, "y": y}}


def _edge(edge: Edge, role: Role, label_point: Point | None, layout: Layout) -> Element:
    data: dict[str, Any] = {"id": f"{edge.upper}>{edge.lower}"}
    data |= {"source": edge.upper, "target": edge.lower}
    if label_point:
        offset = dist(layout.points[edge.upper], label_point) - layout.radius
        data |= {"label": edge.label, "offset": offset}
    if bend := layout.bend(edge):
        data["bend"] = -bend
    return _element(data, role, "dotted" if edge.dotted else "")


def _caption(node: Node, layout: Layout) -> Element:
    x, y = layout.caption_point(node)
    data = {"id": f"caption-{node.key}", "label": node.caption, "size": 1}
    return {"data": data, "classes": "caption", "position": {"x": x, "y": y}}


def _axis(diagram: Diagram, layout: Layout) -> Part:
    """The levels, which stay in sight when the diagram is scrolled sideways."""
    marks = [html.Span(text, style={"top": y}) for text, (_, y) in layout.axis_marks(diagram)]
    return html.Div(marks, className="axis") if marks else None
