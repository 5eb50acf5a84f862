"""A claim's check, from theorems that the kernel must establish."""

from collections.abc import Callable, Iterable
from functools import wraps

from bounds.claims.entries import Finding
from bounds.claims.evidence import STEPS
from bounds.kernel.terms import Rejected
from bounds.kernel.theorems import Theorem
from bounds.results.status import Status


def derived(theorems: Callable[[], Iterable[Theorem]]) -> Callable[[], Finding]:
    """The check that all these theorems are established. A rejected proof refutes nothing."""

    @wraps(theorems)
    def check() -> Finding:
        try:
            listed = list(theorems())
            rules = {rule for theorem in listed for rule in theorem.established().rules}
        except Rejected as error:
            return Finding(Status.UNDECIDED, f"a step is rejected: {error}")
        if not listed:
            return Finding(Status.UNDECIDED, "there is no theorem to check")
        shown = "; ".join(dict.fromkeys(map(str, listed)))
        return Finding(Status.PROVED, f"{shown}{STEPS}by the rules {', '.join(sorted(rules))}")

    return check
