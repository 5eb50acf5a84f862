"""The checker on rows for any number of solutions, and on rivals with ImpatientPPSZ."""

from fractions import Fraction

import mpmath
import pytest

from bounds.output.checking import checker
from tests.check.rows import (
    BEST,
    EVERYTHING,
    HEIGHT,
    INTEGRAL,
    analysis,
    judge,
    near,
    rounded,
    row_of,
)

MANY = {"solutions": "many"}
G_3_3 = "0.111101117196"


@pytest.mark.parametrize(
    ("d", "k", "g"),
    [
        (3, 3, G_3_3),
        (6, 3, "0.0963330062367"),
        (5, 5, "0.215990852996"),
        (9, 2, "0.000317839042720"),
        (2, 2, "-0.193147180560"),
    ],
)
def test_g_from_each_of_its_three_integrals(d, k, g):
    row = {"d": d, "k": k, "S": EVERYTHING} | MANY
    assert judge(row, g=rounded(g)).verdict == "confirmed"
    assert judge(row, g=near(Fraction(g) + Fraction("1e-11"), "1e-12")).reason == "g is too high"


@pytest.mark.parametrize(("d", "base"), [(3, "1.58956001"), (8, "3.45035451")])
def test_a_negative_g_raises_the_base(d, base):
    row = {"d": d, "k": 2, "base": rounded(base), "ppsz": rounded(base)}
    assert judge(row | MANY).verdict == "confirmed"
    assert judge(row).verdict == judge(row, solutions="one").verdict == "rejected"


def saves(epsilon, d=3, k=3):
    """A row whose saving with one solution is exactly this."""
    return analysis(epsilon, theta="1") | {"d": d, "k": k} | MANY


@pytest.mark.parametrize(
    ("d", "k", "one", "many"),
    [
        (3, 3, "4.554e-4", "4.5888599e-6"),
        (6, 3, "1.105e-4", "8.3814053e-7"),
        (5, 5, "3.7e-98", "3.4708130e-101"),
        (9, 2, "1.282e-4", "3.0836501e-9"),
    ],
)
def test_the_lifted_saving(d, k, one, many):
    row = saves(one, d, k) | {"epsilon_one": rounded(one)}
    assert judge(row, epsilon=rounded(many)).verdict == "confirmed"
    assert judge(row, epsilon=rounded(one)).reason == "epsilon is too high"
    assert judge(row, epsilon_one=rounded(many)).reason == "epsilon_one is too low"


@pytest.mark.parametrize("one", ["0.9", "1e-400", "1e-2000"])
def test_the_lifted_saving_at_the_extremes(one):
    with mpmath.workdps(30):
        g, epsilon, ln2 = mpmath.mpf(G_3_3), mpmath.mpf(one), mpmath.log(2)
        odds, delta = 3 / 2 ** (mpmath.mpf("0.9264062610") - epsilon) - 1, epsilon / 10
        for _ in range(200):
            entropy = -mpmath.log(delta) - (1 - delta) * mpmath.log1p(-delta) / delta
            delta = epsilon * ln2 / (g + entropy + mpmath.log(odds))
        many = Fraction(str(g * delta / ln2))
    low, middle, high = (many * (1 + Fraction(x, 10**8)) for x in (-1, 1, 3))

    def verdict(*ends):
        return judge(saves(one), epsilon=dict(zip(EVERYTHING, map(str, ends), strict=True))).verdict

    assert (verdict(low, middle), verdict(middle, high)) == ("confirmed", "rejected")


@pytest.mark.parametrize("one", ["0", "-0.01"])
def test_no_saving_is_lifted_to_none(one):
    assert judge(saves(one), epsilon={"lower": "0", "upper": "0"}).verdict == "confirmed"


@pytest.mark.parametrize("one", ["0", "0.01"])
def test_a_negative_g_loses_the_saving(one):
    row = saves(one, 3, 2)
    assert judge(row, base=rounded("1.58956001")).verdict == "confirmed"
    assert judge(row, epsilon={"lower": "0", "upper": "9"}).verdict == "rejected"


def test_a_row_for_one_solution_does_not_pass_for_many():
    row = row_of(BEST) | {"upper_bound": None}
    assert judge(row, solutions="one").verdict == "confirmed"
    assert judge(row | MANY).verdict == "rejected"


@pytest.mark.parametrize(
    ("command", "changes"),
    [
        *((BEST, {"solutions": x}) for x in ("Many", 2, ["many"], True)),
        *((command, MANY) for command in (BEST, HEIGHT, INTEGRAL)),
        *((BEST, {name: EVERYTHING}) for name in ("g", "epsilon_one")),
        ("table --d 5 --k 2 --rivals", MANY),
    ],
)
def test_fields_that_do_not_go_with_the_number_of_solutions(command, changes):
    assert judge(row_of(command) | changes).verdict == "unsupported"


def rivals(**changes):
    inner = row_of(BEST)
    row = row_of("table --d 3 --k 2 --rivals") | {"impatient": inner["base"]}
    return row | {"impatient_saving": inner | changes}


def test_the_nested_row_has_a_statement_of_its_own():
    result = judge(rivals())
    assert result.verdict == "confirmed"
    assert result.reason.endswith(
        f"; in impatient_saving, by 'paper': {judge(row_of(BEST)).reason}"
    )
    assert (
        "gain = p/9" in judge(rivals(), impatient=None, impatient_saving=analysis("p/9")).formulas
    )


@pytest.mark.parametrize(
    ("forge", "verdict", "words"),
    [
        (lambda: rivals() | {"impatient": rounded("1.4000")}, "rejected", "impatient is too low"),
        (lambda: rivals(epsilon=rounded("8.0e-7")), "rejected", "impatient_saving.epsilon is too"),
        (lambda: rivals(theta="0.03"), "rejected", "is too"),
        (lambda: rivals(d=4), "rejected", "another d"),
        (lambda: rivals() | MANY, "rejected", "solutions"),
        (lambda: rivals(**MANY), "rejected", "solutions"),
        (lambda: rivals(S=EVERYTHING), "unsupported", "does not belong"),
        (lambda: rivals(impatient_saving=row_of(BEST)), "unsupported", "does not belong"),
        (lambda: rivals(epsilon=None), "unsupported", "no epsilon"),
        (lambda: rivals() | {"impatient_saving": None}, "unsupported", "'impatient' does not"),
        (lambda: rivals() | {"impatient_saving": []}, "unsupported", "no epsilon"),
        (lambda: rivals() | {"impatient_saving.net": EVERYTHING}, "unsupported", "does not belong"),
    ],
)
def test_forged_rivals(forge, verdict, words):
    result = judge(forge())
    assert (result.verdict, words in result.reason) == (verdict, True), result.reason


@pytest.mark.parametrize("n", [1, 2, 7, 12, 199])
def test_the_geometric_sum(n):
    assert checker.geometric(3, n) == (3**n - 1) // 2
