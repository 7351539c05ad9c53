"""The paper's worked examples, with the values that follow from its definitions."""

import json
import re

import pytest

from stablelattice import InputError, Market, paper, solve
from tests.engine.random_markets import market_of
from tests.support import cases


def case(name):
    return market_of(json.loads(cases()[name][0].read_text()))


def matching(text):
    """`f1:w1w2 f2:w3` as pairs."""
    holdings = (part.split(":") for part in text.split())
    return frozenset((f, w) for f, workers in holdings for w in re.findall(r"w\d", workers))


def lists(profile):
    agents = {**profile.firms, **profile.workers}
    return {agent: ",".join(map("".join, rule.subsets)) for agent, rule in agents.items()}


MU_F = matching("f1:w1w2 f2:w3w5 f3:w2w4")
MU_1 = matching("f1:w2w4 f2:w3w5 f3:w1w2")
MU_2 = matching("f1:w1w3 f2:w2w5 f3:w2w4")
MU_W = matching("f1:w3w4 f2:w2w5 f3:w1w2")


def test_example_1_reduced_profiles():
    market = case("example-1")
    assert paper.deferred_acceptance(market) == MU_F
    assert paper.deferred_acceptance(market, "workers") == MU_W
    assert lists(paper.reduced_profile(market, MU_F)) == {
        "f1": "w1w2,w1w3,w2w4,w1w4,w3w4,w2w3,w1,w4,w3,w2",
        "f2": "w3w5,w2w5,w2w3,w2,w3,w5",
        "f3": "w2w4,w1w2,w1w4,w1,w2,w4",
        "w1": "f3,f1",
        "w2": "f2f3,f1f3,f1f2,f1,f2,f3",
        "w3": "f1,f2",
        "w4": "f1,f3",
        "w5": "f2",
        "w6": "",
    }
    after_1, after_2 = (lists(paper.reduced_profile(market, mu)) for mu in (MU_1, MU_2))
    assert (after_1["f1"], after_1["w4"]) == ("w2w4,w3w4,w2w3,w4,w3,w2", "f1")
    assert (after_2["f1"], after_2["w2"]) == ("w1w3,w1w4,w3w4,w1,w4,w3", "f2f3,f2,f3")


def test_example_1_steps():
    sigma_1, sigma_2 = (("f1", "w1"), ("f3", "w4")), (("f1", "w2"), ("f2", "w3"))
    visits = list(paper.algorithm(case("example-1")))
    assert [(v.step, v.matching, [c.breaks for c in v.cycles]) for v in visits] == [
        (2, MU_F, [sigma_1, sigma_2]),
        (3, MU_1, [sigma_2]),
        (3, MU_2, [sigma_1]),
    ]
    assert [paper.cyclic_matching(MU_F, cycle) for cycle in visits[0].cycles] == [MU_1, MU_2]


def test_theorem_1_a_reduced_profile_keeps_exactly_the_interval():
    market = case("mixed-1")
    listed = list(solve(market).matchings())
    top, bottom = listed[2], listed[-3]
    inside = {m.pairs for m in listed if set(top.cycles) <= set(m.cycles) <= set(bottom.cycles)}
    assert 2 < len(inside) < len(listed)
    assert {
        m.pairs for m in solve(paper.reduced_profile(market, top, bottom)).matchings()
    } == inside


def truncation_algorithm(market):
    """Martínez, Massó, Neme and Oviedo (2004), as Section 5 describes it."""
    top, bottom = paper.deferred_acceptance(market), paper.deferred_acceptance(market, "workers")
    found, dismissed, latest = {top, bottom}, set(), [(market, top)]
    while latest:
        profile, mu = latest.pop()
        for firm, worker in mu - bottom:
            rule = profile.firms[firm]
            truncation = rule.restricted(set(rule.partners) - {worker})
            truncated = Market({**profile.firms, firm: truncation}, profile.workers)
            candidate = paper.deferred_acceptance(truncated)
            if not paper.blair_prefers(market, candidate, mu, "workers"):
                dismissed.add(candidate)
            elif candidate not in found:
                found.add(candidate)
                latest.append((truncated, candidate))
    return found, dismissed


def test_section_5_truncation_misses_a_matching_that_cycles_find():
    market = case("example-2")
    found, dismissed = truncation_algorithm(market)
    assert dismissed == {
        matching("f1:w3 f2:w2 f3:w4 f4:w1"),
        matching("f1:w2 f2:w1 f3:w4 f4:w3"),
        matching("f1:w1 f2:w4 f3:w2 f4:w3"),
        matching("f1:w1 f2:w3 f3:w4 f4:w2"),
    }
    missed = matching("f1:w3 f2:w1 f3:w4 f4:w2")
    assert paper.is_stable(market, missed)
    assert {frozenset(m) for m in solve(market).matchings()} - found == {missed}
    assert set(paper.stable_matchings(market)) - found == {missed}


def test_definitions_refuse_what_they_do_not_cover():
    market = case("example-1")
    with pytest.raises(InputError, match="not stable"):
        paper.reduced_profile(market, matching("f1:w1"))
    with pytest.raises(InputError, match="Blair-prefer"):
        paper.reduced_profile(market, MU_1, MU_2)
    with pytest.raises(InputError, match="does not have"):
        paper.cyclic_matching(MU_W, solve(market).cycles[0])
    with pytest.raises(InputError, match="'firms' or 'workers'"):
        paper.deferred_acceptance(market, "worker")
    with pytest.raises(InputError, match="need the law of aggregate demand"):
        paper.stable_matchings(case("no-lad-1"))
    with pytest.raises(InputError, match="needs a reduced profile"):
        paper.cycles(case("example-2"))
