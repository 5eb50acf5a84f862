"""Check the JSON of ppsz-bounds' table, exponent and epsilon:  python check.py FILE...

This file needs only python-flint. It computes each number of a row again from its definition, as
a ball that contains it. A comparison of balls is True only if it holds at all their points, so
False may mean "cannot tell". The class Tree holds the mathematics, and `confirm` the comparison
with a row. The package's docs/check.md specifies the format and the verdicts.
"""

import json
import re
import signal
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, arb_series, ctx, fmpq

CAVEAT = """Not checked: that theta and c are the best, and the lemmas and theorems that turn
S - epsilon into a running time. Those of the sharpened and deep analyses are not refereed."""
UNCHECKED = {"note", "upper_bound", "binding", "searched", "beigel_eppstein", "zamir", "best"}
ROW_SECONDS, ROW_BITS, PIECE_BOXES = 300, 2**16, 10**5  # the effort after which a row is undecided
FILE_BYTES, FILE_ROWS, FILE_DEPTH = 32 * 2**20, 100_000, 20  # beyond these a file is refused

Ball = Any  # a real or complex ball, or a power series of balls
Stop = Callable[[], bool]  # whether to give up
Numbers = dict[str, Ball]  # the true values of a row's fields


class Stretch(NamedTuple):
    """A piece of a schedule: for low <= p <= high there are T levels, and e_1 = share * e."""

    low: fmpq
    high: fmpq
    T: int
    share: fmpq


class Unconfirmed(ValueError):
    """Ends the check of a row. Its arguments are the verdict and the reason."""


def need(condition: object, verdict: str, reason: str) -> None:
    if not condition:
        raise Unconfirmed(verdict, reason)


def taylor(at_middle: arb_series, on_box: arb_series, h: arb) -> arb:
    """A function's values on box = middle + h, by Taylor's formula with Lagrange's remainder."""
    return at_middle[0] + h * (at_middle[1] + h * (at_middle[2] + h * on_box[3]))


