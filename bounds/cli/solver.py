"""The commands of the reference solver: plant, solve, success, crosscheck and simulate."""

from functools import cache
from typing import Annotated, Any

from typer import Argument, Option

from bounds import csp
from bounds.cli.console import deliver, input_source, progress, warn
from bounds.cli.options import (
    D,
    Digits,
    Ds,
    Family,
    Jobs,
    K,
    Ks,
    Out,
    Seed,
    Strength,
    integers,
    sides,
    spelled,
    workers,
)
from bounds.csp.algorithm import STRENGTH, THETA
from bounds.csp.experiments import crosscheck as comparing
from bounds.csp.experiments import simulate as simulating
from bounds.csp.experiments.success import success as success_of
from bounds.csp.solver import TIMEOUT, TRIES
from bounds.numerics.errors import InputError
from bounds.output import experiment_tables
from bounds.output.table import Table
from bounds.values.exact import choice
from bounds.values.parameters import DIGITS

File = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="DIMACS CNF or graph, Model RB or plant's JSON, also compressed; - is standard input.",
    ),
]
Colours = Annotated[
    str | None, Option("--d", metavar="INT", help="The number of colours, for a graph or Model RB.")
]
Algorithm = Annotated[
    str, Option(metavar="NAME", help="ppsz, or impatient, which takes the next three options.")
]
Theta = Annotated[
    str | None, Option(metavar="T", help=f"Impatience applies before θ; by default {THETA}.")
]
Eligibility = Annotated[
    str | None,
    Option(
        metavar="C", help="The chance that an early variable is eligible; by default 2 − log₂3."
    ),
]
Cutoff = Annotated[
    str | None,
    Option(metavar="INT", help="An eligible variable is set at this many colours; by default 2."),
]
Propagate = Annotated[
    bool, Option("--propagate", help="Set a variable at once if one colour is plausible.")
]
Variables = Annotated[str, Option("--n", metavar="INT", help="The number of variables.")]

WRITERS = {"json": csp.to_json, "dimacs": csp.to_dimacs}


def _read(file: str, d: str | None) -> csp.Instance:
    """The instance in a file or on standard input. Its warnings go to standard error."""
    name = "standard input" if file == "-" else file
    source = input_source(file)
    try:
        instance = csp.read(source, d)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    for warning in instance.warnings:
        warn(f"{name}: {warning}")
    return instance


def _for_the_library(options: dict[str, Any]) -> dict[str, Any]:
    """A command's options as they were typed, without those that `_read` takes."""
    return {name: value for name, value in options.items() if name not in ("file", "d")}


def plant(
    n: Variables,
    d: D,
    k: K,
    seed: Seed = "0",
    family: Family = "hard",
    format: Annotated[
        str | None,
        Option(metavar="NAME", help="json or dimacs. By default dimacs if --out ends in .cnf."),
    ] = None,
    out: Out = None,
) -> None:
    """Make a random instance with exactly one solution.

    The hard family has one critical clause for each variable and wrong colour, and few others.
    The random family adds uniform clauses until one solution is left. The star family has a hard
    core of k + 1 variables and wastes impatience on the others, which shows as n grows.

    Example: ppsz-bounds plant --n 8 --d 3 --k 2 --seed 1 --out eight.json
    """
    if format is None:
        format = "dimacs" if out and out.suffix.lower() in (".cnf", ".dimacs") else "json"
    write = WRITERS[choice(format, "format", WRITERS)]
    with progress("plant"):
        instance = csp.plant(n, d, k, seed=seed, family=family)
    deliver(out, write(instance).encode())


def solve(
    file: File,
    d: Colours = None,
    strength: Strength = str(STRENGTH),
    seed: Seed = "0",
    algorithm: Algorithm = "ppsz",
    theta: Theta = None,
    eligibility: Eligibility = None,
    cutoff: Cutoff = None,
    propagate: Propagate = False,
    tries: Annotated[str, Option(metavar="INT", help="Give up after this many runs.")] = str(TRIES),
    timeout: Annotated[
        str, Option(metavar="SECONDS", help="Give up after this time, reading included.")
    ] = str(TIMEOUT),
) -> Table:
    """Run PPSZ or ImpatientPPSZ on an instance until it finds a solution.

    The status is 1 if none is found. That proves nothing about the instance, unless the output
    says that there is no solution.

    Example: ppsz-bounds plant --n 8 --d 3 --k 2 | ppsz-bounds solve - --algorithm impatient
    """
    options = _for_the_library(locals())
    load = cache(lambda: _read(file, d))
    outcome = csp.solve(load, **options)
    return experiment_tables.outcome_table(outcome, None if outcome.reason else load())


