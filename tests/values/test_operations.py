import operator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

import bounds
from bounds import Enclosure

OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow]


@pytest.mark.parametrize("operation", OPERATORS)
def test_a_bound_pushes_the_result_the_way_that_it_moves_it(operation):
    for a, b in product(*([Fraction(n, bottom) for n in (-8, 1, 8)] for bottom in (3, 7))):
        if operation is operator.pow and a < 0:
            continue
        for rounding, step in (("up", 0.01), ("down", -0.01)):
            x, y = (replace(Enclosure.of(z, 5), rounding=rounding) for z in (a, b))
            left, right = (
                "up" if moved > operation(a, b) else "down"
                for moved in (operation(a + step, b), operation(a, b + step))
            )
            assert operation(x, b).rounding == left
            assert operation(Enclosure.of(a, 5), y).rounding == right
            assert operation(x, y).rounding == (left if left == right else "nearest")


def test_the_running_time_from_epsilon_is_an_upper_bound():
    saving = bounds.exponent(3, 2, "0.001", digits=5).epsilon
    bound = bounds.S(3, 2) - saving
    assert (str(bound), f"{2**bound:.2f}") == ("0.51933", "1.44")
    assert [x.rounding for x in (-saving, abs(-saving), saving.log2())] == ["up", "down", "down"]


def test_a_confidence_interval_stays_one():
    sample = Enclosure(Decimal("0.25"), Decimal("0.5"), 4, "interval")
    assert str(-sample.log2() / 3 + bounds.base(2, 2)) == "[1.333, 1.667]"
    assert sample > 0
