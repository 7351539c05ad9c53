"""A diagram as SVG text that stands alone: no script, no style sheet and no outside font."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable
from html import escape

from graph.drawing.diagrams import Diagram, Edge, Node
from graph.drawing.layout import Layout, Point, lay_out
from stablelattice.base.names import printable

INK, MUTED, LINE = "#1d2733", "#566372", "#a9b4c0"
FIRM_COLOUR, WORKER_COLOUR = "#1f5fa8", "#b4560a"

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NARROWEST, _MARGIN, _LINE_HEIGHT = 460, 16, 20
_BOLD = ' font-weight="bold"'
_ENDS = {"firm": FIRM_COLOUR, "worker": WORKER_COLOUR, "both": INK}


def xml_safe(text: str) -> str:
    """`text` with the characters that XML cannot hold written as escapes."""
    return _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)


def svg(diagram: Diagram) -> str:
    layout = lay_out(diagram)
    width = max(layout.width, _NARROWEST)
    heading = _heading(diagram, width)
    top = _MARGIN + _LINE_HEIGHT * len(heading)
    height = top + (layout.height if diagram.nodes else _MARGIN)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width:g}" height="{height:g}" '
        f'viewBox="0 0 {width:g} {height:g}" font-family="Helvetica, Arial, sans-serif" '
        'font-size="12" style="max-width:100%;height:auto">',
        f"<title>{_text(diagram.title)}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        *heading,
        f'<g transform="translate({(width - layout.width) / 2:g} {top})" text-anchor="middle">',
        *shapes(diagram, layout),
        "</g></svg>\n",
    ]
    return "\n".join(parts)


def shapes(
    diagram: Diagram, layout: Layout, dress: Callable[[Node | Edge, str], str] = lambda _, svg: svg
) -> list[str]:
    """The drawing's elements. `dress` may wrap the SVG of each node and edge in more."""
    return [
        *_axis(diagram, layout),
        *(dress(edge, _edge(edge, layout)) for edge in diagram.edges),
        *(dress(edge, _edge_label(edge, at)) for edge, at in layout.label_points(diagram).items()),
        *(dress(node, _node(node, layout)) for node in diagram.nodes),
        *(_caption(node, layout) for node in diagram.nodes if node.end),
    ]


def _text(text: str) -> str:
    return escape(xml_safe(printable(text)))


def _heading(diagram: Diagram, width: float) -> list[str]:
    room = width - 2 * _MARGIN
    bold = f'font-size="15"{_BOLD} fill="{INK}"'
    lines = [(line, bold) for line in textwrap.wrap(printable(diagram.title), int(room / 9))]
    note = textwrap.wrap(
        f"{diagram.legend} {diagram.key} {diagram.left_out}".strip(), int(room / 6.4)
    )
    lines += [(line, f'fill="{MUTED}"') for line in note]
    return [
        f'<text x="{_MARGIN}" y="{8 + _LINE_HEIGHT * row}" {style}>{_text(line)}</text>'
        for row, (line, style) in enumerate(lines, 1)
    ]


def _axis(diagram: Diagram, layout: Layout) -> list[str]:
    return [
        f'<text class="axis" x="{x:g}" y="{y:.1f}" dy=".35em" fill="{MUTED}">{label}</text>'
        for label, (x, y) in layout.axis_marks(diagram)
    ]


def _edge(edge: Edge, layout: Layout) -> str:
    curves = ([f"{x:.1f} {y:.1f}" for x, y in curve] for curve in layout.course(edge))
    path = "".join(f"M{start}Q{bow} {end}" for start, bow, end in curves)
    dots = ' stroke-dasharray="2 4"' if edge.dotted else ""
    return f'<path class="edge" d="{path}" fill="none" stroke="{LINE}" stroke-width="1.4"{dots}/>'


def _edge_label(edge: Edge, at: Point) -> str:
    x, y = at
    half = 3.3 * len(edge.label) + 3
    return (
        f'<rect x="{x - half:.1f}" y="{y - 8:.1f}" width="{2 * half:.1f}" height="16" '
        f'fill="white"/><text x="{x:.1f}" y="{y + 4:.1f}" font-size="11" fill="{MUTED}">'
        f"{_text(edge.label)}</text>"
    )


def _node(node: Node, layout: Layout) -> str:
    (x, y), grid = layout.points[node.key], layout.grid
    fill = _ENDS.get(node.end, "white")
    corner = grid.radius / (4 if node.matching is None else 1)
    lines = [(node.label, INK)] if node.label else []
    lines += zip(node.costs, (FIRM_COLOUR, WORKER_COLOUR), strict=True) if grid.roomy else ()
    texts = [
        f'<text x="{x:g}" y="{y + (row - (len(lines) - 1) / 2) * 1.1 * grid.font:.1f}" dy=".35em" '
        f'fill="{"white" if node.end else colour}"{_BOLD * (colour == INK and grid.roomy)}>'
        f"{_text(text)}</text>"
        for row, (text, colour) in enumerate(lines)
    ]
    return (
        f'<g class="node" font-size="{grid.font:.2f}"><title>{_text(node.about)}</title>'
        f'<rect x="{x - grid.reach:.2f}" y="{y - grid.radius:.2f}" width="{2 * grid.reach:.2f}" '
        f'height="{2 * grid.radius:.2f}" rx="{corner:.2f}" '
        f'fill="{fill}" stroke="{_ENDS.get(node.end, MUTED)}"/>{"".join(texts)}</g>'
    )


def _caption(node: Node, layout: Layout) -> str:
    x, y = layout.caption_point(node)
    return (
        f'<text class="caption" x="{x:g}" y="{y:.1f}" dy=".35em" fill="{_ENDS[node.end]}">'
        f"{_text(node.caption)}</text>"
    )
