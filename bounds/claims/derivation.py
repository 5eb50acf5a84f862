"""Turns a list of theorems into a claim's check. Whether they hold is the kernel's decision."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from bounds.claims.entries import Applies, Finding, branches, three_colours
from bounds.claims.evidence import STEPS
from bounds.kernel.symbols import Family, any_L, any_pair, three_or_more
from bounds.kernel.terms import Rejected
from bounds.kernel.theorems import Theorem, establish
from bounds.results.status import Status

KERNEL_FAMILIES: dict[Applies | None, Family] = {
    None: any_pair(),
    branches: any_L(),
    three_colours: three_or_more(),
}
"""For the pairs to which a claim applies, the family for which its theorems must be proved."""

Theorems = Callable[[], Iterable[Theorem]]


@dataclass(frozen=True)
class Derivation:
    """The check of a claim for every d and k. A rejected proof leaves the claim undecided.

    If the claim says more than its theorems, `left_to_reader` is the step from them to the claim.
    No machine checks that step, so the evidence shows it.
    """

    theorems: Theorems
    left_to_reader: str = ""

    def __call__(self, applies: Applies | None) -> Finding:
        try:
            theorems = list(self.theorems())
            rules = establish(theorems, KERNEL_FAMILIES[applies])
        except Rejected as error:
            return Finding(Status.UNDECIDED, f"a step is rejected: {error}")
        shown = "; ".join(map(str, theorems))
        if self.left_to_reader:
            shown += f". Left to the reader: {self.left_to_reader}"
        return Finding(Status.PROVED, f"{shown}{STEPS}by the rules {', '.join(sorted(rules))}")


def derived(theorems: Theorems) -> Derivation:
    """Decorator for a claim that says just what its theorems say."""
    return Derivation(theorems)


def derived_and_joined(left_to_reader: str) -> Callable[[Theorems], Derivation]:
    """Decorator for a claim that follows from its theorems by this short argument."""
    return lambda theorems: Derivation(theorems, left_to_reader)
