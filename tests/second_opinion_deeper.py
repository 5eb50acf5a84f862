"""The second opinion below level 3: the ideal tree and the deep theorem, taken literally.

Like `second_opinion`, it shares no code with the certified route, and certifies nothing.
"""

from functools import cache
from itertools import pairwise
from typing import Any

from tests.second_opinion import SecondOpinion

_SCAN = 400


class DeeperOpinion(SecondOpinion):
    def Phi(self, w: Any, p: Any, e: Any, cutoff: int) -> Any:
        ready = self.mp.fsum(self.plausible(w ** (self.k - 1), j) for j in range(cutoff))
        return p + e * ready + (1 - p - e) * w**self.L

    def _touching(self, theta: Any, cutoff: int) -> list[tuple[Any, Any]]:
        """Each (w, p) at which two roots of w = Phi(w) merge, by a scan; and the limit at w = 1."""

        def p_of(w: Any) -> Any:  # Phi is linear in p
            start, end = (self.Phi(w, p, self.c * (theta - p), cutoff) - w for p in (0, 1))
            return start / (start - end)

        def slope(w: Any) -> Any:
            return self.mp.diff(p_of, w)

        grid = [self.mp.mpf(i) / _SCAN for i in range(1, _SCAN)]
        values = [p_of(w) for w in grid]
        peaks = [
            self.mp.findroot(slope, (grid[i - 1], grid[i + 1]), solver="illinois", verify=False)
            for i in range(1, len(grid) - 1)
            if values[i - 1] < values[i] > values[i + 1]
        ]
        with self.mp.extraprec(self.mp.prec * (cutoff + 1)):
            last = 1 - self.mp.mpf(10) ** -(self.mp.dps // (cutoff + 2) + 2)
            return [(w, p_of(w)) for w in (*peaks, last)]

    def _least_root(self, p: Any, e: Any, cutoff: int, touching: list[tuple[Any, Any]]) -> Any:
        """By bisection, below the first touching point that p has not passed."""
        low, high = self.mp.zero, next((w for w, limit in touching if limit >= p), None)
        if high is None:
            return self.mp.one
        for _ in range(self.mp.prec):
            middle = (low + high) / 2
            low, high = (middle, high) if self.Phi(middle, p, e, cutoff) > middle else (low, middle)
        return low

    def ideal_net(self, theta: Any, cutoff: int = 2, depth: int | None = None) -> Any:
        theta = self.number(theta)
        touching = self._touching(theta, cutoff) if depth is None else []

        def saved(p: Any) -> Any:
            e, w = self.c * (theta - p), self.R(p)
            if depth is None:
                w = self._least_root(p, e, cutoff, touching)
            for _ in range(depth or 0):
                w = self.Phi(w, p, e, cutoff)
            q = w ** (self.k - 1)
            charge = (1 - self.c) * self.expected_log(q) + self.c * self.expected_log(q, cutoff)
            return self.expected_log(self.Q(p)) - charge

        kinks = [p for p in (self.edge, *(p for _, p in touching)) if 0 < p < theta]
        return self.mp.quad(saved, sorted([0, *kinks, theta]))

    def PPSZ_on_the_ideal_tree(self, strength: int) -> Any:
        """By the law of the size of the least cut, built up size by size."""

        def cost(p: Any) -> Any:
            below = [p]  # the law of a variable node's cut
            for _ in range(strength):
                clause = [0, *self._power(below, self.k - 1, strength)]
                below = [(1 - p) * x for x in self._power(clause, self.d - 1, strength)]
                below[0] += p
            return self.expected_log(self.mp.fsum(clause))

        return self.mp.quad(cost, [0, 1], method="gauss-legendre")

    def _power(self, law: list[Any], n: int, length: int) -> list[Any]:
        """The first terms of the law of a sum of n independent copies."""
        total = [self.mp.one]
        for _ in range(n):
            terms = [self.mp.zero] * length
            for i, x in enumerate(total):
                for j, y in enumerate(law[: length - i]):
                    terms[i + j] += x * y
            total = terms
        return total

    def R_at_height(self, p: Any, height: int | None) -> Any:
        if height is None:
            return self.R(p)
        R = self.mp.zero
        for _ in range((height + 1) // 2):
            R = p + (1 - p) * R**self.L
        return R

    def deep_V(self, p: Any, theta: Any, piece: Any, height: int | None = None) -> tuple[Any, bool]:
        """V_T for a piece (up_to, levels, first_share), and whether the conditions hold at p."""
        d, k, L, (_, T, share), p = self.d, self.k, self.L, piece, self.number(p)
        root = self.R(p) if height is None else None

        def R(t: int) -> Any:
            return root if height is None else self.R_at_height(p, height - 2 * (T - t))

        @cache
        def ceiling(lowest: Any, top: Any) -> Any:
            double = p + (1 - p) * (p + (1 - p) * lowest ** ((d - 1) * L)) ** (k - 1)
            return top ** (k - 2) * double

        V = coin = R(0)
        holds, marked = T == 0 or p > 0, self.c * (self.number(theta) - p)
        for t in range(1, T + 1):
            e = marked * self.number(share) if t == 1 else marked
            q, mu = V ** (k - 1), 1 - p - (d - 1) * e
            V = p + mu * q ** (d - 1) + (d - 1) * e * q ** (d - 2)
            coin = max(V, coin * (1 + (d - 2) * e / (mu * q)))
            holds = holds and mu > 0 and coin < 1 and V ** (k - 1) < ceiling(R(t - 2), R(t))
        return V, holds

    def deep_epsilon(self, theta: Any, schedule: Any, height: int | None = None) -> Any:
        def saved(p: Any, piece: Any) -> Any:
            V, R = self.deep_V(p, theta, piece, height)[0], self.R_at_height(p, height)
            gain = self.expected_log(R ** (self.k - 1)) - self.expected_log(V ** (self.k - 1))
            return gain - self.c * V**self.L

        total, ends = 0, [0, *(self.number(piece[0]) for piece in schedule)]
        for (low, high), piece in zip(pairwise(ends), schedule, strict=True):
            points = [low, self.edge, high] if low < self.edge < high else [low, high]
            total += self.mp.quad(lambda p: saved(p, piece), points, method="gauss-legendre")  # noqa: B023
        return total
