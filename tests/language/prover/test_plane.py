import random
from fractions import Fraction

import mpmath
import pytest

from bounds import exponent, prove
from bounds.language.domain import Scope
from bounds.language.prover import decide, plane
from bounds.language.prover.plane import Region
from bounds.numerics.errors import PrecisionError

SMALL = {"theta": (0, "1/20"), "p": (0, "theta")}
WHOLE = {"theta": (0, 1)}
MAIN = "c theta^(L+1)/(L+1)"


def assert_fails_there(text, proof, d, k, options):
    """The witness lies in the scope, and the prover for one theta agrees with it."""
    assert proof.verdict == "refuted"
    p, theta = proof.counterexample, proof.counterexample_theta
    low, high = (theta if end == "theta" else Fraction(end) for end in options.get("p", (0, 1)))
    assert low <= p <= high
    assert Fraction(options["theta"][0]) <= theta <= Fraction(options["theta"][1])
    assert prove(text, d, k, **options | {"p": (p, p), "theta": theta}).verdict == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("template", "good", "bad", "d", "k", "options"),
    [
        ("W <= p + @ theta p^((d-2)(k-1))", "c(d-1)", "(c(d-1) - 1e-9)", 4, 3, SMALL),
        ("W <= p + @ theta p", "20/19*1*", "1.0526", 3, 2, SMALL),
        ("W^(k-1) - Q >= c(theta-p) L(p^(L-1) - @p^L)", "0.04765", "0.0476", 3, 3, SMALL),
        (f"loss <= {MAIN} + @ theta^(L+2)", "0.2786", "0.2785", 3, 2, SMALL),
        (f"loss >= {MAIN} + @ theta^4", "(c(2c+3)/6)", "(c(2c+3)/6 + 1e-30)", 3, 2, SMALL),
        (f"loss >= @{MAIN}", "1", "(1 + 1e-60)", 5, 4, SMALL),
        (f"gain <= @(d-1)log2(d/(d-1)){MAIN}", "1", "(1 - 1e-40)", 5, 2, SMALL),
        ("theta^200 loss @ theta^300", ">=", ">", 3, 2, SMALL),
        ("W >= R + @", "0", "1e-50 theta", 3, 2, {"theta": (0, "0.4563")}),
        ("W @ 1", "<=", "<", 4, 3, WHOLE),
        ("W @ R", "=", "<", 3, 3, WHOLE | {"p": ("theta", 1)}),
        ("net <= @", "1.1181e-6", "1.118e-6", 3, 2, WHOLE),
        ("net @ 0", ">", "<=", 3, 2, {"theta": ("1e-9", "0.075")}),
        ("(theta - 1/20) loss <= @", "0", "-1e-50", 3, 2, SMALL),
        ("(loss - theta^4)^2 @ 0", ">=", ">", 3, 2, WHOLE),
        ("(p + theta - 1/3)^2 @ 0", ">=", ">", 3, 2, WHOLE),
        ("(2p - theta)^2 + (theta - 0.4)^2 @ 0", ">=", ">", 3, 2, WHOLE),
        ("1 - theta + (3p - 1)^2 @ 0", ">=", ">", 3, 2, WHOLE),
        ("(1/20 - theta) loss @ 0", ">=", ">", 3, 2, {"theta": ("0.01", "1/20")}),
        ("loss*(W - R) @ 0", ">=", ">", 3, 2, {"theta": ("0.02", "0.03"), "p": ("0.01", "theta")}),
        ("loss*((theta - 0.16)^2 @ 1e-4) >= 0", "+", "-", 3, 2, {"theta": ("0.1", "0.5")}),
        ("(theta - 1/3)^2 @ 0", ">=", ">", 3, 2, WHOLE),
        ("theta^2 + 3p^2 >= @ theta p", "3.4", "3.5", 3, 2, WHOLE),
        ("(R - 0.3)^2 + (theta - 0.4)^2 > @", "-1e-8", "1e-8", 3, 3, WHOLE),
        ("loss * (W - R) @ 0", ">=", "<=", 3, 2, SMALL),
        ("loss <= (R - 0.3)^2 + @", "0.0017", "0.0016", 3, 2, {"theta": ("0.1", "0.2")}),
        ("loss <= R - p + @", "0.0017", "0.0016", 3, 2, {"theta": ("0.1", "0.2"), "p": ("0.3", 1)}),
        ("loss <= p - @", "0.5", "0.9", 3, 2, {"theta": ("0.6", "0.7"), "p": ("theta", 1)}),
        ("W/(theta - 2) >= @", "-1", "-0.999", 3, 2, WHOLE),
        ("p <= @", "0.05", "0.0499", 3, 2, SMALL),
        ("theta >= @", "0.3", "0.31", 3, 2, WHOLE | {"p": ("0.3", "theta")}),
        ("theta <= @", "0.3", "0.29", 3, 2, WHOLE | {"p": ("theta", "0.3")}),
        (f"loss <= {MAIN} + @ theta^4", "0.89", "0.86", 3, 2, SMALL | {"eligibility": 1}),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_both_sides_of_a_threshold(template, good, bad, d, k, options):
    assert prove(template.replace("@", good), d, k, **options).verdict == "proved"
    false = template.replace("@", bad)
    assert_fails_there(false, prove(false, d, k, **options), d, k, options)


@pytest.mark.parametrize(
    ("text", "good", "bad"), [("W >= R", "0.4563", "0.4564"), ("net >= 0", "0.07515", "0.07516")]
)
def test_the_end_of_the_range_counts(text, good, bad):
    assert prove(text, 3, 2, theta=(0, good))
    assert prove(text, 3, 2, theta=(0, bad)).counterexample_theta > Fraction(good)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["loss", "gain"])
