"""The closed form for epsilon: each check fails for a false constant, and the manual's numbers are
the checked ones."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

import bounds
from bounds.formulas.closed_form import N, paper_lower_bound, sharpened_lower_bound
from bounds.formulas.cuts import branching
from bounds.language.domain import Domain
from bounds.ledger.catalogue import CLAIMS
from bounds.ledger.derivation import Derivation
from bounds.ledger.entries import three_colours
from bounds.ledger.findings import nonnegative
from bounds.ledger.kernel.terms import Rejected
from bounds.ledger.kernel.theorems import Theorem
from bounds.ledger.statements import closed_form
from bounds.ledger.verification import run_check
from bounds.numerics.precision import ball
from tests.helpers import ROOT

ALL_PAIRS = [(d, k) for d in range(3, 202) for k in range(2, 102) if branching(d, k) <= 200]
TINY = Fraction(1, 10**9)


@cache
def steps():
    return list(CLAIMS["closed-form-algebra"].check.steps())


def theorems():
    return [step for step in steps() if isinstance(step, Theorem)]


def failure(d=3, k=2):
    """What the claim's own check names as not proved."""
    verdict, evidence = run_check("closed-form", (d, k))
    assert verdict == "undecided"
    return evidence


def test_only_the_algebra_is_proved_for_all_pairs():
    claim, algebra, *_ = bounds.verify("closed-form", d=[3, 4], k=[2, 3], tree=True)
    assert (claim.verdict, claim.origin, claim.reach) == ("proved", "project", "4 pairs tried")
    assert (algebra.claim, algebra.uniform) == ("closed-form-algebra", True)
    assert claim.trusts == ("branching-process", "delta-counts")


FALSE = [
    "(1/32)^2 = 1/1025",
    "1/(1 - 1/32) = 33/32",
    "(32/31)^2 <= 1.065",
    "6.94*log2e <= log2(1024)",
    "2/32 = 1/17",
    "1.066 - 1 = 0.065",
    "0.066 <= 0.009*6.9",
    "1 - 0.01 = 0.991",
    "1.001*p^L <= R^L",
    "1.159 <= 2*log2(3/2)*(1 - 1/1024) - (2*log2(3/2) - 1)/16",
    "1.147 <= 0.99*1.158",
    "W <= 0.999",
    "log2(1.066) + log2e*2/240 <= log2(1.074)",
    "0.072 <= 1.146 - 1.075",
    "1 - p <= 1 - R + 0.999/L",
    "4.001 <= L",
    "1/(11.99*L^3) <= (1 - 1/L)^2/(L*(L+1)*(L+2))",
    "n*(n+1)*(n+2)*(n+3) <= (n + 1.499)^4",
    "27/(624*L^4) <= 3*(3/4)^2/(2*L+k-3 + 3/2)^4",
    "6/(2*L+k-3)^4 + 2/(L*(2*L+k-3)^3) <= 1.77/L^4",
    "1.443 < log2e",
    "log2e < 1.442",
    "0.121 <= 1.44/12",
    "0.063 <= 1.44*27/625",
    "1.45*2 <= 2.89",
    "6.01*L^2 <= d*L^3",
    "L/(20*6*L^2) <= 1/241",
    "1100/(240*L)^2 <= (1/15)^2",
    "1/2.4 < paper_c",
    "0.06 - 1/20 = 0.011",
    "1/(49*L) <= 0.01",
    "1/(471000*L) <= 0.07/(20*1100*(L+1))",
    "(d-1)*(1 - p^(k-1))*p^m <= 0.999*L*(1-p)*p^m",
    "L/1.999 <= m",
    "2*L^2*(1/(L+2) - 2/(L+4) + 1/(L+6)) <= 15.99/L",
    "16*3 = 47",
    "1.001*p <= W",
    "theta - p <= 0.999*theta*(1-p)",
    "L^2/(40*6*L^2) = 1/241",
    "1.066*L/(40*1024*(L+1)) <= 0.000026",
    "1/19 <= 0.06 - 0.01",
    "1/942000 <= 0.07*L/(40*1100*(L+1))",
]
"""Each theorem of closed-form-algebra in turn, with one constant moved just too far."""


def test_each_theorem_fails_for_a_slightly_false_constant():
    def shape(text):
        return re.sub(r"[\d./*]", "", text)

    for theorem, false in zip(theorems(), FALSE, strict=True):
        assert shape(false) == shape(theorem.text)
        check = Derivation(lambda: [replace(theorem, text=false)])  # noqa: B023
        assert check(three_colours).verdict == "undecided", false
        if "log2" in false or "paper_c" in false:  # their proof is made from the text
            with pytest.raises(Rejected):
                closed_form._by_balls(false)


