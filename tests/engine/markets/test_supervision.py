"""A market with supervisors as data: its faults, its document, its fingerprint and its ties."""

import pickle

import numpy as np
import pytest

from stablelattice import (
    ChoiceFunction,
    InputError,
    Market,
    Ranking,
    Slots,
    SubmittedMarket,
    Supervised,
    Supervisor,
    break_ties,
    solve,
)
from stablelattice.markets.changes import changed
from stablelattice.markets.rules import from_entry
from tests.engine.random_markets import market_of

FIRMS = {"ice": Supervised(2), "lava": Supervised(), "tides": ["bo", "ana"]}
WORKERS = {"ana": ["ice", "tides"], "bo": ["lava", "ice", "tides"], "cy": ["lava"]}


def projects(ranking=("cy", "bo", "ana"), firms=("lava", "ice"), quota=2, kind=Market, name="kim"):
    return kind(FIRMS, WORKERS, supervisors={name: Supervisor(ranking, firms, quota)})


def faults(firms, workers, supervisors):
    with pytest.raises(InputError) as raised:
        Market(firms, workers, supervisors=supervisors)
    return str(raised.value).splitlines()


def test_the_document_and_back():
    market = projects()
    document = market.document()
    assert document["supervisors"] == {
        "kim": {"quota": 2, "firms": ["ice", "lava"], "ranking": ["cy", "bo", "ana"]}
    }
    assert document["firms"]["ice"] == {"quota": 2}
    assert market.firms["ice"].rank("ana") == 3
    copies = [
        market_of(document),
        Market(market.firms, market.workers, supervisors=market.supervisors),
        pickle.loads(pickle.dumps(solve(market))).market,
    ]
    assert {copy.fingerprint() for copy in copies} == {market.fingerprint()}
    assert "supervisors" not in Market({}, {}).document()


def test_the_three_things_that_supervisors_rule_out():
    workers = WORKERS | {
        "ana": Ranking(["tides", "ice"], 2),
        "bo": Slots([["lava"], ["tides"]]),
        "cy": ChoiceFunction(["lava"], list),
        "di": Ranking(["tides"], 2),
    }
    supervisors = {"kim": Supervisor([], ["ice", "lava"], 1), "lee": Supervisor([], ["ice"], 1)}
    must = "which 'kim' supervises; whoever lists a supervised firm must have quota 1"
    assert faults(FIRMS | {"lava": ["bo"]}, workers, supervisors) == [
        "supervisors.lee.firms[0]: 'ice' has two supervisors, 'kim' and 'lee'; "
        "it may have only one",
        "firms.lava: 'lava' has a list of its own, but it is supervised by 'kim', "
        "whose ranking it uses; give it only a quota",
        f"workers.ana: 'ana' has quota 2 and lists 'ice', {must}",
        f"workers.bo: 'bo' has quota 2 and lists 'lava', {must}",
        f"workers.cy: 'cy' has a rule with no stated quota and lists 'lava', {must}",
    ]


def test_other_faults():
    supervisors = {"kim": Supervisor(["anna", ["bo", "cy"]], ["ice", "ise", "ice"], -1), "lee": 3}
    assert faults(
        FIRMS | {"ice": Supervised("2")}, WORKERS | {"di": Supervised()}, supervisors
    ) == [
        "supervisors.kim.ranking[0]: unknown worker 'anna'; did you mean 'ana'?",
        "supervisors.kim.ranking[1]: ['bo', 'cy'] is a tie, and a market's lists are strict",
        "supervisors.kim.quota: quota must be a whole number, 0 or more, not -1",
        "supervisors.lee: each of `supervisors` is a Supervisor, and no one else is",
        "firms.ice.quota: quota must be a whole number, 0 or more, not '2'",
        "workers.di: a worker needs a list: only a firm can be supervised",
        "supervisors.kim.firms[1]: unknown firm 'ise'; did you mean 'ice'?",
        "supervisors.kim.firms[2]: 'ice' is listed twice",
        "firms.lava: 'lava' has only a quota: give it a ranking, or a supervisor",
    ]


@pytest.mark.parametrize(("quota", "pairs"), [(0, 1), (1, 2), (10**30, 3)])
def test_any_quota_and_a_supervisor_without_firms(quota, pairs):
    supervisors = projects(quota=quota).supervisors | {"idle": Supervisor(["ana"], [], 1)}
    [matching] = solve(Market(FIRMS, WORKERS, supervisors=supervisors)).matchings()
    assert len(matching.pairs) == pairs


def test_a_fingerprint_covers_the_supervisors():
    rankings = (["cy", "bo", "ana"], ["bo", "cy", "ana"], [["bo", "cy"], "ana"])
    markets = [projects(ranking, kind=SubmittedMarket) for ranking in rankings]
    markets += [projects(quota=3), projects(name="lee")]
    assert len({market.fingerprint() for market in markets}) == len(markets)
    assert projects(firms=["ice", "lava"]).fingerprint() == projects().fingerprint()
    assert projects([["cy", "bo"], "ana"], kind=SubmittedMarket).fingerprint() == (
        markets[2].fingerprint()
    )


def test_a_supervisor_has_one_order_whatever_its_firms_keys():
    market = projects([["ana", "bo", "cy"]], kind=SubmittedMarket)
    assert market.has_ties
    strict = market.untied(np.array([5, 1, 9, 5, 7, 0, 0, 0], np.int32), None, "name")
    rules = (strict.supervisors["kim"], strict.firms["ice"], strict.firms["lava"])
    assert {rule.partners for rule in rules} == {("cy", "bo", "ana")}
    assert solve(strict).ranks == solve(projects()).ranks
    assert strict.tiers([("ice", "ana"), ("tides", "ana")]) == [(1, 1), (2, 2)]
    assert strict.submitted.document() == market.document()


def test_stored_entries_give_back_the_ties_and_their_order():
    market = break_ties(projects(["ana", ["bo", "cy"]], kind=SubmittedMarket), "lottery", 3)
    firms = {name: from_entry(r.entry(), r.submitted()) for name, r in market.firms.items()}
    kim = market.supervisors["kim"]
    supervisors = {"kim": Supervisor.from_entry(kim.entry(), kim.submitted())}
    again = Market(firms, WORKERS, tie_break=market.tie_break, supervisors=supervisors)
    assert again.fingerprint() == market.fingerprint()
    assert again.submitted.fingerprint() == market.submitted.fingerprint()


def test_a_changed_market_is_the_one_written_afresh():
    market = projects([["ana", "cy"], "bo"], kind=SubmittedMarket)
    before = market.document()
    afresh = SubmittedMarket(
        {"ice": Supervised(1), "tides": ["bo", "ana"]},
        {"ana": ["ice", "tides"], "bo": ["ice", "tides"]},
        supervisors={"kim": Supervisor(["ana", "bo"], ["ice"], 2)},
    )
    assert changed(market, {"ice": 1}, ["lava"], ["cy"]).document() == afresh.document()
    assert market.document() == before
    assert ("ice", "bo") not in solve(changed(projects(), {"ice": 0})).ranks
    assert ("ice", "bo") in solve(projects()).ranks
