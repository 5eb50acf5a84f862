"""Claims for every d and k: a list of theorems, which the kernel decides and the evidence shows."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from bounds.ledger.entries import Applies, Claim, Finding, branches, in_steps, three_colours
from bounds.ledger.kernel.symbols import Family, any_L, any_pair, three_or_more
from bounds.ledger.kernel.terms import Rejected
from bounds.ledger.kernel.theorems import Theorem, establish
from bounds.values.record import Status

KERNEL_FAMILIES: dict[Applies | None, Family] = {
    None: any_pair(),
    branches: any_L(),
    three_colours: three_or_more(),
}
"""For the pairs to which a claim applies, the family for which its theorems must be proved."""

Steps = Iterable[Theorem | str]
"""Theorems, and the words that say what they are for. Words after a theorem start a new step."""

_PRINTED = {
    "R_at": "R",
    "factor_at": "factor",
    "paper_c": "(2 - log23)",
    "worst": "delta_min",
    "integral": "∫",
    "cost_if_cut": "f_0(q)",
    "cost_if_not": "f_1(q)",
}
_MEANINGS = {
    "net": "$net = S − E[log₂max(1 + I_x, J^imp)]$",
    "gain": "$gain = S − E[log₂J^imp]$",
    "loss": "$loss = Pr[J^imp = I_x = 1]$",
    "M": "$M = cθ^(L+1)/(L+1)$",
    "m": "$m = (d−2)(k−1)$",
    "h": "$h(t, y) = y·log₂max(2, t) + (1−y)·log₂t$ for a weight $y ≥ 0$",
    "factor_at": "$factor(d) = 1 + (d−1)log₂(1 − 1/d)$",
    "f": "$f(q) = E[log₂J]$ if each wrong colour is ruled out independently with probability $q$",
    "cost_if_cut": "$f_0$ and $f_1$ are $f$ given that one fixed colour is ruled out, or is not",
    "integral": "$∫(g)$ is the integral of $g$ over $p$ from 0 to $θ$",
    "later": "$later(g)$ is the integral of $g$ from $p$ to $θ$",
    "n": "$n$ is any natural number",
    "c": "$c$ is any number with $0 < c ≤ 2 − log₂3$",
}
"""The names of the kernel that a reader of the paper cannot know."""


def _formulas(texts: Iterable[str]) -> str:
    renamed = (re.sub(r"\w+", lambda name: _PRINTED.get(name[0], name[0]), text) for text in texts)
    return " and ".join(f"${Theorem(text)}$" for text in renamed)


def _clauses(theorems: Iterable[Theorem]) -> Iterator[str]:
    """Theorems in a row that have the same hypotheses share a clause."""
    for where, group in groupby(theorems, lambda theorem: theorem.where):
        conclusions = _formulas(theorem.text for theorem in group)
        yield f"if {_formulas(where)}, then {conclusions}" if where else conclusions


def _sentences(steps: Steps) -> list[str]:
    """A text for each step: its words, and then its theorems."""
    texts = [""]
    for are_words, group in groupby(steps, lambda step: isinstance(step, str)):
        run: list[Any] = list(group)
        texts += [" ".join(run)] if are_words else [f"{texts.pop()} {'; '.join(_clauses(run))}"]
    return [text.strip().removesuffix(".") for text in texts if text]


@dataclass(frozen=True)
class Derivation:
    """The check of a claim for every d and k. A rejected proof leaves the claim undecided.

    If the claim says more than its theorems, a sentence that starts "Left to the reader" must give
    the step from them to the claim, since no machine checks it.
    """

    steps: Callable[[], Steps]

    def __call__(self, applies: Applies | None) -> Finding:
        try:
            steps = list(self.steps())
            theorems = [step for step in steps if not isinstance(step, str)]
            establish(theorems, KERNEL_FAMILIES[applies])
        except Rejected as error:
            return Finding(Status.UNDECIDED, f"a step is rejected: {error}")
        used = [text for name, text in _MEANINGS.items() if any(name in t.names for t in theorems)]
        here, texts = f". Here {'; '.join(used)}" if used else "", _sentences(steps)
        if len(texts) == 1:
            return Finding(Status.PROVED, f"a symbolic proof that {texts[0]}{here}")
        return Finding(Status.PROVED, in_steps(f"a symbolic proof{here}", texts))


def for_all_pairs(*fields: Any, **named: Any) -> Callable[[Callable[[], Steps]], Claim]:
    """Like `claim`, for the steps of a `Derivation`. As a theorem does, it defaults to d >= 3."""
    named.setdefault("applies", three_colours)
    return lambda steps: Claim(*fields, uniform=True, **named)(Derivation(steps))
