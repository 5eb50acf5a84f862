"""An interval with decimal ends that contains a real number, and acts as that number."""

import math
import sys
import uuid
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_EVEN, Decimal
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from typing import Any, NoReturn, Self, TypeVar

from flint import arb

from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import exact_text, ladder, working
from bounds.values import digits as printing
from bounds.values import foreign, intervals
from bounds.values.exact import Parameter, rational
from bounds.values.intervals import Interval, Offset, Rounding

GUARD_DIGITS = 6
"""The ends carry this many digits beyond those asked for."""

E = TypeVar("E", bound="Enclosure")


def _operator(symbol: str, *, reflected: bool = False) -> Callable[[Any, object], "Enclosure"]:
    def method(self: "Enclosure", value: object) -> Any:
        other = self._operand(value)
        if other is None:
            return NotImplemented
        x, y = (other, self) if reflected else (self, other)
        ends = intervals.OPERATIONS[symbol](x._ends, y._ends, max(x._places, y._places))
        result = _derived(symbol, ends, [x, y], intervals.slopes(symbol, x._ends, y._ends))
        if symbol not in ("+", "-"):
            return result
        if symbol == "+" and x.lower.copy_abs() < y.lower.copy_abs():
            x, y = y, x
        offset = x._offset.moved(symbol, y._ends, result._places)
        return _with_identity(result, result._identity, offset)

    return method


def _comparison(*true_signs: int) -> Callable[[Any, object], bool]:
    """The relation that holds if the sign of self - other is among these."""

    def method(self: "Enclosure", other: object) -> Any:
        signs = self._signs(other)
        if signs is None:
            return NotImplemented
        answers = {sign in true_signs for sign in signs}
        if len(answers) > 1:
            shown = other._ends if isinstance(other, Enclosure) else other
            sampled = "interval" in (self.rounding, getattr(other, "rounding", None))
            more = "runs will narrow the confidence interval" if sampled else "digits will tell"
            raise PrecisionError(
                f"cannot compare {self._ends} with {shown}; unless the two are equal, more {more}"
            )
        return answers.pop()

    return method


