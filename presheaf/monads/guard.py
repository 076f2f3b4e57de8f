"""Validating what a monad's code returns, so that a fault in it is reported at its own line."""

import inspect
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from types import MethodType
from typing import Any

from cat.errors import IllFormed, LimitExceeded, MemocatError
from cat.watch import is_users, unwatched
from cat.worlds.opaque import Inspected
from presheaf.monads.choices import NoCase
from presheaf.monads.computation import Computation, Outcome, running
from presheaf.monads.monad import Monad
from presheaf.monads.operations import Method, operations_of
from presheaf.monads.wrapper import Wrapper

Inspector = Callable[[Computation, Outcome], None]
_STRUCTURE = ("unit", "bind", "act", "map", "join", "strength", "pair", "chain", "lift")


class MonadFault(MemocatError):
    """A monad raised, returned an ill-formed element, or branched on a symbolic weight."""


def validate(m: Computation, outcome: Outcome) -> None:
    with unwatched():
        m.monad.validate(m.type, m.world, outcome)


def guarded(T: Monad, inspector: Inspector = validate) -> Monad:
    """A copy of T that shows the inspector each outcome of its structure and its operations."""
    watched = T._twin()
    for name, part in vars(T).items():
        if isinstance(part, Monad) and part is not T:
            vars(watched)[name] = guarded(part, inspector)
    for name in {*_STRUCTURE, *(op.method for op in operations_of(T).values())}:
        method = getattr(watched, name, None)
        if inspect.ismethod(method) and method.__func__ is not vars(Monad).get(name):
            vars(watched)[name] = MethodType(
                _watch(name, method.__func__, inspector), method.__self__
            )
    return watched


def _watch(name: str, method: Callable[..., Any], inspector: Inspector) -> Method:
    @wraps(method, updated=())
    def watched(*arguments: Any, **options: Any) -> Computation:
        def run(state: Any) -> Any:
            try:
                inspector(m, outcome := m(state))
            except Exception as error:
                vars(error).setdefault("blamed", method)
                raise
            return outcome

        try:
            if not isinstance(m := method(*arguments, **options), Computation):
                raise IllFormed(f"{name} must return a Computation, not {m!r}")
        except Exception as error:
            vars(error).setdefault("blamed", method)
            raise
        return running(m, run)

    return watched


def clear_caches(T: Monad) -> None:
    """Those of `functools`, in the classes of T and of its store, and beside them."""
    classes = (cls for part in (T, T.store) for cls in type(part).__mro__)
    members = [getattr(x, "__func__", x) for cls in classes for x in vars(cls).values()]
    modules = {id(x.__globals__): x.__globals__ for x in members if inspect.isfunction(x)}
    for names in modules.values():
        here = names.get("__name__")
        members += (x for x in names.values() if getattr(x, "__module__", None) == here)
    for member in members:
        if clear := getattr(member, "cache_clear", None):
            clear()


@contextmanager
def faults_reported(T: Monad, what: Callable[[], str], *suspects: Any) -> Iterator[None]:
    """Turn whatever the block raises into a MonadFault that says what was being checked."""
    try:
        yield
    except (Inspected, LimitExceeded, MonadFault, NoCase):
        raise
    except (Exception, SystemExit) as error:
        written = type(getattr(T, "monad", T))  # For a monad on sets, its own class.
        raise MonadFault(f"{what()}: {explain(error, *suspects, written)}") from error


def explain(error: BaseException, *suspects: Any) -> str:
    """The error in one line, with the user's innermost line or else a suspect's first."""
    if isinstance(error, MemoryError):  # That is no line's fault.
        raise error
    if isinstance(error, MonadFault):
        return str(error)
    kind = "" if isinstance(error, MemocatError) else f"{type(error).__name__}: "
    frames = traceback.extract_tb(error.__traceback__)
    places = [(frame.filename, frame.lineno) for frame in reversed(frames)]
    homes = set()
    blamed: Any = getattr(error, "blamed", None)
    for suspect in (blamed, *suspects):
        with suppress(OSError, TypeError):
            places.append((inspect.getfile(suspect), inspect.getsourcelines(suspect)[1]))
            if inspect.isclass(suspect) and not issubclass(suspect, Wrapper):
                homes.add(places[-1][0])
    # A new effect may lie among the toolkit's own files.
    found = [p for p in places if is_users(p[0])] or [p for p in places if p[0] in homes]
    return f"{kind}{error}" + "".join(f" ({file}, line {line})" for file, line in found[:1])
