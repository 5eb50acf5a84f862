"""PPSZ beside other algorithms for (d,k)-CSP. Each runs in time base^n."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from flint import arb

from bounds.quantities.many_solutions import ONE
from bounds.quantities.ppsz import S_at_height, base
from bounds.values.enclosure import Enclosure, certify, quantity

NAMES = {
    "impatient": "ImpatientPPSZ",
    "ppsz": "PPSZ",
    "brute_force": "brute force",
    "ppz": "PPZ",
    "schoening": "Schöning",
    "beigel_eppstein": "Beigel–Eppstein",
    "zamir": "Zamir",
}

# Published values, for k = 2 only. The first two are from Beigel and Eppstein (J. Algorithms 54,
# 2005), the others from Zamir (ESA 2022).
BEIGEL_EPPSTEIN_THREE_COLOURS = Decimal("1.3645")
BEIGEL_EPPSTEIN_PER_COLOUR = Decimal("0.4518")
ZAMIR = {5: Decimal("2.232"), 6: Decimal("2.641")}


@dataclass(frozen=True)
class Quoted:
    """A published constant, times an integer. It is not computed here."""

    constant: Decimal
    times: int = 1

    def _plus(self, units: int) -> Decimal:
        """The value, with the constant moved by this many units in its last published place."""
        _, figures, exponent = self.constant.as_tuple()
        whole = int("".join(map(str, figures))) + units
        return Decimal(f"{whole * self.times}e{exponent}")

    @property
    def lower(self) -> Decimal:
        """Comparisons allow the constant one unit in its last published place, either way."""
        return self._plus(-1)

    @property
    def upper(self) -> Decimal:
        return self._plus(1)

    def __str__(self) -> str:
        return str(self._plus(0))


def bases(d: int, k: int, digits: int, solutions: str = ONE) -> dict[str, Enclosure | Quoted]:
    """The base of each algorithm in NAMES that has one for this d and k, but ImpatientPPSZ's.

    Only the bounds of PPSZ and of Zamir depend on the number of solutions.
    """
    computed = {
        "brute_force": Enclosure.of(Fraction(d), digits),
        "ppz": certify(lambda: arb(2) ** S_at_height(d, k, 1), digits),
        "schoening": Enclosure.of(Fraction(d * (k - 1), k), digits),
    }
    found: dict[str, Enclosure | Quoted] = {"ppsz": base(d, k, digits=digits, solutions=solutions)}
    found |= {name: quantity(value, name, "up", d=d, k=k) for name, value in computed.items()}
    if k == 2 and d == 3:
        found["beigel_eppstein"] = Quoted(BEIGEL_EPPSTEIN_THREE_COLOURS)
    if k == 2 and d >= 4:
        found["beigel_eppstein"] = Quoted(BEIGEL_EPPSTEIN_PER_COLOUR, d)
    if k == 2 and d in ZAMIR and solutions == ONE:
        found["zamir"] = Quoted(ZAMIR[d])
    return found


def best(found: dict[str, Enclosure | Quoted]) -> list[str]:
    """The algorithms that no other certainly beats. Several are tied at these digits."""
    least = min(value.upper for value in found.values())
    return [name for name, value in found.items() if value.lower <= least]


def zamir_wins_without_a_value(d: int, k: int, solutions: str) -> bool:
    """Zamir beats PPSZ at k = 2 for every d >= 5, with one solution. We quote only two values."""
    return solutions == ONE and k == 2 and d > max(ZAMIR)
