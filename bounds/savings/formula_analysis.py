"""The certified half of an analysis that is given as formulas."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from copy import deepcopy
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import acb, arb, ctx

from bounds.formulas import Real
from bounds.formulas.cuts import branching
from bounds.language.area import Area, BallSymbols, ParsedIntegrand, Segment, check_poles
from bounds.language.domain import Domain
from bounds.language.evaluation import Evaluator
from bounds.language.own_analysis import OwnAnalysis, OwnPiece
from bounds.language.syntax.parser import errors_in
from bounds.language.syntax.tree import INTEGER_NAMES, NAMES_WITH_R, Node
from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.precision import ball, ends, exact_text, working
from bounds.quantities.margins import epsilon_privileged
from bounds.savings import attribution
from bounds.savings.optimum import privileged_saving
from bounds.savings.saving import Analysis, Balance, Epsilon
from bounds.values.rule import Rule


def _bracket(up_to: Node, d: int, k: int, rule: Rule) -> tuple[Fraction, Fraction]:
    """Exact numbers below and above the end of a piece. They are equal if it is rational."""
    meaning, given = Evaluator(up_to, d, k), {"theta": rule.theta}
    given |= {} if rule.eligibility is None else {"c": rule.eligibility}
    if up_to.names() <= INTEGER_NAMES | given.keys():
        end = meaning.exact(up_to, "it", **given)
        return end, end
    with working(2 * ctx.prec + 64):
        domain = Domain(d, k, theta=rule.theta, uses_R=False, eligibility=rule.eligibility)
        symbols = BallSymbols(Segment(domain, domain.low, domain.high, {}), acb(0))
        value = meaning.value(up_to, symbols).real
        if not abs(value) < 2**64:
            raise InputError("it divides by zero, or lies far outside [0, theta]")
        if value == ball(rule.theta) or value == 0:
            return ends(value)
        return ends(value + arb(0, ball(rule.theta) / 16**ctx.prec))  # keeps the fractions short


class FormulaAnalysis(Analysis):
    """Integrates the formulas of an `OwnAnalysis`. It holds only data, and no code of the user."""

    built_in = True
    tries_the_papers_c = True

    def __init__(self, own: OwnAnalysis) -> None:
        self._pieces, self._formulas = own.parsed, own.formulas
        self.name, self.label = attribution.of_the_user(own.name)
        self.note = attribution.users_note(attribution.ASSUMED_OF_FORMULAS, own.note)
        self._own_name = own.name
        self._guesses: dict[tuple[int, int], Rule] = {}

    def __eq__(self, other: object) -> bool:
        keys = ("name", "note", "_formulas")
        return type(other) is type(self) and all(vars(self)[x] == vars(other)[x] for x in keys)

    def __hash__(self) -> int:
        return hash(self.name)

    def _given_formulas(self) -> dict[str, Any]:
        return deepcopy(self._formulas)

    @contextmanager
    def _errors_in(self, number: int, key: str) -> Iterator[None]:
        piece = errors_in(f"piece {number}") if len(self._pieces) > 1 else nullcontext()
        with errors_in(f"the analysis {self._own_name}"), piece, errors_in(key):
            yield

    def _trees(self, piece: OwnPiece) -> Iterator[tuple[str, Node]]:
        """The integrands, after the names that they use, so that a mistake is found at its key."""
        used = {node.defined_as for tree in piece.integrands.values() for node in tree.walk()}
        yield from ((f"the definition of {x}", piece.names[x]) for x in piece.names if x in used)
        yield from piece.integrands.items()

    def _ranges(self, d: int, k: int, rule: Rule) -> list[Domain]:
        """The range of p of each piece. Raises InputError if the ends are out of order."""
        brackets = [(Fraction(0), Fraction(0))]
        for number, piece in enumerate(self._pieces, 1):
            with self._errors_in(number, "up_to"):
                (low, high), (lowest, highest) = _bracket(piece.up_to, d, k, rule), brackets[-1]
                if high < lowest:
                    raise InputError(
                        f"the pieces are out of order at theta = {exact_text(rule.theta)}: this "
                        "one ends before it starts"
                    )
                if low < highest:
                    raise PrecisionError(f"cannot tell whether piece {number} has any length")
            brackets.append((low, high))
        whole = Domain(d, k, theta=rule.theta, eligibility=rule.eligibility)
        return [
            replace(whole, low=low, high=high, inner=None if (a, b) == (low, high) else (a, b))
            for (low, a), (b, high) in pairwise(brackets)
        ]

    def covers(self, d: int, k: int, rule: Rule) -> bool:
        try:
            return rule.patient or bool(self._ranges(d, k, rule))
        except (InputError, PrecisionError):
            return False

    def balance(self, d: int, k: int, rule: Rule) -> Balance:
        parts: dict[str, list[tuple[ParsedIntegrand, Domain]]] = {
            x: [] for x in self._pieces[0].integrands
        }
        ranges = [] if rule.patient else self._ranges(d, k, rule)  # PPSZ gains and pays nothing
        for number, (piece, span) in enumerate(zip(self._pieces, ranges, strict=False), 1):
            for key, tree in self._trees(piece) if span.low < span.high else ():
                with self._errors_in(number, key):
                    domain = replace(span, uses_R=bool(tree.names() & NAMES_WITH_R))
                    check_poles(integrand := ParsedIntegrand(tree, d, k), domain)
                parts.get(key, []).append((integrand, domain))
        gain, loss, *penalty = totals = [Area(each).ball(ctx.prec - 16) for each in parts.values()]
        for key, total in zip(parts, totals, strict=True):
            if abs(total) > 10**15:
                raise InputError(f"in the analysis {self._own_name}: {key} is beyond 1e15 bits")
        if gain.overlaps(loss) and not gain.is_exact() and gain.rel_accuracy_bits() > 400:
            raise PrecisionError("cannot tell gain from loss: they agree to 120 digits")
        return Balance(gain, loss, epsilon_privileged(d, k) - penalty[0] if penalty else None)

    def saving_at(self, d: int, k: int, rule: Rule, digits: int) -> Epsilon:
        found = super().saving_at(d, k, rule, digits)
        if self._formulas["penalty"] is None:
            return found
        return replace(found, epsilon_privileged=privileged_saving(d, k, digits))

    def finite_extra(self, d: int, k: int, rule: Rule, height: int) -> arb:
        raise InputError("formulas give no guarantee at a finite strength; that needs a class")

    # Guesses, on which no certified number rests

    def _in_doubles(self, d: int, k: int) -> Any:
        from bounds.savings.search.own_search import RoughAnalysis

        for number, piece in enumerate(self._pieces, 1):
            for key, tree in [*self._trees(piece), ("up_to", piece.up_to)]:
                with self._errors_in(number, key):
                    Evaluator(tree, d, k)  # names a bad power
        return RoughAnalysis(self._pieces, d, k)

    def guess_theta(self, d: int, k: int, eligibility: Fraction | None) -> Rule:
        rule: Rule = self._in_doubles(d, k).best_theta(eligibility)[0]
        return rule

    def guess_theta_and_c(self, d: int, k: int) -> Rule:
        if (d, k) not in self._guesses:
            self._guesses[d, k] = self._in_doubles(d, k).best_rule()
        return self._guesses[d, k]

    def landscape(self, d: int, k: int, thetas: Real, cs: Real) -> Real:
        from bounds.savings.search.landscapes import continued

        return continued(self._in_doubles(d, k).savings, branching(d, k), thetas, cs)
