"""The epsilon of Theorem 1: the best theta, with a proof that no other does noticeably better."""

from dataclasses import dataclass, replace
from fractions import Fraction

from flint import arb

from bounds.analysis import parameters
from bounds.analysis.cut import R_ball
from bounds.analysis.margins import ANALYSES, epsilon_privileged, gain_and_loss, penalty
from bounds.analysis.record import Record
from bounds.formulas.cuts import branching
from bounds.formulas.impatient import advantage, paper_eligibility
from bounds.numerics.enclosure import Enclosure
from bounds.numerics.exact import Number, choice, short_decimal
from bounds.numerics.maximum import Sample, maximise
from bounds.numerics.precision import PrecisionError, ball, bits_for, ends, log2, working
from bounds.numerics.roots import secant

CEILING_DIGITS = 8
"""The upper bound is printed with at least this many digits, to stay within 1e-6 of epsilon."""


@dataclass(frozen=True, repr=False)
class Epsilon(Record):
    """The best saving. `epsilon` contains both the saving at `theta` and the maximum over [0, 1].

    `binding` is "both" if the optimum is where the margins meet, and "net" at a peak of net.
    """

    d: int
    k: int
    analysis: str
    theta: Fraction
    epsilon: Enclosure
    upper_bound: Enclosure
    epsilon_privileged: Enclosure
    binding: str

    @property
    def note(self) -> str:
        return ANALYSES[self.analysis]


def _meeting_point(d: int, k: int, analysis: str) -> Fraction:
    """A guess at where the privileged margin falls to max(net, 0)."""
    L, allowance = branching(d, k), epsilon_privileged(d, k)

    # Nearly a straight line in log theta, since both terms are nearly powers of theta.
    def overdraft(log_theta: arb) -> arb:
        theta = min(ends(log_theta.exp())[0], Fraction(1))
        gain, loss = gain_and_loss(d, k, theta)
        return ((penalty(L, theta, analysis) + (gain - loss).max(0)) / allowance).log()

    power = 1 if analysis == "paper" else L + 1
    start = (power * allowance / paper_eligibility(log2)).log() / power
    return ends(
        secant(overdraft, start - arb(1) / (2 * power), start - arb(1) / (4 * power)).exp()
    )[0]


def epsilon(
    d: Number, k: Number, *, analysis: str = "paper", digits: Number = parameters.DIGITS
) -> Epsilon:
    """The maximum over theta of min(net, privileged margin), and a decimal theta that gives it."""
    d, k = parameters.impatient_pair(d, k)
    choice(analysis, "analysis", ANALYSES)
    digits = parameters.digit_count(digits, parameters.MAX_EPSILON_DIGITS)
    L, places = branching(d, k), max(digits + 2, CEILING_DIGITS - 1)
    tolerance = Fraction(1, 10**places)

    def sample(theta: Fraction) -> Sample:
        margin = epsilon_privileged(d, k) - penalty(L, theta, analysis)
        return Sample(theta, *gain_and_loss(d, k, theta), margin)

    with working(bits_for(places) + 24):
        meeting = _meeting_point(d, k, analysis)
        gap = meeting * tolerance / (L + 1)
        guess = short_decimal(meeting - gap * Fraction(9, 10), meeting - gap / 100)
        last = meeting * (1 + Fraction(1, 16 * L))
        # Gain and loss are convex up to any theta with a positive advantage: docs/mathematics.md.
        if not advantage(ball(last), R_ball(last, L), d, k) > 0 or last > 1:
            raise PrecisionError(f"could not certify the best theta for d={d}, k={k}")
        nodes = [Fraction(0), meeting + gap / 100, last]
        best, ceiling = maximise(sample, nodes, guess, tolerance)
        bound = Enclosure.between(best.value, ceiling, max(digits, CEILING_DIGITS))
        allowance = Enclosure.of(epsilon_privileged(d, k), digits)
    return Epsilon(
        d,
        k,
        analysis,
        best.x,
        replace(bound, digits=digits).named("epsilon", "down", d=d, k=k, analysis=analysis),
        bound.named("upper_bound", "up", d=d, k=k, analysis=analysis),
        allowance.named("epsilon_privileged", "down", d=d, k=k),
        "both" if best.x >= guess else "net",
    )
