"""The paper's symbols as terms, built from the library's own formulas."""

from dataclasses import dataclass

from bounds.formulas.cuts import Q_of_R, branching
from bounds.formulas.impatient import W_below_theta, factor, leading_loss, loss_density, placements
from bounds.ledger.kernel.terms import Cost, Log2, Root, Term, area, c, log2e, natural, real

i, j = map(natural, "ij")
"""The variables that run through a family of pairs. A theorem's text cannot name them."""
n = natural("n")
p, q, t, x, y, z, theta = map(real, [*"pqtxyz", "theta"])


@dataclass(frozen=True, slots=True)
class Family:
    """Infinitely many pairs (d, k) at once: d, k and L as polynomials in i and j."""

    d: Term
    k: Term
    L: Term

    @classmethod
    def of(cls, d: Term, k: Term) -> "Family":
        return cls(d=d, k=k, L=branching(d, k))

    @property
    def m(self) -> Term:
        """The exponent of p in Proposition 28's bound on W."""
        return (self.d - 2) * (self.k - 1)

    @property
    def R(self) -> Term:
        return Root(p, self.L)

    @property
    def Q(self) -> Term:
        return Q_of_R(self.R, self.k)

    @property
    def W(self) -> Term:
        """The paper's W for p <= theta. For a larger p this term is not W, which is then R."""
        return W_below_theta(p=p, Q=self.Q, theta=theta, c=c, d=self.d, k=self.k)

    def f(self, chance: Term) -> Term:
        """E log2(1 + Bin(d-1, 1-chance)): the cost if each wrong colour is cut with this chance."""
        return Cost(chance, self.d - 1, 1)

    @property
    def loss(self) -> Term:
        """The left side of Proposition 22."""
        return area(loss_density(self.W, c, self.L), p, theta)

    @property
    def gain(self) -> Term:
        """Minus the left side of Proposition 23."""
        return area(self.f(self.Q) - self.f(Q_of_R(self.W, self.k)), p, theta)

    @property
    def net(self) -> Term:
        return self.gain - self.loss

    @property
    def M(self) -> Term:
        """c theta^(L+1)/(L+1), the main term of Propositions 22 and 23."""
        return leading_loss(theta, c, self.L)

    @property
    def factor(self) -> Term:
        """1 + (d-1) log2(1 - 1/d), from the end of the proof of Lemma 19."""
        return factor(self.d, Log2)

    @property
    def deltas(self) -> dict[str, Term]:
        """Appendix B's delta for each placement. Which placements exist depends on k = 2."""
        return {name: delta(p, self.R) for name, delta in placements(self.d, self.k).items()}

    @property
    def worst_placement(self) -> str:
        """The placement that the claim delta-worst says has the least delta."""
        under = "one level-1 node" if self.k == 2 else "different level-1 nodes"
        return f"level 3, under {under}"

    def saving(self, delta: Term) -> Term:
        """log2(e)/d times the integral of delta. epsilon_priv is the least over the placements."""
        return log2e / self.d * area(delta, p, 1)


def any_pair() -> Family:
    """Every d >= 2 and k >= 2."""
    return Family.of(d=i + 2, k=j + 2)


def any_L() -> Family:
    """Every L >= 2 with every k >= 2. That includes all pairs but (2, 2); d itself has no value."""
    return Family(d=None, k=j + 2, L=i + 2)


def three_or_more() -> Family:
    """Every d >= 3 and k >= 2."""
    return Family.of(d=i + 3, k=j + 2)


def by_width() -> list[Family]:
    """The pairs of `three_or_more` in two parts: k = 2 and k >= 3."""
    return [Family.of(d=i + 3, k=2), Family.of(d=i + 3, k=j + 3)]


def includes(wide: Family, narrow: Family) -> bool:
    """Whether each pair of `narrow` is one of `wide`. Only the three named families compare."""
    chain = [any_pair(), any_L(), three_or_more()]
    return wide in chain and narrow in chain[chain.index(wide) :]
