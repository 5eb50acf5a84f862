"""Check the JSON of ppsz-bounds, with only python-flint installed:  python check.py FILE...

Each number of a row is computed again from its definition, as a ball that contains it. A
comparison of balls is True only if it holds at all their points, so False may mean "cannot tell".
Statements are numbered as in Li and Scheder's "Impatient PPSZ". You may stop at any heading: part 1
holds their analysis, but for a quicker route to S at a large L. docs/check.md has the format.
"""

import ast
import json
import re
import signal
import sys
import time
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import partial
from math import comb
from operator import add, mul, sub, truediv
from typing import Any

from flint import acb, acb_poly, arb, arb_series, ctx, fmpq

CAVEAT = """Not checked: that theta and c are the best, and the argument that makes S - epsilon a
running time. Even rows of the paper's analysis rest on this project's counts for delta, on its
correction of Lemma 8 and, at another c, on a c that the paper does not use. No person has refereed
those, or the sharpened and deep analyses. The argument behind a user's formulas is the user's."""
UNCHECKED = {"note", "binding", "searched", "expression", "beigel_eppstein", "zamir", "best"}
PARAMETERS = {"theta", "eligibility", "formulas", "height", "read_as", "low", "high"}
ROW_SECONDS, ROW_BITS = 300, 2**16  # the effort after which a row is undecided
FILE_BYTES, FILE_ROWS, FILE_DEPTH = 32 * 2**20, 100_000, 20  # beyond these a file is refused
Ball = Any  # a real or complex ball; at times an exact fraction, a power series or a polynomial
Row = dict[str, Any]
Curve = Callable[[Ball, Ball], Ball]  # a function of p and R


# ==== 1. R, S and the paper's epsilon ====


class Tree:
    """Proposition 13: R is the least root of R = p + (1-p) R^L (1 is always one). Q = R^(k-1)."""

    def __init__(self, d: int, k: int, tick: Callable[[], None]) -> None:
        self.d, self.k, self.L = d, k, (d - 1) * (k - 1)
        self.tick = tick  # gives up if the time is over
        self.G: Ball = acb_poly([1] * self.L)  # 1 + R + ... + R^(L-1)
        self.f: Ball = 0  # the polynomial f(q) = E log2(1 + Bin(d-1, 1-q)), as in equation (1)
        q = acb_poly([0, 1])
        for j in range(d):
            tick()
            self.f += comb(d - 1, j) * (1 - q) ** j * q ** (d - 1 - j) * arb(1 + j).log_base(2)

    def p_and_slope(self, R: Ball) -> tuple[Ball, Ball]:
        """p = (R - R^L) / (1 - R^L) = 1 - 1/G, and dp/dR. That holds up to p = 1 - 1/L."""
        G = self.G(R)
        return 1 - 1 / G, self.G.derivative()(R) / G**2

    def R(self, p: Ball) -> arb:
        """Newton's method guesses r in [0,1]. There dp/dR = G'/G^2 >= 1/L^2 bounds |R - r|."""
        if p >= 1 - fmpq(1, self.L):
            return arb(1)
        r: Ball = arb(0)
        for _ in range(30):
            p_of_r, slope = self.p_and_slope(r)
            r = (r + (p - p_of_r) / slope).real.mid().max(0).min(1)
        p_of_r, _ = self.p_and_slope(r)
        return arb(r) + arb(0, self.L**2 * (p - p_of_r).abs_upper())  # a midpoint and a radius

    def integral(self, g: Callable[[Ball], Ball], low: Ball, high: Ball) -> arb:
        """Arb's rigorous quadrature. It needs an analytic g, and each g here is rational."""

        def integrand(x: acb, _analytic: bool) -> acb:
            self.tick()
            return acb(g(x))

        return acb.integral(integrand, low, high, deg_limit=500).real

    def over_p(self, g: Curve, low: Ball, high: Ball) -> Ball:
        """The integral of g(p, R) dp. R is the variable up to p = 1 - 1/L; from there on, R = 1."""

        def along_R(R: Ball) -> Ball:
            p, slope = self.p_and_slope(R)
            return g(p, R) * slope

        total, kink = arb(0), 1 - fmpq(1, self.L)
        if not (low == high or low >= kink):
            total += self.integral(along_R, self.R(low), self.R(high))
        if not (low == high or high <= kink):
            total += self.integral(lambda p: g(p, acb(1)), arb(low).max(kink), arb(high).max(kink))
        return total

    def S(self) -> Ball:
        """Equation (1): given p, each J is 0 with probability Q."""
        if self.L > 50 or ctx.prec > 1024:
            return S_term_by_term(self)  # part 4: the same number, faster
        return self.over_p(lambda _, R: self.f(R ** (self.k - 1)), 0, 1)

    def W(self, theta: fmpq, c: Ball, p: Ball, R: Ball) -> Ball:
        """Lemma 21, for p < theta. Its Q^(d-1) is R^L."""
        e = c * (theta - p)
        return p + e * abamo(p ** (self.k - 1), self.d - 1) + (1 - p - e) * R**self.L

    def gain_and_loss(self, W: Curve, c: Ball, low: Ball, high: Ball) -> tuple[Ball, Ball]:
        """What Propositions 23 and 22 estimate: S - E log2 J^imp, and Pr[J^imp = 1, eligible]."""
        f, k = self.f, self.k
        if c == 0:  # then W = R
            return arb(0), arb(0)
        gain = self.over_p(lambda p, R: f(R ** (k - 1)) - f(W(p, R) ** (k - 1)), low, high)
        loss = c * self.over_p(lambda p, R: W(p, R) ** self.L, low, high)
        return gain, loss

    def delta(self, p: Ball, R: Ball) -> Ball:
        """Proposition 25 (Appendix B), with (1-p)(1-R^L) = 1-R, and equal labels placed worst.

        The counts are ours: 2(d-2) uncles and 3k-7 aunts. At k = 2 the two nodes lie under one
        node of level 1, which takes away a factor 1-p, and there are d-3 uncles.
        """
        k, L = self.k, self.L
        return p * (1 - R) ** 2 * ((1 - p) * R ** (2 * L + k - 5) if k >= 3 else R ** (L + k - 4))


