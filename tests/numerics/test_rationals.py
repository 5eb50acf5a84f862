from fractions import Fraction
from itertools import combinations, count

from bounds.numerics.precision import short_decimal


def test_the_short_decimal_is_strictly_inside_and_has_the_fewest_places():
    ends = sorted({Fraction(i, n) for n in (7, 20) for i in range(-3, n + 1)})
    for low, high in combinations(ends, 2):
        places = next(n for n in count() if Fraction(low * 10**n // 1 + 1, 10**n) < high)
        found = short_decimal(low, high)
        assert low < found < high
        assert (found * 10**places).denominator == 1
