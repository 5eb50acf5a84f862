"""The entries without a check: definitions, restatements, what is trusted, and some errata."""

from bounds.ledger.entries import Note

_DEFINITIONS = {
    2: "D-implication. Implemented in bounds.csp.implication.",
    3: "Plausible colours. Implemented in bounds.csp.implication.",
    4: "Eligibility for impatient assignment. Implemented in bounds.csp.algorithm.",
    10: "Labelled trees. Implemented in bounds.csp.trees.",
    11: "The event Cut. Implemented in bounds.csp.trees.",
    16: "Privileged variables. Implemented in bounds.csp.trees.",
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
    "and 14 hold for every formula. No finite computation shows that; the ledger checks them on "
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
    "in docs/deep.md, is derived in this project, by language models, and is not refereed. The "
    "ledger proves the algebra of its step 5, and checks the theorem on small instances.",
    ("rival-bases", "Introduction"): "That PPSZ, PPZ and the algorithms of Schöning and of Beigel "
    "and Eppstein have the bases that their authors published.",
}
_ERRATA = {
    ("uniqueness", "Theorem 1", "missing assumption"): "Add that the formula has exactly one "
    "satisfying assignment, as the abstract and Section 1.2 do. The whole analysis uses it. We do "
    "not claim that the theorem is false without it.",
    ("monotone", "Appendices A and D", "gap in a proof"): "Both proofs need monotone functions of "
    "independent bits. Appendix A uses the $Z_y$ alone, though $A^imp$ also depends on which "
    "variables are eligible. Appendix D does include the $I_y$, but they are not independent of "
    "the places. Give each variable two independent bits: whether it comes before $p$, and whether "
    "it is eligible in case it comes later. The events are monotone in these, so the proofs go "
    "through.",
    ("missing-child", "Appendix B", "gap in a proof"): "A missing child is reduced to a repeated "
    "label by copying the label of a level-3 node, but the tree may have no such node. It is "
    "enough to give the other level-2 nodes their fictitious subtrees first.",
    ("lemma-7-name", "Lemma 7", "misprint"): "Both formulas say PPSZ where ImpatientPPSZ is meant.",
    ("algorithm-3", "Algorithm 3", "misprint"): "The loop should label clause nodes of height at "
    "most $h − 1$, not less than $h − 1$. And $β_w$ should extend $β_u$, since the variable node "
    "$v$ has no assignment label. The root's label comes from $α^(*)$, not $α$.",
    ("example", "Section 3, example", "misprint"): "The clause that shrinks to $(y ≠ 2)$ should "
    "have the colours 233, not 133. The letter $c$ should be $b$ twice: among the variables that "
    "are already set and, we think, as the end of the path (we have not seen the figures).",
    ("indices", "Lemmas 12 and 19 to 21", "misprint"): "In Lemma 12, Cut is $Cut_p$ at $p = π(x)$. "
    "In the proof of Lemma 19, the cost of $x$ has $A_(x,c)^imp$ where $A_x^imp$ is meant, and "
    "case 3(b) of LocalImpCut names $v$ where its children are meant. In Appendix C the literals "
    "of $C_i$ should run up to $z_k$. In Appendix D, $c$ runs only up to $d − 1$.",
    ("letters", "Sections 1.3, 2.2 and 3", "misprint"): "A literal $(x ≠ c)$ is satisfied if "
    "$α(x) ≠ c$, not $α(v)$. The label of the variable node $v$ is $varlabel(v)$, not "
    "$varlabel(u)$. LocalImpCut is defined for each node $v$, not $w$.",
    ("n-is-l", "Appendix B", "misprint"): "In $1 − 1/N$, the letter $N$ should be $L$.",
    ("rival-range", "Introduction", "implicit range"): "Beigel and Eppstein's base $0.4518·d$ is "
    "for $d ≥ 4$. At $d = 3$ theirs is 1.3645.",
    ("l-is-one", "Propositions 13 and 28", "implicit range"): "Both need $L ≥ 2$, which the "
    "paper's $d ≥ 3$ ensures. At $d = k = 2$, Proposition 13 gives $R(0) = 1$ although nothing is "
    "cut at $p = 0$, and $R ≤ p + 4p^L$ then fails.",
    ("conditions", "Corollary 18, Proposition 31", "unclear wording"): "Corollary 18 could repeat "
    "that $x$ is privileged. Proposition 31 uses $c$ both for the constant $2 − log₂3$ and for a "
    "colour.",
    ("pivotal", "Appendix B", "unclear wording"): "The second condition for a pivotal placement "
    "can be read as saying that no child of $v$ is cut. What is meant, and what the formula for "
    "$δ$ uses, is that not all of them are; likewise for $w$.",
}
"""The errata that come from reading: each one's name, place and kind, and then its text."""

NOTES = (
    *(Note(name, at, "misprint", text, erratum=kind) for (name, at, kind), text in _ERRATA.items()),
    *(Note(f"definition-{n}", f"Definition {n}", "definition", s) for n, s in _DEFINITIONS.items()),
    *(
        Note(f"restated-{place[-2:]}", place, "restatement", f"Restates {name}.", restates=name)
        for place, name in _RESTATEMENTS.items()
    ),
    *(Note(name, place, "trusted", text) for (name, place), text in _TRUSTED.items()),
)
