"""The toolkit's packages have short names, which a user's own files may take."""

import os
import sys
from importlib.util import find_spec

ROOT = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))

# Read by its path, since `cat` may not be ours.
_listed: dict[str, tuple[str, ...]] = {}
with open(os.path.join(ROOT, "cat", "packages.py"), "rb") as _file:
    exec(_file.read(), _listed)
PACKAGES = _listed["PACKAGES"]


def require_our_packages() -> None:
    """Stop, and name the file, if importing one of our packages would give something else."""
    for name in PACKAGES:
        if name in sys.modules:
            file = getattr(sys.modules[name], "__file__", None)
        else:
            file = spec.origin if (spec := find_spec(name)) else None
        if file and os.path.realpath(file) != os.path.realpath(f"{ROOT}/{name}/__init__.py"):
            culprit = file.removesuffix(os.sep + "__init__.py")
            message = f"{culprit} hides memocat's own package `{name}`; rename it"
            if not _is_the_command():
                raise ImportError(message, name=name, path=file)
            print(f"memocat: {message}, or run `memocat` from another folder", file=sys.stderr)
            sys.exit(2)


def hidden_in(folder: str) -> list[str]:
    """The files in a folder that cannot be imported, since our packages have their names."""
    files = (f"{name}{end}" for name in PACKAGES for end in (".py", "/__init__.py"))
    return [f for f in files if folder != ROOT and os.path.isfile(os.path.join(folder, f))]


def _is_the_command() -> bool:
    """While `python -m` imports a package, the first argument is "-m"."""
    return os.path.basename(sys.argv[0]).removesuffix(".exe") in ("-m", "memocat")
