"""The four verdicts."""

from enum import StrEnum


class Status(StrEnum):
    """A verdict, from best to worst. Each equals its own name in lower case, and prints as that."""

    PROVED = "proved"
    CHECKED = "checked"
    UNDECIDED = "undecided"
    REFUTED = "refuted"

    def __repr__(self) -> str:
        return repr(self.value)
