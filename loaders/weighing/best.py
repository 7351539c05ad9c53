"""Choosing among a table's layouts. One is taken only if it is clearly the best."""

from __future__ import annotations

from loaders.layouts.doubts import two_rankings
from loaders.layouts.layout import Layout
from loaders.weighing import name_columns, option_columns, pair_rows
from loaders.weighing.clues import Candidate, Clues
from stablelattice.base.errors import InputError


def best_layout(clues: Clues) -> Layout:
    """The layout that is said, or else that explains twice as many cells as any other."""
    best, *others = sorted(_plausible(clues), key=lambda candidate: -candidate.support)
    if rivals := [other.layout for other in others if 2 * other.support > best.support]:
        raise _doubt(clues, [best.layout, *rivals])
    best.layout.take()
    return best.layout


def _plausible(clues: Clues) -> list[Candidate]:
    """What is said needs no rivals, which saves looking for them."""
    long = pair_rows.by_headings(clues)
    if long and long[0].is_said:
        return long
    options = clues.options
    matrix = option_columns.candidate(clues) if options.has_numbers else None
    is_matrix = bool(matrix and matrix.layout.columns)
    names = [] if options.scale else name_columns.candidates(clues, only_headed=is_matrix)
    if (said := [each for each in names if each.is_said]) or options.cells == "names":
        return said or names or long or [option_columns.candidate(clues)]
    matrix = matrix or option_columns.candidate(clues)
    if not long and (not matrix.support or clues.is_open):
        long = pair_rows.by_values(clues)
    names = [] if is_matrix else names
    supported = [each for each in (*long, matrix, *names) if each.support]
    return supported or [_unsupported(clues, matrix, [*long, *names])]


def _unsupported(clues: Clues, matrix: Candidate, others: list[Candidate]) -> Candidate:
    """No layout explains a cell: the lists are empty, or the likeliest layout will say why not."""
    table = clues.table
    looks = {table.look(column) for column in clues.columns[1:60]}
    if matrix.is_said or matrix.layout.columns or looks & {"number", "place"}:
        return matrix
    if not others[0].layout.columns and (unread := table.unread()[1:]):
        raise table.refusal(
            f"found no preferences in {table.describe(unread)}; head the columns of choices "
            "'Choice 1', 'Choice 2' and so on, or leave these out with --ignore"
        )
    return others[0]


def _doubt(clues: Clues, layouts: list[Layout]) -> InputError:
    table, (first, second) = clues.table, layouts[:2]
    if set(first.columns).isdisjoint(second.columns):
        return two_rankings(table, [layout.columns for layout in layouts])
    ways = (f"{x.describe()} in {table.describe(x.columns)} ({x.flag})" for x in (first, second))
    return table.refusal(f"this could be read as {', or as '.join(ways)}; say which")
