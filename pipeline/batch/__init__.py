"""Many market files go in, are read and solved in parallel, and come out in a store."""

from pipeline.batch.batch import ingest, market_graphs
from pipeline.batch.copying import copy
from pipeline.batch.options import BatchOptions
from pipeline.batch.results import Result, Watcher

__all__ = ["BatchOptions", "Result", "Watcher", "copy", "ingest", "market_graphs"]
