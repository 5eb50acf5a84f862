"""Formulas as straight-line programs, and the one evaluator that runs them in any arithmetic.

A parsed text and a recorded Python function both become such a program. An `Evaluator` runs it on
the symbols of a `Vocabulary`: as exact rational functions, in balls or over arrays of doubles.
"""

import operator
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from bounds.formulas import Real
from bounds.formulas.cuts import branching
from bounds.formulas.impatient import abamo
from bounds.language.syntax.tree import NAMES_WITH_P, NEGATIVE, Node
from bounds.language.vocabulary import Vocabulary
from bounds.numerics.errors import InputError
from bounds.numerics.series import Affine
from bounds.numerics.signs.ratio import MAX_BITS
from bounds.values.exact import quoted

MAX_POWER = 10_000
MAX_TOWER = 10**12
"""Of the exponents of a power of a power, multiplied together."""
MAX_LOGARITHM_DIGITS = 30

_OF_TWO_STEPS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_OF_A_STEP_AND_AN_INTEGER = ("^", "abamo", "f")

Watch: TypeAlias = Callable[[int, Real], None] | None
"""A callback that is shown the place and the value of each divisor."""


class Instruction(NamedTuple):
    """One operation. An earlier step is named by its place in the program.

    + - * / take two places. ^, abamo and f take a place and an integer. "number" and "log2" take
    a fraction. "name" takes one of the paper's symbols, "symbol" the name of a ball that the user
    gave, and "repeated" a name of the recurrence.
    """

    operation: str
    first: Any
    second: Any = None

    @property
    def inputs(self) -> tuple[int, ...]:
        if self.operation in _OF_TWO_STEPS:
            return self.first, self.second
        return (self.first,) if self.operation in _OF_A_STEP_AND_AN_INTEGER else ()


class Repeated(NamedTuple):
    """A name of a recurrence: the places of its current value, its start and its next value."""

    current: int
    start: int
    next: int


def _bits(x: Fraction) -> int:
    return (max(abs(x.numerator), x.denominator) - 1).bit_length()


class StraightLineProgram:
    """A list of steps in which none occurs twice, and arithmetic on numbers is done already.

    `divisors` has words for each divisor that might vanish, the inner first. The names in
    `repeated` are replaced all at once, so many `times`.
    """

    def __init__(self) -> None:
        self.steps: list[Instruction] = []
        self.divisors: dict[int, str] = {}
        self.repeated: list[Repeated] = []
        self.times = 0
        self._places: dict[Instruction, int] = {}

    def add(self, operation: str, first: Any, second: Any = None) -> int:
        """The place of this step, which is appended if it is new."""
        step = self._folded(Instruction(operation, first, second))
        if step not in self._places:
            self._places[step] = len(self.steps)
            self.steps.append(step)
        return self._places[step]

    def number_at(self, place: int) -> Fraction | None:
        """The step's value, if it is a known rational number."""
        operation, value, _ = self.steps[place]
        return value if operation == "number" else None

    def _folded(self, step: Instruction) -> Instruction:
        """The step as a number, if it is arithmetic on numbers that is defined and not too long."""
        numbers = [x for x in map(self.number_at, step.inputs) if x is not None]
        if step.operation in _OF_TWO_STEPS and len(numbers) == 2:
            defined = step.operation != "/" or numbers[1] != 0
            if defined and sum(map(_bits, numbers)) <= MAX_BITS:
                return Instruction("number", _OF_TWO_STEPS[step.operation](*numbers))
        if step.operation == "^" and numbers and _bits(numbers[0]) * step.second <= MAX_BITS:
            return Instruction("number", numbers[0] ** step.second)
        return step

    def needed_for(self, results: Iterable[int]) -> list[int]:
        """The places of these results and of all steps that they read, in order."""
        needed = set(results)
        for place in reversed(range(len(self.steps))):
            if place in needed:
                needed.update(self.steps[place].inputs)
        return sorted(needed)

    def depending_on(self, places: Iterable[int]) -> set[int]:
        """These places, and those of all steps that read them."""
        found = set(places)
        for place, step in enumerate(self.steps):
            if not found.isdisjoint(step.inputs):
                found.add(place)
        return found


