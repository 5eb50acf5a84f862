"""`integrate`, the certified integral over p of a formula or a Python function; `f` and `abamo`.

Arb's integrator is rigorous only for a function that is analytic wherever its value is finite,
as a rational function is. So a user's function is never given numbers. It is called once, with
stand-ins for p and R that record each + - * / and integer power and refuse all else. What is
integrated is that recording.
"""

import operator
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count
from numbers import Real as RealNumber
from typing import Any, NoReturn, Self

from flint import arb

from bounds.formulas import cost, impatient
from bounds.language.domain import Scope, is_pair
from bounds.language.program import MAX_POWER, Evaluator, FormulaProgram, StraightLineProgram
from bounds.language.quadrature import Area, Part, check_poles
from bounds.language.syntax.parser import Let, parse_expression
from bounds.language.syntax.tree import READABLE
from bounds.numerics.errors import InputError
from bounds.numerics.precision import ball, working
from bounds.quantities.cost import coefficients
from bounds.values.digits import certain_digits
from bounds.values.enclosure import Enclosure, bits_for, certify, quantity, standing_for
from bounds.values.exact import Number, Parameter, integer, rational, unit
from bounds.values.foreign import in_mpmath_operator
from bounds.values.intervals import Interval
from bounds.values.parameters import DIGITS, MAX_D, MAX_INTEGRAL_DIGITS, digit_count, small_pair
from bounds.values.rule import eligibility_of

MAX_STEPS = 10_000
_SERIAL_NUMBERS = count(1)
_NUMPY_OPERATORS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
}


class Recording(StraightLineProgram):
    """The program that a function of (p, R) runs. `result` is the place of what it returns.

    `constants` holds the balls and inexact results that it used, each under a symbol's name.
    """

    def __init__(self, function: Callable[[Any, Any], object]) -> None:
        super().__init__()
        self.serial_number = next(_SERIAL_NUMBERS)
        self.constants: dict[str, Enclosure | arb] = {}
        self._operations = 0
        self._refusal: InputError | None = None
        self._finished = False
        try:
            returned = function(self.record("name", "p"), self.record("name", "R"))
            result = self.operand(returned)
        except TypeError as error:
            if StandIn.__name__ in str(error):  # as from bounds.Q(d, k, p)
                error.add_note(
                    "In an integrand, p and R allow only + - * /, integer powers, bounds.f and "
                    "bounds.abamo. Write other quantities in terms of them, as in Q = R**(k-1)."
                )
            raise
        finally:
            self._finished = True
        if self._refusal:  # the function caught it, and went on along some other branch
            raise self._refusal
        if result is None:
            raise TypeError(f"the integrand must return a number, not {type(returned).__name__}")
        self.result = result.step

    def refuse(self, what: str) -> NoReturn:
        self._fail(
            f"an integrand cannot use {what}: only + - * /, integer powers, bounds.f and "
            "bounds.abamo can be certified. For a case distinction, split the range of p and add "
            "the integrals"
        )

    def _fail(self, message: str) -> NoReturn:
        self._refusal = InputError(message)
        raise self._refusal

    def record(self, operation: str, first: object, second: object = None) -> "StandIn":
        if self._finished:
            raise InputError("p and R can be used only while their integrand runs")
        self._operations += 1
        if self._operations > MAX_STEPS:
            self._fail(f"an integrand may take at most {MAX_STEPS} operations")
        return StandIn(self, self.add(operation, first, second))

    def operand(self, value: object) -> "StandIn | None":
        """The value as a step of this recording, or None if it is no real number."""
        if isinstance(value, StandIn):
            if value.recording is not self:
                self._fail("an integrand cannot use the p or R of another")
            return value
        if isinstance(value, Enclosure):
            if value.rounding == "interval":
                self._fail("a confidence interval is not certified, so an integrand cannot use it")
            if value.lower == value.upper:
                return self.operand(value.lower)
        if isinstance(value, Enclosure | arb):
            known = (name for name, other in self.constants.items() if other is value)
            name = next(known, f"result{len(self.constants)}")
            self.constants[name] = value
            return self.record("symbol", name)
        if isinstance(value, RealNumber | Decimal):
            return self.record("number", rational(value, "a constant in an integrand"))
        return None


def _arithmetic(symbol: str, *, reflected: bool = False) -> Callable[[Any, Any], Any]:
    def method(self: "StandIn", value: object) -> Any:
        other = self.recording.operand(value)
        if other is None:
            return NotImplemented
        left, right = (other, self) if reflected else (self, other)
        if symbol == "/":
            self.recording.divisors[right.step] = "a denominator"
        return self.recording.record(symbol, left.step, right.step)

    return method


def _refused(what: str) -> Callable[..., Any]:
    return lambda self, *_, **__: self.recording.refuse(what)


