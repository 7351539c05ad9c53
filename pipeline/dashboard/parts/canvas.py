"""A diagram that can be clicked and zoomed. assets/canvas.js fits it to the window."""

from __future__ import annotations

from collections.abc import Callable
from html import escape

from dash import html

from graph.drawing.diagrams import Diagram, Edge, Node
from graph.drawing.layout import lay_out
from graph.drawing.svg import shapes
from pipeline.dashboard.parts import blocks
from pipeline.dashboard.parts.address import Address
from pipeline.dashboard.parts.blocks import Part, attributes

Role = tuple[Address | None, str]
"""Where a click on an element leads, and its classes in assets/canvas.css."""

_FRAME = (760, 520)
_FOLDED = "It is folded to fit: each column continues at the top of the next."
_ZOOMS = (("out", "−", "Zoom out"), ("in", "+", "Zoom in"), ("fit", "Fit", "Fit to the window"))


def canvas(
    diagram: Diagram,
    of_node: Callable[[Node], Role],
    of_edge: Callable[[Edge], Role],
    selected: Node,
    key: str,
) -> Part:
    """The node `selected` is kept in view. `key` explains the classes."""
    layout = lay_out(diagram, _FRAME)

    def dress(element: Node | Edge, svg: str) -> str:
        if isinstance(element, Node):
            id, (address, look) = element.key, of_node(element)
            look += " end" if element.end else ""
        else:
            id, (address, look) = f"{element.upper}>{element.lower}", of_edge(element)
            # A second, unseen and wider line takes the clicks.
            svg += svg.replace('class="edge"', 'class="reach"') if "<path" in svg[:5] else ""
        leads = f' data-href="{escape(address.href)}"' if address else ""
        return f'<g data-id="{escape(id)}" class="{look}"{leads}>{svg}</g>'

    x, y = layout.points[selected.key]
    picture = (
        f'<svg viewBox="0 0 {layout.width:g} {layout.height:g}" text-anchor="middle">'
        f"{''.join(shapes(diagram, layout, dress))}"
        f'<circle class="halo" cx="{x:g}" cy="{y:g}"/></svg>'
    )
    about = attributes(
        aria_label=f"{diagram.title}. {diagram.legend}",
        data_picture=picture,
        data_font=layout.grid.font,
        data_radius=layout.radius,
    )
    zooms = [
        html.Button(sign, type="button", className="button", value=way, **attributes(aria_label=to))
        for way, sign, to in _ZOOMS
    ]
    frame = html.Div(className="canvas", role="img", tabIndex=0, **about)
    said = [diagram.legend, diagram.key if layout.grid.roomy else "", key]
    said.append(_FOLDED if layout.fold else "")
    sheet = html.Div([html.Div(zooms, className="zooms"), frame], className="sheet")
    return html.Div([sheet, blocks.note(" ".join(filter(None, said)))])
