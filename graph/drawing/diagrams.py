"""What a picture of a lattice, or of its order of cycles, shows and what it leaves out."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice

from stablelattice.base.names import count_in_words, counted, some
from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.matching import Cycle, Matching

_MOST_NEIGHBOURS = 10
_MOST_LABELLED = 40
_CAPTIONS = {"firm": "Best for firms", "worker": "Best for workers", "both": "Best for both sides"}
_END_NAMES = {"firm": "firm-optimal", "worker": "worker-optimal", "both": "only"}


@dataclass(frozen=True, slots=True)
class Node:
    """A matching, or else the cycle whose id is `key`. `end` says which side likes it best."""

    key: str
    label: str
    level: int
    about: str
    matching: Matching | None = None
    end: str = ""

    @property
    def caption(self) -> str:
        return _CAPTIONS.get(self.end, "")


@dataclass(frozen=True, slots=True)
class Edge:
    """A cover or a precedence. A dotted one stands for a longer chain."""

    upper: str
    lower: str
    cycle: int | None = None
    dotted: bool = False

    @property
    def label(self) -> str:
        return "" if self.cycle is None else str(self.cycle)

    def reversed(self) -> Edge:
        return Edge(self.lower, self.upper, self.cycle, self.dotted)


@dataclass(frozen=True)
class Diagram:
    title: str
    legend: str
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    left_out: str = ""
    """A sentence, unless the diagram shows everything."""
    axis: str = ""
    labelled: bool = False
    """Whether the edges are few enough to be marked with their cycles."""


def stable_matchings(count: int | None) -> str:
    """`1 stable matching`, `268 stable matchings`."""
    if count is None:
        return "too many stable matchings to count"
    return f"{count_in_words(count)} stable matching{'s' * (count != 1)}"


def first_of(lattice: Lattice, shown: int) -> str:
    """The sentence for a list that stops after `shown` matchings; empty if that is all of them."""
    if shown == lattice.count:
        return ""
    return f"Only the first {shown:,} of {stable_matchings(lattice.count)}."


def cost_change(lattice: Lattice, cycle: Cycle) -> tuple[int, int]:
    """What applying the cycle adds to the firms' cost and to the workers'."""
    firms, workers = (
        sum(lattice.ranks[pair][side] for pair in cycle.forms)
        - sum(lattice.ranks[pair][side] for pair in cycle.breaks)
        for side in (0, 1)
    )
    return firms, workers


def hasse(lattice: Lattice, limit: int | None = None) -> Diagram:
    """The Hasse diagram of the first `limit` matchings, or of all."""
    nodes = [
        _matching(lattice, m, str(m.id), str(m.id)) for m in islice(lattice.matchings(), limit)
    ]
    edges = [Edge(str(upper), str(lower), cycle) for upper, lower, cycle in lattice.covers(limit)]
    legend = "Each circle is a stable matching. Each step down is worse for the firms"
    if lattice.cycles:
        legend += ", better for the workers, and applies one cycle."
    else:
        legend += " and better for the workers."
    legend = legend if edges else ""
    left_out = first_of(lattice, len(nodes))
    labelled = bool(lattice.cycles) and 0 < len(edges) <= _MOST_LABELLED
    legend += " The numbers on the lines are the cycles." if labelled else ""
    return Diagram(_title(lattice), legend, nodes, edges, left_out, "Level", labelled)


def neighbourhood(lattice: Lattice, centre: Matching) -> Diagram:
    """A matching, some of those one step from it, and the two ends."""

    def number(matching: Matching) -> int | None:
        return None if lattice.aggregate_demand else matching.id

    nodes = {centre: _matching(lattice, centre, "centre", number(centre))}
    edges, cut = [], []
    for side, sign, steps, end in (
        ("above", "−", lattice.above(centre), lattice.firm_optimal),
        ("below", "+", lattice.below(centre), lattice.worker_optimal),
    ):
        links = []
        for place, (near, cycle) in enumerate(steps[:_MOST_NEIGHBOURS]):
            label = near.id if cycle is None else f"{sign}{cycle}"
            nodes[near] = _matching(lattice, near, f"{side}-{place}", label)
            links.append(Edge("centre", nodes[near].key, cycle))
        if end not in nodes:
            nodes[end] = _matching(lattice, end, side, number(end))
            links += [Edge(link.lower, side, dotted=True) for link in links]
        edges += links if side == "below" else [link.reversed() for link in links]
        if len(steps) > _MOST_NEIGHBOURS:
            cut.append(f"{_MOST_NEIGHBOURS} of the {len(steps):,} one step {side} it")
    about = f"the {_END_NAMES[nodes[centre].end]} matching" if nodes[centre].end else "one matching"
    left_out = f"Too large to draw whole: this is the neighbourhood of {about}"
    left_out += f", with {' and '.join(cut)}." if cut else "."
    legend = "+3 applies cycle 3, and −3 undoes it. " if lattice.cycles else ""
    legend += "Dotted lines skip the levels in between."
    return Diagram(_title(lattice), legend, list(nodes.values()), edges, left_out, "Level")


def cycle_order(lattice: Lattice, shown: Collection[int], left_out: str = "") -> Diagram:
    """The order among the cycles in `shown`. A cycle's id is above those of all it must follow."""
    kept = set(shown)
    links = [(a, b) for a, b in lattice.precedes if a in kept and b in kept]
    depths = dict.fromkeys(kept, 0)
    for earlier, later in links:
        depths[later] = max(depths[later], depths[earlier] + 1)
    nodes = [
        Node(str(id), str(id), depths[id], _about_cycle(lattice, lattice.cycles[id]))
        for id in sorted(kept)
    ]
    title = f"{lattice.market.name}: {counted(len(lattice.cycles), 'cycle')}"
    legend = "Each square is a cycle. It can be applied only after those joined to it from above."
    legend = legend if nodes else why_no_cycles(lattice)
    return Diagram(title, legend, nodes, [Edge(str(a), str(b)) for a, b in links], left_out)


