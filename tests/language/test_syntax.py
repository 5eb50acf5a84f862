import ast
import operator
import random
from fractions import Fraction

import pytest

from bounds import prove
from bounds.language.syntax.parser import parse
from bounds.numerics.errors import InputError


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"$R(p) \leq p + 4\, p^L$;", "R <= p + 4*p^L"),
        (r"Q(p) \leq \left(p + 4\, p^L \right)^{k-1}", "Q <= (p + 4*p^L)^(k - 1)"),
        (r"R(p) \leq \frac{L}{L-1} p.", "R <= (L/(L - 1))*p"),
        (r"\frac12 \ge \dfrac L2p", "1/2 >= (L/2)*p"),
        (r"\begin{align*} R &= p \\ & \le 1 \ . \end{align*}", "R = p <= 1"),
        (r"2 - 2\, \log_2(3) < - 0.1699", "2 - 2*log2(3) < -0.1699"),
        (r"\mathrm{net}(\theta) < S_{d,k} \cdot [1 + \log_{2} d]", "net < S*(1 + log2(d))"),
        ("𝑅(𝑝) ≤ 𝑝 + 𝑐𝜃𝑝ᵏ⁻¹ − log₂3", "R <= p + c*theta*p^(k - 1) - log2(3)"),
        ("Sd,k ⩾ cθ²(1 − p)", "S >= c*theta^2*(1 - p)"),
        (r"loss $\leq {(1 - p)}^2 {\log_2(3)}$.", "loss <= (1 - p)^2*log2(3)"),
        (r"R &\le p \\ &+ p^L \\ &\le 2", "R <= p + p^L <= 2"),
        ("R \\le 2\n p L", "R <= 2*p*L"),
        ("R^L(1-p) <= Lp +\n Q(p)", "R^L*(1 - p) <= L*p + Q"),
        (r"10\,000 p < 1{,}000{,}000.5 - 0.000\,01", "10000*p < 1000000.5 - 1e-5"),
        ("p^{1\u202f000} < cf(Q)^2", "p^1000 < c*f(Q)^2"),
        ("(d-1)k + (d-1)(k-1) > k(1-p)", "(d - 1)*k + (d - 1)*(k - 1) > k*(1 - p)"),
        ("(1-p) k > p(1-1/L) + p(1-p)", "(1 - p)*k > p*(1 - 1/L) + p*(1 - p)"),
        (r"(1-p)k \ge p(d-2)", "(1 - p)*k >= p*(d - 2)"),
        ("p^1/2 == 2p/3", "(p^1)/2 = 2*p/3"),
        ("1/2*p > 8/4/2", "(1/2)*p > (8/4)/2"),
        ("-2^2 < 2^3^2 - -p**-1", "-(2^2) < 2^(3^2) - (-(p^(-1)))"),
        ("p^12 <= p^2R + p^2 L + p^{2}L", "p^12 <= p^2*R + p^2*L + p^2*L"),
        ("p - (R - 1) <= (-p)^2/(2L)", "p - (R - 1) <= ((-p)^2)/(2*L)"),
    ],
)
def test_how_text_is_read(text, plain):
    assert str(parse(text)) == str(parse(plain)) == plain


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (r"Q =   \left( p + (1-p) Q^{d-1} \right)^{k-1}", {}),
        (r"R(p) = p + (1-p) R(p)^{(k-1)(d-1)} = p+  (1-p) Q(p)^{d-1}", {}),
        (
            r"""R = p + (1-p) R^{L} \leq p + (1-p) \left( \frac{L}{L-1}\, p\right)^{L}
            \leq p + 4\, p^L \ .""",
            {},
        ),
        (r"1 + (d-1) \log_2(1 - 1/d) < - 0.1699", {}),
        (
            r"""W(p) & = p + c(\theta -p) \abamo(p^{k-1}, d-1) +  (1 - p - c(\theta - p)) Q(p)^{d-1}
            \\ & \leq p + \theta \abamo(p^{k-1}, d-1) + Q(p)^{d-1} \\
            & \leq p +(d-1) \theta p^{(d-2)(k-1)} + R^L""",
            {"theta": (0, 1), "p": (0, "theta")},
        ),
        (
            r"W^{k-1} - R^{k-1} \geq(k-1) (W-R) R^{k-2}",
            {"theta": (0, 1)},
        ),
        (
            r"W - R & = c (\theta - p) \left( \abamo (p^{k-1}, d-1) - Q^{d-1} \right)",
            {"theta": (0, 1), "p": (0, "theta")},
        ),
    ],
    ids=range(7),
)
@pytest.mark.parametrize(("d", "k"), [(3, 2), (4, 3)])
def test_the_papers_formulas_as_printed(text, options, d, k):
    assert prove(text, d, k, **options).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "one", "other"),
    [
        ("1/2p", "(1/2)*p", "1/(2*p)"),
        ("L/(L-1) p", "(L/(L - 1))*p", "L/((L - 1)*p)"),
        ("p^2L", "p^2*L", "p^(2*L)"),
        ("p^(d-2)(k-1)", "p^(d - 2)*(k - 1)", "p^((d - 2)*(k - 1))"),
        ("4p2", "p*2", "p^2"),
        ("4 pL", "p*L", "p^L"),
        ("𝑐𝜃𝐿+1", "theta*L", "theta^L"),
        ("(1−p)k−1", "(1 - p)*k", "(1 - p)^k"),
        ("2 (1 - 1/L)L", "(1 - 1/L)*L", "(1 - 1/L)^L"),
        ("θp(d−2)(k−1)", "p*(d - 2)", "p^(d - 2)"),
        ("[1−p](k−1)", "(1 - p)*(k - 1)", "(1 - p)^(k - 1)"),
        ("R(p)d−1", "R*d", "R^d"),
        ("L L−1 p", "L*L", "L/(L - 1)"),
        ("-R^2(p)", "R^2*p", "R(p)^2"),
        ("2W^{k-1}(p)", "W^(k - 1)*p", "W(p)^(k - 1)"),
        (r"R{\left(p \right)}^2", "R*p^2", "R(p)^2"),
        ("loss[θ]", "loss*theta", "loss(theta)"),
        ("L\nL−1 p", "L*L", "a fraction"),
        ("log2 3p", "log2(3)*p", "log2(3*p)"),
        ("log2 3/2", "log2(3)/2", "log2(3/2)"),
        (r"2\frac{1}{3}", "2*(1/3)", "2 + 1/3"),
        ("10 000", "10000", "* or ^"),
        ("R(1-p)", "R at 1 - p", "R*(1 - p)"),
    ],
)
def test_ambiguity_is_refused_with_both_readings(text, one, other):
    with pytest.raises(InputError, match="ambiguous") as caught:
        parse(f"{text} > 0")
    assert one in str(caught.value)
    assert other in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"W(p) \leq p + O(\theta p^{(d-2)(k-1)})", "names no constant"),
        (r"\Pr[ J^{\imp} = 1 \wedge \eligible_x] \leq 1", "loss for Proposition 22"),
        (r"\int_0^\theta W \, dp > 0", "only integrals"),
        ("\theta > 0", "backslash seems lost"),
        (r"\epsilon > 0", "unknown name"),
        ("ln(2) > 0", "only logarithm"),
        ("c1 R > 0", "'c1' looks like a name"),
        ("3e1.5 > p", "'3e1.5' is no number.* exponent is an integer$"),
        ("1.2.3 > p", "'1.2.3' is no number"),
        ("p != 1", "comparisons are"),
        ("p <= 0,5", "with a point"),
        (r"p^2\,100 > 0", "put the power in braces"),
        (r"\frac1\,000 > 0", "ambiguous"),
        ("f p > 0", "expected '\\('"),
        ("p^f(1) > 0", "may use d, k, L only"),
        (" " * 10_000 + "p > 0", "longer than 10000"),
        ("p <= 5%", "0.05"),
        ("p + 1", "expected an operator or one of"),
        ("2{p+1} > 0", "do not show in print"),
        ("{p + (1-p)}^2 = 1", "do not show in print"),
        (r"R &\le 1 \\ Q &\le 1", "two inequalities"),
        ("R <= 1. Q <= 1", "two inequalities"),
        ("R <= 1\n-Q <= 0", "start of another"),
        (r"$R \le 1$ $-Q \le 0$", "one inequality at a time"),
        (r"$R \le 1$; $Q \le 1$", "one inequality at a time"),
        (r"2*\(p + 1\) > 0", "inside a side"),
        (r"\begin{vmatrix} p - R \end{vmatrix} \le 0", "unknown name"),
        (r"\frac{dR}{dp} \ge 1", "derivative"),
        ("(p] > 0", "column 3"),
        ("p^{2}^3 > 0", "column 6"),
        (r"p < 1 \quad R < 1", "column 7"),
        ("log2(p) > 0", "may use d, k, L only"),
        ("log2(d - 3) > 0", "not positive"),
        ("log2(1e31) > 0", "more than 30 digits"),
        ("abamo(p, p) > 0", "may use d, k, L only"),
        ("abamo(p, d - 3) > 0", "no integer from 1"),
        ("abamo(R^9, 9999) > 0", "too large"),
        (r"\frac{1}{" * 35 + "p" + "}" * 35 + " > 0", "nested"),
        ("log2 " * 40 + "2 > 0", "nested"),
        ("(" + "+".join(f"log2({n})" for n in (5, 7, 11, 13, 17, 19, 23)) + ")^30 > p", "large"),
    ],
    ids=lambda value: value[:25],
)
def test_what_cannot_be_read_says_why(text, message):
    with pytest.raises(InputError, match=message):
        prove(text, 3, 3, theta="0.1")


