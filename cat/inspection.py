"""Reading a user's functions and objects.

From Python 3.14 on, annotations are evaluated when they are first read. One that names a type which
is imported only under `TYPE_CHECKING` then raises NameError, unless it is read as here.

>>> def half(n: int) -> float: ...
>>> return_annotation(half), list(call_signature(half).parameters)
(<class 'float'>, ['n'])
"""

import inspect
import sys
from collections.abc import Callable


def attributes(value: object) -> dict[str, object]:
    """Its attributes by name, those in slots included."""
    state = object.__getstate__(value)
    tables = state if isinstance(state, tuple) else [state]
    return {name: x for table in tables if isinstance(table, dict) for name, x in table.items()}


def held_methods(value: object) -> dict[str, Callable[..., object]]:
    """The function of each attribute that is a method bound to the value itself."""
    held = attributes(value).items()
    return {name: x.__func__ for name, x in held if inspect.ismethod(x) and x.__self__ is value}


if sys.version_info >= (3, 14):
    from annotationlib import Format, ForwardRef, get_annotations

    def return_annotation(function: object) -> object:
        """What a function says that it returns: as text, if that has no value; or else None."""
        if not callable(function):
            return None
        found = get_annotations(function, format=Format.FORWARDREF).get("return")
        return found.__forward_arg__ if isinstance(found, ForwardRef) else found

    def call_signature(function: Callable[..., object]) -> inspect.Signature:
        return inspect.signature(function, annotation_format=Format.FORWARDREF)

else:

    def return_annotation(function: object) -> object:
        return getattr(function, "__annotations__", {}).get("return")

    call_signature = inspect.signature
