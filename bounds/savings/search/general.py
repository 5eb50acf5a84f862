"""The general search for the theta, c and free parameters at which an analysis saves most.

epsilon = min(gain - loss, allowance - penalty) has a cliff where the two meet, and can be far
below the range of doubles. But the four terms are nearly powers of theta and c. So the search
works with their logarithms, in which the problem is smooth and nearly linear:

    maximise log epsilon, subject to loss + epsilon <= gain and penalty + epsilon <= allowance.

A scan over a grid gives a few starting points, and SciPy's SLSQP climbs from each. Doubles only
propose. If balls disagree with them at the point found, the search runs again with more nodes and
a wider range of exponents, and at last in balls.
"""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import arb
from scipy.optimize import minimize

from bounds.formulas.cuts import branching, critical
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import ladder, working
from bounds.quantities.doubles import Array
from bounds.quantities.margins import epsilon_privileged
from bounds.savings.analysis_record import AnalysisRecord, Eligibility, Points, Terms
from bounds.savings.users import with_let
from bounds.values.enclosure import Enclosure
from bounds.values.rule import BEST, Rule, eligibility_of

_PAPERS_C = Rule().rough_c
_LEAST = 1e-150
"""The least theta and c that are tried."""
_CLEARANCE = 1e-9
"""The share by which a penalty is overcharged, so that rounding cannot turn the margin's sign."""
_STEP = 1e-6
"""The step of a difference quotient."""
_AGREEMENT = 2e-4
"""How far the logarithm of a proposed term may be from the certified one."""
_TIE_BITS = 400


class Proposal(NamedTuple):
    rule: Rule
    parameters: dict[str, Fraction]


class Logs(NamedTuple):
    """The logarithms of the terms at some points. NaN means that they could not be computed."""

    gain: Array
    loss: Array
    allowance: Array
    penalty: Array

    @property
    def net(self) -> Array:
        return _log_of_difference(self.gain, self.loss)

    @property
    def overdraft(self) -> Array:
        """log((penalty + net) / allowance). Where it is 0, the two savings meet."""
        return np.logaddexp(self.penalty + _CLEARANCE, self.net) - self.allowance

    @property
    def epsilon(self) -> Array:
        """log epsilon, which is -inf where nothing is saved."""
        return np.minimum(self.net, _log_of_difference(self.allowance, self.penalty + _CLEARANCE))


def _log_of_difference(larger: Array, smaller: Array) -> Array:
    return np.where(larger > smaller, larger + np.log(-np.expm1(smaller - larger)), -np.inf)


def _logs_of_balls(terms: Terms, d: int, k: int) -> list[float]:
    allowance, penalty = terms.allowance, arb(terms.penalty)
    if allowance is not None and penalty.is_zero():  # a class gives only their difference
        allowance = allowance.max(epsilon_privileged(d, k))
        penalty = allowance - terms.allowance
    parts = terms.gain, terms.loss, arb(1e300) if allowance is None else allowance, penalty
    return [float(x.mid().log()) if x > 0 else -np.inf if x.is_finite() else np.nan for x in parts]


