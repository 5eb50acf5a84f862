"""The figure of exact success probabilities on planted instances."""

from fractions import Fraction

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bounds.analysis.rule import Rule
from bounds.csp.algorithm import THETA
from bounds.csp.implication import strength_of
from bounds.csp.planting import plant, plantable
from bounds.csp.probability import MAX_N_IMPATIENT, RightPath
from bounds.csp.sat import only_solution
from bounds.experiments.success import exact_probability, promised
from bounds.numerics.exact import Number, integer, seed_of
from bounds.output.figures.style import BLUE, GREEN, RED, legend_below, styled
from bounds.runtime.parallel import run_all


def _chance(path: RightPath, rule: Rule) -> float:
    return float(exact_probability(path, rule, 4)[0])


@styled()
def success_figure(
    d: int, k: int, n: Number, strength: Number, seed: Number, family: str
) -> Figure:
    largest, _, _ = plantable(integer(n, "n", 2, MAX_N_IMPATIENT), d, k, family)
    D, seed, sizes = strength_of(strength), seed_of(seed), range(k, largest + 1)
    instances = [plant(size, d, k, seed=seed, family=family) for size in sizes]
    paths = [RightPath(instance, only_solution(instance), D) for instance in instances]
    figure = Figure(figsize=(9.6, 4.6))
    figure.suptitle(
        f"Exact success probability on {family} instances: "
        f"$d = {d}$, $k = {k}$, $D = {D}$, seed {seed}"
    )
    left, right = figure.subplots(1, 2)

    thetas = [Fraction(i, 24) for i in range(25)]
    x = [float(theta) for theta in thetas]
    left.axhline(_chance(paths[-1], Rule()), color=BLUE, label="PPSZ")
    for weight, look, colour, name in ((None, "--", RED, "$c$"), (Fraction(1), "-.", GREEN, "1")):
        chances = run_all(_chance, [(paths[-1], Rule(theta, weight)) for theta in thetas])
        left.plot(x, chances, look, color=colour, label=f"impatient, eligibility {name}")
    left.set(xlabel=r"$\theta$", ylabel="probability")
    left.set_title(f"(a) One instance with $n = {largest}$")

    rules = (
        (Rule(), "o", BLUE, "PPSZ"),
        (Rule(THETA), "s", RED, rf"impatient, $\theta = {THETA}$"),
    )
    for rule, marker, colour, name in rules:
        right.semilogy(
            sizes, [_chance(p, rule) for p in paths], marker=marker, color=colour, label=name
        )
        floors = [float(promised(instance, D, rule, 4)) for instance in instances]
        right.semilogy(
            sizes, floors, ":", marker=marker, mfc="w", color=colour, label="its guarantee"
        )
    right.set(xlabel="$n$", ylabel="probability")
    right.set_title("(b) With the guarantees (derived in this project)")
    right.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    legend_below(left)
    legend_below(right)
    return figure
