"""Random analyses, and an optimiser for them that shares no code with the package's search.

test_search.py runs a few. This runs the 200 from seed 1000 on, and lists those that fall short:

    python -m tests.savings.random_analyses 1000 200
"""

import random
import sys
import time
from dataclasses import dataclass, field
from math import comb, log2

import numpy as np

import bounds

PAPERS_C = 2 - log2(3)
SMALL_PAIRS = [(d, k) for d in (3, 4, 5) for k in (2, 3, 4, 5)]
LARGE_PAIRS = [(7, 3), (3, 9), (8, 6), (12, 2), (10, 10), (13, 13), (21, 11)]
DROP = "(f(Q) - f(V^(k-1)))"


@dataclass
class Question:
    """A call of `epsilon`, or of `exponent` if theta is given. `pieces` are (up_to, let)."""

    rng: random.Random
    wanted_parameters: int
    d: int
    k: int
    theta: str | None
    c: str
    gain: str = DROP
    loss: str = "c1*V^L"
    penalty: str | None = None
    privileged: str | None = None
    pieces: list = field(default_factory=lambda: [("theta", {})])
    times: int = 0
    pole: str = "2"
    parameters: dict = field(default_factory=dict)

    def number(self, low, high):
        return f"{self.rng.uniform(low, high):.3f}"

    def knob(self, low, high):
        """A free parameter with this range while more are wanted, and then a number in it."""
        if len(self.parameters) == self.wanted_parameters:
            return self.number(low, high)
        name = f"a{len(self.parameters)}"
        self.parameters[name] = (low, high)
        return name

    def analysis(self):
        step = "p + e*abamo({0}^(k-1), d-1) + (1 - p - e)*{1}^L"
        repeat = {"times": self.times, "start": {"V": "R"}, "next": {"V": step.format("V", "V")}}
        return bounds.OwnAnalysis(
            self.gain,
            self.loss,
            self.penalty,
            let={"V": step.format("p", "R")} if DROP in self.gain and not self.times else None,
            pieces=[{"up_to": up_to, "let": let} for up_to, let in self.pieces],
            parameters=self.parameters,
            repeat=repeat if self.times else None,
            epsilon_privileged=self.privileged,
        )


# Shapes of the eligibility c1 over p, where e is its integral from p to theta


def constant(q, c):
    return [("theta", {"c1": c, "e": f"{c}*(theta - p)"})]


def ramp(q, c):
    n, a = q.rng.choice([1, 1, 2, 5, 30, 300, 1000]), q.knob(0, 0.3)
    e = f"{c}*({a}*(theta - p) + (1 - {a})*theta*(1 - (p/theta)^{n + 1})/{n + 1})"
    return [("theta", {"c1": f"{c}*({a} + (1 - {a})*(p/theta)^{n})", "e": e})]


def falling(q, c):
    n = q.rng.choice([1, 2, 4])
    rest = "(1 - p/theta)"
    return [("theta", {"c1": f"{c}*{rest}^{n}", "e": f"{c}*theta*{rest}^{n + 1}/{n + 1}"})]


def spike(q, c):
    a = f"({q.knob(0.1, 1)}*{q.rng.choice(['0.1', '0.01', '0.001'])})"
    gap = f"(theta + {a} - p)"
    return [("theta", {"c1": f"{c}*{a}^2/{gap}^2", "e": f"{c}*({a} - {a}^2/{gap})"})]


def window(q, c):
    width = f"{q.knob(0, 1)}*{q.rng.choice(['0.3', '0.03', '0.001', 'theta', 'theta^2'])}"
    return [(f"theta - {width}", {"c1": "0", "e": f"{c}*{width}"}), *constant(q, c)]


def late(q, c):
    a = q.knob(0, 1)
    return [(f"{a}*theta", {"c1": "0", "e": f"{c}*(1 - {a})*theta"}), *constant(q, c)]


def stairs(q, c):
    """Three steps, which are out of order if the first end is beyond the second."""
    first, second = f"{q.knob(0, 0.7)}*theta", f"{q.knob(0.6, 0.99)}*theta"
    low, middle = f"{c}*{q.knob(0, 1)}", f"{c}*{q.knob(0, 1)}"
    top = f"{c}*(theta - {second})"
    rest = f"{top} + {middle}*({second} - {first})"
    return [
        (first, {"c1": low, "e": f"{rest} + {low}*({first} - p)"}),
        (second, {"c1": middle, "e": f"{top} + {middle}*({second} - p)"}),
        *constant(q, c),
    ]


