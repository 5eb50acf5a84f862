"""Claims for every d and k: the kernel decides their theorems, and its lines are the evidence."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from bounds.ledger.entries import Applies, Claim, branches, three_colours
from bounds.ledger.findings import STEPS, Finding
from bounds.ledger.kernel.rules import ProofLine
from bounds.ledger.kernel.terms import Rejected
from bounds.ledger.kernel.theorems import (
    Family,
    Theorem,
    any_L,
    any_pair,
    establish,
    names_in,
    three_or_more,
)
from bounds.values.record import Status

KERNEL_FAMILIES: dict[Applies | None, Family] = {
    None: any_pair(),
    branches: any_L(),
    three_colours: three_or_more(),
}
"""For the pairs to which a claim applies, the family for which its theorems must be proved."""

Steps = Iterable[Theorem | str]
"""Theorems, and between them the words that say what they are for."""

PRINTED = {
    "R_at": "R",
    "factor_at": "factor",
    "paper_c": "(2 − log₂3)",
    "worst": "δ_min",
    "integral": "∫",
    "cost_if_cut": "f_0(q)",
    "cost_if_not": "f_1(q)",
    "dG": "G′",
    "ddG": "(G′)′",
    "theta": "θ",
    "delta": "δ",
    "eps_priv": "ε_priv",
    "log2": "log₂",
    "log2e": "log₂e",
}
_MEANINGS = {
    "net": "$net = gain − loss = S − E[log₂max(1 + I_x, J^imp)]$",
    "gain": "$gain = S − E[log₂J^imp]$ is the integral of $f(Q) − f(W^(k−1))$ from 0 to $θ$",
    "loss": "$loss = Pr[J^imp = I_x = 1]$ is the integral of $cW^L$ from 0 to $θ$",
    "M": "$M = cθ^(L+1)/(L+1)$",
    "m": "$m = (d−2)(k−1)$",
    "j": "$j = 2L + k − 3$",
    "G": "$G(x) = 1 + x + … + x^(L−1)$",
    "h": "$h(t, y) = y·log₂max(2, t) + (1−y)·log₂t$ for a weight $y ≥ 0$",
    "factor_at": "$factor(d) = 1 + (d−1)log₂(1 − 1/d)$",
    "f gain F": "$f(q) = E[log₂J]$ if each wrong colour is ruled out independently with "
    "probability $q$",
    "F": "$F(q, n, r) = E[log₂(r + Bin(n, 1−q))]$, so that $f(q) = F(q, d−1, 1)$ and $F(q, n+1, r) "
    "= qF(q, n, r) + (1−q)F(q, n, r+1)$",
    "cost_if_cut": "$f_0(q) = F(q, d−2, 1)$ and $f_1(q) = F(q, d−2, 2)$ are $f$ given that one "
    "fixed colour is ruled out, or is not",
    "delta": "$δ$ is what any one kind of privilege adds to a tree's cut probability",
    "eps_priv": "$ε_priv$ is the least $(log₂e/d)·∫δ dp$ over the kinds of privilege",
    "integral": "$∫(g)$ is the integral of $g$ over $p$ from 0 to $θ$",
    "later": "$later(g)$ is the integral of $g$ from $p$ to $θ$",
    "n": "$n$ is any integer $≥ 0$",
    "r": "$r$ is any integer $≥ 0$",
    "c M": "$c$ is any number with $0 < c ≤ 2 − log₂3$",
    "q t x y z": "any other free variable is a number $≥ 0$",
}
"""What a reader of the paper cannot know. Each key lists the names that call for its text."""
_STANDING = ("p <= theta <= 1", "p <= 1")
"""Conditions that a chain states once, and not on each line. The first implies the second."""
_COEFFICIENT = re.compile(r"(?<![\^/\w.])([\d.]+)\*(?!\d)")
"""A number that is no exponent or divisor, and so needs no dot before the next factor."""

_Key = tuple[str, tuple[str, ...]]
"""A line's text and its conditions."""


def formula(text: str) -> str:
    """A text of the kernel as readers see it."""
    text = re.sub(r"[A-Za-z_]\w*", lambda name: PRINTED.get(name[0], name[0]), text)
    text = _COEFFICIENT.sub(r"\1", text)
    return "$" + text.replace("<=", "≤").replace("*", "·").replace("-", "−") + "$"


