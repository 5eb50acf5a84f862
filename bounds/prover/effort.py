"""A budget of work. It counts steps and not time, so a verdict is the same on every machine."""

from bounds.runtime.errors import PrecisionError


class Effort:
    """The steps that are left. One is about the work of handling one term of a polynomial."""

    def __init__(self, steps: int, parent: "Effort | None" = None) -> None:
        self.left, self._parent = steps, parent

    def spend(self, steps: int) -> None:
        """Pay for work before it is done. If too little is left, raise and spend nothing."""
        if steps > self.left:
            raise PrecisionError("the effort ran out")
        if self._parent:
            self._parent.spend(steps)
        self.left -= steps

    def half(self) -> "Effort":
        """A budget for one attempt, which leaves enough for the next."""
        return Effort(self.left // 2, self)
