"""ArcadeDB in a folder, run inside this process. One process has it open at a time."""

from __future__ import annotations

import logging
import os
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from graph.cypher.values import Rows
from graph.databases import jvm
from graph.databases.database import T, Transaction
from graph.databases.embedded_queries import run_users_query
from graph.databases.embedded_transaction import EmbeddedTransaction
from graph.databases.jvm import java
from graph.model import schema
from stablelattice.base.errors import InputError, StableLatticeError, StoreError

_SECONDS_OF_SILENCE = 5.0
_LOCK = "stablelattice.lock"
_UNFINISHED = "stablelattice.creating"
"""Present while a database is being created, so that a half-made one is known and made again."""


def _holds_store(folder: Path) -> bool:
    """Many folders have a schema.json, which ArcadeDB would overwrite; so look for more."""
    has_schema = any((folder / name).exists() for name in ("schema.json", "schema.prev.json"))
    is_arcade = has_schema and any(folder.glob("dictionary.*.dict"))
    return is_arcade and not (folder / _UNFINISHED).exists()


class EmbeddedDatabase:
    shared = False
    # A pair's list of edges is long, and is searched for each matching deleted before it.
    deletion_order: tuple[schema.NodeType, ...] = (
        schema.PAIR,
        schema.MATCHING,
        schema.CYCLE,
        schema.FIRM,
        schema.WORKER,
        schema.SUPERVISOR,
        schema.PACK,
    )

    def __init__(self, folder: Path, patience: float) -> None:
        """Open the store in `folder`. If there is none, the first write will create it."""
        self._folder = folder.absolute()
        self._shown = str(folder)
        self._patience = patience
        self._held = ExitStack()
        self._java: Any = None
        self._is_stand_in = False
        with self._reporting():
            self._refuse_other_content()
            if self.exists:
                self._open(self._folder)

    @property
    def exists(self) -> bool:
        is_open = self._java is not None and not self._is_stand_in
        return is_open or _holds_store(self._folder)

    def _refuse_other_content(self) -> None:
        folder = self._folder
        if folder.exists() and not self.exists:
            content = _content(folder) if folder.is_dir() else [folder]
            if content and not (folder / _LOCK).exists():
                raise InputError(f"{self._shown} is not a store: name a store or a new folder")
            if content and not (folder / _UNFINISHED).exists() and not self.exists:
                raise StoreError(f"the store {self._shown} is damaged: some files are missing")

    def _open(self, folder: Path) -> None:
        deadline = time.monotonic() + self._patience
        with ExitStack() as held:
            folder.mkdir(parents=True, exist_ok=True)
            held.callback(self._take_turn(folder).release)
            jvm.start()
            if not _holds_store(folder):
                _create(folder)
            database = self._open_when_free(folder, deadline)
            held.callback(database.close)
            database.setWALFlush(java("com.arcadedb.engine.WALFile$FlushType").YES_FULL)
            self._java, self._held = database, held.pop_all()

    def _take_turn(self, folder: Path) -> BaseFileLock:
        lock = FileLock(folder / _LOCK, thread_local=False)
        with suppress(Timeout):
            lock.acquire(min(self._patience, _SECONDS_OF_SILENCE))
        if not lock.is_locked and (rest := self._patience - _SECONDS_OF_SILENCE) > 0:
            waiting = "waiting up to %g s for the store %r, which another process has open"
            logging.getLogger("graph").warning(waiting, self._patience, self._shown)
            with suppress(Timeout):
                lock.acquire(rest)
        if not lock.is_locked:
            raise self._locked()
        return lock

    def _open_when_free(self, folder: Path, deadline: float) -> Any:
        """Other programs know ArcadeDB's own lock and not ours."""
        while True:
            try:
                return java("com.arcadedb.database.DatabaseFactory")(str(folder)).open()
            except java("java.lang.Exception") as error:
                if not any(word in jvm.causes(error) for word in ("locked", "already in use")):
                    raise
                if time.monotonic() > deadline:
                    raise self._locked() from None
            time.sleep(0.2)

    def _locked(self) -> StoreError:
        return StoreError(
            f"the store {self._shown} is locked: another process has had it open for the "
            f"{self._patience:g} s that this one waited; try again, raise STABLELATTICE_WAIT, "
            "or share a Neo4j server"
        )

    def _to_read(self) -> Any:
        """Where there is no store yet, an empty stand-in answers, so that reading creates none."""
        if self._java is None:
            with ExitStack() as scratch:
                if self.exists:
                    self._open(self._folder)
                else:
                    self._open(Path(scratch.enter_context(tempfile.TemporaryDirectory())))
                    self._is_stand_in = True
                    scratch.push(self._held)
                    self._held = scratch.pop_all()
        return self._java

    def close(self) -> None:
        self._java, self._is_stand_in = None, False
        with self._reporting():
            self._held.close()

    def within(self, seconds: float) -> AbstractContextManager[None]:
        """Nobody else holds a lock here, and a query has its own time-out."""
        return nullcontext()

    def prepare(self) -> None:
        with self._reporting():
            if self._is_stand_in:
                self.close()
            if self._java is None:
                self._open(self._folder)
            _declare(self._java)

    def read(self, work: Callable[[Transaction], T], after: Iterable[str] = ()) -> T:
        with self._reporting():
            return work(EmbeddedTransaction(self._to_read(), writes=False))

    def write(self, work: Callable[[Transaction], T]) -> T:
        with self._reporting():
            self._java.begin()
            try:
                result = work(EmbeddedTransaction(self._java, writes=True))
                self._java.commit()
            except BaseException:
                with suppress(java("java.lang.Exception")):
                    self._java.rollbackAllNested()
                raise
            jvm.bound_garbage()
            return result

    def query(self, text: str, parameters: Mapping[str, Any], timeout: float) -> Rows:
        with self._reporting():
            database = self._to_read()
        return run_users_query(database, text, parameters, timeout)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except StableLatticeError:
            raise
        except Exception as error:
            if not isinstance(error, OSError) and not _is_from_java(error):
                raise
            said = jvm.causes(error)
            if any(sign in said for sign in ("No space left", "quota exceeded", "File too large")):
                said = f"the disk is full; free some space and run the command again ({said})"
            raise StoreError(f"cannot use the store {self._shown}: {said}") from None


