"""A fingerprint of the code that a proof is about."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path

from cat.errors import MemocatError
from memocat.monads import MonadFile, MonadSource
from presheaf.laws.guard import is_users
from presheaf.laws.plan import Plan

_PACKAGES = ("cat", "presheaf", "coend")


@cache
def toolkit_digest() -> str:
    """Of the packages that hold the mathematics, whatever their line ends."""
    root = Path(__file__).parents[2]
    files = [file for package in _PACKAGES for file in (root / package).rglob("*.py")]
    texts = sorted(file.read_text(encoding="utf-8") for file in files)
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()


def digest(plan: Plan, source: MonadSource | None) -> str:
    """Of the toolkit's mathematics, the files that define the monad, and their imports."""
    texts = [toolkit_digest().encode(), repr(sorted(vars(plan.monad).items())).encode()]
    modules = {c.__module__ for X in (plan.monad, *plan.types) for c in type(X).__mro__}
    if isinstance(source, MonadFile):
        texts.append(source.attribute.encode())
        modules.add(source.module().__name__)
    pending = []
    for name in modules:
        if name.partition(".")[0] not in (*_PACKAGES, *sys.stdlib_module_names):
            module = sys.modules.get(name)
            if not (
                module and (file := getattr(module, "__file__", None)) and Path(file).is_file()
            ):
                raise MemocatError("a checkpoint needs a monad that is defined in a file")
            pending.append((Path(file).resolve(), module.__package__))
    found: dict[Path, bytes] = {}
    while pending:
        path, package = pending.pop()
        if path not in found:
            found[path] = path.read_bytes()
            pending += _users_imports(found[path], package)
    return hashlib.sha256(b"\0".join(texts + sorted(found.values()))).hexdigest()


def _users_imports(text: bytes, package: str | None) -> Iterator[tuple[Path, str | None]]:
    """The user's own files that a module imports, each with its package."""
    for node in ast.walk(ast.parse(text)):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        if isinstance(node, ast.ImportFrom):
            parent = "." * node.level + (node.module or "")
            names = [
                parent,
                *(parent + "." * bool(node.module) + alias.name for alias in node.names),
            ]
        for name in names:
            with suppress(ImportError, ValueError):
                spec = find_spec(resolve_name(name, package))
                if spec and spec.origin and spec.origin.endswith(".py") and is_users(spec.origin):
                    yield Path(spec.origin).resolve(), spec.parent
