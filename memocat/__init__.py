"""The command line, the named monads, reports, and law checks on many cores.

The exports are listed in `__init__.pyi`, and each is imported on first use.
"""

import lazy_loader

from memocat.shadowing import require_our_packages

require_our_packages()

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
