"""Arb's rigorous integrator, for rational integrands only."""

from collections.abc import Callable

from flint import acb, arb, ctx

from bounds.numerics.interrupts import errors_deferred


def integrate(integrand: Callable[[acb], acb], low: arb, high: arb, scale: arb) -> acb:
    """Enclose the integral of a function built from + - * / and integer powers alone.

    Arb's bound needs an analytic integrand. A rational function is analytic wherever its ball is
    finite, so Arb's `analytic` flag can be ignored. A max, abs, root, log or branch would make
    the result false: split the range instead. `scale` is the expected size of the result; it
    steers the effort and has no bearing on correctness.
    """
    tolerance = arb(2) ** (12 - ctx.prec)
    goal = tolerance if scale.is_zero() else (scale * tolerance).mid()  # Arb never reaches 0
    with errors_deferred() as errors:
        # Arb would go on after an exception. Zeros end it soon, and the block's end then raises.
        def guarded(x: acb, _analytic: bool) -> acb:
            try:
                return acb(0) if errors else integrand(x)
            except BaseException as error:
                errors.append(error)
                return acb(0)

        return acb.integral(guarded, low, high, rel_tol=tolerance, abs_tol=goal)