class _Chain:
    """The checked lines that lead to some theorems, numbered so that each follows those it uses.

    A line that is the theorem of another claim is cited and not proved again. A proof by cases has
    the same line once for each case, and these count as one.
    """

    def __init__(self, lines: Iterable[ProofLine], cited: dict[_Key, str]) -> None:
        self._cited = cited
        self._cases: dict[_Key, list[ProofLine]] = defaultdict(list)
        for line in lines:
            self._cases[line.text, line.where].append(line)
        self.numbers: dict[_Key, int] = {}
        self._last_conditions: list[str] = []

    def leading_to(self, key: _Key) -> Iterator[str]:
        """The text of this line, after those of the lines that it needs and that are new."""
        if key in self.numbers:
            return
        cases = [] if key in self._cited else self._cases[key]
        used = ((one.text, one.where) for line in cases for one in line.uses)
        uses = [one for one in dict.fromkeys(used) if one != key]
        for one in uses:
            yield from self.leading_to(one)
        self.numbers[key] = len(self.numbers) + 1
        text, where = key
        yield f"({self.numbers[key]}) {formula(text)}{self._if(where)}  [{self._why(key, uses)}]"

    def _if(self, where: Sequence[str]) -> str:
        conditions = [formula(text) for text in where if text not in _STANDING]
        same = len(conditions) > 1 and conditions == self._last_conditions
        self._last_conditions = conditions
        if same:
            return ", under the same conditions"
        return f", if {' and '.join(conditions)}" if conditions else ""

    def _why(self, key: _Key, uses: Sequence[_Key]) -> str:
        if key in self._cited:
            return f"proved in {self._cited[key]}"
        sources = ", ".join(map(str, sorted(self.numbers[one] for one in uses)))
        reason = next((line.reason for line in self._cases[key] if line.reason), "")
        parts = [f"from {sources}" if uses else "", reason]
        return ": ".join(filter(None, parts)) or "by algebra"

    def preface(self) -> list[str]:
        """The conditions that hold throughout the numbered lines, and what their names mean."""
        conditions = {text for _, where in self.numbers for text in where}
        standing = [f"{formula(text)} throughout" for text in _STANDING if text in conditions]
        texts = [text for text, _ in self.numbers]
        names = names_in(" ".join([*texts, *conditions]))
        meanings = [text for keys, text in _MEANINGS.items() if names.intersection(keys.split())]
        return [f"• {text}." for text in (*standing[:1], *meanings)]


@dataclass(frozen=True)
class Derivation:
    """The check of a claim for every d and k. A rejected proof leaves the claim undecided.

    If the claim says more than its theorems, a sentence that starts "Left to the reader" must give
    the step from them to the claim, since no machine checks it.
    """

    steps: Callable[[], Steps]

    def theorems(self) -> list[Theorem]:
        return [step for step in self.steps() if isinstance(step, Theorem)]

    def __call__(self, applies: Applies | None, premises: Sequence[Claim] = ()) -> Finding:
        try:
            steps = list(self.steps())
            theorems = [step for step in steps if isinstance(step, Theorem)]
            checked = [x for one in theorems for x in establish(one, KERNEL_FAMILIES[applies])]
            chain = _Chain(checked, cited=_theorems_of(premises))
        except Rejected as error:
            return Finding(Status.UNDECIDED, f"a step is rejected: {error}")
        if not theorems:
            return Finding(Status.UNDECIDED, "there is no theorem to check")
        lines = []
        for step in steps:
            if isinstance(step, str):
                lines.append(step)
            else:
                key = step.text, step.where
                lines += list(chain.leading_to(key)) or [f"This is line {chain.numbers[key]}."]
        opening = "a symbolic proof, in which the machine has checked each numbered line"
        return Finding(Status.PROVED, opening + STEPS + "\n".join(chain.preface() + lines))


def _theorems_of(claims: Sequence[Claim]) -> dict[_Key, str]:
    """Each theorem of these claims, with the name of the last claim that has it."""
    return {
        (theorem.text, theorem.where): claim.name
        for claim in claims
        if isinstance(claim.check, Derivation)
        for theorem in claim.check.theorems()
    }


def for_all_pairs(*fields: Any, **named: Any) -> Callable[[Callable[[], Steps]], Claim]:
    """Like `claim`, for the steps of a `Derivation`. As a theorem does, it defaults to d >= 3."""
    named.setdefault("applies", three_colours)
    return lambda steps: Claim(*fields, uniform=True, **named)(Derivation(steps))
