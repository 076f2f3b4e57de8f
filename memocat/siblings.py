"""The modules that a monad's file imports from its own folder.

Python keeps a module once imported, and trusts bytecode of the right size and second. Either
could have us check code that the user has since edited. So these are run from their text.
"""

import linecache
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import invalidate_caches
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType

from cat.watch import is_users

FILE_MODULE = "memocat_user_"
"""How the module of a FILE.py:NAME is named, before a digest of its text."""


class Text(Loader):
    """Loads a module from a text, whatever its file holds by now."""

    def __init__(self, path: str, source: bytes, package: bool = False) -> None:
        self.path, self.source, self.package = path, source, package

    def exec_module(self, module: ModuleType) -> None:
        code = compile(self.source, self.path, "exec", dont_inherit=True)
        lines = decode_source(self.source).splitlines(keepends=True)
        linecache.cache[self.path] = (len(self.source), None, lines, self.path)
        module.__file__, module.__loader__ = self.path, self
        exec(code, vars(module))

    def is_current(self) -> bool:
        with suppress(OSError):
            return Path(self.path).read_bytes() == self.source
        return False


class _Siblings(MetaPathFinder):
    def __init__(self) -> None:
        self.folders: list[str] = []
        """The latest is first."""
        self.added: set[str] = set()
        self.loaded: dict[str, Text] = {}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] in sys.stdlib_module_names:
            return None
        spec = PathFinder.find_spec(name, path)
        if not (spec and spec.origin and spec.origin.endswith(".py") and is_users(spec.origin)):
            return None
        home = Path(spec.origin).parents[name.count(".") + (spec.parent == name)]
        if str(home.resolve()) not in self.folders:
            return None
        text = Text(spec.origin, Path(spec.origin).read_bytes(), spec.parent == name)
        spec.loader = self.loaded[name] = text
        return spec


_SIBLINGS = _Siblings()


def allow(folder: str) -> None:
    """Let a folder's modules be imported: after installed ones, and before an earlier monad's."""
    _SIBLINGS.folders = list(dict.fromkeys([folder, *_SIBLINGS.folders]))
    if folder in _SIBLINGS.added or folder not in sys.path:
        _SIBLINGS.added.add(folder)
        ours = [known for known in _SIBLINGS.folders if known in _SIBLINGS.added]
        sys.path[:] = [entry for entry in sys.path if entry not in _SIBLINGS.added] + ours
    if _SIBLINGS not in sys.meta_path:
        finders: list[object] = [*sys.meta_path, PathFinder]
        sys.meta_path.insert(finders.index(PathFinder), _SIBLINGS)


def refresh(folder: str) -> None:
    """Forget what was loaded, if any of it is edited or has a namesake in this folder."""
    allow(folder)
    invalidate_caches()

    def is_stale(name: str, text: Text) -> bool:
        mine = None if "." in name else PathFinder.find_spec(name, [folder])
        other = mine and mine.origin and Path(mine.origin).resolve() != Path(text.path).resolve()
        return bool(other) or not text.is_current()

    if any(is_stale(name, text) for name, text in _SIBLINGS.loaded.items()):
        for name in list(sys.modules):
            above = (loaded for loaded in _SIBLINGS.loaded if loaded.startswith(f"{name}."))
            namespace = any(above) and not getattr(sys.modules[name], "__file__", None)
            if name in _SIBLINGS.loaded or name.startswith(FILE_MODULE) or namespace:
                del sys.modules[name]
        _SIBLINGS.loaded.clear()
