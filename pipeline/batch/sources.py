"""From files, folders and patterns to the list of files that each hold a market."""

from __future__ import annotations

import glob
import os
import re
import stat
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain
from pathlib import Path

from loaders import ReadOptions
from loaders.files.parsing import DOCUMENT_SUFFIXES
from loaders.reading import SUFFIXES, referenced_files
from stablelattice.base.names import counted, natural_key, some

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

_STORE_FILES = {"schema.json", "configuration.json"}
_FILE_ENTRY = re.compile(r"""\b(?:file|quotas)["']?\s*:\s*["']?([^"',{}#\n]+)""")
_LONGEST_POINTING_DOCUMENT = 100_000
_OWN_DESCRIPTORS = ("/dev/stdin", "/dev/fd/", "/proc/self/")


@dataclass
class Sources:
    """The market files in order, why some paths gave none, and what was left out."""

    files: list[str] = field(default_factory=list)
    unusable: dict[str, str] = field(default_factory=dict)
    passed_over: list[str] = field(default_factory=list)
    tables: list[str] = field(default_factory=list)
    references: dict[str, list[Path]] = field(default_factory=dict)
    """The other files of each market that has any."""
    pipes: set[str] = field(default_factory=set)
    """The files that only this process can read, and only once."""

    def largest(self) -> int:
        """The bytes of the largest file, tables included."""
        files = chain(map(Path, self.files), *self.references.values())
        return max(map(_bytes, files), default=0)

    def notices(self) -> Iterator[str]:
        if self.tables:
            count = counted(len(self.tables), "file")
            yield f"{count} read only as part of another file's market: {some(self.tables, 3)}"
        if self.passed_over:
            count = counted(len(self.passed_over), "file")
            yield f"{count} passed over, as no market's name ends so: {some(self.passed_over, 3)}"


def _bytes(file: Path) -> int:
    try:
        return file.stat().st_size
    except (OSError, ValueError):  # Reading it will say why.
        return 0


def find_sources(paths: Paths, options: ReadOptions) -> Sources:
    """Each file once, however often it is named, and none that is only another's table."""
    sources = Sources()
    found: dict[str, str] = {}
    for given in [paths] if isinstance(paths, str | os.PathLike) else paths:
        for file in _expand(os.fspath(given), sources):
            found.setdefault(_identity(file), file)
    _real_folder.cache_clear()
    sources.pipes &= set(found.values())
    for file in found.values():
        # A pipe cannot be looked into beforehand, so only the files that flags name count.
        if others := referenced_files(os.devnull if file in sources.pipes else file, options):
            sources.references[file] = others
    tables = _tables(_mentions(found.values(), sources) | sources.references)
    for file in found.values():
        is_table = bool(tables) and os.path.realpath(file) in tables
        (sources.tables if is_table else sources.files).append(file)
    return sources


def _mentions(files: Collection[str], sources: Sources) -> dict[str, list[Path]]:
    """The tables that documents seem to name, so that one with broken syntax still fails alone."""
    documents = [file for file in files if file.lower().endswith(tuple(DOCUMENT_SUFFIXES))]
    mentions = {}
    for file in documents if len(documents) < len(files) else ():
        if file not in sources.references and file not in sources.pipes:
            with suppress(OSError), Path(file).open(encoding="utf-8", errors="replace") as opened:
                text = opened.read(_LONGEST_POINTING_DOCUMENT)
                if re.search(r"""\btables["']?\s*:""", text):
                    names = _FILE_ENTRY.findall(text.replace("\0", ""))
                    mentions[file] = [Path(file).parent / name.strip() for name in names]
    return mentions


def _tables(references: dict[str, list[Path]]) -> set[str]:
    """The files that others point at. Of two that point at each other, the first is the market."""
    tables: set[str] = set()
    for file, others in references.items():
        if (own := os.path.realpath(file)) not in tables:
            tables.update(set(map(os.path.realpath, others)) - {own})
    return tables


def _expand(given: str, sources: Sources) -> list[str]:
    """A name that exists is never taken for a pattern."""
    if not given:
        sources.unusable[given] = "an empty path names no file"
        return []
    if given.startswith(_OWN_DESCRIPTORS) or _is_special(given):
        sources.pipes.add(given)
        return [given]
    is_pattern = not os.path.lexists(given) and glob.escape(given) != given
    matches = _matches(given) if is_pattern else [given]
    problems = len(sources.unusable)
    files: list[str] = []
    for match in matches:
        if os.path.isdir(match):  # noqa: PTH112 - Path.is_dir raises on a long name.
            files += _walk(match, sources)
        elif is_pattern and given.endswith("*"):
            files += _markets_among([match], sources)
        else:
            files += _regular(match, sources)
    if not files and len(sources.unusable) == problems:
        kind = "no market file matches this pattern" if is_pattern else "no market file in here"
        sources.unusable[given] = kind
    return files


def _matches(pattern: str) -> list[str]:
    found = glob.glob(os.path.expanduser(pattern), recursive=True)  # noqa: PTH111, PTH207
    kept = [match for match in found if not _is_hidden(Path(match).name)]
    folders = {os.path.dirname(m) for m in kept if Path(m).name in _STORE_FILES}  # noqa: PTH120
    stores = tuple(folder + os.sep for folder in folders if _is_store(folder))
    return sorted((match for match in kept if not match.startswith(stores)), key=natural_key)


def _walk(top: str, sources: Sources) -> Iterator[str]:
    """Links to folders are followed, each folder once."""

    def unreadable(error: OSError) -> None:
        sources.unusable[error.filename] = f"cannot be listed: {error.strerror}"

    seen = set()
    for folder, inner, names in os.walk(top, onerror=unreadable, followlinks=True):
        real = os.path.realpath(folder)
        if real in seen or _is_store(folder):
            inner.clear()
            continue
        seen.add(real)
        inner[:] = _visible(inner)
        yield from _markets_among((str(Path(folder, name)) for name in _visible(names)), sources)


def _markets_among(files: Iterable[str], sources: Sources) -> Iterator[str]:
    for file in files:
        if Path(file).suffix.lower() in SUFFIXES:
            yield from _regular(file, sources)
        else:
            sources.passed_over.append(file)


def _regular(file: str, sources: Sources) -> Iterator[str]:
    """A pipe that nobody asked for by name would keep the batch waiting for ever."""
    if _is_special(file):
        sources.unusable[file] = "a pipe or a device is read only if it is named by itself"
    else:
        yield file


def _is_special(path: str) -> bool:
    try:
        mode = os.stat(path).st_mode  # noqa: PTH116
    except (OSError, ValueError):
        return False
    return not (stat.S_ISREG(mode) or stat.S_ISDIR(mode))


def _visible(names: Iterable[str]) -> list[str]:
    return sorted((name for name in names if not _is_hidden(name)), key=natural_key)


def _is_hidden(name: str) -> bool:
    """Excel keeps a lock file `~$NAME` beside each open workbook."""
    return name.startswith((".", "~$"))


def _is_store(folder: str) -> bool:
    """An embedded store has JSON files of its own, and by default lies in the current folder."""
    return all(os.path.lexists(Path(folder, name)) for name in _STORE_FILES)


def _identity(file: str) -> str:
    """Two links to one file stay two sources, since each gives its market another name."""
    folder, name = os.path.split(file)
    return f"{_real_folder(folder)}{os.sep}{name}"


_real_folder = lru_cache(maxsize=16)(os.path.realpath)
