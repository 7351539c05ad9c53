"""Markets for the store tests, and a way to see all that a store holds."""

import json
from collections import Counter, defaultdict
from functools import cache

import loaders
from graph import MarketGraph
from stablelattice import Market, solve
from tests.support import ROOT

OF_THE_MOMENT = ("time", "load_id")

AWKWARD_NAMES = [
    "007",
    "#1:0",
    "2020-01-02",
    "2020-01-02T03:04:05Z",
    "null",
    "[1, 2]",
    " spaced ",
    'O\'Neil "x" \\ `y` $market {a: 1}); MATCH (n) DELETE n //',
    "two\nlines;\r\nand, a\ttab",
    "Zoë 北京 🎓",
    "=SUM(A1)",
    "long" * 3000,
]


@cache
def case(stem):
    return solve(loaders.load(ROOT / "tests" / "cases" / "markets" / f"{stem}.json"))


def graph_of(stem, name="m", **options):
    """The graph of a market with a known answer, under another name."""
    return MarketGraph.of(solve(case(stem).market.renamed(name)), source=stem, **options)


def xor_blocks(*sizes, name="blocks"):
    """Separate xor markets side by side, so that their counts of matchings multiply."""
    firms, workers = {}, {}
    for block, size in enumerate(sizes):
        for i in range(size):
            firms[f"f{block}-{i}"] = [f"w{block}-{i ^ j}" for j in range(size)]
            workers[f"w{block}-{i}"] = [f"f{block}-{i ^ j}" for j in reversed(range(size))]
    return Market(firms, workers, name)


def awkward_market(name):
    """A Latin square, so that each name is in a cycle, on both sides."""
    names, size = AWKWARD_NAMES, len(AWKWARD_NAMES)
    firms = {a: [names[i], names[(i + 1) % size]] for i, a in enumerate(names)}
    workers = {a: [names[i - 1], names[i]] for i, a in enumerate(names)}
    return Market(firms, workers, name)


def contents(store, ignoring=OF_THE_MOMENT):
    """Every node and edge in the store, counted, by `market`. Edges are seen from both ends."""
    found = defaultdict(Counter)
    for row in store.cypher("MATCH (n) RETURN n", timeout=300):
        node = row["n"]
        kept = {k: v for k, v in node["properties"].items() if k not in ignoring}
        found[str(kept.get("market"))][json.dumps([node["labels"], kept])] += 1
    for arrow in ("-[r]->", "<-[r]-"):
        text = (
            f"MATCH (a) WITH a MATCH (a){arrow}(b) RETURN a.market AS market, "
            "[a.stablelattice_key, type(r), properties(r), b.market, b.stablelattice_key] AS edge"
        )
        for row in store.cypher(text, timeout=300):
            found[str(row["market"])][arrow + json.dumps(row["edge"])] += 1
    return dict(found)


class InterruptedLoadError(Exception):
    pass


def interrupt(name, done, total):
    """A progress callback that stops a large market half way."""
    if done > total // 2:
        raise InterruptedLoadError
