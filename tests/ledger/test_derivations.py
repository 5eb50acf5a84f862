"""Each proof for all pairs fails for a false statement, and holds by other routes."""

import random
import re
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import cycle, product

import mpmath
import pytest
import sympy

import bounds
from bounds.formulas.cuts import branching, critical
from bounds.formulas.impatient import W_below_theta, placements
from bounds.language.domain import Domain
from bounds.language.prover.decide import counterexample
from bounds.ledger.catalogue import CLAIMS
from bounds.ledger.derivation import KERNEL_FAMILIES, Derivation, formula
from bounds.ledger.entries import FAMILIES_OF_PAIRS, branches, claim, three_colours
from bounds.ledger.kernel import rules, terms
from bounds.ledger.kernel import theorems as symbols
from bounds.ledger.kernel.theorems import Theorem, establish, read
from bounds.ledger.proofs import elementary, root_bounds, saving_bounds
from bounds.ledger.verification import run_check
from bounds.values.prose import prose
from tests.ledger.kernel.test_theorems import members

BY_KERNEL = [name for name, claim in CLAIMS.items() if claim.uniform]
PAIRS = [(3, 2), (3, 3), (5, 2)]


@cache
def theorems(name):
    return CLAIMS[name].check.theorems()


def verdict(name):
    return run_check(name, None).verdict


def verdict_on(listed):
    return Derivation(lambda: listed)(three_colours).verdict


def changed(name, old, new):
    (text,) = {one.text for one in theorems(name) if old in one.text}
    return [replace(one, text=text.replace(old, new)) for one in theorems(name) if one.text == text]


FALSE = {
    "prop-13": ("p < 1 - 1/L", "p < 0.999 - 1/L"),
    "r-convex": ("<= t", "<= 0.999*t"),
    "r-chord": ("p*L", "0.999*p*L"),
    "prop-28-r": ("4", "1.999"),
    "prop-28-q": ("4", "1.999"),
    "prop-28-w": ("4", "1.169"),
    "prop-31": ("2.5", "0.999"),
    "prop-22": ("20", "1.9"),
    "prop-23": ("*M", "*1.001*M"),
    "lemma-19": ("(0.1699", "(0.16993"),
    "appendix-e": ("<= 4", "<= 3.999"),
    "factor": ("-0.1699", "-0.16992501"),
    "concavity": ("paper_c", "0.4150375"),
    "abamo": ("(1-q)", "(1.001-q)"),
    "lemma-21-algebra": ("= W", "= 1.001*W"),
    "w-continuous": ("= W", "= 1.001*W"),
    "delta-positive": ("0 <", "1/10^30 <"),
    "delta-worst": ("worst", "1.001*worst"),
    "prop-17": ("log2e/d", "log2e/(d-0.6)"),
    "cor-18": ("h(1, y) <= y", "h(1, y) <= 0.999*y"),
    "sharpened": ("log2e/d <= h(2", "log2e/(d-0.6) <= h(2"),
    "closed-form-algebra": ("(32/31)^2 <= 1.066", "(32/31)^2 <= 1.0655"),
    "theorem-1": ("M/10 <= net", "0.17*M <= net"),
}
"""A change that makes one theorem of each claim false, if only just."""


@pytest.mark.parametrize("name", BY_KERNEL)
def test_a_slightly_false_constant_fails(name):
    assert verdict(name) == "proved"
    assert verdict_on(changed(name, *FALSE[name])) == "undecided"


@pytest.mark.parametrize("name", BY_KERNEL)
def test_no_condition_can_be_left_out(name):
    for one in theorems(name):
        for i in range(len(one.where)):
            wider = replace(one, where=one.where[:i] + one.where[i + 1 :])
            assert verdict_on([wider]) == "undecided"


@pytest.mark.parametrize("applies", [branches, None])
def test_a_claim_is_not_proved_for_more_pairs_than_its_theorems(monkeypatch, applies):
    check = Derivation(lambda: [Theorem("3 <= d")])
    for family, expected in ((three_colours, "proved"), (applies, "undecided")):
        monkeypatch.setitem(CLAIMS, "new", claim("new", "", "", "", family, uniform=True)(check))
        (entry,) = bounds.verify("new", d=[2, 3], k=3)
        assert (entry.verdict, entry.uniform) == (expected, expected == "proved")


def test_the_words_for_a_family_its_test_and_its_terms_agree():
    assert list(KERNEL_FAMILIES) == list(FAMILIES_OF_PAIRS) == [None, branches, three_colours]
    assert list(FAMILIES_OF_PAIRS.values()) == ["", "all d, k with L ≥ 2", "all d ≥ 3, k ≥ 2"]
    for applies, pairs in KERNEL_FAMILIES.items():
        small = product(range(2, 6), repeat=2)
        assert members(pairs) == {pair for pair in small if applies is None or applies(*pair)}


