"""What a user's function can read, and the state of classes and instances in any process."""

import builtins
import gc
import inspect
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cached_property, reduce
from importlib import import_module
from logging import Logger
from types import (
    BuiltinFunctionType,
    FunctionType,
    GetSetDescriptorType,
    MappingProxyType,
    MemberDescriptorType,
    ModuleType,
)
from weakref import WeakKeyDictionary, WeakValueDictionary

from cat.inspection import held_methods
from cat.packages import PACKAGES
from cat.worlds import Worlds
from cat.worlds.world import World
from coend.store import Store
from memocat.checker.digest.modules import Owner, imports, owner, reads, within
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf

_OPEN_ENDED = {"open", "input", "eval", "exec", "__import__"}
"""Built-in functions through which anything may come."""
_READERS = {
    *("open", "read_text", "read_bytes", "is_file", "isfile", "listdir", "iterdir"),
    *("glob", "rglob", "loadtxt", "read_csv", "import_module", "run_path", "check_output"),
}
"""The usual names of methods and functions that read files."""

ATOMS = (type(None), bool, int, float, complex, str, bytes, type(...), type(NotImplemented))
CONTAINERS = (tuple, list, dict, set, frozenset, MappingProxyType)

_BOOKKEEPING = {
    *("__module__", "__doc__", "__dict__", "__weakref__", "__slotnames__", "__firstlineno__"),
    *("__annotations__", "__annotate_func__", "__annotations_cache__", "__orig_bases__"),
    *("__parameters__", "__dataclass_fields__", "__dataclass_params__", "_abc_impl"),
}
_INERT = (
    *(type(threading.Lock()), type(threading.RLock())),
    *(Logger, MemberDescriptorType, GetSetDescriptorType),
)
_HEAP_TYPE, _IMMUTABLE_TYPE = 1 << 9, 1 << 8


@dataclass(frozen=True)
class Unseen:
    """Something that no fingerprint covers."""

    what: str


def surroundings(function: FunctionType) -> Iterator[object]:
    code, scope = function.__code__, function.__globals__
    for name, *attributes in dict.fromkeys(reads(code)):
        if name in scope:
            yield (value := _follow(scope[name], attributes))
            if value is import_module:
                yield Unseen(f"{function.__qualname__} calls import_module")
            elif value is os.getenv:
                yield os.environ
        elif name in _OPEN_ENDED:
            yield Unseen(f"{function.__qualname__} calls {name}")
        elif name == "globals":
            yield members(scope)
        else:
            yield None if name.startswith("__") else vars(builtins).get(name)
    names = {name for inner in within(code) for name in inner.co_names}
    for name in sorted(names & _READERS):
        if not isinstance(own := scope.get(name), FunctionType) or own.__globals__ is not scope:
            yield Unseen(f"{function.__qualname__} calls {name}")
    if names & {"environ", "getenv"}:
        yield os.environ
    for name, taken in imports(code, scope.get("__package__")):
        yield from _imported(name, taken, names)


def members(scope: dict[str, object]) -> list[tuple[str, object]]:
    """A module's names, but for those that say where it was loaded from."""
    names = (name for name in scope if name == "__getattr__" or not name.startswith(("__", "@")))
    return [(name, scope[name]) for name in sorted(names)]


def _follow(value: object, attributes: list[str]) -> object:
    """Of a module, only the part that is used."""
    for name in attributes:
        if not isinstance(value, ModuleType) or not hasattr(value, name):
            break
        value = getattr(value, name)
    return value


def _imported(name: str, taken: tuple[str, ...], used: set[str]) -> Iterator[object]:
    """Import now what the function would import later, so that it cannot change meanwhile."""
    try:
        with redirect_stdout(sys.stderr):
            module = import_module(name)
            __import__(name, fromlist=taken)
    except (Exception, SystemExit):
        yield None
        return
    if taken:
        yield [getattr(module, member, None) for member in taken]
    else:
        yield module, sys.modules[name.partition(".")[0]]
        if owner(name) is not Owner.USER:
            yield [getattr(module, member, None) for member in sorted(used)]


