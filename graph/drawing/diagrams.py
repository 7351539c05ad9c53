"""What a picture of a lattice, or of its order of cycles, shows and what it leaves out."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import islice

from graph.drawing.terms import Terms, change, signed
from stablelattice.base.names import count_in_words, counted, some
from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.matching import Cycle, Matching
from stablelattice.markets.words import capital

_MOST_NEIGHBOURS, _MOST_STEPS = 10, 3
_MOST_LABELLED = 40
_MOST_NAMED = 12

Steps = Callable[[Matching], list[tuple[Matching, int | None]]]


@dataclass(frozen=True, slots=True)
class Node:
    """A matching, or else the cycle whose id is `key`. `end` says which side likes it best."""

    key: str
    label: str
    level: int
    about: str
    costs: tuple[str, str]
    """The firms' and the workers', or what a cycle adds to them."""
    matching: Matching | None = None
    end: str = ""
    caption: str = ""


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
    key: str
    """A sentence on the costs, for a picture that has room for them."""
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    left_out: str = ""
    """A sentence, unless the diagram shows everything."""
    axis: str = ""
    labelled: bool = False
    """Whether the edges are few enough to be marked with their cycles."""


def stable_matchings(count: int | None, stable: str = "stable") -> str:
    """`1 stable matching`, `268 stable matchings`."""
    if count is None:
        return f"too many {stable} matchings to count"
    return f"{count_in_words(count)} {stable} matching{'s' * (count != 1)}"


def first_of(lattice: Lattice, shown: int) -> str:
    """The sentence for a list that stops after `shown` matchings; empty if that is all of them."""
    if shown == lattice.count:
        return ""
    return f"Only the first {shown:,} of {stable_matchings(lattice.count)}."


def cost_change(lattice: Lattice, cycle: Cycle) -> tuple[int, int]:
    """What applying the cycle adds to the firms' cost and to the workers'."""
    return change(lattice.ranks, cycle)


def hasse(lattice: Lattice, limit: int | None = None) -> Diagram:
    """The Hasse diagram of the first `limit` matchings, or of all."""
    terms = Terms(lattice)
    listed = islice(lattice.matchings(), limit)
    nodes = [_matching(lattice, terms, m, str(m.id), m.id) for m in listed]
    edges = [Edge(str(upper), str(lower), cycle) for upper, lower, cycle in lattice.covers(limit)]
    firms, workers = terms.many
    legend = f"Each node is a {terms.stable} matching. Steps down favour the {workers} over the "
    legend += f"{firms}, and each applies one cycle." if lattice.cycles else f"{firms}."
    labelled = bool(lattice.cycles) and 0 < len(edges) <= _MOST_LABELLED
    legend += " The numbers on the lines are the cycles." if labelled else ""
    words = _title(lattice, terms), legend if edges else "", _key(terms)
    return Diagram(*words, nodes, edges, first_of(lattice, len(nodes)), "Level", labelled)


def neighbourhood(lattice: Lattice, centre: Matching) -> Diagram:
    """A matching, some of those within a few steps of it, and the two ends."""
    terms = Terms(lattice)
    nodes: dict[Matching, Node] = {}

    def key_of(matching: Matching, key: str, step: str = "") -> str:
        if matching not in nodes:
            label = step if lattice.aggregate_demand else matching.id
            nodes[matching] = _matching(lattice, terms, matching, key, label)
        return nodes[matching].key

    key_of(centre, "centre")
    edges, cut = [], []
    for side, sign, steps, end in (
        ("above", "−", lattice.above, lattice.firm_optimal),
        ("below", "+", lattice.below, lattice.worker_optimal),
    ):
        walked, rim, nearest = _walk(centre, steps)
        links = []
        for place, (start, near, cycle) in enumerate(walked):
            key = key_of(near, f"{side}-{place}", f"{sign}{cycle}" if start == centre else "")
            links.append(Edge(nodes[start].key, key, cycle))
        if end not in nodes:
            links += [Edge(nodes[last].key, key_of(end, side), dotted=True) for last in rim]
        edges += links if side == "below" else [link.reversed() for link in links]
        if nearest > _MOST_NEIGHBOURS:
            cut.append(f"{_MOST_NEIGHBOURS} of the {nearest:,} one step {side} it")
    caption = nodes[centre].caption
    about = f"the matching that is b{caption[1:]}" if caption else "one matching"
    left_out = f"Too large to draw whole: this is the neighbourhood of {about}"
    left_out += f", with {' and '.join(cut)}." if cut else "."
    legend = "+3 applies cycle 3, and −3 undoes it. " if lattice.cycles else ""
    legend += "Dotted lines skip the levels in between."
    words = _title(lattice, terms), legend, _key(terms)
    return Diagram(*words, list(nodes.values()), edges, left_out, "Level")


def _walk(
    centre: Matching, steps: Steps
) -> tuple[list[tuple[Matching, Matching, int | None]], list[Matching], int]:
    """The steps one way while their rows stay narrow, the last row, and the first one's width."""
    first = steps(centre)
    walked = [(centre, *step) for step in first[:_MOST_NEIGHBOURS]]
    rim = [near for _, near, _ in walked]
    for _ in range(_MOST_STEPS - 1 if len(first) <= _MOST_NEIGHBOURS // 2 else 0):
        onward = [(start, *step) for start in rim for step in steps(start)]
        row = list(dict.fromkeys(near for _, near, _ in onward))
        if not 0 < len(row) <= _MOST_NEIGHBOURS:
            break
        walked, rim = walked + onward, row
    return walked, rim, len(first)


def cycle_order(lattice: Lattice, shown: Collection[int], left_out: str = "") -> Diagram:
    """The order among the cycles in `shown`. A cycle's id is above those of all it must follow."""
    terms, kept = Terms(lattice), set(shown)
    links = [(a, b) for a, b in lattice.precedes if a in kept and b in kept]
    depths = dict.fromkeys(kept, 0)
    for earlier, later in links:
        depths[later] = max(depths[later], depths[earlier] + 1)
    nodes = [_cycle(terms, lattice.cycles[id], depths[id]) for id in sorted(kept)]
    title = f"{lattice.market.name}: {counted(len(lattice.cycles), 'cycle')}"
    legend = "Each box is a cycle. It can be applied only after those joined to it from above."
    words = (legend, _key(terms, "the change in ")) if nodes else (why_no_cycles(lattice), "")
    return Diagram(title, *words, nodes, [Edge(str(a), str(b)) for a, b in links], left_out)


def first_cycles(lattice: Lattice, limit: int | None = None) -> Diagram:
    shown, total = range(len(lattice.cycles))[:limit], len(lattice.cycles)
    left_out = f"Only the first {len(shown):,} of {total:,} cycles." if len(shown) < total else ""
    return cycle_order(lattice, shown, left_out)


def why_no_cycles(lattice: Lattice) -> str:
    if lattice.count == 1:
        stable = Terms(lattice).stable
        return f"There is only one {stable} matching, so no exchange of partners leads to another."
    return (
        "Some agent here takes fewer partners when offered more (the law of aggregate demand "
        "fails), so the stable matchings are not joined by cycles."
    )


def _title(lattice: Lattice, terms: Terms) -> str:
    return f"{lattice.market.name}: {stable_matchings(lattice.count, terms.stable)}"


def _key(terms: Terms, what: str = "") -> str:
    upper = f"The upper figure (blue) is {what}the {terms.costs[0]}"
    return f"{upper}, and the lower (orange) the {terms.whose[1]}."


def _matching(lattice: Lattice, terms: Terms, matching: Matching, key: str, label: object) -> Node:
    top, bottom = matching == lattice.firm_optimal, matching == lattice.worker_optimal
    end = "both" if top and bottom else "firm" if top else "worker" if bottom else ""
    captions = {"firm": terms.ends[0], "worker": terms.ends[1], "both": "Best for both sides"}
    firms, workers = (f"{cost:,}" for cost in terms.costs_of(matching))
    about = _costs(terms, firms, workers)
    pairs = ["–".join(map(terms.named, enumerate(p))) for p in matching.varying[:_MOST_NAMED]]
    if more := len(matching.varying) - len(pairs):
        pairs.append(f"{more:,} more")
    about += f" Pairs that vary: {some(pairs, len(pairs))}." if pairs else ""
    costs, caption = (firms, workers), captions.get(end, "")
    return Node(key, str(label), matching.level, about, costs, matching, end, caption)


def _cycle(terms: Terms, cycle: Cycle, depth: int) -> Node:
    firms, workers = map(signed, terms.change(cycle))
    moves = [
        f"{terms.named((1, worker))} moves from {terms.named((0, old))} to {terms.named((0, new))}"
        for worker, old, new in cycle.moves
    ]
    about = f"{some(moves, 8)}. {_costs(terms, firms, workers)}"
    return Node(str(cycle.id), str(cycle.id), depth, about, (firms, workers))


def _costs(terms: Terms, firms: str, workers: str) -> str:
    return f"{capital(terms.costs[0])} {firms}, {terms.costs[1]} {workers}."
