"""The tables of the reference solver."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from bounds.csp.instance import Instance
from bounds.csp.nogoods import MODEL_RB
from bounds.csp.solving import Outcome
from bounds.experiments.comparing import COMPARED_DIGITS
from bounds.experiments.crosscheck import MISSED, SHARED_RISK, Comparison
from bounds.experiments.simulate import Simulation
from bounds.experiments.success import DERIVED, Success
from bounds.output.table import Table, listing
from bounds.results.record import shown
from bounds.results.status import Status

EXPONENT_COLUMNS = {"exponent": "exponent", "S_h": "S_h", "S": "S"}
NO_PROMISE = (
    "Exponent: −log₂(probability)/n. With one solution, PPSZ's is at most S_h. "
    "S is the limit of S_h as D grows, so 2^(−nS) is no promise at a finite D."
)
BELOW_PPSZ = (
    "The impatient guarantee lies below PPSZ's because it counts what impatience can cost and "
    "nothing that it gains. It does not contradict Theorem 1."
)


def outcome_table(outcome: Outcome, solved: Instance | None) -> Table:
    rows = [vars(outcome)]
    columns = {key: key for key in ("status", "tries", "assignment")}
    how = " with propagation" if outcome.propagate else ""
    title = f"{outcome.algorithm} at D = {outcome.strength}{how}, seed {outcome.seed}"
    notes = [outcome.note] if outcome.note else []
    if solved and solved.file_format == MODEL_RB:
        notes.append("Colours count from 1 here: colour 1 is the file's value 0.")
    elif solved and solved.d == 2:
        notes.append("In a CNF formula, colour 1 is false and 2 is true.")
    return Table(rows, [listing(title, rows, columns)], notes, failed=outcome.assignment is None)


def success_table(result: Success) -> Table:
    rows = [vars(result)]
    columns = {key: key for key in ("n", "d", "k", "algorithm")}
    columns |= {"strength": "D", "theta": "θ", "cutoff": "cut-off"}
    columns |= {key: key for key in ("eligibility", "trials", "successes", "probability", "exact")}
    columns |= {"guarantee": "guarantee"}
    title = "Success probability of one run" + (" with propagation" if result.propagate else "")
    views, notes = [listing(title, rows, columns)], [result.note]
    if result.S is not None:
        views.append(listing("In bits per variable", rows, EXPONENT_COLUMNS))
        notes.append(NO_PROMISE)
    if result.theta and result.eligibility != 0 and result.guarantee is not None:
        notes.append(BELOW_PPSZ)
    return Table(rows, views, notes)


def crosscheck_summary(results: Sequence[Comparison]) -> str:
    passed = sum(result.verdict == Status.CHECKED for result in results)
    counts = Counter(result.impatience for result in results)
    return (
        f"{passed} of {len(results)} rows pass. Impatience wins on {counts['wins']} tiny "
        f"instances, loses on {counts['loses']} and ties on {counts['ties']}, which reflects how "
        "they were built."
    )


def crosscheck_table(results: Sequence[Comparison]) -> Table:
    rows, last = [vars(result) for result in results], results[-1]
    case = {key: key for key in ("family", "d", "k", "n", "algorithm")}
    exact = {"guarantee": "guarantee", "jensen": "Jensen", "probability": "exact", "order": "order"}
    sampled = {"frequency": "sampled", "interval": "interval", "verdict": "verdict"}
    bits = {"slack": "slack"} | EXPONENT_COLUMNS | {"impatience": "impatience"}
    title = f"Cross-check at D = {last.strength}, θ = {last.theta}, seed {last.seed}"
    views = [
        listing(title, rows, case | exact | sampled),
        listing("How far the instances are from the worst case", rows, case | bits),
    ]
    notes = [
        f"Order: guarantee ≤ Jensen ≤ exact, where tight means equal to {COMPARED_DIGITS} digits. "
        f"Slack: exact / guarantee. {DERIVED} {BELOW_PPSZ}",
        NO_PROMISE,
        f"Each interval is Clopper–Pearson for {last.trials} runs, at risk "
        f"{SHARED_RISK:g}/{len(rows)}. So a sample that misses is statistical evidence, not "
        f"proof: it befalls a sound cross-check at most once in {int(1 / SHARED_RISK)}.",
        "The hard family favours impatience, and the star family is built against it. Neither says "
        "anything on Theorem 1, whose saving cannot be seen at such n. The command simulate "
        "measures the exponent at a large n.",
    ]
    if thin := sum(result.probability.upper < Fraction(10, result.trials) for result in results):
        notes.append(f"In {thin} rows fewer than 10 successes are due, so the sample says little.")
    if any(result.verdict == Status.UNDECIDED for result in results):
        notes.append(f"Undecided: {MISSED}")
    notes.append(crosscheck_summary(results))
    failed = any(result.verdict != Status.CHECKED for result in results)
    return Table(rows, views, notes, failed=failed)


def _simulated_algorithm(result: Simulation) -> str:
    name = "PPSZ"
    if result.theta is not None:
        c = "2 − log₂3" if result.eligibility is None else shown(result.eligibility)
        name = f"ImpatientPPSZ (θ = {shown(result.theta)}, c = {c}, cut-off {result.cutoff})"
    if result.strength is None:
        return f"{name} with unit propagation"
    return f"{name} at D = {result.strength}"


def simulation_table(result: Simulation) -> Table:
    lines = [
        {
            "quantity": "charge",
            "measured": result.charge,
            "predicted": result.predicted,
            "deviation": result.deviation,
        },
        {"quantity": "cost", "measured": result.cost},
    ]
    meaning = "Charge: what Lemmas 6 and 7 count. Cost: the mean log₂ of the choices really made."
    if result.saving is not None:
        saving = {"measured": result.saving, "predicted": result.predicted_saving}
        lines.append({"quantity": "saving", **saving})
        meaning += " Saving: PPSZ's charge on the same formulas and orders, less this one."
    title = f"Bits per variable at d = {result.d}, k = {result.k}, n = {result.n}"
    columns = {key: key for key in ("quantity", "measured", "predicted", "deviation")}
    if result.confidence is None:
        method = "One run gives no confidence interval, so these are just its values"
    else:
        method = f"{float(result.confidence):.0%} confidence intervals over {result.runs} runs"
    notes = [f"{_simulated_algorithm(result)}. {method}; seed {result.seed}.", meaning, result.note]
    if result.predicted is not None:
        notes.append(
            "Predicted: the certified value on the ideal tree. A finite n deviates from it, most "
            "near a critical point, where an avalanche begins. So there is no pass or fail."
        )
    return Table([vars(result)], [listing(title, lines, columns)], notes)
