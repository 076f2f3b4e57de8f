"""What all finite formal sums share, whatever their weights: a `Dist`, or a semiring's `Sum`."""

from abc import abstractmethod
from collections.abc import Hashable, ItemsView, Iterator, Mapping
from typing import Self, TypeVar

from cat.pictures.drawable import Drawable
from presheaf.notation import ket

A = TypeVar("A", bound=Hashable)
W = TypeVar("W")

SUPPORT = "which outcomes a distribution has"


class FormalSum(Drawable, Mapping[A, W]):
    """Each outcome with its weight. None has the weight zero."""

    _weights: dict[A, W]

    @abstractmethod
    def weight(self, outcome: A) -> W:
        """The weight of an outcome, which is zero outside the support."""

    @abstractmethod
    def differences(self, other: Self) -> list[A]:
        """The outcomes to which the two give different weights."""

    @abstractmethod
    def latex(self) -> str:
        """The formal sum in ket notation, for math mode."""

    @abstractmethod
    def _look(self) -> None:
        """Which outcomes are present tells which weights are zero, and an unknown may be zero."""

    def items(self) -> ItemsView[A, W]:
        self._look()
        return self._weights.items()

    def __getitem__(self, outcome: A) -> W:
        self._look()
        return self._weights[outcome]

    def __iter__(self) -> Iterator[A]:
        self._look()
        return iter(self._weights)

    def __len__(self) -> int:
        self._look()
        return len(self._weights)

    def __str__(self) -> str:
        return " + ".join(ket(*term) for term in self.items()) or "0"
