"""Bytes as text: the one place where an encoding is decided."""

from __future__ import annotations

import codecs
import re

from loaders.base.limits import refusal
from loaders.base.report import Report
from loaders.files.code_pages import likeliest

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"%PDF", b"\x1f\x8b", b"\x89PNG")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_FENCE = re.compile(r"\s*(```[\w-]*)[ \t]*[\r\n]")
_STRAY = re.compile("[\udc80-\udcff]")
_ACCENTED_WORD = re.compile(r"\w*[^\x00-\x7f]+\w*")


def decode(data: bytes, file: str, encoding: str | None, report: Report) -> str:
    """The text of a file. A mark settles its encoding; a guess comes with a notice."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_utf16(data)
    if not chosen and (data.startswith(_BINARY) or len(_CONTROL.findall(data, 0, 1024)) > 50):
        raise refusal(file, "this is not text, an Excel workbook or a Parquet file")
    try:
        text = data.decode(chosen or "utf-8")
    except UnicodeError as error:
        if chosen not in (None, "utf-8-sig"):
            start = getattr(error, "start", 0)
            line = data[:start].decode(chosen or "utf-8", "replace").count("\n") + 1
            cause = f"this is not {chosen} text; name the encoding with --encoding"
            raise refusal(file, cause, f"line {line}") from None
        text = _guessed(data.removeprefix(codecs.BOM_UTF8), file, report)
    text = _unfenced(text.removeprefix("\ufeff").removesuffix("\x1a"))
    if not text or text.isspace():
        raise refusal(file, "the file is empty")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    """Separators and digits leave a zero in every other byte."""
    head = data[:1024]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 5 and min(even, odd) <= max(even, odd) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guessed(data: bytes, file: str, report: Report) -> str:
    text = data.decode("utf-8", "surrogateescape")
    encoding: str | None
    if _is_mostly_utf8(text):
        encoding = "UTF-8 with some letters in cp1252"
        text = _STRAY.sub(lambda b: bytes([ord(b[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    elif encoding := likeliest(data):
        text = data.decode(encoding)
    else:
        line = text.count("\n", 0, next(_STRAY.finditer(text)).start()) + 1
        raise refusal(file, "this is not UTF-8; name the encoding with --encoding", f"line {line}")
    start = next(re.finditer(r"[^\x00-\x7f]", text)).start()
    example = next(_ACCENTED_WORD.finditer(text, max(0, start - 30)))[0]
    report.notice(f"{file}: read as {encoding}, giving {example!r}; if wrong, use --encoding")
    return text


def _is_mostly_utf8(text: str) -> bool:
    """Whether the bad bytes stand alone among ASCII, in a file that has good sequences too."""
    beside_another = "[\udc80-\udcff][^\x00-\x7f]|[^\x00-\x7f][\udc80-\udcff]"
    good = re.search("[^\x00-\x7f\udc80-\udcff]", text)
    return bool(good) and not re.search(beside_another, text)


def _unfenced(text: str) -> str:
    """Text copied with its Markdown code fence, without it. Line numbers stay."""
    opening = _FENCE.match(text)
    if opening and text.rstrip().endswith("```"):
        return text[: opening.start(1)] + text[opening.end(1) :].rstrip().removesuffix("```")
    return text
