"""Super and strong stability, and audits, against the oracle and against algmatch."""

import random
from collections import Counter

import pytest

from stablelattice import (
    InputError,
    NoSuchMatchingError,
    Ranking,
    Reserve,
    SubmittedMarket,
    audit,
    break_ties,
    solve,
    strongly_stable,
    super_stable,
)
from tests.engine.ties.tied_markets import SEEDS, opposed_document, submitted, tied_document
from tests.ties_oracle import Oracle

SHAPES = ["one-to-one", "many-to-one", "many-to-many"]
ENDS = ("firm-optimal", "worker-optimal")


def documents(shape):
    for seed in range(SEEDS if shape in SHAPES else SEEDS // 2):
        if shape in SHAPES:
            yield seed, tied_document(seed, shape)
        else:
            yield seed, opposed_document(seed, ["ranking"], (0.04, 0.1, 0.3)[seed % 3])


def or_none(function, *arguments):
    try:
        return function(*arguments)
    except NoSuchMatchingError:
        return None


def assert_is_the_lattice_of(lattice, expected, judge):
    listed = [frozenset(matching) for matching in lattice.matchings()]
    assert set(listed) == set(expected) and lattice.count == len(listed) == len(expected)
    below = {a: {b for b in listed if a != b and judge.no_worse(a, b, 0)} for a in listed}
    covers = {(a, b) for a in listed for b in below[a].difference(*(below[c] for c in below[a]))}
    assert {(listed[a], listed[b]) for a, b, _ in lattice.covers()} == covers
    for a, b, cycle in lattice.covers():
        moves = lattice.cycles[cycle].moves
        assert {(old, w) for w, old, _ in moves} == listed[a] - listed[b]
        assert {(new, w) for w, _, new in moves} == listed[b] - listed[a]


@pytest.mark.parametrize("shape", [*SHAPES, "opposed"])
def test_the_super_stable_lattice_and_the_strong_ends_are_exact(shape):
    seen = Counter()
    for seed, document in documents(shape):
        judge, market = Oracle(document), submitted(document)
        strong = judge.stable("strong")
        expected = judge.stable("super", strong)
        lattice = or_none(super_stable, market)
        assert (lattice is not None) == bool(expected), seed
        if lattice:
            assert_is_the_lattice_of(lattice, expected, judge)
            whole = solve(break_ties(market, "lottery", seed))
            seen.update(some=True, several=len(lattice.cycles) > 1)
            seen.update(fewer=lattice.count < whole.count)
        for side, objective in enumerate(ENDS):
            end = or_none(strongly_stable, market, objective)
            assert (end is not None) == bool(strong), seed
            if end:
                assert frozenset(end) in strong, seed
                assert all(judge.no_worse(frozenset(end), other, side) for other in strong), seed
        seen.update(none=not strong, only_strong=len(strong) > len(expected))
    wanted = ["some", "none", "only_strong"] + ["several", "fewer"] * (shape == "opposed")
    assert all(seen[kind] for kind in wanted), seen


def test_cycles_that_must_go_together_become_one():
    firms = {"a": ["w", "x"], "b": ["x", "w"], "c": ["y", "z"], "d": ["z", "y"]}
    workers = {"w": ["b", "a"], "x": ["a", "b"], "y": ["d", "c"], "z": ["c", "d"]}
    firms["a"], workers["y"] = ["w", ["x", "y"]], ["d", ["c", "a"]]
    firms["c"], workers["w"] = ["y", ["z", "w"]], ["b", ["a", "c"]]
    sides = ({a: {"quota": 1, "ranking": r} for a, r in s.items()} for s in (firms, workers))
    document = dict(zip(("firms", "workers"), sides, strict=True))
    lattice, judge = super_stable(submitted(document)), Oracle(document)
    assert [cycle.size for cycle in lattice.cycles] == [4]
    assert_is_the_lattice_of(lattice, judge.stable("super"), judge)


@pytest.mark.parametrize("shape", SHAPES)
def test_audits_give_the_blocking_pairs_of_each_kind(shape):
    verdicts = Counter()
    for seed, document in documents(shape):
        judge, market = Oracle(document), submitted(document)
        every = list(judge.matchings())
        for matching in [random.Random(seed).choice(every), *judge.stable("weak", every)[:3]]:
            found = audit(market, matching)
            blocking = {k: set(judge.blocking(matching, k)) for k in ("super", "strong", "weak")}
            assert set(found.weak.blocking_pairs) == blocking["weak"], seed
            assert set(found.blocking_strong) == blocking["strong"], seed
            assert set(found.blocking_super) == blocking["super"], seed
            assert found.stability == next((k for k in blocking if not blocking[k]), None)
            verdicts[found.stability] += 1
    assert len(verdicts) == 4


def test_an_overfull_firm_or_an_unlisted_pair_is_not_stable():
    market = SubmittedMarket({"a": [["x", "y"]], "b": []}, {"x": ["a"], "y": ["a", "b"]})
    assert audit(market, [("a", "x"), ("a", "y")]).weak.dropped_by_firms == (("a", "y"),)
    assert audit(market, [("a", "x"), ("b", "y")]).stability is None


def test_other_rules_and_other_objectives_are_refused():
    rule = Ranking([["x", "y"]], reserves=[Reserve(["y"], 1)])
    market = SubmittedMarket({"a": rule}, {"x": ["a"], "y": ["a"]})
    for ask in (super_stable, strongly_stable, lambda market: audit(market, [])):
        with pytest.raises(InputError, match=r"firms\.a: .* plain rankings"):
            ask(market)
    with pytest.raises(InputError, match="two ends"):
        strongly_stable(SubmittedMarket({}, {}), "egalitarian")


@pytest.mark.parametrize("shape", SHAPES[:2])
@pytest.mark.parametrize("kind", ["strong", "super"])
def test_algmatch_agrees(shape, kind):
    from algmatch import HospitalResidentsProblemWithTies

    def numbered(ranking):
        return [int(t[1:]) if isinstance(t, str) else [int(n[1:]) for n in t] for t in ranking]

    found = 0
    for seed, document in documents(shape):
        if not all(entry["quota"] for entry in document["firms"].values()):
            continue
        judge, market = Oracle(document), submitted(document)
        instance = {
            "residents": {int(w[1:]): numbered(e["ranking"]) for w, e in judge.workers.items()},
            "hospitals": {
                int(f[1:]): {"capacity": e["quota"], "preferences": numbered(e["ranking"])}
                for f, e in judge.firms.items()
            },
        }
        theirs = HospitalResidentsProblemWithTies(
            dictionary=instance, optimised_side="residents", stability_type=kind
        ).get_stable_matching()
        ours = or_none(strongly_stable if kind == "strong" else super_stable, market)
        assert (ours is None) == (theirs is None), seed
        if ours:
            pairs = [(f"f{h[1:]}", f"w{r[1:]}") for r, h in theirs["resident_sided"].items() if h]
            end = ours if kind == "strong" else ours.worker_optimal
            assert judge.lots(pairs, 1) == judge.lots(list(end), 1), seed
            found += 1
    assert found