class StandIn:
    """p, R or a value computed from them, inside a user's integrand."""

    _op_priority = 100  # above SymPy's own, so that Rational(1, 3) * p comes here

    def __init__(self, recording: Recording, step: int) -> None:
        self.recording, self.step = recording, step

    def __repr__(self) -> str:
        """No two functions share a text, since a user's memo may take it for a key."""
        return f"<function {self.step} of p, in integrand {self.recording.serial_number}>"

    @property
    def _mpmath_(self) -> Callable[..., Any]:
        """mpmath's hook. It is hidden from mpf(2) * p and the like, which then come here."""
        if in_mpmath_operator(sys._getframe(1)):
            raise AttributeError("_mpmath_")
        return lambda *_: self.recording.refuse("a function of mpmath")

    __add__, __radd__ = _arithmetic("+"), _arithmetic("+", reflected=True)
    __sub__, __rsub__ = _arithmetic("-"), _arithmetic("-", reflected=True)
    __mul__, __rmul__ = _arithmetic("*"), _arithmetic("*", reflected=True)
    __truediv__, __rtruediv__ = _arithmetic("/"), _arithmetic("/", reflected=True)

    def __neg__(self) -> Any:
        return 0 - self

    def __pos__(self) -> Self:
        return self

    def __pow__(self, exponent: object) -> Any:
        if not isinstance(exponent, RealNumber | Decimal):
            self.recording.refuse("a power that is no fixed number")
        n = rational(exponent, "a power")
        if n.denominator != 1:
            self.recording.refuse("a fractional power")
        if abs(n) > MAX_POWER:
            self.recording.refuse(f"a power beyond ±{MAX_POWER}")
        base = self if n >= 0 else 1 / self
        return self.recording.record("^", base.step, abs(int(n)))

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy's hook, which also gets numpy.float64(2) * p."""
        if ufunc.__name__ not in _NUMPY_OPERATORS or method != "__call__" or options:
            self.recording.refuse(f"numpy.{ufunc.__name__}")
        if any(getattr(x, "ndim", 0) for x in inputs):
            self.recording.refuse("an array")
        operands = [rational(x[()], "a constant") if hasattr(x, "ndim") else x for x in inputs]
        return _NUMPY_OPERATORS[ufunc.__name__](*operands)

    __lt__ = __le__ = __gt__ = __ge__ = _refused("a comparison, max or min")
    __eq__ = __ne__ = _refused("a comparison")
    __bool__ = _refused("a truth test")
    __hash__ = _refused("p or R as a key, as a set, a dict or a cache does")
    __abs__ = _refused("abs")
    __rpow__ = _refused("a power that is no fixed number")
    __float__ = __complex__ = _refused("float() or a function such as math.sqrt")
    __int__ = __index__ = __round__ = __trunc__ = __floor__ = __ceil__ = _refused("rounding")
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = _refused("// or %")
    __divmod__ = __rdivmod__ = _refused("// or %")
    __array__ = __array_function__ = _refused("a function of NumPy")
    sqrt = exp = log = log2 = log10 = _refused("a root, an exponential or a logarithm")


def f(q: "Number | StandIn", d: Number) -> Any:
    """E log2(1 + Bin(d-1, 1-q)): a variable's cost in bits. S is the integral of f(Q) over p.

    q: the probability that a wrong colour is ruled out, each independently. It may be a number,
        a result, or a value inside a function that is given to `integrate`.
    d: the number of colours.

    >>> print(bounds.f(bounds.Q(3, 2, "0.2"), 3))
    1.266541407
    >>> print(bounds.integrate(lambda p, R: bounds.f(R**2, 3), 3, 3))
    0.9264062610
    """
    d = integer(d, "d", 2, MAX_D)
    if isinstance(q, StandIn):
        return q.recording.record("f", q.step, d)
    if isinstance(q, Enclosure) and q.lower != q.upper:
        with working(bits_for(q.digits) + 24):
            a = [Enclosure.of(a_j, q.digits) for a_j in coefficients(d)]
        return cost.f(q, [quantity(a_j, "a", d=d, j=j) for j, a_j in enumerate(a)])
    exact, digits = (q.lower, q.digits) if isinstance(q, Enclosure) else (q, DIGITS)
    x = unit(exact, "q")
    value = certify(lambda: arb(0) if x == 1 else cost.f(ball(x), coefficients(d)), digits)
    return quantity(value, "f", q=x, d=d)


def abamo(q: "Number | StandIn", n: Number) -> Any:
    """q^n + n(1-q)q^(n-1): the probability that all but at most one of n events happen.

    q: the probability of each event, all independent. It may be a number, a result, or a value
        inside a function that is given to `integrate`.
    n: the number of events.

    >>> print(bounds.abamo("0.2", 2))
    0.36
    >>> print(bounds.integrate(lambda p, R: bounds.abamo(p, 2), 3, 2))
    0.6666666667
    """
    n = integer(n, "n", 1, MAX_POWER)
    if isinstance(q, StandIn | Enclosure):
        return impatient.abamo(q, n)
    return impatient.abamo(Enclosure.of(unit(q, "q"), DIGITS), n)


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
            tree = parse_expression(expression, let)
            program = FormulaProgram(d, k)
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
