"""Running the algorithm: until it finds a solution, or once and step by step."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from random import Random

from bounds.csp.algorithm import ALGORITHMS, STRENGTH, Step, flag, random_runs, rule_of, run
from bounds.csp.deadline import OutOfTimeError, time_limit
from bounds.csp.files import GRAPH
from bounds.csp.implication import Colours, Reasoner, strength_of
from bounds.csp.instance import MAX_COLOURS, Formula, Instance, need_instance
from bounds.csp.refutation import Search
from bounds.numerics.errors import InputError
from bounds.numerics.precision import exact_text
from bounds.values.exact import Number, choice, integer, quoted, rational, seed_of
from bounds.values.record import Record

TRIES = 100_000
TIMEOUT = 60
MAX_TRIES = 10**12
MAX_TIMEOUT = 10**7


@dataclass(frozen=True, repr=False, eq=False)
class Outcome(Record):
    """The result of `solve`, after `tries` runs.

    status, assignment: "solved" with the n colours, or "not found" with None.
    reason: why none was found. After "tries" or "timeout" a solution may still exist, and after
        "unsatisfiable" there is none.
    note: the reason in words, and what to try next.
    """

    __module__ = "bounds.csp"

    status: str
    assignment: tuple[int, ...] | None
    tries: int
    algorithm: str
    strength: int
    seed: int
    propagate: bool = False
    reason: str | None = None
    note: str | None = None


def _advice(limit: str, runs: int, strength: int, propagate: bool) -> str:
    """What to try after a limit was reached."""
    if runs == 0 and strength > 1:
        return f"No run was finished. Try a larger {limit} or a smaller --strength."
    others = "another --strength" if propagate else "--propagate or another --strength"
    return f"A solution may still exist. Try a larger {limit}, or {others}."


def _why_unsatisfiable(instance: Instance, reasoner: Reasoner) -> str | None:
    """Why there is no solution, if that is clear before any run."""
    if () in instance.clauses:
        return f"clause {instance.clauses.index(()) + 1} is empty"
    forbidden = Counter(clause[0][0] for clause in instance.constraints if len(clause) == 1)
    for x, colours in forbidden.items():
        if colours == instance.d and instance.file_format == GRAPH:
            return f"vertex {x} has a loop, so it cannot be coloured"
        if colours == instance.d:
            return f"unit clauses forbid every colour of variable {x}"
    if reasoner.contradictory:
        return f"some set of at most {reasoner.strength} clauses is unsatisfiable"
    return None


def solve(
    instance: Instance | Callable[[], Instance],
    *,
    strength: Number = STRENGTH,
    seed: Number = 0,
    algorithm: str = "ppsz",
    theta: Number | None = None,
    eligibility: Number | None = None,
    cutoff: Number | None = None,
    tries: Number = TRIES,
    timeout: Number = TIMEOUT,
    propagate: bool = False,
) -> Outcome:
    """Repeat the algorithm until it finds a solution, or `tries` or `timeout` seconds run out.

    instance: an `Instance`, or a function that reads one, whose time then counts too.
    strength: the D of D-implication.
    seed: the seed of all orders, marks and choices.
    algorithm: "ppsz", or "impatient" with its `theta`, `eligibility` and `cutoff`.
    propagate: whether a variable with one plausible colour is set at once.

    >>> instance = bounds.csp.plant(30, 3, 2, seed=1)
    >>> bounds.csp.solve(instance, propagate=True).assignment == instance.solution
    True
    """
    algorithm = choice(algorithm, "algorithm", ALGORITHMS)
    propagate = flag(propagate, "propagate")
    rule = rule_of(algorithm, theta=theta, eligibility=eligibility, cutoff=cutoff)
    strength, seed = strength_of(strength), seed_of(seed)
    tries, seconds = integer(tries, "tries", 1, MAX_TRIES), rational(timeout, "timeout")
    if not 0 < seconds <= MAX_TIMEOUT:
        raise InputError(f"timeout must lie in (0, {MAX_TIMEOUT}] seconds, not {quoted(timeout)}")
    runs, found = 0, None
    reason = note = None
    try:
        with time_limit(float(seconds)):
            instance = instance() if callable(instance) else instance
            need_instance(instance)
            reasoner = Reasoner(Formula.of(instance), strength)
            if cause := _why_unsatisfiable(instance, reasoner):
                reason, note = "unsatisfiable", f"There is no solution: {cause}."
            attempts = random_runs(reasoner, rule, Random(seed), propagate=propagate)
            while reason is None and found is None and runs < tries:
                found = next(attempts)
                runs += 1
    except OutOfTimeError:
        reason, note = "timeout", f"The time limit of {exact_text(seconds)} s was reached"
        if callable(instance):
            note += " while the instance was being read. Try a larger --timeout."
        else:
            note += ". " + _advice("--timeout", runs, strength, propagate)
    if reason is None and found is None:
        advice = _advice("--tries", runs, strength, propagate)
        reason = "tries"
        note = f"Every run failed, and the limit of --tries {tries} was reached. {advice}"
    return Outcome(
        status="not found" if found is None else "solved",
        assignment=None if found is None else tuple(found),
        tries=runs,
        algorithm=algorithm,
        strength=strength,
        seed=seed,
        propagate=propagate,
        reason=reason,
        note=note,
    )


def _variables(instance: Instance, values: Iterable[Number]) -> list[int]:
    need_instance(instance)
    return [integer(x, "a variable", 1, instance.n) for x in values]


def plausible(
    instance: Instance, x: Number, strength: Number, assignment: Mapping[int, int] | None = None
) -> Colours:
    """The colours of x that D-implication leaves, after a partial assignment {variable: colour}.

    instance, x: the formula and one of its variables.
    strength: the D of D-implication.
    assignment: the colours of some other variables; by default none.

    >>> instance = bounds.csp.Instance(2, 3, [[(1, 1), (2, 3)]])
    >>> bounds.csp.plausible(instance, 1, 1, {2: 3})
    (2, 3)
    """
    given = {} if assignment is None else assignment
    if not isinstance(given, Mapping):
        raise TypeError("a partial assignment is a dict {variable: colour}")
    x, *known = _variables(instance, [x, *given])
    if x in known:
        raise InputError(f"variable {x} is already assigned")
    formula, strength = Formula.of(instance), strength_of(strength)
    alpha = formula.blank()
    for y, c in zip(known, given.values(), strict=True):
        alpha[y] = integer(c, "a colour", 1, instance.d)
    if Search(formula, strength, alpha).anywhere():
        return ()
    return tuple(c for c in formula.colours if not Search(formula, strength, alpha).against(x, c))


def trace(
    instance: Instance,
    order: Sequence[Number],
    strength: Number,
    *,
    eligible: Iterable[Number] = (),
    cutoff: Number = 2,
    follow: Sequence[int] | None = None,
    seed: Number = 0,
    propagate: bool = False,
) -> list[Step]:
    """The steps of one run on `instance`, in this `order` of all variables and at this `strength`.

    eligible, cutoff: the variables that are set as soon as they have at most `cutoff` colours.
    follow: a solution whose colours are chosen. Without it they are random, from `seed`.
    propagate: whether a variable with one plausible colour is set at once.

    >>> instance = bounds.csp.Instance(2, 3, [[(1, 1), (2, 3)]])
    >>> bounds.csp.trace(instance, [2, 1], 1, follow=[2, 3])[-1]
    Step(variable=1, plausible=(2, 3), colour=2, impatient=False)
    """
    variables, random = _variables(instance, order), Random(seed_of(seed))
    if sorted(variables) != list(range(1, instance.n + 1)):
        raise InputError(f"the order must list each of the {instance.n} variables once")
    if follow is not None and not instance.satisfied_by(follow):
        raise InputError("follow must be a solution")
    _, steps = run(
        Reasoner(Formula.of(instance), strength_of(strength)),
        variables,
        eligible=_variables(instance, eligible),
        cutoff=integer(cutoff, "cutoff", 1, MAX_COLOURS),
        choose=lambda x, among: random.choice(among) if follow is None else follow[x - 1],
        propagate=flag(propagate, "propagate"),
    )
    return steps
