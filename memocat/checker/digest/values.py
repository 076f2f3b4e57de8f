"""A digest of all that a value can reach: its state, its class, their code, and what that reads.

The user's code is taken as it stands in memory. Other code is taken by its name.
"""

from __future__ import annotations

import copyreg
import gc
import hashlib
import os
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from functools import _lru_cache_wrapper, cached_property
from types import CellType, CodeType, FunctionType, MappingProxyType, MethodType, ModuleType

from cat.inspection import return_annotation
from memocat.checker.digest import objects
from memocat.checker.digest.modules import (
    Owner,
    edited_library,
    is_compiled,
    library_digest,
    meaning,
    owner,
)
from memocat.checker.digest.objects import Unseen, members, surroundings

MAX_VALUES = 1_000_000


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
        classes = filter(objects.is_patchable, type(value).__mro__)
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
        if type(x) in objects.ATOMS:
            return hex(x) if type(x) is int else repr(x)
        if id(x) not in self._seen:
            if len(self._seen) > MAX_VALUES:
                raise OverflowError
            if objects.has_identity(x):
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
        elif objects.is_inert(x):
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
        yield type(x).__name__ if type(x) in objects.CONTAINERS else type(x)
        match x:
            case CodeType():
                yield from meaning(x)
            case CellType():
                yield from gc.get_referents(x)
            case MethodType():
                yield from (x.__func__, x.__self__)
            case staticmethod() | classmethod():
                yield x.__func__
            case property():
                yield from (x.fget, x.fset, x.fdel, objects.state(x))
            case cached_property():
                yield x.func
            case _lru_cache_wrapper():
                yield x.__wrapped__
                if self._owner(x.__module__) is Owner.USER:
                    self.caches.append(objects.cached(x))
            case set() | frozenset():
                yield from (*sorted(x, key=_Outline().token), *objects.state(x))
            case dict() | MappingProxyType() if type(x) in objects.CONTAINERS:
                yield from x.items()
            case tuple() | list():
                yield from (len(x), *x, *objects.state(x))
            case _:
                ours = self._owner(type(x).__module__) in (Owner.USER, Owner.TOOLKIT)
                yield from objects.contents(x, ours, copyreg.dispatch_table.get(type(x)))

    def _module(self, module: ModuleType) -> Iterator[object]:
        if self._owner(module.__name__) is Owner.USER:
            self._note(module.__name__)
            yield members(vars(module))
        else:
            yield self._named(module.__name__, "")

    def _class(self, cls: type) -> Iterator[object]:
        module = cls.__module__ if isinstance(cls.__module__, str) else "builtins"
        if self._owner(module) is not Owner.USER and objects.is_known_by_name(cls):
            yield self._named(module, cls.__qualname__)
            if objects.is_patchable(cls):
                yield cls.__bases__, [m for m in objects.attributes(cls) if m[0][0] != "_"]
        else:
            self._note(module)
            yield cls.__qualname__, type(cls), cls.__bases__, objects.attributes(cls)

    def _function(self, f: FunctionType) -> Iterator[object]:
        module = str(f.__globals__.get("__name__"))
        at_home = getattr(sys.modules.get(module), "__dict__", None) is f.__globals__
        if at_home and self._owner(module) is not Owner.USER:
            yield self._named(module, f"{f.__code__.co_qualname}:{f.__code__.co_firstlineno}")
            if objects.is_known_by_name(f) and not hasattr(f, "__wrapped__"):
                return
        else:
            self._note(module)
            returns = return_annotation(f)  # It decides what is validated.
            yield f.__code__, returns if isinstance(returns, str | type) else None
            yield list(surroundings(f))
        yield f.__name__, f.__defaults__, f.__kwdefaults__, f.__closure__, vars(f)

    def _named(self, module: str, name: str) -> tuple[object, ...]:
        if self._owner(top := module.partition(".")[0]) is not Owner.LIBRARY:
            return module, name
        if top not in self._libraries:
            self._libraries.add(top)
            if file := edited_library(top):
                self.doubts.append(f"{file} has changed while this program ran")
        return module, name, library_digest(top)

    def _note(self, module: str) -> None:
        self.modules.add(module)
        if is_compiled(module):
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
