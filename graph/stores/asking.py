"""Running a named query on a store, without a silent empty answer."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from graph.model import schema
from graph.model.stored_market import StoredMarket
from graph.queries.catalogue import NamedQuery, named_query
from graph.queries.parameters import Parameter, typed_values
from graph.stores.store import DEFAULT_TIMEOUT, Store
from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import counted, some, unknown

_NO_LAW = "Without aggregate demand"
_SIDES = {"firm": [schema.FIRM], "worker": [schema.WORKER], "agent": [schema.FIRM, schema.WORKER]}


@dataclass(frozen=True, slots=True)
class Answer:
    """All the rows of a named query, and the `notices` that a reader must see with them."""

    rows: list[dict[str, Any]]
    columns: list[str]
    market: str | None
    notices: tuple[str, ...]


def run_query(
    store: Store,
    name: str,
    market: str | None = None,
    parameters: Mapping[str, object] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Answer:
    """Run a named query. `market` may be left out if the store holds only one.

    Values may be text as typed: each is read as its parameter's kind, so `007` stays a name.
    Raises `InputError`, with the nearest name, for a query, market, parameter, agent or matching
    that does not exist.
    """
    query = named_query(name)
    values = typed_values(name, query.parameters, parameters or {})
    if not query.per_market:
        if market is not None:
            raise InputError(f"the query {name} is over all markets, and takes no --market")
        return _answer(store, query, None, values, timeout)
    chosen = _only_market(store) if market is None else market

    def read() -> Answer:
        stored = store.market(chosen)
        _check_stored(store, stored, query.parameters, values)
        return _answer(store, query, stored, values | {"market": chosen}, timeout)

    return store.consistently(chosen, read, timeout)


def _only_market(store: Store) -> str:
    names = [market.name for market in store.markets()]
    if not names:
        raise InputError(f"the store {store.address} holds no markets; ingest one first")
    if len(names) > 1:
        held = f"{counted(len(names), 'market')} ({some(names)})"
        raise InputError(f"the store holds {held}; choose one with --market")
    return names[0]


def _answer(
    store: Store,
    query: NamedQuery,
    market: StoredMarket | None,
    values: Mapping[str, object],
    timeout: float,
) -> Answer:
    columns = query.columns
    rows = [{c: row[c] for c in columns} for row in store.cypher(query.text, values, timeout)]
    notices = tuple(_notices(query, market, rows))
    return Answer(rows, columns, market.name if market else None, notices)


def _notices(query: NamedQuery, market: StoredMarket | None, rows: list[Any]) -> Iterator[str]:
    if market and market.stability:
        yield "these are the super-stable matchings, which are stable however ties are broken"
    elif market and market.tie_break:
        yield f"this is the lattice of one way to break ties ({market.tie_break})"
    if market and market.format_version == 1 and (remark := query.remark("Format 1")):
        yield (
            f"this cannot be answered for {market.name}, which was stored in format 1: {remark}; "
            "ingest its file again to bring it up to date"
        )
    elif market and not market.aggregate_demand and (remark := query.remark(_NO_LAW)):
        yield f"{market.name} does not obey the law of aggregate demand, so {remark}"
    elif market and not market.complete and query.needs_every_matching:
        yield (
            f"{market.name} is not complete: it has only {counted(market.matchings, 'landmark')} "
            f"stored, so {query.remark('Not complete')}"
        )
    elif not rows and (remark := query.remark("No rows")):
        yield remark


def _check_stored(
    store: Store, market: StoredMarket, declared: Sequence[Parameter], values: dict[str, object]
) -> None:
    """Raise `InputError` for each value that names nothing in the market.

    A name that is stored in its composed Unicode form is changed to that form in `values`.
    """
    causes: list[str] = []
    for parameter in declared:
        value = values[parameter.name]
        if isinstance(value, int):
            causes += _no_such_matching(market, value)
        elif stored := _stored_name(store, market.name, parameter.kind, str(value)):
            values[parameter.name] = stored
        else:
            causes.append(_no_such_agent(store, market.name, parameter.kind, str(value)))
    if causes:
        raise InputError(Fault(cause, place=f"market {market.name}") for cause in causes)


def _no_such_matching(market: StoredMarket, id: int) -> Iterator[str]:
    last = (market.matchings - 1) * (1 if market.complete else -1)
    nearest = sorted((0, id, last))[1]
    if nearest != id:
        ids = f"the ids run from 0 to {last}" if last else "the only id is 0"
        why = "" if market.complete else "it is not complete and has only landmarks: "
        yield f"unknown matching {id}; {why}{ids}, so the nearest is {nearest}"


def _stored_name(store: Store, market: str, kind: str, name: str) -> str | None:
    for form in dict.fromkeys([name, unicodedata.normalize("NFC", name)]):
        for node in _SIDES[kind]:
            text = (
                f"MATCH (n:{node.label} {{market: $market, name: $name}}) "
                f"WHERE n.{schema.KEY} IS NOT NULL RETURN 1"
            )
            if store.cypher(text, {"market": market, "name": form}):
                return form
    return None


def _no_such_agent(store: Store, market: str, kind: str, name: str) -> str:
    other = {"firm": "worker", "worker": "firm"}.get(kind)
    if other and _stored_name(store, market, other, name):
        return f"unknown {kind} {name!r}: that is a {other}"
    known: list[str] = []
    for node in _SIDES[kind]:
        text = f"{schema.ours(node)} RETURN collect(n.name) AS names"
        known += store.cypher(text, {"markets": [market]})[0]["names"]
    return unknown(kind, name, known)