def test_only_the_kernel_proves_a_claim_for_all_pairs():
    assert [name for name in CLAIMS if isinstance(CLAIMS[name].check, Derivation)] == BY_KERNEL


def test_a_step_from_several_theorems_to_the_claim_is_shown():
    """The claims listed here say no more than their theorems, one after the other."""
    conjunctions = "r-chord delta-positive lemma-19 factor lemma-21-algebra appendix-e"
    conjunctions += " closed-form-algebra"
    joined = {name for name in BY_KERNEL if len(theorems(name)) > 1} - set(conjunctions.split())
    assert {"cor-18", "sharpened", "concavity", "prop-13"} <= joined
    for name in BY_KERNEL:
        assert ("Left to the reader" in run_check(name, None).evidence) == (name in joined), name


def chain(name):
    """The numbered lines of a claim's evidence: number, inequality with conditions, and reason."""
    return re.findall(r"^\((\d+)\) (.*)  \[(.*)\]$", run_check(name, None).evidence, re.M)


def all_lines(name):
    return [line for one in theorems(name) for line in establish(one, one.pairs)]


@pytest.mark.parametrize("name", BY_KERNEL)
def test_the_chain_is_made_of_checked_lines_and_cites_only_earlier_ones(name):
    lines, checked = chain(name), {prose(formula(line.text)) for line in all_lines(name)}
    shown = [re.split(", if |, under the same", text)[0] for _, text, _ in lines]
    assert [int(number) for number, _, _ in lines] == list(range(1, len(lines) + 1))
    assert {prose(formula(one.text)) for one in theorems(name)} <= set(shown) <= checked
    for number, text, reason in lines:
        if sources := re.match(r"from ([\d, ]+)", reason):
            assert max(map(int, sources[1].split(", "))) < int(number)
        if cited := re.fullmatch(r"proved in (\S+)", reason):
            assert any(text.startswith(prose(formula(one.text))) for one in theorems(cited[1]))
            assert cited[1] in [entry.claim for entry in bounds.verify(name, d=3, k=2, tree=True)]


@pytest.mark.parametrize("name", BY_KERNEL)
def test_only_an_evident_line_is_put_down_to_algebra(name):
    for line in all_lines(name):
        if not (line.reason or line.uses):
            assert verdict_on([Theorem(line.text)]) == "proved" or "later" in line.text, line.text


def test_the_chain_for_the_bound_on_R():
    shown = {text: (number, reason) for number, text, reason in chain("prop-28-r")}
    assert shown["R ≤ p·L/(L−1)"] == ("1", "proved in r-chord")
    sources = [shown[text][0] for text in ("R^L ≤ 4p^L", "R = p + (1−p)·R^L")]
    assert shown["R ≤ p + 4p^L"][1].startswith(f"from {', '.join(sources)}")


@pytest.mark.parametrize("middle", [2, 3])
def test_the_chain_follows_the_proof(middle):
    small = rules.assume(rules.le(symbols.p, 1))
    step = symbols.three_or_more().line(f"p <= {middle}", small, "a hint", "p <= 1")
    _, evidence = Derivation(lambda: [Theorem("p <= 4", step, ("p <= 1",))])(three_colours)
    assert evidence.endswith(f"(1) $p ≤ {middle}$  [a hint]\n(2) $p ≤ 4$  [from 1]")


@pytest.mark.parametrize(
    ("family", "text", "placement", "claimed"),
    [
        (symbols.Family.of(3, 2), "L = 2", "", three_colours),
        (symbols.three_or_more(), "3 <= d", "", None),
        (symbols.any_L(), "2 <= L", "", None),
        (symbols.by_width()[1], "3 <= k", "", three_colours),
        (symbols.by_width()[0], "delta = worst", "level 3, under one level-1 node", three_colours),
    ],
)
def test_no_line_is_printed_that_holds_in_some_cases_only(family, text, placement, claimed):
    step = family.line(text, None, "", placement=placement)
    theorem = Theorem("0 <= d", step * 0, pairs=symbols.any_pair())
    verdict, evidence = Derivation(lambda: [theorem])(claimed)
    assert verdict == "undecided"
    assert evidence.endswith(f"{text} is not checked in every case that is claimed")


def test_no_theorem_is_no_proof():
    assert verdict_on([]) == verdict_on(["words"]) == "undecided"


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("4*p^2*q <= x/20*y", "4p^2·q ≤ x/20·y"),
        ("2.5*theta - 20*6*L", "2.5θ − 20·6L"),
        ("log2e*2 = 2*log2(3)", "log₂e·2 = 2log₂(3)"),
        ("(1-p)^2 R^L", "(1−p)^2 R^L"),
    ],
)
def test_printing_keeps_the_meaning(text, printed):
    assert formula(text) == f"${printed}$"


