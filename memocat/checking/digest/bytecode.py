"""What a function's code says, and what it reads from outside itself.

>>> import os
>>> code = (lambda: [os.path.sep for _ in range(2)]).__code__
>>> sorted(reads(code))
[('os', 'path', 'sep'), ('range',)]
"""

import dis
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import resolve_name
from itertools import takewhile
from types import CodeType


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
