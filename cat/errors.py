"""The errors that the toolkit raises on purpose."""


class MemocatError(Exception):
    """Bad input or a stated limit. The message names the cause."""


class IllFormed(MemocatError, ValueError):
    """A value is not what its type says, such as an embedding that loses an edge."""


class LimitExceeded(MemocatError):
    """The work asked for lies past a stated limit."""