@pytest.mark.parametrize("name", BY_KERNEL)
def test_the_evidence_explains_each_name(name):
    """Only the paper's own symbols go unexplained."""
    evidence = run_check(name, None).evidence
    meanings = " ".join(line for line in evidence.splitlines() if line.startswith("•"))
    known = {*"dkLpqtxyzRQW", "abamo", "log₂", "log₂e", "θ", "δ_min", "if", "and"}
    for _, text, _ in chain(name):
        used = set(re.findall(r"[^\W\d]\w*", text.replace(", under the same conditions", "")))
        for symbol in used - known - {"log₂3"}:
            assert re.search(rf"\b{symbol}\b", meanings), symbol


@pytest.mark.parametrize("name", ["prop-28-w", "prop-22", "prop-23", "w-continuous"])
def test_the_theorems_are_about_the_library_s_W(monkeypatch, name):
    theorems(name)
    monkeypatch.setattr(
        symbols, "W_below_theta", lambda **named: W_below_theta(**named) * 1001 / 1000
    )
    assert verdict(name) == "undecided"


def test_delta_must_vanish_everywhere_beyond(monkeypatch):
    """The added part is 0 at p = 1 - 1/L, and positive beyond."""

    def wrong(d, k):
        edge = 1 - 1 / branching(d, k)
        return {
            name: lambda p, R, delta=delta: delta(p, R) + p * (p - edge) ** 2
            for name, delta in placements(d, k).items()
        }

    zero = [one for one in theorems("delta-positive") if one.text == "delta = 0"]
    monkeypatch.setattr(symbols, "placements", wrong)
    assert verdict("delta-positive") == "undecided"
    assert verdict_on(zero) == "undecided"


def can_be_met(theorem):
    """Whether all hypotheses hold at one of a few exact points."""
    where = [statement for text in theorem.where for statement in read(text, theorem.pairs)]
    thetas = [0, 1, saving_bounds.small_theta] if theorem.pairs.d else [0]
    for p, theta, i, j in product((0, Fraction(1, 4), 1), thetas, (0, 1), (0, 1)):
        point = dict.fromkeys((symbols.n, *map(terms.real, "qtxy")), 0)
        point |= {symbols.p: p, symbols.u: i, symbols.v: j}
        point = {name: sympy.S(number) for name, number in point.items()}
        point[symbols.theta] = sympy.S(theta).xreplace(point)
        if all(terms.evidently(one.at(point).term, one.relation) for one in where):
            return True
    return False


def test_no_theorem_is_vacuous():
    assert [str(one) for name in BY_KERNEL for one in theorems(name) if not can_be_met(one)] == []
    assert not can_be_met(Theorem("1 <= 0", where=("p <= theta <= 1/20", "1/10 <= p")))


def value(term, point):
    """Each function taken literally from its definition, with nothing of the normal form."""
    if term in point:
        return point[term]
    if term.is_Rational:
        return mpmath.mpf(term.p) / term.q
    parts = [value(part, point) for part in term.args]
    name = term.func.__name__
    if name in ("Add", "Mul"):
        return (mpmath.fsum if name == "Add" else mpmath.fprod)(parts)
    if name == "Pow":
        return parts[0] ** int(parts[1])
    if name == "Log2":
        return mpmath.log(parts[0], 2)
    x, n, *last = parts[0], *map(int, parts[1:])
    if name == "Geometric":
        return mpmath.fsum(mpmath.ff(i, *last) * x ** (i - last[0]) for i in range(last[0], n))
    if name == "Cost":
        chances = (mpmath.binomial(n, i) * (1 - x) ** i * x ** (n - i) for i in range(n + 1))
        return mpmath.fsum(q * mpmath.log(last[0] + i, 2) for i, q in enumerate(chances))
    return least_root(x, n)


@cache
def least_root(p, L):
    low, high = mpmath.mpf(0), mpmath.mpf(1)
    for _ in range(170):
        middle = (low + high) / 2
        below = p + (1 - p) * middle**L < middle
        low, high = (low, middle) if below else (middle, high)
    return 1 if p >= 1 - mpmath.mpf(1) / L else high


def satisfied(statement, point, slack):
    found = value(statement.term, point)
    return abs(found) <= 1e-40 if statement.relation == "=" else found >= slack


