"""The definitions taken literally in mpmath: a root-finder inside a quadrature over p.

This shares no code with the certified route, on purpose, and certifies nothing. The tests and
the benchmark hold the two against each other.
"""

from fractions import Fraction
from functools import cache, lru_cache
from math import comb
from typing import Any

import mpmath


class SecondOpinion:
    """One pair (d, k) at a fixed number of working digits, in a private mpmath context."""

    def __init__(self, d: int, k: int, digits: int, eligibility: Any = None) -> None:
        self.mp = mpmath.mp.clone()
        self.mp.dps = digits
        self.d, self.k, self.L = d, k, (d - 1) * (k - 1)
        self.c = 2 - self.mp.log(3, 2) if eligibility is None else self.number(eligibility)
        self.edge = 1 - self.mp.mpf(1) / self.L
        # An integrand asks for R(p) several times, and always for the same logarithms.
        self._root = lru_cache(maxsize=1)(lambda p, _bits: self._newton(p))
        self._log2 = cache(lambda n, _bits: self.mp.log(n, 2))

    def number(self, x: Any) -> Any:
        return (
            self.mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else self.mp.mpf(x)
        )

    def R(self, p: Any) -> Any:
        """The least root of R = p + (1-p) R^L."""
        p = self.number(p)
        return self.mp.one if p >= self.edge else self._root(p, self.mp.prec)

    def _newton(self, p: Any) -> Any:
        """Newton's method climbs from 0 to the least root."""
        R, L = self.mp.zero, self.L
        with self.mp.extraprec(self.mp.prec):  # the root is nearly double at the edge
            late, tolerance = 1 - p, self.mp.sqrt(self.mp.eps)
            for _ in range(self.mp.prec):
                rise = (p + late * R**L - R) / (1 - L * late * R ** (L - 1))
                R += rise
                if rise <= R * tolerance:
                    break
        return +R

    def Q(self, p: Any) -> Any:
        return self.R(p) ** (self.k - 1)

    def W(self, p: Any, theta: Any) -> Any:
        p, theta, n = self.number(p), self.number(theta), self.d - 1
        if p >= theta:
            return self.R(p)
        q, marked = p ** (self.k - 1), self.c * (theta - p)
        abamo = q**n + n * (1 - q) * q ** (n - 1)
        return p + marked * abamo + (1 - p - marked) * self.Q(p) ** n

    def plausible(self, q: Any, j: int) -> Any:
        """Pr[J_1 + ... + J_(d-1) = j], where each J is 0 with probability q."""
        return comb(self.d - 1, j) * (1 - q) ** j * q ** (self.d - 1 - j)

    def expected_log(self, q: Any, least: int = 1) -> Any:
        """E log2 max(least, 1 + J_1 + ... + J_(d-1))."""
        logs = [self._log2(max(least, 1 + j), self.mp.prec) for j in range(self.d)]
        return self.mp.fsum(self.plausible(q, j) * log for j, log in enumerate(logs) if log)

    def S(self) -> Any:
        return self.mp.quad(lambda p: self.expected_log(self.Q(p)), [0, self.edge])

    def S_at_height(self, height: int) -> Any:
        def cost(p: Any) -> Any:
            R = p
            for _ in range(height // 2):
                R = p + (1 - p) * R**self.L
            return self.expected_log(R ** (self.k - 1))

        return self.mp.quad(cost, self.mp.linspace(0, 1, 9))

    def _up_to(self, theta: Any, density: Any) -> Any:
        """mpmath's tolerance is absolute, so the integrand is scaled up to about 1."""
        theta = self.number(theta)
        points = [0, self.edge, theta] if theta > self.edge else [0, theta]
        scale = theta ** (self.L + 1)
        return self.mp.quad(lambda p: density(p) / scale, points) * scale

    def loss(self, theta: Any) -> Any:
        return self._up_to(theta, lambda p: self.c * self.W(p, theta) ** self.L)

    def gain(self, theta: Any) -> Any:
        """The two costs agree to about L log10(1/theta) digits, so those are added."""
        cancelled = int(-(self.L + 1) * self.mp.log10(self.number(theta)))

        def density(p: Any) -> Any:
            with self.mp.extradps(cancelled + 5):
                impatient = self.W(p, theta) ** (self.k - 1)
                return self.expected_log(self.Q(p)) - self.expected_log(impatient)

        return self._up_to(theta, density)

    def net(self, theta: Any) -> Any:
        return self.gain(theta) - self.loss(theta)
