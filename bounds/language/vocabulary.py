"""The paper's constants and functions as exact symbols, and the balls that they stand for.

An irrational constant is a named symbol while terms are collected, and a ball only when a sign is
needed. Logarithms are split into those of primes, and log2(3) is 2 - c with the paper's c. So all
linear relations between logarithms and c cancel exactly. No step assumes that there are no others.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Protocol

from flint import arb, ctx, fmpz

from bounds.formulas import Real
from bounds.formulas.cost import cost_coefficients, f
from bounds.formulas.cuts import Q_of_R, branching, critical
from bounds.numerics.precision import log2, working
from bounds.quantities.cost import S_closed_form
from bounds.quantities.cut import R_ball
from bounds.quantities.margins import gain_and_loss
from bounds.values.rule import Rule

INTEGRALS = frozenset({"gain", "loss"})
MAX_INTEGRAL_BITS = 1024
MAX_CONSTANT_BITS = 16_384


class NumberSystem(Protocol):
    """The arithmetic in which a formula is evaluated: `Ratio`, its dry run `Size`, or balls."""

    def of(self, value: Real, /) -> Real: ...

    def symbol(self, name: str, /) -> Real: ...


@dataclass(frozen=True)
class Constants:
    """Gives the ball for a constant's name. `loss` and `gain` are taken at the rule's theta."""

    d: int
    k: int
    rule: Rule

    def __call__(self, name: str) -> arb:
        return _constant(self, name, ctx.prec)


@lru_cache(maxsize=4096)
def _integrals(at: Constants, bits: int) -> dict[str, arb]:
    with working(bits):
        gain, loss = gain_and_loss(at.d, at.k, at.rule)
    return {"gain": gain, "loss": loss}


@lru_cache(maxsize=4096)
def _constant(at: Constants, name: str, bits: int) -> arb:
    if name == "c":
        return Rule().c
    if name in INTEGRALS:
        return _integrals(at, min(bits, MAX_INTEGRAL_BITS))[name]
    function, _, argument = name.removesuffix(")").partition("(")
    with working(min(bits, MAX_CONSTANT_BITS)):
        if function == "log2":
            return log2(int(argument))
        if function == "R":
            return R_ball(Fraction(argument), branching(at.d, at.k))
        if function == "S":
            return S_closed_form(at.d, at.k)
    raise KeyError(name)


class Vocabulary:
    """The values of the language's names, in the number system `kind`.

    A subclass gives p, R, W and theta on its own part of the range. If the algorithm is `patient`,
    loss and gain are exactly 0.
    """

    R: Real

    def __init__(self, d: int, k: int, eligibility: Fraction | None, kind: NumberSystem) -> None:
        self.d, self.k, self.L, self.kind = d, k, branching(d, k), kind
        self.c: Real = kind.symbol("c") if eligibility is None else kind.of(eligibility)
        self.patient = eligibility == 0
        self._coefficients: dict[int, list[Real]] = {}

    def named(self, name: str) -> Real:
        return self.kind.of(getattr(self, name))

    @property
    def Q(self) -> Real:
        return Q_of_R(self.R, self.k)

    @property
    def S(self) -> Real:
        return self.kind.symbol("S") if self.L > 1 else self.kind.of(0)

    @property
    def loss(self) -> Real:
        return self.kind.of(0) if self.patient else self.kind.symbol("loss")

    @property
    def gain(self) -> Real:
        return self.kind.of(0) if self.patient else self.kind.symbol("gain")

    @property
    def net(self) -> Real:
        return self.gain - self.loss

    def R_at(self, p: Fraction) -> Real:
        """R at one fixed p, as a constant."""
        if p >= critical(self.L):
            return self.kind.of(1)
        return self.kind.symbol(f"R({p})") if p > 0 else self.kind.of(0)

    def f(self, q: Real, d: int) -> Real:
        """E log2(1 + Bin(d-1, 1-q)), a polynomial in q with logarithms for coefficients."""
        if d not in self._coefficients:
            self._coefficients[d] = cost_coefficients(d, self.log2)
        return f(q, self._coefficients[d])

    def log2(self, x: int | Fraction) -> Real:
        """The binary logarithm of a positive rational number."""
        total: Real = self.kind.of(0)
        for whole, sign in ((x.numerator, 1), (x.denominator, -1)):
            for prime, power in fmpz(whole).factor():
                total += self._log2_of_prime(int(prime)) * (sign * int(power))
        return total

    def _log2_of_prime(self, prime: int) -> Real:
        if prime == 2:
            return 1
        return 2 - self.kind.symbol("c") if prime == 3 else self.kind.symbol(f"log2({prime})")
