"""A theorem's text means what it says, for the pairs that it is said to cover."""

from itertools import product

import pytest
import sympy

from bounds.formulas.cuts import branching
from bounds.ledger.kernel import theorems
from bounds.ledger.kernel.rules import assume, le, root_equation
from bounds.ledger.kernel.terms import Rejected, variables
from bounds.ledger.kernel.theorems import (
    Family,
    Theorem,
    any_L,
    any_pair,
    by_width,
    establish,
    p,
    read,
    theta,
    three_or_more,
    u,
    v,
)
from bounds.ledger.proofs import saving_bounds

FAMILIES = [any_pair(), any_L(), three_or_more()]


def proved(theorem, pairs=None):
    try:
        establish(theorem, pairs or theorem.pairs)
    except Rejected:
        return False
    return True


@pytest.mark.parametrize(
    "text",
    [
        "p/p = 1",
        "0 < (1-R)/(1-R)",
        "p*p^(-1) = 1",
        "0*log2(p-1) = 0",
        "0.10000000000000000001 <= 1/10",
        "1e-400 = 0",
        "later(p) = p*(theta-p)",
        "later(x) = (theta^2 - p^2)/2",
        "0 <= 1 <= 0",
        "0 <= 1 < 1",
        "0 <= 1 # - 2",
        "ｐ = p",
        "5 // 2 = 5/2",
        "c = paper_c",
        "2W = 1",
        "f = f",
        "p(1) = 1",
        "h(n+1, y) = log2(n+1)",
    ],
)
def test_a_text_that_is_false_or_undefined_somewhere_is_not_proved(text):
    assert not proved(Theorem(text, where=("p <= theta",)))


@pytest.mark.parametrize("text", ["later(p) = (theta^2 - p^2)/2", "1/10 < 0.10000000000000000001"])
def test_a_text_means_what_it_says(text):
    assert proved(Theorem(text, where=("p <= theta",)))


EXCESS = "W - R = c*(theta-p)*(abamo(p^(k-1), d-1) - Q^(d-1))"


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        (("p <= theta <= 1",), True),
        (("p < theta", "p <= 1"), True),
        (("p = theta", "p <= 1"), True),
        (("theta <= p <= 1",), False),  # there the paper has W = R
        (("p <= 1",), False),
        (("p <= 2*theta", "p <= 1"), False),
    ],
)
def test_W_needs_p_at_most_theta(where, expected):
    proof = root_equation(p, three_or_more().L) * -1
    by = proof if "p <= theta <= 1" not in where else saving_bounds.lifted()
    assert proved(Theorem(EXCESS, by, where)) == expected


@pytest.mark.parametrize(
    "theorem",
    [Theorem("0 <= p", where=("W <= 1",)), Theorem("later(1) = theta - p"), Theorem("W = W")],
    ids=str,
)
def test_so_does_a_hypothesis_on_W_and_an_integral_from_p(theorem):
    with pytest.raises(Rejected, match="p <= theta"):
        establish(theorem, three_or_more())


def test_a_hypothesis_on_W_cannot_vouch_for_p_at_most_theta():
    """With the paper's W = R it holds at d = 3, k = 2, p = 1/2, theta = 0 and the paper's c."""
    branch = "p + c*(theta-p)*abamo(p^(k-1), d-1) + (1 - p - c*(theta-p))*Q^(d-1)"
    hypothesis = f"p + 100*(W - ({branch})) <= theta"
    assert not proved(Theorem("p <= theta", assume(le(p, theta)), (hypothesis,)))


@pytest.mark.parametrize("pairs", FAMILIES)
@pytest.mark.parametrize("text", ["n < L", "n < k", "n < d", "r < L", "u < L", "v < k"])
def test_no_variable_of_a_text_is_tied_to_the_pair(text, pairs):
    assert not proved(Theorem(text, pairs=pairs))


