"""Certified bounds for Li and Scheder's "Impatient PPSZ - a Faster Algorithm for CSP".

The public names are listed in __init__.pyi, and each is imported on first use.
"""

import sys
from importlib.util import find_spec, module_from_spec

import lazy_loader

from bounds import _compat

__version__ = "0.4.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def _register_checker() -> None:
    """Enter check.py in sys.modules now, and run it on first use.

    An import of a module that is not there yet would put it in place of the function `check`.
    """
    spec = find_spec("bounds.check")
    module = module_from_spec(spec)

    def load(name: str) -> object:
        if name == "CheckedRow":  # stored verdicts look for their class here
            return __getattr__(name)
        if "check_row" not in vars(module):
            spec.loader.exec_module(module)
        return object.__getattribute__(module, name)

    module.__getattr__ = load
    sys.modules.setdefault(spec.name, module)


_register_checker()
_compat.install()
