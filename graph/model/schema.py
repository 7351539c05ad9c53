"""The graph's schema, declared once.

Writing, deleting, the indexes, the bulk-import headers and the tables of docs/graph.md are all
derived from `NODES` and `EDGES`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

FORMAT_VERSION = 2
"""Format 1 has the same shape, without the properties whose `since` is 2."""

LARGEST_INTEGER = 2**63 - 1

KEY = "stablelattice_key"
"""The property that tells our nodes from other people's under the same labels."""

LOAD = "StableLatticeLoad"
"""The label of the record that a load or a removal keeps while it is in progress."""

LOCK = "StableLatticeLock"
"""The label of a node that lives within one transaction, to hold a market's name."""

Row = tuple[Any, ...]
"""A node's properties, in the order in which they are declared."""

Kind = Literal["string", "integer", "float", "boolean", "list of integers", "list of strings"]


@dataclass(frozen=True, slots=True)
class Property:
    name: str
    kind: Kind
    meaning: str
    since: int = 1


@dataclass(frozen=True, slots=True)
class NodeType:
    label: str
    meaning: str
    properties: tuple[Property, ...]

    @property
    def word(self) -> str:
        """In its index's name and, with an s, the property of `Market` that counts these nodes."""
        return self.label.removeprefix("StableLattice").lower()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.properties)


@dataclass(frozen=True, slots=True)
class EdgeType:
    """A kind of edge. Its properties are integers."""

    start: NodeType
    name: str
    end: NodeType
    meaning: str
    properties: tuple[Property, ...] = ()

    @property
    def key(self) -> str:
        """Tells apart the kinds that share a name."""
        return f"{self.start.label}_{self.name}" if self.name == "RANKS" else self.name


COMMON = (
    Property("market", "string", "The market's name"),
    Property(KEY, "integer", "Marks the node as stablelattice's, and numbers it in its market"),
)