class FormulaProgram(StraightLineProgram):
    """The program of some parsed formulas at one d and k. `numbers` may fix further names.

    Exponents, the counts of abamo and the arguments of log2 are worked out and checked here.
    """

    def __init__(self, d: int, k: int, numbers: Mapping[str, Fraction] | None = None) -> None:
        super().__init__()
        self.where = f"d={d}, k={k}"
        self._d = d
        self._numbers: dict[str, int | Fraction] = {
            "d": d,
            "k": k,
            "L": branching(d, k),
            **(numbers or {}),
        }
        self._nodes: dict[Node, int] = {}
        self._towers: dict[Node, int] = {}

    def formula(self, tree: Node, context: str = "") -> int:
        """Add a formula, and return its place. The context goes before the words for a divisor."""
        for node in tree.walk(seen=set(self._nodes)):
            self._nodes[node] = self._translated(node, context)
            self._check_tower(node)
        return self._nodes[tree]

    def _translated(self, node: Node, context: str) -> int:
        head, places = node.head, [self._nodes[operand] for operand in node.operands]
        if isinstance(head, Fraction):
            return self.add("number", head)
        if head in self._numbers:
            return self.add("number", Fraction(self._numbers[head]))
        if not places:
            return self.add("name", head)
        if head in ("+", "-", "*"):
            return self.add(head, *places)
        if head == NEGATIVE:
            return self.add("*", places[0], self.add("number", Fraction(-1)))
        first, last = node.operands[0], node.operands[-1]
        if head == "/":
            return self._divided(places[0], last, context)
        if head == "^":
            base, n = places[0], self._exponent(node)
            if n < 0:
                base = self._divided(self.add("number", Fraction(1)), first, context)
            return self.add(head, base, abs(n))
        if head == "abamo":
            return self.add(head, places[0], self._integer(last, "the count", least=1))
        if head == "f":
            return self.add(head, places[0], self._d)
        if head == "log2":
            return self.add(head, self._positive(first))
        return self.add("repeated", head)

    def _divided(self, top: int, divisor: Node, context: str) -> int:
        bottom = self._nodes[divisor]
        if not self.number_at(bottom):
            self.divisors.setdefault(bottom, f"{context}the denominator {quoted(divisor.source)}")
        return self.add("/", top, bottom)

    def _check_tower(self, node: Node) -> None:
        tower = 1
        if node.head in ("*", "/", NEGATIVE):
            tower = max(self._towers[factor] for factor in node.operands)
        elif node.head == "^":
            tower = self._towers[node.operands[0]] * abs(self._exponent(node))
        if tower > MAX_TOWER:
            raise InputError(
                f"{quoted(node.source)} is too large a power of powers: its exponents multiply to "
                f"more than {MAX_TOWER:.0e} at {self.where}"
            )
        self._towers[node] = tower

    def exact(self, node: Node, what: str) -> Fraction:
        """The value of a formula that was added, and holds only numbers, d, k and L."""
        value = self.number_at(self._nodes[node])
        if value is not None:
            return value
        divisors = self.divisors.keys() & self.needed_for([self._nodes[node]])
        if any(self.number_at(divisor) == 0 for divisor in divisors):
            raise InputError(f"{what} divides by zero at {self.where}")
        raise InputError(f"{what} is too large at {self.where}: it could pass {MAX_BITS} bits")

    def _exponent(self, power: Node) -> int:
        return self._integer(power.operands[1], "the power", least=-MAX_POWER)

    def _integer(self, node: Node, role: str, *, least: int) -> int:
        what = f"{role} {quoted(node.source)}"
        exact = self.exact(node, what)
        if exact.denominator != 1 or not least <= exact <= MAX_POWER:
            raise InputError(f"{what} is no integer from {least} to {MAX_POWER} at {self.where}")
        return int(exact)

    def _positive(self, node: Node) -> Fraction:
        what = f"the argument {quoted(node.source)} of log2"
        exact = self.exact(node, what)
        if exact <= 0:
            raise InputError(f"{what} is not positive at {self.where}")
        if max(exact.numerator, exact.denominator) > 10**MAX_LOGARITHM_DIGITS:
            raise InputError(f"{what} has more than {MAX_LOGARITHM_DIGITS} digits at {self.where}")
        return exact


