"""`plot success`."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bounds.csp.algorithm import STRENGTH, THETA
from bounds.csp.implication import strength_of
from bounds.csp.planting import ALL_FAMILIES, plant, plantable
from bounds.csp.probability import MAX_N_IMPATIENT, RightPath
from bounds.csp.sat import only_solution
from bounds.experiments.success import exact_probability, promised
from bounds.inputs.exact import Number, choice, integer, seed_of
from bounds.inputs.parameters import small_pair
from bounds.inputs.rule import Rule, eligibility_of
from bounds.output import defaults
from bounds.plot.arguments import deliver, first_on
from bounds.plot.grids import DRAWN_DIGITS, steps
from bounds.plot.sheet import Panel, Sheet, sheet_of
from bounds.plot.style import BLUE, GREEN, RED, eligibility_name, legend_below, points
from bounds.results.enclosure import Enclosure


class SuccessSweep(NamedTuple):
    """Exact success probabilities on planted instances with up to n variables.

    `by_theta` is for the largest, by eligibility and theta. The last two are by rule and size,
    and a rule that has no guarantee is missing from the last.
    """

    family: str
    d: int
    k: int
    n: int
    strength: int
    seed: int
    by_theta: dict[Fraction | None, dict[Fraction, Enclosure]]
    by_size: dict[Rule, dict[int, Enclosure]]
    guarantees: dict[Rule, dict[int, Enclosure]]


def success_sweep(
    d: Number = 3,
    k: Number = 2,
    *,
    n: Number = 8,
    strength: Number = STRENGTH,
    seed: Number = 0,
    family: str = "hard",
    eligibility: Number | None = None,
) -> SuccessSweep:
    family, strength = choice(family, "family", ALL_FAMILIES), strength_of(strength)
    n, d, k = plantable(integer(n, "n", 2, MAX_N_IMPATIENT), *small_pair(d, k), family)
    seed, c = seed_of(seed), eligibility_of(eligibility)
    rules = (Rule(), Rule(THETA, c))
    instances = {size: plant(size, d, k, seed=seed, family=family) for size in range(k, n + 1)}
    paths = {size: RightPath(one, only_solution(one), strength) for size, one in instances.items()}

    def chance(size: int, rule: Rule) -> Enclosure:
        return exact_probability(paths[size], rule, DRAWN_DIGITS)[0]

    return SuccessSweep(
        family=family,
        d=d,
        k=k,
        n=n,
        strength=strength,
        seed=seed,
        by_theta={
            share: {theta: chance(n, Rule(theta, share)) for theta in steps(24)}
            for share in (c, Fraction(1))
        },
        by_size={rule: {size: chance(size, rule) for size in paths} for rule in rules},
        guarantees={
            rule: {size: promised(instances[size], strength, rule, DRAWN_DIGITS) for size in paths}
            for rule in rules
            if rule.concave
        },
    )


def _instances(sweep: SuccessSweep) -> str:
    return f"$d = {sweep.d}$, $k = {sweep.k}$, $D = {sweep.strength}$, seed {sweep.seed}"


def draw_success_by_theta(sweep: SuccessSweep, ax: Axes) -> None:
    ax.axhline(float(sweep.by_size[Rule()][sweep.n]), color=BLUE, label="PPSZ")
    for c, chances in sweep.by_theta.items():
        look, colour = ("-.", GREEN) if c == 1 else ("--", RED)
        ax.plot(
            *points(chances), look, color=colour, label=f"impatient, $c = {eligibility_name(c)}$"
        )
    ax.set_title(f"One {sweep.family} instance with $n = {sweep.n}$\n{_instances(sweep)}")
    ax.set(xlabel=r"$\theta$", ylabel="exact success probability")
    legend_below(ax)


def draw_success_by_size(sweep: SuccessSweep, ax: Axes) -> None:
    for rule, chances in sweep.by_size.items():
        impatient = (
            rf"impatient, $\theta = {rule.theta}$, $c = {eligibility_name(rule.eligibility)}$"
        )
        name = impatient if rule.theta else "PPSZ"
        marker, colour = ("s", RED) if rule.theta else ("o", BLUE)
        ax.semilogy(*points(chances), marker=marker, color=colour, label=name)
        if rule in sweep.guarantees:
            floors = points(sweep.guarantees[rule])
            ax.semilogy(*floors, ":", marker=marker, mfc="w", color=colour, label="its guarantee")
    ax.set_title(
        f"{sweep.family.capitalize()} instances; guarantees by this project\n{_instances(sweep)}"
    )
    ax.set(xlabel="$n$", ylabel="exact success probability")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    legend_below(ax)


def success_sheet(panel: str | None = None, **options: Any) -> Sheet:
    """`options` are those of `success_sweep`."""
    sweep = cache(lambda: success_sweep(**options))
    makers: dict[str, Callable[[], Panel]] = {
        "theta": lambda: partial(draw_success_by_theta, sweep()),
        "size": lambda: partial(draw_success_by_size, sweep()),
    }
    return sheet_of("", panel, makers)


def success(
    d: Number = 3,
    k: Number = 2,
    ax: Axes | None = None,
    *,
    n: Number = defaults.SUCCESS_N,
    strength: Number = STRENGTH,
    seed: Number = defaults.SEED,
    family: str = "hard",
    eligibility: Number | None = None,
    panel: str | None = None,
    title: bool = True,
) -> Figure:
    """Exact success probabilities on tiny planted instances.

    d, k, seed, family: as in `bounds.csp.plant`. n: the largest size. strength: D.
    eligibility: c; by default the paper's.
    panel: "theta" for the largest instance, or "size" for all, with the guarantees.
    ax, title: see `bounds.plot`.

    >>> len(bounds.plot.success(3, 2, n=3).axes)
    2
    """
    options = {"n": n, "strength": strength, "seed": seed, "family": family}
    panel = first_on(ax, panel, "theta")
    sheet = success_sheet(panel, d=d, k=k, eligibility=eligibility, **options)
    return deliver(sheet, ax, title=title)
