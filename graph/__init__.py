"""Lattices as graphs: the schema, the two stores, and queries over them."""

from graph.bulk import write_import_files
from graph.catalogue import Answer, NamedQuery, named_queries, run_query
from graph.market_graph import DEFAULT_MAX_ELEMENTS, MarketGraph
from graph.query_parameters import Parameter
from graph.store import Store, open_store
from graph.stored_market import StoredMarket
from graph.values import Rows
from graph.versions import Outcome

__all__ = [
    "DEFAULT_MAX_ELEMENTS",
    "Answer",
    "MarketGraph",
    "NamedQuery",
    "Outcome",
    "Parameter",
    "Rows",
    "Store",
    "StoredMarket",
    "named_queries",
    "open_store",
    "run_query",
    "write_import_files",
]
