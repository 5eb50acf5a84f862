"""The entries that no computation here decides, each with the reason."""

from bounds.claims.entries import Note

UNAFFECTED = "Theorem 1 is not affected."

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
    ("delta-counts", "Proposition 17, proof"): "The formulas for δ, which count nodes of a tree. "
    "They are derived in this project and not refereed; the tests compare them with an exact "
    "computation on the top three levels.",
    ("cost-bounds", "Theorem 1, proof"): "The reasoning from the lemmas about formulas to the "
    "numbers: up to an error that vanishes with the height, a non-privileged variable costs at "
    "most S − net, a privileged one costs PPSZ at most S − ε_priv, and the costs give the running "
    "time. It is the paper's, with this project's unrefereed corrections to Lemma 8 and Appendix "
    "B. It concerns all formulas, and no computation here follows it.",
    ("sharpened-argument", "beyond Corollary 18"): "That a privileged variable costs at most "
    "S − ε_priv + c∫R^L dp. It is derived in this project, by language models, and not refereed.",
    ("best-theta", "beyond Theorem 1"): "That gain and loss are convex in θ as long as W > R, by "
    "which the maximum of ε over all θ is bounded from above. It is derived in this project and "
    "not refereed. No lower bound on ε needs it.",
    ("rival-bases", "Introduction"): "That PPSZ, PPZ and the algorithms of Schöning and of Beigel "
    "and Eppstein have the bases that their authors published.",
}
_MISPRINTS = {
    ("uniqueness", "Theorem 1"): "The statement omits the assumption of exactly one solution, "
    "which the abstract and the analysis make. Theorem 1 is to be read with it.",
    ("lemma-7-name", "Lemma 7"): f"Both formulas say PPSZ for ImpatientPPSZ. {UNAFFECTED}",
    ("algorithm-3", "Algorithm 3"): "Clause nodes up to and including height h − 1 need a label, "
    f"and β_w extends β_u, since v has no assignment label. {UNAFFECTED}",
    ("example", "Section 3, example"): "The clause (yab ≠ 133) should be (yab ≠ 233), and the "
    f"variables already set are u, v, a, b, z. {UNAFFECTED}",
    ("monotone", "Appendices A and D"): "A^imp also depends on the other variables' marks, which "
    "are not independent of their places. With three ordered states for each (before p; later "
    f"and eligible; neither) the events are monotone, and the proofs go through. {UNAFFECTED}",
    ("conditions", "Corollary 18, Proposition 31"): "The first is for privileged x only. The "
    "second is for p ≤ θ, and its proof replaces R by p next to W − R, which needs W ≥ R. "
    f"{UNAFFECTED}",
    ("pivotal", "Appendix B"): "The second condition for a pivotal placement should say that not "
    f"all children of v are cut, and likewise for w. The formula has it right. {UNAFFECTED}",
    ("rival-range", "Introduction"): "Beigel and Eppstein's base 0.4518·d is for d ≥ 4; at d = 3 "
    f"theirs is 1.3645. {UNAFFECTED}",
    ("n-is-l", "Appendix B"): f"In 1 − 1/N, N stands for L. {UNAFFECTED}",
    ("missing-child", "Appendix B"): "A missing child is reduced to a repeated level-3 label, "
    "which may not exist. delta-worst treats that case directly, and it saves no less. "
    f"{UNAFFECTED}",
    ("l-is-one", "Propositions 13 and 28"): "At d = k = 2, Proposition 13 gives R(0) = 1 although "
    "nothing is cut at p = 0, and R ≤ p + 4p^L fails. The paper has d ≥ 3 in mind. "
    f"{UNAFFECTED}",
    ("indices", "Lemmas 12 and 19 to 21"): "The cost of x is written with A_(x,c)^imp where "
    "A_x^imp is meant; case 3(b) of LocalImpCut names v where v's children are meant; Cut in "
    "Lemma 12 is Cut_p at p = π(x); in Appendix C the literals of C_i should run up to z_k; and "
    f"in Appendix D, c runs up to d − 1. {UNAFFECTED}",
}

NOTES = (
    *(Note(f"definition-{n}", f"Definition {n}", "definition", s) for n, s in _DEFINITIONS.items()),
    *(
        Note(f"restated-{place[-2:]}", place, "restatement", f"Restates {name}.", restates=name)
        for place, name in _RESTATEMENTS.items()
    ),
    *(Note(*key, "trusted", text) for key, text in _TRUSTED.items()),
    *(Note(*key, "misprint", text) for key, text in _MISPRINTS.items()),
)
