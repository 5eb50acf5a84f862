"""Seeded (d,k)-CSPs with a planted solution: small ones with no other, and large tree-like ones."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, product
from random import Random

from bounds.csp.instance import MAX_CLAUSES, MAX_N, Clause, Formula, Instance, shape, violates
from bounds.csp.sat import only_solution, oracle
from bounds.csp.trees import wrong_colours
from bounds.formulas.cuts import branching
from bounds.numerics.errors import InputError
from bounds.values.exact import Number, choice, integer, seed_of

FAMILIES = ("hard", "random")
ALL_FAMILIES = (*FAMILIES, "star")
"""The star family is built so that impatience does harm."""
MAX_COMBINATIONS = 10_000
MAX_RANDOM_BITS = 64
MAX_RANDOM_WEIGHT = MAX_CLAUSES // 40


def plantable(n: Number, d: Number, k: Number, family: str) -> tuple[int, int, int]:
    """n, d and k as integers, if an instance of this family can be planted at that size."""
    n, d = shape(integer(n, "n", 2, MAX_N), d)
    k = integer(k, "k", 2, n)
    if d**k > MAX_COMBINATIONS:
        raise InputError(f"planting needs d^k <= {MAX_COMBINATIONS}")
    too_hard = d**n > 2**MAX_RANDOM_BITS or n * d**k > MAX_RANDOM_WEIGHT
    if choice(family, "family", ALL_FAMILIES) == "random" and too_hard:
        raise InputError(
            f"the random family needs d^n <= 2^{MAX_RANDOM_BITS} and n d^k <= {MAX_RANDOM_WEIGHT}"
        )
    return n, d, k


def _random_clauses(d: int, k: int, solution: tuple[int, ...], random: Random) -> Iterator[Clause]:
    """Uniform clauses that the solution satisfies, until no other solution is left.

    The stream and its end do not depend on which models the SAT solver happens to find.
    """
    n = len(solution)
    with oracle(Instance(n, d, ())) as sat:
        sat.exclude(solution)
        other = sat.solution()
        while other is not None:
            variables = sorted(random.sample(range(1, n + 1), k))
            clause = tuple((x, random.randint(1, d)) for x in variables)
            if not violates(solution, clause):
                yield clause
                sat.add(clause)
                if violates(other, clause):
                    other = sat.solution()


def _hard_clauses(d: int, k: int, solution: tuple[int, ...], random: Random) -> list[Clause]:
    """One critical clause for each variable and wrong colour, and a few others.

    In a random order, a variable's critical clauses name variables shortly after it, so its
    trees lack no node. A wrong colour thus forces a later one, down to a core of
    k + 1 variables that name each other in a cycle. The other clauses settle the core.
    """
    n, L = len(solution), branching(d, k)
    order = random.sample(range(1, n + 1), n)
    core, clauses = order[-k - 1 :], []
    for i, x in enumerate(order):
        later = order[i + 1 :]
        near = [*later, *core][: k - 1] if x in core else later[: (k - 1) * L]
        random.shuffle(near)
        for j, c in enumerate(wrong_colours(d, solution, x)):
            others = [near[(j * (k - 1) + m) % len(near)] for m in range(k - 1)]
            clauses.append(tuple(sorted([(x, c), *((y, solution[y - 1]) for y in others)])))
    return clauses + _core_clauses(sorted(core), set(clauses), d=d, k=k, solution=solution)


def _star_clauses(d: int, k: int, solution: tuple[int, ...], random: Random) -> list[Clause]:
    """A hard core, and leaves on which impatience is wasted.

    Unit clauses leave a leaf two colours, so an eligible one is guessed at once. That tells no
    other variable anything, and any k - 1 variables of the core would have settled the leaf.
    """
    core = list(enumerate(solution[: k + 1], 1))
    clauses = _hard_clauses(d, k, solution[: k + 1], random)
    for x in range(len(core) + 1, len(solution) + 1):
        last, *others = random.sample(wrong_colours(d, solution, x), d - 1)
        clauses += [((x, c),) for c in others]
        clauses += [(*part, (x, last)) for part in combinations(core, k - 1)]
    return clauses


def _core_clauses(
    core: list[int], critical: set[Clause], *, d: int, k: int, solution: tuple[int, ...]
) -> list[Clause]:
    """Forbid each wrong assignment of the core that is left, by a clause that is not critical.

    The clauses are spread evenly over the sets of variables, so that no few of them decide one.
    """
    present, added = set(critical), []
    load: Counter[tuple[int, ...]] = Counter()
    for colours in product(range(1, d + 1), repeat=len(core)):
        parts = list(combinations(zip(core, colours, strict=True), k))
        options = [part for part in parts if sum(c != solution[x - 1] for x, c in part) >= 2]
        if options and present.isdisjoint(parts):
            clause = min(options, key=lambda part: load[tuple(dict(part))])
            load[tuple(dict(clause))] += 1
            present.add(clause)
            added.append(clause)
    return added


def plant(n: Number, d: Number, k: Number, *, seed: Number = 0, family: str = "hard") -> Instance:
    """A (d,k)-CSP on n variables whose only solution is a random one, as PySAT confirms.

    seed: the seed of the solution and the clauses.
    family: "hard", "random" or "star".

    >>> bounds.csp.plant(8, 3, 2, seed=1)
    Instance(n=8, d=3, k=2, 21 clauses)
    """
    family = choice(family, "family", ALL_FAMILIES)
    n, d, k = plantable(n, d, k, family)
    random = Random(seed_of(seed))
    solution = tuple(random.randint(1, d) for _ in range(n))
    source = {"hard": _hard_clauses, "random": _random_clauses, "star": _star_clauses}[family]
    clauses = tuple(dict.fromkeys(source(d, k, solution, random)))
    return Instance(n, d, clauses, only_solution(Instance(n, d, clauses)))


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


def tangled(n: int, d: int, k: int, seed: int) -> Instance:
    """A tiny sparse instance with only the solution (d, ..., d), and with mixed and double nodes.

    Critical clauses name random variables, so they often point back to an ancestor. Two literals
    get a second one. Each assignment that is left is then forbidden through its wrong colours.
    """
    random, variables = Random(seed), range(1, n + 1)
    wrong = list(product(variables, range(1, d)))
    clauses = [
        ((x, c), *((y, d) for y in random.sample([y for y in variables if y != x], k - 1)))
        for x, c in [*wrong, *random.sample(wrong, 2)]
    ]
    for colours in product(range(1, d + 1), repeat=n):
        if min(colours) < d and not any(violates(colours, clause) for clause in clauses):
            literals = random.sample(list(enumerate(colours, 1)), n)
            clauses.append(tuple(sorted(literals, key=lambda literal: literal[1] == d)[:k]))
    return Instance(n, d, tuple(clauses))