def abamo(q: Ball, n: int) -> Ball:
    """Equation (4): all but at most one of n events, each of probability q, happen."""
    return q**n + n * (1 - q) * q ** (n - 1)


def papers_c() -> arb:
    """The c of Definition 4, and the largest for which Lemma 8's proof has concavity."""
    return 2 - arb(3).log_base(2)


def saving(tree: Tree, row: Row) -> Row:
    """The numbers in a row of `exponent` or `epsilon`."""
    need(tree.d >= 3, "d is not an integer from 3 to 1000")
    analysis, theta = row.pop("analysis", None), unit(row, "theta")
    c: Ball = papers_c()
    if "eligibility" in row:
        c = unit(row, "eligibility")
        with ctx.workprec(2**14):  # enough to tell the paper's c from any that a row can give
            need(c < papers_c(), "eligibility is above 2 - log2(3)", "rejected")
    W = partial(tree.W, theta, c)
    if analysis == "paper":
        gain, loss = tree.gain_and_loss(W, c, 0, theta)
        penalty = c * theta  # Corollary 18: what impatience costs a privileged variable
    elif analysis == "sharpened":  # not in the paper: it pays only if all wrong colours are out
        gain, loss = tree.gain_and_loss(W, c, 0, theta)
        penalty = c * tree.over_p(lambda _, R: R**tree.L, 0, theta)
    elif analysis == "deep":  # part 3
        gain, loss = deep(tree, row.pop("schedule", []), theta, c)
        penalty = None
    else:  # part 2
        need(str(analysis).startswith("user:"), "the analysis is unknown")
        gain, loss, penalty = users_analysis(tree, row.pop("formulas", None), theta, c)
    S = tree.S()
    epsilon = net = gain - loss  # Lemma 19: what a variable saves if it is not privileged
    found = {"gain": gain, "loss": loss, "net": net, "exponent": S - net}
    if penalty is not None:  # Proposition 17, with the constant from the end of Appendix B
        with ctx.workprec(min(ctx.prec, 1024)):  # only the gain may need more
            privileged = tree.over_p(tree.delta, 0, 1) / (tree.d * arb(2).log())
        found |= {"epsilon_privileged": privileged, "privileged_margin": privileged - penalty}
        epsilon = net.min(privileged - penalty)  # Theorem 1: what every variable saves
    return found | {"epsilon": epsilon, "bound": S - epsilon, "base": 2 ** (S - epsilon)}