def first_cycles(lattice: Lattice, limit: int | None = None) -> Diagram:
    shown, total = range(len(lattice.cycles))[:limit], len(lattice.cycles)
    left_out = f"Only the first {len(shown):,} of {total:,} cycles." if len(shown) < total else ""
    return cycle_order(lattice, shown, left_out)


def why_no_cycles(lattice: Lattice) -> str:
    if lattice.count == 1:
        return "There is only one stable matching, so no exchange of partners leads to another."
    return (
        "Some agent here takes fewer partners when offered more (the law of aggregate demand "
        "fails), so the stable matchings are not joined by cycles."
    )


def _title(lattice: Lattice) -> str:
    return f"{lattice.market.name}: {stable_matchings(lattice.count)}"


def _matching(lattice: Lattice, matching: Matching, key: str, label: object) -> Node:
    top, bottom = matching == lattice.firm_optimal, matching == lattice.worker_optimal
    end = "both" if top and bottom else "firm" if top else "worker" if bottom else ""
    pairs = [f"{firm}–{worker}" for firm, worker in matching.varying]
    about = f"Firms' cost {matching.firm_cost:,}, workers' cost {matching.worker_cost:,}."
    about += f" Pairs that vary: {some(pairs, 12)}." if pairs else ""
    return Node(key, "" if label is None else str(label), matching.level, about, matching, end)


def _about_cycle(lattice: Lattice, cycle: Cycle) -> str:
    firms, workers = cost_change(lattice, cycle)
    moves = [
        f"{firm} takes {new} for {old}"
        for (firm, old), (_, new) in zip(cycle.breaks, cycle.forms, strict=True)
    ]
    return f"{some(moves, 8)}. Firms' cost {firms:+,}, workers' cost {workers:+,}."
