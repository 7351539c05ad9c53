"""The numbered lists of algmatch and Glasgow, and the dictionaries of `matching`."""

import numpy as np
import pytest

import loaders
from stablelattice import InputError

HOSPITALS = {
    "firms": {
        "1": {"quota": 2, "ranking": ["2", ["1", "3"]]},
        "2": {"quota": 1, "ranking": ["1", "2"]},
    },
    "workers": {
        "1": {"quota": 1, "ranking": [["1", "2"]]},
        "2": {"quota": 1, "ranking": ["2", "1"]},
        "3": {"quota": 1, "ranking": ["1"]},
    },
}


@pytest.mark.parametrize(
    "text",
    [
        "3 2\n1 (1 2)\n2 2 1\n3 1\n1 2 2 (3 1)\n2 1 1 2\n",
        "0\n3\n2\n1 (1 2)\n2 2 1\n3 1\n1 2 2 (3 1)\n2 1 1 2\n",
        "0\r\n3\r\n2\r\n1: ( 1 2 )\r\n2 : 2 1\r\n3:\t1\r\n\r\n1: 2: 2 (3 1) \r\n2 : 1 : 1 2",
    ],
)
def test_hospitals_and_residents(folder, text):
    folder.write(m_txt=text)
    assert loaders.convert("m.txt")[0] == {"name": "m"} | HOSPITALS


@pytest.mark.parametrize("header", ["2 2", "2"])
def test_one_to_one(folder, header):
    market = folder.write(m_txt=f"{header}\n1 1 2\n2 2 1\n1 2 1\n2 1 2\n").read("m.txt").market
    assert [rule.entry() for rule in market.firms.values()] == [
        {"quota": 1, "ranking": ["2", "1"]},
        {"quota": 1, "ranking": ["1", "2"]},
    ]


def test_a_number_that_may_be_a_capacity_is_asked_about(folder):
    folder.write(m_txt="2 2\n1 1 2\n2 2\n1 2 1\n2 1 2\n")
    assert "line 4: the number after the id may be a capacity" in folder.fault("m.txt")
    assert folder.quotas("m.txt", layout="hospitals") == {"1": 2, "2": 1}
    assert folder.quotas("m.txt", layout="one-to-one") == {"1": 1, "2": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 1\n1 1\n1 1 1\n", "line 1: 2 and 1 agents are declared, but 2 lines follow"),
        ("999999999999 1\n1 1\n", "agents are declared"),
        ("1 1\n1 (1\n1 1 1\n", "line 2: expected an id and a list"),
        ("1 1\n1 2\n1: 1: 1\n", "line 2: unknown firm '2'"),
        ("2 1\n1 1\n1 1\n1: 1: 1\n", "line 3: 1 has a list already, on line 2"),
        ("1 1 1\n1 1\n1 1 1\n", "line 1: 1, 1 and 1 agents are declared, but 2 lines follow"),
        ("1 1 1\n1 1\n1 1 2\n1 1 1\n", "line 3: unknown supervisor '2'"),
        ("1 1 1\n1 1\n1 1\n1 1 1\n", "line 3: a project's line is its id, its capacity and"),
        ("1 1 1\n1 1\n1 1 1\n1 1 2\n", "line 4: unknown worker '2'"),
        ("1 1 1\n1 1\n1 1 1\n1 x 1\n", "line 4: quota must be a whole number"),
        ("1 1 1\n1: 1\n1: 0: 1: 1\n1: 0: 1: 1: 1\n", "line 3: this line has a lower quota"),
    ],
)
def test_broken_numbered_lists(folder, text, message):
    assert message in folder.write(m_txt=text).fault("m.txt")


def test_dictionaries():
    market = loaders.from_dictionaries(
        {1: ("N",), 2: []}, {"N": np.array([2, 1])}, {"N": np.int64(2)}
    )
    assert market.firms["N"].entry() == {"quota": 2, "ranking": ["2", "1"]}
    with pytest.raises(InputError) as caught:
        loaders.from_dictionaries({"ana": {"N"}}, {"N": ["anna"]}, {"M": 1})
    for part in (
        "a set has no order",
        "unknown firm 'M'",
        "not among the quotas",
        "did you mean 'ana'",
    ):
        assert part in str(caught.value)
