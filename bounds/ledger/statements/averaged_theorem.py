"""The steps of the averaged theorem's proof (docs/proofs/averaged.md), on tiny instances."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

from flint import arb, arb_poly

from bounds.csp.algorithm import run
from bounds.csp.implication import Reasoner
from bounds.csp.instance import Formula, Instance
from bounds.csp.probability import members
from bounds.formulas import averaged
from bounds.formulas.cost import f, marked_cost
from bounds.formulas.cuts import R_at_height, branching
from bounds.ledger.findings import Finding, every
from bounds.ledger.specimens import BITS, Specimen, Tally, on_instances, tangled_ones
from bounds.ledger.statements.averaged_trees import AveragedTrees, CutEvents
from bounds.ledger.states import chance, states_of, weights
from bounds.numerics.precision import ball, log2, working
from bounds.quantities.cost import coefficients
from bounds.savings.averaged import BALLS, gamma
from bounds.values.record import Status

_SHAPES = ((1, 3), (2, 1), (3, 1))
"""The pairs (T, h) that are tried."""
_PLACES = (("1/50", "1"), ("1/3", "1"), ("3/4", "1/2"), ("1/4", "0"))
"""The places that are tried: V, and c as a share of gamma. With c = 0, p lies above theta."""


@cache
def specimens() -> list[Specimen]:
    """Instances whose trees have all three kinds of leaf, and a double one with a short clause."""
    wide = list(tangled_ones(5, 3, 3, strength=1, seeds=2))
    short = Instance(5, 3, (((1, 1), (2, 3)), *wide[0].instance.clauses))
    return [
        *tangled_ones(5, 3, 2, strength=1, seeds=4),
        *tangled_ones(5, 4, 2, strength=1, seeds=1),
        *wide,
        Specimen("tangled(5, 3, 3, seed=0) with $(x_1x_2 ≠ 13)$", short, 1),
    ]


class _Bounds:
    """What the proof claims at one place p, for trees with these layers and this height."""

    def __init__(
        self, n: int, d: int, k: int, layers: int, height: int, V: str, share: str
    ) -> None:
        self.L, c = branching(d, k), gamma(d) * ball(Fraction(share))
        # The algebra at one place does not need theta < 1 - 1/L, and theta = 1 makes e largest.
        self.at = at = averaged.place(ball(Fraction(V)), 1, c, d, k)
        self.c, self.q, self.name = c, at.V ** (k - 1), f"V = {V}, c = {share}·γ"
        self.weights = weights(n, at.p, at.e)
        self.ideal_cost = f(self.q, coefficients(d)) + c * at.V**self.L
        patient_weight = arb_poly(averaged.weight_coefficients(coefficients(d)))
        self.kappa = averaged.weight(at.V, c, patient_weight, d, k)
        rates, early = averaged.rates(at, at, d, k, BALLS)
        rho = R_at_height(at.p, self.L, height) / at.V
        self._terms: dict[tuple[str, int], tuple[arb, arb]] = {}
        for kind, (a, b) in averaged.leaves(at, at, rho, early, d, k, BALLS).items():
            for t in range(layers + 1):
                self._terms[kind, t] = a / self.L**t, arb(b) / self.L**t
                a, b = averaged.next_layer(a, b, rates)

    def A_and_B(self, node: CutEvents) -> tuple[arb, arb]:
        terms = [self._terms[leaf] for leaf in node.leaves]
        return sum((a for a, _ in terms), arb(0)), sum((b for _, b in terms), arb(0))


def _by_colours_left(trees: AveragedTrees) -> Iterator[tuple[int, int]]:
    """Each number of colours that the weak cuts can leave, with the event that they do."""
    events = [-1]
    for root in trees.roots.values():
        pairs = zip([*events, 0], [0, *events], strict=True)
        events = [same & root.weak | fewer & ~root.weak for same, fewer in pairs]
    return enumerate(events, 1)


@cache  # trees of several shapes have the same clauses and the same cut
def _run_rules_out(instance: Instance, x: int, c: int, cut: int) -> bool:
    """Whether a run towards the solution (d, ..., d) rules out x = c in each state of the cut."""
    reasoner = Reasoner(Formula.of(instance), strength=len(instance.clauses))
    for early, marked in states_of(instance.n, x, marks=True).where(cut):
        _, steps = run(reasoner, [*members(early), x], members(marked), 2, lambda *_: instance.d)
        if steps[-1].variable != x or c in steps[-1].plausible:
            return False
    return True


def _check_the_bounds(
    tallies: dict[str, Tally], trees: AveragedTrees, bound: _Bounds, where: str
) -> None:
    def at_most(name: str, low: arb, high: arb) -> None:
        tallies[name].add_bound(low, high, where, bound.name)

    def likely(event: int) -> arb:
        return arb(chance(trees.states.counts(event), bound.weights))

    for node in trees.nodes:
        A, B = bound.A_and_B(node)
        name = "the table of leaves" if node.is_leaf else "the lemma at inner nodes"
        at_most(name, bound.q * A.exp(), likely(node.weak))
        if not B >= 1:
            at_most(name, bound.q * (1 - B), likely(node.strong))
    cost = arb(0)
    for left, event in _by_colours_left(trees):
        cost += likely(event) * marked_cost(left, bound.c, log2)
    at_roots = [bound.A_and_B(root)[0] for root in trees.roots.values()]
    saved = bound.kappa * sum(at_roots) / len(at_roots)
    at_most("the bound on the cost", cost, bound.ideal_cost - saved)


@on_instances(
    "averaged",
    "beyond the paper",
    "The steps in the proof of the averaged theorem (docs/proofs/averaged.md), at one place $p$. "
    "A weak cut at the root rules the colour out. The weak and the strong cut of each leaf and "
    "each inner node are as likely as the lemma says. A variable costs at most what it costs on "
    "the ideal tree, less one term for each leaf.",
    "some $p$ and $c$, with up to 3 layers, on test formulas with $n = 5$",
    title="the steps of the averaged theorem",
    depends=("averaged-proof",),
)
def steps_on_instances() -> Finding:
    runs, tallies = Tally("trees"), defaultdict[str, Tally](lambda: Tally("cases"))
    bounds_at, kinds = cache(_Bounds), set()
    with working(BITS):
        for path, (layers, height) in product(specimens(), _SHAPES):
            for x in members(path.everything):
                trees = AveragedTrees(path, x, layers, height)
                where = f"{path.name.removesuffix(' at D = 1')}, x{x}, T = {layers}, h = {height}"
                for c, root in trees.roots.items():
                    # The run sees only the tree's own clauses, so that no other can help it.
                    alone = replace(path.instance, clauses=tuple(sorted(trees.clauses[c])))
                    right = _run_rules_out(alone, x, c, root.weak)
                    runs.add(root.weak != 0, right, where, f"colour {c}")
                kinds |= {kind for node in trees.nodes for kind, _ in node.leaves}
                for place in _PLACES:
                    bound = bounds_at(*path.shape, layers, height, *place)
                    _check_the_bounds(tallies, trees, bound, where)
    varied = Status.CHECKED if len(kinds) == 3 else Status.UNDECIDED
    return every(
        runs.finding("that a weak cut rules the colour out in the real algorithm "),
        *(tally.finding(f"{name} ") for name, tally in sorted(tallies.items())),
        Finding(varied, f"the kinds of leaf that occur are {', '.join(sorted(kinds))}"),
    )
