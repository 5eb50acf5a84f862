"""The parameters of ImpatientPPSZ (theta, the eligibility c and the cut-off), and of its trees."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from bounds.formulas import Real
from bounds.formulas.cuts import R_at_height, branching, critical
from bounds.formulas.impatient import paper_eligibility
from bounds.numerics.errors import InputError
from bounds.numerics.precision import ball, log2, sign
from bounds.values.exact import Number, Parameter, unit

PAPER = "paper"
BEST = "best"
"""The two words that can stand for an eligibility: the paper's c, and the best c found."""


@dataclass(frozen=True)
class Rule:
    """When ImpatientPPSZ sets a variable early. The default, with theta = 0, is PPSZ.

    A variable placed before `theta` is eligible with probability `eligibility`, for which None
    means the paper's c. An eligible variable is set once at most `cutoff` colours are plausible.
    """

    theta: Fraction = Fraction(0)
    eligibility: Fraction | None = None
    cutoff: int = 2

    @property
    def c(self) -> arb:
        """The eligibility, as a ball at the working precision."""
        return paper_eligibility(log2) if self.eligibility is None else ball(self.eligibility)

    @property
    def rough_c(self) -> float:
        """The eligibility as a double, for curves, searches and random draws."""
        return float(paper_eligibility(math.log2) if self.eligibility is None else self.eligibility)

    @property
    def patient(self) -> bool:
        """Whether no variable is ever eligible, so that the algorithm is PPSZ."""
        return self.theta == 0 or self.eligibility == 0

    @property
    def concave(self) -> bool:
        """Whether the cost is concave in the number of colours, as Lemma 8 needs."""
        at_most_c = self.eligibility is None or sign(lambda: Rule().c - self.c) > 0
        return self.cutoff == 2 and at_most_c

    def label(self) -> dict[str, Parameter]:
        """theta, and the eligibility unless it is the paper's, to name a result by."""
        given = {"theta": self.theta, "eligibility": self.eligibility}
        return {name: value for name, value in given.items() if value is not None}

    def need_concave(self) -> None:
        """Raise InputError unless the analyses cover this rule."""
        if not self.concave:
            raise InputError(
                "there is no guarantee for an eligibility above 2 - log2(3) = 0.41503...: the "
                "cost is then not concave, and Lemma 8 fails. Give a smaller one or leave it out. "
                "`ideal` takes any eligibility"
            )


def eligibility_of(value: Number | None) -> Fraction | None:
    """A caller's eligibility. None and "paper" are the paper's c, which a Rule holds as None."""
    return None if value is None or is_word(value, PAPER) else unit(value, "eligibility")


def is_word(value: object, word: str) -> bool:
    """Whether a caller gave this word, in any letter case, in place of a number."""
    return isinstance(value, str) and value.strip().casefold() == word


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


class Piece(NamedTuple):
    """How the deep theorem is applied on one range of p, from the previous piece's end to `up_to`.

    It is used with T = `levels`, e_1 = `first_share` times e, and e_t = e on the other levels.
    """

    up_to: Fraction
    levels: int
    first_share: Fraction = Fraction(1)


Schedule = tuple[Piece, ...]