class Problem:
    """An analysis at one pair. A point x is an array of theta, c and the free parameters.

    `effort` is 0 for doubles, 1 for long doubles with more nodes, and 2 for balls.
    """

    def __init__(
        self, analysis: AnalysisRecord, d: int, k: int, theta: Fraction | None, c: Eligibility
    ) -> None:
        self.analysis, self.d, self.k, self.L = analysis, d, k, branching(d, k)
        self.theta, self.c, self.effort = theta, c, 0
        self.error: Exception | None = None
        given_c = _PAPERS_C if c == BEST else Rule(eligibility=eligibility_of(c)).rough_c
        ranges = [
            (_LEAST, 1) if theta is None else (theta, theta),
            (_LEAST if c == BEST else given_c, given_c),
            *analysis.free.values(),
        ]
        self.low, self.high = np.array(ranges, dtype=float).T
        self.free = [i for i in (*range(2, len(ranges)), 0, 1) if self.low[i] < self.high[i]]

    def exact(self, x: Array) -> Proposal:
        """The decimals that x prints as."""
        theta, c, *values = (Fraction(repr(float(each))) for each in x)
        eligibility = eligibility_of(self.c) if self.c != BEST else c if c < 0.415037 else None
        chosen = {
            name: min(max(value, low), high)
            for value, (name, (low, high)) in zip(values, self.analysis.free.items(), strict=True)
        }
        return Proposal(Rule(self.theta or theta, eligibility), chosen)

    def in_balls(self, x: Array) -> Terms:
        """The terms at one point, precise enough to tell gain from loss unless they are tied."""
        rule, parameters = self.exact(x)
        fixed = with_let(self.analysis, parameters)
        for bits in ladder(80):
            with working(bits):
                terms = fixed.balance(self.d, self.k, rule)
                net = terms.gain - terms.loss
            if net.rel_accuracy_bits() > 20 or bits > _TIE_BITS:
                break
        return terms

    def _logs_at(self, x: Array) -> list[float]:
        try:
            terms = self.in_balls(x)
        except (InputError, PrecisionError) as error:  # a pole, say: the search passes over it
            self.error = self.error or error
            return [np.nan] * 4
        with working(80):
            return _logs_of_balls(terms, self.d, self.k)

    def logs_in_balls(self, xs: Array) -> Logs:
        return Logs(*np.array([self._logs_at(x) for x in xs]).T)

    def logs(self, xs: Array) -> Logs:
        """The terms at each row of xs."""
        if self.effort == 2 or not self.analysis.rough:
            return self.logs_in_balls(xs)
        theta, c, *values = xs.T.astype(np.longdouble if self.effort else float)
        named = dict(zip(self.analysis.free, values, strict=True))
        terms = self.analysis.rough(self.d, self.k, Points(theta, c, named, self.effort > 0))
        allowance = 1e300 if terms.allowance is None else terms.allowance
        parts = np.broadcast_arrays(terms.gain, terms.loss, allowance, terms.penalty)
        logs = np.log(np.maximum(parts, 0)).astype(float)
        return Logs(*np.where(np.isnan(logs).any(axis=0), np.nan, logs))

    # Coordinates in which a step of 1 changes the logarithms by about 1

    def scaled(self, x: Array) -> Array:
        spans = np.maximum(self.high[2:] - self.low[2:], _LEAST)
        return np.hstack([np.log(x[..., :2]) * (self.L + 1, 1), 4 * x[..., 2:] / spans])

    def unscaled(self, u: Array) -> Array:
        spans = np.maximum(self.high[2:] - self.low[2:], _LEAST)
        x: Array = np.hstack([np.exp(u[..., :2] / (self.L + 1, 1)), u[..., 2:] * spans / 4])
        return x.clip(self.low, self.high)