_AGENT = (
    Property("name", "string", "As typed in the market file"),
    Property("preference", "string", "Its entry in the market document as JSON, ties broken"),
    Property("submitted", "string", "The same with its ties; null if it had none", 2),
    Property("quota", "integer", "Its quota, slots or largest set; null for a function", 2),
    Property("filled", "integer", "How many partners it has; null if that varies", 2),
)
FIRM = NodeType(
    "Firm",
    "One for each firm, matched or not.",
    (
        *_AGENT,
        Property("applicants", "integer", "How many workers list it", 2),
        Property("first_choices", "integer", "How many have it in their first tier", 2),
    ),
)
WORKER = NodeType("Worker", "One for each worker, matched or not.", _AGENT)
SUPERVISOR = NodeType("Supervisor", "One for each supervisor, from format 2.", _AGENT)
PAIR = NodeType(
    "Pair",
    "One for each pair that is in any stable matching.",
    (
        Property("firm", "string", "The firm's name"),
        Property("worker", "string", "The worker's name"),
        Property("firm_rank", "integer", "The worker's place in the firm's list, from 1"),
        Property("worker_rank", "integer", "The firm's place in the worker's list, from 1"),
        Property("fixed", "boolean", "Whether every stable matching holds it"),
        Property("share", "float", "The share of stable matchings that hold it; null if unknown"),
        Property("firm_tier", "integer", "The worker's tier in the firm's list as submitted", 2),
        Property("worker_tier", "integer", "The firm's tier in the worker's list as submitted", 2),
    ),
)
CYCLE = NodeType(
    "Cycle",
    "One for each cycle. A market without the law of aggregate demand has none.",
    (
        Property("id", "integer", "As in the output of `solve`"),
        Property("size", "integer", "How many pairs it breaks"),
    ),
)
MATCHING = NodeType(
    "Matching",
    "One for each stable matching, or for each landmark if the market is not `complete`.",
    (
        Property(
            "id",
            "integer",
            "0 is the firm-optimal matching. The others are as in the output of `solve`, "
            "or -1, -2 and so on if the market is not `complete`",
        ),
        Property("level", "integer", "Steps below the firm-optimal matching"),
        Property("cycles", "list of integers", "The cycles that lead to it from id 0"),
        Property("firm_cost", "integer", "The sum of the firms' ranks over all its pairs"),
        Property("worker_cost", "integer", "The sum of the workers' ranks over all its pairs"),
        Property("regret", "integer", "The largest rank on either side"),
        Property("best_for", "list of strings", "Landmarks only: objectives it is proved best for"),
        Property(
            "best_found_for",
            "list of strings",
            "Landmarks only: objectives for which it is the best found, without proof",
        ),
    ),
)
PACK = NodeType(
    "StableLatticePack",
    "Bookkeeping, from format 2. If a market has 10,000 agents and pairs or more, a few of these "
    "hold a compressed copy of them, from which `Store.lattice` reads.",
    (Property("part", "string", "A piece of that copy", 2),),
)
MARKET = NodeType(
    "Market",
    "One for each market.",
    (
        Property("name", "string", "The same as `market`"),
        Property("count", "string", "Its number of stable matchings, in decimal; null if unknown"),
        Property("complete", "boolean", "Whether every stable matching has a node"),
        Property("aggregate_demand", "boolean", "Whether the law of aggregate demand holds"),
        Property("tie_break", "string", "`name`, a rule and its seed as in `lottery:7`, or null"),
        Property("firms", "integer", "How many firms"),
        Property("workers", "integer", "How many workers"),
        Property("pairs", "integer", "How many `Pair` nodes"),
        Property("fixed_pairs", "integer", "How many of those are fixed"),
        Property("cycles", "integer", "How many `Cycle` nodes"),
        Property("matchings", "integer", "How many `Matching` nodes"),
        Property("affected_firms", "integer", "Firms whose partners depend on the matching"),
        Property("affected_workers", "integer", "Workers whose partners depend on the matching"),
        Property("firm_optimal_firm_cost", "integer", "The firms' cost at their end"),
        Property("firm_optimal_worker_cost", "integer", "The workers' cost at the firms' end"),
        Property("worker_optimal_firm_cost", "integer", "The firms' cost at the workers' end"),
        Property("worker_optimal_worker_cost", "integer", "The workers' cost at their end"),
        Property("elements", "integer", "How many nodes and edges are stored"),
        Property("budget", "integer", "The steps of work that solving was allowed"),
        Property("source", "string", "Where the market was read from, or null"),
        Property("fingerprint", "string", "A hash of the market and options, or null"),
        Property("digest", "string", "A hash of its files' bytes and the flags, or null"),
        Property("version", "string", "The release of stablelattice that solved it"),
        Property("format_version", "integer", "The version of this schema"),
        Property("time", "string", "When it was ingested, in ISO 8601, UTC"),
        Property("load_id", "string", "Differs each time the market is written"),
        Property("firms_called", "string", "The word that people read for the firms", 2),
        Property("workers_called", "string", "The word that people read for the workers", 2),
        Property("supervisors", "integer", "How many supervisors", 2),
        Property("has_ties", "boolean", "Whether any list had a tie as submitted", 2),
        Property("priority", "string", "`lottery:SEED` if a lottery gave a side its lists", 2),
        Property("placement_pairs", "integer", "With `most-placed`: the pairs that it reached", 2),
        Property("placement_bound", "integer", "No weakly stable matching has more pairs", 2),
        Property("placement_proved", "boolean", "Whether none has more than were reached", 2),
        Property("gained", "integer", "With `improved-lottery`: the workers who gained", 2),
        Property("undominated", "boolean", "With it: whether it is proved free of waste", 2),
        Property("stability", "string", "`super` for the super-stable matchings, else null", 2),
        Property("preferences", "boolean", "Whether it has the `RANKS` edges", 2),
        Property("packs", "integer", "How many `StableLatticePack` nodes", 2),
    ),
)

PARTS = (FIRM, WORKER, SUPERVISOR, PAIR, CYCLE, MATCHING, PACK)
NODES = (*PARTS, MARKET)
"""In the order of writing: the `Market` node comes last, when all that it stands for is there."""

