"""Watching a user's monad, so that a fault in it is reported at their own line."""

import copy
import inspect
import sysconfig
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from cat.errors import IllFormed, LimitExceeded, MemocatError
from cat.opaque import Inspected
from presheaf.laws.given import NoCase
from presheaf.monad import Computation, Monad

_ROOT = Path(__file__).resolve().parents[2]
_NOT_THE_USERS = (
    *(_ROOT / package for package in ("cat", "presheaf", "coend", "lang", "memocat")),
    *(Path(sysconfig.get_path(kind)).resolve() for kind in ("stdlib", "purelib", "platlib")),
)


class MonadFault(MemocatError):
    """A monad raised, returned an ill-formed element, or branched on a symbolic weight."""


def is_ours(T: Monad) -> bool:
    """Whether the monad is one of the toolkit's, with nothing overridden."""
    return type(T).__module__.startswith("coend.") and not vars(T)


def guarded(T: Monad) -> Monad:
    """A copy of T that validates what each of the user's own methods returns."""
    watched = copy.copy(T)
    for name, method in inspect.getmembers(type(T), inspect.isfunction):
        users = is_users(method.__code__.co_filename) and name not in vars(T)
        if users and any(_computes(vars(cls).get(name)) for cls in type(T).__mro__):
            vars(watched)[name] = _watch(getattr(watched, name))
    return watched


def _computes(method: Any) -> bool:
    """Whether a method is an operation, or is annotated as returning a computation."""
    law, returns = (
        getattr(method, "law", None),
        getattr(method, "__annotations__", {}).get("return"),
    )
    return returns in (Computation, "Computation") or (
        law is not None and law.equations is not method
    )


def _watch(method: Callable[..., Any]) -> Callable[..., Computation]:
    def watched(*arguments: Any, **options: Any) -> Computation:
        with _blaming(method):
            m = method(*arguments, **options)
            if not isinstance(m, Computation):
                raise IllFormed(f"{method.__name__} must return a Computation, not {m!r}")

        def run(state: Any) -> Any:
            with _blaming(method):
                outcome = m(state)
                m.monad.validate(m.type, m.world, outcome)
                return outcome

        return replace(m, run=run)

    return watched


@contextmanager
def _blaming(method: Callable[..., Any]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        vars(error).setdefault("blamed", method)
        raise


@contextmanager
def faults_reported(T: Monad, what: Callable[[], str], *suspects: Any) -> Iterator[None]:
    """Turn whatever the block raises into a MonadFault that says what was being checked."""
    try:
        yield
    except (Inspected, LimitExceeded, MonadFault, NoCase):
        raise
    except (Exception, SystemExit) as error:
        raise MonadFault(f"{what()}: {explain(error, *suspects, type(T))}") from error


def explain(error: BaseException, *suspects: Any) -> str:
    """The error in one line, with the user's innermost line or else a suspect's first."""
    kind = "" if isinstance(error, MemocatError) else f"{type(error).__name__}: "
    frames = traceback.extract_tb(error.__traceback__)
    places = [(frame.filename, frame.lineno) for frame in reversed(frames)]
    for suspect in (getattr(error, "blamed", None), *suspects):
        try:
            places.append((inspect.getfile(suspect), inspect.getsourcelines(suspect)[1]))
        except (OSError, TypeError):
            continue
    where = next((f" ({file}, line {line})" for file, line in places if is_users(file)), "")
    return f"{kind}{error}{where}"


def is_users(file: str) -> bool:
    if file.startswith(("<frozen", "<string>")) or file.endswith(".pyx"):
        return False
    return not any(Path(file).resolve().is_relative_to(folder) for folder in _NOT_THE_USERS)
