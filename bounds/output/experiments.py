"""The tables of the reference solver."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from bounds.csp.solving import Outcome
from bounds.experiments.comparing import COMPARED_DIGITS
from bounds.experiments.crosscheck import SHARED_RISK, Comparison
from bounds.experiments.success import DERIVED, Success
from bounds.output.table import Table, listing


def outcome_table(outcome: Outcome, d: int) -> Table:
    rows = [vars(outcome)]
    columns = {key: key for key in ("status", "tries", "assignment")}
    title = f"{outcome.algorithm} at D = {outcome.strength}, seed {outcome.seed}"
    failed = outcome.assignment is None
    notes = ["A solution may still exist."] if failed else []
    notes += ["In a CNF formula, colour 1 is false and 2 is true."] if d == 2 and not failed else []
    return Table(rows, [listing(title, rows, columns)], notes, failed=failed)


def success_table(result: Success) -> Table:
    rows = [vars(result)]
    columns = {key: key for key in ("n", "d", "k", "algorithm")}
    columns |= {"strength": "D", "theta": "θ", "cutoff": "cut-off"}
    columns |= {key: key for key in ("eligibility", "trials", "successes", "probability", "exact")}
    columns |= {"guarantee": "guarantee"}
    return Table(rows, [listing("Success probability of one run", rows, columns)], [result.note])


def crosscheck_summary(results: Sequence[Comparison]) -> str:
    failed = sum(result.verdict != "checked" for result in results)
    counts = Counter(result.impatience for result in results)
    return (
        f"{len(results) - failed} of {len(results)} rows pass. Impatience wins on {counts['wins']} "
        f"instances, loses on {counts['loses']} and ties on {counts['ties']}."
    )


def crosscheck_table(results: Sequence[Comparison]) -> Table:
    rows, last = [vars(result) for result in results], results[-1]
    columns = {key: key for key in ("family", "d", "k", "n", "algorithm", "guarantee")}
    columns |= {"jensen": "Jensen", "probability": "exact", "frequency": "sampled"}
    columns |= {key: key for key in ("interval", "order", "slack", "impatience", "verdict")}
    title = f"Cross-check at D = {last.strength}, θ = {last.theta}, seed {last.seed}"
    notes = [
        f"Order: guarantee ≤ Jensen ≤ exact, where tight means equal to {COMPARED_DIGITS} digits. "
        f"Slack: exact / guarantee. {DERIVED}",
        f"Each interval is Clopper–Pearson for {last.trials} runs, at risk "
        f"{SHARED_RISK}/{len(rows)}. So "
        f"a sound cross-check fails by chance at most once in {1 / SHARED_RISK:.0f}.",
        "Wins and losses belong to these instances and this θ. They say nothing on Theorem 1: a "
        "saving of 1e-7 in the exponent cannot be seen at such n.",
    ]
    if thin := sum(result.probability.upper < Fraction(10, result.trials) for result in results):
        notes.append(f"In {thin} rows fewer than 10 successes are due, so the sample says little.")
    notes.append(crosscheck_summary(results))
    failed = any(result.verdict != "checked" for result in results)
    return Table(rows, [listing(title, rows, columns)], notes, failed=failed)
