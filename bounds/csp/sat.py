"""The solutions of an instance, which PySAT finds in its encoding as CNF."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import combinations
from typing import Any

from bounds.csp.instance import Clause, Instance
from bounds.numerics.errors import InputError
from bounds.numerics.interrupts import interrupts_held

CONFLICTS = 300_000


class OutOfBudgetError(InputError):
    """The SAT solver reached its limit of conflicts."""


def boolean(x: int, c: int, d: int) -> int:
    """The Boolean variable for "x has colour c"."""
    return (x - 1) * d + c


def forbidding(clause: Clause, d: int) -> list[int]:
    """The CNF clause that forbids the same combination of colours."""
    return [-boolean(x, c, d) for x, c in clause]


def direct_encoding(instance: Instance) -> Iterator[list[int]]:
    """CNF with the same solutions, one for one: each variable takes exactly one colour."""
    d = instance.d
    for x in range(1, instance.n + 1):
        colours = [boolean(x, c, d) for c in range(1, d + 1)]
        yield colours
        yield from ([-a, -b] for a, b in combinations(colours, 2))
    yield from (forbidding(clause, d) for clause in instance.constraints)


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


@contextmanager
def oracle(instance: Instance, conflicts: int = CONFLICTS) -> Iterator[Oracle]:
    from pysat.solvers import Minisat22

    with Minisat22() as solver:
        yield Oracle(solver, instance, conflicts)


def solutions(instance: Instance, most: int, conflicts: int = CONFLICTS) -> list[tuple[int, ...]]:
    """All solutions, or `most` of them if there are more."""
    found: list[tuple[int, ...]] = []
    with oracle(instance, conflicts) as sat:
        while len(found) < most and (solution := sat.solution()) is not None:
            found.append(solution)
            sat.exclude(solution)
    return found


def only_solution(instance: Instance) -> tuple[int, ...]:
    """The solution of an instance that must have exactly one."""
    found = solutions(instance, 2)
    if len(found) != 1:
        count = "several solutions" if found else "no solution"
        raise InputError(f"this instance has {count}, and exactly one is needed")
    return found[0]
