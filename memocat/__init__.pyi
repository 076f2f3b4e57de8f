from .checker.check import check_laws
from .checker.report import Report
from .gallery import MONADS
from .monads import load_monad

__all__ = ["MONADS", "Report", "check_laws", "load_monad"]
