"""The four verdicts."""

from enum import StrEnum


class Status(StrEnum):
    """From best to worst. Each equals, and prints as, its own name in lower case."""

    PROVED = "proved"
    CHECKED = "checked"
    UNDECIDED = "undecided"
    REFUTED = "refuted"

    def __repr__(self) -> str:
        return repr(self.value)
