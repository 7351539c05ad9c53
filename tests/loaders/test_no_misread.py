"""A file gives the market that was written, or a refusal that says where and why: never another.

`SEEDS=10000 pytest tests/loaders/test_no_misread.py -s` prints how many are refused.
"""

import os
import random

import loaders
from stablelattice import InputError
from tests.loaders.organisers import Export
from tests.loaders.test_saved_files import CASES, convert, saved

SEEDS = range(int(os.environ.get("SEEDS", "195")))


def as_read(path, options):
    document = loaders.convert(path, loaders.ReadOptions(**options))[0]
    lists = {
        side: {
            name: [set(tier) if isinstance(tier, list) else {tier} for tier in entry["ranking"]]
            for name, entry in document[side].items()
        }
        for side in ("firms", "workers")
    }
    return lists, {name: entry["quota"] for name, entry in document["firms"].items()}


def as_meant(export):
    lists = {
        side: {name: list(map(set, tiers)) for name, tiers in agents.items()}
        for side, agents in export.lists.items()
    }
    return lists, export.quotas


def test_a_file_is_read_as_it_was_written_or_refused(tmp_path):
    refused = 0
    for seed in SEEDS:
        export = Export(seed)
        try:
            assert as_read(*export.save(tmp_path)) == as_meant(export), seed
        except InputError as error:
            assert all(fault.file for fault in error.faults), seed
            refused += 1
    print(f"{refused:,} of {len(SEEDS):,} were refused")
    assert refused < 0.05 * len(SEEDS)


def damaged(data, rng):
    start = rng.randrange(len(data))
    end = min(len(data), start + rng.choice([0, 1, 2, 10, 100, len(data)]))
    junk = [
        b"",
        b'"',
        b"\n",
        b",",
        b";",
        b":",
        b"#",
        b"0",
        b"-1e999",
        b"(",
        b"[]",
        rng.randbytes(3),
    ]
    return data[:start] + rng.choice([*junk, data[start:end] * 2]) + data[end:]


def test_a_damaged_file_is_read_or_refused_and_nothing_else(tmp_path):
    outcomes = set()
    for seed in SEEDS:
        export, rng = Export(seed), random.Random(seed)
        path, options = export.save(tmp_path)
        file = tmp_path / rng.choice(list(export.files))
        data = file.read_bytes()
        data = data.decode("utf-16").encode() if seed % 3 == 2 and seed % 7 else data
        for _ in range(rng.randint(1, 4)):
            data = damaged(data, rng) or b"x"
        file.write_bytes(data)
        try:
            outcomes.add(bool(as_read(path, options)))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}


def test_so_is_a_damaged_file_of_any_other_shape(folder):
    outcomes = set()
    for seed in SEEDS[::2]:
        rng = random.Random(seed)
        head, *files = rng.choice(list(CASES.values())).split("\n--- ")
        chosen = rng.randrange(len(files))
        title, data = files[chosen].encode().split(b"\n", 1)
        for _ in range(rng.randint(1, 3)):
            data = damaged(data, rng) or b"x"
        files[chosen] = (title + b"\n" + data).decode(errors="ignore")
        try:
            outcomes.add(bool(convert(saved("\n--- ".join([head, *files]), folder.path))))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}
