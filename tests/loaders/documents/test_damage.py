"""Damaged documents and numbered files: each is read or refused, and the quick ways agree."""

import json
import os
import random
import re
from collections import Counter

import pytest
import yaml

import loaders
from loaders.documents import entries
from loaders.files import json_syntax
from stablelattice import InputError

SEEDS = range(int(os.environ.get("SEEDS", 120)))
PLAIN = {
    "name": "plain",
    "firms": {"n": {"quota": 2, "ranking": ["a", ["b", "7"]]}, "é": ["7", "a"], "s": []},
    "workers": {"a": ["n", "é"], "b": {"ranking": [["é", "n"], "s"]}, "7": ["n"]},
}
RICH = {
    "sides": {"firms": "projects", "workers": "students"},
    "tie_break": "lottery:3",
    "priority": "lottery:1",
    "supervisors": {"k": {"quota": 2, "firms": ["g"], "ranking": ["a", ["b", "c"]]}},
    "firms": {
        "g": {"quota": 2},
        "e": {"subsets": [["a", "b"], ["a"], ["b"]]},
        "s": {"quota": 2, "ranking": ["b", "c"], "caps": [{"members": ["b", "c"], "max": 1}]},
        "w": {"quota": 2, "ranking": ["a", "c"], "reserves": [{"members": ["c"], "seats": 1}]},
        "x": {"slots": [["a", "b"], {"seats": 2, "ranking": [["c", "a"]]}]},
    },
    "workers": {"a": ["g", "e", "x"], "b": ["s", "g"], "c": {"quota": 2, "ranking": ["w", "x"]}},
}
FILES = {
    "plain.json": json.dumps(PLAIN, indent=1),
    "rich.json": json.dumps(RICH),
    "plain.yaml": yaml.safe_dump(PLAIN, allow_unicode=True),
    "rich.yaml": yaml.safe_dump(RICH, default_flow_style=None),
    "hospitals.txt": "0\n3\n2\n1: (1 2)\n2: 2 1\n3: 1\n1: 2: 2 (3 1)\n2: 1: 1 2\n",
    "marriage.txt": "2 2\n1 1 2\n2 2 1\n1 2 1\n2 1 2\n",
    "projects.txt": "3 2 2\n1 1 2\n2 (1 2)\n3 2\n1 2 1\n2 1 2\n1 2 (1 2)\n2 1 3 2 1\n",
}
SCRAPS = [*"[]{}():,-#&*!|>?'\"\\\n\t\r \0\xa0\u2028²07a", "null", "-1", "1.0", "9" * 30, "<<: "]
VALUES = [None, True, 7, -1, 1.5, 10**30, "", "a", "N", [], [[]], ["a"], ["a", "a"], [[["a"]]], {}]
VALUES += [{"quota": 1}, {"ranking": ["a"]}, {"seats": 10**17, "ranking": ["a"]}]


def with_text_damaged(text, draw):
    pieces = re.findall(r"\w+|\W", text)
    for _ in range(draw.choice([1, 1, 2, 4])):
        at = draw.randrange(len(pieces))
        scrap = draw.choice(draw.choice([SCRAPS, pieces, [""]]))
        pieces[at : at + draw.choice([0, 1, 1, 1, 5])] = [scrap]
    return "".join(pieces)


def with_a_value_replaced(tree, draw):
    if not tree or not isinstance(tree, list | dict) or draw.random() < 0.1:
        return draw.choice(VALUES)
    key = draw.choice(list(tree) if isinstance(tree, dict) else range(len(tree)))
    changed = tree.copy()
    changed[key] = with_a_value_replaced(tree[key], draw)
    return changed


def outcome(file, rule):
    try:
        return loaders.convert(file, loaders.ReadOptions(tie_break=rule))[0]
    except InputError as error:
        assert all(fault.file == file for fault in error.faults), error
        return str(error)


@pytest.mark.parametrize("file", FILES)
def test_damage(folder, monkeypatch, file):
    kinds = Counter()
    for seed in SEEDS:
        draw = random.Random(seed)
        if file.endswith("json") and seed % 2:
            text = json.dumps(with_a_value_replaced(json.loads(FILES[file]), draw))
        else:
            text = with_text_damaged(FILES[file], draw)
        (folder.path / file).write_bytes(text.encode())
        quick = outcome(file, rule := draw.choice([None, "name"]))
        with monkeypatch.context() as patch:
            patch.setattr(entries, "plain_rankings", lambda _: {})
            patch.setattr(json_syntax, "_MOST_SHARED", 0)
            assert outcome(file, rule) == quick, text
        kinds[type(quick)] += 1
    assert kinds[dict] and kinds[str]
