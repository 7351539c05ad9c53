"""One query on both real stores, and a long run of generated ones.

python -m tests.graph.cypher.comparing --first 1000000 --count 10000
"""

import argparse
import json
import shelve
import tempfile
from collections import Counter
from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path

from graph import MarketGraph
from graph.cypher.syntax import USE_NEO4J
from graph.databases.database import RefusedError
from stablelattice import InputError, Ranking, SubmittedMarket, break_ties, solve
from stablelattice.markets.rules import Supervised, Supervisor
from tests.databases import Address
from tests.graph.cypher.generator import generate
from tests.graph.cypher.grammar import PARAMETERS
from tests.graph.markets import OF_THE_MOMENT, graph_of
from tests.servers import temporary_server

TIMEOUT = 10


class Verdict(StrEnum):
    SAME = "the same rows"
    EMPTY = "no rows from either"
    REJECTED = "rejected by both"
    REFUSED = "refused by the embedded store"
    LENIENT = "rejected only by Neo4j"
    DIFFERENT = "different"


def graphs():
    """A lattice of ten matchings, and a market with ties, a supervisor and every list."""
    firms = {
        "north": Ranking([["bo", "cy"], "Zoë", "ana"], quota=2),
        "south": ["ana", "bo"],
        "east": Supervised(1),
        "west": Supervised(1),
    }
    workers = {"ana": ["north", "south"], "bo": ["south", "north"], "cy": ["north"], "di": []}
    workers["Zoë"] = [["east", "west"]]
    kim = Supervisor(["Zoë"], ["east", "west"], 1)
    tied = break_ties(SubmittedMarket(firms, workers, "tied", supervisors={"kim": kim}), "name")
    return [
        graph_of("xor-4", "xor-4", preferences=True),
        MarketGraph.of(solve(tied), preferences=True),
    ]


class Judge:
    """`known` keeps Neo4j's answers by the text of their queries, since its planning is slow."""

    def __init__(self, neo4j, embedded, known=None):
        self.neo4j, self.embedded = neo4j, embedded
        self.known = {} if known is None else known

    def answers(self, text):
        if text not in self.known:
            self.known[text] = _answer(self.neo4j, text)
        return self.known[text], _answer(self.embedded, text)

    def verdict(self, text, ordered):
        expected, found = self.answers(text)
        if isinstance(expected, str):
            return Verdict.REJECTED if isinstance(found, str) else Verdict.LENIENT
        if isinstance(found, str):
            return Verdict.REFUSED if USE_NEO4J in found else Verdict.DIFFERENT
        if _comparable(*expected, ordered) != _comparable(*found, ordered):
            return Verdict.DIFFERENT
        return Verdict.SAME if expected[1] else Verdict.EMPTY

    def shrunk(self, seed):
        """The query of this seed, with every part cut that its verdict does not need."""
        query, cuts, tried = generate(seed), frozenset(), set()
        verdict = self.verdict(query.text, query.ordered)
        while part := next((each for each in query.parts if each not in tried), None):
            tried.add(part)
            cut = generate(seed, cuts | {part})
            if len(cut.text) < len(query.text) and self.verdict(cut.text, cut.ordered) == verdict:
                query, cuts = cut, cuts | {part}
        return query

    def report(self, text):
        expected, found = self.answers(text)
        return f"{text}\n  Neo4j:    {expected!s:.400}\n  embedded: {found!s:.400}"


def _answer(store, text):
    """The columns and the rows, or the error's message."""
    try:
        rows = store.cypher(text, PARAMETERS, TIMEOUT)
    except (InputError, RefusedError) as error:  # Neo4j's planner fails on a few queries.
        return str(error)
    return rows.columns, [[_plain(row[name], name) for name in rows.columns] for row in rows]


def _plain(value, name=""):
    """Floats to 12 digits, and a list in no promised order if its name starts with `bag`."""
    if isinstance(value, dict):
        return {k: _plain(v, k) for k, v in value.items() if k not in OF_THE_MOMENT}
    if isinstance(value, list):
        items = list(map(_plain, value))
        return sorted(items, key=json.dumps) if name.startswith("bag") else items
    return float(f"{value:.12g}") + 0.0 if isinstance(value, float) else value


def _comparable(columns, rows, ordered):
    texts = list(map(json.dumps, rows))
    return columns, texts if ordered else sorted(texts)


def run(judge, seeds, shrinking=True):
    tally = Counter()
    for seed in seeds:
        query = generate(seed)
        verdict = judge.verdict(query.text, query.ordered)
        tally[verdict] += 1
        if verdict in (Verdict.DIFFERENT, Verdict.REFUSED, Verdict.LENIENT):
            shown = judge.shrunk(seed) if shrinking else query
            print(f"seed {seed}, {verdict}: {judge.report(shown.text)}", flush=True)
    return tally


def main():
    parser = argparse.ArgumentParser(description="Compare the two stores on generated queries.")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--cache", help="a file in which to keep Neo4j's answers")
    options = parser.parse_args()
    with ExitStack() as stack:
        server = stack.enter_context(temporary_server())
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()), "store.db")
        places = Address("neo4j", server.address, server.env), Address("embedded", str(folder))
        stores = [stack.enter_context(place.open()) for place in places]
        for store in stores:
            store.write(graphs())
        known = stack.enter_context(shelve.open(options.cache)) if options.cache else None
        tally = run(Judge(*stores, known), range(options.first, options.first + options.count))
    print(*(f"{tally[verdict]:>7,} {verdict}" for verdict in Verdict), sep="\n")
    raise SystemExit(bool(tally[Verdict.DIFFERENT]))


if __name__ == "__main__":
    main()