def test_layout_does_not_count_towards_the_length():
    """The estimate of W in Appendix E, indented as in a source file."""
    lines = [
        r"W(p) & = p + c(\theta -p) \abamo(p^{k-1}, d-1) + (1 - p - c(\theta - p)) Q(p)^{d-1}",
        r"& \leq p + \theta \abamo(p^{k-1}, d-1) + Q(p)^{d-1}",
        r"& = p + \theta p^{(k-1)(d-1)} + \theta (d-1) (1-p^{k-1})p^{(k-1)(d-2)} + Q(p)^{d-1}",
        r"& \leq p +(d-1) \theta p^{(d-2)(k-1)} + R^L",
        r"& \leq p + (d-1) \theta p^{(d-2)(k-1)} + (p + 4\, p^L )^L",
    ]
    text = r"\begin{align*}" + (" \\\\\n" + " " * 40).join(lines) + r"\end{align*}"
    assert len(text) > 500
    assert prove(text, 3, 2, theta=(0, 1), p=(0, "theta"))


LET = {"n": "d - 1", "e": "c(theta - p)", "W1": "R + e", "λ": 0.1, "t": "theta/2", "E": "1/3"}


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("2n > p^n", "2*(d - 1) > p^(d - 1)"),
        ("1/e > e(p)^2", "1/(c*(theta - p)) > (c*(theta - p))^2"),
        ("-W1 < λ(1 - p)", "-(R + c*(theta - p)) < 0.1*(1 - p)"),
        (r"\frac n{t(\theta)} > {n}^2", "(d - 1)/(theta/2) > (d - 1)^2"),
        ("p/E > 1e-9", "p/(1/3) > 1e-9"),
    ],
)
def test_a_defined_name_stands_for_its_formula_in_brackets(text, plain):
    assert str(parse(text, LET)) == plain