def true_numbers(tree: Tree, row: Row) -> Row:
    """The true value of each number that a row may have. This takes the parameters out of it."""
    need(tree.L <= 200 or not row.keys() & {"epsilon", "value", "height"}, "L is above 200")
    if "epsilon" in row:
        return saving(tree, row)
    if "value" in row:
        return {"value": users_integral(tree, row)}  # part 2
    S = tree.S()
    if row.keys() <= {"S", "base"}:
        return {"S": S, "base": 2**S}
    return heights_and_rivals(tree, row, S)  # part 4


# The rest of part 1 has no mathematics. It reads a file, and holds each row against those numbers.


class Unconfirmed(ValueError):
    """Its arguments are a verdict and a reason. Arb's integrator passes on a ValueError."""


def need(condition: object, reason: str, verdict: str = "unsupported") -> None:
    if not condition:
        raise Unconfirmed(verdict, reason)


def whole(value: Any, name: str, low: int, high: int) -> int:
    need(type(value) is int and low <= value <= high, f"{name} is no integer from {low} to {high}")
    return int(value)


def exact(text: Any, name: str) -> fmpq:
    form = r"-?[0-9]+(/[1-9][0-9]*|(\.[0-9]+)?([eE][+-]?(?P<power>[0-9]+))?)"
    match: Any = isinstance(text, str) and re.fullmatch(form, text)
    need(match, f"{name} is not a decimal or fraction in a string")
    reason = f"{name} is beyond the checker's limits: 4000 characters, and 4 digits in the exponent"
    need(len(text) <= 4000 and len(match["power"] or "") <= 4, reason)
    return fmpq(*Fraction(text).as_integer_ratio())


def unit(row: Row, name: str) -> fmpq:
    """Take a number from 0 to 1 out of a row."""
    value = exact(row.pop(name, None), name)
    need(0 <= value <= 1, f"{name} is not in [0, 1]", "rejected")
    return value


def members(value: Any, name: str, *keys: str) -> list[Any]:
    known = isinstance(value, dict) and set(value) == set(keys)
    need(known, f"{name} is not an object with the keys {', '.join(keys)}")
    return [value[key] for key in keys]


def confirm(row: Row, tick: Callable[[], None]) -> Row:
    """The two ends of each claim, once all are proved. Every field must be accounted for."""
    need(row.keys() & {"S", "base", "epsilon", "value"}, "the row has no S, epsilon or integral")
    d, k = whole(row.get("d"), "d", 2, 1000), whole(row.get("k"), "k", 2, 201)
    ctx.prec = 128 + 2 * d  # the bits of a ball; the terms of f cancel
    while ctx.prec <= ROW_BITS:
        claims = {name: row[name] for name in row if name not in {"d", "k", *UNCHECKED}}
        found = true_numbers(Tree(d, k, tick), claims)
        ends: Row = {}
        found["upper_bound"] = found.get("epsilon")
        for name, claim in claims.items():  # the parameters are gone: the rest must be enclosures
            need(found.get(name) is not None, f"{name!a:.40} does not belong in this row")
            ends[name] = [exact(end, name) for end in members(claim, name, "lower", "upper")]
        if "upper_bound" in ends:  # it speaks of every theta, so we can only see that it is >= ε
            ends["upper_bound"][0] = arb("-inf")
        for name, (lower, upper) in ends.items():
            need(not found[name] < lower, f"{name} is too high", "rejected")
            need(not found[name] > upper, f"{name} is too low", "rejected")
        if all(lower <= found[name] <= upper for name, (lower, upper) in ends.items()):
            return ends
        ctx.prec *= 2
    raise Unconfirmed("undecided", "a number is too close to one of its ends")


def statement(row: Row, ends: Row, file_keys: list[str]) -> str:
    """What a confirmed row proves, rounded outward, and what it leaves open."""
    forms = {"epsilon": "ε ≥ {0:g}", "S": "{0:g} ≤ S ≤ {1:g}", "value": "{0:g} ≤ ∫ ≤ {1:g}"}
    proved = []
    if "height" in row:
        forms["S"] = "{0:g} ≤ S_h ≤ {1:g}"
    for name, form in (forms | {"base": "base ≤ {1:g}"}).items():
        if name in ends:
            lower, upper = ((int(end.p), int(end.q)) for end in ends[name])
            digits = 4 if name == "epsilon" else 5
            down, up = Context(digits, ROUND_FLOOR), Context(digits, ROUND_CEILING)
            proved.append(form.format(down.divide(*lower), up.divide(*upper)))
    unchecked = [name for name in row if name in UNCHECKED or name == "upper_bound"]
    checked = [name for name in row if name in {*ends, "schedule"} and name not in unchecked]
    given = [f"{name} = {value}" for name, value in row.items() if name in PARAMETERS]
    if "formulas" in row:
        given.append("by the user's own argument (the formulas count as 0 if theta or c is 0)")
    unchecked += [f"the file's {key!a:.40}" for key in file_keys]
    parts = {"": proved, "for ": given, "checked ": checked, "not checked: ": unchecked}
    return "; ".join(title + ", ".join(part) for title, part in parts.items() if part)


