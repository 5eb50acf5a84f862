"""The tables of `solve`, `success`, `crosscheck` and `simulate`."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import log2

from bounds.csp.experiments.crosscheck import TOTAL_RISK, Comparison
from bounds.csp.experiments.simulate import Simulation
from bounds.csp.experiments.success import ABOUT_THE_GUARANTEE, COMPARED_DIGITS, Success, overlap
from bounds.csp.files import CNF, MODEL_RB
from bounds.csp.instance import Instance
from bounds.csp.sampling import RISK
from bounds.csp.solver import Outcome
from bounds.output.table import Table, View, headings, listing
from bounds.values.enclosure import Enclosure
from bounds.values.prose import prose
from bounds.values.record import Status, shown

ALGORITHM_NAMES = {"ppsz": "PPSZ", "impatient": "ImpatientPPSZ"}
EXPONENT_COLUMNS = headings("exponent", "S_h", "S")
ABOUT_S_H = prose(
    "$S_h$ bounds PPSZ's exponent on every formula with one solution, at this $D$. It falls to the "
    "paper's $S$ only as $D$ grows, so an exponent above $S$ is no contradiction."
)
ABOUT_THE_CONTROL = (
    "The control is ImpatientPPSZ with cut-off 1: it sets an eligible variable early only if one "
    "colour is left, so it never guesses early. Only a gain over the control is due to early "
    "guesses. Which is best depends on how a family is built, and says nothing about Theorem 1, "
    "which is about the worst case as n and D grow."
)
ABOUT_THE_CHARGE = (
    "The exponent is counted as in Lemma 7, which charges every eligible variable for a guess. The "
    "bits really guessed can be fewer."
)
FEW_SUCCESSES = 10
_INTERVAL = f"{1 - RISK:.0%} confidence interval"
_CHAIN = "guarantee ≤ Jensen bound ≤ exact"


def outcome_table(outcome: Outcome, solved: Instance | None) -> Table:
    row = vars(outcome)
    name, how = ALGORITHM_NAMES[outcome.algorithm], " with propagation" if outcome.propagate else ""
    title = prose(f"{name} at $D = {outcome.strength}${how}, seed {outcome.seed}")
    columns = {"status": "status", "tries": "runs", "assignment": "colours, from variable 1 on"}
    view = listing(title, [row | {"assignment": outcome.assignment or None}], columns)
    notes = []
    if solved and solved.n == 0:
        notes.append("There are no variables, so the solution is empty.")
    elif solved and solved.file_format == MODEL_RB:
        notes.append("Colours count from 1 here: colour 1 is the file's value 0.")
    elif solved and solved.file_format == CNF:
        notes.append("In a CNF formula, colour 1 is false and 2 is true.")
    return Table([row], [view], notes, answer=outcome.note, failed=outcome.assignment is None)


def _algorithm(result: Success | Simulation) -> str:
    """The name of a result's algorithm, with its parameters."""
    name = ALGORITHM_NAMES[result.algorithm]
    if result.theta is not None:
        c = "2 − log₂3" if result.eligibility is None else shown(result.eligibility)
        name += f" ($θ = {shown(result.theta)}$, $c = {c}$, cut-off {result.cutoff})"
    if result.strength is None:
        return f"{name} with unit propagation"
    return f"{name} at $D = {result.strength}$"


def success_table(result: Success) -> Table:
    rows = [vars(result)]
    how = " with propagation" if result.propagate else ""
    title = prose(f"The probability that one run succeeds: {_algorithm(result)}{how}")
    columns = headings("n", "d", "k", "trials", "successes", "probability")
    columns |= {"exact": "as a fraction", "guarantee": "guarantee"}
    views, notes = [listing(title, rows, columns)], [result.note]
    if result.S_h is not None and result.exponent is not None:
        views.append(listing(prose("The exponent, $−log₂(probability)/n$"), rows, EXPONENT_COLUMNS))
        notes.append(ABOUT_S_H)
    return Table(rows, views, notes)


def _with_few_successes(results: Sequence[Comparison]) -> int:
    """The number of cases in which too few runs are expected to succeed for a sharp test."""
    return sum(row.probability.upper < Fraction(FEW_SUCCESSES, row.trials) for row in results)


def crosscheck_summary(results: Sequence[Comparison]) -> str:
    """One sentence on whether the runs agree with the theory."""
    verdicts, cases = Counter(result.verdict for result in results), len(results)
    if refuted := verdicts[Status.REFUTED]:
        return (
            f"The results contradict the theory in {refuted} of {cases} cases: "
            f"{_CHAIN} probability fails there."
        )
    if missed := verdicts[Status.UNDECIDED]:
        return (
            f"The runs miss the exact success probability in {missed} of {cases} cases, which is "
            "statistical evidence of a fault but no proof; try another seed."
        )
    meets = "meets its lower bounds"
    if any(result.order == "tight" for result in results):
        meets += f" as far as {COMPARED_DIGITS} digits show"
    if _with_few_successes(results) == cases:
        return f"The runs are too few to test the theory; each exact success probability {meets}."
    return (
        f"The runs agree with the theory in all {cases} cases: each exact success probability lies "
        f"in the confidence interval from the runs, and {meets}."
    )


