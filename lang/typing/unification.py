"""Types that are still unknown, and the one subtype: a `fun` is an `atom -> bool`.

>>> unifier = Unifier()
>>> A = unifier.unknown()
>>> print(unifier.join(FUN * A, Arrow(ATOM, BOOL) * BOOL), "with", unifier.resolved(A))
(atom -> bool) * bool with bool
>>> unifier.fits(Arrow(ATOM, BOOL), FUN)
False
"""

from lang.errors import Position
from lang.types import ATOM, BOOL, FUN, Arrow, Binary, Type, sized, within

PREDICATE = Arrow(ATOM, BOOL)


class UnknownType(Type):
    def __init__(self) -> None:
        self.value: Type | None = None
        self.literals: list[str] = []
        """Values that it must have."""

    def __str__(self) -> str:
        return "_"


class Unifier:
    def __init__(self) -> None:
        self.unknowns: list[UnknownType] = []
        self.aborted: list[UnknownType] = []
        """The types of calls that never return. Those are unit by right, if nothing decides."""

    def unknown(self) -> UnknownType:
        self.unknowns.append(UnknownType())
        return self.unknowns[-1]

    def resolved(self, A: Type, position: Position | None = None) -> Type:
        """The type, with all that is known of its unknowns."""
        if not self.unknowns:
            return A
        A = head(A)
        return sized(A.mapped(lambda part: self.resolved(part, position)), position)

    def fits(self, found: Type, due: Type) -> bool:
        """Whether a value of one type may stand where the other is due, if unknowns are chosen."""
        found, due = head(found), head(due)
        if found is due:
            return True
        if isinstance(found, UnknownType):
            return self._choose(found, due)
        if isinstance(due, UnknownType):
            return self._choose(due, found)
        if isinstance(due, Arrow) and isinstance(f := PREDICATE if found == FUN else found, Arrow):
            return self.fits(due.left, f.left) and self.fits(f.right, due.right)
        if found.parts and type(found) is type(due):
            return all(map(self.fits, found.parts, due.parts))
        return found == due

    def join(self, A: Type, B: Type, *, above: bool = True) -> Type | None:
        """The least type that both fit; or else the greatest that fits both."""
        A, B = head(A), head(B)
        if isinstance(A, Binary) and isinstance(B, Binary) and type(A) is type(B):
            left = self.join(A.left, B.left, above=above != isinstance(A, Arrow))
            right = self.join(A.right, B.right, above=above)
            return left and right and type(A)(left, right)
        small, large = (B, A) if isinstance(A, Arrow) else (A, B)
        return (large if above else small) if self.fits(small, large) else None

    def _choose(self, unknown: UnknownType, A: Type) -> bool:
        if any(part is unknown for part in within(self.resolved(A))):
            return False
        unknown.value = A
        if isinstance(A, UnknownType):
            A.literals = list(dict.fromkeys(A.literals + unknown.literals))
        return True

    def open(self) -> list[UnknownType]:
        return [unknown for unknown in self.unknowns if unknown.value is None]


def head(A: Type) -> Type:
    """The type, with its outermost constructor in view if that is known."""
    while isinstance(A, UnknownType) and A.value is not None:
        A = A.value
    return A
