"""Random markets, and each format's way of writing one down. Nothing here uses the loaders."""

import csv
import io
import json
import random
from dataclasses import dataclass

import openpyxl
import pandas as pd

from stablelattice import Market, Ranking
from stablelattice.base.names import natural_key

OTHER = {"firms": "workers", "workers": "firms"}
PLACES = ["First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth"]
SHORT_PLACES = ["1st", "2nd", "3rd", "4th", "5th", "6th", "7th", "8th"]
NAMES = {
    "words": (
        ["North", "Süd", "St Mary's", "East, upper", "Lab 2", "Café"],
        ["Ana", "José Núñez", "Bo", 'Cy "C" Lee', "Zoë", "Li, Wei", "Dee", "Åsa"],
    ),
    "codes": (
        ["NO", "007", "1e3", "true", "A1", "0x1F"],
        ["NA", "067", "null", "7", "no", "-", "N/A", "1.5"],
    ),
    "numbers": (list("123456"), list("12345678")),
    "shared": (list("abcdef"), list("abcdefgh")),
}


@dataclass
class Sample:
    """`lists[side][agent]` is a list of tiers, each a list of names."""

    lists: dict
    quotas: dict

    def market(self):
        """What reading must give, with ties broken by name."""
        sides = {
            side: {
                agent: Ranking(
                    [name for tier in tiers for name in sorted(tier, key=natural_key)],
                    self.quotas[agent] if side == "firms" else 1,
                )
                for agent, tiers in agents.items()
            }
            for side, agents in self.lists.items()
        }
        return Market(**sides)


def sample(seed, names="words", ties=True, mutual=False):
    """Lists are of any length, but that each side has a full one."""
    rng = random.Random(seed)
    firms, workers = (every[: rng.randint(2, len(every))] for every in NAMES[names])
    agents = {"firms": firms, "workers": workers}
    pairs = {(f, w) for f in firms for w in workers if rng.random() < 0.7}
    lists = {}
    for side, own in agents.items():
        lists[side] = {}
        full = rng.choice(own)
        for agent in own:
            others = agents[OTHER[side]]
            listed = rng.sample(
                others, len(others) if agent == full else rng.randint(0, len(others))
            )
            if mutual:
                listed = [
                    o for o in others if ((agent, o) if side == "firms" else (o, agent)) in pairs
                ]
                rng.shuffle(listed)
            tiers = []
            for name in listed:
                if tiers and ties and rng.random() < 0.25:
                    tiers[-1].append(name)
                else:
                    tiers.append([name])
            lists[side][agent] = tiers
    return Sample(lists, {firm: rng.randint(0, 3) for firm in firms})


def ranks(tiers):
    return {name: rank for rank, tier in enumerate(tiers, 1) for name in tier}


def long_rows(market):
    rows = [
        [side[:-1], agent, partner, rank, market.quotas[agent] if side == "firms" else 1]
        for side, agents in market.lists.items()
        for agent, tiers in agents.items()
        for partner, rank in (ranks(tiers) or {"": ""}).items()
    ]
    random.Random(len(rows)).shuffle(rows)
    return [["side", "agent", "partner", "rank", "quota"], *rows]


def names_rows(market, side, heading=lambda n: f"Choice {n + 1}"):
    width = max(map(len, market.lists[side].values()))
    return [["Name", *map(heading, range(width))]] + [
        [agent, *("; ".join(tier) for tier in tiers), *[""] * (width - len(tiers))]
        for agent, tiers in market.lists[side].items()
    ]


def matrix_rows(market, side, cell=lambda rank: rank, heading=str, corner="", empty=""):
    partners = list(market.lists[OTHER[side]])
    return [[corner, *map(heading, partners)]] + [
        [agent, *(cell(ranks(tiers)[p]) if p in ranks(tiers) else empty for p in partners)]
        for agent, tiers in market.lists[side].items()
    ]


def score(rank):
    return 10 - 1.25 * rank


