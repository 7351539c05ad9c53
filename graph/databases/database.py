"""What a store needs of the database under it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol, TypeVar, runtime_checkable

from graph.cypher.values import Rows
from graph.model.schema import EdgeType, NodeType
from stablelattice.base.errors import StoreError

T = TypeVar("T")


class RefusedError(StoreError):
    """The server would not take a write, though it answers and lets this user write."""


class TooLargeError(RefusedError):
    """A transaction does not fit the database's memory."""


class Transaction(Protocol):
    def run(self, text: str, /, **parameters: Any) -> list[dict[str, Any]]:
        """Run one of our own statements. Parameters and results are JSON-like values."""

    def lock(self, markets: Iterable[str]) -> None:
        """Keep other writers away from these names until the transaction ends."""


@runtime_checkable
class DirectTransaction(Transaction, Protocol):
    """One in this process, which makes nodes and edges faster without Cypher."""

    def create_nodes(self, node: NodeType, rows: list[dict[str, Any]]) -> list[Any]:
        """Create nodes with these properties, and return a handle on each."""

    def create_edges(self, edge: EdgeType, rows: Iterable[Sequence[Any]]) -> None:
        """Each row has the handles of an edge's start and end, and then its properties."""


class Database(Protocol):
    shared: bool
    """Whether other processes may write while this one has the database open."""

    deletion_order: tuple[NodeType, ...]
    """The order of labels in which this database deletes a large market fastest."""

    @property
    def exists(self) -> bool:
        """False until the first write has created an embedded database."""

    def within(self, seconds: float) -> AbstractContextManager[None]:
        """Inside it, reads that go on for longer in all, waiting for locks included, time out."""

    def prepare(self) -> None:
        """Create what writing needs, if it is not there yet."""

    def read(self, work: Callable[[Transaction], T], after: Iterable[str] = ()) -> T:
        """Run `work` and commit nothing, once any commit under the names `after` has ended."""

    def write(self, work: Callable[[Transaction], T]) -> T:
        """Run `work` and commit it to disk.

        If the connection drops, `work` is run again, even though it may have been committed.
        """

    def query(self, text: str, parameters: Mapping[str, Any], timeout: float) -> Rows:
        """Run a user's query, refusing to write."""

    def close(self) -> None: ...