_POSITION = (Property("position", "integer", "The pair's place in the cycle, from 0"),)
_PLACES = (
    Property("rank", "integer", "The place in the list, ties broken"),
    Property("tier", "integer", "The tier as submitted"),
)
COVERS = EdgeType(
    MATCHING,
    "COVERS",
    MATCHING,
    "The next matching down in the firms' Blair order",
    (Property("cycle", "integer", "The cycle between the two; null without aggregate demand"),),
)
SELECTS = EdgeType(MATCHING, "SELECTS", PAIR, "Each of its pairs that is not `fixed`")
PRECEDES = EdgeType(CYCLE, "PRECEDES", CYCLE, "Must be applied first; transitively reduced")
BREAKS = EdgeType(CYCLE, "BREAKS", PAIR, "A pair that the cycle ends", _POSITION)
FORMS = EdgeType(CYCLE, "FORMS", PAIR, "A pair that the cycle makes", _POSITION)
OF_FIRM = EdgeType(PAIR, "OF_FIRM", FIRM, "Its firm")
OF_WORKER = EdgeType(PAIR, "OF_WORKER", WORKER, "Its worker")
FIRM_OPTIMAL = EdgeType(MARKET, "FIRM_OPTIMAL", MATCHING, "The firms' end")
WORKER_OPTIMAL = EdgeType(MARKET, "WORKER_OPTIMAL", MATCHING, "The workers' end")
SUPERVISES = EdgeType(SUPERVISOR, "SUPERVISES", FIRM, "A firm that shares its limit")
RANKS = tuple(
    EdgeType(start, "RANKS", end, "Each entry of its list; only with `--preferences`", _PLACES)
    for start, end in ((FIRM, WORKER), (WORKER, FIRM), (SUPERVISOR, WORKER))
)

EDGES = (
    *(OF_FIRM, OF_WORKER, SUPERVISES, *RANKS),
    *(BREAKS, FORMS, PRECEDES, SELECTS, COVERS, FIRM_OPTIMAL, WORKER_OPTIMAL),
)

INDEXES = {f"stablelattice_{node.word}": node.label for node in NODES}
"""The label of each index on `market`. None is unique, so as not to constrain others' nodes."""


def server_indexes() -> dict[str, str]:
    """The statements, by name, that make a server's indexes and the constraint behind `LOCK`.

    With `KEY` in it, an index leaves out other people's nodes, whose `market` may be too long for
    it. Format 1 had them on `market` alone, under the names of `INDEXES`, which are to be dropped.
    """
    lock, keys = "stablelattice_lock", f"(n.market, n.{KEY})"
    return {
        f"{name}_key": f"CREATE INDEX {name}_key IF NOT EXISTS FOR (n:{label}) ON {keys}"
        for name, label in INDEXES.items()
    } | {lock: f"CREATE CONSTRAINT {lock} IF NOT EXISTS FOR (n:{LOCK}) REQUIRE n.market IS UNIQUE"}


def is_text(text: str) -> bool:
    """Bytes from a command line that are not UTF-8 cannot be sent to a database."""
    return text.encode(errors="replace").decode() == text


def ours(node: NodeType) -> str:
    """A clause that binds `n` to our nodes of one type in the markets named by `$markets`."""
    return f"MATCH (n:{node.label}) WHERE n.market IN $markets AND n.{KEY} IS NOT NULL"


def page() -> str:
    """The schema as Markdown."""
    lines = ["## Nodes", "", "Every node has these two properties.", "", *_table(COMMON)]
    for node in (MARKET, *PARTS):
        lines += [f"### {node.label}", "", node.meaning, "", *_table(node.properties)]
    lines += ["## Edges", "", "| Edge | Meaning | Properties |", "|---|---|---|"]
    for edge in EDGES:
        pattern = f"(:{edge.start.label})-[:{edge.name}]->(:{edge.end.label})"
        carried = ". ".join(f"`{each.name}`: {each.meaning}" for each in edge.properties)
        lines.append(f"| `{pattern}` | {edge.meaning} | {carried} |")
    return "\n".join(lines)


def _table(properties: tuple[Property, ...]) -> list[str]:
    rows = (f"| `{p.name}` | {p.kind} | {p.meaning} | {p.since} |" for p in properties)
    return ["| Property | Type | Meaning | From format |", "|---|---|---|---|", *rows, ""]
