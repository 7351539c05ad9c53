"""The named queries: the files in `queries/`, and how one is run without a silent empty answer.

A file opens with comment lines. The first is its summary; `$name (kind): help` declares a
parameter; and `Not complete:`, `Without aggregate demand:` and `No rows:` give what a reader is
told in those cases. Every column of the last RETURN is named with AS.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import resources
from types import MappingProxyType
from typing import Any

from graph.query_parameters import Parameter, check_stored, literal, typed_values
from graph.store import DEFAULT_TIMEOUT, Store
from graph.stored_market import StoredMarket
from stablelattice.base.errors import InputError
from stablelattice.base.names import counted, some, unknown

_PARAMETER = re.compile(r"^// \$(\w+) \((\w+)\): (.*)$", re.MULTILINE)
_COLUMN = re.compile(r"\bAS `?(\w+)`?")
_NO_LAW = "Without aggregate demand"
_COMMENT_OR_PARAMETER = re.compile(r"//.*|\$(\w+)")


@dataclass(frozen=True, slots=True)
class NamedQuery:
    """One file of the catalogue. `text` is Cypher that both stores answer alike."""

    name: str
    text: str

    @property
    def summary(self) -> str:
        return self.text.partition("\n")[0].removeprefix("// ")

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """What it takes besides `$market`."""
        return tuple(Parameter(*found) for found in _PARAMETER.findall(self.text))

    @property
    def per_market(self) -> bool:
        return "$market" in self.text

    @property
    def needs_every_matching(self) -> bool:
        """Whether its answer can be partial in a market that is not `complete`."""
        return self._remark("Not complete") is not None

    @property
    def columns(self) -> list[str]:
        return _COLUMN.findall(self.text.rpartition("\nRETURN")[2])

    def pasteable(self, values: Mapping[str, object] | None = None) -> str:
        """The text with these values written in. Parameters without one stay as `$name`."""
        given = dict(values or {})
        market = {"market": given.pop("market")} if "market" in given else {}
        known = market | typed_values(self.name, self.parameters, given, complete=False)
        return _COMMENT_OR_PARAMETER.sub(
            lambda found: literal(known[found[1]]) if found[1] in known else found[0], self.text
        )

    def _remark(self, heading: str) -> str | None:
        found = re.search(rf"^// {heading}: (.*)$", self.text, re.MULTILINE)
        return found[1] if found else None


@dataclass(frozen=True, slots=True)
class Answer:
    """All the rows of a named query, and the `notices` that a reader must see with them."""

    rows: list[dict[str, Any]]
    columns: list[str]
    market: str | None
    notices: tuple[str, ...]


@cache
def named_queries() -> Mapping[str, NamedQuery]:
    """The catalogue, by name."""
    files = (resources.files("graph") / "queries").iterdir()
    texts = {
        file.name.removesuffix(".cypher"): file.read_text(encoding="utf-8")
        for file in files
        if file.name.endswith(".cypher")
    }
    return MappingProxyType({name: NamedQuery(name, texts[name]) for name in sorted(texts)})


def named_query(name: str) -> NamedQuery:
    if name not in named_queries():
        raise InputError(f"{unknown('query', name, named_queries())} (`query --list` has all)")
    return named_queries()[name]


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
        check_stored(store, stored, query.parameters, values)
        return _answer(store, query, stored, values | {"market": chosen}, timeout)

    return store.consistently(chosen, read)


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
    if market and market.tie_break:
        yield f"this is the lattice of one way to break ties ({market.tie_break})"
    if market and not market.aggregate_demand and (remark := query._remark(_NO_LAW)):
        yield f"{market.name} does not obey the law of aggregate demand, so {remark}"
    elif market and not market.complete and query.needs_every_matching:
        yield (
            f"{market.name} is not complete: it has only {counted(market.matchings, 'landmark')} "
            f"stored, so {query._remark('Not complete')}"
        )
    elif not rows and (remark := query._remark("No rows")):
        yield remark