def _grid(problem: Problem) -> Array:
    """The points of the scan, in lines along which c rises, or theta if c is given."""
    L, count = problem.L, len(problem.low) - 2
    thetas, cs = problem.low[:1], problem.low[1:2]
    if problem.theta is None:
        crowded = float(critical(L)) ** np.geomspace(0.5, 8 * L, 16)
        even = np.linspace(0, 1, 41 if problem.c == BEST else 161)[1:]
        thetas = np.unique([*even, *crowded, *10 ** -np.geomspace(1.8, 40, 10)])
    if problem.c == BEST:
        cs = _PAPERS_C * 10.0 ** -np.array([20, 8, 4, 2, 1, 0.4, 0])
    plane = np.stack(np.meshgrid(thetas, cs, indexing="ij"), axis=-1)
    lines = plane if problem.c == BEST else plane.transpose(1, 0, 2)
    if count:  # each line gets random parameters, often at an end of their range
        lines = np.tile(lines, (-(-800 * count // plane[..., 0].size), 1, 1))
    shares = np.random.default_rng(0).uniform(-0.1, 1.1, (len(lines), 1, count)).clip(0, 1)
    values = problem.low[2:] + shares * (problem.high - problem.low)[2:]
    return np.dstack([lines, values.repeat(lines.shape[1], axis=1)])


def _scan(problem: Problem) -> tuple[Array, Logs]:
    """The grid, and the points between its nodes at which the two savings meet, with their terms.

    At the latter the logarithms are interpolated.
    """
    grid = _grid(problem)
    shape, points = grid.shape[:2], grid.reshape(-1, grid.shape[-1])
    logs = problem.logs(points)
    overdraft = logs.overdraft.reshape(shape)
    line, place = np.nonzero(overdraft[:, :-1] * overdraft[:, 1:] < 0)
    left = np.ravel_multi_index((line, place), shape)
    before, after = overdraft.flat[left], overdraft.flat[left + 1]
    share = np.nan_to_num(before / (before - after), nan=0.5)[:, None]

    def between(values: Array) -> Array:
        found: Array = np.vstack([values, (1 - share) * values[left] + share * values[left + 1]])
        return found

    gain, loss, allowance, penalty = between(np.transpose(logs)).T
    penalty[len(points) :] = -np.inf  # there epsilon is net
    return problem.unscaled(between(problem.scaled(points))), Logs(gain, loss, allowance, penalty)


def _starts(problem: Problem, points: Array, logs: Logs) -> Iterator[Array]:
    """The best points that lie apart. If none saves anything, those where gain is nearest loss."""
    score = logs.epsilon
    if not np.isfinite(score).any():
        score = np.nan_to_num(logs.gain - logs.loss, nan=-1e9).clip(-1e9, 1e9)
        score -= 1e10 * ~(logs.penalty < logs.allowance)
    places = points / np.maximum(problem.high - problem.low, _LEAST)
    least = score.max() - (1 + len(problem.analysis.free))
    for _ in range(3 + 2 * len(problem.analysis.free)):
        best = score.argmax()
        if score[best] >= least:
            yield points[best]
        score = np.where(abs(places - places[best]).max(axis=1) < 0.12, -np.inf, score)


def _climb(problem: Problem, start: Array, free: list[int]) -> tuple[float, Array]:
    """The largest log epsilon that SLSQP meets as it moves these coordinates, and the point."""
    origin, low, high = map(problem.scaled, (start, problem.low, problem.high))
    seen: list[tuple[float, Array]] = []

    def visit(us: Array) -> Logs:
        xs = np.tile(start, (len(us), 1))
        xs[:, free] = problem.unscaled(us)[:, free]
        logs = problem.logs(xs)
        seen.extend(zip(logs.epsilon, xs, strict=True))
        return logs

    @cache
    def around(*z: float) -> tuple[Logs, Array]:
        """The terms at z and one step along each coordinate, and those steps."""
        us = np.tile(origin, (len(free) + 1, 1))
        us[:, free] = z
        steps = np.where(us[0, free] + _STEP > high[free], -_STEP, _STEP)
        us[range(1, len(us)), free] += steps
        return visit(us), steps

    def room(z: Array, t: float) -> Array:
        """How far each constraint is from failing, if log epsilon is t."""
        logs = around(*z)[0]
        others = logs.gain - np.logaddexp(logs.loss, t)
        privileged = logs.allowance - np.logaddexp(logs.penalty + 3 * _CLEARANCE, t)
        return np.nan_to_num([others, privileged], nan=-1e3).clip(-1e3, 1e3)

    def slopes(z: Array, t: float) -> Array:
        here = room(z, t)
        along_z = (here[:, 1:] - here[:, :1]) / around(*z)[1]
        along_t = (room(z, t + _STEP) - here)[:, :1] / _STEP
        return np.hstack([along_z, along_t]).clip(-1e4, 1e4)

    first = around(*origin[free])[0]
    t = first.net[0] if np.isfinite(first.net[0]) else first.gain[0] - 6
    if free and np.isfinite(t):
        constraint = {
            "type": "ineq",
            "fun": lambda v: room(v[:-1], v[-1])[:, 0],
            "jac": lambda v: slopes(v[:-1], v[-1]),
        }
        end = minimize(
            lambda v: -v[-1],
            [*origin[free], t],
            jac=lambda v: -np.eye(len(v))[-1],
            method="SLSQP",
            bounds=[*zip(low[free], high[free], strict=True), (t - 2000, t + 2000)],
            constraints=constraint,
            options={"maxiter": 60, "ftol": 1e-10},
        ).x
        # It may have stopped just beyond the cliff.
        us = np.tile(origin, (4, 1))
        us[:, free] = end[:-1]
        us[:, free[-1]] -= (1e-6, 1e-4, 1e-3, 1e-2)
        visit(us)
    return max(seen, key=lambda each: each[0])


def _roundings(value: float, digits: int) -> list[float]:
    contexts = (Context(digits, way) for way in (ROUND_FLOOR, ROUND_CEILING))
    return [float(context.create_decimal(repr(float(value)))) for context in contexts]


def _shortened(problem: Problem, best: float, x: Array) -> Array:
    """A point near x with short decimals, which saves nearly as much.

    All coordinates but one are rounded, and that one makes up for it, since the cliff is so steep.
    """
    at_top = problem.high - x <= 1e-6 * abs(problem.high)
    x = np.where(at_top, problem.high, x)
    *others, last = [i for i in problem.free if not at_top[i]] or [None]
    if last is None:
        return x
    for digits in (2, 3, 4, 5, 7) if others else ():
        rounded = x.copy()
        rounded[others] = [float(f"{value:.{digits}g}") for value in x[others]]
        value, moved = _climb(problem, rounded.clip(problem.low, problem.high), [last])
        if value >= best - 2e-5:
            best, x = value, moved
            break
    values = [each for digits in range(2, 14) for each in _roundings(x[last], digits)]
    xs = np.tile(x, (len(values) + 1, 1))
    xs[:-1, last] = np.clip(values, problem.low[last], problem.high[last])
    savings = problem.logs(xs).epsilon
    spare = 1e-6 if problem.c == BEST else 1e-8  # the other coordinates have cost more than that
    short: Array = xs[(savings >= savings.max() - spare).argmax()]
    return short


def _proposal(problem: Problem) -> tuple[Array, Array]:
    """The best point at the problem's effort, and the points of the scan that had no value."""
    points, logs = _scan(problem)
    climbs = [_climb(problem, start, problem.free) for start in _starts(problem, points, logs)]
    best, x = max(climbs, key=lambda each: each[0])
    if np.isfinite(best):
        x = _shortened(problem, best, x)
    elif problem.theta is not None and problem.c != BEST:  # the least loss will have to do
        gain, loss, allowance, penalty = np.exp(logs)
        savings = np.minimum(gain - loss, allowance - penalty)
        x = points[np.nan_to_num(savings, nan=-np.inf).argmax()]
    return x, points[np.isnan(logs.gain)]


def _is_trusted(problem: Problem, x: Array, certified: Logs, unseen: Array) -> bool:
    """Whether balls bear out the doubles: at their best point x, and at a few that they missed."""
    proposed, saving = problem.logs(x[None]), certified.epsilon[0]
    if np.isfinite(saving):
        agree = np.allclose(proposed.epsilon, saving, rtol=0, atol=_AGREEMENT)
    else:  # that nothing is saved takes more evidence
        agree = np.allclose(proposed[:2], certified[:2], rtol=0, atol=_AGREEMENT)
        agree = agree and problem.effort > 0 and not len(unseen)
    sample = unseen[:: len(unseen) // 6 + 1]
    return agree and not any(problem.logs_in_balls(y[None]).epsilon > saving for y in sample)


def best_point(
    analysis: AnalysisRecord, d: int, k: int, theta: Fraction | None, c: Eligibility
) -> Proposal | None:
    """The best point found, or None if a search for theta or c finds that nothing is saved.

    theta is None, and c is BEST, where they are to be searched. If no point has a value in balls,
    the error of the first is raised.
    """
    problem, found = Problem(analysis, d, k, theta, c), []
    for problem.effort in range(0 if analysis.rough else 2, 3):
        with np.errstate(all="ignore"):
            x, unseen = _proposal(problem)
            certified = problem.logs_in_balls(x[None])
            if not np.isnan(certified.gain[0]):
                found.append((certified.epsilon[0], x))
                if problem.effort == 2 or _is_trusted(problem, x, certified, unseen):
                    break
    if not found:
        raise problem.error or PrecisionError("the analysis has no finite value at any point tried")
    saving, x = max(found, key=lambda each: each[0])
    nothing_to_choose = theta is not None and c != BEST
    return problem.exact(x) if np.isfinite(saving) or nothing_to_choose else None


def may_reach(analysis: AnalysisRecord, d: int, k: int, c: Eligibility, saving: Enclosure) -> bool:
    """False if the best theta at this c saves less than half as much, judging by doubles."""
    if not (analysis.rough and saving.lower > 1e-250):
        return True
    problem = Problem(analysis, d, k, None, c)
    with np.errstate(all="ignore"):
        points, logs = _scan(problem)
        climbs = (_climb(problem, start, problem.free) for start in _starts(problem, points, logs))
        return any(value > float(saving.lower.ln()) - 0.7 for value, _ in climbs)


def landscape(analysis: AnalysisRecord, d: int, k: int, thetas: Array, c: float) -> Array:
    """log10 of epsilon at each theta, for a figure. It is NaN where nothing is saved.

    Where theta^(L+1) would underflow, that power continues net from a larger theta.
    """
    problem = Problem(analysis, d, k, None, BEST)
    safe = np.maximum(thetas, 10 ** (-250 / (problem.L + 1)) if analysis.rough else 0)
    with np.errstate(all="ignore"):
        logs = problem.logs(np.column_stack([thetas, np.full_like(thetas, c)]))
        if (safe > thetas).any():
            known = problem.logs(np.column_stack([safe, np.full_like(thetas, c)]))
            fall = (problem.L + 1) * np.log(thetas / safe)
            logs = logs._replace(gain=known.gain + fall, loss=known.loss + fall)
        return np.where(np.isfinite(logs.epsilon), logs.epsilon / np.log(10), np.nan)