def success(
    file: File,
    strength: Strength,
    d: Colours = None,
    trials: Annotated[str | None, Option(metavar="N", help="Estimate it from N real runs.")] = None,
    seed: Seed = "0",
    algorithm: Algorithm = "ppsz",
    theta: Theta = None,
    eligibility: Eligibility = None,
    cutoff: Cutoff = None,
    propagate: Propagate = False,
    digits: Digits = str(DIGITS),
    jobs: Jobs = None,
) -> Table:
    """The probability that one run solves an instance.

    It is exact for n ≤ 24, or n ≤ 15 for ImpatientPPSZ, and for a smaller n if there are several
    solutions. With --trials it is a 99% confidence interval from real runs, for any instance.

    The guarantee is a lower bound for all formulas of this size with one solution, at this D. For
    PPSZ it is 2^(−n S_h). The impatient one is lower, since it counts what impatience can cost and
    nothing that it gains. That does not contradict Theorem 1.

    Example: ppsz-bounds plant --n 8 --d 3 --k 2 | ppsz-bounds success - --strength 3
    """
    options = _for_the_library(dict(locals(), jobs=workers(jobs)))
    return experiment_tables.success_table(success_of(_read(file, d), **options))


def crosscheck(
    d: Ds = "3",
    k: Ks = "2,3",
    n: Annotated[
        str, Option("--n", metavar="LIST", help="Numbers of variables, up to 10.")
    ] = spelled(comparing.SIZES),
    strength: Strength = str(STRENGTH),
    seed: Seed = "0",
    theta: Annotated[str, Option(metavar="T", help="The θ of ImpatientPPSZ.")] = str(THETA),
    trials: Annotated[str, Option(metavar="N", help="The number of runs for each case.")] = str(
        comparing.TRIALS
    ),
    jobs: Jobs = None,
) -> Table:
    """Check real runs against the theory, on tiny instances.

    It plants an instance of each family and size, and computes the exact success probability of
    PPSZ and ImpatientPPSZ on it. That must lie in the confidence interval from real runs, and
    satisfy guarantee ≤ Jensen bound ≤ exact. The Jensen bound is that of Lemma 6 or 7, and
    `success -h` explains the guarantee. The inequality is called tight if two sides agree to 30
    digits.

    A last table holds ImpatientPPSZ against PPSZ, and against a control with cut-off 1, which never
    guesses early. Which is best depends on how a family is built, and says nothing about Theorem 1.

    Example: ppsz-bounds crosscheck --d 3 --k 2 --n 5,7 --strength 3
    """
    options = dict(locals())
    sizes = integers(n, "n", comparing.MAX_CHECKED_N)
    ds, ks = sides(d, k, sizes)
    options |= {"d": ds, "k": ks, "n": sizes, "jobs": workers(jobs)}
    return experiment_tables.crosscheck_table(comparing.crosscheck(**options))


def simulate(
    d: D,
    k: K,
    n: Variables,
    strength: Annotated[
        str | None, Option(metavar="D", help="Use D-implication, not unit propagation.")
    ] = None,
    runs: Annotated[
        str, Option(metavar="INT", help="The number of runs, each with its own formula and order.")
    ] = str(simulating.RUNS),
    seed: Seed = "0",
    algorithm: Algorithm = "ppsz",
    theta: Theta = None,
    eligibility: Eligibility = None,
    cutoff: Cutoff = None,
    digits: Digits = str(DIGITS),
    jobs: Jobs = None,
) -> Table:
    """Measure the exponent by running the solver on large formulas.

    The formulas are random and look like the ideal tree, whose certified exponent is shown for
    comparison. The exponent is counted as in Lemmas 6 and 7. The saving is PPSZ's exponent on the
    same formulas and orders, minus the impatient one.

    The ideal tree's values are limits as n grows, and enough runs show a difference at any finite
    n. So a difference does not change the exit status.

    Example: ppsz-bounds simulate --d 3 --k 2 --n 10000 --strength 5
    """
    options: dict[str, Any] = dict(locals(), jobs=workers(jobs))
    return experiment_tables.simulation_table(simulating.simulate(**options))
