"""One table that holds both sides: the column that tells them apart, and a table for each."""

from __future__ import annotations

import re

import numpy as np

from loaders.base.options import ReadOptions
from loaders.base.roster import OTHER, SIDES
from loaders.files.grid import Integers, Mask
from loaders.layouts.layout import Log
from loaders.tables import cell_lists, terms
from loaders.tables.table import SAMPLE, Table, cell_faults, describe_row
from loaders.tables.values import is_value
from stablelattice.base.names import nearest, some

_SIDE_HEADING = re.compile(r"(which )?(side|role)|(agent |user )?type|i am( an?)?|are you( an?)?.*")


def side_column(table: Table, options: ReadOptions) -> int | None:
    """The column that says which side each row is on, if there is one."""
    if options.side_column:
        return table.column(options.side_column, "--side-column")
    said = [" ".join(terms.words(heading)) for heading in table.headings[:200]]
    if "side" in said:
        return said.index("side")
    for column, heading in enumerate(said):
        labels = table.texts([column]) if len(set(table.sample(column))) < 7 else []
        sides = {terms.side_named(label) for label in labels}
        is_given = options.firm_label and terms.key(options.firm_label) in map(terms.key, labels)
        is_headed = _SIDE_HEADING.fullmatch(heading) and 1 < len(labels) < 7
        if is_given or is_headed or (sides == set(SIDES) and not any(map(_has_digit, labels))):
            return column
    return next((c for c in table.unread()[:50] if _parts_those_who_name(table, c)), None)


def _parts_those_who_name(table: Table, column: int) -> bool:
    """Whether a column has two labels, and the rows under each name only those under the other."""
    if len(set(table.sample(column, 50 * SAMPLE))) != 2:
        return False
    rows = [cells for cells in table.body.top(SAMPLE) if cells[column]]
    for names in (c for c in table.unread()[:20] if c != column):
        labels = {cells[names]: cells[column] for cells in rows if cells[names]}
        crossings = [
            (cells[column], labels[name])
            for cells in rows
            for n, cell in enumerate(cells)
            if cell and n not in (names, column)
            for name in _named(cell, table.headings[n])
            if name in labels and name != cells[names]
        ]
        if len(set(crossings)) == 2 and all(own != other for own, other in crossings):
            return True
    return False


def _named(cell: str, heading: str) -> list[str]:
    if is_value(cell):
        return [option for _, option in terms.readings(heading)]
    return cell_lists.possible_names(cell)


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


def split_sides(table: Table, column: int, options: ReadOptions, log: Log) -> dict[str, Table]:
    """A table for each side, from one that has both."""
    body = table.body
    codes = body.codes[:, column]
    labels = {code: body.texts[code] for code in body.distinct(codes).tolist()}
    sides = _sides_of(table, column, labels, options)
    numbers = np.full(len(body.texts), -1, np.int8)
    numbers[list(sides)] = [SIDES.index(side) for side in sides.values()]
    of_row = numbers[codes]
    strays = np.flatnonzero(of_row < 0)
    is_note = np.count_nonzero(body.codes[strays], axis=1) < 2
    if notes := [describe_row(body, row) for row in strays[is_note][:100].tolist()]:
        table.left_out += [f"{note}: on no side" for note in notes]
        log.report.notice(f"{body.source}: left out {some(notes, 3)}, being on no side")
    rows = strays[~is_note]
    causes = ((code, _no_side(labels.get(code, ""))) for code in np.unique(codes[rows]).tolist())
    log.add(cell_faults(body, rows, np.broadcast_to(column, rows.shape), codes[rows], causes))
    table.claim([column], "side")
    return {side: table.with_rows(_compressed(of_row == n)) for n, side in enumerate(SIDES)}


def _compressed(chosen: Mask) -> slice | Integers:
    """The chosen rows, as a slice if they are together, which saves a copy."""
    rows = np.flatnonzero(chosen)
    return slice(rows[0], rows[-1] + 1) if rows.size and rows[-1] - rows[0] < rows.size else rows


def _sides_of(
    table: Table, column: int, labels: dict[int, str], options: ReadOptions
) -> dict[int, str]:
    keys = {code: " ".join(terms.words(label)) for code, label in labels.items()}
    kinds = sorted(set(keys.values()))
    if options.firm_label:
        firm = " ".join(terms.words(options.firm_label))
        if firm not in kinds or len(kinds) > 2:
            cause = f"--firm-label {options.firm_label} must be one of two labels"
            raise table.refusal(f"{cause}, but here are {some(list(labels.values()))}", column)
        return {code: "firms" if key == firm else "workers" for code, key in keys.items()}
    letters = {"f": "firms", "w": "workers"} if kinds == ["f", "w"] else {}
    sides = {
        code: side
        for code, key in keys.items()
        if (side := letters.get(key) or terms.side_labelled(key))
    }
    is_plain = any(key in ("firm", "worker") for key in kinds)
    if len(kinds) == 2 and len({keys[code] for code in sides}) == 1 and not is_plain:
        return dict.fromkeys(keys, OTHER[min(sides.values())]) | sides
    if len(kinds) == 2 and len(set(sides.values())) < 2 and not is_plain:
        sides = {code: side for code in keys if (side := _side_answering(table, column, code))}
    if len(kinds) > 1 and len(set(sides.values())) < 2 and not is_plain:
        cause = f"which of {some([repr(label) for label in labels.values()])} are the firms?"
        raise table.refusal(f"{cause} Say with --firm-label", column)
    return sides


def _side_answering(table: Table, column: int, label: int) -> str | None:
    """Those who alone fill in the columns about mentors are the mentees."""
    codes = table.body.codes[:SAMPLE]
    own = codes[:, column] == label
    filled = np.flatnonzero(codes[own].any(axis=0) & ~codes[~own].any(axis=0)).tolist()
    headings = [table.headings[n] for n in filled if table.look(n) != "number"]
    asked = {terms.side_labelled(heading) for heading in headings} - {None}
    return OTHER[str(asked.pop())] if len(asked) == 1 else None


def _no_side(label: str) -> str:
    if not label:
        return "this row has no side, which is firm or worker"
    close = nearest(label, ["firm", "worker"])
    hint = f"did you mean {close!r}?" if close else "--firm-label names the firms' label"
    return f"the side is firm or worker, not {label!r}; {hint}"
