"""The paper's symbols as terms, built from the library's own formulas."""

from dataclasses import dataclass
from functools import cached_property

from bounds.formulas.cuts import Q_of_R, branching
from bounds.formulas.impatient import W_below_theta, factor, leading_loss, loss_density
from bounds.formulas.privileged import placements
from bounds.kernel.terms import Cost, Log2, Root, Term, area, c, log2e, natural, real

n, i, j = map(natural, "nij")
p, q, t, x, y, z, theta = map(real, [*"pqtxyz", "theta"])


@dataclass(frozen=True)
class Family:
    """Many pairs at once: d, k and L as polynomials in the natural variables n, i and j."""

    d: Term
    k: Term
    L: Term

    @classmethod
    def of(cls, d: Term, k: Term) -> "Family":
        return cls(d=d, k=k, L=branching(d, k))

    @cached_property
    def m(self) -> Term:
        return (self.d - 2) * (self.k - 1)

    @cached_property
    def R(self) -> Term:
        return Root(p, self.L)

    @cached_property
    def Q(self) -> Term:
        return Q_of_R(self.R, self.k)

    @cached_property
    def W(self) -> Term:
        """For p <= theta."""
        return W_below_theta(p=p, Q=self.Q, theta=theta, c=c, d=self.d, k=self.k)

    def f(self, chance: Term) -> Term:
        return Cost(chance, self.d - 1, 1)

    @cached_property
    def loss(self) -> Term:
        return area(loss_density(self.W, c, self.L), p, theta)

    @cached_property
    def gain(self) -> Term:
        return area(self.f(self.Q) - self.f(Q_of_R(self.W, self.k)), p, theta)

    @cached_property
    def net(self) -> Term:
        return self.gain - self.loss

    @cached_property
    def M(self) -> Term:
        return leading_loss(theta, c, self.L)

    @cached_property
    def factor(self) -> Term:
        return factor(self.d, Log2)

    @cached_property
    def deltas(self) -> dict[str, Term]:
        """By placement. Which ones exist depends on whether k = 2."""
        return {name: delta(p, self.R) for name, delta in placements(self.d, self.k).items()}

    def saving(self, delta: Term) -> Term:
        """epsilon_priv is the least of these."""
        return log2e / self.d * area(delta, p, 1)


def any_L() -> Family:
    """Every L >= 2 with every k >= 2, whether or not a d goes with them."""
    return Family(d=None, k=j + 2, L=n + 2)


def any_pair() -> Family:
    """Every d >= 2 and k >= 2."""
    return Family.of(d=i + 2, k=j + 2)


def three_or_more() -> Family:
    """Every d >= 3 and k >= 2."""
    return Family.of(d=i + 3, k=j + 2)


def by_width() -> list[Family]:
    """The same pairs in two parts: k = 2 and k >= 3."""
    return [Family.of(d=i + 3, k=2), Family.of(d=i + 3, k=j + 3)]
