"""The error that blames the caller."""


class InputError(ValueError):
    """Bad input. Any other ValueError is a fault of this library, and is not reported as input."""
