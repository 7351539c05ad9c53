"""Nodes that belong to no market: a load in progress, or a version on its way out.

Their `market` is a staging name, `~` and a random token. One record, under the label `LOAD`,
says which market they are for. It is created in the transaction that first uses the staging name
and deleted in the one that last does, so whenever a writer dies, what it left can be found.
"""

from __future__ import annotations

import secrets
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

from graph.databases.database import Database, Transaction
from graph.model import schema
from graph.model.schema import LOAD, NodeType

BATCH = 20_000
"""The nodes and edges that one transaction creates or deletes. A 512 MB heap takes it easily."""

QUIET_SECONDS = 5.0
"""A load that has written nothing for so long is taken for dead."""

DISCARDED = -1
"""The `step` of a record whose nodes are to be deleted. A running load counts up from 0."""

Item = TypeVar("Item")


def batches(items: Iterable[Item], weight: Callable[[Item], int]) -> Iterator[list[Item]]:
    """Runs of `items` that weigh at most BATCH. A heavier item is a run of its own."""
    batch: list[Item] = []
    total = 0
    for item in items:
        heft = weight(item)
        if batch and total + heft > BATCH:
            yield batch
            batch, total = [], 0
        batch.append(item)
        total += heft
    if batch:
        yield batch


def staging_name() -> str:
    """Short, because Neo4j keeps a longer text in a record of its own for each node."""
    return f"~{secrets.token_urlsafe(9)}"


def record(transaction: Transaction, staging: str, name: str, step: int) -> None:
    transaction.run(
        f"CREATE (:{LOAD} {{market: $staging, name: $name, step: $step, seen: timestamp()}})",
        staging=staging,
        name=name,
        step=step,
    )


def step_of(transaction: Transaction, staging: str) -> int | None:
    """Lock a staging name and tell its record's step, if it has one."""
    transaction.lock([staging])
    text = f"MATCH (r:{LOAD} {{market: $staging}}) RETURN r.step AS step"
    return next((row["step"] for row in transaction.run(text, staging=staging)), None)


def set_step(transaction: Transaction, staging: str, step: int) -> None:
    text = f"MATCH (r:{LOAD} {{market: $staging}}) SET r.step = $step, r.seen = timestamp()"
    transaction.run(text, staging=staging, step=step)


def forget(transaction: Transaction, staging: str) -> None:
    transaction.lock([staging])
    transaction.run(f"MATCH (r:{LOAD} {{market: $staging}}) DELETE r", staging=staging)


def rename(transaction: Transaction, old: str, new: str) -> None:
    for node in schema.PARTS:
        transaction.run(f"{schema.ours(node)} SET n.market = $new", markets=[old], new=new)


def records(transaction: Transaction) -> list[dict[str, Any]]:
    return transaction.run(f"MATCH (r:{LOAD}) RETURN r.market AS staging, r.name AS name")


def _settled_records(names: set[str], transaction: Transaction) -> list[dict[str, Any]]:
    """The locks wait out any commit that a killed writer had already sent."""
    transaction.lock(names)
    stagings = [row["staging"] for row in records(transaction) if row["name"] in names]
    if not stagings:
        return []
    transaction.lock(stagings)
    return transaction.run(
        f"MATCH (r:{LOAD}) WHERE r.market IN $stagings "
        "RETURN r.market AS staging, r.step AS step, timestamp() - r.seen AS quiet",
        stagings=stagings,
    )


def clear(database: Database, names: Iterable[str], loads: bool = True) -> int:
    """Delete these markets' discarded versions and their dead `loads`. Return how many.

    A load that is only slow may be taken for dead. It notices, and starts again.
    """
    cleared = 0
    for found in database.write(partial(_settled_records, set(names))):
        if found["step"] == DISCARDED or (loads and _give_up_on(database, found)):
            _delete(database, found["staging"])
            cleared += 1
    return cleared


def discard(database: Database, staging: str) -> None:
    """Delete a load of our own that cannot be finished."""

    def mark(transaction: Transaction) -> None:
        transaction.lock([staging])
        set_step(transaction, staging, DISCARDED)

    database.write(mark)
    _delete(database, staging)


def _give_up_on(database: Database, load: dict[str, Any]) -> bool:
    """Mark a load as discarded, unless it moves on within QUIET_SECONDS of its last step."""
    staging = load["staging"]
    deadline = time.monotonic() + min(QUIET_SECONDS, QUIET_SECONDS - load["quiet"] / 1000)

    def verdict(transaction: Transaction) -> bool | None:
        step = step_of(transaction, staging)
        if step != load["step"]:
            return step == DISCARDED
        if database.shared and time.monotonic() < deadline:
            return None
        set_step(transaction, staging, DISCARDED)
        return True

    while (dead := database.write(verdict)) is None:
        time.sleep(0.2)
    return dead


def _delete(database: Database, staging: str) -> None:
    for node in database.deletion_order:
        found = database.write(partial(_degrees, node, staging))
        for batch in batches(found, lambda row: 2 + row["degree"]):
            database.write(partial(_delete_batch, staging, [row["id"] for row in batch]))
    database.write(lambda transaction: forget(transaction, staging))


def _degrees(node: NodeType, staging: str, transaction: Transaction) -> list[dict[str, Any]]:
    transaction.lock([staging])
    text = f"{schema.ours(node)} RETURN elementId(n) AS id, COUNT {{ (n)--() }} AS degree"
    return transaction.run(text, markets=[staging])


def _delete_batch(staging: str, ids: Sequence[str], transaction: Transaction) -> None:
    transaction.lock([staging])
    transaction.run(
        "UNWIND $ids AS id MATCH (n) WHERE elementId(n) = id "
        "WITH collect(CASE WHEN n.market = $staging THEN n END) AS found "
        "UNWIND found AS n DETACH DELETE n",
        ids=ids,
        staging=staging,
    )
