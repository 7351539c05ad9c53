"""The way to read a table that has a row for each agent and partner, if it has."""

from __future__ import annotations

from itertools import product

from loaders.base.roster import OTHER
from loaders.layouts.long import Long, Roles
from loaders.tables import cell_lists, terms
from loaders.tables.table import Table
from loaders.tables.values import is_number
from loaders.tables.vocabulary import FAMILY, GIVEN, VETO
from loaders.weighing.clues import Candidate, Clues

_MOST_ROWS = 20_000
_LONGEST_SCALE = 7


def long_columns(headings: list[str]) -> Roles:
    """The columns of each role, if these are the headings of a long table, whole or not.

    A table for one side may also be headed by the two kinds, as in student, project, rank.
    """
    found: Roles = {}
    for column, heading in enumerate(headings[:200]):
        if role := terms.long_role(heading):
            found.setdefault(role, []).append(column)
    if "weak" in found and not found.keys() & {"ranks", "scores"}:
        found["ranks"] = found["weak"]
    if "name" in found and "partner" in found:
        found.setdefault("agent", found["name"])
    if "partner" not in found and any(map(_asks_about_partner, headings[:200])):
        return {}
    has_keys = "ranks" in found or "scores" in found
    is_named = "partner" in found and (has_keys or "agent" in found)
    lacks_partner = has_keys and {"side", "agent"} <= found.keys() and len(headings) < 7
    return found if is_named or lacks_partner or (has_keys and OTHER.keys() <= found.keys()) else {}


def _asks_about_partner(heading: str) -> bool:
    is_given_name = heading.casefold() == "first"
    return bool(terms.choice_heading(heading) and not is_given_name) or heading.endswith("]")


def by_headings(clues: Clues) -> list[Candidate]:
    table = clues.table
    if not (found := long_columns(table.headings)):
        return []
    free = {role: [c for c in own if c not in table.roles] for role, own in found.items()}
    given = clues.options.cells or "ranks"
    roles = {
        "agent": free.get("agent") or free.get(clues.side, []),
        "partner": free.get("partner") or free.get(OTHER[clues.side], []),
        "rank": free.get(given) or free.get("ranks") or free.get("scores", []),
    }
    is_standard = "partner" in found or "side" in found
    layout = Long(*clues.context, roles, forgives_repeats=not is_standard)
    if is_standard or not all(roles.values()):
        return [Candidate(layout, 0, is_standard)]
    agent, partner, key = (columns[0] for columns in roles.values())
    support = _support(clues, agent, key) if table.look(key) != "text" else 0
    return [Candidate(layout, support, _has_a_row_for_each_pair(table, agent, partner))]


def by_values(clues: Clues) -> list[Candidate]:
    """Agents repeat, pairs do not, and a third column varies within an agent's rows."""
    table, columns = clues.table, clues.table.unread()
    if not 2 < len(columns) < 12 or any(_asks_about_partner(table.headings[c]) for c in columns):
        return []
    if terms.numbered_alike(dict(enumerate(table.headings[:200]))):
        return []
    naming = [column for column in columns if table.look(column) in ("text", "address", "number")]
    partners = [column for column in naming if _may_be_partners(clues, column)]
    agents = table.having("agents") or [c for c in naming if _may_be_agents(table, c, naming)]
    pairs = [pair for pair in product(agents, partners) if _has_a_row_for_each_pair(table, *pair)]
    if not pairs:
        return []
    agent, partner = max(pairs, key=lambda pair: _likelihood(clues, *pair))
    if not (keys := _key_columns(clues, agent, partner)):
        return []
    roles = {"agent": [agent], "partner": [partner], "rank": keys}
    layout = Long(*clues.context, roles, forgives_repeats=True)
    return [Candidate(layout, _support(clues, agent, keys[0]))]


def _support(clues: Clues, agent: int, key: int) -> int:
    """Any other layout explains only one of an agent's rows."""
    rows_each = _rows(clues.table) / max(1, _count(clues.table, agent))
    return round(2 * len(clues.cells(key)) * rows_each)


