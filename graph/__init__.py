"""A lattice goes in; a graph in a store comes out, with queries, pictures and exports."""

from graph.cypher.values import Rows
from graph.model.market_graph import DEFAULT_MAX_ELEMENTS, MarketGraph
from graph.model.stored_market import StoredMarket
from graph.queries.catalogue import NamedQuery, named_queries
from graph.queries.parameters import Parameter
from graph.stores.asking import Answer, run_query
from graph.stores.store import Store, open_store
from graph.writing.bulk import write_import_files
from graph.writing.versions import Outcome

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
