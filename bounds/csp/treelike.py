"""Large random formulas that look like the ideal tree around almost every variable."""

from random import Random

from bounds.csp.formula import Formula
from bounds.csp.instance import Clause


def tree_like(n: int, d: int, k: int, random: Random) -> tuple[Formula, list[int]]:
    """A formula and its planted solution, which is not its only one.

    Each variable and wrong colour has one critical clause, on k - 1 uniform other variables.
    """
    colours = range(1, d + 1)
    solution = random.choices(colours, k=n)
    right = list(enumerate(solution, 1))
    wrong = [(x, c) for x, colour in right for c in colours if c != colour]
    columns = [random.choices(right, k=len(wrong)) for _ in range(k - 1)]
    clauses: list[Clause] = list(zip(wrong, *columns, strict=True))
    for position, clause in enumerate(clauses):
        if len(dict(clause)) < k:  # a variable came twice, so draw again without repeats
            x, _ = clause[0]
            others = (right[(x + step) % n] for step in random.sample(range(n - 1), k - 1))
            clauses[position] = (clause[0], *others)
    return Formula(n, d, clauses), solution