@pytest.mark.slow
def test_every_step_holds_at_random_points(monkeypatch):
    """An audit of the kernel by other means. Integrals are left to the next tests."""
    made, make = [], rules._fact
    monkeypatch.setattr(rules, "_fact", lambda *parts: made.append(make(*parts)) or made[-1])
    for module in (elementary, root_bounds, saving_bounds):
        for function in vars(module).values():
            getattr(function, "cache_clear", lambda: None)()
    assert {verdict(name) for name in BY_KERNEL} == {"proved"}
    facts = {(fact.conclusion, fact.hypotheses) for fact in made}
    facts = [fact for fact in facts if not fact[0].term.has(terms._Area)]
    draw, tested = random.Random(1), set()
    with mpmath.workdps(60):
        for scale, share in zip((0.004, 0.05, 0.3, 0.7, 1, 1.5), cycle((1, 0.01))):
            constants = {terms.c: share * (2 - mpmath.log(3, 2)), terms.log2e: 1 / mpmath.ln2}
            point = {
                x: draw.randrange(3) for x in (symbols.n, symbols.r, symbols.u, symbols.v)
            } | constants
            reals = sorted(mpmath.mpf(draw.uniform(0, scale)) for _ in range(7))
            point |= zip(map(terms.real, [*"pqtxyz", "theta"]), reals, strict=True)
            for conclusion, hypotheses in facts:
                if all(satisfied(one, point, slack=1e-40) for one in hypotheses):
                    assert satisfied(conclusion, point, slack=-1e-40), (conclusion, point)
                    tested.add((conclusion, hypotheses))
    assert len(tested) > 0.7 * len(facts) > 300


RANGES = {
    ("p <= 1",): {},
    ("p <= theta <= 1",): {"theta": (0, 1), "p": (0, "theta")},
    ("p <= theta <= 1", "p <= 2/5"): {"theta": (0, Fraction(2, 5)), "p": (0, "theta")},
    ("0.0074 <= theta",): {"theta": (Fraction("0.0074"), 1)},
    ("theta <= 2/5",): {"theta": (0, Fraction(2, 5))},
    ("theta <= 1/20",): {"theta": (0, Fraction(1, 20))},
    ("theta <= 1/200",): {"theta": (0, Fraction(1, 200))},
}
IN_PROVE = ["r-chord", "prop-28-r", "prop-28-q", "prop-28-w", "prop-31", "prop-22", "prop-23"]


def by_the_exact_prover(theorem, d, k, **more):
    text = theorem.text.replace("M", "(c*theta^(L+1)/(L+1))").replace("^m", "^((d-2)*(k-1))")
    return bounds.prove(text, d, k, **RANGES[theorem.where], **more).verdict


@pytest.mark.slow
@pytest.mark.parametrize("name", [*IN_PROVE, "lemma-19"])
def test_the_same_text_through_the_exact_prover(name):
    pairs = [*PAIRS, *([(2, 3)] if CLAIMS[name].applies(2, 3) else [])]
    for theorem, (d, k) in product(theorems(name), pairs):
        assert by_the_exact_prover(theorem, d, k) == "proved", (theorem.text, d, k)
    for theorem in theorems(name):
        assert by_the_exact_prover(theorem, 3, 2, eligibility="0.01") == "proved", theorem.text
    (false,) = changed(name, *FALSE[name])
    assert by_the_exact_prover(false, 3, 2) == "refuted"


@pytest.mark.parametrize(("d", "k"), PAIRS)
def test_the_other_conclusions_through_the_exact_prover(d, k):
    edge = critical(branching(d, k))
    below, beyond = Domain(d, k, high=edge), Domain(d, k, low=edge)
    assert counterexample(lambda s: s.p.derivative(), below, strict=True) is None  # prop-13
    assert counterexample(lambda s: -s.p.derivative().derivative(), below) is None  # r-convex
    assert bounds.prove("R = p + (1-p)*R^L", d, k)
    assert bounds.prove("1 + (d-1)*(log2(d-1) - log2(d)) < -0.1699", d, k)
    worst, *_ = deltas = list(placements(d, k).values())
    inside = Domain(d, k, low=edge / 10**6, high=edge * Fraction("0.999999"))
    for delta in deltas:
        assert counterexample(lambda s: delta(s.p, s.R), inside, strict=True) is None  # noqa: B023
        assert counterexample(lambda s: -delta(s.p, s.R), beyond) is None  # noqa: B023
        assert counterexample(lambda s: delta(s.p, s.R) - worst(s.p, s.R), below) is None  # noqa: B023


@pytest.mark.parametrize(("d", "k"), PAIRS)
def test_the_closed_form_of_theorem_1_against_the_certified_epsilon(d, k):
    L = branching(d, k)
    j = 2 * L + k - 3
    theta = Fraction(1, j * d * 4 ** (j + 1))
    assert bounds.prove("c*theta^(L+1)/(10*(L+1)) <= net", d, k, theta=theta)
    assert Fraction(bounds.epsilon(d, k).epsilon_privileged.lower) >= theta
    floor = Fraction("0.4151") * theta ** (L + 1) / (10 * (L + 1))
    assert floor <= Fraction(bounds.exponent(d, k, theta).epsilon.lower) <= 7 * floor
