"""Decides an inequality for all p in a range, at one theta.

On each piece of the `Domain`, a `SignTable` lists all signs of a rational function exactly.
"""

from collections.abc import Iterator

from bounds.language.domain import Domain, Expression, check_size
from bounds.numerics.signs.isolation import Meter
from bounds.numerics.signs.ratio import Ratio
from bounds.numerics.signs.sign_table import Point, SignTable


def _sign_of_denominator(value: Ratio, table: SignTable) -> int:
    if value.bottom.is_one():
        return 1
    found = {point.sign for point in table.points(value.bottom, zeros=True)}
    if found not in ({1}, {-1}):
        raise ZeroDivisionError("the expression has a pole in the range")
    return found.pop()


def signs(
    expression: Expression, domain: Domain, *, zeros: bool, meter: Meter = None
) -> Iterator[Point]:
    """A point for every stretch on which the expression keeps its sign; on request, every zero.

    The caller must have shown that nothing by which the expression divides has a zero in the range,
    because a common factor of numerator and denominator is cancelled.
    """
    check_size(expression, domain)
    for symbols in domain.pieces(Ratio):
        value, table = Ratio.of(expression(symbols)), symbols.table()
        numerator = value.top * _sign_of_denominator(value, table)
        yield from table.points(numerator, zeros=zeros, meter=meter)


def counterexample(
    expression: Expression, domain: Domain, *, strict: bool = False, meter: Meter = None
) -> Point | None:
    """A point where the expression is negative (if strict: or zero). None proves there is none."""
    least = 1 if strict else 0
    points = signs(expression, domain, zeros=strict, meter=meter)
    return next((at for at in points if at.sign < least), None)
