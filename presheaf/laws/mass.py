"""Which outcomes there are to choose from, if any."""

from enum import Enum


class Mass(Enum):
    """Which formal sums of outcomes a monad allows."""

    DIRAC = "one certain outcome"
    ONE = "weights that sum to 1"
    AT_MOST_ONE = "weights that sum to at most 1"
    ANY = "weights of any sum"

    @property
    def may_vanish(self) -> bool:
        """Whether the empty sum is allowed."""
        return self in (Mass.AT_MOST_ONE, Mass.ANY)


class NoCase(Exception):
    """A law asked for an element of an empty set, so it says nothing here."""
