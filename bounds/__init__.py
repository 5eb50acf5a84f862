"""Certified bounds for Li and Scheder's "Impatient PPSZ - a Faster Algorithm for CSP".

The public names are listed in __init__.pyi, and each is imported on first use.
"""

import sys
from types import ModuleType

import lazy_loader

from bounds import _compat

__version__ = "0.3.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


class _Package(ModuleType):
    """Keeps `bounds.check` the function. An import of check.py would put that module there."""

    def __setattr__(self, name: str, value: object) -> None:
        if name != "check" or not isinstance(value, ModuleType):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
_compat.install()
