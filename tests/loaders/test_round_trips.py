"""Random markets, written in each format and saved in each way, read back unchanged."""

import csv
import os
import unicodedata

import pytest
import yaml

import loaders
from tests.loaders import writers
from tests.loaders.writers import LAYOUTS, NAMES, csv_text, sample, save_text

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SEEDS = range(int(os.environ.get("LOADER_SEEDS", "2")))


def assert_same(market, expected):
    read, meant = market.document(), expected.market().document()
    assert (read["firms"], read["workers"]) == (meant["firms"], meant["workers"])


def load(path, named, options):
    return loaders.load(path, tie_break="name", **named, **options)


def cellwise(change):
    return lambda rows: [[change(cell) for cell in row] for row in rows]


def padded(rows, top):
    return [[*row, *[""] * (len(rows[0]) - len(row))] for row in top] + rows


def is_number(cell):
    return not isinstance(cell, str)


def as_float(cell):
    return float(cell) if is_number(cell) or cell in list("12345678") else cell


REARRANGED = {
    "title": lambda rows: [["Placement round, spring"], [], *rows],
    "padded title": lambda rows: padded(rows, [["Placements"], ["Exported on", "2 March"], []]),
    "empty rows": lambda rows: [[], rows[0], [""] * len(rows[0]), *rows[1:2], [], *rows[2:], [" "]],
    "empty columns": lambda rows: [["", row[0], "", *row[1:], ""] for row in rows],
    "stray spaces": cellwise(lambda cell: f" {cell}\xa0 "),
    "pandas index": lambda rows: [[n - 1 if n else "", *row] for n, row in enumerate(rows)],
    "floats": cellwise(as_float),
}
ENCODED = {
    "mark": lambda rows: csv_text(rows).encode("utf-8-sig"),
    "utf-16 with tabs": lambda rows: csv_text(rows, "\t", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda rows: csv_text(rows).encode("utf-16-be"),
    "cp1252": lambda rows: csv_text(rows).encode("cp1252"),
    "old line ends": lambda rows: csv_text(rows, lineterminator="\r").encode(),
    "all quoted": lambda rows: csv_text(rows, quoting=csv.QUOTE_ALL).encode(),
    "sep line": lambda rows: ("sep=|\r\n" + csv_text(rows, "|", "\r\n")).encode(),
    "decomposed": lambda rows: unicodedata.normalize("NFD", csv_text(rows)).encode(),
    "decimal comma": lambda rows: csv_text(
        cellwise(lambda c: str(float(c)).replace(".", ",") if is_number(c) else c)(rows), ";"
    ).encode(),
}
SAVED = ENCODED | {
    way: lambda rows, change=change: csv_text(change(rows)).encode()
    for way, change in REARRANGED.items()
}


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_tables_however_they_are_saved(layout, names, tmp_path):
    for seed in SEEDS:
        for number, (way, encode) in enumerate(SAVED.items()):
            market = sample(100 * seed + number, names)
            tables, options = LAYOUTS[layout](market)
            print(way, seed)
            assert_same(load(*save_text(tmp_path, tables, encode), options), market)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("change", [str.upper, str.lower])
def test_headers_in_any_case(layout, change, tmp_path):
    market = sample(5, "numbers")
    tables, options = LAYOUTS[layout](market)
    tables = {
        name: [list(map(change, map(str, rows[0]))), *rows[1:]] for name, rows in tables.items()
    }
    assert_same(load(*save_text(tmp_path, tables), options), market)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_workbooks(layout, tmp_path):
    for seed in SEEDS:
        for number, change in enumerate(REARRANGED.values()):
            market = sample(100 * seed + number, list(NAMES)[(seed + number) % len(NAMES)])
            tables, options = LAYOUTS[layout](market)
            tables = {name: change(rows) for name, rows in tables.items()}
            assert_same(load(*writers.save_workbook(tmp_path, tables), options), market)


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_parquet_and_frames(layout, names, tmp_path):
    for seed in SEEDS:
        market = sample(seed, names)
        tables, options = LAYOUTS[layout](market)
        assert_same(load(*writers.save_parquet(tmp_path, tables), options), market)
        frames = {name: writers.frame(rows) for name, rows in tables.items()}
        both = frames.pop("market", None)
        assert_same(loaders.from_frames(both, **frames, **options, tie_break="name"), market)


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize(
    "layout", [name for name in LAYOUTS if not name.startswith(("long", "one"))]
)
def test_a_document_of_tables(layout, names, tmp_path):
    market = sample(7, names)
    tables, flags = LAYOUTS[layout](market)
    save_text(tmp_path, tables)
    entries = {side: {"file": f"{side}.csv"} for side in writers.OTHER}
    for side, entry in entries.items():
        own = loaders.ReadOptions(**flags).for_side(side)
        entry |= {key: getattr(own, key) for key in flags if getattr(own, key)}
    entries["firms"]["quotas"] = "quotas.csv" if "quotas" in tables else "Capacity"
    (tmp_path / "m.yaml").write_text(yaml.safe_dump({"tables": entries}))
    assert_same(loaders.load(tmp_path / "m.yaml", tie_break="name"), market)


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_documents_and_dictionaries(names, encoding, tmp_path):
    for seed in SEEDS:
        market = sample(seed, names)
        document = writers.document(market)
        texts = {
            "json": writers.json_text(market),
            "yaml": yaml.safe_dump(document, allow_unicode=True),
        }
        for suffix, text in texts.items():
            path = tmp_path / f"m.{suffix}"
            path.write_text(text, encoding, newline=["\n", "\r\n", "\r"][seed % 3])
            assert_same(loaders.load(path, tie_break="name"), market)
        firms = {firm: entry["ranking"] for firm, entry in document["firms"].items()}
        read = loaders.from_dictionaries(
            document["workers"], firms, market.quotas, tie_break="name"
        )
        assert_same(read, market)


@pytest.mark.parametrize("style", [{}, {"glasgow": True}, {"glasgow": True, "colons": True}])
@pytest.mark.parametrize("capacities", [True, False])
def test_numbered_lists(style, capacities, tmp_path):
    for seed in range(20 * len(SEEDS)):
        market = sample(seed, "numbers", mutual=True)
        market.quotas = market.quotas if capacities else dict.fromkeys(market.quotas, 1)
        (tmp_path / "m.txt").write_text(
            writers.numbered_text(market, capacities=capacities, **style)
        )
        assert_same(loaders.load(tmp_path / "m.txt", tie_break="name"), market)


@pytest.mark.parametrize("names", NAMES)
def test_preflib(names, tmp_path):
    for seed in range(5 * len(SEEDS)):
        market = sample(seed, names)
        for side in writers.OTHER:
            (tmp_path / f"{side}.toi").write_text(writers.preflib_text(market, side), "utf-8")
        (tmp_path / "quotas.csv").write_text(csv_text(writers.quota_rows(market)), "utf-8")
        named = {"firm_table": tmp_path / "firms.toi", "quotas": tmp_path / "quotas.csv"}
        assert_same(load(tmp_path / "workers.toi", named, {}), market)


@pytest.mark.parametrize(
    "style", ["write.csv", "write.csv, no row names", "write.table", "print", "bare"]
)
def test_r_matrices(style, tmp_path):
    for seed in range(5 * len(SEEDS)):
        market = sample(seed, "numbers", ties=False)
        for side in writers.OTHER:
            (tmp_path / f"{side}.txt").write_text(writers.r_text(market, side, style))
        vector = [f'"{firm}",{quota}' for firm, quota in market.quotas.items()]
        vector = ['"","x"', *vector] if seed % 2 else map(str, market.quotas.values())
        (tmp_path / "quotas.txt").write_text("\n".join(vector))
        named = {"firm_table": tmp_path / "firms.txt", "quotas": tmp_path / "quotas.txt"}
        options = {"layout": "r"} if style == "bare" else {}
        assert_same(load(tmp_path / "workers.txt", named, options), market)
