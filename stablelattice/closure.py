"""The down-set of least weight, by one minimum cut (Picard 1976) in exact integers."""

from __future__ import annotations

from collections.abc import Sequence

from stablelattice.order import Order

_LEFT_OUT, _TAKEN = -1, -2


def lightest_down_set(order: Order, weights: Sequence[int]) -> list[int]:
    """Of the down-sets of least total weight, the smallest."""
    taken: list[int] = []
    for component in order.components:
        if all(weights[element] < 0 for element in component):
            taken += component
        elif any(weights[element] < 0 for element in component):
            taken += _cut(order, component, weights)
    return taken


def _cut(order: Order, elements: list[int], weights: Sequence[int]) -> set[int]:
    import networkx as nx

    uncuttable = 1 + sum(abs(weights[element]) for element in elements)
    network: nx.DiGraph[int] = nx.DiGraph()
    network.add_nodes_from((_LEFT_OUT, _TAKEN))
    for element in elements:
        network.add_edges_from(((x, element) for x in order.before[element]), capacity=uncuttable)
        if weights[element] > 0:
            network.add_edge(_LEFT_OUT, element, capacity=weights[element])
        elif weights[element] < 0:
            network.add_edge(element, _TAKEN, capacity=-weights[element])
    # networkx puts on the sink's side only what can still reach the sink: the smallest such side.
    _, (_, taken) = nx.minimum_cut(network, _LEFT_OUT, _TAKEN)
    return set(taken) - {_TAKEN}
