"""The commands of the reference solver: plant, solve, success, crosscheck and simulate."""

import sys
from functools import cache
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from bounds import csp
from bounds.cli.console import deliver, present, progress, warn
from bounds.cli.options import (
    D,
    Digits,
    Ds,
    Family,
    Format,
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
from bounds.csp.solving import TIMEOUT, TRIES
from bounds.experiments import crosscheck as comparing
from bounds.experiments import simulate as simulating
from bounds.experiments.success import success as success_of
from bounds.inputs.exact import choice
from bounds.inputs.parameters import DIGITS
from bounds.output import experiment_tables
from bounds.output.table import Table
from bounds.runtime.errors import InputError

File = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="Our JSON, DIMACS CNF or .col, or Model RB; also compressed. - is standard input.",
    ),
]
Colours = Annotated[
    str | None, Option("--d", metavar="INT", help="Colours, for a graph or Model RB.")
]
Algorithm = Annotated[str, Option(metavar="NAME", help="ppsz or impatient.")]
Theta = Annotated[str | None, Option(metavar="T", help=f"For impatient; by default {THETA}.")]
Eligibility = Annotated[
    str | None, Option(metavar="C", help="For impatient; by default the paper's 2 − log₂3.")
]
Cutoff = Annotated[str | None, Option(metavar="INT", help="For impatient; by default 2.")]
Propagate = Annotated[
    bool, Option("--propagate", help="Set a variable at once if one colour is plausible.")
]
Variables = Annotated[str, Option("--n", metavar="INT", help="The number of variables.")]

WRITERS = {"json": csp.to_json, "dimacs": csp.to_dimacs}


def _read(file: str, d: str | None, out: Path | None) -> csp.Instance:
    name = "standard input" if file == "-" else file
    if file == "-" and sys.stdin is None:
        raise InputError("standard input is closed")
    if out and file != "-" and out.exists() and out.samefile(file):
        raise InputError(f"--out would overwrite the instance {name}")
    try:
        instance = csp.read(sys.stdin.buffer if file == "-" else file, d)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    for warning in instance.warnings:
        warn(f"{name}: {warning}")
    return instance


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
    """A seeded instance with exactly one solution.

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
    tries: Annotated[str, Option(metavar="INT", help="The most runs.")] = str(TRIES),
    timeout: Annotated[
        str, Option(metavar="SECONDS", help="The most time, reading included.")
    ] = str(TIMEOUT),
    format: Format = None,
    out: Out = None,
) -> None:
    """Repeat the algorithm until it finds a solution.

    Example: ppsz-bounds solve eight.json --algorithm impatient --theta 1/2
    """
    load = cache(lambda: _read(file, d, out))

    def make() -> Table:
        outcome = csp.solve(
            load,
            strength=strength,
            seed=seed,
            algorithm=algorithm,
            theta=theta,
            eligibility=eligibility,
            cutoff=cutoff,
            propagate=propagate,
            tries=tries,
            timeout=timeout,
        )
        return experiment_tables.outcome_table(outcome, None if outcome.reason else load())

    present("solve", format, out, make)


def success(
    file: File,
    strength: Strength,
    d: Colours = None,
    trials: Annotated[str | None, Option(metavar="N", help="Sample N runs instead.")] = None,
    seed: Seed = "0",
    algorithm: Algorithm = "ppsz",
    theta: Theta = None,
    eligibility: Eligibility = None,
    cutoff: Cutoff = None,
    propagate: Propagate = False,
    digits: Digits = str(DIGITS),
    jobs: Jobs = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """The exact probability that one run succeeds, beside its guarantee.

    Example: ppsz-bounds success eight.json --strength 3
    """
    instance = _read(file, d, out)

    def make() -> Table:
        result = success_of(
            instance,
            strength,
            algorithm=algorithm,
            theta=theta,
            eligibility=eligibility,
            cutoff=cutoff,
            propagate=propagate,
            trials=trials,
            seed=seed,
            digits=digits,
            jobs=workers(jobs),
        )
        return experiment_tables.success_table(result)

    present("success", format, out, make)


def crosscheck(
    d: Ds = "3",
    k: Ks = "2,3",
    n: Annotated[str, Option("--n", metavar="LIST", help="Sizes.")] = spelled(comparing.SIZES),
    strength: Strength = str(STRENGTH),
    seed: Seed = "0",
    theta: Annotated[str, Option(metavar="T", help="For the impatient rows.")] = str(THETA),
    trials: Annotated[str, Option(metavar="N", help="Runs for each row.")] = str(comparing.TRIALS),
    jobs: Jobs = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """Hold both algorithms against the bounds on tiny planted instances.

    Example: ppsz-bounds crosscheck --d 3 --k 2 --n 5,7 --strength 3
    """
    sizes = integers(n, "n", comparing.MAX_CHECKED_N)
    ds, ks = sides(d, k, sizes)

    def make() -> Table:
        rows = comparing.crosscheck(
            d=ds,
            k=ks,
            n=sizes,
            strength=strength,
            seed=seed,
            theta=theta,
            trials=trials,
            jobs=workers(jobs),
        )
        return experiment_tables.crosscheck_table(rows)

    present("crosscheck", format, out, make)


def simulate(
    d: D,
    k: K,
    n: Variables,
    strength: Annotated[
        str | None, Option(metavar="D", help="Use D-implication, not unit propagation.")
    ] = None,
    runs: Annotated[str, Option(metavar="INT", help="Each draws its own formula and order.")] = str(
        simulating.RUNS
    ),
    seed: Seed = "0",
    algorithm: Algorithm = "ppsz",
    theta: Theta = None,
    eligibility: Eligibility = None,
    cutoff: Cutoff = None,
    digits: Digits = str(DIGITS),
    jobs: Jobs = None,
    format: Format = None,
    out: Out = None,
) -> None:
    """Measure the exponent on large tree-like formulas, beside its prediction.

    Example: ppsz-bounds simulate --d 3 --k 2 --n 100000 --algorithm impatient --theta 1
    """

    def make() -> Table:
        result = simulating.simulate(
            d,
            k,
            n,
            strength=strength,
            runs=runs,
            seed=seed,
            algorithm=algorithm,
            theta=theta,
            eligibility=eligibility,
            cutoff=cutoff,
            digits=digits,
            jobs=workers(jobs),
        )
        return experiment_tables.simulation_table(result)

    present("simulate", format, out, make)