@pytest.mark.parametrize(
    ("text", "let", "message"),
    [
        ("W1(1 - p) > 0", LET, "ambiguous: W1 at 1 - p"),
        ("W1^2(p) > 0", LET, r"ambiguous.*W1\(p\)\^2"),
        ("2e-1 > 0", LET, "since e is defined"),
        ("1/2n > 0", LET, "ambiguous"),
        ("p^t > 0", LET, "may use d, k, L only"),
        ("ne > 0", LET, "unknown name 'ne'.* n, e, W1"),
        ("a > 0", {"a": "b", "b": "1"}, "definition of a: unknown name 'b'"),
        ("a > 0", {"a": "a + 1"}, "definition of a: unknown name 'a'"),
        ("a > 0", {"a": "p < 1"}, "no comparison"),
        ("a > 0", {"a": ""}, "ends"),
        ("p > 0", {f"a{i}": "1" for i in range(101)}, "at most 100"),
        *(("p > 0", {name: "1"}, "meaning already") for name in ("c", "θ", "f", "cp", "log2")),
        *(("p > 0", {name: "1"}, "a name is a letter") for name in ("", "2a", "a b", "e(p)")),
    ],
)
def test_bad_definitions(text, let, message):
    with pytest.raises(InputError, match=message):
        parse(text, let)


def test_the_limits_hold_with_the_names_written_out():
    doubling = {"a0": "p"} | {f"a{i + 1}": f"a{i}*a{i}" for i in range(50)}
    with pytest.raises(InputError, match=r"a11: with its names written out.* longer than 10000"):
        parse("p > 0", doubling)
    assert parse("a+" * 24 + "a > 0", {"a": "1" * 396})
    with pytest.raises(InputError, match="longer than 10000"):
        parse("a+" * 24 + "a > 0", {"a": "1" * 397})
    with pytest.raises(InputError, match="over 4000 characters in all"):
        parse("p > 0", {f"a{i}": "p" * 400 for i in range(11)})
    deep = {"a0": "p"} | {f"a{i + 1}": "-" * 20 + f"a{i}" for i in range(20)}
    assert prove("a20 = p", 3, 2, let=deep)
    with pytest.raises(InputError, match="more than 400 operations deep"):
        parse("-a20 < 0", deep)
    with pytest.raises(InputError, match="degree could pass"):
        prove("b > 0", 3, 3, let={"a": "p^200", "b": "a^200"})


