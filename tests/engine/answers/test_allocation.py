"""An allocation's rows, and the reasons that it and `explain` give, against the documents."""

import re
from collections import Counter
from itertools import product

import pytest

from stablelattice import (
    Cap,
    InputError,
    Market,
    Ranking,
    Sides,
    SubmittedMarket,
    Supervised,
    Supervisor,
    WhatIf,
    allocate,
    break_ties,
    explain,
    solve,
)
from stablelattice.answers.provenance import drawn_side, origins
from stablelattice.ties.lottery import draw
from tests.engine.answers.documents import RULES, crowded, read, seeds, supervised, tier


def test_rows_have_every_agent_with_the_tiers_as_submitted(tmp_path):
    for seed in seeds(20):
        document = crowded(seed)
        lattice = solve(read(document, "lottery:1", tmp_path))
        found, pairs = allocate(lattice), lattice.worker_optimal.pairs
        for own, (side, rows) in enumerate(
            {"firms": found.firms, "workers": found.workers}.items()
        ):
            assert rows.keys() == document[side].keys()
            for name, entry in document[side].items():
                partners = [(p[1 - own], tier(entry, p[1 - own])) for p in pairs if p[own] == name]
                assert rows[name] == (name, entry["quota"], sorted(partners, key=lambda p: p[1]))
        assert found.tiers == Counter(tier(document["workers"][w], f) for f, w in pairs)
        assert set(found.unplaced) == document["workers"].keys() - {w for _, w in pairs}
        assert found.empty_seats == sum(e["quota"] for e in document["firms"].values()) - len(pairs)


def test_rows_are_in_the_order_of_a_register():
    names = ["Ana 2", "Ana 10", "de Vries", "Émile", "Øyvind", "Zoë"]
    found = allocate(solve(Market({"f": []}, {name: ["f"] for name in names})))
    assert list(found.workers) == found.unplaced == names


def cause_by_definition(entry, held, worker):
    if tier(entry, worker) is None:
        return "not list"
    if not entry["quota"]:
        return "no seats"
    return "tied" if tier(entry, worker) in [tier(entry, w) for w in held] else "rank higher"


def test_each_firm_of_an_unplaced_worker_has_its_true_reason(tmp_path):
    seen = Counter()
    for seed in seeds(40):
        document = crowded(seed)
        found = allocate(solve(read(document, "lottery:1", tmp_path)))
        for worker in (w for w in found.unplaced if found.workers[w].quota):
            clauses = found.reason(worker).split("; ")
            for firm in found.market.workers[worker].partners:
                [clause] = [clause for clause in clauses if re.search(rf"\b{firm}\b", clause)]
                cause = cause_by_definition(
                    document["firms"][firm], found.firms[firm].names, worker
                )
                assert cause in clause, (seed, worker, firm)
                seen[cause] += 1
    assert len(seen) == 4


def test_explain_never_calls_a_tie_a_preference(tmp_path):
    seen = Counter()
    for seed in seeds(25):
        document = crowded(seed)
        lattice = solve(read(document, "lottery:1", tmp_path))
        for firm, worker in ((f, w) for f in document["firms"] for w in document["workers"]):
            found = explain(lattice, firm, worker)
            for own, (side, a, b) in enumerate(
                [("firms", firm, worker), ("workers", worker, firm)]
            ):
                if re.search(rf"\b{a} prefers .*to {b} \(", str(found)):
                    entry = document[side][a]
                    held = [pair[1 - own] for pair in lattice.ranks if pair[own] == a]
                    assert all(tier(entry, other) < tier(entry, b) for other in held)
                    assert not found.tied
                    seen["prefers"] += 1
            assert not found.tied or "tied, and lost the lottery" in str(found)
            seen["tied"] += found.tied
    assert min(seen["prefers"], seen["tied"]) > 10


def tied(firm, rule, workers="abc"):
    market = SubmittedMarket({"f": firm}, {name: ["f"] for name in workers})
    return solve(break_ties(market, rule))


@pytest.mark.parametrize(
    ("rule", "loss"),
    list(zip(RULES, ["order of names", "the lottery.", "as improved", "most-placed"], strict=True)),
)
def test_a_lost_tie_names_the_rule(rule, loss):
    lattice = tied(Ranking([["a", "b"], "c"]), rule)
    found = allocate(lattice)
    loser = found.unplaced[0]
    for said in (found.reason(loser), explain(lattice, "f", loser).sentences[1]):
        assert "tied, and lost" in said and loss in said and "prefer" not in said
    assert "with the ties broken as they were, no stable" in str(explain(lattice, "f", loser))
    assert found.reason("c") == "f is full with workers who rank higher."
    with pytest.raises(InputError, match="not among the unplaced"):
        found.reason(found.pairs[0][1])