@dataclass(frozen=True, eq=False)
class Enclosure:
    """lower <= the true value <= upper. `str` gives `digits` digits, rounded as `rounding` says.

    `name` and `parameters` are its label. Arithmetic rounds outward, a comparison is
    decided or raises PrecisionError, and a format shows certified digits only.

    >>> s = bounds.S(3, 3)
    >>> f"{s:.5f}", 0.9 < s < 1
    ('0.92641', True)
    >>> print(2**s)
    1.900535879
    """

    __module__ = "bounds"

    lower: Decimal
    upper: Decimal
    digits: int = 10
    rounding: Rounding = "nearest"
    name: str = ""
    parameters: tuple[tuple[str, Parameter], ...] = ()

    __array_priority__ = -1  # above NumPy's scalars, which would widen a float32, below its arrays

    @classmethod
    def of(cls, value: arb | Fraction, digits: int) -> Self:
        """Enclose a finite Arb ball, an mpmath interval or a Fraction, rounding outward."""
        if hasattr(value, "_mpi_"):
            return cls.between(*foreign.interval_ends(value), digits)
        found = cls(*intervals.around(value, digits + GUARD_DIGITS), digits)
        if isinstance(value, Fraction):
            return standing_for(found, hex(value.numerator), hex(value.denominator))
        return found

    @classmethod
    def between(cls, low: arb | Fraction, high: arb | Fraction, digits: int) -> Self:
        """Enclose everything from low to high."""
        return cls(cls.of(low, digits).lower, cls.of(high, digits).upper, digits)

    def named(self, name: str, rounding: Rounding = "nearest", /, **parameters: Parameter) -> Self:
        """The same number under another label. A label has no bearing on comparisons."""
        return restyled(self, name=name, rounding=rounding, parameters=tuple(parameters.items()))

    # The identity and the offset are no fields, so that `dataclasses.replace` forgets them.

    @cached_property
    def _offset(self) -> Offset:
        return Offset(self._identity, Interval(Decimal(0), Decimal(0)))

    @cached_property
    def _identity(self) -> str:
        """A key that only enclosures of the same number share. Equal ends are not enough."""
        return uuid.uuid4().hex

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_identity": self._identity}

    @property
    def _ends(self) -> Interval:
        return Interval(self.lower, self.upper)

    @property
    def _exact(self) -> bool:
        return self.lower == self.upper

    @property
    def _places(self) -> int:
        return max(self.digits + GUARD_DIGITS, *(len(end.as_tuple().digits) for end in self._ends))

    # Text

    def text(self, digits: int | None = None) -> str:
        """The number with at most `digits` digits: a bound in its direction, or correctly rounded.

        >>> bounds.base(3, 3).text(3)
        '1.91'
        """
        return printing.text(self._ends, self.rounding, min(digits or self.digits, self.digits))

    def __str__(self) -> str:
        return self.text()

    def __format__(self, specification: str) -> str:
        return printing.formatted(self._ends, self.rounding, self.digits, specification)

    def __repr__(self) -> str:
        shown = self.text(15)
        exact = printing.is_short(self._ends, min(self.digits, 15))
        relation = "=" if exact else {"up": "≤", "down": "≥"}.get(self.rounding, "≈")
        if not self.name:
            return f"Enclosure({relation} {shown})" if relation in "≤≥" else f"Enclosure({shown})"
        arguments = ", ".join(
            f"{key}={exact_text(value) if isinstance(value, Fraction) else value}"
            for key, value in self.parameters
        )
        return f"{self.name}({arguments}) {'in' if shown[0] == '[' else relation} {shown}"

    # Conversions

    @property
    def middle(self) -> Decimal:
        """Halfway between the ends. Its last digits mean nothing."""
        context = intervals.context(max(self._places + 2, 30), ROUND_HALF_EVEN)
        return context.divide(context.add(self.lower, self.upper), 2)

    def __float__(self) -> float:
        value = float(self.middle)
        if not foreign.fits_a_double(self.middle):
            message = f"a float cannot hold {self}, and gives {value}; use .lower or .log10()"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return value

    @property
    def _mpmath_(self) -> Callable[[int, str], object]:
        """mpmath's hook. It is hidden from `mpf < x` and the like, which would use the middle."""
        if foreign.in_mpmath_operator(sys._getframe(1)):
            raise AttributeError("_mpmath_")
        return lambda bits, rounding: str(self.middle)

    def _sympy_(self) -> NoReturn:
        """SymPy's hook. This refusal makes its operators defer to ours, and not take our float."""
        from sympy import SympifyError

        raise SympifyError(f"{self!r}, which is an interval; use .lower, .upper or .middle")

    def __round__(self, places: int | None = None) -> "int | Enclosure":
        rounder = printing.Places(places or 0)
        value = printing.rounded(self._ends, self.rounding, self.digits, rounder, ties=False)
        if places is None:
            return int(value)
        rounding: Rounding = "nearest" if self.rounding == "interval" else self.rounding
        return Enclosure(value, value, max(self.digits, len(value.as_tuple().digits)), rounding)

    def round(self, decimals: int = 0, out: None = None) -> "int | Enclosure":
        """`round(self, decimals)`, for `numpy.round`. On an array, that calls `rint`."""
        return self.__round__(decimals)

    rint = round

    def _whole(self, function: Callable[[Decimal], int]) -> int:
        if function(self.lower) != function(self.upper):
            raise PrecisionError(f"cannot tell the whole part of {self._ends}")
        return function(self.lower)

    def __floor__(self) -> int:
        return self._whole(math.floor)

    def __ceil__(self) -> int:
        return self._whole(math.ceil)

    def __int__(self) -> int:
        return self._whole(int)

    # Comparisons

    def _signs(self, other: object) -> set[int] | None:
        """The signs that self - other may have, or None if other is no number."""
        if isinstance(other, Enclosure):
            apart = self.upper < other.lower or other.upper < self.lower
            if not apart and self._exact == other._exact and self._identity == other._identity:
                return {0}
            if not apart and (sign := self._offset.sign_against(other._offset)):
                return {sign}
        value = other if isinstance(other, Enclosure) else foreign.exact_value(other)
        if value is None or (isinstance(value, Decimal) and value.is_nan()):
            return None
        low, high = value._ends if isinstance(value, Enclosure) else (value, value)
        return self._ends.signs_against(low, high)

    __lt__, __le__ = _comparison(-1), _comparison(-1, 0)
    __gt__, __ge__ = _comparison(1), _comparison(1, 0)
    __eq__ = _comparison(0)

    def __hash__(self) -> int:
        return foreign.hash_of(self.lower) if self._exact else hash(self._identity)

    def __contains__(self, value: object) -> bool:
        if isinstance(value, Enclosure):
            return self.lower <= value.lower and value.upper <= self.upper
        from_mpmath = hasattr(value, "_mpi_") or hasattr(value, "_mpf_")
        exact = foreign.exact_value(value) if from_mpmath else None
        return 0 in (self._signs(rational(value, "value") if exact is None else exact) or ())

    # Arithmetic

    def _operand(self, value: object) -> "Enclosure | None":
        if isinstance(value, Enclosure):
            return value
        exact = foreign.exact_value(value)
        if isinstance(exact, Decimal):
            if not exact.is_finite():
                raise InputError(f"cannot calculate with {value}")
            return Enclosure(exact, exact, self.digits)
        return None if exact is None else Enclosure.of(exact, self.digits)

    __add__, __radd__ = _operator("+"), _operator("+", reflected=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", reflected=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", reflected=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", reflected=True)
    __pow__, _power_of = _operator("**"), _operator("**", reflected=True)

    def __rpow__(self, base: object) -> "Enclosure":
        if isinstance(base, float) and foreign.in_power_of_fraction():
            base = Enclosure(*foreign.before_rounding(base), self.digits)
        return self._power_of(base)

    def __neg__(self) -> "Enclosure":
        return 0 - self

    def __pos__(self) -> Self:
        return self

    def __abs__(self) -> "Enclosure":
        if self.lower >= 0:
            return self
        return _derived("abs", intervals.absolute(self._ends), [self], [self._ends.sign])

    def sqrt(self) -> "Enclosure":
        """The square root. `numpy.sqrt`, `numpy.exp` and `numpy.log` call these methods."""
        return self ** Decimal("0.5")

    def exp(self) -> "Enclosure":
        """e to this power."""
        return _derived("exp", intervals.exponential(self._ends, self._places), [self], [1])

    def log(self) -> "Enclosure":
        """The natural logarithm."""
        return _derived("log", intervals.logarithm(self._ends, None, self._places), [self], [1])

    def log2(self) -> "Enclosure":
        """The logarithm to base 2, also of a number that is too small for a float.

        >>> print(bounds.guarantee(3, 2, 10_000, 7, digits=4).log2())
        -6536
        """
        return _derived("log2", intervals.logarithm(self._ends, 2, self._places), [self], [1])

    def log10(self) -> "Enclosure":
        """The logarithm to base 10.

        >>> print(bounds.R(3, 2, "1e-500", digits=4).log10())
        -500.0
        """
        return _derived("log10", intervals.logarithm(self._ends, 10, self._places), [self], [1])


def _derived(
    operation: str, ends: Interval, operands: list[Enclosure], slopes: Iterable[int]
) -> Enclosure:
    """The result of an operation. It has the digits of its least precise operand, less any that
    cancelled.
    """
    rounding = intervals.inherited([x.rounding for x in operands], slopes)
    inexact = [x for x in operands if not x._exact]
    digits = min(x.digits for x in inexact or operands)
    if rounding != "interval":
        certain = printing.certain_digits(ends, digits)
        digits, rounding = (certain, rounding) if certain else (min(digits, 2), "nearest")
    sources = [x.lower if x._exact else x._identity for x in operands]
    return standing_for(Enclosure(*ends, digits, rounding), operation, *sources)


# From balls to enclosures


def bits_for(digits: int) -> int:
    return (digits + GUARD_DIGITS) * 10 // 3


def certify_all(compute: Callable[[], Sequence[arb]], digits: int) -> list[Enclosure]:
    """Run `compute` at rising precision until every ball has `digits` significant digits."""
    needed = bits_for(digits)
    for bits in ladder(needed + 24):
        with working(bits):
            balls = compute()
            if all(x.is_finite() and x.rel_accuracy_bits() >= needed for x in balls):
                return [Enclosure.of(x, digits) for x in balls]
    raise PrecisionError(f"could not certify {digits} digits with {bits} bits of precision")


def certify(compute: Callable[[], arb], digits: int) -> Enclosure:
    return certify_all(lambda: [compute()], digits)[0]


# Identities. Two inexact numbers are equal only if one of these functions has said so, and a wrong
# word here makes a wrong comparison. So they are for the package's own results alone.


def _with_identity(value: E, identity: str, offset: Offset | None = None, **changes: Any) -> E:
    copy = replace(value, **changes)
    object.__setattr__(copy, "_identity", identity)
    object.__setattr__(copy, "_offset", offset or copy._offset)
    return copy


def quantity(value: E, name: str, rounding: Rounding = "nearest", /, **parameters: Parameter) -> E:
    """The value under a label that determines it. It equals any other quantity of that label."""
    labelled = value.named(name, rounding, **parameters)
    return _with_identity(labelled, repr((name, sorted(labelled.parameters))))


def standing_for(value: E, *description: object) -> E:
    """A copy that equals any other with this description, which must determine the number."""
    return _with_identity(value, sha256(repr(description).encode()).hexdigest())


def identity_of(value: Enclosure) -> str:
    """What describes the value, for the description of a number that is computed from it."""
    return value._identity


def offset_from(value: E, reference: Enclosure, amount: Enclosure) -> E:
    """A copy that is known to be reference + amount, and so compares with the reference."""
    identity = reference._identity if amount.lower == amount.upper == 0 else value._identity
    return _with_identity(
        value, identity, reference._offset.moved("+", amount._ends, amount._places)
    )


def restyled(value: E, **style: Any) -> E:
    """The same number with other digits, another rounding or another label."""
    return _with_identity(value, value._identity, value._offset, **style)
