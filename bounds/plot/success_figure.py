"""`plot success`: exact success probabilities on tiny planted instances."""

from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bounds.csp.algorithm import STRENGTH, THETA
from bounds.csp.implication import strength_of
from bounds.csp.planting import ALL_FAMILIES, plant, plantable
from bounds.csp.probability import MAX_N_IMPATIENT, RightPath
from bounds.csp.sat import only_solution
from bounds.experiments.success import exact_probability, promised
from bounds.inputs import defaults
from bounds.inputs.exact import Number, choice, integer, seed_of
from bounds.inputs.parameters import small_pair
from bounds.inputs.rule import Rule, eligibility_of
from bounds.plot import scales
from bounds.plot.arguments import deliver, first_on
from bounds.plot.grids import ALL_THETAS, evenly
from bounds.plot.lettering import THETA_LABEL, c_equals, equations
from bounds.plot.sheet import Panel, Sheet, sheet_of
from bounds.plot.style import BLUE, GREEN, RED

_DIGITS = 6
_CHANCE = "exact success probability"


class SuccessCurves(NamedTuple):
    """Success probabilities: on the largest instance by c and theta, and on all by rule and size.

    A rule that has no guarantee is missing from `guarantees`.
    """

    by_theta: dict[Fraction | None, dict[float, float]]
    by_size: dict[Rule, dict[int, float]]
    guarantees: dict[Rule, dict[int, float]]


def success_curves(
    d: int, k: int, n: int, strength: int, seed: int, family: str, c: Fraction | None
) -> SuccessCurves:
    rules = (Rule(), Rule(THETA, c))
    instances = {size: plant(size, d, k, seed=seed, family=family) for size in range(k, n + 1)}
    paths = {size: RightPath(one, only_solution(one), strength) for size, one in instances.items()}

    def chance(size: int, rule: Rule) -> float:
        return float(exact_probability(paths[size], rule, _DIGITS)[0])

    return SuccessCurves(
        by_theta={
            each: {float(theta): chance(n, Rule(theta, each)) for theta in evenly(ALL_THETAS, 24)}
            for each in (c, Fraction(1))
        },
        by_size={rule: {size: chance(size, rule) for size in paths} for rule in rules},
        guarantees={
            rule: {
                size: float(promised(instances[size], strength, rule, _DIGITS)) for size in paths
            }
            for rule in rules
            if rule.concave
        },
    )


def draw_by_theta(curves: SuccessCurves, axes: Axes) -> None:
    patient = curves.by_size[Rule()]
    axes.axhline(patient[max(patient)], color=BLUE, label="PPSZ")
    for c, chances in curves.by_theta.items():
        dashes, colour = ("-.", GREEN) if c == 1 else ("--", RED)
        label = f"impatient,\n{c_equals(c)}"
        axes.plot(list(chances), list(chances.values()), dashes, color=colour, label=label)
    axes.margins(y=0.12)
    axes.set(xlabel=THETA_LABEL, ylabel=_CHANCE, ylim=(min(axes.get_ylim()[0], 0), None))
    axes.set_yticks([y for y in axes.get_yticks() if 0 <= y <= min(axes.get_ylim()[1], 1)])


def draw_by_size(curves: SuccessCurves, axes: Axes) -> None:
    for rule, chances in curves.by_size.items():
        name, marker, colour = ("impatient", "s", RED) if rule.theta else ("PPSZ", "o", BLUE)
        look = {"marker": marker, "color": colour}
        axes.semilogy(list(chances), list(chances.values()), label=name, **look)
        if floors := curves.guarantees.get(rule):
            label = f"guarantee,\n{name}" + ("" if rule.patient else "\n(loss only)")
            axes.semilogy(list(floors), list(floors.values()), ":", mfc="w", label=label, **look)
    scales.logarithmic(axes)
    axes.set(xlabel="$n$", ylabel=_CHANCE)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def success_sheet(
    d: int = 3,
    k: int = 2,
    n: int = defaults.SUCCESS_N,
    strength: int = STRENGTH,
    seed: int = defaults.SEED,
    family: str = "hard",
    c: Fraction | None = None,
    panel: str | None = None,
) -> Sheet:
    curves = cache(lambda: success_curves(d, k, n, strength, seed, family, c))
    about = f"{equations(d=d, k=k, D=strength)}, seed {seed}"

    def by_theta() -> Panel:
        return Panel(
            f"One {family} instance with $n = {n}$", partial(draw_by_theta, curves()), about
        )

    def by_size() -> Panel:
        title, draw = (
            f"{family.capitalize()} instances of each size",
            partial(draw_by_size, curves()),
        )
        rule = f"{equations(theta=THETA)}, {c_equals(c)}"
        return Panel(title, draw, f"{about}, {rule}", ["guarantees: derived in this project"])

    return sheet_of(panel, {"theta": by_theta, "size": by_size})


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
    family, strength = choice(family, "family", ALL_FAMILIES), strength_of(strength)
    n, d, k = plantable(integer(n, "n", 2, MAX_N_IMPATIENT), *small_pair(d, k), family)
    c, panel = eligibility_of(eligibility), first_on(ax, panel, "theta")
    sheet = success_sheet(d, k, n, strength, seed_of(seed), family, c, panel)
    return deliver(sheet, ax, title=title)
