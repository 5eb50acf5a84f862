"""One answer for each statement of the paper, worked out from the verdicts on its parts."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from bounds.ledger.catalogue import CLAIMS, about
from bounds.ledger.entries import FAMILIES_OF_PAIRS
from bounds.ledger.statements.notes import AS_PRINTED
from bounds.ledger.verification import Verdict
from bounds.values.prose import prose
from bounds.values.record import Status


class Standing(StrEnum):
    """How far a statement of the paper is confirmed. The last two need attention."""

    HOLDS = "holds"
    CORRECTED = "holds, corrected"
    CHECKED = "checked"
    CORRECTED_AND_CHECKED = "checked, corrected"
    TRUSTED = "on trust"
    PARTLY_RUN = "partly run"
    IN_DOUBT = "IN DOUBT"


_OPEN = (Standing.PARTLY_RUN, Standing.IN_DOUBT)
_IN_WORDS = {
    Standing.HOLDS: "holds",
    Standing.CORRECTED: "holds with a correction",
    Standing.CHECKED: "was only checked on small instances, which is no proof",
    Standing.CORRECTED_AND_CHECKED: "needs a correction, and the corrected form was only checked "
    "on small instances, which is no proof",
    Standing.TRUSTED: "is taken on trust in its main step",
    Standing.PARTLY_RUN: "has no answer here, since this run left out some of its parts",
    Standing.IN_DOUBT: "is IN DOUBT, since a check did not come out as expected",
}


class _Printed(NamedTuple):
    """A statement of the paper, and what a reader should know beside its standing.

    `parts` has what it says, as the paper prints it. Each key names the claim that decides that
    part, or the note by which it is taken on trust. The text is None if it is the claim's own.
    `gist` is the statement in a few words, if the first part's title is not. What follows a
    semicolon in it tells what was shown, as the `remark` does.
    """

    parts: dict[str, str | None]
    gist: str = ""
    remark: str = ""


_COST = "E[log₂max(1 + I_x, A_x^imp)]"
_MAIN_TERM = "cθ^(L+1)/(L+1) + O(θ^(L+2))"
_FINITE = "The check uses the trees of height $h$, so it needs no error term."
_STATEMENTS = {
    "Introduction": _Printed(
        {
            "rivals": "For formulas with a unique solution, PPSZ has the best known running time, "
            "except for $k = 2$ and $d = 3$ or 4."
        },
        remark="PPSZ is compared only with the algorithms that the paper cites. A later one, by "
        "Zamir, is faster at some more pairs with $k = 2$.",
    ),
    "Theorem 1": _Printed(
        {
            "theorem-1": "For every $d ≥ 3$ and $k ≥ 2$, the number $ε$ that the paper's analysis "
            "defines is positive.",
            "cost-bounds": "With this $ε$, a randomized algorithm has time $2^(n(S−ε))·poly(n)$.",
            "many-solutions": "It solves $(d,k)$-CSP with any number of solutions. (This project's "
            "argument for that leaves out $k = 2$ with $d ≤ 8$.)",
        },
        "the faster running time; the paper's proof needs one solution",
        "The paper proves it only for formulas with exactly one solution. For those, the machine "
        "proves that the number $ε$ is positive for all $d ≥ 3$ and $k ≥ 2$, but not that $ε$ "
        f"shortens the running time. {AS_PRINTED}",
    ),
    "Observation 5": _Printed({"observation-5": None}),
    "Lemma 6": _Printed({"lemma-6": None}),
    "Lemma 7": _Printed({"lemma-7": None}, remark="It says PPSZ where ImpatientPPSZ is meant."),
    "Lemma 8": _Printed(
        {"lemma-8": CLAIMS["lemma-8-printed"].statement},
        "independent colours are the worst case; false as printed",
        "As printed it is false, on a formula with three variables. The probabilities must also "
        "be conditioned on $I_x = 0$, and that form is enough for the rest of the paper.",
    ),
    "Proposition 9": _Printed(
        {
            "prop-9": "If a clause label has the literal $(y ≠ i)$, then $y$ labels a child if $i "
            "= d$, and an ancestor if $i < d$. No variable appears twice on a path."
        },
        remark="The literal may also name $x$ itself, as it does at every root.",
    ),
    "Lemma 12": _Printed({"lemma-12": None}),
    "Proposition 13": _Printed(
        {
            "prop-13": "If $p ≥ 1 − 1/L$, then $Q = R = 1$. Otherwise they are the unique roots in "
            "$[0, 1]$ of $Q = (p + (1−p)Q^(d−1))^(k−1)$ and $R = p + (1−p)R^L$. Also $Q = R^(k−1)$."
        },
        "$Q$ and $R$ are the unique roots in $[0, 1)$, not in $[0, 1]$",
        "The roots are unique in $[0, 1)$, not in $[0, 1]$. That the cut probability is the least "
        "root is the extinction theorem for branching processes, which is taken on trust.",
    ),
    "Proposition 14": _Printed(
        {"prop-14": "$Pr[Cut_p(T_(x,c)^h)] ≥ Pr[Cut_p(T_c)] − error(d, k, p, h)$."}, remark=_FINITE
    ),
    "Lemma 15": _Printed({"lemma-15": "$E[log₂A_x] ≤ S + error(d, k, h)$."}, remark=_FINITE),
    "Proposition 17": _Printed(
        {
            "prop-17": "The number $ε_priv$, which depends only on $d$ and $k$, is positive.",
            "cost-bounds": "For every privileged $x$, $E[log₂A_x] ≤ S − ε_priv + error(d, k, h)$.",
        },
        "a privileged variable saves $ε_priv$; only $ε_priv > 0$ is proved",
        "The machine proves that the number $ε_priv$ of Appendix B is positive for all $d ≥ 3$ and "
        "$k ≥ 2$, but not that every privileged variable saves it. The paper's proof of that has "
        "two gaps, and a short argument closes each.",
    ),
    "Corollary 18": _Printed(
        {
            "cost-bounds": "For a privileged $x$, $E[log₂A_x] ≤ S − ε_priv + error(d, k, h)$, by "
            "Proposition 17.",
            "cor-18": f"Given that, ${_COST} ≤ S − ε_priv + cθ + error(d, k, h)$.",
        },
        "with impatience it saves $ε_priv − cθ$; only the $cθ$ is proved",
        "That step is Proposition 17. The machine proves the algebra by which impatience adds at "
        "most $cθ$.",
    ),
    "Lemma 19": _Printed(
        {
            "cost-bounds": f"For a non-privileged $x$, ${_COST} ≤ E[log₂max(1 + I_x, J^imp)] + "
            "error(d, k, h)$, which is inequality (5) in the proof.",
            "lemma-19": f"Given that, it is at most $S − 0.1699·({_MAIN_TERM}) + error(d, k, h)$.",
        },
        "any other variable saves too; only gain $>$ loss is proved",
        "That step leads from Lemmas 8, 20 and 21 to inequality (5). The machine proves the "
        "calculation from there on, with the constant 0.1699, for all $d ≥ 3$ and $k ≥ 2$.",
    ),
    "Lemma 20": _Printed({"lemma-20": None}),
    "Lemma 21": _Printed(
        {
            "lemma-21": "If $p < θ$, then $ImpCut_p(T_(x,c)^h)$ has probability at least $W^(k−1) "
            "− error(d, k, h)$, given $π(x) = p$. If $p ≥ θ$, the bound is that of Proposition 14."
        },
        remark="The algebra in its proof is proved.",
    ),
    "Proposition 22": _Printed(
        {"prop-22": f"$Pr[J^imp = 1$ and $I_x = 1] ≤ {_MAIN_TERM}$."},
        "the upper bound on what impatience loses",
    ),
    "Proposition 23": _Printed(
        {"prop-23": f"$E[log₂J^imp] − S ≤ (d−1)log₂(1 − 1/d)·({_MAIN_TERM})$."},
        "the lower bound on what impatience gains",
        "Two signs in its proof are misprinted.",
    ),
    "Proposition 28": _Printed(
        {"prop-28-r": None, "prop-28-q": None, "prop-28-w": "$W ≤ p + O(θp^((d−2)(k−1)))$."},
        "the bounds on $R$, on $Q$ and, for $p ≤ θ$, on $W$",
        "Its bound on $W$ needs $p ≤ θ$, which is how the paper uses it.",
    ),
    "Proposition 31": _Printed(
        {"prop-31": "$E[Δ₁] ≥ c(θ−p)L(p^(L−1) − O(p^L))$, given $π(x) = p$."},
        remark="It needs a small $p ≤ θ$, which is how the paper uses it.",
    ),
}


class PrintedPart(NamedTuple):
    """A part of a statement as printed. It has no verdict if it is on trust, or was not run."""

    name: str
    printed: str
    verdict: Verdict | None

    @property
    def corrected(self) -> bool:
        """Whether the printed form is false, so that the verdict is about a corrected one."""
        return any(
            claim.correction == self.name and claim.erratum in ("false lemma", "misprint")
            for claim in CLAIMS.values()
        )


def _narrowness(entry: Verdict) -> tuple[int, int]:
    if entry.uniform:
        return 0, list(FAMILIES_OF_PAIRS).index(CLAIMS[entry.claim].applies)
    return 1, -len(entry.cases)


class Answer(NamedTuple):
    """The answer for one statement. `others` are the verdicts about it that are not its parts."""

    heading: str
    standing: Standing
    gist: str
    parts: list[PrintedPart]
    others: list[Verdict]

    @property
    def pairs(self) -> str:
        """The pairs for which the statement holds, if it does."""
        if self.standing not in (Standing.HOLDS, Standing.CORRECTED):
            return ""
        return max((part.verdict for part in self.parts if part.verdict), key=_narrowness).pairs

    @property
    def opening(self) -> str:
        """The answer in sentences. The remark stands only if the verdicts bear it out."""
        subject = self.heading.replace("Introduction", "The introduction's comparison")
        pairs = prose(", {}", self.pairs) if self.pairs else ""
        first = prose("{} {}{}.", subject, _IN_WORDS[self.standing], pairs)
        remark = _STATEMENTS[self.heading].remark
        if not remark or self.standing in _OPEN:
            return first
        return prose("{} {}", first, prose(remark))


def _standing(parts: Sequence[PrintedPart], others: Sequence[Verdict]) -> Standing:
    """A statement stands no higher than its weakest part."""
    found = [part.verdict for part in parts if part.verdict]
    papers = [entry for entry in others if not CLAIMS[entry.claim].by_product]
    if not all(entry.as_expected for entry in (*found, *papers)):
        return Standing.IN_DOUBT
    if any(part.name in CLAIMS and not part.verdict for part in parts):
        return Standing.PARTLY_RUN
    if len(found) < len(parts):
        return Standing.TRUSTED
    corrected = any(part.corrected for part in parts)
    if any(entry.verdict == Status.CHECKED for entry in found):
        return Standing.CORRECTED_AND_CHECKED if corrected else Standing.CHECKED
    return Standing.CORRECTED if corrected else Standing.HOLDS


def answer(heading: str, found: Mapping[str, Verdict]) -> Answer:
    """The answer for a statement such as "Lemma 8", from these verdicts by their names."""
    printed, gist, _ = _STATEMENTS[heading]
    parts = [
        PrintedPart(name, prose(text or CLAIMS[name].statement), found.get(name))
        for name, text in printed.items()
    ]
    names = (claim.name for claim in about(heading) if claim.name not in printed)
    others = [found[name] for name in names if name in found]
    standing = _standing(parts, others)
    if standing in _OPEN:
        gist = gist.partition(";")[0]
    return Answer(heading, standing, prose(gist or CLAIMS[parts[0].name].title), parts, others)


def answers(verdicts: Sequence[Verdict]) -> list[Answer]:
    """An answer for each statement of which these verdicts decide a part, in the paper's order."""
    found = {entry.claim: entry for entry in verdicts}
    every = (answer(heading, found) for heading in _STATEMENTS)
    return [one for one in every if any(part.verdict for part in one.parts)]
