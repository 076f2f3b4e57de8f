"""Finding a monad by its name, or loading a user's own from a file.

The gallery is imported only if a name is looked up in it.
"""

from __future__ import annotations

import hashlib
import sys
from contextlib import redirect_stdout
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

import coend
from cat.worlds import Worlds
from memocat import siblings
from memocat.exits import BadChoice
from memocat.shadowing import hidden_in
from presheaf.monads.guard import explain
from presheaf.monads.monad import Monad
from presheaf.monads.pointwise import AnyMonad, Pointwise
from presheaf.monads.sets import SetMonad

if TYPE_CHECKING:
    from memocat.gallery import MONADS as MONADS


@dataclass(frozen=True)
class MonadFile:
    """A user's file with its text, so that a worker can load it without seeing the file."""

    path: str
    attribute: str
    source: bytes

    def load(self) -> Monad:
        module = self.module()
        if (found := vars(module).get(self.attribute)) is None:
            names = [
                name
                for name, value in vars(module).items()
                if isinstance(value, Monad | SetMonad)
                or (_is_monad_class(value) and value.__module__ == module.__name__)
            ]
            raise BadChoice.among(
                f"monad in {self.path}", self.attribute, names or ["(it has none)"]
            )
        if _is_monad_class(found):
            try:
                found = found()
            except Exception as error:
                raise BadChoice(f"cannot make {self.attribute}: {explain(error, found)}") from error
        return usable(found, f"{self.path}:{self.attribute}")

    def refresh(self) -> None:
        """Have the next load see any edits to the modules beside the file."""
        siblings.refresh(self._folder)

    @property
    def _folder(self) -> str:
        return str(Path(self.path).resolve().parent)

    def module(self) -> ModuleType:
        digest = hashlib.sha256(self.path.encode(errors="replace") + self.source).hexdigest()
        name = siblings.FILE_MODULE + digest[:16]
        if name in sys.modules:
            return sys.modules[name]
        module = sys.modules[name] = ModuleType(name)
        siblings.allow(self._folder)
        try:
            with redirect_stdout(sys.stderr):
                siblings.Text(self.path, self.source).exec_module(module)
        except BaseException as error:
            del sys.modules[name]
            if not isinstance(error, Exception | SystemExit):
                raise
            hints = [
                f"; your {file} cannot be imported, as a package of memocat has its name"
                for file in hidden_in(self._folder)
                if isinstance(error, ImportError | AttributeError)
            ]
            raise BadChoice(f"cannot load {self.path}: {explain(error)}{''.join(hints)}") from error
        return module


MonadSource = Monad | MonadFile


def locate(monad: str | AnyMonad) -> MonadSource:
    """From a name, FILE.py:NAME, a monad or its class."""
    if not isinstance(monad, str):
        return usable(monad() if isinstance(monad, type) else monad, repr(monad))
    path, _, attribute = monad.rpartition(":")
    if not path.endswith(".py"):
        from memocat.gallery import MONADS

        if monad not in MONADS:
            raise BadChoice.among("monad", monad, [*MONADS, "or FILE.py:NAME"])
        return MONADS[monad]
    try:
        file = MonadFile(path, attribute, Path(path).read_bytes())
    except OSError as error:
        raise BadChoice(f"cannot read {path}: {error.strerror}") from None
    file.refresh()
    return file


def load(source: MonadSource) -> Monad:
    return source.load() if isinstance(source, MonadFile) else source


def load_monad(name: str) -> Monad:
    """The monad of a name, or of FILE.py:NAME. Loading a file runs it."""
    return load(locate(name))


def load_model(name: str) -> coend.Model:
    """A monad that can interpret the language."""
    from memocat.gallery import MONADS

    models = [n for n, T in MONADS.items() if isinstance(T, coend.Model) and not T.assumption]
    if name not in models and ".py:" not in name:
        raise BadChoice.among("model of the language", name, [*models, "or FILE.py:NAME"])
    if not isinstance(T := load_monad(name), coend.Model):
        raise BadChoice(f"{name} is no model of the language: it must be a coend.Model")
    return T


def usable(T: object, name: str) -> Monad:
    T = Pointwise(T) if isinstance(T, SetMonad) else T
    if not isinstance(T, Monad):
        raise BadChoice(f"{name} is not a monad: it must be a presheaf.Monad, or a class of one")
    if not isinstance(getattr(T, "base", None), Worlds):
        raise BadChoice(f"{name} needs a `base`: cat.BiGrph, cat.Inj, or your own cat.Worlds")
    return T


def _is_monad_class(value: object) -> bool:
    return isinstance(value, type) and issubclass(value, Monad | SetMonad)


def __getattr__(name: str) -> object:
    """`MONADS`, on first use."""
    if name != "MONADS":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module("memocat.gallery").MONADS
