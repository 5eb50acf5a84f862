"""The sentences that go with a result: what its analysis does, and whose it is."""

DERIVED_HERE = "derived in this project by language models, and not refereed"

CHARGES = {
    "paper": "The paper's analysis charges a privileged variable cθ (Corollary 18).",
    "sharpened": "The sharpened analysis charges a privileged variable only c∫R^L dp over [0, θ].",
    "deep": "The deep analysis follows impatience below level 3.",
}

ATTRIBUTIONS = {
    "paper": f"{CHARGES['paper']} The paper gives no values; the counts behind ε_priv are derived "
    "in this project.",
    "sharpened": f"{CHARGES['sharpened']} It is not the authors': it is {DERIVED_HERE}.",
    "deep": f"{CHARGES['deep']} It is not the authors': it is {DERIVED_HERE}.",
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
TOO_GOOD = "A saving exceeds the whole exponent, so the formulas cannot be right."
NOT_VANISHING = "An ε above c is suspect. Check that the gain vanishes as c tends to 0."
UNKNOWN = f"{USERS} {ASSUMED_OF_A_BALANCE}"

NOTHING_SAVED = "The search found no θ that saves anything at this c. Try a smaller c, or `best`."


def of_the_user(name: str) -> tuple[str, str]:
    """The name and the label of a user's analysis."""
    return f"user:{name}", f"{name} (the user's own analysis)"


def users_note(assumed: str, words: str) -> str:
    return f"{USERS} {assumed}" + (f" In the user's words: {words}" if words else "")
