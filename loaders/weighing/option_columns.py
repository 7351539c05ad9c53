"""The way to read a table whose headings name partners."""

from __future__ import annotations

from itertools import islice

from loaders.layouts.doubts import complete_rankings, is_like_neighbours
from loaders.layouts.matrix import Matrix, has_answers, has_values, option_columns
from loaders.tables import terms
from loaders.tables.vocabulary import CONSENT, NAME, folded
from loaders.weighing.clues import Candidate, Clues


def candidate(clues: Clues) -> Candidate:
    """With no list of the partners, a bare heading over numbers is no evidence of one."""
    table = clues.table
    asked = _asked(clues) if clues.is_open else {}
    partners = set[str]().union(*asked.values()) if clues.is_open else clues.known
    found = option_columns(table, clues.columns, partners)
    # A corner may hold anything, even a partner's name.
    is_corner = len(found) == len(table.free()) or terms.agent_heading_rank(table.headings[0]) == 0
    if is_corner and not table.having("agents") and 0 in found:
        found = {column: way for column, way in found.items() if column or way[0]}
    support = sum(
        len(clues.cells(column))
        for column, (question, option) in islice(found.items(), 60)
        if question or not (clues.is_open or terms.is_about_agent(option))
        if has_values(table, column) or has_answers(table, column)
    )
    layout = Matrix(*clues.context, clues.columns, found, list(asked))
    return Candidate(layout, support, clues.options.has_numbers)


def _asked(clues: Clues) -> dict[str, set[str]]:
    """For each question, or else under none, the options that it has answers about."""
    table, answered = clues.table, _answered(clues)
    by_question: dict[str, set[str]] = {}
    for question, option in (terms.question_and_option(table.headings[c]) for c in answered):
        if option:
            by_question.setdefault(question, set()).add(option)
    asked = [question for question, options in by_question.items() if len(options) > 1]
    listed = [question for question in asked or by_question if terms.is_list_heading(question)]
    is_grid = any(table.headings[column].endswith("]") for column in answered)
    if listed or is_grid or 2 * sum(len(by_question[q]) for q in asked) >= len(answered) > 0:
        return {question: by_question[question] for question in listed or asked or by_question}
    between = range(min(answered, default=0), max(answered, default=0))
    columns = answered + [c for c in clues.columns if c in between and not table.filled[c]]
    facts = [column for column in columns if _is_fact(table.headings[column])]
    others = [column for column in columns if column not in facts]
    # `Number theory` is headed as a fact too, but its numbers are like a partner's.
    facts = [c for c in facts[:10] if len(terms.words(table.headings[c])) > 1]
    if not (facts and complete_rankings(table, others, facts)):
        facts = [
            c
            for c in facts
            if complete_rankings(table, others, [c]) or is_like_neighbours(table, others, c)
        ]
    return {"": {table.headings[column] for column in others + facts} - {""}}


def _is_fact(heading: str) -> bool:
    return terms.is_about_agent(heading) or heading.endswith("?") or terms.says(heading, CONSENT)


def _answered(clues: Clues) -> list[int]:
    """The columns after the agents' that hold numbers, or else answers."""
    table, cells = clues.table, clues.options.cells
    columns = [c for c in clues.columns if c and c != clues.first]
    columns = [c for c in columns if not NAME.issuperset(terms.words(table.headings[c]) or [""])]
    if scale := set(map(folded, clues.options.answers)):
        texts = {column: set(map(folded, table.sample(column))) for column in columns}
        scale = scale.union(*(own for own in texts.values() if own & scale))
        return [column for column in columns if texts[column] & scale]
    numbers = [column for column in columns if has_values(table, column)]
    worded = [column for column in columns if has_answers(table, column)]
    is_worded = cells == "ticks" or (cells is None and len(worded) > len(numbers))
    return worded if is_worded and worded else numbers
