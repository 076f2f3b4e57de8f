"""What a function's code says and reads, whose a module is, and the digests of files.

>>> import os
>>> code = (lambda: [os.path.sep for _ in range(2)]).__code__
>>> sorted(reads(code))
[('os', 'path', 'sep'), ('range',)]
"""

import builtins
import dis
import hashlib
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec, resolve_name
from itertools import takewhile
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

from cat import IMPORTED
from cat.packages import PACKAGES
from cat.watch import is_users
from memocat.siblings import Text

MAIN = ("__main__", "__mp_main__")
_OPEN_ENDED = {"open", "input", "eval", "exec", "__import__"}
"""Built-in functions through which anything may come."""
_READERS = {
    *("open", "read_text", "read_bytes", "is_file", "isfile", "listdir", "iterdir"),
    *("glob", "rglob", "loadtxt", "read_csv", "import_module", "run_path", "check_output"),
}
"""The usual names of methods and functions that read files."""


def meaning(code: CodeType) -> tuple[object, ...]:
    """All of the code but its place in a file."""
    arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags
    names = code.co_name, code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    return code.co_code, code.co_exceptiontable, code.co_consts, arguments, names


def within(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and classes that it defines."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from within(constant)


def reads(code: CodeType) -> Iterator[tuple[str, ...]]:
    """Each global that the code reads, with the attributes that it takes at once."""
    for steps in map(_steps, within(code)):
        for n, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
                rest = takewhile(lambda s: s.opname in ("LOAD_ATTR", "LOAD_METHOD"), steps[n + 1 :])
                yield step.argval, *(attribute.argval for attribute in rest)


def imports(code: CodeType, package: str | None) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Each module that the code may import, with the names that it takes from there."""
    for steps in map(_steps, within(code)):
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                with suppress(ImportError):
                    name = resolve_name("." * level.argval + step.argval, package)
                    yield name, members.argval or ()


def _steps(code: CodeType) -> list[dis.Instruction]:
    return [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]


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


class Owner(Enum):
    TOOLKIT = auto()
    PYTHON = auto()
    LIBRARY = auto()
    USER = auto()


def owner(name: str) -> Owner:
    """Whose the module of this name is, imported or not."""
    if (top := name.partition(".")[0]) in PACKAGES:
        return Owner.TOOLKIT
    if top in MAIN:
        return Owner.USER
    place = _place(top)
    if {"site-packages", "dist-packages"} & {*Path(place).parts}:
        return Owner.LIBRARY
    pythons = top in sys.stdlib_module_names and not (place and is_users(place))
    return Owner.PYTHON if pythons else Owner.USER


def _place(top: str) -> str:
    """The folder of a package, or the file of a module."""
    if module := sys.modules.get(top):
        folders, file = vars(module).get("__path__"), vars(module).get("__file__")
    elif top.isidentifier() and (spec := find_spec(top)):
        folders, file = spec.submodule_search_locations, spec.has_location and spec.origin
    else:
        return ""
    return str(next(iter(folders or ()), file or ""))


@cache
def digest_of(*packages: str) -> str:
    """Of their files, whatever the line ends, and of their stated versions."""
    parts = [str(getattr(sys.modules.get(top), "__version__", "")).encode() for top in packages]
    for name, file in sorted(_files(packages)):
        parts += name.encode(), file.read_bytes().replace(b"\r\n", b"\n")
    return hashlib.sha256(b"\0".join(parts)).hexdigest()


def edited(*packages: str) -> Path | None:
    """A file that changed after the import, so that the digest may be of other code."""
    now = time.time()
    return next((f for _, f in _files(packages) if IMPORTED < f.stat().st_mtime <= now), None)


def _files(packages: Iterable[str]) -> Iterator[tuple[str, Path]]:
    """With their names in any installation. Of a library, only the Python files count."""
    for top in packages:
        place = Path(_place(top))
        files = [place] * place.is_file()
        for suffix in ("py", "pyi", "lark", "json") if top in PACKAGES else ("py",):
            files += place.rglob(f"[!.]*.{suffix}")
        yield from ((file.relative_to(place.parent).as_posix(), file) for file in files)


def is_compiled(name: str) -> bool:
    return str(getattr(sys.modules.get(name), "__file__", "")).endswith(tuple(EXTENSION_SUFFIXES))


def texts(names: Iterable[str]) -> dict[str, Text]:
    """Of the user's modules of these names, their packages, and all that they have imported."""
    found: dict[str, Text] = {}
    pending = list(names)
    while pending:
        name = pending.pop()
        if name in (*found, *MAIN) or name not in sys.modules or owner(name) is not Owner.USER:
            continue
        module = vars(sys.modules[name])
        with suppress(OSError, SyntaxError, ValueError):
            if not isinstance(text := module.get("__loader__"), Text):
                file = module.get("__file__") or ""
                source = Path(file).read_bytes() if file else b""
                text = Text(file or name, source, "__path__" in module)
            code = compile(text.source, text.path, "exec", dont_inherit=True)
            found[name] = text
            pending.append(name.rpartition(".")[0])
            for imported, members in imports(code, module.get("__package__")):
                pending += [imported, *(f"{imported}.{member}" for member in members)]
    return found