def test_loss_and_gain_are_never_negative_at_5_5(name):
    assert prove(f"{name} >= 0", 5, 5, **WHOLE)


def test_a_touching_theta_that_is_irrational_is_enclosed():
    assert str(prove("(2theta^2 - 1)^2 > 0", 3, 2, **WHOLE).counterexample_theta) == (
        "0.707106781186548"
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["loss", "gain"])
@pytest.mark.parametrize(
    ("d", "k", "at"), [(3, 2, "0.013"), (3, 2, "0.8765"), (4, 2, "0.1234"), (3, 3, "0.4321")]
)
def test_a_narrow_dip_between_the_nodes_is_found(name, d, k, at):
    """The integral is held against its value at one theta, to eight digits."""
    value = getattr(exponent(d, k, at, digits=12), name).lower
    theta = (Fraction(at) * Fraction(9, 10), Fraction(at) * Fraction(21, 20))
    text = f"({name}/({value}) - 1)^2 + (theta - {at})^2 + @1e-16 > 0"
    assert prove(text.replace("@", "+"), d, k, theta=theta)
    found = prove(text.replace("@", "-"), d, k, theta=theta).counterexample_theta
    assert abs(found - Fraction(at)) < 1e-8


@pytest.mark.slow
def test_touching_at_zero_to_a_high_order():
    """With c = 1 at (3,2), loss has rational coefficients. mpmath finds them by itself."""

    def W(p, theta):
        Q = p / (1 - p)
        return p + (theta - p) * (2 * p - p * p) + (1 - theta) * Q * Q

    def loss(theta):
        return theta * mpmath.quad(
            lambda t: W(t * theta, theta) ** 2, [0, 1], method="gauss-legendre"
        )

    with mpmath.workdps(30):
        series = mpmath.taylor(loss, 0, 11)
    a = [Fraction(str(x)).limit_denominator(10**7) for x in series]
    head = " + ".join(f"({a[i]})*theta^{i}" for i in range(3, 11))
    options = {"theta": (0, "1/1000"), "eligibility": 1}
    assert prove(
        f"({a[11]} - 0.01)theta^11 <= loss - ({head}) <= ({a[11]} + 0.01)theta^11", 3, 2, **options
    )
    assert (
        prove(f"loss - ({head}) >= ({a[11]} + 1e-9)theta^11", 3, 2, **options).verdict == "refuted"
    )


