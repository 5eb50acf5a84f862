"""Check the JSON of ppsz-bounds' table, exponent and epsilon:  python check.py FILE...

This file needs only python-flint. It computes each number of a row again from its definition, as
a ball that contains it. A comparison of balls is True only if it holds at all their points, so
False may mean "cannot tell". The package's docs/check.md specifies the format and the verdicts.
"""

import json
import re
import signal
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from pathlib import Path
from typing import Any

from flint import acb, acb_poly, arb, arb_series, ctx, fmpq

CAVEAT = """Not checked: that theta and c are the best, and the lemmas and theorems that turn
S - epsilon into a running time. Those of the sharpened and deep analyses are not refereed."""
UNCHECKED = {"note", "upper_bound", "binding", "searched", "beigel_eppstein", "zamir", "best"}
ROW_SECONDS, ROW_BITS = 300, 2**16  # the effort after which a row is undecided

Ball = Any  # a real or complex ball, or a power series of balls
Stop = Callable[[], bool]  # whether to give up
Stretch = tuple[fmpq, fmpq, int, fmpq]  # a schedule's piece: least p, greatest p, T and e_1 / e


class Unconfirmed(ValueError):
    """Ends the check of a row. Its arguments are the verdict and the reason."""


def need(condition: object, verdict: str, reason: str) -> None:
    if not condition:
        raise Unconfirmed(verdict, reason)


def taylor(at_middle: Ball, on_box: Ball, h: arb) -> Ball:
    """A function's values on box = middle + h, by Taylor's formula with Lagrange's remainder."""
    return at_middle[0] + h * (at_middle[1] + h * (at_middle[2] + h * on_box[3]))


