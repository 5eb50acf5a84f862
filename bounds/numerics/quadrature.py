"""Arb's rigorous integrator, for rational integrands only."""

from collections.abc import Callable

from flint import acb, arb, ctx


def integrate(integrand: Callable[[acb], acb], low: arb, high: arb, scale: arb) -> acb:
    """Enclose the integral of a function built from + - * / and integer powers alone.

    Arb's bound needs an analytic integrand. A rational function is analytic wherever its ball is
    finite, so Arb's `analytic` flag can be ignored. A max, abs, root, log or branch would make
    the result false: split the range instead. `scale` is the expected size of the result; it
    steers the effort and has no bearing on correctness.
    """
    tolerance = arb(2) ** (12 - ctx.prec)
    return acb.integral(
        lambda x, _: integrand(x), low, high, rel_tol=tolerance, abs_tol=(scale * tolerance).mid()
    )
