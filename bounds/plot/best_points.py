"""The certified optima that figures show, and how a comparison of analyses is kept fair."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from typing import NamedTuple

from bounds.numerics.errors import InputError, PrecisionError
from bounds.plot.style import equations, literal, tex
from bounds.savings import batches
from bounds.savings.analyses import analysis_of, asked_eligibility
from bounds.savings.analysis_record import AnalysisRecord
from bounds.savings.built_in import PAPERS
from bounds.savings.driver import exponent_at
from bounds.savings.saving import Epsilon, Exponent
from bounds.values.exact import Number
from bounds.values.rule import BEST, Rule

SHOWN_DIGITS = 3
"""The digits of an epsilon in a figure."""


class BestPoint(NamedTuple):
    """The best theta of an analysis for one pair: at a given c, or with c searched too."""

    analysis: AnalysisRecord
    result: Epsilon

    @property
    def tuned(self) -> AnalysisRecord:
        """The analysis, with the parameters that go with this point."""
        chosen = self.result.parameters or {}
        return analysis_of(self.analysis, {name: chosen[name] for name in self.analysis.free})

    def at(self, theta: Fraction) -> Exponent | None:
        """The certified saving at another theta, or None where the analysis has none."""
        d, k, rule = self.result.d, self.result.k, Rule(theta, self.result.eligibility)
        try:
            return exponent_at(self.tuned, d, k, rule, SHOWN_DIGITS)
        except (InputError, PrecisionError):
            return None

    def printable(self) -> Exponent | Epsilon:
        """The saving, certified anew at the shortest theta that gives the same digits of it."""
        best = self.result
        for figures in range(4, 12):
            context = Context(prec=figures, rounding=ROUND_FLOOR)
            theta = Fraction(context.divide(best.theta.numerator, best.theta.denominator))
            found = best if theta == best.theta else self.at(theta)
            if found and found.epsilon.text(SHOWN_DIGITS) == best.epsilon.text(SHOWN_DIGITS):
                return found
        return best

    def choice_of_c(self) -> str:
        """How c was chosen, in words that are the same for every pair."""
        if self.result.searched:
            return "best $c$ found"
        c = self.result.eligibility
        return "the paper's $c$" if c is None else equations(c=c)

    def subject(self) -> str:
        """d, k and c."""
        best = self.result
        c = "the paper's $c$" if best.eligibility is None else equations(c=best.eligibility)
        return f"{equations(d=best.d, k=best.k)}, {c}{' (best found)' * bool(best.searched)}"

    def name(self) -> str:
        """The analysis and its choice of c, for a label. Call this while drawing."""
        own = self.analysis == PAPERS and self.choice_of_c() == "the paper's $c$"
        return f"{literal(self.analysis.name)}, {'its own $c$' if own else self.choice_of_c()}"


def achieved(result: Exponent | Epsilon) -> str:
    """A certified epsilon, and on further lines the exact theta and c that give it."""
    if not result.theta:
        return r"no $\theta$ found that saves anything"
    values = [equations(theta=result.theta, c=result.eligibility)]
    values += [f"{literal(name)} = ${tex(x)}$" for name, x in (result.parameters or {}).items()]
    where = ", ".join(values).replace(", ", ",\n")
    return f"$\\varepsilon \\geq {tex(result.epsilon, SHOWN_DIGITS)}$\nat {where}"


def best_points(
    pairs: Sequence[tuple[int, int]],
    analyses: Sequence[AnalysisRecord],
    eligibility: Number | None,
    jobs: int = 1,
) -> list[BestPoint]:
    """The optima to show, by analysis, choice of c and pair.

    A given c applies to all. Otherwise several analyses are compared at the best c of each, and
    the paper's is shown at its own c as well.
    """
    found = []
    for analysis in analyses:
        tuned = eligibility is None or asked_eligibility(analysis, eligibility) == BEST
        for c in analysis.compared_at if len(analyses) > 1 and tuned else [eligibility]:
            results = batches.optima(pairs, [analysis], digits=6, eligibility=c, jobs=jobs)
            found += [BestPoint(analysis, result) for result in results]
    return found


def by_series(points: Iterable[BestPoint]) -> list[list[BestPoint]]:
    """The points grouped by their analysis and their choice of c."""
    groups: dict[tuple[AnalysisRecord, str], list[BestPoint]] = {}
    for point in points:
        groups.setdefault((point.analysis, point.choice_of_c()), []).append(point)
    return list(groups.values())


def credits(points: Iterable[BestPoint]) -> list[str]:
    """Whose analyses these are. Among several, the paper's needs no word."""
    analyses = list(dict.fromkeys(point.analysis for point in points))
    if len(analyses) == 1:
        return [analyses[0].label]
    ours = [each.name for each in analyses if not each.users and each != PAPERS]
    lines = [f"{', '.join(ours)}: derived in this project, not refereed"] if ours else []
    return lines + [each.label for each in analyses if each.users]
