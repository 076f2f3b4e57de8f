"""The toolkit's packages have short names, which a user's files or other software may take."""

import os
import sys
from contextlib import suppress
from importlib.util import find_spec
from typing import NoReturn

ROOT = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))
APART = "install memocat in a separate environment"


def require_our_packages() -> None:
    """Stop, and name the cause, if importing one of our packages would give something else."""
    _require("cat")
    from cat.packages import PACKAGES

    for name in PACKAGES[1:-1]:
        _require(name)


def _require(name: str) -> None:
    ours = os.path.join(ROOT, name, "__init__.py")
    if name in sys.modules:
        file = getattr(sys.modules[name], "__file__", None)
    else:
        file = spec.origin if (spec := find_spec(name)) else None
    if file and os.path.realpath(file) != os.path.realpath(ours):
        culprit = file.removesuffix(os.sep + "__init__.py")
        advice = f"rename it or work in another folder; if a distribution put it there, {APART}"
        _stop(f"{culprit} hides memocat's own package `{name}`; {advice}")
    with suppress(FileNotFoundError), open(ours, "rb") as source:
        if b"from cat.released import exports" in source.read():
            return
    _stop(f"another distribution has overwritten or removed memocat's package `{name}`; {APART}")


def _stop(message: str) -> NoReturn:
    # While `python -m` imports a package, the first argument is "-m".
    if os.path.basename(sys.argv[0]).removesuffix(".exe") not in ("-m", "memocat"):
        raise ImportError(message)
    print(f"memocat: {message}", file=sys.stderr)
    sys.exit(2)


def hidden_in(folder: str) -> list[str]:
    """The files in a folder that cannot be imported, since our packages have their names."""
    from cat.packages import PACKAGES

    files = (f"{name}{end}" for name in PACKAGES for end in (".py", "/__init__.py"))
    return [f for f in files if folder != ROOT and os.path.isfile(os.path.join(folder, f))]
