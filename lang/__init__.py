"""The language: syntax, types, operational semantics and the denotation functor.

The exports are listed in `__init__.pyi`, and each is imported on first use.
"""

from cat.released import exports

__getattr__, __dir__, __all__ = exports(__name__, __file__)