# One point at (d, k) = (3, 2), where R = p/(1-p), with a rational c.
F = Fraction
POINT = {"theta": F(2, 5), "p": (F(1, 7), F(1, 7)), "eligibility": F(3, 11)}
VALUES = {"p": F(1, 7), "R": F(1, 6), "Q": F(1, 6), "theta": F(2, 5), "c": F(3, 11)}
VALUES |= {"d": F(3), "k": F(2), "L": F(2)}
SPELLED = {"p": ["𝑝"], "R": ["R(p)", "𝑅(𝑝)"], "theta": ["θ", r"\theta ", "𝜃"], "L": ["𝐿"]}


def written(rng, depth):
    """A text, its value worked out alongside, and its rank: sum, quotient, product, power, atom."""

    def part(least):
        text, value, rank = written(rng, depth - 1)
        left, right = rng.choice([("(", ")"), (r"\left(", r"\right)"), ("[", "]")])
        return (text if rank >= least else f"{left}{text}{right}"), value

    kind = rng.choice("+-*/jf^n") if depth else rng.choice("ssd")
    if kind == "s":
        name = rng.choice(sorted(VALUES))
        return rng.choice([name, *SPELLED.get(name, [])]), VALUES[name], 4
    if kind == "d":
        text = rng.choice(["2", "13", "0.25", "1e-1"])
        return text, F(text), 4
    if kind in "+-":
        (a, x), (b, y) = part(0), part(1)
        return (f"{a} + {b}", x + y, 0) if kind == "+" else (f"{a}{rng.choice('-−')}{b}", x - y, 0)
    if kind == "n":
        a, x = part(1)
        return f"-{a}", -x, 0
    if kind == "^":
        a, x = part(4)
        power, n = rng.choice([("^2", 2), ("³", 3), ("^{d-1}", 2), ("**-1", -1), ("⁻²", -2)])
        return a + power, x**n, 3
    if kind == "f":
        (a, x), (b, y) = part(0), part(0)
        return rf"\frac{{{a}}}{{{b}}}", x / y, 3
    (a, x), (b, y) = part(2 if kind == "j" else 1), part(3)
    if kind == "/":
        return f"{a}/{b}", x / y, 1
    sign = rng.choice([" ", r"\,"] if kind == "j" else ["*", "·", r" \cdot "])
    return a + sign + b, x * y, 2 if "/" not in a else 1


@pytest.mark.slow
def test_random_formulas_against_the_value_they_were_built_with():
    rng, read = random.Random(1), 0
    for _ in range(200):
        try:
            text, value, _ = written(rng, rng.randint(1, 3))
        except ZeroDivisionError:
            continue
        outcome = attempt(f"{text} = {value}")
        if isinstance(outcome, str):
            assert "ambiguous" in outcome, text
        else:
            assert outcome.verdict == "proved", text
            assert prove(f"{outcome.read_as} + 1e-40", 3, 2, **POINT).verdict == "refuted"
            read += 1
    assert read > 150


def attempt(text):
    try:
        return prove(text, 3, 2, **POINT)
    except InputError as error:
        return str(error)


OPERATIONS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
OPERATIONS |= {ast.Div: operator.truediv, ast.Pow: operator.pow}
OPERATIONS |= {ast.USub: operator.neg, ast.UAdd: operator.pos}


def by_pythons_grammar(node):
    if isinstance(node, ast.Constant):
        return F(str(node.value))
    if isinstance(node, ast.Name):
        return VALUES[node.id]
    operands = [node.operand] if isinstance(node, ast.UnaryOp) else [node.left, node.right]
    return OPERATIONS[type(node.op)](*map(by_pythons_grammar, operands))


@pytest.mark.slow
def test_random_tokens_are_refused_or_mean_what_python_makes_of_them():
    rng, read, direct = random.Random(2), 0, 0
    plain = [*"pRcdL23", *"+-*/^()", *"pL2-*/^", "theta", "0.5"]
    exotic = [*"{}[]²⁻ᵏ,._$\\&\0é", r"\frac", r"\left", "log2", "abamo", "S", "1e"]
    for i in range(3000):
        words = rng.choices(plain + exotic * (i % 2), k=rng.randint(1, 7))
        text = rng.choice(["", " "]).join(words)
        proof = attempt(f"{text} = {text}")
        if isinstance(proof, str) or any(name in text for name in ("log2", "abamo", "S")):
            continue
        sources = [proof.read_as.partition(" = ")[0]]
        if all(word in plain for word in words) and sources[0].count("*") == text.count("*"):
            sources.append(text.strip())
        for source in sources:
            value = by_pythons_grammar(ast.parse(source.replace("^", "**"), mode="eval").body)
            assert len(str(value)) > 300 or attempt(f"{text} = {value}").verdict == "proved", text
        read, direct = read + 1, direct + len(sources) - 1
    assert read > 200
    assert direct > 100