_Steps: TypeAlias = list[tuple[int, str, Any, Any]]
"""Steps to run, each after its place."""


class Evaluator:
    """Computes some results of a program, by only those steps that they need.

    `constants` runs the steps that use none of the `varying` names. A caller who evaluates at many
    points does that once, and hands the outcome to `results` at each point.
    """

    def __init__(
        self,
        program: StraightLineProgram,
        results: Sequence[int],
        varying: Collection[str] = NAMES_WITH_P,
    ) -> None:
        self.program, self.places = program, results
        currents = {name.current for name in program.repeated}
        needed = program.needed_for(results)
        self._repeated = [] if currents.isdisjoint(needed) else program.repeated
        in_the_loop = program.needed_for(name.next for name in self._repeated)
        starts = [name.start for name in self._repeated]
        everything = program.needed_for([*needed, *in_the_loop, *starts])

        steps = program.steps
        names = {steps[i].first: i for i in everything if steps[i].operation == "name"}
        self.names = set(names)
        self.repeats = bool(self._repeated)
        self.divides = not program.divisors.keys().isdisjoint(everything)
        moving = program.depending_on(place for name, place in names.items() if name in varying)
        looping = program.depending_on(currents)

        def listed(places: Iterable[int]) -> _Steps:
            return [(place, *steps[place]) for place in places if place not in currents]

        outside = [place for place in everything if place not in looping]
        self._constant = listed(place for place in outside if place not in moving)
        self._before_the_loop = listed(place for place in outside if place in moving)
        self._loop = listed(place for place in in_the_loop if place in looping)
        self._after_the_loop = listed(place for place in needed if place in looping)

    def constants(self, symbols: Vocabulary, watch: Watch = None) -> dict[int, Real]:
        values: dict[int, Real] = {}
        _run(self._constant, symbols, values, watch)
        return values

    def results(
        self, symbols: Vocabulary, constants: dict[int, Real] | None = None, watch: Watch = None
    ) -> list[Real]:
        values = self.constants(symbols, watch) if constants is None else constants.copy()
        _run(self._before_the_loop, symbols, values, watch)
        if self._repeated:
            state = [values[name.start] for name in self._repeated]
            for _ in range(self.program.times):
                self._assign(values, state)
                _run(self._loop, symbols, values, watch)
                state = [values[name.next] for name in self._repeated]
            self._assign(values, state)
            _run(self._after_the_loop, symbols, values, watch)
        return [values[place] for place in self.places]

    def value(self, symbols: Vocabulary, index: int = 0) -> Real:
        """One of the results."""
        return self.results(symbols)[index]

    def _assign(self, values: dict[int, Real], state: list[Real]) -> None:
        """Give the repeated names their values. An affine form would else widen at each round."""
        for unknown, (name, value) in enumerate(zip(self._repeated, state, strict=True), 1):
            values[name.current] = value.renewed(unknown) if isinstance(value, Affine) else value


def _run(steps: _Steps, symbols: Vocabulary, values: dict[int, Real], watch: Watch) -> None:
    for place, operation, first, second in steps:
        if operation in _OF_TWO_STEPS:
            if watch and operation == "/":
                watch(second, values[second])
            value = _OF_TWO_STEPS[operation](values[first], values[second])
        elif operation == "^":
            value = values[first] ** second
        elif operation == "abamo":
            value = abamo(values[first], second)
        elif operation == "f":
            value = symbols.f(values[first], second)
        elif operation == "name":
            value = symbols.named(first)
        elif operation == "number":
            value = symbols.kind.of(first)
        elif operation == "log2":
            value = symbols.log2(first)
        else:
            value = symbols.kind.symbol(first)
        values[place] = value
