"""What the plot functions share: reading their arguments, and the points of their curves."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product
from typing import Any, TypeAlias, TypeVar

from bounds.numerics.errors import InputError
from bounds.savings.analyses import AnyAnalysis, analysis_of
from bounds.savings.analysis_record import AnalysisRecord
from bounds.savings.users import Analysis
from bounds.values.exact import Number, listed, unit
from bounds.values.parameters import small_pair

T = TypeVar("T")
Numbers: TypeAlias = Number | Iterable[Number]
OneOrMoreAnalyses: TypeAlias = AnyAnalysis | Iterable[AnyAnalysis]
Range: TypeAlias = str | Sequence[Number] | None
Span: TypeAlias = tuple[Fraction, Fraction]

ALL_THETAS: Span = (Fraction(0), Fraction(1))
MAX_CURVES = 16


def few(values: Iterable[T], what: str) -> list[T]:
    """The distinct values, if one axis can hold a curve for each."""
    found = list(dict.fromkeys(values))
    if len(found) > MAX_CURVES:
        raise InputError(f"a plot holds at most {MAX_CURVES} {what}, not {len(found)}")
    return found


def pairs_of(d: Numbers, k: Numbers) -> list[tuple[int, int]]:
    combined = product(listed(d, "d"), listed(k, "k"))
    return list(dict.fromkeys(small_pair(*pair) for pair in combined))


def analyses_of(given: OneOrMoreAnalyses) -> list[AnalysisRecord]:
    """A caller's analyses: names with commas between them, an object, or a list of either."""
    if isinstance(given, Analysis | AnalysisRecord | type):
        return [analysis_of(given)]
    values: Any = given.split(",") if isinstance(given, str) else given
    values = listed(values, "analysis")
    return list(dict.fromkeys(map(analysis_of, values)))


def span_of(theta: Range) -> Span | None:
    if theta is None:
        return None
    ends = listed(theta.split("..") if isinstance(theta, str) else theta, "theta")
    low, high = (unit(end, "theta") for end in (ends[0], ends[-1]))
    if len(ends) != 2 or high - low < 1e-200:
        raise InputError("theta must be a range from a lower to a higher value, like 0..0.1")
    return low, high


def evenly(span: Span, steps: int) -> list[Fraction]:
    low, high = span
    return [low + (high - low) * i / steps for i in range(steps + 1)]


def approach(end: Fraction, L: int) -> list[Fraction]:
    """Points just below `end`, where a power like p^L does nearly all of its rising."""
    return [end * (1 - Fraction(i, 4 * L)) for i in range(min(20, 4 * L))]
