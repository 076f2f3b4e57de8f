"""Finite categories, their limits and colimits, and categories of worlds.

The exports are listed in `__init__.pyi`, and each is imported on first use.
"""

import time

from cat.released import exports

IMPORTED = time.time()
"""When the toolkit began to load. A file changed since then may not be the code that runs."""

__getattr__, __dir__, __all__ = exports(__name__, __file__)
