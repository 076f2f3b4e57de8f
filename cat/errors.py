"""The errors that the toolkit raises on purpose, and how their messages name a value."""

from collections.abc import Iterator
from contextlib import contextmanager

from cat.text import cut, printable


class MemocatError(Exception):
    """Bad input or a stated limit. The message names the cause."""


class IllFormed(MemocatError, ValueError):
    """A value is not what its type says, such as an embedding that loses an edge."""


class LimitExceeded(MemocatError):
    """The work asked for lies past a stated limit."""


def brief(value: object) -> str:
    """A value as a message names it: on one line, and cut short."""
    if type(value) is tuple:
        words = f"({', '.join(map(brief, value))})"
    else:
        words = repr(value) if isinstance(value, str) else str(value).replace("\n", "; ")
    return printable(cut(words, 120))


@contextmanager
def reading(line: str) -> Iterator[None]:
    """A refusal within this block names the line of text that was being read."""
    try:
        yield
    except (IllFormed, LimitExceeded) as error:
        raise type(error)(f"in the line {line!r}: {error}") from None


@contextmanager
def overlooking(*kinds: type[BaseException]) -> Iterator[None]:
    """Suppress those and any other error, except that of running out of memory."""
    try:
        yield
    except BaseException as error:
        if isinstance(error, MemoryError) or not isinstance(error, (Exception, *kinds)):
            raise