def _rows(table: Table) -> int:
    return min(table.body.height, _MOST_ROWS)


def _count(table: Table, *columns: int) -> int:
    """How many different things some columns say together."""
    return len(set(zip(*table.body.codes[:_MOST_ROWS, list(columns)].T.tolist(), strict=True)))


def _has_a_row_for_each_pair(table: Table, agent: int, partner: int) -> bool:
    agents, pairs, rows = _count(table, agent), _count(table, agent, partner), _rows(table)
    is_headed = any(terms.long_role(heading) in ("ranks", "scores") for heading in table.headings)
    return (is_headed or 4 * agents <= 3 * rows) and agents < pairs and 5 * pairs >= 4 * rows


def _may_be_partners(clues: Clues, column: int) -> bool:
    heading, cells = clues.table.headings[column], clues.cells(column)
    is_headed = bool(terms.side_named(heading) or terms.noun(heading))
    is_text = clues.table.look(column) == "text"
    if not (is_text or is_headed) and (clues.is_open or is_number(heading)):
        return False
    if clues.is_open:
        return cell_lists.has_only("".join(cells), ",")
    return 2 * sum(cell in clues.known for cell in cells) > len(cells)


def _may_be_agents(table: Table, column: int, naming: list[int]) -> bool:
    """A class or an age repeats too, but after a column that gives each row a name of its own."""
    heading = table.headings[column]
    is_headed = not heading or terms.noun(heading) or terms.agent_heading_rank(heading) is not None
    if table.look(column) == "number" and not is_headed and _is_index(table, naming[0]):
        return False
    before = (c for c in naming if c < column and not _is_index(table, c))
    return all(_count(table, other) < _rows(table) for other in before)


def _is_index(table: Table, column: int) -> bool:
    return terms.is_run(table.sample(column)) and not terms.side_named(table.headings[column])


def _likelihood(clues: Clues, agent: int, partner: int) -> tuple[int, ...]:
    """No pair comes twice; then by the headings; then agents come first, and by name."""
    table = clues.table
    own, theirs = (table.headings[column] for column in (agent, partner))
    return (
        _count(table, agent, partner) == _rows(table),
        (terms.side_labelled(own) == clues.side)
        + (terms.side_labelled(theirs) == OTHER[clues.side]),
        agent < partner or not (clues.is_open or clues.is_mutual),
        terms.agent_heading_rank(own) in (0, 1) or bool(terms.noun(own)),
        _count(table, agent),
        not terms.says(own, GIVEN | FAMILY | {"first", "last"}),
        table.look(agent) == "text",
        -agent,
        -partner,
    )


def _key_columns(clues: Clues, agent: int, partner: int) -> list[int]:
    """An age does not vary within an agent's rows, nor a paper's length within a partner's."""
    table = clues.table
    found = [c for c in table.unread() if c not in (agent, partner) and _may_be_keys(table, c)]
    found = [column for column in found if not terms.says(table.headings[column], VETO)]
    if len(found) > 1:
        found = [c for c in found if _count(table, agent, c) > _count(table, agent)]
    worded = [c for c in found if table.look(c) in ("answer", "place")]
    headed = [c for c in found if terms.long_role(table.headings[c])]
    varying = [c for c in found if _count(table, partner, c) > _count(table, partner)]
    return [c for c in worded if c in headed] or worded or headed or varying or found


def _may_be_keys(table: Table, column: int) -> bool:
    """Words that are not known may be a scale, if they are few and in nearly every row."""
    cells, look = table.sample(column), table.look(column)
    if terms.long_role(table.headings[column]) == "scores":
        return True
    if look == "text":
        is_full = 10 * len(cells) > 9 * len(table.body.codes[: len(cells) * 2])
        return is_full and len(set(cells)) <= min(_LONGEST_SCALE, len(cells) // 2)
    return look in ("answer", "place") or (look == "number" and not terms.is_run(cells))
