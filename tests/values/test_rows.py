import dataclasses
import pickle
from decimal import Decimal
from fractions import Fraction

import pandas
import pytest

import bounds


def test_records_make_numeric_columns():
    results = [bounds.exponent(3, 2, theta) for theta in (0, "0.04")]
    frame = pandas.DataFrame(bounds.rows(results))
    assert {"d", "theta", "net", "epsilon"} <= set(frame.select_dtypes("number"))
    assert frame.theta.tolist() == [0, 0.04]
    assert frame.net.tolist() == [0, float(results[1].net)]


def test_enclosures_dicts_and_single_results():
    quarter = bounds.R(3, 2, "0.2")
    assert bounds.rows(quarter) == [{"d": 3, "k": 2, "p": 0.2, "R": 0.25}]
    assert bounds.rows([2 * quarter, {"x": quarter, "y": None}]) == [
        {"value": 0.5},
        {"x": 0.25, "y": None},
    ]
    assert type(bounds.rows(bounds.prove("R >= p", 3, 2))[0]["verdict"]) is str
    with pytest.raises(TypeError, match="not int"):
        bounds.rows([1])


def test_ends_are_rounded_outward_and_a_confidence_interval_always_has_them():
    third = bounds.Enclosure.of(Fraction(1, 3), 30)
    (row,) = bounds.rows({"x": third}, ends=True)
    assert row["x_lower"] < Fraction(1, 3) < row["x_upper"]
    sample = bounds.Enclosure(Decimal(1), Decimal(2), 4, "interval")
    assert bounds.rows(sample) == [{"value": 1.5, "value_lower": 1, "value_upper": 2}]


def test_underflow_warns_once_and_adds_a_logarithm():
    with pytest.warns(RuntimeWarning, match="use p_log10, R_log10") as caught:
        found = bounds.rows(bounds.R(3, 2, p) for p in ("1e-438", 1, 0))
    assert len(caught) == 1
    assert [row["R_log10"] for row in found] == [pytest.approx(-438), 0, -float("inf")]


def test_records_compare_as_data_and_never_raise(five):
    first, again = (bounds.success(five, 3, algorithm="impatient") for _ in range(2))
    assert len({first, again, pickle.loads(pickle.dumps(first))}) == 1
    assert first != bounds.success(five, 3, algorithm="impatient", digits=12)
    assert first != dataclasses.replace(first, probability=first.probability + Fraction(1, 10**40))
    assert first != first.probability
