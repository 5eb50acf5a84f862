"""The parameters of the deep theorem, which the search and the proof share."""

from dataclasses import dataclass
from fractions import Fraction

from bounds.formulas import Real
from bounds.formulas.cuts import R_at_height, branching, critical
from bounds.inputs.rule import Rule


@dataclass(frozen=True)
class DeepSetting:
    """d, k, the rule and the height H of the trees. A height of None is infinite."""

    d: int
    k: int
    rule: Rule
    height: int | None = None

    @property
    def L(self) -> int:
        return branching(self.d, self.k)

    def roots(self, p: Real, R: Real, count: int) -> list[Real]:
        """R_(h-2), R_h, ..., R_H for `count` levels, where H = h + 2 count. R is the last one."""
        if self.height is None:
            return [R] * (count + 2)
        heights = range(self.height - 2 * count - 2, self.height, 2)
        return [*(R_at_height(p, self.L, h) if h > 0 else 0 for h in heights), R]

    def along_R(self, high: Fraction) -> bool:
        """Whether a range of p that ends at `high` is parametrised by R, and not by p.

        That is so at an infinite height up to p = 1 - 1/L, where no formula gives R from p.
        """
        return self.height is None and high <= critical(self.L)

    def R_at(self, p: Real) -> Real:
        """R at p, on a range that is parametrised by p."""
        return 1 if self.height is None else R_at_height(p, self.L, self.height)
