"""The certified optima that figures show, and how a comparison of analyses is kept fair."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from bounds.numerics.errors import InputError, PrecisionError
from bounds.numerics.parallel import run_all
from bounds.plot.style import equations, literal, tex
from bounds.savings import batches
from bounds.savings.analyses import analysis_of, asked_eligibility
from bounds.savings.analysis_record import AnalysisRecord
from bounds.savings.driver import ImpossibleAnalysisError, covered_rule, exponent_at
from bounds.savings.saving import Epsilon, Exponent
from bounds.values.exact import Number
from bounds.values.rule import BEST, Rule

SHOWN_DIGITS = 3


class BestPoint(NamedTuple):
    """The best theta of an analysis for one pair: at a given c, or with c searched too."""

    analysis: AnalysisRecord
    result: Epsilon

    @property
    def tuned(self) -> AnalysisRecord:
        """The analysis, with its free parameters fixed at their values at this point."""
        chosen = self.result.parameters or {}
        return analysis_of(self.analysis, {name: chosen[name] for name in self.analysis.free})

    def along(self, thetas: Iterable[Fraction], jobs: int = 1) -> list[Exponent]:
        """The certified savings at other thetas. Those without one, as at a pole, are left out."""
        tuned, best = self.tuned, self.result
        tasks = [(tuned, best.d, best.k, Rule(theta, best.eligibility)) for theta in thetas]
        found = run_all(_certified, tasks, 1 if tuned.key is None else jobs)
        return [each for each in found if each is not None]

    def printable(self) -> Exponent | Epsilon:
        """The saving, certified anew at the shortest theta that gives the same digits of it."""
        best = self.result
        for figures in range(4, 12):
            context = Context(prec=figures, rounding=ROUND_FLOOR)
            theta = Fraction(context.divide(best.theta.numerator, best.theta.denominator))
            for found in [best] if theta == best.theta else self.along([theta]):
                if found.epsilon.text(SHOWN_DIGITS) == best.epsilon.text(SHOWN_DIGITS):
                    return found
        return best

    def choice_of_c(self) -> str:
        """How c was chosen, in words that are the same for every pair."""
        if self.result.searched:
            return "best $c$ found"
        return equations(c=self.result.eligibility) or "the paper's $c$"

    def subject(self) -> str:
        """d, k and c."""
        best = self.result
        c = equations(c=best.eligibility) or "the paper's $c$"
        return f"{equations(d=best.d, k=best.k)}, {c}" + (" (best found)" if best.searched else "")

    def name(self) -> str:
        """The analysis and its choice of c, for a label. Call this while drawing."""
        return f"{literal(self.analysis.name)}, {self.choice_of_c()}"


Series: TypeAlias = Sequence[BestPoint]
"""The best points of one analysis, with one choice of c, at several pairs."""


def _certified(analysis: AnalysisRecord, d: int, k: int, rule: Rule) -> Exponent | None:
    try:
        return exponent_at(analysis, d, k, rule, SHOWN_DIGITS)
    except ImpossibleAnalysisError:
        raise
    except (InputError, PrecisionError):
        return None


class Contender(NamedTuple):
    """An analysis, and the eligibility at which a figure shows it."""

    analysis: AnalysisRecord
    eligibility: Number | None

    def covers(self, d: int, k: int) -> bool:
        """Whether the analysis applies at this c. The averaged one needs c <= gamma."""
        c = asked_eligibility(self.analysis, self.eligibility)
        try:
            covered_rule(self.analysis, d, k, Fraction(0), c)
        except InputError:
            return False
        return True

    def series(self, pairs: Sequence[tuple[int, int]], jobs: int = 1, digits: int = 6) -> Series:
        """The best points at the pairs that it covers. If there is none, the search says why."""
        covered = [pair for pair in pairs if self.covers(*pair)] or pairs
        c = self.eligibility
        results = batches.optima(covered, [self.analysis], digits=digits, eligibility=c, jobs=jobs)
        return [BestPoint(self.analysis, result) for result in results]


def contenders(
    pairs: Sequence[tuple[int, int]], analyses: Sequence[AnalysisRecord], c: Number | None
) -> list[Contender]:
    """A given c applies to all. Otherwise several analyses are compared at the best c of each, and
    the paper's at its own c as well. One that covers none of the pairs is left out."""
    found = []
    for analysis in analyses:
        is_free = c is None or asked_eligibility(analysis, c) == BEST
        choices = analysis.compared_at if is_free and len(analyses) > 1 else [c]
        found += [Contender(analysis, each) for each in choices]
    return [each for each in found if any(each.covers(*pair) for pair in pairs)] or found


def achieved(result: Exponent | Epsilon) -> str:
    """A certified epsilon, and on further lines the exact theta, c and parameters that give it."""
    if not result.theta:
        return r"no $\theta$ found that saves anything"
    values = [equations(theta=result.theta, c=result.eligibility)]
    values += [f"{literal(name)} = ${tex(x)}$" for name, x in (result.parameters or {}).items()]
    where = ", ".join(values).replace(", ", ",\n")
    return f"$\\varepsilon \\geq {tex(result.epsilon, SHOWN_DIGITS)}$\nat {where}"


def credits(points: Iterable[BestPoint]) -> list[str]:
    """Whose analyses these are. A label is "name (credit)", and names with one credit share it."""
    names: dict[str, list[str]] = {}
    for label in dict.fromkeys(point.analysis.label for point in points):
        name, bracket, credit = label.partition(" (")
        names.setdefault(bracket + credit, []).append(name)
    if len(names) > 1:
        names.pop("", None)  # among several, the paper's needs no word
    return [", ".join(group) + credit for credit, group in names.items()]