def impatient(q):
    """The paper's argument with another eligibility, perhaps on several levels."""
    c = q.rng.choice(["c"] * 8 + ["(2*c^2)", "(c/(1 + 20*c))", "(c*theta)", None])
    c = c or f"({q.knob(0.01, 1)}/50)"
    q.pieces = q.rng.choice([constant, ramp, ramp, falling, spike, window, late, stairs])(q, c)
    q.times = q.rng.choice([0] * 12 + [2, 5, 20])
    q.loss += q.rng.choice(["", "", "", "/2", "/3", "*1.1"])
    q.penalty = q.rng.choice([None, "c1", "c1", "c1/2", "c1*R^L", "c1*R^L", "c1*p^2", "c1*V"])


# Formulas that mean nothing, but are hard to search


def bumps(q):
    def bump():
        sharpness = q.rng.choice([100, 2500, 10000])
        return f"{q.number(0.3, 1)}/(1 + {sharpness}*(p - {q.knob(0.05, 0.95)})^2)"

    q.gain = f"c*({' + '.join(bump() for _ in range(q.rng.randint(1, 3)))})"
    q.loss = q.rng.choice(["c/50", "c/10", "c*p/4", "c^2", "c*R^L/3"])
    q.penalty = q.rng.choice([None, None, "c/100", "c*p^3"])


def waves(q):
    roots = "*".join(f"({q.knob(0.02, 0.98)} - p)" for _ in range(q.rng.choice([1, 3, 5])))
    q.gain, q.loss = f"c*(0.1 + {roots}/4)", q.rng.choice(["c/10", "c/10 + c^2/1000"])


def pole(q):
    q.gain = q.rng.choice(["c/100", "c*p/20", "c*R/30"])
    q.theta = q.theta and "0.25"
    residue, q.pole = q.rng.choice(["200", "2000", "50000"]), q.knob(0.3, 0.95)
    q.loss = f"c/({residue}*({q.pole} - p)^{q.rng.choice([1, 2])})"


def powers(q):
    def term():
        return f"c^{q.rng.choice([1, 1, 2, 3])}*{q.rng.choice('pRW')}^{q.rng.choice('1257kL')}"

    q.gain = f"{term()}*{q.rng.choice(['0.1', '1e-6', 'L^L/(L+1)^L', '(0.6 - p)'])}"
    q.loss = q.rng.choice(["0", term(), f"{term()}/10", f"{term()}*p"])
    q.penalty = q.rng.choice([None, "c", "c^2", term()])


def steps(q):
    """A gain on a range that does not move with theta."""
    q.theta = q.theta and "0.96"
    start, width = q.knob(0.05, 0.8), q.rng.choice(["0.003", "0.02", "0.15"])
    levels = [(start, q.number(0, 0.1)), (f"{start} + {width}", "1"), ("theta", "0")]
    q.pieces = [(up_to, {"h": level}) for up_to, level in levels]
    q.gain, q.loss = "c*h/4", q.rng.choice(["c/1000", "c*p/50", "c^2/20"])


def _with_one_more_parameter(q):
    a, at, other = q.knob(0, 1), q.number(0, 1), q.number(0, 1)
    kind = q.rng.choice(["hill", "hill", "two hills", "trade", "follows theta"])
    if kind == "trade":
        q.gain, q.loss = f"{a}*{q.gain}", f"{a}^2*({q.loss})"
    elif kind == "two hills":
        q.gain += f"*(0.6/(1 + 60*({a} - {at})^2) + 0.8/(1 + 200*({a} - {other})^2))"
    else:
        q.gain += f"*(1 - ({a} - {at if kind == 'hill' else 'theta'})^2)"


