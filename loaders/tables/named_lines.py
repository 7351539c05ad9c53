"""Lines such as `Ana: north, south`, as the grid of a table with a list in each row."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from loaders.files.grid import Grid, from_rows
from loaders.tables import terms
from loaders.tables.vocabulary import NAME

_LINE = re.compile(
    r"(?:[-*•] )?([^,;\t|\":：=]{1,200}?(?:, [^\d,;\t|\":：=]{1,50}?)?)"
    r" ?(?:[(\[]\D{0,12}(\d+)\D{0,12}[)\]])?\s*"
    r"(?:(?<![ /.-]\d)(?<![ /.-]\d\d):|:(?!\d\d)|：|=>|->|→|=)\s*"
    r"(?:(\d+) ?:(?!\d\d))?((?:[^:]|:(?= |\d\d\b))*)"
)
_REMARK = ("#", "//")
_LOOKED_AT = 50


def has_named_lines(text: str, file: str) -> bool:
    """Whether nearly every line is so. In a CSV file a name may hold a colon: `P1: Bees`."""
    lines = [line.strip() for line in text[:20_000].splitlines()[:_LOOKED_AT]]
    lines = [line for line in lines if line and not line.startswith(_REMARK)]
    named = [line for line in lines if _LINE.fullmatch(line)]
    if 2 * len(named) <= len(lines) or (lines[0] not in named and re.search(r"[,;\t]\S", lines[0])):
        return False
    is_csv = PurePath(file).suffix.lower() in (".csv", ".tsv")
    if not (is_csv and all(re.search(r"[^:][,;\t]\S|^[^:]*,", line) for line in named)):
        return True
    lists = [[name.strip() for name in re.split("[,;]", n.partition(":")[2])] for n in named]
    return bool({own[0] for own in lists} & {name for own in lists for name in own[1:] if name})


def _is_header(name: str, listed: str) -> bool:
    is_wishes = terms.is_list_heading(listed) and not any(map(str.isdecimal, listed))
    return NAME.issuperset(terms.words(name)) or (is_wishes and bool(terms.side_named(name)))


def named_lines_grid(text: str, file: str) -> Grid:
    """A line such as `Students:` opens one side's part."""
    rows: list[list[str]] = []
    side, header = "", None
    for line in map(str.strip, text.splitlines()):
        found = None if line.startswith(_REMARK) else _LINE.fullmatch(line)
        said = terms.words(line)
        is_section = len(said) < 3 and not (found and found[4]) and all(map(str.isalpha, said))
        if is_section and terms.side_named(line) and said[0].endswith(("s", "n", "r", "e")):
            side = said[0]
            rows.append([f"# {line.lstrip('# ')}"])
        elif found and (header is not None or not _is_header(found[1], found[4])):
            header = len(rows) if header is None else header
            rows.append([found[1], found[2] or found[3] or "", found[4], side])
        else:
            rows.append([line])
    if len({row[3] for row in rows if row[3:]}) < 2:
        rows = [row[:3] for row in rows]
    numbers = np.insert(np.arange(1, len(rows) + 1), header or 0, 0)
    are_numbers = all(row[2].strip().isdecimal() for row in rows if row[2:])
    headings = ["name", "quota", "value" if are_numbers else "ranking", "side"]
    used = [any(row[n : n + 1] not in ([], [""]) for row in rows) for n in range(4)]
    rows.insert(header or 0, [each * is_used for each, is_used in zip(headings, used, strict=True)])
    grid = from_rows(file, rows)
    return replace(grid, rows=numbers[grid.rows - 1], columns=0 * grid.columns, row_word="line")