@pytest.mark.parametrize("pairs", [*FAMILIES, *by_width()])
def test_a_family_has_variables_of_its_own(pairs):
    (free,) = read("0 <= n + r + p + q + t + x + y + z + theta", pairs)
    assert len(variables(free.term)) == 9
    assert variables(pairs.L * pairs.k * (pairs.d or 1)) <= {u, v}
    assert not variables(free.term) & {u, v}


def test_a_theorem_covers_its_own_family_and_no_wider_one():
    assert [proved(Theorem("3 <= d"), pairs) for pairs in FAMILIES] == [False, False, True]
    two = Theorem("2 <= L", pairs=any_L())
    assert [proved(two, pairs) for pairs in FAMILIES] == [False, True, True]
    assert not proved(Theorem("3 <= d", pairs=any_pair()))
    assert not proved(Theorem("0 <= d", pairs=any_L()))


@pytest.mark.parametrize(
    "pairs", [Family.of(d=u + 4, k=v + 3), Family(d=u + 3, k=v + 2, L=u + 4), by_width()[1]]
)
def test_a_family_of_ones_own_covers_nothing(pairs):
    assert not proved(Theorem("4 <= L", pairs=pairs), three_or_more())
    assert not proved(Theorem("4 <= L", pairs=pairs))


def members(pairs):
    values = ({u: a, v: b} for a, b in product(range(16), range(4)))
    if pairs.d is None:
        both = {tuple(sympy.Tuple(pairs.L, pairs.k).xreplace(one)) for one in values}
        return {(d, k) for d, k in product(range(2, 6), repeat=2) if (branching(d, k), k) in both}
    found = {tuple(sympy.Tuple(pairs.d, pairs.k).xreplace(one)) for one in values}
    return {(d, k) for d, k in found if d < 6 and k < 6}


def test_the_families_include_each_other_as_the_kernel_says():
    for wide, narrow in product(FAMILIES, repeat=2):
        assert theorems.includes(wide, narrow) == (members(wide) >= members(narrow))
    assert members(by_width()[0]) | members(by_width()[1]) == members(three_or_more())


def test_a_theorem_on_delta_needs_every_placement():
    theorem = Theorem("delta = 0", saving_bounds.delta_vanishes, ("1 - 1/L <= p <= 1",))
    assert proved(theorem)
    assert len(list(theorem.cases())) == 2 + 4
    for left_out in theorem.cases():

        def proof(*case, left_out=left_out):
            return None if case == left_out else saving_bounds.delta_vanishes(*case)

        assert not proved(Theorem(theorem.text, proof, theorem.where))
    assert not proved(Theorem("delta = delta", pairs=any_pair()))
    assert not proved(Theorem("eps_priv + delta = delta + eps_priv"))


def test_a_line_is_checked_as_a_theorem_is():
    pairs, small = three_or_more(), assume(le(p, 1))
    line = pairs.line("p <= 2", small, "a reason", "p <= 1")
    assert [(one.text, one.where) for one in line.lines] == [("p <= 2", ("p <= 1",))]
    for text, where in [("p <= 0.999", ["p <= 1"]), ("p <= 2", []), ("W = W", ["p <= 1"])]:
        with pytest.raises(Rejected):
            pairs.line(text, small, "a reason", *where)


def test_a_line_is_used_only_where_it_is_said_to_hold():
    narrow = three_or_more().line("0 <= p", None, "", "p <= 1/2")
    assert proved(Theorem("0 <= 2*p", narrow, ("p <= 1/2",)))
    assert not proved(Theorem("0 <= 2*p", narrow, ("p <= 1",)))


def test_a_fact_remembers_just_the_lines_that_went_into_it():
    pairs = three_or_more()
    first, unused = (pairs.line(text, None, "") for text in ("0 <= p", "1 <= 2"))
    small = pairs.line("p <= 1", assume(le(p, theta)) + assume(le(theta, 1)), "", "p <= theta <= 1")
    fact = (first * assume(le(p, 1))).at(p=p).using(unused, small)
    assert [line.text for line in fact.lines] == ["0 <= p", "p <= 1"]
