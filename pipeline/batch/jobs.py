"""What a worker does with one source."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from graph import MarketGraph
from graph.model.market_graph import fingerprint
from loaders import read
from loaders.base.report import Report
from loaders.files.disk import Disk
from pipeline.batch.digests import digest_of
from pipeline.batch.options import BatchOptions
from stablelattice import Fault, InputError, Lattice, Market, StableLatticeError, solve
from stablelattice.base.budget import DEFAULT_BUDGET
from stablelattice.base.names import count_in_words


@dataclass(frozen=True, slots=True)
class Finding:
    """What is known of a source once it is read; `graph` is there once it is solved."""

    market: str | None = None
    fingerprint: str | None = None
    notices: tuple[str, ...] = ()
    faults: tuple[Fault, ...] = ()
    bad_input: bool = True
    files: frozenset[Path] = frozenset()
    graph: MarketGraph | None = None


@dataclass(frozen=True, slots=True)
class Job:
    """Read `source` to learn its name and fingerprint, or, given what that found, solve it.

    A job carries all that it needs of the caller: where `source` lies, and for a worker on
    another machine the `contents` of its `files`. `digest` is theirs when the batch began.
    """

    source: str
    full_path: str
    files: tuple[Path, ...]
    options: BatchOptions
    digest: str | None = None
    found: Finding | None = None
    contents: Mapping[Path, bytes | OSError] | None = None

    def __call__(self) -> Finding:
        try:
            return self._solve(self.found) if self.found else self._read()[1]
        except InputError as error:
            return self._failure(*error.faults)
        except StableLatticeError as error:
            return self._failure(Fault(str(error)))
        except MemoryError:
            return self.lost("its worker ran out of memory")
        except Exception as error:  # Even a fault of this program must not end the batch.
            return self.lost(f"unexpected {type(error).__name__}: {error}")

    def lost(self, cause: str) -> Finding:
        return replace(self._failure(Fault(cause)), bad_input=False)

    def _failure(self, *faults: Fault) -> Finding:
        placed = tuple(replace(fault, file=fault.file or self.source) for fault in faults)
        return Finding(self.found.market if self.found else None, faults=placed)

    def with_contents(self) -> Job:
        if self.contents is not None:
            return self
        return replace(self, contents={file: _contents(file) for file in self.files})

    def current_digest(self) -> str | None:
        return digest_of(Path(self.full_path), self.files, self.options, self.contents)

    def _read(self) -> tuple[Market, Finding]:
        _last_read.clear()
        options = self.options
        reading = read(self.source, options.reading, contents=self.contents, budget=options.budget)
        name = self.options.name_for(reading.market.name, Path(self.full_path))
        market = reading.market.renamed(name)
        content, notices = _fingerprint(market, self.options), tuple(reading.notices)
        found = Finding(name, content, notices, files=frozenset(reading.files))
        _last_read[self.source, found] = market
        return market, found

    def _solve(self, found: Finding) -> Finding:
        market = _last_read.pop((self.source, found), None)
        if market is None:
            market, now = self._read()
            _last_read.clear()
            if now.market != found.market:
                raise InputError(f"its market was renamed {now.market!r} while the batch ran")
            found = now
        lattice = solve(market, self.options.budget)
        graph = MarketGraph.of(
            lattice,
            max_elements=self.options.max_elements,
            source=self.full_path,
            fingerprint=found.fingerprint,
        )
        notices = (*found.notices, *_shortfalls(lattice, graph, self.options.max_elements))
        graph.summary["digest"] = self._vouching(found)
        return replace(found, notices=notices, graph=graph)

    def _vouching(self, found: Finding) -> str | None:
        """The digest, if it covers every file that was read and none has changed since."""
        is_covered = found.files <= set(self.files)
        return self.digest if is_covered and self.digest == self.current_digest() else None


_last_read: dict[tuple[str, Finding], Market] = {}
"""The market that this worker read last, so that a batch of one large market reads it once."""


def _fingerprint(market: Market, options: BatchOptions) -> str | None:
    """With the default budget it is that of `Store.ingest`, so each knows the other's markets."""
    content = fingerprint(market, options.max_elements)
    return content and content + ("" if options.budget == DEFAULT_BUDGET else f"-{options.budget}")


def _shortfalls(lattice: Lattice, graph: MarketGraph, max_elements: int) -> Iterator[str]:
    if lattice.count is None:
        yield "counting ran out of --budget, so its count and its pairs' shares are unknown"
    if not graph.complete:
        count = "" if lattice.count is None else f"{count_in_words(lattice.count)} "
        kept = "agents, pairs and cycles" if lattice.aggregate_demand else "agents and pairs"
        yield (
            f"not complete: its {count}stable matchings do not fit --max-elements "
            f"{max_elements:,}; all {kept} are kept, with the two ends and other landmarks"
        )


def _contents(file: Path) -> bytes | OSError:
    try:
        return Disk(Report()).data(file)
    except InputError as error:
        if not os.path.lexists(file):
            return FileNotFoundError()
        return OSError(error.faults[0].cause.removeprefix("cannot be read: "))
