"""`--unlisted last`, on tables and on documents."""

import json

import pytest

import loaders

DOCUMENT = "firms: {a: [x], b: [y, x], c: []}\nworkers: {x: [b], y: [a, c], z: []}"


def rankings(file, side, **options):
    entries = loaders.convert(file, loaders.ReadOptions(**options))[0][side]
    return {name: entry["ranking"] for name, entry in entries.items()}


def test_a_document_s_workers_get_one_last_tier(folder):
    folder.write(m_yaml=DOCUMENT)
    assert rankings("m.yaml", "workers", unlisted="last") == {
        "x": ["b", ["a", "c"]],
        "y": ["a", "c", "b"],
        "z": [["a", "b", "c"]],
    }
    assert rankings("m.yaml", "firms", unlisted="last") == rankings("m.yaml", "firms")
    assert rankings("m.yaml", "firms", unlisted="firms=last")["b"] == ["y", "x", "z"]


def test_what_is_marked_unacceptable_stays_so_and_a_priority_takes_in_the_rest(folder):
    folder.write(w_csv="Name,Mark,a,b,c\nx,1,2,0,\ny,2,,1,", q_csv="a,1\nb,1\nc,1")
    options = {"quotas": "q.csv", "priority_score": "Mark", "cells": "scores", "unacceptable": 0}
    assert rankings("w.csv", "workers", unlisted="last", **options) == {
        "x": ["a", "c"],
        "y": ["b", ["a", "c"]],
    }
    assert rankings("w.csv", "firms", unlisted="last", **options) == {
        "a": ["y", "x"],
        "b": ["y"],
        "c": ["y", "x"],
    }


@pytest.mark.parametrize("file", ["m.json", "m.csv"])
def test_too_many_pairs_are_refused(folder, file):
    names = range(3200)
    rows = [f"{side},{n},{n},1" for side in ("firm", "worker") for n in names]
    folder.write(
        m_json=json.dumps({side: {n: [n] for n in names} for side in ("firms", "workers")}),
        m_csv="\n".join(["side,agent,partner,rank", *rows]),
    )
    assert "10,240,000 entries, past the limit of 10,000,000" in folder.fault(file, unlisted="last")
