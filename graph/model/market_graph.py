"""A lattice as nodes and edges, made without a database."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import astuple, dataclass
from datetime import UTC, datetime
from functools import cache
from hashlib import sha256
from operator import attrgetter
from typing import Any

from graph.model import schema
from graph.model.building import Builder
from graph.model.edges import Edges
from graph.model.schema import NodeType, Row, is_text
from graph.model.stored_market import StoredMarket
from stablelattice import Fault, InputError, Lattice, Market
from stablelattice.markets.market import SubmittedMarket

DEFAULT_MAX_ELEMENTS = 1_000_000
LONGEST_NAME = 1_000
"""Characters in a market's name, which must fit the key of an index."""
LONGEST_AGENT_NAME = 50_000
"""The same for an agent's, which the embedded store indexes."""
_HEADLINE = "name", "count", "complete", "fingerprint", "elements"


def fingerprint(
    market: SubmittedMarket,
    max_elements: int = DEFAULT_MAX_ELEMENTS,
    stability: str | None = None,
    preferences: bool = False,
) -> str | None:
    """A hash of all that decides a market's graph, found without solving it.

    None if an agent has a choice function of its own, whose behaviour no hash can vouch for.
    """
    deciding: list[object] = [schema.FORMAT_VERSION, max_elements, stability, preferences]
    deciding += [astuple(market.sides), market.priority]
    hashes = []
    if isinstance(market, Market) and not stability:
        deciding += [market.placement and astuple(market.placement)]
        deciding += [market.gained, market.undominated]
        hashes.append(market.fingerprint())
    if market.has_ties or not hashes:
        hashes.append(SubmittedMarket.fingerprint(market))
    return None if None in hashes else sha256(json.dumps(deciding + hashes).encode()).hexdigest()


_fingerprint = fingerprint


@dataclass(frozen=True, slots=True, repr=False)
class MarketGraph:
    """One market as a store holds it. Make one with `MarketGraph.of`; it can be pickled."""

    name: str
    count: str | None
    complete: bool
    fingerprint: str | None
    elements: int
    summary: dict[str, Any]
    """The other properties of its `Market` node, but for those that writing adds."""
    rows: dict[str, list[Row]]
    edges: dict[str, Edges]

    @staticmethod
    def of(
        lattice: Lattice,
        max_elements: int = DEFAULT_MAX_ELEMENTS,
        source: str | None = None,
        fingerprint: str | None = None,
        *,
        preferences: bool = False,
    ) -> MarketGraph:
        """The whole lattice if it fits `max_elements` nodes and edges, else its landmarks.

        `source` defaults to the market's own, and `fingerprint` to a hash of the market and
        these options. `preferences` adds a `RANKS` edge for each entry of each list.
        """
        if max_elements < 0:
            raise InputError(f"max_elements must be 0 or more, not {max_elements}")
        market = lattice.market
        _check_names(market)
        builder = Builder(lattice, preferences)
        if not (complete := builder.add_lattice(max_elements)):
            builder.add_landmarks()
        source = source or market.source
        summary = builder.summary() | {
            "complete": complete,
            # A path may hold bytes that are not text, which no database takes.
            "source": source and str(source).encode(errors="backslashreplace").decode(),
            "fingerprint": fingerprint
            or _fingerprint(market, max_elements, lattice.stability, preferences),
            "version": release(),
            "format_version": schema.FORMAT_VERSION,
        }
        return assembled(summary, builder.rows, builder.edges)

    def __repr__(self) -> str:
        return f"<MarketGraph {self.name!r}: {self.elements:,} nodes and edges>"


def assembled(
    summary: dict[str, Any], rows: dict[str, list[Row]], edges: dict[str, Edges]
) -> MarketGraph:
    """The graph with these nodes and edges, whose `Market` node has this `summary`."""
    headline = {key: summary.pop(key) for key in _HEADLINE}
    return MarketGraph(**headline, summary=summary, rows=rows, edges=edges)


def _check_names(market: Market) -> None:
    agents = *market.firms, *market.workers, *market.supervisors
    causes = [
        f"the name {name!r} is not valid Unicode, and cannot be stored"
        for name in (market.name, *astuple(market.sides), *agents)
        if not is_text(name)
    ]
    if len(market.name) > LONGEST_NAME:
        causes.append(f"a stored market's name may have at most {LONGEST_NAME:,} characters")
    causes += [
        f"the name {name[:20]!r}... has more than the {LONGEST_AGENT_NAME:,} characters that a "
        "stored agent's may have"
        for name in agents
        if len(name) > LONGEST_AGENT_NAME
    ]
    if causes:
        raise InputError(Fault(cause, file=market.source) for cause in causes)


def size(graph: MarketGraph, node: NodeType) -> int:
    return 1 if node is schema.MARKET else len(graph.rows[node.label])


def weight(graph: MarketGraph) -> int:
    """The room that a graph takes in a transaction, where an edge takes 1."""
    rows = [row for each in graph.rows.values() for row in each]
    return graph.elements + sum(map(_extra_weight, rows))


def node_weight(properties: Mapping[str, Any]) -> int:
    return 1 + _extra_weight(properties.values())


def _extra_weight(values: Iterable[Any]) -> int:
    return 1 + sum(len(value) for value in values if isinstance(value, str | list)) // 200


def first_keys(graph: MarketGraph) -> dict[str, int]:
    """The key of each label's first node. Keys number a market's nodes in the order of writing."""
    firsts, key = {}, 0
    for node in schema.NODES:
        firsts[node.label] = key
        key += size(graph, node)
    return firsts


def nodes(
    graph: MarketGraph, node: NodeType, load_id: str, market: str | None = None
) -> Iterator[dict[str, Any]]:
    """The properties of each node of one type, nulls left out, under `market` or its own name."""
    names = node.names
    if node is schema.MARKET:
        rows = [attrgetter(*names)(stored_market(graph, load_id))]
    else:
        rows = graph.rows[node.label]
    for key, row in enumerate(rows, first_keys(graph)[node.label]):
        found = {name: value for name, value in zip(names, row, strict=True) if value is not None}
        found["market"] = market or graph.name
        found[schema.KEY] = key
        yield found


def stored_market(graph: MarketGraph, load_id: str = "") -> StoredMarket:
    """Its `Market` node, were it written now. A copy keeps the time of the original."""
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    known: dict[str, Any] = {"digest": None, "time": now} | graph.summary | {"load_id": load_id}
    return StoredMarket(**known, **{key: getattr(graph, key) for key in _HEADLINE})


@cache
def release() -> str:
    from importlib import metadata  # Slow to import, and every command imports this module.

    return metadata.version("stablelattice")