def check_row(row: Row, file_keys: list[str], stop: Callable[[], object]) -> tuple[str, str]:
    """The verdict (confirmed, rejected, undecided or unsupported) and the reason for it."""
    deadline = time.process_time() + ROW_SECONDS

    def tick() -> None:
        need(not stop() and time.process_time() <= deadline, "the time ran out", "undecided")

    row = {name: value for name, value in row.items() if value is not None}
    try:
        return "confirmed", statement(row, confirm(row, tick), file_keys)
    except Unconfirmed as error:
        return error.args


def read_rows(data: bytes) -> tuple[list[Row], list[str]]:
    """The rows of a file, and its other keys. A ValueError's last argument says what is wrong."""

    def unique(pairs: list[tuple[str, Any]]) -> Row:
        need(len(dict(pairs)) == len(pairs), "a key occurs twice in one object")
        return dict(pairs)

    def refuse(word: str) -> None:
        raise ValueError(f"{word} is not JSON; write null for a missing value")

    def too_deep(value: Any, room: int) -> bool:
        inner = list(value.values()) if isinstance(value, dict) else value
        return isinstance(inner, list) and (room == 0 or any(too_deep(x, room - 1) for x in inner))

    need(len(data) <= FILE_BYTES, f"it is larger than {FILE_BYTES >> 20} MiB, the checker's limit")
    text = data.decode(json.detect_encoding(data), "replace")  # a note may be in any code page
    try:
        document = json.loads(text, object_pairs_hook=unique, parse_constant=refuse)
        if too_deep(document, FILE_DEPTH):
            raise RecursionError
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not JSON: {error}") from None
    except RecursionError:
        raise ValueError(f"it is nested more than {FILE_DEPTH} deep, the checker's limit") from None
    match document:
        case {"schema": 1 as schema, "rows": [*rows], **others} if type(schema) is int:
            need(len(rows) <= FILE_ROWS, f"it has more than {FILE_ROWS:,} rows, the limit")
            if rows and all(isinstance(row, dict) for row in rows):
                return rows, list(map(str, others))
    raise ValueError('it needs "schema": 1 and "rows", a list of one or more objects')


def main(paths: list[str]) -> int:
    files, verdicts = [], []
    for path in paths:
        try:
            with open(0 if path == "-" else path, "rb", closefd=path != "-") as stream:
                files.append((path, *read_rows(stream.read(FILE_BYTES + 1))))
        except (OSError, ValueError) as error:
            print(f"error: cannot read {path!a}: {error.args[-1]}", file=sys.stderr)
            return 2
    for path, rows, file_keys in files:
        for number, row in enumerate(rows, 1):
            verdict, reason = check_row(row, file_keys, stop=lambda: False)
            label = row.get("d"), row.get("k"), row.get("analysis")
            print(f"{verdict} {path!a} row {number} {label!a:.90}: {reason}")
            verdicts.append(verdict)
    print(f"{verdicts.count('confirmed')} of {len(verdicts)} rows confirmed.", CAVEAT, sep="\n")
    return 0 if set(verdicts) == {"confirmed"} else 1


# ==== 2. A user's formulas ====

FORMULA_CHARACTERS, FORMULA_BITS = 10**5, 2**12  # of all a row's formulas, and of their balls
OPERATORS = {ast.Add: add, ast.Sub: sub, ast.Mult: mul, ast.Div: truediv}
NAME = "[A-Za-zα-ωΑ-Ω][A-Za-z0-9_]*"
WORD = rf"[0-9][0-9.]*(?:[eE][+-]?[0-9]+)?|{NAME}"
RESERVED = {"p", "R", "θ", "f", "abamo", "log2", "gain", "loss", "net", "penalty"}


