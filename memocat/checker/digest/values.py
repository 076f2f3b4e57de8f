"""A digest of all that a value can reach: its state, its class, their code, and what that reads.

The user's code is taken as it stands in memory. Other code is taken by its name.
"""

from __future__ import annotations

import copyreg
import gc
import hashlib
import inspect
import os
import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from functools import _lru_cache_wrapper, cached_property, reduce
from logging import Logger
from types import (
    BuiltinFunctionType,
    CellType,
    CodeType,
    FunctionType,
    GetSetDescriptorType,
    MappingProxyType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
)
from weakref import WeakKeyDictionary, WeakValueDictionary

from cat.errors import overlooking
from cat.inspection import held_methods, return_annotation
from cat.packages import PACKAGES
from cat.worlds import Worlds
from cat.worlds.world import World
from coend.store import Store
from memocat.checker.digest import modules
from memocat.checker.digest.modules import Owner, Unseen, owner
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf

MAX_VALUES = 1_000_000
PATCHABLE = Monad | Store | Presheaf
"""The kinds of class that users write, or replace a part of."""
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


def sha(*parts: str | bytes) -> str:
    data = (p if isinstance(p, bytes) else p.encode(errors="surrogatepass") for p in parts)
    return hashlib.sha256(b"".join(b"%d:%b" % (len(part), part) for part in data)).hexdigest()


class Walk:
    """Things that have an identity are numbered as they are met, and described in that order."""

    def __init__(self, own: Iterable[str] = ()) -> None:
        self.modules: set[str] = set()
        self.doubts: list[str] = []
        self.caches: list[object] = []
        self._owners = dict.fromkeys(own, Owner.USER)
        self._seen: dict[int, tuple[str, object]] = {}
        self._queue: deque[object] = deque()
        self._numbered = 0
        self._strings: set[str] = set()
        self._libraries: set[str] = set()
        self._environment = False

    @staticmethod
    def from_(value: object) -> Walk:
        """The packages that define the value count as the user's, even if they are installed."""
        classes = (c for c in type(value).__mro__ if issubclass(c, PATCHABLE))
        packages = (c.__module__.partition(".")[0] for c in classes)
        return Walk(name for name in packages if owner(name) is Owner.LIBRARY)

    def digest(self, value: object) -> str:
        try:
            parts = [self.token(value)]
            while self._queue:
                parts.append(self._describe(self._queue.popleft()))
        except (RecursionError, OverflowError):
            self.doubts.append("it holds too much data")
            return ""
        except MemoryError:
            raise
        except Exception as error:  # Any object may refuse to be looked at.
            self.doubts.append(f"a value that it holds cannot be read ({error!r})")
            return ""
        if self._environment:  # The variables that it could name.
            names = sorted(self._strings & os.environ.keys())
            parts += [sha(name, os.environ[name]) for name in names]
        return sha(*parts)

    def token(self, x: object) -> str:
        if type(x) is str:
            self._strings.add(x)
        if type(x) in ATOMS:
            return hex(x) if type(x) is int else repr(x)
        if id(x) not in self._seen:
            if len(self._seen) > MAX_VALUES:
                raise OverflowError
            if has_identity(x):
                self._seen[id(x)] = self._number(x), x
            else:
                self._seen[id(x)] = f"cycle {len(self._seen)}", x
                self._seen[id(x)] = self._describe(x), x
        return self._seen[id(x)][0]

    def _number(self, x: object) -> str:
        self._queue.append(x)
        self._numbered += 1
        return f"#{self._numbered}"

    def _describe(self, x: object) -> str:
        return sha(*map(self.token, self._parts(x)))

    def _parts(self, x: object) -> Iterator[object]:
        if x is os.environ:
            self._environment = True
        elif x is sys.modules:
            yield Unseen("it reads sys.modules")
        elif is_inert(x):
            yield "inert"
        elif isinstance(x, Unseen):
            self.doubts.append(x.what)
        elif isinstance(x, ModuleType):
            yield from self._module(x)
        elif isinstance(x, type):
            yield from self._class(x)
        elif isinstance(x, FunctionType):
            yield from self._function(x)
        else:
            yield from self._instance(x)

    def _instance(self, x: object) -> Iterator[object]:
        """By its attributes if we can see them all, and else as it would be pickled."""
        yield type(x).__name__ if type(x) in CONTAINERS else type(x)
        match x:
            case CodeType():
                yield from modules.meaning(x)
            case CellType():
                yield from gc.get_referents(x)
            case MethodType():
                yield from (x.__func__, x.__self__)
            case staticmethod() | classmethod():
                yield x.__func__
            case property():
                yield from (x.fget, x.fset, x.fdel, state(x))
            case cached_property():
                yield x.func
            case _lru_cache_wrapper():
                yield x.__wrapped__
                if self._owner(x.__module__) is Owner.USER:  # Its arguments and results.
                    held = (y for y in gc.get_referents(x) if type(y) is not object)
                    self.caches.append([y for y in held if y is not vars(x)])
            case set() | frozenset():
                yield from (*sorted(x, key=_Outline().token), *state(x))
            case dict() | MappingProxyType() if type(x) in CONTAINERS:
                yield from x.items()
            case tuple() | list():
                yield from (len(x), *x, *state(x))
            case WeakKeyDictionary() | WeakValueDictionary():
                pass  # What such a cache holds is up to the collector.
            case BuiltinFunctionType():
                yield x.__qualname__, x.__self__
            case _ if str(type(x).__module__).partition(".")[0] in ("symengine", "flint"):
                yield repr(x)  # Their pickles hold addresses.
            case _ if self._owner(type(x).__module__) in (Owner.USER, Owner.TOOLKIT):
                yield state(x)
                yield from () if _is_python(type(x)) else pickled(x)
            case _:
                yield from pickled(x)

    def _module(self, module: ModuleType) -> Iterator[object]:
        if self._owner(module.__name__) is Owner.USER:
            self._note(module.__name__)
            yield modules.members(vars(module))
        else:
            yield self._named(module.__name__, "")

    def _class(self, cls: type) -> Iterator[object]:
        module = cls.__module__ if isinstance(cls.__module__, str) else "builtins"
        if self._owner(module) is not Owner.USER and is_known_by_name(cls):
            yield self._named(module, cls.__qualname__)
            if issubclass(cls, PATCHABLE):
                yield cls.__bases__, [m for m in attributes(cls) if m[0][0] != "_"]
        else:
            self._note(module)
            yield cls.__qualname__, type(cls), cls.__bases__, attributes(cls)

    def _function(self, f: FunctionType) -> Iterator[object]:
        module = str(f.__globals__.get("__name__"))
        at_home = getattr(sys.modules.get(module), "__dict__", None) is f.__globals__
        if at_home and self._owner(module) is not Owner.USER:
            yield self._named(module, f"{f.__code__.co_qualname}:{f.__code__.co_firstlineno}")
            if is_known_by_name(f) and not hasattr(f, "__wrapped__"):
                return
        else:
            self._note(module)
            returns = return_annotation(f)  # It decides what is validated.
            yield f.__code__, returns if isinstance(returns, str | type) else None
            yield list(modules.surroundings(f))
        yield f.__name__, f.__defaults__, f.__kwdefaults__, f.__closure__, vars(f)

    def _named(self, module: str, name: str) -> tuple[object, ...]:
        if self._owner(top := module.partition(".")[0]) is not Owner.LIBRARY:
            return module, name
        if top not in self._libraries:
            self._libraries.add(top)
            if file := modules.edited(top):
                self.doubts.append(f"{file} has changed while this program ran")
        return module, name, modules.digest_of(top)

    def _note(self, module: str) -> None:
        self.modules.add(module)
        if modules.is_compiled(module):
            self.doubts.append(f"the module {module} is compiled")

    def _owner(self, module: object) -> Owner:
        if (top := str(module).partition(".")[0]) not in self._owners:
            self._owners[top] = owner(top)
        return self._owners[top]


