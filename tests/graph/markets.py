"""Markets for the store tests, and a way to see all that a store holds."""

import json
from collections import Counter, defaultdict
from functools import cache

import loaders
from graph import MarketGraph
from graph.model import market_graph, schema
from stablelattice import Market, Ranking, Sides, Slots, SubmittedMarket, break_ties, solve
from stablelattice.markets.rules import Supervised, Supervisor
from tests.support import ROOT

OF_THE_MOMENT = ("time", "load_id")
_ARROWS = ("-[r]->", "<-[r]-")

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


def tied_market(rule="lottery:1", name="tied"):
    """Ties on both sides and in slots, a cycle, an empty seat, an unplaced worker, own words."""
    firms = {
        "north": Ranking([["ana", "bo", "cy"], "dee"], 2),
        "south": Slots([[["cy", "dee"], "ana"]]),
        "west": Ranking(["eve"], 3),
        "x": ["p", "q"],
        "y": ["q", "p"],
    }
    workers = {name: [["north", "south"], "west"] for name in ("ana", "bo", "cy", "dee")}
    workers |= {"eve": ["north", "west"], "p": [["north", "west"], "y", "x"], "q": ["x", "y"]}
    words = Sides("projects", "students")
    return break_ties(
        SubmittedMarket(firms, workers, name, sides=words, priority="lottery:3"), rule
    )


def supervised_market():
    """A cycle moves ana's and bo's places, and with them a seat from glaciers to volcanoes."""
    supervisors = {
        "kim": Supervisor(["ana", ["bo", "cy"]], ["glaciers", "volcanoes"], 1),
        "lee": Supervisor([], ["deserts"], 2),
    }
    firms = {name: Supervised(1) for name in ("glaciers", "volcanoes", "deserts")}
    firms["tides"] = ["bo", "ana"]
    workers = {"ana": ["tides", "glaciers"], "bo": ["volcanoes", "tides"], "cy": ["deserts"]}
    return break_ties(
        SubmittedMarket(firms, workers, "supervised", supervisors=supervisors), "name"
    )


def awkward_market(name):
    """A Latin square, so that each name is in a cycle, on both sides."""
    names, size = AWKWARD_NAMES, len(AWKWARD_NAMES)
    firms = {a: [names[i], names[(i + 1) % size]] for i, a in enumerate(names)}
    workers = {a: [names[i - 1], names[i]] for i, a in enumerate(names)}
    return Market(firms, workers, name)


def contents(store, ignoring=OF_THE_MOMENT):
    """Every node and edge in the store, counted, by `market`. Edges are seen from both ends."""
    found = defaultdict(Counter)
    for row in store.cypher("MATCH (n) RETURN labels(n) AS l, properties(n) AS p", timeout=300):
        found[str(row["p"].get("market"))][_node(row["l"], row["p"], ignoring)] += 1
    for arrow in _ARROWS:
        text = (
            f"MATCH (a) WITH a MATCH (a){arrow}(b) RETURN a.market AS market, "
            "[a.stablelattice_key, type(r), properties(r), b.market, b.stablelattice_key] AS edge"
        )
        for row in store.cypher(text, timeout=300):
            found[str(row["market"])][arrow + json.dumps(row["edge"])] += 1
    return dict(found)


def contents_of(graph, ignoring=OF_THE_MOMENT):
    """What `contents` must find under a graph's name, worked out with no database."""
    found = Counter(
        _node([node.label], properties, ignoring)
        for node in schema.NODES
        for properties in market_graph.nodes(graph, node, "")
    )
    firsts = market_graph.first_keys(graph)
    for edge in schema.EDGES:
        for row in graph.edges[edge.key].rows(firsts[edge.start.label], firsts[edge.end.label]):
            keys, values = row[:2], zip(edge.properties, row[2:], strict=True)
            carried = {each.name: value for each, value in values if value is not None}
            for arrow, (near, far) in zip(_ARROWS, (keys, keys[::-1]), strict=True):
                found[arrow + json.dumps([near, edge.name, carried, graph.name, far])] += 1
    return found


def _node(labels, properties, ignoring):
    kept = {k: v for k, v in properties.items() if k not in ignoring}
    return json.dumps([sorted(labels), kept], sort_keys=True)


class InterruptedLoadError(Exception):
    pass


def interrupt(name, done, total):
    """A progress callback that stops a large market half way."""
    if done > total // 2:
        raise InterruptedLoadError
