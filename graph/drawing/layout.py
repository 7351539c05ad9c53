"""Where the nodes of a diagram go: in rows, ordered so that few edges cross."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from math import dist
from statistics import fmean

from graph.drawing.diagrams import Diagram, Edge, Node

Point = tuple[float, float]

_SWEEPS = 6
_MOST_ABREAST = 30
_LEFT, _RIGHT, _ABOVE, _BELOW = 70, 26, 58, 58
_NARROWEST = 200
_LABEL_RADIUS = 9
_LABEL_PLACES = (0.39, 0.61, 0.5, 0.3, 0.7, 0.45, 0.55, 0.22, 0.78)
"""Parts of the way down an edge. Edges that cross tend to do so at their middles."""


@dataclass(frozen=True)
class Layout:
    """Positions in pixels. `levels` gives the height at which each level starts."""

    points: dict[str, Point]
    levels: dict[int, float]
    radius: float
    width: float
    height: float
    row_gap: float

    def axis_marks(self, diagram: Diagram) -> list[tuple[str, Point]]:
        marks = [(diagram.axis, 24.0), *((f"{level:,}", y) for level, y in self.levels.items())]
        return [(text, (_LEFT / 2, y)) for text, y in marks if diagram.axis]

    def caption_point(self, node: Node) -> Point:
        x, y = self.points[node.key]
        return x, y + (self.radius + 15) * (1 if node.end == "worker" else -1)

    def label_points(self, diagram: Diagram) -> dict[Edge, Point]:
        """The first place along each edge that is clear of the nodes and of the other labels."""
        taken = [(point, self.radius) for point in self.points.values()]

        def room(at: Point) -> float:
            return min(_LABEL_RADIUS, *(dist(at, point) - radius for point, radius in taken))

        labels = {}
        for edge in diagram.edges if diagram.labelled else ():
            (x1, y1), (x2, y2) = self.points[edge.upper], self.points[edge.lower]
            along = ((x1 + part * (x2 - x1), y1 + part * (y2 - y1)) for part in _LABEL_PLACES)
            labels[edge] = max(along, key=room)
            taken.append((labels[edge], _LABEL_RADIUS))
        return labels

    def bend(self, edge: Edge) -> float:
        """How far an edge bows sideways, so as not to hide behind the rows that it skips."""
        (x1, y1), (x2, y2) = self.points[edge.upper], self.points[edge.lower]
        if y2 - y1 < 1.5 * self.row_gap or edge.dotted:
            return 0
        return 4 * self.radius * (1 if x1 + x2 > self.width else -1)


def lay_out(diagram: Diagram) -> Layout:
    """Place each level on a row, centred, with more room the fewer nodes there are."""
    rows = _wrapped(_untangled(diagram), diagram)
    abreast = max((len(keys) for _, keys in rows), default=1)
    radius = max(13, 4 + 3.5 * max((len(node.label) for node in diagram.nodes), default=0))
    radius += 5 * (len(diagram.nodes) <= 40)
    column_gap = max(2 * radius + 3, min(110 if diagram.axis else 72, 680 / abreast))
    span = round(max(_NARROWEST, abreast * column_gap))
    shortest = 32 if diagram.labelled else 16
    row_gap = max(2 * radius + shortest, min(max(96, span / 4), 480 / max(1, len(rows) - 1)))
    left = _LEFT if diagram.axis else _RIGHT
    points, levels = dict[str, Point](), dict[int, float]()
    for row, (level, keys) in enumerate(rows):
        y = round(_ABOVE + row * row_gap)
        levels.setdefault(level, y)
        for place, key in enumerate(keys):
            points[key] = (round(left + span / 2 + (place - (len(keys) - 1) / 2) * column_gap), y)
    height = round(_ABOVE + max(0, len(rows) - 1) * row_gap + _BELOW)
    return Layout(points, levels, radius, left + span + _RIGHT, height, row_gap)


def _untangled(diagram: Diagram) -> dict[int, list[str]]:
    """Each level's nodes, sorted again and again by the mean place of their neighbours."""
    levels: dict[int, list[str]] = defaultdict(list)
    for node in sorted(diagram.nodes, key=lambda node: node.level):
        levels[node.level].append(node.key)
    uppers, lowers = defaultdict(list), defaultdict(list)
    for edge in diagram.edges:
        uppers[edge.lower].append(edge.upper)
        lowers[edge.upper].append(edge.lower)
    place = {key: at for keys in levels.values() for key, at in _centred(keys).items()}
    for sweep in range(_SWEEPS + 1):
        neighbours = lowers if sweep % 2 else uppers
        for keys in reversed(levels.values()) if sweep % 2 else levels.values():
            pull = {key: fmean(place[k] for k in neighbours[key] or [key]) for key in keys}
            keys.sort(key=pull.__getitem__)
            place |= _centred(keys)
    return levels


def _centred(keys: list[str]) -> dict[str, float]:
    return {key: place - (len(keys) - 1) / 2 for place, key in enumerate(keys)}


def _wrapped(levels: dict[int, list[str]], diagram: Diagram) -> list[tuple[int, list[str]]]:
    """The rows. Where a level is too wide, its nodes with no edge get rows of their own."""
    joined = {key for edge in diagram.edges for key in (edge.upper, edge.lower)}
    rows = []
    for level, keys in levels.items():
        loose = [key for key in keys if key not in joined and len(keys) > _MOST_ABREAST]
        rows += [(level, loose[i : i + _MOST_ABREAST]) for i in range(0, len(loose), _MOST_ABREAST)]
        if len(loose) < len(keys):
            rows.append((level, [key for key in keys if key in joined or not loose]))
    return rows