def _is_from_java(error: Exception) -> bool:
    return hasattr(error, "getCause") or type(error).__name__ == "ArcadeDBError"


def _content(folder: Path) -> list[Path]:
    ignored = (_LOCK, _UNFINISHED, "lost+found", ".DS_Store")
    return [entry for entry in folder.iterdir() if entry.name not in ignored]


def _create(folder: Path) -> None:
    marker = folder / _UNFINISHED
    if marker.exists():
        for entry in _content(folder):
            if entry.is_file():
                entry.unlink()
    marker.touch()
    database = java("com.arcadedb.database.DatabaseFactory")(str(folder)).create()
    try:
        _declare(database)
    finally:
        database.close()
    marker.unlink()
    _flush_listing(folder)


def _flush_listing(folder: Path) -> None:
    if os.name == "posix":
        for each in (folder, folder.parent):
            descriptor = os.open(each, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


def _declare(database: Any) -> None:
    """Create the types and indexes that are missing. Properties stay untyped, for others' sake."""
    known = database.getSchema()
    for label in (*(node.label for node in schema.NODES), schema.LOAD):
        known.getOrCreateVertexType(label)
    for edge in schema.EDGES:
        known.getOrCreateEdgeType(edge.name)
    for name, label in schema.INDEXES.items():
        if not known.existsIndex(name):
            _index(known, name, label)


def _index(known: Any, name: str, label: str) -> None:
    """An index on `market` alone has many nodes under one key, and ArcadeDB removes those slowly.

    So a second key tells them apart; for agents it is the name, by which queries look for them.
    CREATE INDEX would guess the keys' types from whatever other people's nodes hold.
    """
    text = java("com.arcadedb.schema.Type").STRING
    is_agent = label in (schema.FIRM.label, schema.WORKER.label)
    builder = known.buildTypeIndex(label, ["market", "name" if is_agent else schema.KEY])
    builder = builder.withType(java("com.arcadedb.schema.Schema$INDEX_TYPE").LSM_TREE)
    builder.withDefaultKeyTypesForUndeclaredProperties([text, text])
    builder.withUnique(False).withIndexName(name).create()
