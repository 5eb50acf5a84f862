"""Certified bounds for Li and Scheder's "Impatient PPSZ - a Faster Algorithm for CSP".

The public names are listed in __init__.pyi, and each is imported on first use.
"""

import lazy_loader

from bounds import _compat, check

del check  # The name belongs to the function. Imported any later, the module would take it over.

__version__ = "0.3.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

_compat.install()
