"""The entries without a check: definitions, restatements, what is trusted, and some errata."""

from bounds.ledger.entries import Fix, Note

AS_PRINTED = (
    "Given the case of one solution, the theorem holds as printed by an unrefereed argument of "
    "this project (docs/proofs/many-solutions.md), except perhaps for $k = 2$ with $d = 5$, 6, 7 "
    "or 8. The argument also loses the saving at (3,2) and (4,2), but there Beigel and Eppstein's "
    "algorithm is already faster."
)

_DEFINITIONS = {
    2: "D-implication, implemented in bounds.csp.implication.",
    3: "Plausible colours, implemented in bounds.csp.implication.",
    4: "Eligibility for impatient assignment, implemented in bounds.csp.algorithm.",
    10: "Labelled trees, implemented in bounds.csp.trees.",
    11: "The event Cut, implemented in bounds.csp.trees.",
    16: "Privileged variables, implemented in bounds.csp.trees.",
}
_RESTATEMENTS = {
    "Lemma 24": "lemma-8",
    "Proposition 25": "prop-17",
    "Lemma 26": "lemma-20",
    "Lemma 27": "lemma-21",
    "Proposition 29": "prop-22",
    "Proposition 30": "prop-23",
}
_TRUSTED = {
    ("branching-process", "Proposition 13"): "The cut probability of the infinite tree is the "
    "least root of its equation, and the limit of those of the finite trees. This is the "
    "extinction theorem for branching processes; the tests compare it with a simulation.",
    ("concave-correlation", "Lemma 8, proof"): "The Concave Correlation Lemma of Hertli et al., "
    "and the FKG inequality. They are published results about all monotone functions.",
    ("tree-lemmas", "Lemmas 6 to 21"): "That Lemmas 6, 7, 8, 12, 15, 20 and 21 and Propositions 9 "
    "and 14 hold for every formula. No finite computation shows that; they are checked on "
    "small instances.",
    ("delta-counts", "Proposition 17, proof"): "The formulas for $δ$, which count nodes of a tree. "
    "They are derived in this project and not refereed; the tests compare them with an exact "
    "computation on the top three levels.",
    ("cost-bounds", "Theorem 1, proof"): "The reasoning from the lemmas about formulas to the "
    "numbers: up to an error that vanishes with the height, a non-privileged variable costs at "
    "most $E[log₂max(1 + I_x, J^imp)]$, a privileged one costs PPSZ at most $S − ε_priv$, and the "
    "costs give the running time. It is the paper's, with this project's unrefereed corrections to "
    "Lemma 8 and Appendix B, and it uses only that $c ≤ 2 − log₂3$. It concerns all formulas, and "
    "no computation here follows it.",
    ("sharpened-argument", "beyond Corollary 18"): "That a privileged variable costs at most $S − "
    "ε_priv + c∫R^L dp$. It is derived in this project, by language models, and not refereed.",
    ("best-theta", "beyond Theorem 1"): "That gain and loss are convex in $θ$ as long as $W > R$, "
    "by which the maximum of $ε$ over all $θ$ is bounded from above. It is derived in this project "
    "and not refereed. No lower bound on $ε$ needs it.",
    ("deep-proof", "beyond the paper"): "That the deep theorem holds for every formula. Its proof, "
    "in docs/proofs/deep.md, is derived in this project, by language models, and is not refereed. "
    "The algebra of its step 5 is proved, and the theorem is checked on small instances.",
    ("averaged-proof", "beyond the paper"): "That the averaged theorem holds for every formula "
    "with one solution. Its proof, in docs/proofs/averaged.md, is derived in this project, by "
    "language models, and is not refereed. Its steps are checked at single places $p$, on "
    "small instances. The integral over $p$ and the limit of large $D$ are not checked.",
    ("many-solutions-proof", "beyond Theorem 1"): "The proofs in docs/proofs/many-solutions.md "
    "hold for all formulas. Their short case follows Hertli et al., and Scheder and Steinberger.",
    ("rival-bases", "Introduction"): "That PPSZ, PPZ and the algorithms of Schöning and of Beigel "
    "and Eppstein have the bases that their authors published.",
}
_ERRATA = {
    ("uniqueness", "Theorem 1", "missing assumption"): [
        Fix(
            "Theorem 1",
            "The theorem is stated for every $(d,k)$-CSP, but its proof needs a formula with "
            "exactly one satisfying assignment, as the abstract and Section 1.2 say.",
            "Add that assumption to the statement.",
            f"Little is lost. {AS_PRINTED}",
        )
    ],
    ("monotone", "Appendices A and D", "gap in a proof"): [
        Fix(
            "Lemmas 8 and 21, proofs (Appendices A and D)",
            "Both proofs need monotone functions of independent bits. Appendix A uses the $Z_y$ "
            "alone, though $A^imp$ also depends on which variables are eligible. Appendix D "
            "includes the $I_y$, but they are not independent of the places.",
            "Give each variable two independent bits: whether it comes before $p$, and whether it "
            "is eligible in case it comes later.",
            "The events are monotone in these bits, so both proofs go through.",
        )
    ],
    ("missing-child", "Appendix B", "gap in a proof"): [
        Fix(
            "Proposition 17, proof (Appendix B)",
            "A missing child is reduced to a repeated label by copying the label of a level-3 "
            "node, but the tree may have no such node.",
            "Give the other level-2 nodes their fictitious subtrees first.",
        )
    ],
    ("rival-range", "Introduction", "implicit range"): [
        Fix(
            "Introduction",
            "Beigel and Eppstein's algorithm has the base $0.4518·d$.",
            "Add “for $d ≥ 4$”. At $d = 3$ their base is 1.3645.",
        )
    ],
    ("l-is-one", "Propositions 13 and 28", "implicit range"): [
        Fix(
            "Propositions 13 and 28",
            "Neither excludes $d = k = 2$. There Proposition 13 gives $R(0) = 1$, although nothing "
            "is cut at $p = 0$, and $R ≤ p + 4p^L$ then fails.",
            "Add “for $L ≥ 2$”, which the paper's $d ≥ 3$ ensures.",
        )
    ],
    ("lemma-7-name", "Lemma 7", "misprint"): [
        Fix("Lemma 7", "Both formulas say PPSZ.", "Write ImpatientPPSZ.")
    ],
    ("algorithm-3", "Algorithm 3", "misprint"): [
        Fix("Algorithm 3", "The loop takes heights less than $h − 1$.", "Write “at most $h − 1$”."),
        Fix("Algorithm 3", "$β_w$ extends $β_v$, which does not exist.", "Write $β_u$."),
        Fix("Algorithm 3", "The root's assignment label comes from $α$.", "Write $α^(*)$."),
    ],
    ("indices", "Lemmas 12 and 19 to 21", "misprint"): [
        Fix("Lemma 12", "The event is called Cut.", "Write $Cut_p$, with $p = π(x)$."),
        Fix("Lemma 19, proof", "The cost of $x$ has $A_(x,c)^imp$ in it.", "Write $A_x^imp$."),
        Fix(
            "Lemma 19, proof", "Case 3(b) of LocalImpCut asks about $v$.", "Ask about its children."
        ),
        Fix(
            "Lemma 20, proof (Appendix C)",
            "The literals of $C_i$ end at $z_(k−1)$.",
            "Write $z_k$.",
        ),
        Fix("Lemma 21, proof (Appendix D)", "The colour $c$ runs up to $d$.", "Write $d − 1$."),
    ],
    ("example", "Section 3, example", "misprint"): [
        Fix("Section 3, example", "$(yab ≠ 133)$ shrinks to $(y ≠ 2)$.", "Write $(yab ≠ 233)$."),
        Fix(
            "Section 3, example",
            "A variable $c$ is among those already set, and ends the path.",
            "Write $b$. Of the second place we are not sure, since we have not seen the figures.",
        ),
    ],
    ("n-is-l", "Appendix B", "misprint"): [
        Fix(
            "Proposition 17, proof (Appendix B)",
            "$δ$ vanishes from $1 − 1/N$ on.",
            "Write $1 − 1/L$.",
        )
    ],
    ("letters", "Sections 1.3, 2.2 and 3", "misprint"): [
        Fix("Section 1.3", "$(x ≠ c)$ is satisfied if $α(v) ≠ c$.", "Write $α(x)$."),
        Fix(
            "Section 2.2",
            "The variable node $v$ has the label $varlabel(u)$.",
            "Write $varlabel(v)$.",
        ),
        Fix("Section 3", "$LocalImpCut_p(v)$ is defined for each node $w$.", "Write “node $v$”."),
    ],
    ("pivotal", "Appendix B", "unclear wording"): [
        Fix(
            "Proposition 17, proof (Appendix B)",
            "The second condition for a pivotal placement can be read as saying that no child of "
            "$v$ or $w$ is cut.",
            "Say that not all children of $v$ are cut, nor all of $w$.",
        )
    ],
    ("conditions", "Corollary 18, Proposition 31", "unclear wording"): [
        Fix("Corollary 18", "It has no condition on $x$.", "Repeat that $x$ is privileged."),
        Fix(
            "Proposition 31",
            "The letter $c$ is both the constant $2 − log₂3$ and a colour.",
            "Drop “for all $1 ≤ c ≤ d − 1$”.",
        ),
    ],
}
"""The errata that come from reading, in order of weight, under a name, a place and a kind."""


def _erratum(name: str, place: str, kind: str, fixes: list[Fix]) -> Note:
    sentences = (text for fix in fixes for text in (fix.says, fix.amendment, fix.effect) if text)
    return Note(name, place, "misprint", " ".join(sentences), erratum=kind, fixes=tuple(fixes))


NOTES = (
    *(_erratum(*key, fixes) for key, fixes in _ERRATA.items()),
    *(Note(f"definition-{n}", f"Definition {n}", "definition", s) for n, s in _DEFINITIONS.items()),
    *(
        Note(f"restated-{place[-2:]}", place, "restatement", f"Restates {name}.", restates=name)
        for place, name in _RESTATEMENTS.items()
    ),
    *(Note(name, place, "trusted", text) for (name, place), text in _TRUSTED.items()),
)