def test_a_tie_is_the_reason_only_where_winning_it_would_help():
    caps = [Cap(["a", "c"], 1)]
    found = allocate(tied(Ranking(["a", ["b", "c", "d"]], 2, caps), "name", "abcd"))
    assert found.reason("c") == "f has no seat left that is open to c."
    assert found.reason("d") == "f went to others: d tied, and lost on the order of names."


@pytest.mark.parametrize("side", ["firms", "workers"])
def test_a_priority_lottery_is_no_preference_and_breaks_no_tie(side):
    names = list("abcdef")
    places = draw(names, "workers" if side == "firms" else "firms", 3)
    order = [name for _, name in sorted(zip(places, names, strict=True))]
    lists = {"x": order}, {name: ["x"] for name in names}
    market = Market(*lists[:: 1 if side == "firms" else -1], "m", "lottery:3", priority="lottery:3")
    lattice = solve(market)
    pair = ("x", order[-1])[:: 1 if side == "firms" else -1]
    assert drawn_side(market) == side
    assert list(origins(lattice)) == [f"The {side} rank by one priority lottery, with seed 3."]
    assert "drew better in the priority lottery" in str(explain(lattice, *pair))
    assert "prefers" not in str(explain(lattice, *pair))


def test_lists_that_were_saved_strict_may_hide_a_tie():
    market = Market({"f": ["a", "b"]}, {"a": ["f"], "b": ["f"]}, tie_break="lottery:2")
    assert allocate(solve(market)).reason("b").endswith("rank higher, or who won a tie.")
    found = allocate(solve(market), what_if=WhatIf({"f": 2}))
    said = " ".join(found.sentences())
    assert "may be an equal choice" in said and "better off" not in said


def test_numbers_get_the_users_words():
    workers = {"1": ["7", "8"], "2": ["8", "7"], "3": ["7", "8"], "4": []}
    firms = {"7": ["1", "3"], "8": ["2", "3"]}
    lattice = solve(Market(firms, workers, sides=Sides("centres", "students")))
    assert (
        allocate(lattice).reason("3") == "Centres 7 and 8 are full with students who rank higher."
    )
    assert allocate(lattice).reason("4") == "Student 4 lists no centre."
    assert str(explain(lattice, "7", "1")).startswith("Centre 7 and student 1 are always matched")


def test_a_full_supervisor_is_named_only_where_the_firm_has_room(tmp_path):
    seen = Counter()
    for seed in seeds(30):
        document = supervised(seed)
        lattice = solve(read(document, "lottery:1", tmp_path))
        found = allocate(lattice)
        for name, entry in document["supervisors"].items():
            students = [w for f, w in found.pairs if f in entry["firms"]]
            assert found.supervisors[name] == (name, entry["quota"], len(students), entry["firms"])
            assert len(students) < entry["quota"] or found.room.keys().isdisjoint(entry["firms"])
            for firm, worker in product(entry["firms"], found.unplaced):
                if not (tier(entry, worker) and tier(document["workers"][worker], firm)):
                    continue
                row = found.firms[firm]
                [clause] = [c for c in found.reason(worker).split("; ") if firm in c]
                assert (f"supervisor {name}" in clause) == (row.empty > 0)
                limit, held = (entry["quota"], students) if row.empty else (row.quota, row.names)
                cause = cause_by_definition(entry | {"quota": limit}, held, worker)
                assert cause in clause, (seed, firm, worker)
                assert explain(lattice, firm, worker).tied == (cause == "tied")
                seen[cause, row.empty > 0] += 1
    assert len(seen) == 5


def test_a_full_supervisor_in_words():
    firms = {"glaciers": Supervised(), "volcanoes": Supervised()}
    kim = {"kim": Supervisor(["dara", "emeka"], firms, 1)}
    lattice = solve(Market(firms, {"dara": ["glaciers"], "emeka": ["volcanoes"]}, supervisors=kim))
    assert allocate(lattice).reason("emeka") == (
        "volcanoes has room, but its supervisor kim is full with workers who rank higher."
    )
    assert explain(lattice, "volcanoes", "emeka").sentences[1] == (
        "The supervisor of volcanoes, kim, is full with workers that kim prefers to emeka "
        "(choice 2): dara (choice 1)."
    )
