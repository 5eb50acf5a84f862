"""Lower bounds on the success probability that hold at a finite strength D, for every n.

They are derived in this project and not refereed: see docs/mathematics.md and docs/proofs/deep.md.
"""

from flint import arb

from bounds.numerics.errors import InputError
from bounds.quantities.ppsz import request
from bounds.savings.analyses import AnyAnalysis, analysis_of
from bounds.values.enclosure import Enclosure, certify
from bounds.values.exact import Number, integer, unit
from bounds.values.parameters import DIGITS
from bounds.values.rule import Rule, eligibility_of

MAX_GUARANTEED_N = 10**9
DEFAULT_GUARANTEE = "sharpened"


def guarantee(
    d: Number,
    k: Number,
    n: Number,
    strength: Number,
    *,
    theta: Number = 0,
    eligibility: Number | None = None,
    analysis: AnyAnalysis = DEFAULT_GUARANTEE,
    digits: Number = DIGITS,
) -> Enclosure:
    """A lower bound on the success probability of one run, on any (d,k)-CSP with one solution.

    For PPSZ it is 2^(-n S_h), where h is the height of the trees that the strength reaches.

    d, k, n: the colours, the clause width and the number of variables.
    strength: the D of D-implication.
    theta: 0 is PPSZ. A positive theta is ImpatientPPSZ with cut-off 2.
    eligibility: c, at most 2 - log2(3), which is the default in every analysis.
    analysis: "paper" and "sharpened" count only what impatience loses, so they stay below PPSZ's
        guarantee. "deep" also counts what it gains. Your own analysis needs a `finite_extra`.
    digits: the significant digits.

    >>> print(bounds.guarantee(3, 2, 3, 1, digits=4))
    0.1666
    >>> deep = bounds.guarantee(3, 3, 1000, 10**4, theta=0.7, eligibility=0.09, analysis="deep")
    >>> deep > bounds.guarantee(3, 3, 1000, 10**4)
    True
    """
    asked, chosen = request(d, k, digits, strength=strength), analysis_of(analysis)
    n, height = integer(n, "n", 0, MAX_GUARANTEED_N), asked.height
    rule = Rule(unit(theta, "theta"), eligibility_of(eligibility))
    if not rule.patient:
        rule.need_concave()
    if height is None:
        raise TypeError("strength must be a number, not NoneType")

    finite_extra = None if rule.patient else chosen.finite_extra
    if finite_extra is None and not rule.patient:
        raise InputError(
            f"the analysis {chosen.name} gives no guarantee at a finite strength. The paper's, the "
            "sharpened and the deep one do, and so does a class of yours with `finite_extra`"
        )

    def compute() -> arb:
        extra = finite_extra(asked.d, asked.k, rule, height) if finite_extra else 0
        return arb(2) ** (-n * (asked.ball() + extra))

    label = asked.label() | {"n": n} | rule.label()
    if not rule.theta:
        del label["theta"]
    label |= {} if chosen.name == DEFAULT_GUARANTEE else {"analysis": chosen.name}
    return chosen.labelled(certify(compute, asked.digits), "guarantee", "down", label)
