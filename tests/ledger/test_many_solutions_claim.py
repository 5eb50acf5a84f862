"""The claim many-solutions, and the finer case of its proof on every shape of small pairs."""

from fractions import Fraction
from itertools import combinations_with_replacement
from math import log

import pytest
from flint import arb
from scipy.special import roots_sh_legendre

import bounds
from bounds.csp.probability import RightPath
from bounds.ledger.statements import many_solutions
from bounds.quantities.many_solutions import constants, g, g_ball
from tests.second_opinion import SecondOpinion

check = many_solutions.many_solutions.check


def test_the_claim_is_checked_and_not_proved():
    (verdict,) = bounds.verify("many-solutions")
    assert verdict.verdict == "checked"
    assert "many-solutions-proof" in verdict.trusts
    assert many_solutions.signs_of_g.check().verdict == "proved"


@pytest.mark.parametrize(("d", "k"), [(8, 2), (9, 2), (24, 2), (35, 2), (201, 2), (7, 3), (21, 11)])
def test_a_large_pair_says_nothing_of_theorem_a(d, k):
    verdict, evidence = check(d, k)
    assert verdict == "checked"
    assert "Theorem A" not in evidence


@pytest.mark.parametrize("excess", ["0.01", "1e-20"])
@pytest.mark.parametrize(
    ("d", "k", "condition"), [(3, 3, "(iii)"), (4, 2, "(iii)"), (6, 3, "(ii)"), (5, 5, "(ii)")]
)
def test_a_raised_g_fails(monkeypatch, d, k, condition, excess):
    """g is g_2 at the first two pairs, g_1 at the third and g_0 at the last."""
    monkeypatch.setattr(many_solutions, "g_ball", lambda d, k: g_ball(d, k) + arb(excess))
    verdict, evidence = check(d, k)
    assert verdict == "refuted"
    assert f"condition {condition}" in evidence


def test_a_wrong_sign_fails(monkeypatch):
    monkeypatch.setattr(many_solutions, "g_ball", lambda d, k: g_ball(d, k) + arb("0.01"))
    assert "the sign of" in check(8, 2).evidence
    assert many_solutions.signs_of_g.check().verdict == "refuted"


@pytest.mark.parametrize(("d", "k", "which"), [(201, 2, 2), (201, 2, 3), (50, 3, 2), (50, 4, 1)])
def test_a_smaller_constant_fails_its_estimate(monkeypatch, d, k, which):
    def lowered(d, k):
        return [x - arb("0.05") * (i == which) for i, x in enumerate(constants(d, k))]

    monkeypatch.setattr(many_solutions, "constants", lowered)
    assert check(d, k).verdict == "refuted"


def test_a_smaller_success_probability_fails(monkeypatch):
    exact = RightPath.fraction
    monkeypatch.setattr(RightPath, "fraction", lambda *given: exact(*given) * Fraction(1, 2))
    assert "fails for step 1" in check(3, 3).evidence


def test_weaker_reasoning_fails_the_frozen_lemma(monkeypatch):
    monkeypatch.setattr(RightPath, "plausible", lambda path, _: [(1, 2, 3)] * 6)
    assert "fails for the frozen lemma" in check(3, 3).evidence


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k"), [(3, 2), (9, 2), (3, 3), (6, 3), (3, 4), (4, 4)])
def test_the_finer_potential_on_every_shape(d, k):
    """Conditions (ii) and (iii) in doubles, with the drops of single entries, which are least."""
    literal, constant = SecondOpinion(d, k, 15), float(g(d, k))
    nodes, weights = roots_sh_legendre(24)
    edge = float(literal.edge)
    along_R = [(float(literal.R(edge * p)), edge * w) for p, w in zip(nodes, weights, strict=True)]

    def G(s, shape, r):
        law = [1]
        for j in shape:
            law = [a * r**j + b * (1 - r**j) for a, b in zip([*law, 0], [0, *law], strict=True)]
        return sum(chance * log(s + z) for z, chance in enumerate(law))

    def U(s, shape):
        if s == 1:
            return sum(w * G(1, shape, R) for R, w in along_R)
        terms = zip(nodes, weights, strict=True)
        psi = sum(w * s * (1 - p) ** (s - 1) * G(s, shape, p) for p, w in terms)
        return psi + 1 / s - 1 + constant

    sigma, excesses = U(1, [k - 1] * (d - 1)), []
    for s in range(1, d + 1):
        for shape in combinations_with_replacement(range(k), d - s):
            here = U(s, shape)
            lowered = ((j, (*shape[:c], j - 1, *shape[c + 1 :])) for c, j in enumerate(shape) if j)
            drops = sum(j * (here - U(s, lower)) for j, lower in lowered)
            A = s + sum(j > 0 for j in shape)
            for ell in range(max(s, 2), A + 1):
                excesses.append(ell * (log(A) + constant - here - 1) + 1 - drops)
            excesses.append(here - sigma)
    assert max(excesses) < 1e-7
