"""Which of an agent's answers came first, in an export that may have been sorted since."""

from __future__ import annotations

import re
from datetime import datetime

from loaders.tables import terms
from loaders.tables.table import Table

_STAMP = re.compile(
    r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:[ T,]+(\d\d?):(\d\d)(?::(\d\d))?[.\d]* ?([AP]M)?)?",
    re.IGNORECASE,
)
_YEAR_MONTH_DAY = ((0, 1, 2), (2, 0, 1), (2, 1, 0))


def in_order_of_time(table: Table, rows: list[int]) -> list[int]:
    """Rows by their timestamps. They stay as they are unless those plainly say otherwise."""
    for column in table.free():
        if _is_about_answer(table.headings[column]):
            cells = {row: table.body.cell(row, column) for row in rows}
            orders = {order for way in _YEAR_MONTH_DAY if (order := _sorted(cells, way))}
            if orders:
                return list(orders.pop()) if len(orders) == 1 else rows
    return rows


def _is_about_answer(heading: str) -> bool:
    return terms.is_time_heading(heading) and not {"birth", "available"} & set(terms.words(heading))


def _sorted(cells: dict[int, str], way: tuple[int, int, int]) -> tuple[int, ...] | None:
    try:
        return tuple(sorted(cells, key=lambda row: _time(cells[row], way)))
    except ValueError:
        return None


def _time(text: str, way: tuple[int, int, int]) -> datetime:
    found = _STAMP.match(text)
    if not found or (way[0] == 0) != (len(found[1]) == 4):
        raise ValueError(text)
    year, month, day = (int(found[n + 1]) for n in way)
    hour, minute, second = (int(part or 0) for part in found.group(4, 5, 6))
    if found[7]:
        hour = hour % 12 + 12 * (found[7].upper() == "PM")
    return datetime(year, month, day, hour, minute, second)
