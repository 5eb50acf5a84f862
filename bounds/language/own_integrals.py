"""The certified integrals of an `OwnAnalysis` that has no free parameter left."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from flint import arb, ctx

from bounds.language.domain import Domain
from bounds.language.own_analysis import INTEGRANDS, PRIVILEGED, OwnAnalysis, OwnPiece
from bounds.language.program import Evaluator, FormulaProgram, Repeated
from bounds.language.quadrature import Area, BallSymbols, Part, check_poles
from bounds.language.syntax.parser import errors_in
from bounds.language.syntax.tree import NAMES_WITH_R, Node
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import ball, ends, exact_text, working
from bounds.values.rule import Rule

_SPARE_BITS = 16
"""An integral has the bits of the working precision, less these."""


def place_of(own: OwnAnalysis, index: int | None = None) -> str:
    """How an error names the analysis, and one of its pieces if it has several."""
    piece = f": in piece {index + 1}" if index is not None and len(own.parsed) > 1 else ""
    return f"the analysis {own.name}{piece}"


def program_of(
    piece: OwnPiece, formulas: dict[str, Node], d: int, k: int
) -> tuple[FormulaProgram, dict[str, int]]:
    """The program of some formulas of a piece, and the place of each by its key."""
    program = FormulaProgram(d, k)

    def add(key: str, tree: Node) -> int:
        with errors_in(key):
            return program.formula(tree, context=f"in {key}: ")

    used = piece.names_used_by(formulas.values())
    for name, tree in piece.names.items():  # these come first, so that an error names them
        if name in used:
            add(f"the definition of {name}", tree)
    if not used.isdisjoint(piece.start):
        program.times = piece.times
        for name in piece.start:
            start = add(f"the start of {name}", piece.start[name])
            following = add(f"the next value of {name}", piece.next[name])
            program.repeated.append(Repeated(program.add("repeated", name), start, following))
    return program, {key: add(key, tree) for key, tree in formulas.items()}


@lru_cache(maxsize=256)
def _integrands(own: OwnAnalysis, index: int, keys: tuple[str, ...], d: int, k: int) -> Evaluator:
    piece = own.parsed[index]
    program, places = program_of(piece, {key: piece.keyed[key] for key in keys}, d, k)
    return Evaluator(program, list(places.values()))


def _bracket(up_to: Node, d: int, k: int, rule: Rule) -> tuple[Fraction, Fraction]:
    """Exact numbers below and above the end of a piece. They are equal if it is rational."""
    numbers = {"theta": rule.theta}
    if rule.eligibility is not None:
        numbers["c"] = rule.eligibility
    program = FormulaProgram(d, k, numbers)
    place = program.formula(up_to)
    if (end := program.number_at(place)) is not None:
        return end, end
    with working(2 * ctx.prec + 64):
        value = Evaluator(program, [place]).value(BallSymbols(d, k, rule, {})).real
        if not abs(value) < 2**64:
            raise InputError("it divides by zero, or lies far outside [0, theta]")
        if value == ball(rule.theta) or value == 0:
            return ends(value)
        return ends(value + arb(0, ball(rule.theta) / 16**ctx.prec))  # keeps the fractions short


def ranges(own: OwnAnalysis, d: int, k: int, rule: Rule) -> list[Domain]:
    """The range of p of each piece. Raises InputError if the ends are out of order."""
    brackets = [(Fraction(0), Fraction(0))]
    for index, piece in enumerate(own.parsed):
        with errors_in(place_of(own, index)), errors_in("up_to"):
            low, high = _bracket(piece.up_to, d, k, rule)
            earliest_start, latest_start = brackets[-1]
            if high < earliest_start:
                raise InputError(
                    f"the pieces are out of order at theta = {exact_text(rule.theta)}: this "
                    "one ends before it starts"
                )
            if low < latest_start:
                raise PrecisionError(f"cannot tell whether piece {index + 1} has any length")
        brackets.append((low, high))
    whole = Domain(d, k, theta=rule.theta, eligibility=rule.eligibility)
    return [
        replace(whole, low=low, high=high, inner=None if (a, b) == (low, high) else (a, b))
        for (low, a), (b, high) in pairwise(brackets)
    ]


def _parts(own: OwnAnalysis, keys: tuple[str, ...], domains: Sequence[Domain]) -> list[Part]:
    """The integrands of each piece on its range, in which they are shown to have no pole."""
    parts = []
    for index, domain in enumerate(domains):
        if domain.low < domain.high:
            with errors_in(place_of(own, index)):
                integrands = _integrands(own, index, keys, domain.d, domain.k)
                uses_R = not NAMES_WITH_R.isdisjoint(integrands.names)
                parts.append(Part(integrands, replace(domain, uses_R=uses_R)))
                check_poles(parts[-1])
    return parts


def integrals(
    own: OwnAnalysis, d: int, k: int, rule: Rule, keys: Collection[str] = INTEGRANDS
) -> dict[str, arb]:
    """The integrals from 0 to theta of those keys that the analysis has, at the working precision.

    A pole, or pieces out of order, raise InputError. At c = 0 most formulas give 0, so there an
    integrand that is not readily told from 0 is not integrated, and gets an unbounded ball.
    """
    if own.parameters:
        raise InputError(f"in {place_of(own)}: the parameter {min(own.parameters)} has no value")
    wanted = [key for key in INTEGRANDS if key in keys and key in own.parsed[0].integrands]
    found = dict.fromkeys(wanted, arb(0))
    if rule.theta:
        domains = ranges(own, d, k, rule)
        for two in filter(None, (tuple(wanted[:2]), tuple(wanted[2:]))):
            area = Area(_parts(own, two, domains), may_vanish=rule.patient)
            found.update(zip(two, area.balls(ctx.prec - _SPARE_BITS), strict=True))
    return found


@lru_cache(maxsize=256)
def _own_privileged(own: OwnAnalysis, d: int, k: int, bits: int) -> arb:
    return Area(_parts(own, (PRIVILEGED,), [Domain(d, k)])).balls(bits - _SPARE_BITS)[0]


def own_privileged(own: OwnAnalysis, d: int, k: int) -> arb | None:
    """The integral of the key epsilon_privileged over 0 <= p <= 1, or None without that key."""
    return _own_privileged(own, d, k, ctx.prec) if own.parsed[0].privileged else None
