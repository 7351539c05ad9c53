import random
from collections import Counter

import pytest

from stablelattice import ChoiceFunction, InputError, Market, Ranking, Subsets, check, solve
from tests import oracle

NAMES = ["ana", "bo", "cy", "di"]


def with_firm(rule, names=NAMES):
    return Market({"north": rule}, {name: ["north"] for name in names}, source="m.yaml")


def random_subsets(draw):
    sets = [sorted(s) for s in oracle.subsets(NAMES[: draw.choice([3, 4])], draw.choice([2, 3]))]
    noise = draw.choice([0.8, 1.3, 2, 5])
    if draw.random() < 0.3:
        sets = [s for s in sets if "ana" not in s]
        return [["ana"], *sorted(sets, key=lambda s: noise * draw.random() - len(s))]
    kept = [s for s in sets if draw.random() > 0.1]
    return sorted(kept, key=lambda s: noise * draw.random() - len(s) + 0.3 * ("ana" not in s))


def test_verdicts_and_witnesses_agree_with_the_definitions():
    verdicts = Counter()
    for seed in range(500):
        entry = {"subsets": random_subsets(random.Random(seed))}
        substitutable = oracle.substitutable(entry, NAMES)
        demand = oracle.aggregate_demand(entry, NAMES)
        verdicts[substitutable, demand] += 1
        listed = Subsets(entry["subsets"])
        for rule in (listed, ChoiceFunction(NAMES, listed.choose)):
            found = check(with_firm(rule))
            assert found.substitutable == substitutable
            assert found.aggregate_demand == (demand if substitutable else None)
            assert len(found.witnesses) == (not (substitutable and demand))
            for witness in found.witnesses:
                chosen = oracle.choose(entry, witness.offer)
                fewer = oracle.choose(entry, witness.smaller_offer)
                assert set(witness.smaller_offer) < set(witness.offer)
                assert (set(witness.chosen), set(witness.chosen_from_smaller)) == (chosen, fewer)
                lost = chosen & set(witness.smaller_offer) - fewer
                assert len(fewer) > len(chosen) if substitutable else lost
    assert len(verdicts) == 4
    assert min(verdicts.values()) >= 20


def test_complements_are_refused_with_a_witness_in_the_users_names():
    with pytest.raises(InputError) as raised:
        solve(with_firm(Subsets([["ana", "bo"]])))
    assert str(raised.value) == (
        "m.yaml: firms.north: firm north is not substitutable: it gives up {ana} when others "
        "leave. From {ana, bo} it chooses {ana, bo}, and from {ana} it chooses {}"
    )


def test_a_long_list_of_subsets_is_checked_exactly():
    names = [f"w{i}" for i in range(60)]
    sets = [[a, b] for i, a in enumerate(names) for b in names[i + 1 :]] + [[a] for a in names]
    assert check(with_firm(Subsets(sets), names)).aggregate_demand
    assert check(with_firm(Subsets(sets[:-1]), names)).substitutable is False


def test_choices_that_depend_on_rejected_partners_are_refused():
    rule = ChoiceFunction(NAMES, lambda offer: offer if len(offer) < 2 else ())
    with pytest.raises(InputError, match="depend on partners that it rejects"):
        solve(with_firm(rule))


def test_a_function_must_choose_from_its_offer():
    with pytest.raises(InputError, match="not in the offer"):
        solve(with_firm(ChoiceFunction(NAMES, lambda offer: ["ana"])))


MANY = [f"w{i}" for i in range(17)]


def test_a_function_too_large_to_check_is_never_passed_in_silence():
    best_two = Ranking(MANY, 2).choose
    market = with_firm(ChoiceFunction(MANY, best_two), MANY)
    assert (check(market).substitutable, check(market).unchecked) == (None, (("firms", "north"),))
    with pytest.raises(InputError, match="cannot be checked"):
        solve(market)
    for assume, demand in (("substitutable", False), ("substitutable-lad", True)):
        market = with_firm(ChoiceFunction(MANY, best_two, assume), MANY)
        assert check(market).assumed == (("firms", "north"),)
        assert solve(market).aggregate_demand == demand
        assert solve(market).fixed_pairs == (("north", "w0"), ("north", "w1"))


def test_a_false_assumption_is_caught_by_spot_checks():
    rule = ChoiceFunction(MANY, lambda offer: offer if len(offer) > 3 else (), "substitutable-lad")
    with pytest.raises(InputError, match="not substitutable"):
        solve(with_firm(rule, MANY))
