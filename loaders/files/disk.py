"""Where the bytes of a market's files come from."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import islice
from pathlib import Path

from loaders.base.limits import MOST_BYTES, refusal
from loaders.base.report import Report
from loaders.files.text import decode

Contents = Mapping[Path, bytes | OSError]
"""Files' bytes, or what went wrong in reading them, as another machine found them."""

_BLOCK = 1 << 24
_BINARY_TABLES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1")


class Disk:
    """Reads each file once, as a pipe needs, or takes them all from `contents`."""

    def __init__(self, report: Report, contents: Contents | None = None) -> None:
        self.report = report
        self._contents = contents
        self._read: dict[Path, bytes] = {}

    def has(self, path: Path) -> bool:
        if self._contents is not None:
            return path in self._contents
        try:
            return path.is_file()
        except OSError:
            return False

    def data(self, path: Path) -> bytes:
        if path not in self._read:
            try:
                self._read[path] = self._fetch(path)
            except FileNotFoundError:
                raise refusal(str(path), "no such file") from None
            except OSError as error:
                raise refusal(str(path), f"cannot be read: {error.strerror or error}") from None
            self.report.opened(path)
        return self._read[path]

    def text(self, path: Path, encoding: str | None) -> str:
        return decode(self.data(path), str(path), encoding, self.report)

    def is_binary(self, path: Path) -> bool:
        """Whether the file begins as a workbook or a Parquet file does."""
        return self.data(path).startswith(_BINARY_TABLES)

    def release(self) -> None:
        """Let go of the bytes, once they have been made into something else."""
        self._read.clear()

    def _fetch(self, path: Path) -> bytes:
        if self._contents is None:
            return _from_disk(path)
        given = self._contents.get(path, FileNotFoundError())
        if isinstance(given, OSError):
            raise given
        return given


def _from_disk(path: Path) -> bytes:
    if path.stat().st_size <= MOST_BYTES:
        if path.is_file():
            return path.read_bytes()
        with path.open("rb") as pipe:
            blocks = list(islice(iter(lambda: pipe.read(_BLOCK), b""), MOST_BYTES // _BLOCK + 1))
        if sum(map(len, blocks)) <= MOST_BYTES:
            return b"".join(blocks)
    raise refusal(str(path), f"larger than the limit of {MOST_BYTES // 1024**3} GiB")