class Tree:
    """The definitions for one pair. R is the least root of R = p + (1-p) R^L, and Q = R^(k-1)."""

    def __init__(self, d: int, k: int, stop: Stop) -> None:
        self.d, self.k, self.L = d, k, (d - 1) * (k - 1)
        self.tick: Callable[[], None] = lambda: need(not stop(), "undecided", "the time ran out")
        self.G: Ball = acb_poly([1] * self.L)  # 1 + R + ... + R^(L-1)
        self.f: Ball = 0  # the polynomial f(q) = E log2(1 + Bin(d-1, 1-q))
        q = acb_poly([0, 1])
        for j in range(d):
            self.tick()
            self.f += comb(d - 1, j) * (1 - q) ** j * q ** (d - 1 - j) * arb(1 + j).log_base(2)

    def p_and_slope(self, R: Ball) -> tuple[Ball, Ball]:
        """p = (R - R^L) / (1 - R^L) = 1 - 1/G, and dp/dR. That holds up to p = 1 - 1/L."""
        return 1 - 1 / self.G(R), self.G.derivative()(R) / self.G(R) ** 2

    def R(self, p: fmpq) -> arb:
        """Newton's method guesses r in [0,1]. There dp/dR >= 1/L^2, which bounds |R - r|."""
        if p >= 1 - fmpq(1, self.L):
            return arb(1)
        r: Ball = arb(0)
        for _ in range(30):
            there, slope = self.p_and_slope(r)
            r = (r + (p - there) / slope).real.mid().max(0).min(1)
        return arb(r) + arb(0, self.L**2 * (p - self.p_and_slope(r)[0]).abs_upper())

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

        kink = 1 - fmpq(1, self.L)
        beyond = self.integral(lambda p: g(p, acb(1)), max(low, kink), high) if high > kink else 0
        return self.integral(along_R, self.R(low), self.R(high)) + beyond

    def moment(self, m: int) -> arb:
        """The integral of R^m dp over [0,1]: by parts, and u = R^L gives digamma's integral."""
        self.tick()
        if m == 0 or self.L == 1:
            return arb(1)
        return (arb(fmpq(m + 1, self.L)).digamma() - arb(fmpq(m, self.L)).digamma()) * m / self.L

    def S(self, height: int | None = None) -> arb:
        """The integral of f(Q) over [0,1]. At a height h, R_1 = p and R_h = p + (1-p) R_(h-2)^L."""
        if height is None or height == 1:  # term by term, which also serves a large d or k
            moment = self.moment if height is None else lambda m: 1 / arb(m + 1)
            return arb(sum(self.f[j].real * moment(j * (self.k - 1)) for j in range(self.d)))

        def cost(p: Ball) -> Ball:
            R = p
            for _ in range(height // 2):
                R = p + (1 - p) * R**self.L
            return self.f(R ** (self.k - 1))

        return self.integral(cost, 0, 1)

    def table(self, height: int | None) -> dict[str, Ball]:
        """The numbers in a row of `table`."""
        d, k, S = self.d, self.k, self.S(height)
        if height is not None:
            return {"S": S, "base": 2**S, "error": S - self.S()}
        rivals = {"brute_force": d, "ppz": 2 ** self.S(1), "schoening": fmpq(d * (k - 1), k)}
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

    def levels(self, p: Ball, R: Ball, e: Ball, T: int, share: fmpq) -> Iterator[list[Ball]]:
        """The deep theorem's e_t, q, mu and V_t, for t = 1, ..., T."""
        d, V = self.d, R
        for t in range(1, T + 1):
            e_t = share * e if t == 1 else e
            q, mu = V ** (self.k - 1), 1 - p - (d - 1) * e_t
            V = p + mu * q ** (d - 1) + (d - 1) * e_t * q ** (d - 2)
            yield [e_t, q, mu, V]

    def prove(self, theta: fmpq, c: arb, piece: Stretch) -> None:
        """Prove mu > 0, lambda_t < 1 and V_t^(k-1) < R^(k-2) R' at every p of a piece."""
        d, k, L, (low, high, T, share) = self.d, self.k, self.L, piece

        def expansions(around: arb) -> Iterator[list[Ball]]:
            R = arb_series([around, 1])
            p = (R - R**L) * (1 - R**L).inv()
            R_prime = p + (1 - p) * (p + (1 - p) * R ** ((d - 1) * L)) ** (k - 1)
            for e_t, q, mu, V in self.levels(p, R, c * (theta - p), T, share):
                yield [e_t, q, mu, V, R ** (k - 2) * R_prime - V ** (k - 1)]

        failure = f"the conditions fail on the piece up to {float(high):.6g}"
        need(T == 0 or (low > 0 and high < 1 - fmpq(1, L)), "rejected", failure)  # p > 0, R < 1
        ranges = [(self.R(low), self.R(high))]
        for left, right in ranges:  # a range of R that cannot be decided is halved
            self.tick()
            box, middle = left.union(right), (left + right) / 2
            h, lambda_t, slacks = box - middle, box, []
            for level in zip(expansions(middle), expansions(box), strict=True):
                e_t, q, mu, V, room = (taylor(a, b, h) for a, b in zip(*level, strict=True))
                lambda_t = V.max(lambda_t * (1 + (d - 2) * e_t / (mu * q)))
                slacks += [mu, 1 - lambda_t, room]
            need(not any(slack <= 0 for slack in slacks), "rejected", failure)
            if not all(slack > 0 for slack in slacks):
                ranges += [(left, middle), (middle, right)]

    def gain_and_loss(self, theta: fmpq, c: arb, piece: Stretch | None) -> tuple[arb, arb]:
        """The integrals of f(Q) - f(V^(k-1)) and c V^L. With no piece, V is W on [0, theta]."""
        f, k, (low, high, T, share) = self.f, self.k, piece or (fmpq(0), theta, 1, fmpq(1))

        def V(p: Ball, R: Ball) -> Ball:
            if piece is None:
                return self.W(p, R, c * (theta - p))
            return [R, *(V_t for *_, V_t in self.levels(p, R, c * (theta - p), T, share))][-1]

        loss = c * self.over_p(lambda p, R: V(p, R) ** self.L, low, high)
        if T == 0 or c == 0:  # V = R
            return arb(0), loss
        return self.over_p(lambda p, R: f(R ** (k - 1)) - f(V(p, R) ** (k - 1)), low, high), loss

    def saving(self, analysis: str, theta: fmpq, c: arb, pieces: list[Stretch]) -> dict[str, Ball]:
        """The numbers in a row of `exponent` or `epsilon`."""
        stretches = pieces if analysis == "deep" else [None]
        parts = [self.gain_and_loss(theta, c, piece) for piece in stretches]
        gain, loss = (arb(sum(part[i] for part in parts)) for i in (0, 1))
        S, net = self.S(), gain - loss
        found = {"gain": gain, "loss": loss, "net": net, "exponent": S - net, "epsilon": net}
        if analysis != "deep":
            with ctx.workprec(min(ctx.prec, 1024)):  # only the gain may need more
                saved = self.over_p(self.delta, fmpq(0), fmpq(1)) / (self.d * arb(2).log())
                sharpened = self.over_p(lambda _, R: R**self.L, fmpq(0), theta)
            margin = saved - c * (theta if analysis == "paper" else sharpened)
            found |= {"epsilon_privileged": saved, "privileged_margin": margin}
            found["epsilon"] = net.min(margin)
        return found | {"bound": S - found["epsilon"], "base": 2 ** (S - found["epsilon"])}


def whole(value: Any, name: str, low: int, high: int) -> int:
    reason = f"{name} is not an integer from {low} to {high}"
    need(type(value) is int and low <= value <= high, "unsupported", reason)
    return int(value)


def exact(text: Any, name: str) -> fmpq:
    form = r"-?[0-9]+(/[1-9][0-9]*|(\.[0-9]+)?(e[+-]?[0-9]{1,4})?)"
    known = isinstance(text, str) and len(text) <= 4000 and re.fullmatch(form, text)
    need(known, "unsupported", f"{name} is not a decimal or fraction in a string, within limits")
    return fmpq(*Fraction(text).as_integer_ratio())


def members(value: Any, name: str, *keys: str) -> list[Any]:
    known = isinstance(value, dict) and set(value) == set(keys)
    need(known, "unsupported", f"{name!a:.40} is not an object with the keys {', '.join(keys)}")
    return [value[key] for key in keys]


def read_schedule(schedule: Any, theta: fmpq) -> list[Stretch]:
    need(isinstance(schedule, list), "unsupported", "schedule is not a list")
    pieces, low = [], fmpq(0)
    for piece in schedule:
        up_to, T, first_share = members(piece, "a piece", "up_to", "levels", "first_share")
        high, share = exact(up_to, "up_to"), exact(first_share, "first_share")
        need(low < high, "rejected", "the schedule's pieces overlap")
        need(0 <= share <= 1, "rejected", "first_share is not in [0, 1]")
        pieces.append((low, high, whole(T, "levels", 0, 100), share))
        low = high
    need(low == theta, "rejected", "the schedule does not end at theta")
    return pieces


def confirm(row: dict[str, Any], stop: Stop) -> str:
    """Say what is confirmed, or raise Unconfirmed. Each field of the row must be accounted for."""
    given = {name: value for name, value in row.items() if value is not None}
    rest, impatient = {x: given[x] for x in given if x not in UNCHECKED}, "epsilon" in given
    need(impatient or "S" in rest, "unsupported", "this is no row of table, exponent or epsilon")
    d = whole(rest.pop("d", None), "d", 3 if impatient else 2, 1000)
    k = whole(rest.pop("k", None), "k", 2, 201)
    if impatient or "height" in rest:
        whole((d - 1) * (k - 1), "L", 1, 200)
    if impatient:
        analysis, theta = rest.pop("analysis", None), exact(rest.pop("theta", None), "theta")
        need(analysis in ("paper", "sharpened", "deep"), "unsupported", "the analysis is unknown")
        need(0 <= theta <= 1, "rejected", "theta is not in [0, 1]")
        ctx.prec = 2**14  # enough to tell any eligibility that `exact` reads from the paper's
        c = papers = 2 - arb(3).log_base(2)
        if "eligibility" in rest:
            c = arb(exact(rest.pop("eligibility"), "eligibility"))
            need(0 <= c < papers, "rejected", "eligibility is not in [0, 2 - log2(3)]")
        pieces = read_schedule(rest.pop("schedule", []), theta) if analysis == "deep" else []
        ctx.prec, ctx.cap = 256, 4  # the bits of a ball, and the terms of a power series
        for piece in pieces:
            Tree(d, k, stop).prove(theta, c, piece)
    else:
        height = whole(rest.pop("height"), "height", 1, 201) if "height" in rest else None
        need(height is None or height % 2, "unsupported", "height is even")
    ends = {x: [exact(y, "an end") for y in members(rest[x], x, "lower", "upper")] for x in rest}
    ctx.prec = 128 + 2 * d  # the terms of f cancel
    while ctx.prec <= ROW_BITS:
        tree = Tree(d, k, stop)
        found = tree.saving(analysis, theta, c, pieces) if impatient else tree.table(height)
        for name, (lower, upper) in ends.items():
            need(name in found, "unsupported", f"{name!a:.40} does not belong in this row")
            outside = found[name] < lower or found[name] > upper
            need(not outside, "rejected", f"{name} does not lie between its ends")
        if all(lower <= found[name] <= upper for name, (lower, upper) in ends.items()):
            checked = ", ".join(x for x in given if x in ends or x == "schedule")
            others = ", ".join(x for x in given if x in UNCHECKED)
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


class MalformedFile(ValueError):
    """The file is not a table in JSON with at least one row."""


def read_rows(data: bytes, name: str) -> list[dict[str, Any]]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise ValueError("a key occurs twice in one object")
        return dict(pairs)

    try:  # json detects UTF-16 and a BOM, and `int` refuses NaN and Infinity
        document = json.loads(data, object_pairs_hook=unique, parse_constant=int)
    except (ValueError, RecursionError) as error:
        raise MalformedFile(f"{name!r} is not JSON: {error}") from None
    match document:
        case {"schema": int(n), "rows": [*rows]} if str(n) == "1" and {*map(type, rows)} == {dict}:
            return rows
    raise MalformedFile(f'{name!r} needs "schema": 1 and "rows", a list of one or more objects')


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
    try:
        files = [(path, read_rows(Path(path).read_bytes(), path)) for path in paths]
    except (OSError, MalformedFile) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    numbered = [(path, n, row) for path, content in files for n, row in enumerate(content, 1)]
    rows = [check_row(*each, stop=lambda: False) for each in numbered]
    for x in rows:
        print(f"{x.verdict} {x.file!a} row {x.row} {(x.d, x.k, x.analysis)!a:.60}: {x.reason}")
    confirmed = sum(x.verdict == "confirmed" for x in rows)
    print(f"{confirmed} of {len(rows)} rows confirmed.", CAVEAT, sep="\n")
    return 0 if 0 < confirmed == len(rows) else 1


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Arb's integrator would swallow a Ctrl-C
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else "usage: python check.py FILE...")
