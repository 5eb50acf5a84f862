"""The second opinion on the averaged theorem: its definitions taken literally, and integrated in p.

Like `second_opinion`, it shares no code with the certified route, and certifies nothing.
"""

from functools import cache
from typing import Any

from tests.second_opinion import SecondOpinion


class AveragedOpinion(SecondOpinion):
    def V(self, p: Any, e: Any) -> Any:
        """By Newton's method from 0, which rises to the least root of a convex equation."""
        n, s, V = self.d - 1, self.k - 1, self.mp.zero
        mu = 1 - p - n * e
        for _ in range(200):
            excess = p + n * e * V ** (s * (n - 1)) + mu * V ** (s * n) - V
            slope = n * s * ((n - 1) * e * V ** (s * (n - 1) - 1) + mu * V ** (s * n - 1)) - 1
            if excess <= V * self.mp.eps:
                break
            V -= excess / slope
        return V

    def terms(self, p: Any, e: Any, layers: int) -> dict[str, list[Any]]:
        """a_0, ..., a_T for each kind of leaf."""
        n, s, L, R, V = self.d - 1, self.k - 1, self.L, self.R(p), self.V(p, e)
        q = V**s
        P, M = p + n * e * q ** (n - 1), (1 - p - n * e) * q**n
        w = L * M / V
        r = w + L * (n - 1) * e * q ** (n - 1) / V
        u = s * (n - 1) * P / V * self.mp.ln(P / p)
        Y_1, Y_s = (p + (1 - p) * (p + (1 - p) * R ** (n * L)) ** m for m in (1, s))
        kinds = {
            "mixed": (R ** (s - 1), 0),
            "double": (R**s * min(Y_1 / R, (Y_s / R) ** 2), p**s * (2 - p)),
            "last": (R**s, 0),
        }
        found = {}
        for kind, (alpha, sigma) in kinds.items():
            a, b = [self.mp.ln(alpha / q)], max(0, 1 - sigma / q)
            for t in range(layers):
                a.append(w * a[-1] - u * r**t * b)
            found[kind] = a
        return found

    def integrals(self, theta: Any, layers: int) -> dict[str, list[Any]]:
        """The integral of kappa a_t for each kind of leaf, up to t = T."""
        n, theta = self.d - 1, self.number(theta)

        @cache
        def at(p: Any) -> tuple[Any, dict[str, list[Any]]]:
            c = self.c if p < theta else 0
            q = self.V(p, c * (theta - p)) ** (self.k - 1)
            kappa = -q * self.mp.diff(self.expected_log, q) - n * c * q**n
            return kappa, self.terms(p, c * (theta - p), layers)

        def integral(kind: str, t: int) -> Any:
            points = [0, theta / 2, theta, self.edge]
            return self.mp.quad(lambda p: at(p)[0] * at(p)[1][kind][t], points, maxdegree=3)

        return {kind: [integral(kind, t) for t in range(layers + 1)] for kind in at(theta)[1]}

    def gain_and_loss(self, theta: Any) -> tuple[Any, Any]:
        theta = self.number(theta)
        q = cache(lambda p: self.V(p, self.c * (theta - p)) ** (self.k - 1))
        gain = self.mp.quad(
            lambda p: self.expected_log(self.Q(p)) - self.expected_log(q(p)), [0, theta]
        )
        return gain, self.mp.quad(lambda p: self.c * q(p) ** (self.d - 1), [0, theta])
