"""The rows under a header that are no agent's: units, remarks, totals and the header again."""

from __future__ import annotations

import re

import numpy as np

from loaders.base.report import Report
from loaders.files.grid import Grid
from loaders.tables import terms
from loaders.tables.evidence import Known
from loaders.tables.table import Table, describe_row
from loaders.tables.values import is_broken, is_number, look
from loaders.tables.vocabulary import PARTICLES, REMARK
from stablelattice.base.names import some

_NO_DATA = re.compile(r'[-–—]*|\(.*\)|\[.*\]|\{"ImportId.*')
_MARKED = re.compile(r"(#|//|--|==|\*|%|;|<!|e\.g\. |z\. ?B\. |[(\[].*[)\]]$)")
_STRUCK = ("#", "//", "--", "e.g. ")
"""A row that begins so is left out whatever follows."""
_ODD = (str.islower, re.compile(r"\d").search)
_MOST_WEIGHED = 200
_MOST_SUMMED = 20_000


def without_margins(table: Table, known: Known, report: Report) -> Table:
    """The table without those rows. Any that could be taken for an agent's gets a notice."""
    body = table.body
    start, end = 0, body.height
    while start < end and is_units(body.row(start)):
        start += 1
    if start < end and _is_index_name(body.row(start), known):
        start += 1
    told = dict.fromkeys(_remarks(body, start, known), "a remark")
    while end > start and (end - 1 in told or _ends_in_totals(body, start, end, known)):
        end -= 1
        told.setdefault(end, "totals")
    for reason in sorted(set(told.values())):
        rows = [describe_row(body, row) for row in sorted(told) if told[row] == reason]
        report.notice(f"{body.source}: left out {some(rows)} as {reason}")
    again = dict.fromkeys(_repeats_of_header(table, known), "the header again")
    return table.without(dict.fromkeys(range(start), "part of the header") | again | told)


def is_units(cells: list[str]) -> bool:
    return all(map(_NO_DATA.fullmatch, cells))


def is_remark(text: str, names: list[str]) -> bool:
    """Whether a cell that stands alone in its row is unlike the `names` in its column."""
    if _MARKED.match(text):
        return not is_broken(text) and 2 * sum(name[0] == text[0] for name in names) <= len(names)
    said = text.split()
    if not names or look(text) != "text":
        return False
    if terms.is_total(text) or (text[-1] in ":!" and any(n[-1] != text[-1] for n in names)):
        return True
    if len(said) > 1 and any(has(text) and not any(map(has, names)) for has in _ODD):
        return True
    is_longer = len(said) > max(3, *(len(name.split()) + 1 for name in names))
    is_longer &= not all(word[0].isupper() or word in PARTICLES for word in said)
    if is_longer or (terms.says(text, REMARK) and not any(terms.says(n, REMARK) for n in names)):
        return True
    if all(look(name) == "time" or re.fullmatch(r"\S*[@\d]\S*", name) for name in names):
        return len(names) > 2 and len(said) > 1
    is_prose = said[0].istitle() and said[-1].islower() and len(said) > 1
    return is_prose and all(name.split()[-1][0].isupper() for name in names)


def _remarks(body: Grid, start: int, known: Known) -> list[int]:
    """Lone cells, and lines that begin with a mark such as `#` and may have been split."""
    if body.turned or not body.height:
        return []
    found = []
    for row in (row for row in _suspects(body) if row >= start):
        column = int(np.argmax(body.codes[row] != 0))
        text, others = body.cell(row, column), body.codes[:_MOST_WEIGHED]
        others = others[np.count_nonzero(others, axis=1) >= min(2, body.width), column]
        names = [name for name in body.spell(others) if name and name != text]
        is_lone = np.count_nonzero(body.codes[row]) == 1
        is_under_names = not is_lone or not column or len(set(names)) == len(names)
        rest = [*filter(None, body.row(row))][1:] or re.split("[,;:|] ?", text)[1:]
        is_entry = any(cell in known or is_number(cell) for cell in rest)
        is_possible = is_under_names and (text.startswith(_STRUCK) or not is_entry)
        is_possible &= body.width > 1 or not _is_short_title(text)
        if is_possible and is_remark(text, names) and not known.lists(text):
            found.append(row)
    return found


