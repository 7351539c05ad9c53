"""Where the nodes of a diagram go: in rows, ordered so that few edges cross."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, dist
from statistics import fmean

from graph.drawing.diagrams import Diagram, Edge, Node

Point = tuple[float, float]
Rows = list[tuple[int, list[str]]]
"""Each row's level and nodes."""

_SWEEPS = 6
_MOST_ABREAST = 30
_LEFT, _RIGHT, _ABOVE, _BELOW = 70, 26, 54, 54
_NARROWEST, _CAPTION = 200, 230
_FONT, _LETTER = 11, 0.6
"""The size of a node's text, and a digit's width as a part of that."""
_LEEWAY = 1.15
"""A picture this much larger than its frame is still legible when it is scaled down."""
_MOST_FOLDS, _GUTTER, _WORTH_FOLDING = 8, 14, 1.4
"""A tall picture is folded into strips, where that makes its labels so many times larger."""
_LABEL_RADIUS = 9
_LABEL_PLACES = (0.39, 0.61, 0.5, 0.3, 0.7, 0.45, 0.55, 0.22, 0.78)
"""Parts of the way down an edge. Edges that cross tend to do so at their middles."""


@dataclass(frozen=True)
class Grid:
    """The nodes' half height and half width, the distances between them, and their text."""

    radius: float
    reach: float
    row_gap: float
    column_gap: float
    font: float = _FONT
    roomy: bool = True
    """Whether the nodes hold their costs, and the edges may have labels."""


