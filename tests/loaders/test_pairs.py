"""Files of pairs: a matching, and weights."""

from fractions import Fraction

import pytest

from loaders import load_matching, load_weights
from stablelattice import InputError, Market

MARKET = Market({"north": ["ana", "7"], "=south": ["ana"]}, {"ana": ["north"], "7": ["north"]})


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("m_json", '[["north", 7], ["=south", "ana"]]'),
        ("m_json", '{"pairs": [["north", "7"], ["=south", "ana"]], "firm_cost": 3}'),
        ("m_json", '{"fixed_pairs": [["north", "7"]], "pairs": [["=south", "ana"]]}'),
        ("m_yaml", "north: [7]\n=south: ana"),
        ("m_csv", "Result\nWorker;Firm;fixed\n7.0;north;yes\nana;'=south;no\nbo;;\n"),
        ("m_csv", "north,7\n=south,ana\n"),
    ],
)
def test_matchings(folder, file, text):
    folder.write(**{file: text})
    assert load_matching(file.replace("_", "."), MARKET) == [("north", "7"), ("=south", "ana")]


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("w_json", '[["north", "ana", 0.1], {"firm": "north", "worker": 7, "weight": -2e3}]'),
        ("w_yaml", "north: {ana: 1/10, 7: -2000}"),
        ("w_csv", "firm,worker,weight\nnorth,ana,0.1\nnorth,7,-2000\n"),
        ("w_csv", "firm;worker;cost\nnorth;ana;0,1\nnorth;7;-2.000\n"),
    ],
)
def test_weights_are_exact(folder, file, text):
    folder.write(**{file: text})
    expected = {("north", "ana"): Fraction(1, 10), ("north", "7"): -2000}
    assert load_weights(file.replace("_", "."), MARKET) == expected


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        (
            "w_csv",
            "firm,worker,weight\nnort,ana,1",
            "row 2, column A: unknown firm 'nort'; did you mean",
        ),
        ("w_csv", "firm,worker,weight\nnorth,ana,", "row 2, column C: a weight is a number"),
        (
            "w_csv",
            "firm,worker,weight\nnorth,ana,1\nnorth,ana,2",
            "row 3: the pair .* is listed twice",
        ),
        ("w_csv", 'firm,worker,weight\nnorth,ana,"1,200"', "may be a decimal or be in thousands"),
        ("w_csv", "a,b\nnorth,ana", "expected a header"),
        (
            "w_json",
            '[\n["north", "ana", 1e999999999]]',
            "line 2, column 18: .* a weight is a number",
        ),
        ("w_json", '[["north", "ana"]]', r"expected \[firm, worker, weight\]"),
    ],
)
def test_faults(folder, file, text, message):
    folder.write(**{file: text})
    with pytest.raises(InputError, match=message):
        load_weights(file.replace("_", "."), MARKET)


def test_zeros_that_a_spreadsheet_dropped_are_restored_where_one_name_fits(folder):
    market = Market({"n": ["0042", "07", "007"]}, {"0042": ["n"], "07": ["n"], "007": ["n"]})
    folder.write(m_csv="firm,worker\nn,42", two_csv="firm,worker\nn,7")
    with pytest.warns(UserWarning, match="42 as 0042"):
        assert load_matching("m.csv", market) == [("n", "0042")]
    with pytest.raises(InputError, match="unknown worker '7'"):
        load_matching("two.csv", market)
