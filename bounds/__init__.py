"""Certified bounds for Li and Scheder's "Impatient PPSZ - a Faster Algorithm for CSP".

The public names are listed in __init__.pyi, and each is imported on first use.
"""

import lazy_loader

from bounds import migrations

__version__ = "0.5.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

migrations.install()