def draw(seed):
    rng = random.Random(seed)
    d, k = rng.choice(LARGE_PAIRS if rng.random() < 0.08 else SMALL_PAIRS)
    theta = f"{rng.uniform(0.02, 0.9):.2f}" if rng.random() < 0.2 else None
    c = rng.choice(["best", "best", "best", "paper", "0.1", "0.003"])
    q = Question(rng, rng.choice([0, 0, 0, 1, 1, 2, 2, 3, 4]), d, k, theta, c)
    rng.choice([impatient] * 6 + [bumps, bumps, waves, pole, powers, powers, steps])(q)
    while len(q.parameters) < q.wanted_parameters:
        _with_one_more_parameter(q)
    if q.penalty and rng.random() < 0.25:
        q.privileged = rng.choice(["p/500", "1e-6*R", "p*(1 - R)/10", "1e-15"])
    if theta and not q.parameters:
        q.c = "best"
    return q


# The independent optimiser: composite Gauss rules in p, and differential evolution

_CROWDED = np.geomspace(1e-5, 1 / 32, 9)[:-1]
_EDGES = np.unique([*np.linspace(0, 1, 33), *_CROWDED[5:], *(1 - _CROWDED)])
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
NODES = (_EDGES[:-1, None] + np.diff(_EDGES)[:, None] * (1 + _POINTS) / 2).ravel()
WEIGHTS = (np.diff(_EDGES)[:, None] * _WEIGHTS / 2).ravel()


def _value(text, names):
    return eval(text.replace(DROP, "drop").replace("^", "**"), {}, names)  # noqa: S307


class Reference:
    """The saving of a question in doubles, or in long doubles where those would underflow."""

    def __init__(self, q):
        self.q, self.L = q, (q.d - 1) * (q.k - 1)
        self.kind = np.longdouble if self.L > 25 and q.c != "best" else float
        roots = np.linspace(1e-9, 1 - 1e-9, 20001)
        places = (roots - roots**self.L) / (1 - roots**self.L)
        self.table = places, roots / places
        x, n = np.polynomial.Polynomial([0, 1]), q.d - 1
        f = sum(comb(n, j) * (1 - x) ** j * x ** (n - j) * log2(1 + j) for j in range(n + 1))
        self.slope_of_f = f.deriv().coef[::-1]
        if q.privileged:
            self.allowance = (
                _value(q.privileged, {"p": NODES, "R": self.R(NODES)}) * WEIGHTS
            ).sum()
        elif q.penalty:
            self.allowance = float(bounds.exponent(q.d, q.k, 0).privileged_margin)

    def R(self, p):
        return np.minimum(p * np.interp(p.astype(float), *self.table), 1)

    def abamo(self, x):
        each, n = x ** (self.q.k - 1), self.q.d - 1
        return each ** (n - 1) * (each + n * (1 - each))

    def impatience(self, p, R, e):
        """V and f(Q) - f(V^(k-1)), by way of V - R, so that nothing cancels."""
        L, k, cut = self.L, self.q.k, R**self.L
        excess = 0 if self.q.times else e * (self.abamo(p) - cut)
        for _ in range(self.q.times):
            more = cut * np.expm1(L * np.log1p(excess / R))
            excess = e * (self.abamo(R + excess) - cut - more) + (1 - p) * more
        slope = 0
        for share in (0.2113249, 0.7886751):
            x = R + share * excess
            slope += np.polyval(self.slope_of_f, x ** (k - 1)) * (k - 1) * x ** (k - 2) / 2
        return {"V": R + excess, "drop": -slope * excess}

    def score(self, theta, c, *values):
        """log epsilon. Where nothing is saved it is below -1e5, and higher the closer it comes."""
        q, low, totals, valid = self.q, 0, 0, True
        given = zip(["theta", "c", *q.parameters], [theta, c, *values], strict=True)
        names = {name: x[:, None].astype(self.kind) for name, x in given}
        names |= {"d": q.d, "k": q.k, "L": self.L}
        for up_to, let in q.pieces:
            high = _value(up_to, names) + 0 * names["theta"]
            valid &= (high >= low)[:, 0]
            p = low + (high - low) * NODES
            here = names | {"p": p, "R": (R := self.R(p))}
            here |= {name: _value(text, here) for name, text in let.items()}
            if "e" in let:
                here |= self.impatience(p, R, here["e"])
            else:
                here["W"] = R + names["c"] * (high - p) * (self.abamo(p) - R**self.L)
            parts = [_value(text, here) + 0 * p for text in (q.gain, q.loss, q.penalty or "0")]
            totals += np.array(parts) @ WEIGHTS * (high - low)[:, 0]
            low = high
        valid &= (names["theta"] < _value(q.pole, names))[:, 0]
        gain, loss, penalty = totals
        allowance = self.allowance if q.penalty else np.inf
        saving = np.minimum(gain - loss, allowance - penalty * (1 + 1e-4))
        excess = np.maximum(loss / abs(gain), 1) * np.maximum(penalty / allowance, 1)
        score = np.where(saving > 0, np.log(saving), -1e5 - np.log(excess) - 1e3 * (gain <= 0))
        return np.where(valid & np.isfinite(score), score, -1e9).astype(float)

    def point(self, u):
        """theta, c and the parameters for rows u of numbers from 0 to 1."""
        q, ones = self.q, np.ones(len(u))
        theta = float(q.theta) * ones if q.theta else np.exp(-np.sinh(9 * u[:, 0]) / 100)
        c = PAPERS_C * np.exp(-np.sinh(4.7 * u[:, 1] * (q.c == "best")))
        c = c if q.c in ("best", "paper") else float(q.c) * ones
        shares = 1 / (1 + np.exp(np.sinh(3.5 - 7 * u[:, 2:].T)))  # they crowd at both ends
        ranges = zip(q.parameters.values(), shares, strict=True)
        return theta, c, *(low + (high - low) * share for (low, high), share in ranges)

    def optimum(self):
        """The best score and its point. Small groups evolve apart, each from its own sample."""
        rng, count = np.random.default_rng(0), 2 + len(self.q.parameters)
        size, groups = 10 + 2 * count, 4
        sample = rng.uniform(-0.03, 1.03, (groups * 150, count)).clip(0, 1)
        scores = self.score(*self.point(sample)).reshape(groups, -1)
        kept = (np.argsort(-scores)[:, :size] + 150 * np.arange(groups)[:, None]).ravel()
        u, scores = sample[kept], scores.ravel()[kept]
        group = np.arange(len(u)) // size * size
        for _ in range(35 * count):
            a, b = group + rng.integers(size, size=(2, len(u)))
            leader = group + scores.reshape(groups, size).argmax(axis=1).repeat(size)
            pull, push = rng.uniform(0.3, 1, (2, len(u), 1))
            trial = (u + pull * (u[leader] - u) + push * (u[a] - u[b])).clip(0, 1)
            new = self.score(*self.point(trial))
            u[new > scores], scores = trial[new > scores], np.maximum(new, scores)
        return scores.max(), [float(x[scores.argmax()]) for x in self.point(u)]


