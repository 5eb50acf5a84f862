"""The lemmas about runs of the algorithms (5 to 8, and 15), checked on tiny instances."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import permutations, product
from math import prod
from typing import NamedTuple

from flint import arb, arb_poly

from bounds.csp.algorithm import Step, run
from bounds.csp.experiments.success import COMPARED_DIGITS, overlap
from bounds.csp.implication import Colours
from bounds.csp.probability import (
    area,
    expected_cost,
    impatient_view,
    jensen,
    law,
    mask,
    members,
    situations,
    subsets,
)
from bounds.csp.trees import wrong_colours
from bounds.formulas.cost import count_distribution, marked_cost
from bounds.ledger.entries import claim
from bounds.ledger.findings import Finding, every, refutes
from bounds.ledger.specimens import (
    BITS,
    SMALL_C,
    Specimen,
    Tally,
    feedback,
    on_instances,
    small,
    tiny,
)
from bounds.numerics.precision import log2, working
from bounds.quantities.ppsz import S
from bounds.savings.saving import as_ball
from bounds.values.enclosure import certify, certify_all
from bounds.values.rule import Rule

RULES = (Rule(Fraction(1, 2)), Rule(Fraction(1)), Rule(Fraction(1), SMALL_C))
TINY_SCOPE = "every order and set of eligible variables, on test formulas with $n ≤ 4$"


class Run(NamedTuple):
    """A run that is fed the right colours, and the probability of those choices.

    `views` has the plausible colours of each variable x given V_x^imp, which A_x^imp counts.
    """

    order: Sequence[int]
    steps: list[Step]
    chance: Fraction
    views: dict[int, Colours]


@cache
def _runs(path: Specimen, eligible: int) -> list[Run]:
    """The algorithm's run in each order, with this set of eligible variables."""
    marked, view = members(eligible), cache(partial(impatient_view, path))
    runs = []
    for order in permutations(members(path.everything)):
        found, steps = run(
            path.reasoner,
            order,
            eligible=marked,
            cutoff=2,
            choose=lambda x, _: path.solution[x - 1],
        )
        right = found == list(path.solution) and all(s.colour in s.plausible for s in steps)
        chance = Fraction(1, prod(len(s.plausible) for s in steps)) if right else Fraction(0)
        views = {x: view(x, mask(order[:i]), eligible) for i, x in enumerate(order)}
        runs.append(Run(order=order, steps=steps, chance=chance, views=views))
    return runs


def _averages(rules: Sequence[Rule], unit: str) -> Finding:
    """That the bound from Jensen's inequality is at most the exact success probability."""
    tally = Tally(unit)
    with working(BITS):
        for path, rule in product(tiny(), rules):
            tally.add_bound(jensen(path, rule), path.probability(rule), path, f"θ = {rule.theta}")
    return tally.finding("the bound for a random order ")


@on_instances(
    "observation-5",
    "Observation 5",
    "In its regular turn, $x$ is drawn from the colours that are plausible given $V_x^imp$.",
    TINY_SCOPE,
    title="a regular turn picks a plausible colour",
)
def observation_5() -> Finding:
    tally = Tally("regular turns in the runs on the test formulas")
    for path in tiny():
        for eligible in subsets(path.everything):
            marked = members(eligible)
            for order, steps, _, views in _runs(path, eligible):
                for x, colours, _, impatient in steps:
                    tally.add(not impatient, colours == views[x], path, order, marked)
    return tally.finding()


@on_instances(
    "imp-below-ppsz",
    "Observation 5, after it",
    "$A_(x,c)^imp ≤ A_(x,c)$: a colour that is plausible given $V_x^imp$ is plausible given $V_x$.",
    TINY_SCOPE,
    title="$A^imp ≤ A$",
)
def impatience_knows_more() -> Finding:
    tally = Tally("situations in which the two sets of plausible colours differ")
    for path in tiny():
        for x in members(path.everything):
            others = situations(path.instance.n, x, early=True)
            for (before, later), own in product(others, (0, 1)):
                patient = set(path.plausible(before)[x])
                view = set(impatient_view(path, x, before, later | own << x))
                tally.add(view != patient, view <= patient, path, x, members(before))
    return tally.finding()


