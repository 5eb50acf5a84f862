"""Questions that PySAT answers: is there a solution, and is there another?"""

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from bounds.csp.instance import Clause, Instance
from bounds.csp.text_formats import direct_encoding, forbidding
from bounds.numerics.errors import InputError
from bounds.numerics.interrupts import interrupts_held

CONFLICTS = 300_000
NO_SOLUTION = "this instance has no solution"


class OutOfBudgetError(InputError):
    """The SAT solver reached its limit of conflicts."""


class Oracle:
    """A SAT solver holding an instance, to which clauses can be added."""

    def __init__(self, solver: Any, instance: Instance, conflicts: int) -> None:
        self.solver, self.d, self.conflicts = solver, instance.d, conflicts
        for clause in direct_encoding(instance):
            solver.add_clause(clause)

    def add(self, clause: Clause) -> None:
        self.solver.add_clause(forbidding(clause, self.d))

    def exclude(self, assignment: Sequence[int]) -> None:
        self.add(tuple(enumerate(assignment, 1)))

    def _solve(self) -> object:
        """Solve in a second thread, so that this one is free to notice Ctrl-C.

        A plain call would catch the signal itself, and leave it blocked for good.
        """
        with ThreadPoolExecutor(1) as thread:
            try:
                with interrupts_held():  # the new thread then never receives the signal
                    call = thread.submit(self.solver.solve_limited, expect_interrupt=True)
                while not wait([call], timeout=0.1).done:  # on Windows no signal ends a wait
                    pass
                return call.result()
            except BaseException:
                with interrupts_held():  # the solver must stop before it is deleted
                    self.solver.interrupt()
                    thread.shutdown()
                raise

    def solution(self) -> tuple[int, ...] | None:
        """Some solution, or None if there is none."""
        self.solver.conf_budget(self.conflicts)
        found = self._solve()
        if found is None:
            raise OutOfBudgetError(f"the SAT solver gave up after {self.conflicts} conflicts")
        if not found:
            return None
        return tuple((v - 1) % self.d + 1 for v in self.solver.get_model() if v > 0)


def _new_solver() -> Any:
    """PySAT imports bz2 for files that we never give it. A Python without bz2 lends it a blank."""
    try:
        from pysat.solvers import Minisat22
    except ImportError as error:
        if error.name not in ("bz2", "_bz2"):
            raise
        sys.modules["bz2"] = ModuleType("bz2")
        try:
            from pysat.solvers import Minisat22
        finally:
            del sys.modules["bz2"]
    return Minisat22()


@contextmanager
def oracle(instance: Instance, conflicts: int = CONFLICTS) -> Iterator[Oracle]:
    with _new_solver() as solver:
        yield Oracle(solver, instance, conflicts)


def two_solutions(instance: Instance, conflicts: int = CONFLICTS) -> list[tuple[int, ...]]:
    """All solutions if there are fewer than two, and otherwise two of them."""
    found: list[tuple[int, ...]] = []
    with oracle(instance, conflicts) as sat:
        while len(found) < 2 and (solution := sat.solution()) is not None:
            found.append(solution)
            sat.exclude(solution)
    return found


def fault(solutions: Sequence[object]) -> str | None:
    """Given an instance's `two_solutions`: None if it has exactly one, and else what is wrong."""
    if not solutions:
        return NO_SOLUTION
    return "this instance has several solutions" if len(solutions) > 1 else None


def only_solution(instance: Instance) -> tuple[int, ...]:
    """The solution of an instance that must have exactly one."""
    found = two_solutions(instance)
    if problem := fault(found):
        raise InputError(f"{problem}, and exactly one is needed")
    return found[0]
