from collections import Counter
from fractions import Fraction

import pytest

from stablelattice import (
    Cap,
    Market,
    Ranking,
    SubmittedMarket,
    explain,
    generate,
    solve,
    super_stable,
)
from tests import oracle
from tests.engine.random_markets import RULES, market_of, random_document, supervised_document
from tests.engine.test_paper import case


def reason_by_definition(document, matchings, firm, worker):
    views = [
        (document["firms"][firm], firm, worker, 0),
        (document["workers"][worker], worker, firm, 1),
    ]
    if any(f"'{other}'" not in str(entry) for entry, _, other, _ in views):
        return "not-listed"
    if any(not oracle.choose(entry, {other}) for entry, _, other, _ in views):
        return "no-place"
    for entry, own, other, side in views:
        offers = [{p[1 - side] for p in m if p[side] == own} | {other} for m in matchings]
        if all(other not in oracle.choose(entry, offer) for offer in offers):
            return ("firm-has-better", "worker-has-better")[side]
    return "passed-over"


@pytest.mark.parametrize("rules", [RULES, ["star"]], ids=["cycles", "listed"])
def test_every_pair_against_the_oracle(rules):
    seen = Counter()
    for seed in range(50):
        document = random_document(seed, rules)
        lattice, matchings = solve(market_of(document)), oracle.stable_matchings(document)
        for pair in ((f, w) for f in document["firms"] for w in document["workers"]):
            found = explain(lattice, *pair)
            holding = [matching for matching in matchings if pair in matching]
            assert found.share == Fraction(len(holding), len(matchings))
            assert found.verdict == {0: "never", 1: "always"}.get(found.share, "sometimes")
            if not holding:
                assert found.reason == reason_by_definition(document, matchings, *pair)
            else:
                changes = [matching ^ set(lattice.firm_optimal) for matching in holding]
                must_move = set.intersection(*({w for _, w in change} for change in changes))
                assert set(found.moved_workers) == must_move - {pair[1]}
            seen[found.reason or found.verdict] += 1
    assert len(seen.keys() - {"no-place"}) == 6


def test_sentences():
    lattice = solve(case("example-2"))
    assert explain(lattice, "f1", "w3").sentences == (
        "f1 and w3 are sometimes matched: in 1 of 3 stable matchings (33.3%).",
        "w3 is choice 3 of f1, and f1 is choice 2 of w3.",
        "They are apart in the matching that is best for the firms.",
        "They are apart in the matching that is best for the workers.",
        "Cycle 0 brings them together: f1 takes w3 in place of w1, and w3 leaves f4.",
        "Cycle 1 parts them: w3 moves to f3, and f1 takes w4 instead.",
        "To get there from the matching that is best for the firms, these must change partners "
        "too: firms f2 and f4; workers w1 and w2.",
    )
    assert explain(lattice, "f1", "w2").sentences[1] == (
        "w2 prefers f2 (choice 3) to f1 (choice 4), and does at least that well in every stable "
        "matching."
    )


def test_a_rule_that_leaves_no_place():
    found = explain(solve(Market({"a": Ranking(["x"], 0)}, {"x": ["a"]})), "a", "x")
    assert found.reason == "no-place"
    assert found.sentences[1] == "a lists x, but its rule leaves no place for x."


def test_a_refusal_by_a_cap_is_not_given_as_a_preference():
    firms = {"a": Ranking(["x", "y", "z"], 2, [Cap(["x", "y"], 1)]), "b": []}
    lattice = solve(Market(firms, {name: ["a"] for name in "xyz"}))
    assert explain(lattice, "a", "y").sentences[1] == (
        "Beside x (choice 1) and z (choice 3), the rule of a leaves no place for y (choice 2)."
    )
    assert explain(lattice, "b", "y").sentences[1:] == ("Neither lists the other.",)


def test_an_unknown_count_is_said():
    found = explain(solve(generate("xor", 8), budget=0), "f0", "w3")
    assert (found.verdict, found.share) == ("sometimes", None)
    assert "how often is unknown" in str(found)


def test_a_cycle_under_supervisors_names_the_real_moves():
    told = 0
    for seed in range(40):
        lattice = solve(market_of(supervised_document(seed)))
        for cycle in lattice.cycles:
            for worker, old, new in cycle.moves:
                assert f"and {worker} leaves {old}." in str(explain(lattice, new, worker))
                assert f"{worker} moves to {new}," in str(explain(lattice, old, worker))
                told += 1
    assert told > 20


def test_a_super_stable_lattice_claims_no_tie_breaking():
    firms = {"a": Ranking([["x", "y"], "z"], 2)}
    lattice = super_stable(SubmittedMarket(firms, {name: ["a"] for name in "xyz"}))
    assert "every super-stable matching" in str(explain(lattice, "a", "x"))
    found = explain(lattice, "a", "z")
    assert (found.reason, found.tied) == ("firm-has-better", False)
    assert "no super-stable matching" in str(found) and "lost" not in str(found)