@on_instances(
    "lemma-6",
    "Lemma 6",
    "In a fixed order PPSZ succeeds with probability $∏1/A_x$, and in a random one with at least "
    "$2^(−Σ E[log₂A_x])$.",
    "every order, on test formulas with $n ≤ 4$",
    title="the success probability of PPSZ",
)
def lemma_6() -> Finding:
    tally = Tally("fixed orders of the test formulas")
    for path in tiny():
        for order, _, chance, views in _runs(path, 0):
            tally.add(True, chance * prod(map(len, views.values())) == 1, path, order)
    return every(tally.finding("the product formula "), _averages([Rule()], "test formulas"))


@on_instances(
    "lemma-7",
    "Lemma 7",
    "If the order and the eligible variables are fixed, ImpatientPPSZ succeeds with probability at "
    "least $∏1/max(1 + I_x, A_x^imp)$. Jensen's inequality carries this to random ones.",
    TINY_SCOPE,
    title="the success probability of ImpatientPPSZ",
    depends=("observation-5",),
)
def lemma_7() -> Finding:
    tally = Tally("choices of a test formula, an order and some eligible variables")
    for path in tiny():
        for eligible in subsets(path.everything):
            for order, _, chance, views in _runs(path, eligible):
                bound = prod(max(1 + (eligible >> x & 1), len(views[x])) for x in order)
                tally.add(eligible != 0, chance * bound >= 1, path, order, members(eligible))
    averages = _averages(RULES, "choices of a test formula, $θ$ and $c$")
    return every(tally.finding("the product bound "), averages)


def _independent_cost(path: Specimen, x: int, rule: Rule, share: arb) -> arb:
    """The right side of Lemma 8. The marginals give I_x = 1 the weight `share`."""
    colours = wrong_colours(path.instance.d, path.solution, x)

    def marginals(*, early: bool, marked: bool = False) -> list[arb_poly]:
        chances = law(path, x, rule, early=early, marked=marked).items()
        return [sum((q for among, q in chances if c in among), arb_poly()) for c in colours]

    def cost(chances: list[arb_poly], c: arb) -> arb_poly:
        counts = enumerate(count_distribution(chances), 1)
        return sum((q * marked_cost(t, c, log2) for t, q in counts), arb_poly())

    both = zip(marginals(early=True, marked=True), marginals(early=True), strict=True)
    early = cost([one * share + zero * (1 - share) for one, zero in both], rule.c)
    late = cost(marginals(early=False), arb(0))
    return area(early, Fraction(0), rule.theta) + area(late, rule.theta, Fraction(1))


def _sides(path: Specimen, x: int, rule: Rule, *, printed: bool) -> list[arb]:
    """Both sides of Lemma 8, with the marginals as printed or given I_x = 0."""
    share = rule.c if printed else arb(0)
    return [expected_cost(path, x, rule), _independent_cost(path, x, rule, share)]


@on_instances(
    "lemma-8",
    "Lemma 8",
    "$E[log₂max(1 + I_x, A_x^imp)]$ does not fall if the colours are made independent, each with "
    "its probability of being plausible given $π(x) = p$ and $I_x = 0$. The paper conditions on "
    "$π(x) = p$ alone.",
    "test formulas with $n ≤ 4$; $θ = 1/2$ and 1 at the paper's $c$, and $θ = 1$ at $c = 1/100$",
    title="independent colours are worst, at $I_x = 0$",
    origin="corrected",
    depends=("concavity", "concave-correlation"),
)
def lemma_8() -> Finding:
    tally = Tally("variables of the test formulas, each counted once for each $θ$ and $c$")
    with working(BITS):
        for path, rule in product(tiny(), RULES):
            for x in members(path.everything):
                left, right = _sides(path, x, rule, printed=False)
                tally.add_bound(left, right, path, f"x = {x}")
    return tally.finding("with both expectations computed in interval arithmetic, the inequality ")