@pytest.mark.slow
def test_random_inequalities_against_exact_evaluation():
    """At (3,2) with a rational c, every point can be evaluated exactly."""
    rng, c, verdicts = random.Random(3), Fraction(2, 5), []

    def parts(p, theta):
        R = min(p / max(1 - p, Fraction(1, 2)), 1)
        late = c * max(theta - p, 0)
        W = p + late * (2 * p - p * p) + (1 - p - late) * R * R
        return {"p": p, "theta": theta, "R": R, "W": W, "1": 1}

    for _ in range(60):
        terms = [
            (rng.randint(-2, 4), *rng.choices(["p", "theta", "R", "W", "1"], k=2)) for _ in range(4)
        ]
        ps, thetas = (sorted(Fraction(n, 8) for n in rng.sample(range(9), 2)) for _ in range(2))
        strict = rng.random() < 0.3

        def holds(p, theta, terms=terms, strict=strict):
            at = parts(p, theta)
            value = sum(n * at[a] * at[b] for n, a, b in terms)
            return value > 0 if strict else value >= 0

        text = " + ".join(f"{n}*{a}*{b}" for n, a, b in terms) + (" > 0" if strict else " >= 0")
        proof = prove(text, 3, 2, theta=thetas, p=ps, eligibility=c)
        verdicts.append(proof.verdict)
        if proof:
            p_grid, theta_grid = ([a + (b - a) * i / 8 for i in range(9)] for a, b in (ps, thetas))
            assert all(holds(p, theta) for p in p_grid for theta in theta_grid), text
        else:
            p, theta = proof.counterexample, proof.counterexample_theta
            assert ps[0] <= p <= ps[1], text
            assert thetas[0] <= theta <= thetas[1], text
            assert not holds(p, theta), text
    assert min(verdicts.count("proved"), verdicts.count("refuted")) > 10


@pytest.mark.slow
def test_the_effort_is_bounded_and_running_out_is_no_pass(monkeypatch):
    monkeypatch.setattr(plane, "EFFORT", 200_000)
    for text in (
        "(loss - theta^4)^2 + (theta^2 - 1/8)^2 * 1e-900 > 0",
        "(2p^2-1)^2 + (3theta^2-1)^2 > 0",
    ):
        proof = prove(text, 3, 2, theta=("0.1", 1))
        assert proof.verdict == "undecided"
        assert not proof
        assert proof.counterexample is proof.counterexample_theta is None


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "(3p^2 - 1)^2 + (2theta^2 - 1)^2 > 0",
        "loss*(2theta^2 - 1)^2 > 0",
        "(2R - 1)^2 + (2theta^2 - 1)^2 > 0*loss",
    ],
)
def test_sides_that_touch_at_an_irrational_point_are_never_passed(monkeypatch, text):
    monkeypatch.setattr(plane, "NARROWEST_SHARE", Fraction(1, 16))
    monkeypatch.setattr(decide, "NARROWEST_STRIP", Fraction(1, 16))
    assert prove(text, 3, 2, theta=("0.7", "0.71")).verdict == "undecided"


def test_an_unanswered_search_hides_no_counterexample():
    def unanswered():
        raise PrecisionError("cannot tell")

    assert plane.first_found(iter([unanswered, lambda: "witness"])) == "witness"
    with pytest.raises(PrecisionError):
        plane.first_found(iter([unanswered, lambda: None]))


def test_a_formula_with_a_pole_gets_no_verdict():
    scope = Scope(3, 2, p=(0, 1), theta=(0, 1), names={"p", "theta"})
    region = Region(scope, scope.domain(None))
    with pytest.raises(ZeroDivisionError, match="pole"):
        plane.counterexample(lambda s: 1 / (s.p + s.theta - 1) ** 2, region)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("loss/theta >= 0", WHOLE, "'theta' vanishes at θ = 0 for"),
        ("(p - theta + c)/(p - theta + c) >= 0", WHOLE, "vanishes within the range"),
        ("1/(-(2p - 1)^2 - (4theta - 1)^2) <= 0", WHOLE, "vanishes at p = 0.5, θ = 0.25"),
        ("0/(W - R) >= 0", WHOLE, "vanishes"),
        ("loss >= 0", {}, "needs a value for theta"),
        ("p >= 0", {"p": (0, "theta")}, "needs a value for theta"),
        ("p >= 0", {"theta": (1, 0)}, "range of theta is empty"),
        ("p >= 0", {"theta": (0, 2)}, "must lie in"),
        ("p >= 0", {"theta": (0, "0.1"), "p": ("0.2", "theta")}, "range of p is empty"),
        ("p >= 0", WHOLE | {"p": ("theta", "theta")}, "only one end"),
        ("p >= 0", {"eligibility": "1.1"}, "eligibility must lie in"),
        ("(p + theta + R + c + 1)^90 >= 0", WHOLE, "too large"),
    ],
)
def test_bad_scopes(text, options, message):
    with pytest.raises(ValueError, match=message):
        prove(text, 3, 3, **options)


