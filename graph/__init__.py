"""Lattices as graphs: the schema, the two stores, and queries over them."""

from graph.market_graph import DEFAULT_MAX_ELEMENTS, MarketGraph
from graph.store import Store, open_store
from graph.stored_market import StoredMarket
from graph.versions import Outcome

__all__ = ["DEFAULT_MAX_ELEMENTS", "MarketGraph", "Outcome", "Store", "StoredMarket", "open_store"]
