"""What a user's function can read besides its arguments and its closure."""

import builtins
import os
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass
from importlib import import_module
from types import FunctionType, ModuleType

from memocat.checking.digest.bytecode import imports, reads, within
from memocat.checking.digest.modules import Owner, owner

_OPEN_ENDED = {"open", "input", "eval", "exec", "__import__"}
"""Built-in functions through which anything may come."""
_READERS = {
    *("open", "read_text", "read_bytes", "is_file", "isfile", "listdir", "iterdir"),
    *("glob", "rglob", "loadtxt", "read_csv", "import_module", "run_path", "check_output"),
}
"""The usual names of methods and functions that read files."""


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