@dataclass(frozen=True)
class Layout:
    """Positions in pixels. `levels` gives the height at which each level starts."""

    grid: Grid
    points: dict[str, Point]
    levels: dict[int, float]
    width: float
    height: float
    fold: Point | None = None
    """The width and the height of each strip, if the rows continue from one to the next."""

    @property
    def radius(self) -> float:
        return self.grid.radius

    def axis_marks(self, diagram: Diagram) -> list[tuple[str, Point]]:
        levels = list(self.levels.items())[:: ceil(30 / self.grid.row_gap)]
        marks = [(diagram.axis, 24.0), *((f"{level:,}", y) for level, y in levels)]
        return [(text, (_LEFT / 2, y)) for text, y in marks if diagram.axis and not self.fold]

    def caption_point(self, node: Node) -> Point:
        x, y = self.points[node.key]
        x = min(max(x, _CAPTION / 2), self.width - _CAPTION / 2)
        return x, y + (self.radius + 16) * (1 if node.end == "worker" else -1)

    def label_points(self, diagram: Diagram) -> dict[Edge, Point]:
        """The first place along each edge that is clear of the nodes and of the other labels."""
        taken = [(point, self.radius) for point in self.points.values()]

        def room(at: Point) -> float:
            return min(_LABEL_RADIUS, *(dist(at, point) - radius for point, radius in taken))

        labels = {}
        for edge in diagram.edges if diagram.labelled and self.grid.roomy else ():
            (x1, y1), (x2, y2) = self.points[edge.upper], self.points[edge.lower]
            along = ((x1 + part * (x2 - x1), y1 + part * (y2 - y1)) for part in _LABEL_PLACES)
            labels[edge] = max(along, key=room)
            taken.append((labels[edge], _LABEL_RADIUS))
        return labels

    def course(self, edge: Edge) -> list[tuple[Point, Point, Point]]:
        """An edge's curves: one for each strip that it runs through."""
        (x1, y1), (x2, y2) = self.points[edge.upper], self.points[edge.lower]
        across, down = self.fold or (self.width, self.height)
        folds = int((x2 - _RIGHT) // across - (x1 - _RIGHT) // across)
        x2, y2 = x2 - folds * across, y2 + folds * down
        cuts = [_ABOVE - self.grid.row_gap / 2 + down * (n + 1) for n in range(folds)]
        ends = [(x1 + (x2 - x1) * (y - y1) / (y2 - y1), y) for y in (y1, *cuts, y2)]
        # It bows sideways, so as not to hide behind the rows that it skips.
        skips = y2 - y1 > 1.5 * self.grid.row_gap and not edge.dotted
        bow = 4 * self.radius * skips * (1 if x1 + x2 > self.width else -1)
        curves = []
        for n, piece in enumerate(pairwise(ends)):
            start, end = ((x + n * across, y - n * down) for x, y in piece)
            curves.append((start, ((start[0] + end[0]) / 2 + bow, (start[1] + end[1]) / 2), end))
        return curves


def lay_out(diagram: Diagram, frame: Point | None = None) -> Layout:
    """Place each level on a row, centred. To fit a frame, the nodes shrink to their labels."""
    rows = _wrapped(_untangled(diagram), diagram)
    abreast = max((len(keys) for _, keys in rows), default=1)
    layout = _placed(diagram, rows, abreast, _roomy(diagram, abreast, len(rows)))
    if not frame or max(layout.width / frame[0], layout.height / frame[1]) <= _LEEWAY:
        return layout
    grids = {n: _squeezed(diagram, abreast, len(rows), frame, n) for n in range(1, _MOST_FOLDS + 1)}
    strips = max(grids, key=lambda n: grids[n].font)
    strips = strips if grids[strips].font > _WORTH_FOLDING * grids[1].font else 1
    return _placed(diagram, rows, abreast, grids[strips], strips)


def _roomy(diagram: Diagram, abreast: int, rows: int) -> Grid:
    letters = max((len(text) for n in diagram.nodes for text in (n.label, *n.costs)), default=0)
    radius = max(23, round(8 + letters * _FONT * _LETTER / 2))
    column_gap = max(2 * radius + 4, min(110 if diagram.axis else 72, 660 / abreast))
    shortest = 34 if diagram.labelled else 18
    spread = min(max(96, abreast * column_gap / 4), 420 / max(1, rows - 1))
    return Grid(radius, radius, max(2 * radius + shortest, spread), column_gap)


def _squeezed(diagram: Diagram, abreast: int, rows: int, frame: Point, strips: int) -> Grid:
    row_gap = min(90, (frame[1] - _ABOVE - _BELOW) / max(1, ceil(rows / strips) - 1))
    left = _LEFT if strips == 1 else _RIGHT
    room = (frame[0] - left - _RIGHT + _GUTTER) // strips - _GUTTER
    column_gap = min(90, 6 * row_gap, room / abreast)
    letters = max(len(node.label) for node in diagram.nodes) * _LETTER + 0.5
    font = min(_FONT, 0.6 * row_gap, 0.92 * column_gap / letters)
    radius = min(1.1 * font, 0.35 * row_gap, 0.46 * column_gap)
    return Grid(radius, max(radius, font * letters / 2), row_gap, column_gap, font, roomy=False)


def _placed(diagram: Diagram, rows: Rows, abreast: int, grid: Grid, strips: int = 1) -> Layout:
    span = round(max(_NARROWEST * (strips == 1), abreast * grid.column_gap))
    left, tallest = _LEFT if diagram.axis and strips == 1 else _RIGHT, ceil(len(rows) / strips)
    points, levels = dict[str, Point](), dict[int, float]()
    for number, (level, keys) in enumerate(rows):
        strip, row = divmod(number, tallest)
        x, y = left + strip * (span + _GUTTER), round(_ABOVE + row * grid.row_gap, 1)
        levels.setdefault(level, y)
        for key, place in _centred(keys).items():
            points[key] = (round(x + span / 2 + place * grid.column_gap, 1), y)
    width = left + strips * (span + _GUTTER) - _GUTTER + _RIGHT
    height = round(_ABOVE + max(0, tallest - 1) * grid.row_gap + _BELOW)
    fold = (span + _GUTTER, tallest * grid.row_gap) if strips > 1 else None
    return Layout(grid, points, levels, width, height, fold)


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


def _wrapped(levels: dict[int, list[str]], diagram: Diagram) -> Rows:
    """The rows. Where a level is too wide, its nodes with no edge get rows of their own."""
    joined = {key for edge in diagram.edges for key in (edge.upper, edge.lower)}
    rows = []
    for level, keys in levels.items():
        loose = [key for key in keys if key not in joined and len(keys) > _MOST_ABREAST]
        rows += [(level, loose[i : i + _MOST_ABREAST]) for i in range(0, len(loose), _MOST_ABREAST)]
        if len(loose) < len(keys):
            rows.append((level, [key for key in keys if key in joined or not loose]))
    return rows
