from .checker.check import check_laws
from .checker.report import Report
from .discovery.theory import Discovered, Discovery, discover_laws
from .gallery import MONADS
from .monads import load_monad

__all__ = [
    "MONADS",
    "Discovered",
    "Discovery",
    "Report",
    "check_laws",
    "discover_laws",
    "load_monad",
]
