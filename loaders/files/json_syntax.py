"""JSON, with numbers kept as typed and repeated keys noticed."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import count
from typing import Any

import jiter

from loaders.base.limits import MOST_DEPTH, refusal
from loaders.files.trees import RETYPE, Position, Steps, mapping, odd_space

_DECODER = json.JSONDecoder(object_pairs_hook=mapping, parse_int=str, parse_float=str)
_MOST_SHARED = 10_000
"""jiter makes each name once, which halves the time of long lists while the names fit its cache.

The standard parser is the faster past that many keys, and it words and places every fault.
"""
_GAP = re.compile(r"[\s,:]*")


def parse(text: str, file: str) -> Any:
    if text.count(":") < _MOST_SHARED:
        with suppress(ValueError):
            tree = jiter.from_json(text.encode(), allow_inf_nan=False, catch_duplicate_keys=True)
            return _as_typed(tree)
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise refusal(file, f"not valid JSON: {_cause(error)}", place) from None
    except RecursionError:
        raise refusal(file, f"nested deeper than the limit of {MOST_DEPTH} levels") from None


def _as_typed(value: Any) -> Any:
    """Quotas become text. Any other number is a `ValueError`, since its spelling is lost."""
    if type(value) is dict:
        return {key: str(v) if type(v) is int else _as_typed(v) for key, v in value.items()}
    if type(value) is list:
        try:
            "".join(value)  # The quickest test that all are text.
        except TypeError:
            return [item if type(item) is str else _as_typed(item) for item in value]
    elif type(value) in (int, float):
        raise ValueError
    return value


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if space := odd_space(error.doc[error.pos : error.pos + 1]):
        return f"this is {space}; {RETYPE}"
    if not after:
        return "the file ends too early"
    if before.endswith(",") and after[0] in "]}":
        return f"a comma may not come just before {after[0]}"
    if after.startswith(("//", "/*", "#")):
        return "JSON has no comments (YAML does)"
    if after[0] in "'‘’“”":
        return f'text goes in straight double quotes ("), not {after[0]}'
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")


def find(text: str, ways: Collection[Steps]) -> dict[Steps, list[Position]]:
    """Where each of `ways` leads in valid JSON. `ways` holds every beginning of its members."""
    found: dict[Steps, list[Position]] = {}
    line, line_start, reached = 1, 0, 0
    for way, offset in _offsets(text, _past_gap(text, 0), (), ways):
        line += text.count("\n", reached, offset)
        line_start = max(line_start, text.rfind("\n", reached, offset) + 1)
        reached = offset
        found.setdefault(way, []).append((line, offset - line_start + 1))
    return found


def _offsets(
    text: str, at: int, way: Steps, ways: Collection[Steps]
) -> Iterator[tuple[Steps, int]]:
    opening = text[at]
    if opening not in "[{":
        return
    at = _past_gap(text, at + 1)
    for index in count():
        if text[at] in "]}":
            return
        start, step = at, index
        if opening == "{":
            step, end = _DECODER.raw_decode(text, at)
            at = _past_gap(text, end)
        if (*way, step) in ways:
            yield (*way, step), start
            yield from _offsets(text, at, (*way, step), ways)
        at = _past_gap(text, _DECODER.raw_decode(text, at)[1])


def _past_gap(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    return gap.end() if gap else at