def is_inert(x: object) -> bool:
    """Whether no result can depend on it."""
    link = type(x).__name__ == "_lru_list_elem"  # `cached` gives its key and its result.
    return link or isinstance(x, _INERT) or x is sys.stdout or x is sys.stderr


def has_identity(x: object) -> bool:
    """Whether code may tell it from a copy, as it does a sentinel."""
    if isinstance(x, type | FunctionType | ModuleType):
        return True
    plain = type(x).__eq__ is object.__eq__ and _is_python(type(x))
    return plain and not isinstance(x, Monad | Store | Presheaf | Worlds)


def is_known_by_name(x: type | FunctionType) -> bool:
    if isinstance(x, type) and _is_compiled(x):
        return True
    found: object = sys.modules.get(x.__module__)
    return reduce(lambda at, name: getattr(at, name, None), x.__qualname__.split("."), found) is x


def is_patchable(cls: type) -> bool:
    """Whether it is a class of a kind that users write, or replace a part of."""
    return issubclass(cls, Monad | Store | Presheaf)


def attributes(cls: type) -> list[tuple[str, object]]:
    return [(name, vars(cls)[name]) for name in sorted(vars(cls).keys() - _BOOKKEEPING)]


def state(x: object) -> list[tuple[str, object]]:
    """The attributes of an instance, but for the toolkit's own caches."""
    if type(x) in CONTAINERS:
        return []
    found = dict(getattr(x, "__dict__", {}))
    found |= held_methods(x) if isinstance(x, Monad) else {}
    for cls in filter(_is_python, type(x).__mro__):
        slots = (name for name, a in vars(cls).items() if isinstance(a, MemberDescriptorType))
        found |= {name: getattr(x, name) for name in slots if hasattr(x, name)}
    return [(name, found[name]) for name in sorted(found) if not _is_our_cache(x, name)]


def contents(x: object, ours: bool, reducer: Callable[[object], object] | None) -> Iterator[object]:
    """An instance: by its attributes if we can see them all, and else as it would be pickled."""
    if str(type(x).__module__).partition(".")[0] in ("symengine", "flint"):
        yield repr(x)  # Their pickles hold addresses.
        return
    if isinstance(x, WeakKeyDictionary | WeakValueDictionary):
        return  # What such a cache holds is up to the collector.
    if isinstance(x, BuiltinFunctionType):
        yield x.__qualname__, x.__self__
        return
    if ours or type(x) is object:
        yield state(x)
        if _is_python(type(x)):
            return
    try:
        reduced = reducer(x) if reducer else x.__reduce_ex__(4)
    except MemoryError:
        raise
    except Exception:
        if _is_python(type(x)):
            yield state(x)
        else:
            yield Unseen(f"it holds a {type(x).__name__}")
    else:
        parts = reduced if isinstance(reduced, tuple) else (reduced, state(x))
        yield from (list(part) if isinstance(part, Iterator) else part for part in parts)


def cached(function: object) -> list[object]:
    """The arguments and results that a `functools.cache` holds."""
    held = gc.get_referents(function)
    return [x for x in held if x is not vars(function) and type(x) is not object]


def _is_python(cls: type) -> bool:
    """Whether an instance has no state but its attributes."""
    return not any(map(_is_compiled, cls.__mro__[:-1]))


def _is_compiled(cls: type) -> bool:
    made_by_python = cls.__flags__ & (_HEAP_TYPE | _IMMUTABLE_TYPE) == _HEAP_TYPE
    return not made_by_python or inspect.isbuiltin(vars(cls).get("__new__"))


def _is_our_cache(x: object, name: str) -> bool:
    ours = [c for c in type(x).__mro__ if str(c.__module__).partition(".")[0] in PACKAGES]
    if any(isinstance(vars(c).get(name), cached_property) for c in ours):
        return True
    if ours and (name == "_hash" or (name.startswith("_") and isinstance(x, World | Worlds))):
        methods = (m for c in ours for m in vars(c).values() if isinstance(m, FunctionType))
        return any(name in (*m.__code__.co_names, *m.__code__.co_consts) for m in methods)
    return False