@claim(
    "lemma-8-printed",
    "Lemma 8",
    "$E[log₂max(1 + I_x, A_x^imp)]$ does not fall if the colours are made independent, each with "
    "its probability of being plausible given $π(x) = p$.",
    "one formula with $n = 3$, at $D = 1$, and $θ = 1$ or $1/100$",
    title="independent colours are the worst case",
    caveat="So Lemma 8 is false as printed. A corrected form is enough for the rest of the paper.",
    correction="lemma-8",
    erratum="false lemma",
    amendment="Take each colour's probability given $π(x) = p$ and $I_x = 0$.",
    effect="Appendix A averages over $I_x$ as if $A_x^imp$ did not depend on it. But $I_x = 1$ can "
    "only lower $A_x^imp$, so the proof goes through with the value that $A_x^imp$ has at $I_x = "
    "0$. The corrected lemma is enough for Lemma 19, since ImpCut does not involve $I_x$.",
)
def lemma_8_printed() -> Finding:
    path, rule = feedback(), Rule(Fraction(1))
    sides = partial(_sides, path, 3, printed=True)
    left, right = certify_all(lambda: sides(rule), COMPARED_DIGITS)
    small_left, small_right = certify_all(lambda: sides(Rule(Fraction(1, 100))), COMPARED_DIGITS)
    by_hand = certify(lambda: 1 - rule.c**2 * (log2(3) - 1) / 3, COMPARED_DIGITS)
    as_stated = left.lower <= 1 <= left.upper and overlap(right, by_hand)
    return refutes(
        as_stated and left.lower > right.upper and small_left.lower > small_right.upper,
        f"take {path.in_full()}. Let $x = x_3$, $D = {path.reasoner.strength}$ and $θ = 1$. "
        "Setting $x_1$ rules out colour 1 of $x$, and setting $x_2$ rules out colour 2. Suppose "
        "that just one of them comes before $x$. If $x$ is eligible, it is set early, which leaves "
        "the other variable a single colour. If that variable is eligible too, it is set as well, "
        "and rules out the second colour of $x$. That saves nothing, since an eligible $x$ costs "
        "one bit anyway, but it raises each colour's probability of being ruled out from $p$ to $p "
        "+ c²p(1−p)$. Now $x$ comes first, second or third, each with probability 1/3, and then "
        "costs $log₂3$, 1 or $I_x$. So the left side of the lemma is $(log₂3 + 1 + c)/3 = 1$, and "
        f"the right side is only $1 − c²(log₂3 − 1)/3 = {right.text(6)}$. At $θ = 1/100$ the sides "
        f"are {small_left.text(10)} and {small_right.text(10)}. The paper lets $D$ grow with $n$, "
        "but the lemma and its proof make no use of that",
    )


@on_instances(
    "lemma-15",
    "Lemma 15",
    "$E[log₂A_x] ≤ S_h$, which is $S$ with the infinite trees cut off at the height $h$ that $D$ "
    "reaches. This form, with no error term, is this project's.",
    "test formulas with $n ≤ 11$",
    title="under PPSZ, a variable costs at most $S + error$",
    depends=("lemma-12", "prop-14", "concave-correlation"),
)
def lemma_15() -> Finding:
    tally = Tally("variables of the test formulas")
    with working(BITS):
        for path in small():
            bound = as_ball(S(path.instance.d, path.instance.k, height=path.height, digits=40))
            for x in members(path.everything):
                tally.add_bound(expected_cost(path, x, Rule()), bound, path, f"x = {x}")
    return tally.finding()
