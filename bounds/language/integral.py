"""`integrate`: the certified integral over p of a user's formula or Python function."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from flint import arb

from bounds.language.domain import Scope, is_pair
from bounds.language.integrand import Recording
from bounds.language.program import Evaluator, FormulaProgram
from bounds.language.quadrature import Area, Part, check_poles
from bounds.language.syntax.parser import Let, parse_expression
from bounds.language.syntax.tree import READABLE
from bounds.numerics.errors import InputError
from bounds.values.certify import bits_for
from bounds.values.digits import certain_digits
from bounds.values.enclosure import Enclosure, quantity, standing_for
from bounds.values.exact import Number, Parameter
from bounds.values.intervals import Interval
from bounds.values.parameters import DIGITS, MAX_INTEGRAL_DIGITS, digit_count, small_pair
from bounds.values.rule import eligibility_of


class Integral:
    """An integrand with its range. Making one checks the input; `value` does the work."""

    def __init__(
        self,
        expression: str | Callable[[Any, Any], object],
        d: Number,
        k: Number,
        *,
        p: Sequence[Number],
        theta: Number | None,
        eligibility: Number | None,
        let: Let,
        digits: Number,
    ) -> None:
        d, k = small_pair(d, k)
        self._digits = digit_count(digits, MAX_INTEGRAL_DIGITS)
        if is_pair(theta):
            raise InputError("an integral takes one value of theta, not a range")
        if callable(expression):
            if let is not None or eligibility is not None:
                raise InputError("let and eligibility are for a formula, not for a function")
            recording = Recording(expression)
            integrand, given = Evaluator(recording, [recording.result]), recording.constants
            self.read_as, names = None, {"p", "R"}
        else:
            tree, program = parse_expression(expression, let), FormulaProgram(d, k)
            integrand, given = Evaluator(program, [program.formula(tree)]), {}
            self.read_as, names = str(tree), tree.names()
        self.scope = Scope(d, k, p=p, theta=theta, names=names)
        self.domain = self.scope.domain(eligibility_of(eligibility))
        self._part = Part(integrand, self.domain, given)

    def parameters(self) -> dict[str, Parameter | None]:
        """With the integrand, these determine the value."""
        scope, domain = self.scope, self.domain
        return {
            "d": domain.d,
            "k": domain.k,
            "low": scope.low,
            "high": scope.high,
            "theta": domain.theta if scope.has_theta else None,
            "eligibility": domain.eligibility,
        }

    def value(self) -> Enclosure:
        check_poles(self._part)
        empty = self.domain.low == self.domain.high
        (area,) = [arb(0)] if empty else Area([self._part]).balls(bits_for(self._digits))
        try:
            found = Enclosure.of(area, self._digits)
        except OverflowError as error:
            raise InputError(str(error)) from None
        certain = certain_digits(Interval(found.lower, found.upper), self._digits)
        found = replace(found, digits=certain or min(self._digits, 2))
        if self.read_as is None:
            return found
        given = {name: x for name, x in self.parameters().items() if x is not None}
        named = quantity(found, "integral", expression=self.read_as, **given)
        return named if len(self.read_as) <= READABLE else standing_for(found, named.parameters)


def integrate(
    expression: str | Callable[[Any, Any], object],
    d: Number,
    k: Number,
    *,
    p: Sequence[Number] = (0, 1),
    theta: Number | None = None,
    eligibility: Number | None = None,
    let: Let = None,
    digits: Number = DIGITS,
) -> Enclosure:
    """The certified integral over p of a formula, or of a Python function of (p, R).

    expression: text in the language of `prove`, without a comparison. Or a function of (p, R) that
        uses only + - * /, integer powers, `f`, `abamo`, numbers, balls and results.
    d, k: the number of colours and the clause width, with (d-1)(k-1) <= 200.
    p: the range (low, high). An end may be "theta", or a formula in d, k and L such as "1-1/L".
    theta: one value. W, loss, gain and net need it.
    eligibility: the value of c in the text, from 0 to 1. By default the paper's 2 - log2(3).
    let: a dict of your own names for the text, each with a formula or a number.
    digits: the significant digits. An inexact result used as a constant may allow fewer.

    A denominator that vanishes in the range raises ValueError, and so does a function that
    compares or takes a root. An integral that cannot be told from 0 gives a tiny interval around 0.

    >>> print(bounds.integrate("f(Q) - f(W^(k-1)) - c W^L", 3, 2, theta="0.04", p=(0, "theta")))
    7.342543257e-7
    >>> print(bounds.integrate(lambda p, R: R - p, 3, 2))
    0.1931471806
    """
    return Integral(
        expression, d, k, p=p, theta=theta, eligibility=eligibility, let=let, digits=digits
    ).value()
