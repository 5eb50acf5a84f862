"""The commands `prove` and `integrate`."""

from collections.abc import Sequence
from typing import Annotated

from typer import Argument, Option

from bounds.cli.options import Definitions, Digits, Ds, Jobs, Ks, definitions, pairs, span, workers
from bounds.language.domain import depends_on_the_pair, is_theta
from bounds.language.integral import Integral
from bounds.language.prover.inequality import Question
from bounds.numerics.errors import InputError
from bounds.numerics.parallel import run_all
from bounds.output.proof_tables import integral_table, proof_table
from bounds.output.table import Table
from bounds.values.exact import Number, quoted
from bounds.values.parameters import DIGITS

_LANGUAGE = (
    "in plain text or LaTeX. It may use p, R, Q, W, theta, c, d, k, L, S, loss, gain, net, f(q), "
    "abamo(q, n), and log2 of a rational number."
)
RangeOfP = Annotated[
    str,
    Option(
        "--p",
        metavar="LOW..HIGH",
        help="The range of p. An end may be theta, or a formula in d, k and L: 0..1-1/L.",
    ),
]
ValueOfC = Annotated[
    str | None, Option(metavar="C", help="c, from 0 to 1; by default the paper's 2 − log₂3.")
]


def _thetas(text: str | None) -> Number | Sequence[Number] | None:
    if text is None:
        return None
    low, high = span(text, "theta")
    return (low, high) if ".." in text else low


def _ps(text: str) -> Sequence[Number]:
    first, dots, last = text.partition("..")
    if any(is_theta(end) or depends_on_the_pair(end) for end in (first, last)):
        return first, last if dots else first
    return span(text, "p")


def prove(
    inequality: Annotated[
        str,
        Argument(metavar="INEQUALITY", help=f"A comparison or a chain of them, {_LANGUAGE}"),
    ],
    d: Ds,
    k: Ks,
    theta: Annotated[
        str | None, Option(metavar="LOW..HIGH", help="One θ, or a range for every θ in it.")
    ] = None,
    p: RangeOfP = "0..1",
    eligibility: ValueOfC = None,
    let: Definitions = None,
    jobs: Jobs = None,
) -> Table:
    """Prove or refute your own inequality, for every p and θ in a range.

    The verdict is proved, refuted with a point where the inequality fails, or undecided. Ranges
    include their ends. The exit status is 1 unless it is proved at every d and k.

    Example: ppsz-bounds prove "R <= p + 2*p**L" --d 3..8 --k 2..5

    Over θ: ppsz-bounds prove "W >= R" --d 3 --k 2 --theta 0..0.45 --p 0..theta
    """
    thetas, ps, names = _thetas(theta), _ps(p), definitions(let)
    questions = [
        (Question(inequality, *pair, theta=thetas, p=ps, eligibility=eligibility, let=names),)
        for pair in pairs(d, k)
    ]
    return proof_table(run_all(Question.answer, questions, workers(jobs)))


def integrate(
    expression: Annotated[str, Argument(metavar="EXPRESSION", help=f"The integrand, {_LANGUAGE}")],
    d: Ds,
    k: Ks,
    p: RangeOfP = "0..1",
    theta: Annotated[
        str | None, Option(metavar="NUMBER", help="The θ of W, loss, gain and net.")
    ] = None,
    eligibility: ValueOfC = None,
    let: Definitions = None,
    digits: Digits = str(DIGITS),
    jobs: Jobs = None,
) -> Table:
    """Integrate your own expression over p, with certified digits.

    Here f(q) = E log₂(1 + Bin(d−1, 1−q)) is a variable's cost in bits, so f(Q) integrates to S. A
    denominator must not vanish in the range. For a case distinction, split the range of p.

    Example: ppsz-bounds integrate "f(Q)" --d 3..5 --k 2

    The net saving: ppsz-bounds integrate "f(Q) - f(W^(k-1)) - c W^L" --d 3 --k 2 --theta 0.04
    --p 0..theta
    """
    if theta is not None and ".." in theta:
        raise InputError("an integral takes one value of theta, not a range")
    if ".." not in p:
        raise InputError(f"an integral needs a range of p, such as 0..theta, not {quoted(p)}")
    ps, names = _ps(p), definitions(let)
    integrals = [
        Integral(
            expression, *pair, p=ps, theta=theta, eligibility=eligibility, let=names, digits=digits
        )
        for pair in pairs(d, k)
    ]
    values = run_all(Integral.value, [(integral,) for integral in integrals], workers(jobs))
    return integral_table(expression, ps, integrals, values)
