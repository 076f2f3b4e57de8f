"""The Booleans, whose sums are sets, and the natural numbers, whose sums are multisets."""

from fractions import Fraction

from presheaf.semiring.semiring import Semiring


class Booleans(Semiring[bool]):
    zero, one = elements = False, True

    def add(self, a: bool, b: bool) -> bool:
        return a or b

    def mul(self, a: bool, b: bool) -> bool:
        return a and b


class Naturals(Semiring[int]):
    """ℕ[x…] is the free commutative semiring, so what is proved here holds in every one."""

    zero, one = 0, 1
    samples = (2, 3, 7)

    def add(self, a: int, b: int) -> int:
        return a + b

    def mul(self, a: int, b: int) -> int:
        return a * b

    def contains(self, a: object) -> bool:
        return isinstance(a, int | Fraction) and a.denominator == 1 and a >= 0

    def element(self, a: int) -> int:
        return int(super().element(a))


BOOLEANS, NATURALS = Booleans(), Naturals()
