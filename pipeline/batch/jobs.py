"""What a worker does with one source."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from graph import MarketGraph
from graph.model.market_graph import fingerprint
from loaders.base.draft import Draft
from loaders.base.report import Report
from loaders.files.disk import Disk
from loaders.reading import read_draft
from pipeline.batch.digests import digest_of
from pipeline.batch.options import BatchOptions
from stablelattice import (
    Fault,
    InputError,
    Lattice,
    Market,
    NoSuchMatchingError,
    StableLatticeError,
    solve,
    super_stable,
)
from stablelattice.answers.provenance import tie_breaking
from stablelattice.base.budget import DEFAULT_BUDGET
from stablelattice.base.collector import collector_paused
from stablelattice.base.names import count_in_words

_SEARCHES = "most-placed", "improved-lottery"


@dataclass(frozen=True, slots=True)
class Finding:
    """What is known of a source once it is read; `graph` is there once it is solved.

    There is no `fingerprint` where it would take a search for a tie-breaking, which solving does.
    """

    market: str | None = None
    fingerprint: str | None = None
    notices: tuple[str, ...] = ()
    faults: tuple[Fault, ...] = ()
    bad_input: bool = True
    files: frozenset[Path] = frozenset()
    summary: str | None = None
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
        except NoSuchMatchingError as error:
            return self.lost(str(error))
        except StableLatticeError as error:
            return self._failure(Fault(str(error)))
        except MemoryError:
            return self.lost("its worker ran out of memory")
        except Exception as error:  # Even a fault of this program must not end the batch.
            return self.lost(f"unexpected {type(error).__name__}: {error}")

    def lost(self, cause: str) -> Finding:
        """A failure that is no fault of the input."""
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

    def _read(self) -> tuple[_Parsed, Finding]:
        _last_read.clear()
        with collector_paused():
            draft, report = read_draft(self.source, self.options.reading, contents=self.contents)
            parsed = _Parsed(draft, self.options, Path(self.full_path))
        found = Finding(
            parsed.submitted.name,
            None if parsed.needs_search else parsed.fingerprint(),
            tuple(report.notices),
            files=frozenset(report.files),
            summary=report.summary,
        )
        _last_read[self.source, found] = parsed
        return parsed, found

    def _solve(self, found: Finding) -> Finding:
        parsed = _last_read.pop((self.source, found), None)
        if parsed is None:
            parsed, now = self._read()
            _last_read.clear()
            if now.market != found.market:
                raise InputError(f"its market was renamed {now.market!r} while the batch ran")
            found = now
        options, lattice = self.options, parsed.lattice()
        content = found.fingerprint or parsed.fingerprint()
        graph = MarketGraph.of(
            lattice, options.max_elements, self.full_path, content, preferences=options.preferences
        )
        graph.summary["digest"] = self._vouching(found)
        notices = (*found.notices, *_remarks(lattice, graph, options.max_elements))
        return replace(found, notices=notices, graph=graph)

    def _vouching(self, found: Finding) -> str | None:
        """The digest, if it covers every file that was read and none has changed since."""
        is_covered = found.files <= set(self.files)
        return self.digest if is_covered and self.digest == self.current_digest() else None


class _Parsed:
    """A source's market. Its ties are broken only when that is needed, and only once."""

    def __init__(self, draft: Draft, options: BatchOptions, path: Path) -> None:
        self._draft, self._options = draft, options
        rule = options.reading.tie_rule or draft.tie_rule or ""
        market = draft.submitted(ties=bool(rule or options.stability))
        self.submitted = market.renamed(options.name_for(market.name, path))
        self.needs_search = market.has_ties and rule.startswith(_SEARCHES) and not options.stability

    @cached_property
    def _strict(self) -> Market:
        options = self._options
        return self._draft.broken(self.submitted, options.reading.tie_rule, options.budget, None)

    def lattice(self) -> Lattice:
        if self._options.stability:
            return super_stable(self.submitted, self._options.budget)
        return solve(self._strict, self._options.budget)

    def fingerprint(self) -> str | None:
        """With the default budget it is that of `Store.ingest`, so each knows the other's."""
        options = self._options
        market = self.submitted if options.stability else self._strict
        content = fingerprint(market, options.max_elements, options.stability, options.preferences)
        suffix = "" if options.budget == DEFAULT_BUDGET else f"-{options.budget}"
        return content and content + suffix


_last_read: dict[tuple[str, Finding], _Parsed] = {}
"""What this worker read last, so that a batch of one large market reads it once."""


def _remarks(lattice: Lattice, graph: MarketGraph, max_elements: int) -> Iterator[str]:
    if lattice.market.placement or lattice.market.gained is not None:
        yield from tie_breaking(lattice.market)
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
