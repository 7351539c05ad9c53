"""Which version of a market is stored under its name, and taking that version away."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

from graph.databases.database import Database, Transaction
from graph.model import schema
from graph.model.market_graph import MarketGraph
from graph.writing import leftovers
from stablelattice.base.errors import StoreError


class Outcome(StrEnum):
    """What writing a market did."""

    STORED = "stored"
    REPLACED = "replaced"
    UNCHANGED = "unchanged"


@dataclass(frozen=True, slots=True)
class Version:
    load_id: str
    fingerprint: str | None
    count: str | None
    elements: int | None
    format: int | None


def refuse_newer_format(transaction: Transaction) -> None:
    """Other people's `Market` nodes may have a `format_version` too, and are told by shape."""
    newer = transaction.run(
        "MATCH (n:Market) WHERE n.format_version > $known "
        f"AND (n.{schema.KEY} IS NOT NULL OR (n.market = n.name AND n.complete IS NOT NULL)) "
        "RETURN n.format_version AS format LIMIT 1",
        known=schema.FORMAT_VERSION,
    )
    if newer:
        raise _too_new(newer[0]["format"])


def _too_new(found: int) -> StoreError:
    return StoreError(
        f"the store has format_version {found}, newer than the {schema.FORMAT_VERSION} that this "
        "release knows; upgrade stablelattice to use it"
    )


def stored(transaction: Transaction, names: Iterable[str]) -> dict[str, Version]:
    rows = transaction.run(
        f"{schema.ours(schema.MARKET)} RETURN n.market AS name, n.format_version AS format, "
        "n.load_id AS load_id, n.fingerprint AS fingerprint, n.count AS count, "
        "n.elements AS elements",
        markets=list(names),
    )
    for row in rows:
        if (row["format"] or 0) > schema.FORMAT_VERSION:
            raise _too_new(row["format"])
    return {row.pop("name"): Version(**row) for row in rows}


def settled(names: Sequence[str], transaction: Transaction) -> dict[str, Version]:
    """What is stored under these names, which no other writer can change until the commit."""
    transaction.lock(names)
    return stored(transaction, names)


def outcome(graph: MarketGraph, old: Version | None) -> Outcome:
    """The count is compared too, since a larger budget may have found it for the same market."""
    if old is None:
        return Outcome.STORED
    new = graph.fingerprint, graph.count, graph.summary["format_version"]
    same = graph.fingerprint and (old.fingerprint, old.count, old.format) == new
    return Outcome.UNCHANGED if same else Outcome.REPLACED


def vacate(transaction: Transaction, database: Database, old: Mapping[str, Version | None]) -> None:
    """Empty these names: delete what one transaction can, and rename the rest to be deleted."""
    room = leftovers.BATCH
    for name, version in old.items():
        if version is None:
            continue
        if version.elements is not None and version.elements <= room:
            room -= version.elements
        else:
            staging = leftovers.staging_name()
            leftovers.record(transaction, staging, name, leftovers.DISCARDED)
            leftovers.rename(transaction, name, staging)
    # Also where no version is known: someone may have deleted a Market node and no more.
    for node in (schema.MARKET, *database.deletion_order):
        transaction.run(f"{schema.ours(node)} DETACH DELETE n", markets=list(old))