def parse(text: Any) -> ast.expr:
    """Python's parser, with each word in quotes: no decimal becomes a float, no name a keyword."""
    plain = isinstance(text, str) and re.fullmatch("[-+*/^(), ]*", re.sub(WORD, "", text))
    need(plain, f"{text!a:.40} is no formula")
    try:
        return ast.parse(re.sub(WORD, r'("\g<0>")', text).replace("^", "**"), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise Unconfirmed("unsupported", f"{text!a:.40} is no formula, or too deep") from None


def evaluate(tree: Tree, formula: ast.expr, names: Row) -> Ball:
    """The cases are all that is allowed, so the value is a rational function of p and R."""
    names = dict(names)

    def count(node: ast.expr, least: int) -> int:  # p and R are balls, so it depends on neither
        n = value(node)
        return whole(int(n.p) if isinstance(n, fmpq) and n.q == 1 else n, "a power", least, 10**4)

    def short(node: ast.expr) -> Ball:  # a long fraction becomes a ball, to spare the memory
        x = value(node)
        return acb(x) if isinstance(x, fmpq) and x.height_bits() > 256 else x

    def value(node: ast.expr) -> Ball:
        tree.tick()
        match node:
            case ast.Constant(str(word)) if word[0].isdigit():
                return exact(word, "a number in a formula")
            case ast.Constant(str(word)):
                need(word in names, f"{word!a:.40} has no value here, or is defined by itself")
                if isinstance(names[word], ast.expr):  # a definition is worked out only once
                    names[word] = value(names.pop(word))
                return names[word]
            case ast.UnaryOp(ast.USub(), x):
                return -value(x)
            case ast.BinOp(x, ast.Pow(), n):
                return short(x) ** count(n, -(10**4))
            case ast.BinOp(x, operator, y) if type(operator) in OPERATORS:
                return OPERATORS[type(operator)](short(x), short(y))
            case ast.Call(ast.Constant("f"), [q], []):
                return tree.f(acb(value(q)))
            case ast.Call(ast.Constant("abamo"), [q, n], []):
                return abamo(acb(value(q)), count(n, 1))
            case ast.Call(ast.Constant("log2"), [x], []):
                number = value(x)
                need(isinstance(number, fmpq) and number > 0, "log2 needs a positive fraction")
                return arb(number).log_base(2)
        raise Unconfirmed("unsupported", "a formula has a call or an operator that is not allowed")

    try:
        return value(formula)
    except (ZeroDivisionError, RecursionError):
        raise Unconfirmed("unsupported", "a formula divides by zero, or is too deep") from None


def papers_names(tree: Tree, c: Ball) -> Row:
    """What every formula may use, apart from theta, p and R."""
    W = "p + c*(theta - p)*abamo(p^(k-1), d-1) + (1 - p - c*(theta - p))*R^L"  # Lemma 21
    constants = {"d": fmpq(tree.d), "k": fmpq(tree.k), "L": fmpq(tree.L), "c": c, "S": tree.S()}
    return constants | {"Q": parse("R^(k-1)"), "W": parse(W)}


def with_let(names: Row, let: Any) -> Row:
    need(isinstance(let, dict), "let is not an object")
    for name in let:
        new = re.fullmatch(NAME, name) and name not in names and name not in RESERVED
        need(new, f"{name!a:.40} is no name, or has a meaning already")
    return names | {name: parse(text) for name, text in let.items()}


def integral_of(tree: Tree, text: Any, names: Row, low: Ball, high: Ball) -> Ball:
    """Across a pole, Arb's quadrature gives an infinite ball. We stop early, to save time."""
    need(ctx.prec <= FORMULA_BITS, "a number is too close to one of its ends", "undecided")
    formula = parse(text)

    def integrand(p: acb, R: acb) -> acb:
        value = acb(evaluate(tree, formula, names | {"p": p, "R": R}))
        need(value.is_finite() or p.rad() > 1e-30, "a denominator may vanish", "undecided")
        return value

    return tree.over_p(integrand, low, high)


def users_analysis(tree: Tree, formulas: Any, theta: fmpq, c: Ball) -> list[Ball]:
    """The integrals over [0, theta] of the gain, the loss and the penalty, which may be None."""
    need(len(str(formulas)) <= FORMULA_CHARACTERS, "the formulas are too long")
    keys = "gain", "loss", "penalty", "let", "pieces"
    gain, loss, penalty, shared, pieces = members(formulas, "formulas", *keys)
    need(isinstance(pieces, list), "pieces is not a list")
    everywhere = with_let(papers_names(tree, c) | {"theta": theta}, shared)
    totals: list[Ball] = [arb(0), arb(0), None if penalty is None else arb(0)]
    if theta == 0 or c == 0:  # the algorithm is PPSZ, whatever the formulas say
        return totals
    low: Ball = fmpq(0)
    for piece in pieces or [{"up_to": "theta", "let": {}}]:
        up_to, let = members(piece, "a piece", "up_to", "let")
        names = with_let(everywhere, let)
        high = evaluate(tree, parse(up_to), names)
        high = high.real if isinstance(high, acb) else high
        need(not (high < low or high > theta), "the pieces are out of order", "rejected")
        need(low <= high <= theta, "cannot tell that the pieces are in order", "undecided")
        for i, text in enumerate([gain, loss] if penalty is None else [gain, loss, penalty]):
            totals[i] += integral_of(tree, text, names, low, high)
        low = high
    need(low == theta, "the pieces do not end at theta", "rejected")
    return totals


def users_integral(tree: Tree, row: Row) -> Ball:
    """The number in a row of `integrate`. From p = theta on, W is R."""
    text = row.pop("read_as", None)
    need(len(str(text)) <= FORMULA_CHARACTERS, "the formula is too long")
    names = papers_names(tree, unit(row, "eligibility") if "eligibility" in row else papers_c())
    row |= {end: row.get("theta") for end in ("low", "high") if row.get(end) == "theta"}
    low, high = unit(row, "low"), unit(row, "high")
    need(low <= high, "low is above high", "rejected")
    if "theta" in row:
        names["theta"] = unit(row, "theta")
    cut = min(max(low, names.get("theta", high)), high)
    before = integral_of(tree, text, names, low, cut)
    return before + integral_of(tree, text, names | {"W": parse("R")}, cut, high)


# ==== 3. The deep analysis ====
# It is not in the paper. This part follows "The theorem" and its corollary in deep.md, which is in
# the package's docs/, and beside this file in a report. V_T takes the place of W.

PIECE_BOXES = 10**5  # the effort after which a piece is undecided


def levels(tree: Tree, theta: fmpq, c: Ball, shares: list[fmpq], p: Ball, R: Ball) -> list[Ball]:
    """The theorem's e_t, q, mu and V_t, for t = 1, ..., T. The shares are the e_t / e."""
    d, V, found = tree.d, R, []
    for share in shares:
        e_t = share * c * (theta - p)
        q, mu = V ** (tree.k - 1), 1 - p - (d - 1) * e_t
        V = p + mu * q ** (d - 1) + (d - 1) * e_t * q ** (d - 2)
        found.append([e_t, q, mu, V])
    return found


def taylor(at_middle: arb_series, on_box: arb_series, h: arb) -> arb:
    """A function's values on box = middle + h, by Taylor's formula with Lagrange's remainder."""
    return at_middle[0] + h * (at_middle[1] + h * (at_middle[2] + h * on_box[3]))


def proved_V(tree: Tree, levels_at: Curve, low: fmpq, high: fmpq) -> Curve:
    """V_T, once mu > 0, lambda_t < 1 and V_t^(k-1) < R^(k-2) R' are proved on [low, high]."""
    d, k, L, where = tree.d, tree.k, tree.L, f"on the piece up to {float(high):.6g}"

    def series(around: arb) -> list[list[Ball]]:
        """Each level's e_t, q, mu, V_t and R^(k-2) R' - V_t^(k-1), as series in R - around."""
        R = arb_series([around, 1])
        p = (R - R**L) * (1 - R**L).inv()
        R_prime = p + (1 - p) * (p + (1 - p) * R ** ((d - 1) * L)) ** (k - 1)
        limit = R ** (k - 2) * R_prime
        return [[e_t, q, mu, V, limit - V ** (k - 1)] for e_t, q, mu, V in levels_at(p, R)]

    inside = low > 0 and high < 1 - fmpq(1, L)  # p > 0 and R < 1
    need(inside, f"the conditions fail {where}", "rejected")
    ctx.cap = 4  # the terms of a series
    boxes = [(tree.R(low), tree.R(high))]  # ranges of R; the list grows below
    for left, right in boxes:
        tree.tick()
        box, middle = left.union(right), (left + right) / 2
        lambda_t, slacks = box, []  # lambda_0 = R, and each slack must be positive
        for at_middle, on_box in zip(series(middle), series(box), strict=True):
            pairs = zip(at_middle, on_box, strict=True)
            e_t, q, mu, V, room = (taylor(a, b, box - middle) for a, b in pairs)
            lambda_t = V.max(lambda_t * (1 + (d - 2) * e_t / (mu * q)))
            slacks += [mu, 1 - lambda_t, room]
        need(not any(x <= 0 for x in slacks), f"the conditions fail {where}", "rejected")
        if not all(x > 0 for x in slacks):
            need(len(boxes) < PIECE_BOXES, f"the conditions are too tight {where}", "undecided")
            boxes += [(left, middle), (middle, right)]
    return lambda p, R: levels_at(p, R)[-1][-1]


def deep(tree: Tree, schedule: Any, theta: fmpq, c: Ball) -> tuple[Ball, Ball]:
    """The corollary's gain and loss, once the theorem's conditions are proved on each piece."""
    need(isinstance(schedule, list), "schedule is not a list")
    whole(len(schedule), "the number of pieces", 0, 10_000)
    gain, loss, low = arb(0), arb(0), fmpq(0)
    for piece in schedule:
        up_to, T, first_share = members(piece, "a piece", "up_to", "levels", "first_share")
        high, share = exact(up_to, "up_to"), exact(first_share, "first_share")
        need(low < high, "the schedule's pieces overlap", "rejected")
        need(high <= theta, "the schedule does not end at theta", "rejected")
        need(0 <= share <= 1, "first_share is not in [0, 1]", "rejected")
        if whole(T, "levels", 0, 100) == 0:  # V = R, which needs no condition and gains 0
            loss += c * tree.over_p(lambda _, R: R**tree.L, low, high)
        else:
            levels_at = partial(levels, tree, theta, c, [share] + [fmpq(1)] * (T - 1))
            with ctx.workprec(256):
                V = proved_V(tree, levels_at, low, high)
            its_gain, its_loss = tree.gain_and_loss(V, c, low, high)
            gain, loss = gain + its_gain, loss + its_loss
        low = high
    need(low == theta, "the schedule does not end at theta", "rejected")
    return gain, loss


# ==== 4. Heights and rivals ====


def S_term_by_term(tree: Tree) -> arb:
    """S for a large L, or to many digits. f[j] is the coefficient of q^j."""

    def moment(m: int) -> arb:
        """The integral of R^m dp over [0,1]: by parts, and u = R^L gives digamma's integral."""
        tree.tick()
        if m == 0 or tree.L == 1:
            return arb(1)
        return (arb(fmpq(m + 1, tree.L)).digamma() - arb(fmpq(m, tree.L)).digamma()) * m / tree.L

    return arb(sum(tree.f[j].real * moment(j * (tree.k - 1)) for j in range(tree.d)))


def S_at(tree: Tree, height: int) -> arb:
    """S at the height h of Proposition 14: R becomes R_h = p + (1-p) R_(h-2)^L, with R_1 = p."""
    if height == 1:  # term by term, which also serves a large d or k
        return arb(sum(tree.f[j].real / (j * (tree.k - 1) + 1) for j in range(tree.d)))

    def cost(p: Ball) -> Ball:
        R = p
        for _ in range(height // 2):
            R = p + (1 - p) * R**tree.L
        return tree.f(R ** (tree.k - 1))

    return tree.integral(cost, 0, 1)


def heights_and_rivals(tree: Tree, row: Row, S: Ball) -> Row:
    """The other numbers in a row of `table`."""
    if "height" in row:
        height = whole(row.pop("height"), "height", 1, 201)
        need(height % 2 == 1, "height is even")
        S_h = S_at(tree, height)
        return {"S": S_h, "base": 2**S_h, "error": S_h - S}
    d, k = tree.d, tree.k
    rivals = {"brute_force": d, "ppz": 2 ** S_at(tree, 1), "schoening": fmpq(d * (k - 1), k)}
    return {"S": S, "base": 2**S, "ppsz": 2**S, **rivals}


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Arb's integrator would swallow a Ctrl-C
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else "usage: python check.py FILE...")
