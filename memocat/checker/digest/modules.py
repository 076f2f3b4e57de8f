"""What a function's code says and reads, whose a module is, and the digests of files.

>>> import os
>>> code = (lambda: [os.path.sep for _ in range(2)]).__code__
>>> sorted(reads(code))
[('os', 'path', 'sep'), ('range',)]
"""

import dis
import hashlib
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import Enum, auto
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec, resolve_name
from itertools import takewhile
from pathlib import Path
from types import CodeType

from cat import IMPORTED
from cat.packages import PACKAGES
from cat.watch import is_users
from memocat.shadowing import ROOT
from memocat.siblings import Text

MAIN = ("__main__", "__mp_main__")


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
def toolkit_digest() -> str:
    """Of our own packages, whatever their line ends."""
    return _digest(_toolkit_files(), Path(ROOT))


def edited_toolkit() -> str | None:
    """A file of ours that changed after the import, so that the digest may be of other code."""
    return _edited(_toolkit_files())


def _toolkit_files() -> list[Path]:
    files = (file for package in PACKAGES for file in Path(ROOT, package).rglob("[!.]*"))
    return [file for file in files if file.suffix in (".py", ".pyi", ".lark", ".json")]


@cache
def library_digest(top: str) -> str:
    """Of an installed package's Python files and stated version."""
    version = getattr(sys.modules.get(top), "__version__", "")
    return f"{_digest(_library_files(top), Path(_place(top)).parent)} {version}"


def edited_library(top: str) -> str | None:
    return _edited(_library_files(top))


def _library_files(top: str) -> list[Path]:
    place = Path(_place(top))
    return list(place.rglob("[!.]*.py")) if place.is_dir() else [place] * place.is_file()


def _edited(files: Iterable[Path]) -> str | None:
    now = time.time()
    return next((str(file) for file in files if IMPORTED < file.stat().st_mtime <= now), None)


def is_compiled(name: str) -> bool:
    return str(getattr(sys.modules.get(name), "__file__", "")).endswith(tuple(EXTENSION_SUFFIXES))


def _digest(files: Iterable[Path], root: Path) -> str:
    named = sorted((file.relative_to(root).as_posix().encode(), file) for file in files)
    parts = (name + b"\0" + file.read_bytes().replace(b"\r\n", b"\n") for name, file in named)
    return hashlib.sha256(b"\0".join(parts)).hexdigest()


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