def _is_short_title(text: str) -> bool:
    """In a bare list every cell stands alone, so `3D printing` may be unlike the rest."""
    is_plain = text[0].isalnum() and text[-1].isalnum() and not text.islower()
    is_said = terms.says(text, REMARK) or terms.is_total(text)
    return is_plain and len(text.split()) < 4 and not is_said


def _suspects(body: Grid) -> list[int]:
    """Found by whole columns, since a table may have millions of rows."""
    short = (
        np.flatnonzero(~body.codes[:, :2].all(axis=1)) if body.width > 1 else np.arange(body.height)
    )
    lone = short[np.count_nonzero(body.codes[short], axis=1) == 1]
    firsts = body.distinct(body.codes[:, 0])
    spelt = body.spell(firsts)
    joined = "\0".join(["", *spelt])
    if ":\0" in joined + "\0" or any(f"\0{mark}" in joined for mark in (*_STRUCK, "%")):
        marked = firsts[[text.startswith((*_STRUCK, "%")) or text[-1] == ":" for text in spelt]]
        lone = np.union1d(lone, np.flatnonzero(np.isin(body.codes[:, 0], marked)))
    is_wordy = [not body.texts[code].isalnum() for code in body.codes[lone].max(axis=1).tolist()]
    rows = lone if len(lone) <= _MOST_WEIGHED else lone[is_wordy]
    return list(rows[:_MOST_WEIGHED].tolist() + rows[_MOST_WEIGHED:][-5:].tolist())


def _repeats_of_header(table: Table, known: Known) -> list[int]:
    """Where the sides share their names, a row of choices may read as the header does."""
    codes, headings = table.body.codes, table.headings
    repeats = np.flatnonzero(codes[:, 0] == table.head.codes[0, 0])
    repeats = repeats[(codes[repeats] == table.head.codes[0]).all(axis=1)]
    if not repeats.size or all(is_number(heading) for heading in headings if heading):
        return []
    is_named = any(terms.agent_heading_rank(heading) is not None for heading in headings)
    return [] if all(h in known for h in headings) and not is_named else list(repeats.tolist())


def _is_index_name(cells: list[str], known: Known) -> bool:
    """pandas gives the name of a pivot table's index a row of its own."""
    name, *rest = cells
    is_heading = bool(rest) and not any(rest) and terms.agent_heading_rank(name) in (0, 1)
    return is_heading and name not in known


def _ends_in_totals(body: Grid, start: int, end: int, known: Known) -> bool:
    """An agent may be called Total, but then the other side names it above its own last row."""
    cells = body.row(end - 1)
    labels = [cell for cell in cells if cell and not is_number(cell)]
    if len(labels) != 1 or not (terms.is_total(labels[0]) or _has_sums(body, start, end)):
        return False
    others = [g.with_rows(slice(-1)) if _ends_so(g, labels[0]) else g for g in known.grids]
    is_listed = labels[0] in (Known(*others) if others or terms.is_total(labels[0]) else known)
    return not is_listed


def _ends_so(grid: Grid, label: str) -> bool:
    texts = [cell for cell in grid.row(-1) if cell and not is_number(cell)] if grid.height else []
    return len(texts) == 1 and (texts == [label] or terms.is_total(texts[0]))


def _has_sums(body: Grid, start: int, end: int) -> bool:
    """Whether each number in the last row is the sum of enough others to be no accident."""
    columns = [n for n, cell in enumerate(body.row(end - 1)) if is_number(cell)]
    for column in columns if end - start < _MOST_SUMMED else ():
        cells = body.spell(body.codes[start:end, column])
        *above, last = [0, *(int(cell) for cell in cells if cell.isdecimal() and len(cell) < 9)]
        is_sum = cells[-1] == str(last) and last == sum(above) > 0
        if not is_sum or len(above) < (4 if columns[1:] else 5):
            return False
    return bool(columns) and end - start < _MOST_SUMMED
