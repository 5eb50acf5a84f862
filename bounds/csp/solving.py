"""Running the algorithm: until it finds a solution, or once and step by step."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from random import Random

from bounds.analysis.record import Record
from bounds.csp.algorithm import STRENGTH, Step, random_run, rule_of, run
from bounds.csp.implication import Colours, Reasoner, strength_of
from bounds.csp.instance import MAX_COLOURS, Instance, need_instance
from bounds.numerics.exact import Number, integer, quoted, rational, seed_of
from bounds.runtime.errors import InputError

TRIES = 100_000
TIMEOUT = 60
MAX_TRIES = 10**12
MAX_TIMEOUT = 10**7


@dataclass(frozen=True, repr=False)
class Outcome(Record):
    """`status` is "solved" or "not found". The second says nothing about satisfiability."""

    status: str
    assignment: tuple[int, ...] | None
    tries: int
    algorithm: str
    strength: int
    seed: int


def solve(
    instance: Instance,
    *,
    strength: Number = STRENGTH,
    seed: Number = 0,
    algorithm: str = "ppsz",
    theta: Number | None = None,
    eligibility: Number | None = None,
    cutoff: Number | None = None,
    tries: Number = TRIES,
    timeout: Number = TIMEOUT,
) -> Outcome:
    """Repeat the algorithm until it finds a solution, or `tries` or `timeout` seconds run out."""
    need_instance(instance)
    rule = rule_of(algorithm, theta, eligibility, cutoff)
    strength, seed = strength_of(strength), seed_of(seed)
    tries, seconds = integer(tries, "tries", 1, MAX_TRIES), rational(timeout, "timeout")
    if not 0 < seconds <= MAX_TIMEOUT:
        raise InputError(f"timeout must lie in (0, {MAX_TIMEOUT}] seconds, not {quoted(timeout)}")
    reasoner = Reasoner(instance, strength, time.monotonic() + float(seconds))
    random, done = Random(seed), 0
    while done < tries:
        try:
            found = random_run(reasoner, rule, random)
        except TimeoutError:
            break
        done += 1
        if found is not None and instance.satisfied_by(found):
            return Outcome("solved", tuple(found), done, algorithm, strength, seed)
    return Outcome("not found", None, done, algorithm, strength, seed)


def _variables(instance: Instance, values: Iterable[Number]) -> list[int]:
    need_instance(instance)
    return [integer(x, "a variable", 1, instance.n) for x in values]


def plausible(
    instance: Instance, x: Number, strength: Number, assignment: Mapping[int, int] | None = None
) -> Colours:
    """The colours of x that D-implication leaves, after a partial assignment {variable: colour}."""
    given = {} if assignment is None else assignment
    if not isinstance(given, Mapping):
        raise TypeError("a partial assignment is a dict {variable: colour}")
    x, *known = _variables(instance, [x, *given])
    if x in known:
        raise InputError(f"variable {x} is already assigned")
    colours = [integer(c, "a colour", 1, instance.d) for c in given.values()]
    reasoner = Reasoner(instance, strength_of(strength))
    formula = reasoner.simplified(reasoner.formula, zip(known, colours, strict=True))
    return reasoner.plausible(formula, x)


def trace(
    instance: Instance,
    order: Sequence[Number],
    strength: Number,
    *,
    eligible: Iterable[Number] = (),
    cutoff: Number = 2,
    follow: Sequence[int] | None = None,
    seed: Number = 0,
) -> list[Step]:
    """The steps of one run. Colours are random, or those of the solution `follow`."""
    variables, random = _variables(instance, order), Random(seed_of(seed))
    if sorted(variables) != list(range(1, instance.n + 1)):
        raise InputError(f"the order must list each of the {instance.n} variables once")
    if follow is not None and not instance.satisfied_by(follow):
        raise InputError("follow must be a solution")
    return run(
        Reasoner(instance, strength_of(strength)),
        variables,
        _variables(instance, eligible),
        integer(cutoff, "cutoff", 1, MAX_COLOURS),
        lambda x, among: random.choice(among) if follow is None else follow[x - 1],
    )[1]