class _Outline(Walk):
    """Orders the members of a set alike in every process. A tie costs only a new digest."""

    def _number(self, x: object) -> str:
        if isinstance(x, type | FunctionType | ModuleType):
            return x.__name__
        self._seen[id(x)] = "cycle", x
        return self._describe(x)


def is_inert(x: object) -> bool:
    """Whether no result can depend on it."""
    link = type(x).__name__ == "_lru_list_elem"  # The cache gives its key and its result.
    return link or isinstance(x, _INERT) or x is sys.stdout or x is sys.stderr


def has_identity(x: object) -> bool:
    """Whether code may tell it from a copy, as it does a sentinel."""
    if isinstance(x, type | FunctionType | ModuleType):
        return True
    plain = type(x).__eq__ is object.__eq__ and _is_python(type(x))
    return plain and not isinstance(x, PATCHABLE | Worlds)


def is_known_by_name(x: type | FunctionType) -> bool:
    if isinstance(x, type) and _is_compiled(x):
        return True
    found: object = sys.modules.get(x.__module__)
    return reduce(lambda at, name: getattr(at, name, None), x.__qualname__.split("."), found) is x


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


def pickled(x: object) -> Iterable[object]:
    reducer = copyreg.dispatch_table.get(type(x))
    with overlooking():
        reduced = reducer(x) if reducer else x.__reduce_ex__(4)
        parts = reduced if isinstance(reduced, tuple) else (reduced, state(x))
        return (list(part) if isinstance(part, Iterator) else part for part in parts)
    return [state(x) if _is_python(type(x)) else Unseen(f"it holds a {type(x).__name__}")]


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