def test_each_inequality_is_refuted_for_a_slightly_false_constant():
    changes = [
        ("(1+p)^2", "(1+0.999p)^2", (3, 2)),
        ("6.9", "7.6", (41, 2)),
        ("4 p", "3.999 p", (3, 2)),
        ("1.146", "1.4", (41, 2)),
        ("1.075", "1.04", (3, 2)),
        ("16", "0.00075", (3, 2)),
    ]
    for (step, text, end), (old, new, pair) in zip(closed_form.INEQUALITIES, changes, strict=True):
        assert closed_form.inequality(step, text, end, *pair).verdict == "proved"
        false = text.replace(old, new)
        assert closed_form.inequality(step, false, end, *pair).verdict == "refuted", false


@pytest.mark.parametrize(("step", "power"), [("R^L ≤ p^2", 2), ("dp/dR ≥", 0), ("dp/dR ≤", 0)])
def test_each_bound_along_R_fails_if_a_little_more_is_asked(monkeypatch, step, power):
    def stricter(label, expression, domain):
        extra = TINY * (step in label)
        return nonnegative(label, lambda s: expression(s) - extra * s.p**power, domain)

    monkeypatch.setattr(closed_form, "nonnegative", stricter)
    assert step in failure()


@pytest.mark.parametrize("d", [3, 4, 7, 12])
def test_the_slope_of_the_cost_by_the_exact_prover(d):
    """The claim compares the terms of two means. Here the library's f is differentiated."""

    def slope(s):
        return -s.f(s.p, d).derivative()

    def room(s):
        q, lam = s.p, 2 * s.log2(Fraction(3, 2))
        w = (d - 1) * (1 - q) * q ** (d - 2)
        return slope(s) * (1 - q) - (lam * (1 - q ** (d - 1)) - (lam - 1) * w)

    for part in (slope, lambda s: slope(s).derivative(), lambda s: d - 1 - slope(s), room):
        assert nonnegative("", part, Domain(d, 2, uses_R=False)).verdict == "proved"
    assert [step.verdict for step in closed_form.slope_of_cost(d)] == ["proved"] * 5


def test_the_slope_fails_for_a_larger_lambda_or_a_wrong_law(monkeypatch):
    assert list(closed_form.slope_of_cost(5, Fraction(9, 4) + TINY))[-1].verdict == "refuted"
    monkeypatch.setattr(closed_form, "comb", lambda n, i: 1)
    assert "times the mean" in failure(d=4)
    assert "is the mean of Y" in failure(d=4).replace("$", "")


def verdict_with(monkeypatch, text, end, d=3):
    """The verdict at k = 2, if the claim asks for this inequality. At d = 3, θ is 1/32."""
    monkeypatch.setattr(closed_form, "INEQUALITIES", [("Step 1", text, end)])
    return bounds.verify("closed-form", d=d, k=2)[0].verdict


@pytest.mark.parametrize(("end", "value"), [("θ", "1/32"), ("1", "1")])
def test_each_inequality_is_decided_on_its_whole_range(monkeypatch, end, value):
    assert verdict_with(monkeypatch, f"p <= {value}", end) == "proved"
    assert verdict_with(monkeypatch, f"p < {value}", end) == "undecided"
    assert verdict_with(monkeypatch, "0 < p", end) == "undecided"


@pytest.mark.parametrize("step", ["R^L ≤ p^2", "dp/dR ≥", "dp/dR ≤"])
def test_each_bound_along_R_is_decided_up_to_the_critical_p(monkeypatch, step):
    def false_at_the_end(label, expression, domain):
        wrong = (lambda s: Fraction(1, 2) - TINY - s.p) if step in label else expression
        return nonnegative(label, wrong, domain)

    monkeypatch.setattr(closed_form, "nonnegative", false_at_the_end)
    (entry,) = bounds.verify("closed-form", d=3, k=2)
    assert (entry.verdict, step in entry.evidence) == ("undecided", True)


def test_gain_and_loss_are_taken_at_the_c_of_part_c(monkeypatch):
    """At (3, 2) the two parts have the same c, so this takes (4, 2), where N = 108."""
    assert verdict_with(monkeypatch, "40*108*c*theta = L", "", d=4) == "proved"
    assert verdict_with(monkeypatch, "20*108*c*theta = 1", "", d=4) == "undecided"


@pytest.mark.parametrize(("d", "k", "n"), [(3, 2, 24), (3, 3, 768), (4, 2, 108), (5, 2, 320)])
def test_the_ratios_are_those_of_parts_a_and_c_rounded_down(d, k, n):
    evidence, L = bounds.verify("closed-form", d=d, k=k)[0].evidence, branching(d, k)
    pattern = r"θ = ([\d.]+), .* least ([\d.]+) times the bound of \(a\) and ([\d.]+) times"
    theta, *stated = map(Fraction, re.search(pattern, evidence).groups())
    parts = [
        ("paper", 1 / (20 * n * theta), 500000 * n * L),
        ("sharpened", L / (40 * n * theta), 1000000 * n),
    ]
    for ratio, (analysis, c, inverse) in zip(stated, parts, strict=True):
        found = bounds.exponent(d, k, theta, analysis=analysis, eligibility=c, digits=20)
        assert ratio <= Fraction(found.epsilon.lower) * inverse < ratio + Fraction(1, 100)