class Tree:
    """The definitions for one pair. R is the least root of R = p + (1-p) R^L, and Q = R^(k-1)."""

    def __init__(self, d: int, k: int, stop: Stop) -> None:
        self.d, self.k, self.L, self.stop = d, k, (d - 1) * (k - 1), stop
        self.G: Ball = acb_poly([1] * self.L)  # 1 + R + ... + R^(L-1)
        self.f: Ball = 0  # the polynomial f(q) = E log2(1 + Bin(d-1, 1-q))
        q = acb_poly([0, 1])
        for j in range(d):
            self.tick()
            self.f += comb(d - 1, j) * (1 - q) ** j * q ** (d - 1 - j) * arb(1 + j).log_base(2)

    def tick(self) -> None:
        """Give up if the time is over. Arb's integrator passes on a ValueError, such as this."""
        need(not self.stop(), "undecided", "the time ran out")

    def p_and_slope(self, R: Ball) -> tuple[Ball, Ball]:
        """p = (R - R^L) / (1 - R^L) = 1 - 1/G, and dp/dR. That holds up to p = 1 - 1/L."""
        G = self.G(R)
        return 1 - 1 / G, self.G.derivative()(R) / G**2

    def R(self, p: fmpq) -> arb:
        """Newton's method guesses r in [0,1]. There dp/dR >= 1/L^2, which bounds |R - r|."""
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

        def integrand(x: acb, _analytic: bool) -> Ball:
            self.tick()
            return g(x)

        return acb.integral(integrand, low, high, deg_limit=500).real

    def over_p(self, g: Callable[[Ball, Ball], Ball], low: fmpq, high: fmpq) -> arb:
        """The integral of g(p, R) dp. R is the variable up to p = 1 - 1/L; from there on, R = 1."""

        def along_R(R: Ball) -> Ball:
            p, slope = self.p_and_slope(R)
            return g(p, R) * slope

        total, kink = self.integral(along_R, self.R(low), self.R(high)), 1 - fmpq(1, self.L)
        if high > kink:
            total += self.integral(lambda p: g(p, acb(1)), max(low, kink), high)
        return total

    def moment(self, m: int) -> arb:
        """The integral of R^m dp over [0,1]: by parts, and u = R^L gives digamma's integral."""
        self.tick()
        if m == 0 or self.L == 1:
            return arb(1)
        return (arb(fmpq(m + 1, self.L)).digamma() - arb(fmpq(m, self.L)).digamma()) * m / self.L

    def S(self) -> arb:
        """The integral of f(Q) over [0,1], term by term: f[j] is the coefficient of q^j."""
        return arb(sum(self.f[j].real * self.moment(j * (self.k - 1)) for j in range(self.d)))

    def S_at(self, height: int) -> arb:
        """The same with R_h for R, where R_1 = p and R_h = p + (1-p) R_(h-2)^L."""
        if height == 1:  # term by term, which also serves a large d or k
            return arb(sum(self.f[j].real / (j * (self.k - 1) + 1) for j in range(self.d)))

        def cost(p: Ball) -> Ball:
            R = p
            for _ in range(height // 2):
                R = p + (1 - p) * R**self.L
            return self.f(R ** (self.k - 1))

        return self.integral(cost, 0, 1)

    def table(self, height: int | None) -> Numbers:
        """The numbers in a row of `table`."""
        d, k, S = self.d, self.k, self.S()
        if height is not None:
            S_h = self.S_at(height)
            return {"S": S_h, "base": 2**S_h, "error": S_h - S}
        rivals = {"brute_force": d, "ppz": 2 ** self.S_at(1), "schoening": fmpq(d * (k - 1), k)}
        return {"S": S, "base": 2**S, "ppsz": 2**S, **rivals}

    def W(self, p: Ball, R: Ball, e: Ball) -> Ball:
        """The paper's W for p < theta. Here and below, e = c (theta - p)."""
        d, q = self.d, p ** (self.k - 1)
        abamo = q ** (d - 1) + (d - 1) * (1 - q) * q ** (d - 2)
        return p + e * abamo + (1 - p - e) * R**self.L

    def delta(self, p: Ball, R: Ball) -> Ball:
        """What a privileged variable adds to Q, where its two equal labels are placed worst."""
        k, L = self.k, self.L
        return p * (1 - R) ** 2 * ((1 - p) * R ** (2 * L + k - 5) if k >= 3 else R ** (L + k - 4))

    def levels(self, p: Ball, R: Ball, e: Ball, piece: Stretch) -> list[list[Ball]]:
        """The deep theorem's e_t, q, mu and V_t, for t = 1, ..., T."""
        d, V, found = self.d, R, []
        for t in range(1, piece.T + 1):
            e_t = piece.share * e if t == 1 else e
            q, mu = V ** (self.k - 1), 1 - p - (d - 1) * e_t
            V = p + mu * q ** (d - 1) + (d - 1) * e_t * q ** (d - 2)
            found.append([e_t, q, mu, V])
        return found

    def series(self, around: arb, theta: fmpq, c: arb, piece: Stretch) -> list[list[Ball]]:
        """Each level's e_t, q, mu, V_t and R^(k-2) R' - V_t^(k-1), as series in R - around."""
        d, k, L, R = self.d, self.k, self.L, arb_series([around, 1])
        p = (R - R**L) * (1 - R**L).inv()
        R_prime = p + (1 - p) * (p + (1 - p) * R ** ((d - 1) * L)) ** (k - 1)
        limit, levels = R ** (k - 2) * R_prime, self.levels(p, R, c * (theta - p), piece)
        return [[e_t, q, mu, V, limit - V ** (k - 1)] for e_t, q, mu, V in levels]

    def prove(self, theta: fmpq, c: arb, piece: Stretch) -> None:
        """Prove mu > 0, lambda_t < 1 and V_t^(k-1) < R^(k-2) R' at every p of a piece."""
        if piece.T == 0:
            return
        where = f"on the piece up to {float(piece.high):.6g}"
        inside = piece.low > 0 and piece.high < 1 - fmpq(1, self.L)  # p > 0 and R < 1
        need(inside, "rejected", f"the conditions fail {where}")
        boxes = [(self.R(piece.low), self.R(piece.high))]  # ranges of R; the list grows below
        for left, right in boxes:
            self.tick()
            box, middle = left.union(right), (left + right) / 2
            at_middle, on_box = (self.series(x, theta, c, piece) for x in (middle, box))
            lambda_t, slacks = box, []  # lambda_0 = R, and each slack must be positive
            for t in range(piece.T):
                pairs = zip(at_middle[t], on_box[t], strict=True)
                e_t, q, mu, V, room = (taylor(a, b, box - middle) for a, b in pairs)
                lambda_t = V.max(lambda_t * (1 + (self.d - 2) * e_t / (mu * q)))
                slacks += [mu, 1 - lambda_t, room]
            need(not any(x <= 0 for x in slacks), "rejected", f"the conditions fail {where}")
            if not all(x > 0 for x in slacks):
                need(len(boxes) < PIECE_BOXES, "undecided", f"the conditions are too tight {where}")
                boxes += [(left, middle), (middle, right)]

    def gain_and_loss(self, theta: fmpq, c: arb, piece: Stretch | None) -> tuple[arb, arb]:
        """The integrals of f(Q) - f(V^(k-1)) and c V^L. With no piece, V is W on [0, theta]."""
        f, k = self.f, self.k
        low, high = (piece.low, piece.high) if piece else (fmpq(0), theta)

        def V(p: Ball, R: Ball) -> Ball:
            if piece is None:
                return self.W(p, R, c * (theta - p))
            if piece.T == 0:
                return R
            *_, V_T = self.levels(p, R, c * (theta - p), piece)[-1]
            return V_T

        loss = c * self.over_p(lambda p, R: V(p, R) ** self.L, low, high)
        if c == 0 or (piece and piece.T == 0):  # V = R, so the gain is exactly 0
            return arb(0), loss
        return self.over_p(lambda p, R: f(R ** (k - 1)) - f(V(p, R) ** (k - 1)), low, high), loss

    def saving(self, analysis: str, theta: fmpq, c: arb, pieces: list[Stretch]) -> Numbers:
        """The numbers in a row of `exponent` or `epsilon`."""
        if analysis == "deep":
            parts = [self.gain_and_loss(theta, c, piece) for piece in pieces]
            gain, loss = arb(sum(x for x, _ in parts)), arb(sum(y for _, y in parts))
            epsilon, found = gain - loss, {}
        else:
            gain, loss = self.gain_and_loss(theta, c, None)
            with ctx.workprec(min(ctx.prec, 1024)):  # only the gain may need more
                privileged = self.over_p(self.delta, fmpq(0), fmpq(1)) / (self.d * arb(2).log())
                if analysis == "paper":
                    margin = privileged - c * theta
                else:
                    margin = privileged - c * self.over_p(lambda _, R: R**self.L, fmpq(0), theta)
            epsilon = margin.min(gain - loss)
            found = {"epsilon_privileged": privileged, "privileged_margin": margin}
        S, net = self.S(), gain - loss
        found |= {"gain": gain, "loss": loss, "net": net, "exponent": S - net}
        return found | {"epsilon": epsilon, "bound": S - epsilon, "base": 2 ** (S - epsilon)}


def whole(value: Any, name: str, low: int, high: int) -> int:
    reason = f"{name} is not an integer from {low} to {high}"
    need(type(value) is int and low <= value <= high, "unsupported", reason)
    return int(value)


def exact(text: Any, name: str) -> fmpq:
    form = r"-?[0-9]+(/[1-9][0-9]*|(\.[0-9]+)?([eE][+-]?(?P<power>[0-9]+))?)"
    match: Any = isinstance(text, str) and re.fullmatch(form, text)
    need(match, "unsupported", f"{name} is not a decimal or fraction in a string")
    reason = f"{name} is beyond the checker's limits: 4000 characters, and 4 digits in the exponent"
    need(len(text) <= 4000 and len(match["power"] or "") <= 4, "unsupported", reason)
    return fmpq(*Fraction(text).as_integer_ratio())


def members(value: Any, name: str, *keys: str) -> list[Any]:
    known = isinstance(value, dict) and set(value) == set(keys)
    need(known, "unsupported", f"{name!a:.40} is not an object with the keys {', '.join(keys)}")
    return [value[key] for key in keys]


def read_schedule(schedule: Any, theta: fmpq) -> list[Stretch]:
    need(isinstance(schedule, list), "unsupported", "schedule is not a list")
    whole(len(schedule), "the number of pieces", 0, 10_000)
    pieces, low = [], fmpq(0)
    for piece in schedule:
        up_to, T, first_share = members(piece, "a piece", "up_to", "levels", "first_share")
        high, share = exact(up_to, "up_to"), exact(first_share, "first_share")
        need(low < high, "rejected", "the schedule's pieces overlap")
        need(0 <= share <= 1, "rejected", "first_share is not in [0, 1]")
        pieces.append(Stretch(low, high, whole(T, "levels", 0, 100), share))
        low = high
    need(low == theta, "rejected", "the schedule does not end at theta")
    return pieces


def read_table(fields: dict[str, Any]) -> Callable[[Tree], Numbers]:
    """Take a table's height out of `fields`, and return what computes the row's numbers."""
    height = None
    if "height" in fields:
        height = whole(fields.pop("height"), "height", 1, 201)
        need(height % 2 == 1, "unsupported", "height is even")
    return lambda tree: tree.table(height)


def read_saving(fields: dict[str, Any], tree: Tree) -> Callable[[Tree], Numbers]:
    """The same for the parameters of a saving. It also proves that they are allowed."""
    analysis, theta = fields.pop("analysis", None), exact(fields.pop("theta", None), "theta")
    need(analysis in ("paper", "sharpened", "deep"), "unsupported", "the analysis is unknown")
    need(0 <= theta <= 1, "rejected", "theta is not in [0, 1]")
    with ctx.workprec(2**14):  # enough to tell any eligibility that `exact` reads from the paper's
        c = papers_c = 2 - arb(3).log_base(2)
        if "eligibility" in fields:
            c = arb(exact(fields.pop("eligibility"), "eligibility"))
            need(0 <= c < papers_c, "rejected", "eligibility is not in [0, 2 - log2(3)]")
    pieces = read_schedule(fields.pop("schedule", []), theta) if analysis == "deep" else []
    for piece in pieces:
        tree.prove(theta, c, piece)
    return lambda tree: tree.saving(analysis, theta, c, pieces)


def confirm(row: dict[str, Any], stop: Stop) -> str:
    """Say what is confirmed, or raise Unconfirmed. Each field of the row must be accounted for."""
    given = [name for name in row if row[name] is not None]
    fields = {name: row[name] for name in given if name not in UNCHECKED}
    impatient = "epsilon" in fields
    need(impatient or "S" in fields, "unsupported", "this is no row of table, exponent or epsilon")
    d = whole(fields.pop("d", None), "d", 3 if impatient else 2, 1000)
    k = whole(fields.pop("k", None), "k", 2, 201)
    if impatient or "height" in fields:
        whole((d - 1) * (k - 1), "L", 1, 200)
    ctx.prec, ctx.cap = 256, 4  # for a schedule: the bits of a ball, and the terms of a series
    compute = read_saving(fields, Tree(d, k, stop)) if impatient else read_table(fields)
    ends = {}
    for name, enclosure in fields.items():  # all that is left must be enclosures
        texts = members(enclosure, name, "lower", "upper")
        ends[name] = [exact(text, f"an end of {name!a:.40}") for text in texts]

    ctx.prec = 128 + 2 * d  # the terms of f cancel
    while ctx.prec <= ROW_BITS:
        found = compute(Tree(d, k, stop))
        for name, (lower, upper) in ends.items():
            need(name in found, "unsupported", f"{name!a:.40} does not belong in this row")
            outside = found[name] < lower or found[name] > upper
            need(not outside, "rejected", f"{name} does not lie between its ends")
        if all(lower <= found[name] <= upper for name, (lower, upper) in ends.items()):
            checked = ", ".join(name for name in given if name in ends or name == "schedule")
            others = ", ".join(name for name in given if name in UNCHECKED)
            return f"checked {checked}" + (f"; not checked: {others}" if others else "")
        ctx.prec *= 2
    raise Unconfirmed("undecided", "a number is too close to one of its ends")


@dataclass(frozen=True)
class CheckedRow:
    """The verdict on a row, counted from 1: confirmed, rejected, undecided or unsupported."""

    file: str
    row: int
    d: int | None
    k: int | None
    analysis: str | None
    verdict: str
    reason: str


def read_rows(data: bytes) -> list[dict[str, Any]]:
    """The rows of a file. For a malformed one it raises ValueError."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a key occurs twice in one object")
        return dict(pairs)

    def refuse(word: str) -> None:
        raise ValueError(f"{word} is not JSON; write null for a missing value")

    def too_deep(value: Any, room: int) -> bool:
        inner = list(value.values()) if isinstance(value, dict) else value
        return isinstance(inner, list) and (room == 0 or any(too_deep(x, room - 1) for x in inner))

    if len(data) > FILE_BYTES:
        raise ValueError(f"it is larger than {FILE_BYTES // 2**20} MiB, the checker's limit")
    text = data.decode(json.detect_encoding(data), "replace")  # no number has a foreign letter
    try:
        document = json.loads(text, object_pairs_hook=unique, parse_constant=refuse)
        if too_deep(document, FILE_DEPTH):
            raise RecursionError
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not JSON: {error}") from None
    except RecursionError:
        raise ValueError(f"it is nested more than {FILE_DEPTH} deep, the checker's limit") from None
    match document:
        case {"schema": schema, "rows": [*rows]} if type(schema) is int and schema == 1:
            if len(rows) > FILE_ROWS:
                raise ValueError(f"it has more than {FILE_ROWS:,} rows, the checker's limit")
            if rows and all(isinstance(row, dict) for row in rows):
                return rows
    raise ValueError('it needs "schema": 1 and "rows", a list of one or more objects')


def check_row(name: str, number: int, row: dict[str, Any], stop: Stop) -> CheckedRow:
    """The verdict on one row of a file. Once `stop()` is true, no more is computed."""
    deadline, settings = time.process_time() + ROW_SECONDS, (ctx.prec, ctx.cap)
    try:
        verdict = "confirmed", confirm(row, lambda: stop() or time.process_time() > deadline)
    except Unconfirmed as error:
        verdict = error.args
    finally:
        ctx.prec, ctx.cap = settings
    kinds = {"d": int, "k": int, "analysis": str}
    d, k, analysis = (row[x] if type(row.get(x)) is kinds[x] else None for x in kinds)
    return CheckedRow(name, number, d, k, analysis, *verdict)


def main(paths: list[str]) -> int:
    files, verdicts = [], []
    for path in paths:
        try:
            with open(0 if path == "-" else path, "rb", closefd=path != "-") as stream:
                files.append((path, read_rows(stream.read(FILE_BYTES + 1))))
        except (OSError, ValueError) as error:
            print(f"error: cannot read {path!a}: {error}", file=sys.stderr)
            return 2
    for path, rows in files:
        for number, row in enumerate(rows, 1):
            x = check_row(path, number, row, stop=lambda: False)
            print(f"{x.verdict} {path!a} row {number} {(x.d, x.k, x.analysis)!a:.60}: {x.reason}")
            verdicts.append(x.verdict)
    print(f"{verdicts.count('confirmed')} of {len(verdicts)} rows confirmed.", CAVEAT, sep="\n")
    return 0 if set(verdicts) == {"confirmed"} else 1


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Arb's integrator would swallow a Ctrl-C
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else "usage: python check.py FILE...")
