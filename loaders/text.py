"""Files as bytes and as text: the one place where an encoding is decided."""

from __future__ import annotations

import codecs
from pathlib import Path

from loaders.limits import MOST_BYTES, refusal
from loaders.report import Report

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, report: Report) -> bytes:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise refusal(str(path), f"larger than the limit of {MOST_BYTES // 1024**3} GiB")
        data = path.read_bytes()
    except FileNotFoundError:
        raise refusal(str(path), "no such file") from None
    except OSError as error:
        raise refusal(str(path), f"cannot be read: {error.strerror or error}") from None
    report.opened(path)
    return data


def read_text(path: Path, encoding: str | None, report: Report) -> str:
    data = read_bytes(path, report)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding or "utf-8")
    try:
        return data.decode(encoding)
    except (UnicodeDecodeError, LookupError) as error:
        raise refusal(str(path), f"{error}; name its encoding with --encoding") from None