def quota_rows(market):
    return [["Firm", "Capacity"], *map(list, market.quotas.items())]


def with_quotas(rows, market):
    return [[*rows[0], "Capacity"]] + [[*row, market.quotas[row[0]]] for row in rows[1:]]


def turned(rows):
    return list(map(list, zip(*rows, strict=True)))


def as_form(rows):
    return [["Timestamp", "Email Address", *rows[0], "Any comments?"]] + [
        [f"2025/03/{n + 1:02} 9:15:00 AM", f"p{n}@example.org", *row, "None, thanks" * (n % 2)]
        for n, row in enumerate(rows[1:])
    ]


def one_form(firms, workers):
    """Both sides' answers in one export, each side under its own questions."""
    blanks = [[""] * (len(rows[0]) - 1) for rows in (firms, workers)]
    return as_form(
        [["Name", "I am a", *firms[0][1:], *workers[0][1:]]]
        + [[name, "Hospital", *cells, *blanks[1]] for name, *cells in firms[1:]]
        + [[name, "Student", *blanks[0], *cells] for name, *cells in workers[1:]]
    )


def _choices_across(market, side):
    question = f"Your {OTHER[side]}"
    return names_rows(market, side, lambda n: f"{question} [{PLACES[n]} Choice]")


def _options_across(market, side, cell=lambda rank: SHORT_PLACES[rank - 1]):
    return matrix_rows(market, side, cell, lambda name: f"Rank the {OTHER[side]} [{name}]", "Name")


def _two(firms, workers, market, **options):
    return {"firms": with_quotas(firms, market), "workers": workers}, options


def _three(firms, workers, market, **options):
    return {"firms": firms, "workers": workers, "quotas": quota_rows(market)}, options


def _both(write, market, **how):
    return [write(market, side, **how) for side in OTHER] + [market]


def _one(write, market, **how):
    firms, workers, _ = _both(write, market, **how)
    return {"market": one_form(with_quotas(firms, market), workers)}, {}


LAYOUTS = {
    "long": lambda m: ({"market": long_rows(m)}, {}),
    "names": lambda m: _two(*_both(names_rows, m), cells="names"),
    "names, quotas apart": lambda m: _three(*_both(names_rows, m)),
    "names in columns": lambda m: _three(
        turned(names_rows(m, "firms")), turned(names_rows(m, "workers")), m
    ),
    "ranks": lambda m: _two(*_both(matrix_rows, m), cells="ranks"),
    "ranks in columns": lambda m: (
        {
            "firms": turned(with_quotas(matrix_rows(m, "firms", corner="Name"), m)),
            "workers": turned(matrix_rows(m, "workers")),
        },
        {"cells": "ranks", "agents": "columns"},
    ),
    "scores": lambda m: _three(*_both(matrix_rows, m, cell=score, corner="id"), cells="scores"),
    "scores of one shape": lambda m: _three(
        turned(matrix_rows(m, "firms", score, corner="StudentID \\ ProjectID")),
        matrix_rows(m, "workers", score, corner="StudentID \\ ProjectID", empty=0),
        m,
        cells="scores",
        agents="firms=columns,workers=rows",
        unacceptable="workers=0",
    ),
    "forms, choices across": lambda m: _three(*(as_form(_choices_across(m, s)) for s in OTHER), m),
    "forms, options across": lambda m: _three(*(as_form(_options_across(m, s)) for s in OTHER), m),
    "one form, choices across": lambda m: _one(_choices_across, m),
    "one form, options across": lambda m: _one(_options_across, m),
    "one form, ranks in words": lambda m: _one(
        _options_across, m, cell=lambda rank: f"{PLACES[rank - 1]} choice"
    ),
}


def csv_text(rows, delimiter=",", lineterminator="\n", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=lineterminator, **dialect).writerows(rows)
    return text.getvalue()