@pytest.mark.parametrize(
    ("text", "theta", "p", "covered", "words"),
    [
        ("net >= 0", (0, "0.5"), ("theta", "0.05"), (0, "0.05"), "every θ in [0, 0.05];"),
        ("theta >= 0.3", (0, 1), ("0.3", "theta"), ("0.3", 1), "every θ in [0.3, 1];"),
        ("theta <= p", ("0.2", 1), ("theta", "0.2"), ("0.2", "0.2"), "θ in [0.2, 0.2] and p"),
        ("p <= 0.4", (0, 1), ("theta", "0.4"), (0, "0.4"), "θ in [0, 0.4] and p in [θ, 0.4];"),
    ],
)
def test_a_verdict_names_no_theta_at_which_there_is_no_p(text, theta, p, covered, words):
    proof = prove(text, 3, 2, theta=theta, p=p)
    assert proof
    assert (proof.theta_low, proof.theta_high) == tuple(map(Fraction, covered))
    assert words in proof.evidence
    assert "the range of p is empty" in proof.evidence


@pytest.mark.parametrize(
    ("text", "options", "evidence"),
    [
        ("net > 0", {"theta": (0, "0.05")}, "the sides are equal at θ = 0"),
        ("net > 0", {"theta": "0.5"}, "fails at θ = 0.5"),
        ("net > 0", {"theta": "0.05"}, "holds at θ = 0.05"),
        ("net >= 0", SMALL, "holds for every θ in [0, 0.05]"),
        ("S > 1", {}, "fails"),
        ("S < 1", {}, "holds"),
        ("R > p", {"theta": "0.5"}, "the sides are equal at p = 0"),
        ("p <= theta", SMALL, "holds for every θ in [0, 0.05] and p in [0, θ]"),
    ],
)
def test_the_evidence_names_only_the_variables_that_play_a_part(text, options, evidence):
    assert prove(text, 3, 2, **options).evidence.partition(":")[0] == evidence


def test_integrals_need_three_colours():
    with pytest.raises(ValueError, match="at least 3"):
        prove("loss >= 0", 2, 3, **WHOLE)


def test_the_command(rows, cli):
    command = "prove --d 3,4 --k 2 --theta 0..0.5 --p 0..theta --eligibility 0.4"
    refuted, proved = rows(command, r"W(p) \geq R(p)", status=1)
    assert (refuted["verdict"], proved["verdict"]) == ("refuted", "proved")
    assert 0.4563 < Fraction(refuted["counterexample"]) < Fraction(refuted["counterexample_theta"])
    expected = {"read_as": "W >= R", "theta": None, "theta_low": "0", "theta_high": "0.5"}
    expected |= {"low": "0", "high": "theta", "eligibility": "0.4", "counterexample_theta": None}
    assert proved.items() >= expected.items()
    (vacuous,) = rows("prove --d 3 --k 2 --theta 0..0.5 --p theta..0.05", "net >= 0")
    assert (vacuous["theta_low"], vacuous["theta_high"]) == ("0", "0.05")
    assert cli(*command.split(), "W >= R")[1].startswith(
        "Proved for θ in [0, 0.5] at 1 of 2 pairs (d, k), refuted at 1."
    )
    _, out, _ = cli("prove", "R ≤ p^1/2 + θp (d−2)", "--theta", "0.1", "--d", 3, "--k", 2)
    assert "R <= (p^1)/2 + theta*p*(d - 2)" in out
