"""A batch in two passes: read every source for its name and fingerprint, then solve the changed.

No market is written before all names are known, so a clash can overwrite nothing. Between the
passes only those names and fingerprints are kept.
"""

from __future__ import annotations

import os
import pickle
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path

from graph import MarketGraph, Outcome, Store, open_store
from graph.databases import jvm
from pipeline.batch.digests import known_to
from pipeline.batch.jobs import Finding, Job
from pipeline.batch.lanes import Lanes
from pipeline.batch.options import BatchOptions
from pipeline.batch.results import Result, Watcher, written
from pipeline.batch.sources import Paths, Sources, find_sources
from pipeline.batch.workers import workers
from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import natural_key, some

_SECONDS_TO_GATHER = 1.0
"""How long a solved market waits for others to share its transaction."""
_NAMES_AT_ONCE = 2_000
_BYTES_OF_A_CITY = 4_000_000


def ingest(
    paths: Paths,
    store: Store | str | os.PathLike[str] | None = None,
    options: BatchOptions | None = None,
    watcher: Watcher | None = None,
) -> list[Result]:
    """Solve and store the markets in files, folders and patterns; one result each, in order.

    `store` is an open store, or an address for `open_store`. A source that fails does so alone,
    in its result. Raises `InputError` if the batch cannot start, and `StoreError` if the store
    fails; what was stored by then stays, and a second run skips it.
    """
    with ExitStack() as stack:
        batch = stack.enter_context(_started(paths, options, watcher))
        if not isinstance(store, Store):
            store = stack.enter_context(open_store(store))
        changed = _changed(batch, batch.read(store), store)
        groups = batch.solve(changed)
        if changed:
            store.write([])  # Makes a new store, or fails to, while the first markets are solved.
        for solved in groups:
            graphs = [found.graph for found in solved.values() if found.graph]
            outcomes = store.write_each(graphs, progress=batch.watcher.writing)
            for (source, found), outcome in zip(solved.items(), outcomes, strict=True):
                batch.finish(source, found, outcome)
        return batch.results()


def market_graphs(
    paths: Paths, options: BatchOptions | None = None, watcher: Watcher | None = None
) -> Iterator[MarketGraph]:
    """The graph of each market in files, folders and patterns, in the order they get solved.

    If any source fails, the others are still given, and an `InputError` follows the last.
    """
    with _started(paths, options, watcher) as batch:
        for solved in batch.solve(batch.read()):
            for source, found in solved.items():
                assert found.graph
                yield found.graph
                batch.finish(source, found, Outcome.STORED)
        if faults := [fault for result in batch.results() for fault in result.faults]:
            raise InputError(faults)


def _changed(batch: _Batch, read: Mapping[str, Finding], store: Store) -> dict[str, Finding]:
    """The sources left to solve, once those that the store already has are finished."""
    changed = dict(read)
    sources = iter(read)
    while names := {str(read[source].market): source for source in islice(sources, _NAMES_AT_ONCE)}:
        stored = store.fingerprints(names).items()
        same = [
            name for name, theirs in stored if theirs and theirs == read[names[name]].fingerprint
        ]
        if same:
            store.clear_leftovers(same)
        for source in map(names.__getitem__, sorted(same, key=natural_key)):
            batch.finish(source, changed.pop(source), Outcome.UNCHANGED)
    return changed


@contextmanager
def _started(
    paths: Paths, options: BatchOptions | None, watcher: Watcher | None
) -> Iterator[_Batch]:
    options = options or BatchOptions()
    sources = find_sources(paths, options.reading)
    if not sources.files:
        faults = [Fault(cause, file=path) for path, cause in sources.unusable.items()]
        raise InputError(faults or "no file, folder or pattern was given")
    if options.gives_one_name and len(sources.files) > 1:
        raise InputError(
            f"--name gives one name to {some(sources.files, 3)}; "
            "put {stem}, {file} or {folder} in it, or use --prefix"
        )
    if sources.largest() >= _BYTES_OF_A_CITY:
        jvm.expect_long_work()
    with ExitStack() as stack:
        yield _Batch(sources, options, watcher or Watcher(), stack)


