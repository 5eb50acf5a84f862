"""The checker on the averaged analysis: its step sums, and forged certificates."""

from fractions import Fraction
from math import comb, log, log2

import pytest
from flint import arb, ctx, fmpq

from bounds.output.checking import checker
from tests.check.rows import EVERYTHING, judge, near, rounded

GAMMA_4 = "0.2451124978365314"  # the next digits are 55


def row(d=3, k=3, theta="0.66", c=None, **changes):
    certificate = {"layers": 30, "cells": 150, "slack": "-1e-6"} | changes
    given = {"d": d, "k": k, "analysis": "averaged", "theta": theta, "eligibility": c}
    return given | {"certificate": certificate, "epsilon": EVERYTHING}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("d", "k", "theta", "c", "slack", "epsilon"),
    [
        (3, 2, "0.4431", None, "-4e-6", "2.8407678035e-3"),
        (4, 3, "0.7654", GAMMA_4, "-1e-9", "1.1817883535e-3"),
    ],
)
def test_values_from_independent_code(d, k, theta, c, slack, epsilon):
    given = row(d, k, theta, c, layers=60, cells=4000, slack=slack)
    result = judge(given, epsilon=near(epsilon, "0.5e-12"))
    assert result.verdict == "confirmed", result.reason
    assert "checked certificate, epsilon" in result.reason


@pytest.mark.parametrize(
    ("given", "net"),
    [
        (row(3, 3, "0.68", slack="-1"), "2.295514202e-3"),
        (row(5, 5, "0.89", "0.13", slack="-1"), "2.426747366e-4"),
    ],
)
def test_epsilon_is_the_ideal_trees_net_with_the_slack(given, net):
    found = {"net": rounded(net), "epsilon": near(Fraction(net) - 1, "1e-12")}
    assert judge(given, **found).verdict == "confirmed"
    assert judge(given, epsilon=rounded(net)).verdict == "rejected"


def test_the_certificates_that_are_forged_below_pass():
    assert judge(row()).verdict == judge(row(4, 3, c=GAMMA_4 + "5")).verdict == "confirmed"


@pytest.mark.parametrize(
    ("forged", "words"),
    [
        (row(theta="0.672"), "step sum"),
        (row(theta="0.672", cells=1000), "step sum"),
        (row(theta="0.68", slack="-0.002"), "step sum"),
        (row(slack="-1e-12"), "step sum"),
        (row(slack="0"), "step sum"),
        (row(layers=5), "step sum"),
        (row(cells=1), "too wide"),
        (row(slack="1e-9"), "slack is above 0"),
        (row(theta="3/4"), "theta"),
        (row(c="0.416"), "eligibility"),
        (row(4, 3, c=GAMMA_4 + "6"), "gamma"),
        (row(4, 3), "gamma"),
    ],
)
def test_forged_certificates(forged, words):
    result = judge(forged)
    assert (result.verdict, words in result.reason) == ("rejected", True), result.reason


@pytest.mark.parametrize(
    "forged",
    [
        *(row(layers=x) for x in (0, 1001, "20", None)),
        *(row(cells=x) for x in (0, 10**5 + 1, 100.0)),
        *(row(slack=x) for x in (-1e-6, None)),
        *(row() | {"certificate": x} for x in (None, [], {"layers": 20})),
        row(more=1),
        row(theta="0"),
        row() | {"privileged_margin": EVERYTHING},
        row() | {"analysis": "paper"},
    ],
)
def test_certificates_that_it_does_not_know(forged):
    assert judge(forged).verdict == "unsupported"


@pytest.mark.parametrize("given", [row(theta="0"), row(4, 3, c="0")])
def test_without_impatience_no_certificate_is_needed(given):
    zero = {"lower": "0", "upper": "0"}
    assert judge(given, certificate=None, epsilon=zero, net=zero).verdict == "confirmed"


def test_effort_on_a_certificate_is_bounded(monkeypatch):
    monkeypatch.setattr(checker, "ROW_SECONDS", 0.1)
    assert judge(row(layers=1000, cells=10**4)).verdict == "undecided"


def true_parts(d, k, theta, c, T, p):
    """V, and the theorem's kappa a_t for each leaf, in doubles and from the definitions."""
    n, s, L, e = d - 1, k - 1, (d - 1) * (k - 1), c * (theta - p)
    R, V, mu = 0, 0, 1 - p - n * e
    for _ in range(3000):
        R, V = p + (1 - p) * R**L, p + n * e * V ** (L - s) + mu * V**L
    q, M = V**s, mu * V**L
    w, u = L * M / V, s * (n - 1) * (V - M) / V * log((V - M) / p)
    r = w + L * (n - 1) * e * q ** (n - 1) / V
    terms = (
        comb(n - 1, j) * (1 - q) ** j * q ** (n - 1 - j) * log2(1 + 1 / (1 + j)) for j in range(n)
    )
    kappa = n * q * sum(terms) - n * c * q**n
    Y1, Ys = (p + (1 - p) * (p + (1 - p) * R ** (n * L)) ** m for m in (1, s))
    double = R**s * min(Y1 / R, (Ys / R) ** 2), p**s * (2 - p), range(T)
    parts = []
    for alpha, sigma, layers in (R ** (s - 1), 0, range(1, T)), double, (R**s, 0, [T]):
        a, b = log(alpha / q), max(0, 1 - sigma / q)
        for t in range(T + 1):
            parts += [kappa * a] * (t in layers)
            a, b = w * a - u * b, r * b
    return V, parts


@pytest.mark.parametrize(
    ("d", "k", "theta", "c", "p"),
    [
        (3, 3, "0.7", "0.35", 0.5),
        (3, 2, "0.45", "0.4", 0.3),
        (4, 2, "0.6", "0.2", 0.1),
        (5, 5, "0.89", "0.13", 0.8),
        (4, 4, "0.8", "0.24", 0.7),
        (3, 4, "0.5", "0", 0.7),
    ],
)
@pytest.mark.parametrize(("width", "gap"), [(1e-7, 1e-3), (0.002, 1), (0.02, 9)])
def test_a_cells_parts_lie_just_below_the_integrals(d, k, theta, c, p, width, gap):
    theta, c = Fraction(theta), Fraction(c)
    nodes = [true_parts(d, k, float(theta), float(c), 4, p + width * i / 4) for i in range(5)]
    weights = [7 / 90, 32 / 90, 12 / 90, 32 / 90, 7 / 90]  # Boole's rule
    means = [sum(x * y[1][i] for x, y in zip(weights, nodes, strict=True)) for i in range(8)]
    exact = (fmpq(*x.as_integer_ratio()) for x in (theta, c))
    with ctx.workprec(128):
        tree, ends = checker.Tree(d, k, lambda: None), [arb(nodes[0][0]), arb(nodes[-1][0])]
        (parts,) = checker.leaf_integrals(tree, 4, *exact, ends)
    for part, mean in zip(parts, means, strict=True):
        assert mean - gap * max(map(abs, means)) <= float(part) / width <= mean + 1e-9
