import re
from fractions import Fraction

import mpmath
import pytest

from bounds import prove
from bounds.ledger.statements import best_constants

CLAIMS = {
    name: getattr(best_constants, f"constant_for_{name}")
    for name in ("W", "delta", "loss", "gain", "net")
}


def constant(name, d, k):
    finding = CLAIMS[name].check(d, k)
    assert finding.verdict == "proved", finding.evidence
    return Fraction(re.match(r"\$K = ([-\d.e/]+)\$,", finding.evidence)[1])


def needed(name, d, k, p, theta):
    """The least K at one point, from the paper's definitions taken literally."""
    L, c = (d - 1) * (k - 1), 2 - mpmath.log(3, 2)

    def R_and_W(p):
        R = p
        for _ in range(50):
            R = p + (1 - p) * R**L
        q, late = p ** (k - 1), c * (theta - p)
        abamo = q ** (d - 1) + (d - 1) * (1 - q) * q ** (d - 2)
        return R, p + late * abamo + (1 - p - late) * R**L

    def f(q):
        chances = (mpmath.binomial(d - 1, j) * (1 - q) ** j * q ** (d - 1 - j) for j in range(d))
        return sum(chance * mpmath.log(1 + j, 2) for j, chance in enumerate(chances))

    def over_main(density):
        def scaled(t):
            return density(*R_and_W(t * theta)) * (L + 1) / (c * theta**L)

        return mpmath.quad(scaled, [0, 1], method="gauss-legendre", maxdegree=3)

    R, W = R_and_W(p)
    if name == "W":
        return (W - p) / (theta * p ** ((d - 2) * (k - 1)))
    if name == "delta":
        return (p ** (L - 1) - (W ** (k - 1) - R ** (k - 1)) / (c * (theta - p) * L)) / p**L
    loss = over_main(lambda R, W: c * W**L) - 1
    gain = over_main(lambda R, W: f(R ** (k - 1)) - f(W ** (k - 1)))
    gain += (d - 1) * mpmath.log(mpmath.mpf(d - 1) / d, 2)
    beyond = {"loss": loss, "gain": -gain, "net": loss - gain}
    return beyond[name] * c / ((L + 1) * theta)


@pytest.mark.slow
@pytest.mark.parametrize("name", CLAIMS)
@pytest.mark.parametrize(("d", "k"), [(3, 2), (3, 3), (5, 2), (4, 3)])
def test_constants_are_the_best_by_the_definitions(name, d, k):
    """A wrong power or factor in a statement moves its K by far more than this allows."""
    with mpmath.workdps(90):
        top, tiny = mpmath.mpf(1) / 20, mpmath.mpf(10) ** -5
        points = [(top * (1 - tiny), top), (top * tiny, top), (tiny / 2, tiny)]
        best = max(needed(name, d, k, p, theta) for p, theta in points)
    assert best <= float(constant(name, d, k)) <= best * 1.003


@pytest.mark.slow
@pytest.mark.parametrize("name", CLAIMS)
@pytest.mark.parametrize(("d", "k"), [(3, 2), (3, 7), (5, 4), (13, 2)])
def test_a_slightly_smaller_constant_is_refuted(name, d, k):
    smaller = constant(name, d, k) * Fraction(997, 1000)
    (text,) = CLAIMS[name].check.args
    proof = prove(text.replace("K", f"({smaller})"), d, k, theta=(0, "1/20"), p=(0, "theta"))
    assert proof.verdict == "refuted"


@pytest.mark.parametrize("name", CLAIMS)
def test_a_guess_counts_only_if_the_prover_certifies_it(monkeypatch, name):
    monkeypatch.setattr(best_constants, "SLACKS", (Fraction(99, 100),))
    assert CLAIMS[name].check(3, 3).verdict == "undecided"


@pytest.mark.parametrize("name", ["loss", "gain", "net"])
def test_a_wrong_main_term_is_not_proved(monkeypatch, name):
    right = best_constants.leading_loss
    monkeypatch.setattr(best_constants, "leading_loss", lambda *a: right(*a) * 999_999 / 1_000_000)
    assert "main term" in CLAIMS[name].check(3, 2).evidence.partition("not proved")[2]


@pytest.mark.slow
@pytest.mark.parametrize(("d", "k"), [(3, 101), (201, 2)])
def test_the_largest_pairs(d, k):
    assert all(constant(name, d, k) > 0 for name in CLAIMS)


@pytest.mark.parametrize("d", [3, 4])
def test_series_coefficients_against_a_tiny_theta(d):
    with mpmath.workdps(90):
        theta = mpmath.mpf(10) ** -9
        expected = float(needed("net", d, 2, theta / 2, theta))
    evidence = CLAIMS["net"].check(d, 2).evidence
    stated = re.search(r"θ → 0\$ needs \$K ≥ ([\d.]+)", evidence)
    assert float(stated[1]) == pytest.approx(expected, rel=5e-4)