class _Batch:
    def __init__(
        self, sources: Sources, options: BatchOptions, watcher: Watcher, stack: ExitStack
    ) -> None:
        self.watcher = watcher
        self._sources, self._options, self._stack = sources, options, stack
        self._results: dict[str, Result] = {}
        self._piped: dict[str, Job] = {}
        self._digests: dict[str, str | None] = {}
        self._workers = stack.enter_context(workers(options, len(sources.files)))
        watcher.started(len(sources.files) + len(sources.unusable))
        for text in sources.notices():
            watcher.notice(text)
        for source in sources.files:
            if source in sources.pipes:
                self._piped[source] = self._job(source).with_contents()
            self._digests[source] = self._job(source).current_digest()

    def read(self, store: Store | None = None) -> dict[str, Finding]:
        """The sources that can be read and have a name of their own, in order."""
        for path, cause in self._sources.unusable.items():
            self._fail(path, Finding(faults=(Fault(cause, file=path),)))
        files, read = self._sources.files, self._recognised(store) if store else {}
        lanes = self._start(map(self._job, [source for source in files if source not in read]))
        self.watcher.progress("reading", done := len(read), len(files))
        for answers in lanes.answers(_SECONDS_TO_GATHER):
            read.update(self._sound(answers))
            done += len(answers)
            self.watcher.progress("reading", done, len(files))
        return self._without_clashes({source: read[source] for source in files if source in read})

    def solve(self, read: Mapping[str, Finding]) -> Iterator[dict[str, Finding]]:
        """Groups of solved sources. The workers go on while the caller deals with a group."""
        lanes = self._start(
            replace(self._job(source), found=found, digest=self._digests[source])
            for source, found in read.items()
        )
        self.watcher.progress("solving", 0, len(read))
        return self._solved(lanes, len(read))

    def _solved(self, lanes: Lanes[Job], total: int) -> Iterator[dict[str, Finding]]:
        done = 0
        for answers in lanes.answers(_SECONDS_TO_GATHER):
            if solved := self._sound(answers):
                # Small ones first, so that a large one keeps no other waiting.
                yield dict(sorted(solved.items(), key=_size))
            self.watcher.progress("solving", done := done + len(answers), total)

    def finish(self, source: str, found: Finding, outcome: Outcome) -> None:
        result = Result(source, found.market, "unchanged")
        if found.graph:
            result = written(source, found.graph, outcome)
        self._record(replace(result, notices=found.notices, summary=found.summary))

    def results(self) -> list[Result]:
        return [self._results[source] for source in (*self._sources.files, *self._sources.unusable)]

    def _job(self, source: str) -> Job:
        files = Path(source), *self._sources.references.get(source, ())
        full_path = os.path.abspath(source)  # noqa: PTH100 - a link keeps its own name.
        return self._piped.get(source) or Job(source, full_path, files, self._options)

    def _recognised(self, store: Store) -> dict[str, Finding]:
        known = known_to(store, self._digests.values())
        return {
            s: Finding(*known[digest]) for s, digest in self._digests.items() if digest in known
        }

    def _start(self, jobs: Iterable[Job]) -> Lanes[Job]:
        lanes = Lanes(self._workers, jobs)
        self._stack.callback(lanes.stop)
        return lanes

    def _sound(self, answers: Iterable[tuple[Job, bytes]]) -> dict[str, Finding]:
        """The answers without faults; the others are finished as failures."""
        sound = {}
        for job, answer in answers:
            found: Finding = pickle.loads(answer)
            if found.faults:
                self._fail(job.source, found)
            else:
                sound[job.source] = found
        return sound

    def _without_clashes(self, read: dict[str, Finding]) -> dict[str, Finding]:
        claims: dict[str | None, list[str]] = {}
        for source, found in read.items():
            claims.setdefault(found.market, []).append(source)
        for name, rivals in claims.items():
            for source in rivals if len(rivals) > 1 else ():
                del read[source]
                self._fail(source, Finding(name, faults=(_clash(source, name, rivals),)))
        return read

    def _fail(self, source: str, found: Finding) -> None:
        faults, bad_input = found.faults, found.bad_input
        self._record(Result(source, found.market, "failed", faults=faults, bad_input=bad_input))

    def _record(self, result: Result) -> None:
        self._results[result.source] = result
        self.watcher.finished(result)


def _size(solved: tuple[str, Finding]) -> int:
    return solved[1].graph.elements if solved[1].graph else 0


def _clash(source: str, name: str | None, rivals: list[str]) -> Fault:
    other = rivals[1] if source == rivals[0] else rivals[0]
    more = f" and {len(rivals) - 2:,} more" if len(rivals) > 2 else ""
    cause = (
        f"the name {name!r} is also that of {other}{more}, so none of them is taken; "
        "tell them apart, as with --prefix '{folder}-' or --name '{file}'"
    )
    return Fault(cause, file=source)
