"""Writing a market document, an agent to a line, so that it reads back as it was."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from loaders.base.draft import KINDS, PLAIN_KEYS
from loaders.base.limits import refusal

_LANGUAGES = {".json": "json", ".yaml": "yaml", ".yml": "yaml"}
_PLAIN = re.compile(r"[^\W\d_][\w.-]*( [\w.-]+)*")
_SPECIAL = frozenset(("y", "n", "yes", "no", "on", "off", "true", "false", "null"))
_UNSAFE = re.compile(
    "[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)
_LONGEST_KEY = 1000


def write_document(document: Mapping[str, Any], path: Path, language: str | None = None) -> None:
    """Write the whole file or none of it. Its suffix says the language, unless `language` does."""
    by_suffix = _LANGUAGES.get(path.suffix.lower())
    if not (chosen := language or by_suffix):
        raise refusal(str(path), "a document's name ends in .json or .yaml; or give --format")
    if by_suffix not in (None, chosen):
        raise refusal(str(path), f"a file named so would not be read as {chosen.upper()}")
    is_stream = path.exists() and not path.is_file()
    final = path if is_stream else path.resolve()
    partial = path if is_stream else final.with_name(f".{os.getpid()}.partial")
    try:
        with partial.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(document_lines(document, chosen))
        if not is_stream:
            partial.replace(final)
    except OSError as error:
        raise refusal(str(path), f"cannot be written: {error.strerror or error}") from None
    finally:
        if not is_stream and partial.exists():
            partial.unlink()


def document_lines(
    document: Mapping[str, Any], language: str, ascii_only: bool = False
) -> Iterator[str]:
    lines = (
        _json_lines(document, ascii_only)
        if language == "json"
        else _yaml_lines(document, ascii_only)
    )
    return (f"{line}\n" for line in lines)


def _kinds(document: Mapping[str, Any]) -> Iterator[str]:
    return filter(document.__contains__, ("supervisors", "firms", "workers"))


def _short(entry: Mapping[str, Any]) -> Any:
    is_plain = entry.keys() == PLAIN_KEYS and entry["quota"] == 1
    return entry["ranking"] if is_plain else entry


def _json(value: Any, ascii_only: bool = False) -> str:
    text = json.dumps(value, ensure_ascii=ascii_only)
    return _UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _json_lines(document: Mapping[str, Any], ascii_only: bool) -> Iterator[str]:
    yield "{"
    yield from (f'  "{k}": {_json(v, ascii_only)},' for k, v in document.items() if k not in KINDS)
    for side in _kinds(document):
        yield f'  "{side}": {{'
        for left, (name, entry) in zip(
            range(len(document[side]), 0, -1), document[side].items(), strict=True
        ):
            comma = "," if left > 1 else ""
            yield f"    {_json(name, ascii_only)}: {_json(_short(entry), ascii_only)}{comma}"
        yield "  }" if side == "workers" else "  },"
    yield "}"


def _yaml_lines(document: Mapping[str, Any], ascii_only: bool) -> Iterator[str]:
    yield from (f"{k}: {_yaml(v, ascii_only)}" for k, v in document.items() if k not in KINDS)
    for side in _kinds(document):
        yield f"{side}:" if document[side] else f"{side}: {{}}"
        for name, entry in document[side].items():
            key, value = _yaml(name, ascii_only), _yaml(_short(entry), ascii_only)
            yield f"  {key}: {value}" if len(key) < _LONGEST_KEY else f"  ? {key}\n  : {value}"


def _yaml(value: Any, ascii_only: bool) -> str:
    if isinstance(value, str):
        return _yaml_text(value, ascii_only)
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{k}: {_yaml(v, ascii_only)}' for k, v in value.items())}}}"
    if isinstance(value, list):
        return f"[{', '.join([_yaml(item, ascii_only) for item in value])}]"
    return str(value)


@lru_cache(maxsize=1 << 16)
def _yaml_text(text: str, ascii_only: bool) -> str:
    """Quoted wherever any YAML reader might take it for something else."""
    if ascii_only and not text.isascii():
        return re.sub(r"[^\x00-\x7f]", lambda found: f"\\U{ord(found[0]):08x}", _json(text))
    return text if _PLAIN.fullmatch(text) and text.lower() not in _SPECIAL else _json(text)