def save_text(folder, tables, encode=lambda rows: csv_text(rows).encode(), suffix=".csv"):
    """Write a file for each table. Gives the path to load, and the options that name the others."""
    paths = {name: folder / f"{name}{suffix}" for name in tables}
    for name, rows in tables.items():
        paths[name].write_bytes(encode(rows))
    named = {"firm_table": paths.get("firms"), "quotas": paths.get("quotas")}
    return paths.get("market") or paths["workers"], named


def save_workbook(folder, tables):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Collected in spring"])
    for name, rows in tables.items():
        sheet = book.create_sheet(name.title())
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(folder / "market.xlsx")
    return folder / "market.xlsx", {}


def frame(rows):
    """Columns of numbers with gaps become floats, as they do in pandas."""
    cells = [[None if cell == "" else cell for cell in row] for row in rows[1:]]
    return pd.DataFrame(cells, columns=rows[0])


def save_parquet(folder, tables):
    return save_text(folder, tables, lambda rows: frame(rows).to_parquet(), ".parquet")


def document(market):
    def listed(tiers):
        return [tier[0] if len(tier) == 1 else tier for tier in tiers]

    firms = market.lists["firms"].items()
    return {
        "firms": {f: {"quota": market.quotas[f], "ranking": listed(tiers)} for f, tiers in firms},
        "workers": {worker: listed(tiers) for worker, tiers in market.lists["workers"].items()},
    }


def json_text(market):
    return json.dumps(document(market), ensure_ascii=False, indent=1)


def numbered_text(market, glasgow=False, colons=False, capacities=True):
    mark = ":" if colons else ""
    sizes = [len(market.lists[side]) for side in ("workers", "firms")]
    lines = ["0", *map(str, sizes)] if glasgow else [f"{sizes[0]} {sizes[1]}"]
    for side in ("workers", "firms"):
        for agent, tiers in market.lists[side].items():
            quota = [f"{market.quotas[agent]}{mark}"] if side == "firms" and capacities else []
            listed = [tier[0] if len(tier) == 1 else f"({' '.join(tier)})" for tier in tiers]
            lines.append(" ".join([agent + mark, *quota, *listed]))
    return "\n".join(lines) + "\n"


def preflib_text(market, side):
    """Neighbours with the same order share a line."""
    number = {name: n for n, name in enumerate(market.lists[OTHER[side]], 1)}
    lines = []
    for tiers in market.lists[side].values():
        groups = [",".join(str(number[name]) for name in tier) for tier in tiers]
        order = ",".join(f"{{{group}}}" if "," in group else group for group in groups)
        if lines and lines[-1][1] == order:
            lines[-1][0] += 1
        else:
            lines.append([1, order])
    about = [
        f"# NUMBER ALTERNATIVES: {len(number)}",
        f"# NUMBER VOTERS: {len(market.lists[side])}",
        *(f"# ALTERNATIVE NAME {n}: {name}" for name, n in number.items()),
    ]
    return "\n".join([*about, *(f"{times}: {order}" for times, order in lines)]) + "\n"


def r_text(market, side, style):
    """A matrix as R's `write.csv`, `write.table` or `print` gives it, or with no names at all."""
    lists = [[tier[0] for tier in tiers] for tiers in market.lists[side].values()]
    rows = [
        [own[n] if n < len(own) else "NA" for own in lists] for n in range(max(map(len, lists)))
    ]
    across = range(1, len(lists) + 1)
    heading, label, joint = {
        "write.csv": (['""', *(f'"V{n}"' for n in across)], '"{}"', ","),
        "write.csv, no row names": ([f'"V{n}"' for n in across], None, ","),
        "write.table": ([f'"V{n}"' for n in across], '"{}"', " "),
        "print": (["    ", *(f"[,{n}]" for n in across)], "[{},]", "    "),
        "bare": (None, None, " "),
    }[style]
    rows = [[label.format(n), *row] if label else row for n, row in enumerate(rows, 1)]
    return "".join(joint.join(row) + "\n" for row in [heading, *rows] if row)