def independent_saving(q):
    """What `exponent` certifies at the independent optimiser's point, or 0 if it found none."""
    with np.errstate(all="ignore"):
        score, (theta, c, *values) = Reference(q).optimum()
    if score < -1e5:
        return 0
    ranges = q.parameters.items()
    let = {name: np.clip(x, *ends) for x, (name, ends) in zip(values, ranges, strict=True)}
    c = "paper" if c > 0.41503749 else c
    there = bounds.exponent(
        q.d, q.k, theta, analysis=q.analysis(), eligibility=c, let=let, digits=4
    )
    return max(there.epsilon.lower, 0)


def searched_saving(q):
    options = {"analysis": q.analysis(), "eligibility": q.c, "digits": 4}
    if q.theta:
        return max(bounds.exponent(q.d, q.k, q.theta, **options).epsilon.lower, 0)
    return bounds.epsilon(q.d, q.k, **options).epsilon.lower


def main(first, count):
    short = ahead = nothing = 0
    for seed in range(first, first + count):
        q, start = draw(seed), time.process_time()
        found = searched_saving(q)
        seconds, known = time.process_time() - start, independent_saving(q)
        short += 100 * found < 99 * known
        ahead += 100 * known < 99 * found
        nothing += found == known == 0
        if 100 * found < 99 * known or seconds > 3:
            print(f"seed {seed}: {found:.4g} in {seconds:.1f} s, against {known:.4g}", flush=True)
    print(f"Of {count} searches, {short} fall short by over 1%, and {ahead} are ahead by as much.")
    print(f"In {nothing}, neither side saves anything.")
    return short > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
