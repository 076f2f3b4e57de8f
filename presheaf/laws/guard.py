"""Watching a user's monad, so that a fault in it is reported at their own line."""

import copy
import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum
from fractions import Fraction
from functools import partial, wraps
from types import FunctionType, MethodType, ModuleType
from typing import Any

from cat.errors import IllFormed, LimitExceeded, MemocatError
from cat.inspection.opaque import Inspected
from cat.inspection.packages import PACKAGES
from cat.inspection.watch import is_toolkits, is_users
from cat.worlds import Worlds
from presheaf.computation import running
from presheaf.effects.wrapper import Wrapper
from presheaf.laws.given import NoCase
from presheaf.monad import Computation, Monad
from presheaf.weight import Symbolic


class MonadFault(MemocatError):
    """A monad raised, returned an ill-formed element, or branched on a symbolic weight."""


def is_our_class(cls: type) -> bool:
    return cls.__module__.partition(".")[0] in PACKAGES


def is_our_function(function: object) -> bool:
    function = function.func if isinstance(function, partial) else function
    code = getattr(inspect.unwrap(function), "__code__", None) if callable(function) else None
    return code is not None and is_toolkits(code.co_filename)


def is_ours(value: object) -> bool:
    """Whether a monad is one of the toolkit's, holding nothing but its parts and plain data."""
    match value:
        case None | str() | int() | Fraction() | Symbolic() | Enum():
            return True
        case tuple() | frozenset():
            return all(map(is_ours, value))
        case Worlds():
            return is_our_class(type(value)) and is_our_class(type(value.empty))
        case FunctionType() | MethodType():
            return is_our_function(value) and not getattr(value, "__closure__", None)
    return is_our_class(type(value)) and all(map(is_ours, getattr(value, "__dict__", {}).values()))


def adds_only_operations(T: Monad) -> bool:
    """Whether T is one of the toolkit's monads but for operations, equations and plain data."""
    if isinstance(T, Wrapper):  # Its methods are ours, but they call on its parts.
        return is_ours(T)
    ours = [cls for cls in type(T).__mro__ if is_our_class(cls)]
    inherited = {name: member for cls in reversed(ours) for name, member in vars(cls).items()}
    names = (name for name, member in inherited.items() if not hasattr(member, "law"))
    parts = (getattr(T, name) for name in ("base", *names) if not name.startswith(("__", "_abc")))
    return all(map(is_ours, parts))


def users_modules(T: Monad, *others: object) -> set[ModuleType]:
    """Those that define a monad, its store and some other values."""
    stores = (getattr(method, "__self__", None) for method in T._listings().values())
    classes = (cls for part in (T, *stores, *others) for cls in type(part).__mro__)
    modules = (sys.modules.get(cls.__module__) for cls in classes if not is_our_class(cls))
    return {m for m in modules if m and m.__name__ not in sys.stdlib_module_names}


def clear_caches(T: Monad) -> None:
    """Those of `functools`, in the functions and classes of the user's modules."""
    for module in users_modules(T):
        ours = (x for x in vars(module).values() if getattr(x, "__module__", "") == module.__name__)
        for x in ours:
            for member in vars(x).values() if isinstance(x, type) else [x]:
                if clear := getattr(getattr(member, "__func__", member), "cache_clear", None):
                    clear()


def guarded(T: Monad) -> Monad:
    """A copy of T that validates what each of the user's own methods returns."""
    watched = copy.copy(T)
    for name, part in vars(T).items() if isinstance(T, Wrapper) else ():
        if isinstance(part, Monad):
            vars(watched)[name] = guarded(part)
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
    computes = returns is Computation or str(returns).partition("[")[0].endswith("Computation")
    return computes or (law is not None and law.equations is not method)


def _watch(method: Callable[..., Any]) -> Callable[..., Computation]:
    @wraps(method)
    def watched(*arguments: Any, **options: Any) -> Computation:
        def run(state: Any) -> Any:
            try:
                outcome = m(state)
                m.monad.validate(m.type, m.world, outcome)
            except Exception as error:
                vars(error).setdefault("blamed", method)
                raise
            return outcome

        try:
            if not isinstance(m := method(*arguments, **options), Computation):
                raise IllFormed(f"{method.__name__} must return a Computation, not {m!r}")
        except Exception as error:
            vars(error).setdefault("blamed", method)
            raise
        return running(m, run)

    return watched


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
    blamed: Any = getattr(error, "blamed", None)
    for suspect in (blamed, *suspects):
        try:
            places.append((inspect.getfile(suspect), inspect.getsourcelines(suspect)[1]))
        except (OSError, TypeError):
            continue
    where = next((f" ({file}, line {line})" for file, line in places if is_users(file)), "")
    return f"{kind}{error}{where}"