def _against_the_control(results: Sequence[Comparison]) -> View:
    """A line for each instance, from its two rows."""
    rows = [
        vars(impatient) | {"ppsz": ppsz.probability}
        for ppsz, impatient in zip(results[::2], results[1::2], strict=True)
    ]
    columns = headings("family", "d", "k", "n")
    columns |= {"ppsz": "PPSZ", "control": "control", "probability": "impatient"}
    columns |= {"impatience": "against PPSZ", "against_control": "against the control"}
    return listing("Does guessing early help? The exact success probabilities", rows, columns)


def crosscheck_table(results: Sequence[Comparison]) -> Table:
    rows, last = [vars(result) for result in results], results[-1]
    sampled = [row | {"frequency": Enclosure.of(row["frequency"], 4)} for row in rows]
    case = headings("family", "d", "k", "n", "algorithm")
    runs = {"probability": "exact", "frequency": "sampled", "interval": "confidence interval"}
    runs |= {"verdict": "verdict"}
    bounds = {"guarantee": "guarantee", "jensen": "Jensen", "probability": "exact"}
    bounds |= {"order": "inequality"} | EXPONENT_COLUMNS
    setting = f"$D = {last.strength}$, $θ = {last.theta}$, {last.trials} runs a case"
    chain = f"The inequality {_CHAIN}, and the exponent $−log₂(exact)/n$"
    views = [
        listing(prose(f"Success probability ({setting}, seed {last.seed})"), sampled, case | runs),
        listing(prose(chain), rows, case | bounds),
        _against_the_control(results),
    ]
    notes = [
        f"A correct solver fails this check by chance with probability at most {TOTAL_RISK:.1%}.",
        "The Jensen bound is the lower bound that Lemma 6 or 7 gives for the instance at hand.",
        ABOUT_THE_GUARANTEE,
        ABOUT_S_H,
        ABOUT_THE_CONTROL,
    ]
    if rare := _with_few_successes(results):
        notes.append(
            f"The runs say little where under {FEW_SUCCESSES} successes are expected: "
            f"in {rare} of the {len(rows)} cases."
        )
    failed = any(result.verdict != Status.CHECKED for result in results)
    return Table(rows, views, notes, answer=crosscheck_summary(results), failed=failed)


def _agreement(result: Simulation, contains: dict[str, bool]) -> str:
    """The verdict on the quantities tested. `contains` says if an interval holds the prediction."""
    if result.predicted is None:
        return "The runs cannot be compared with the theory, for lack of a prediction."
    if not contains:
        return "The runs are too alike to give a confidence interval that could test the theory."
    if missed := [name for name, inside in contains.items() if not inside]:
        return (
            f"At this n the runs differ from the ideal tree: for the {' and the '.join(missed)}, "
            f"the {_INTERVAL} misses its value. That value is a limit as n grows, so enough runs "
            "will show a difference at any n. Raise --n to see whether it shrinks."
        )
    if result.charge.lower <= 0 and result.charge.upper >= log2(result.d):
        return f"The runs are too few to test the theory: the {_INTERVAL} allows any exponent."
    return (
        f"The runs are consistent with the theory: for the {' and the '.join(contains)}, the "
        f"{_INTERVAL} contains the ideal tree's value."
    )


def simulation_summary(result: Simulation) -> str:
    """Whether the runs can tell the saving from none, and whether they agree with the theory."""
    if result.confidence is None:
        return "One run gives no confidence interval, so it cannot test the theory."
    contains, first = {}, ""
    if result.predicted is not None and "charge" not in result.unreliable:
        contains["exponent"] = overlap(result.charge, result.predicted)
    saving, predicted = result.saving, result.predicted_saving
    if saving is None or result.theta == 0 or result.eligibility == 0:  # this is PPSZ
        return _agreement(result, contains)
    if "saving" in result.unreliable:
        first = "The runs cannot resolve the saving over PPSZ: most gave the very same value. "
    else:
        resolved = not saving.lower <= 0 <= saving.upper
        if not resolved:
            first = f"The runs cannot resolve the saving over PPSZ: its {_INTERVAL} contains 0. "
        if predicted is not None and (resolved or not overlap(saving, predicted)):
            contains["saving"] = overlap(saving, predicted)
    return first + _agreement(result, contains)


def simulation_table(result: Simulation) -> Table:
    lines = [("exponent", result.charge, result.predicted, result.deviation)]
    if result.saving is not None:  # PPSZ guesses just the bits that its exponent counts
        lines.append(("bits really guessed", result.cost, None, None))
        lines.append(("saving over PPSZ", result.saving, result.predicted_saving, None))
    columns = headings("bits per variable", "measured", "ideal tree", "difference")
    rows = [dict(zip(columns, line, strict=True)) for line in lines]
    title = f"{_algorithm(result)}; $d = {result.d}$, $k = {result.k}$, $n = {result.n}$"
    if result.confidence is None:
        method = f"The values are those of one run, with seed {result.seed}."
    else:
        method = f"The ranges are {_INTERVAL}s over {result.runs} runs, with seed {result.seed}."
    meaning = "The exponent is the mean log₂ of the number of plausible colours of a variable."
    if result.saving is not None:
        meaning = ABOUT_THE_CHARGE
    views, notes = [listing(prose(title), rows, columns)], [meaning, method, result.note]
    return Table([vars(result)], views, notes, answer=simulation_summary(result))
