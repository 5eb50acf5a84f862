"""The sentences that go with a result: what its analysis does, and whose it is."""

DERIVED_HERE = "derived in this project by language models, and not refereed"
_OURS = f"It is not the authors': it is {DERIVED_HERE}."

CHARGES = {
    "paper": "The paper's analysis charges a privileged variable cθ (Corollary 18).",
    "sharpened": "The sharpened analysis charges a privileged variable only c∫R^L dp over [0, θ].",
    "deep": "The deep analysis follows impatience below level 3.",
    "averaged": "The averaged analysis follows impatience to full depth.",
}

ATTRIBUTIONS = {name: f"{charge} {_OURS}" for name, charge in CHARGES.items()} | {
    "paper": f"{CHARGES['paper']} The paper gives no values; the counts behind ε_priv are derived "
    "in this project."
}

USERS = "This analysis is the user's own, and neither the paper's nor this project's."
ASSUMED_OF_A_PENALTY = (
    "It is assumed, not checked, that its penalty bounds what eligibility costs a privileged "
    "variable. Given that, the numbers are certified."
)
ASSUMED_OF_A_BALANCE = (
    "It is assumed, not checked, that its gain, loss and margin bound every variable's cost on "
    "every formula with one solution. Given that, the numbers are certified."
)
ASSUMED_OF_FORMULAS = (
    "The numbers are certified for its formulas, but the argument is the user's: that they bound a "
    "running time is assumed, not checked."
)
UNKNOWN = f"{USERS} {ASSUMED_OF_A_BALANCE}"

NOTHING_SAVED = "The search found no θ that saves anything at this c. Try a smaller c, or `best`."
MANY_SOLUTIONS = f"The step from one solution to any number of them is {DERIVED_HERE}."
SO_IS_THE_STEP = "So is the step from one solution to any number of them."
SAVING_LOST = (
    "Where g < 0, our proof for many solutions loses the saving, and more. The bound shown is then "
    "that of PPSZ itself, and lies above S."
)