@pytest.mark.parametrize(
    ("d", "k", "value", "times_N", "named"),
    [
        (3, 2, Fraction("0.99") / 96, False, "∫δ"),
        (3, 2, Fraction("1.01") / 4, False, "∫δ"),
        (3, 3, Fraction("0.99") * 3 / 14080, False, "∫δ"),
        (3, 3, Fraction("1.01") * 5 / 2048, False, "∫δ"),
        (3, 3, Fraction("0.0599"), True, "ε_priv"),
        (3, 3, Fraction("3.001"), True, "ε_priv"),
    ],
)
def test_a_saving_just_outside_its_bounds_fails(monkeypatch, d, k, value, times_N, named):
    def wrong(d, k):
        return ball(value) / (N(d, k) if times_N else d * ball(Fraction(2)).log())

    assert named in run_check("closed-form", (d, k)).evidence
    monkeypatch.setattr(closed_form, "epsilon_privileged", wrong)
    assert named in failure(d, k)


@pytest.mark.parametrize("bound", [paper_lower_bound, sharpened_lower_bound])
def test_a_bound_just_above_the_certified_epsilon_fails(monkeypatch, bound):
    monkeypatch.setattr(closed_form, bound.__name__, lambda d, k: bound(d, k) * Fraction("1.85"))
    assert "ratios" in failure()


@pytest.mark.parametrize("theta", ["0.03126", "0.03015"])
def test_a_theta_just_outside_the_range_fails(monkeypatch, theta):
    _, *eligibilities = closed_form.chosen(3, 2)
    monkeypatch.setattr(closed_form, "chosen", lambda d, k: (Fraction(theta), *eligibilities))
    assert "1/1100" in failure()


@cache
def section():
    return (ROOT / "docs/proofs/closed-form.md").read_text()


def constants(text):
    """The decimals, and the integers from 10 on. Smaller ones are mostly exponents and labels."""
    return set(re.findall(r"\d+\.\d+|\d\d+", re.sub(r"\\frac(\d)(\w)", r" \1/\2", text)))


def test_each_step_of_the_page_has_the_constants_that_are_checked_for_it():
    heading = r"Step \d|Part \(\w\)"
    _, *parts = re.split(rf"\*\*({heading})", section().partition("∎")[0])
    page = dict(zip(parts[::2], map(constants, parts[1::2]), strict=True))
    checked = {}
    for step in steps():
        if isinstance(step, str):
            found = checked[re.match(heading, step)[0]] = set()
        else:
            found |= constants(step.text)
    assert list(page) == list(checked)
    assumed = {"1024", "240"}
    for name in page:
        assert page[name] <= checked[name] | assumed, name
        assert checked[name] <= constants(section()), name
    for step, text, _ in closed_form.INEQUALITIES:
        assert constants(text) <= page[step]


def test_the_page_the_ledger_and_the_formulas_state_the_same_theorem():
    stated = section().partition("## Proof")[0].replace("\\,", "").replace("\\theta", "θ")
    stated = stated.replace("\\le", "≤")
    formulas = [
        "1/(20Nθ)",
        "1/(500000NL)",
        "48/(NL)",
        "L/(40Nθ)",
        "1/(1000000N)",
        "3/N",
        "dL^4",
        "dL^3",
    ]
    for formula in [*formulas, "1/1100 ≤ θ^L ≤ 1/1024"]:
        assert formula in stated
        assert formula in CLAIMS["closed-form"].statement
    for d, k, n in [(4, 2, 4 * 3**3), (4, 3, 4 * 6**4)]:
        L, (theta, small, large) = branching(d, k), closed_form.chosen(d, k)
        assert (small, large) == (1 / (20 * n * theta), L / (40 * n * theta))
        assert paper_lower_bound(d, k) == Fraction(1, 500000 * n * L)
        assert sharpened_lower_bound(d, k) == Fraction(1, 1000000 * n)


@pytest.mark.parametrize(("d", "k"), [(3, 2), (3, 3), (41, 2)])
def test_the_best_epsilon_found_is_below_the_upper_bounds(d, k):
    """Only for L > 16 does part (b) say more than that epsilon <= epsilon_privileged."""
    for analysis, most in [("paper", Fraction(48, branching(d, k))), ("sharpened", 3)]:
        best = bounds.epsilon(d, k, analysis=analysis, eligibility="best", digits=3)
        assert 0 < Fraction(best.epsilon.upper) * N(d, k) < most


@pytest.mark.slow
def test_the_lower_bounds_at_every_pair_within_the_limits():
    assert len(ALL_PAIRS) == 898
    for d, k in ALL_PAIRS:
        assert 1024 <= closed_form.chosen(d, k)[0] ** -branching(d, k) <= 1100
    found = {pair: closed_form.ratios(*pair) for pair in ALL_PAIRS}
    for part in (0, 1):
        least, pair = min((ratios[part], pair) for pair, ratios in found.items())
        assert (pair, int(10 * least)) == ((3, 2), 18)
        assert max(ratios[part] for ratios in found.values()) < Fraction("8.6")
