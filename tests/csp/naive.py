"""The paper's definitions by brute force, sharing nothing with bounds.csp."""

from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations, permutations, product
from math import factorial


def simplified(clauses, alpha):
    return {
        frozenset((x, c) for x, c in clause if x not in alpha)
        for clause in clauses
        if all(alpha.get(x, c) == c for x, c in clause)
    }


def satisfiable(clauses, d, fixed):
    variables = sorted({x for clause in clauses for x, _ in clause} - set(fixed))
    for colours in product(range(1, d + 1), repeat=len(variables)):
        gamma = dict(zip(variables, colours, strict=True)) | fixed
        if all(any(gamma[x] != c for x, c in clause) for clause in clauses):
            return True
    return False


@lru_cache(maxsize=2**16)
def allows(clauses, d, x, c):
    return satisfiable(clauses, d, {x: c})


def plausible(instance, x, strength, alpha):
    formula = simplified(instance.clauses, alpha)
    size = min(strength, len(formula))  # a superset implies whatever its subset does
    return tuple(
        c
        for c in range(1, instance.d + 1)
        if all(
            allows(frozenset(subset), instance.d, x, c) for subset in combinations(formula, size)
        )
    )


def next_variable(order, eligible, cutoff, plaus, propagate, alpha):
    unset = [y for y in order if y not in alpha]
    counts = [(len(plaus(y, alpha)), y) for y in unset if propagate or y in eligible]
    ready = [(count, y) for count, y in counts if count <= (cutoff if y in eligible else 1)]
    return min(ready)[1] if ready else unset[0]


def steps(instance, strength, order, eligible, cutoff, propagate, choose):
    """One run, as (variable, plausible colours, colour)."""
    alpha, found = {}, []

    def plaus(x, alpha):
        return plausible(instance, x, strength, alpha)

    while len(alpha) < instance.n:
        x = next_variable(order, eligible, cutoff, plaus, propagate, alpha)
        colours = plaus(x, alpha)
        alpha[x] = choose(x, colours) if colours else None
        found.append((x, colours, alpha[x]))
        if not colours:
            break
    return found


def chance(instance, order, eligible, cutoff, plaus, propagate, alpha=None):
    """Algorithm 2 for one order and marking, summed over all its random choices."""
    alpha = alpha or {}
    if len(alpha) == instance.n:
        return Fraction(not simplified(instance.clauses, alpha))
    x = next_variable(order, eligible, cutoff, plaus, propagate, alpha)
    colours = plaus(x, alpha)
    outcomes = (
        chance(instance, order, eligible, cutoff, plaus, propagate, alpha | {x: c}) for c in colours
    )
    return sum(outcomes, Fraction()) / max(len(colours), 1)


def probability(instance, strength, theta, eligibility, cutoff, propagate=False):
    known, total, n = {}, 0, instance.n

    def plaus(x, alpha):
        key = (x, frozenset(alpha.items()))
        if key not in known:
            known[key] = plausible(instance, x, strength, alpha)
        return known[key]

    @cache
    def success(order, eligible):
        return chance(instance, order, eligible, cutoff, plaus, propagate)

    for order, early in product(permutations(range(1, n + 1)), range(n + 1)):
        mass = theta**early * (1 - theta) ** (n - early) / (factorial(early) * factorial(n - early))
        for size in range(early + 1):
            weight = mass * eligibility**size * (1 - eligibility) ** (early - size)
            for eligible in combinations(order[:early], size) if weight else ():
                total += weight * success(order, eligible)
    return total
