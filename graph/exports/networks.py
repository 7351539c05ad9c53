"""A lattice, or its order of cycles, for graph tools: networkx, GraphML and DOT."""

from __future__ import annotations

from collections import defaultdict
from itertools import islice
from typing import TYPE_CHECKING

from graph.drawing.diagrams import Diagram, first_of
from graph.drawing.svg import xml_safe
from graph.exports import tables
from stablelattice import Lattice
from stablelattice.base.names import printable

if TYPE_CHECKING:
    import networkx as nx


def lattice_graph(lattice: Lattice, limit: int | None) -> nx.DiGraph[int]:
    """Matchings by id, with an edge down each cover."""
    graph = _graph(lattice, tables.matchings(lattice, limit), None)
    graph.graph["complete"] = not first_of(lattice, len(graph))
    for upper, lower, cycle in lattice.covers(limit):
        graph.add_edge(upper, lower, **({} if cycle is None else {"cycle": cycle}))
    return graph


def cycle_graph(lattice: Lattice, limit: int | None) -> nx.DiGraph[int]:
    """Cycles by id, with an edge from each to those that directly follow it."""
    graph = _graph(lattice, tables.cycles(lattice), limit)
    graph.graph["complete"] = len(graph) == len(lattice.cycles)
    graph.add_edges_from((a, b) for a, b in lattice.precedes if b in graph)
    return graph


def _graph(lattice: Lattice, table: tables.Table, limit: int | None) -> nx.DiGraph[int]:
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    known = {"count": lattice.count_text, "tie_break": lattice.market.tie_break}
    graph.graph["market"] = lattice.market.name
    graph.graph["fixed_pairs"] = tables.as_json(lattice.fixed_pairs)
    graph.graph.update({name: value for name, value in known.items() if value is not None})
    for row in islice(table.rows, limit):
        attributes = dict(zip(table.columns, row, strict=True))
        graph.add_node(attributes.pop("id"), **attributes)
    return graph


def graphml(graph: nx.DiGraph[int]) -> str:
    import networkx as nx

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', *nx.generate_graphml(graph), ""]
    return xml_safe("\n".join(lines))


def dot(diagram: Diagram) -> str:
    heading = "\\n".join(_quoted(line)[1:-1] for line in (diagram.title, diagram.left_out) if line)
    lines = [
        "digraph {",
        f'  label="{heading}"; labelloc=t; fontname=Helvetica;',
        "  node [fontname=Helvetica]; edge [fontname=Helvetica, fontsize=10];",
    ]
    levels: dict[int, list[str]] = defaultdict(list)
    for node in diagram.nodes:
        levels[node.level].append(node.key)
        shape = "square" if node.matching is None else "doublecircle" if node.end else "circle"
        # Graphviz reads a tooltip's escapes twice.
        tooltip = _quoted(node.about).replace("\\\\", "\\\\\\\\")
        lines.append(f"  {node.key} [shape={shape}, tooltip={tooltip}];")
    lines += [f"  {{rank=same; {'; '.join(keys)}}}" for keys in levels.values()]
    for edge in diagram.edges:
        label = f" [label={edge.label}]" if edge.label else ""
        lines.append(f"  {edge.upper} -> {edge.lower}{label};")
    return "\n".join([*lines, "}\n"])


def _quoted(text: str) -> str:
    plain = xml_safe(printable(text))
    return '"' + plain.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
