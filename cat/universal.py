"""The universal property of a pushout, in any category whose hom-sets can be listed."""

from collections.abc import Iterable, Iterator
from itertools import product

from cat.category import A, Category, O
from cat.verdict import Check, Verdict, exhaust


def check_pushout(C: Category[O, A], i: A, j: A, left: A, right: A, targets: Iterable[O]) -> Check:
    """Whether each cocone into one of the targets factors through the square exactly once."""
    if not C.equal(C.then(i, left), C.then(j, right)):
        return Check("pushout", Verdict.REFUTED, 1, "a square that does not commute")

    def cocones() -> Iterator[tuple[object, bool]]:
        for target in targets:
            legs = [(C.then(left, u), C.then(right, u)) for u in C.hom(C.cod(left), target)]
            for p, q in product(C.hom(C.cod(i), target), C.hom(C.cod(j), target)):
                if C.equal(C.then(i, p), C.then(j, q)):
                    yield (p, q), sum(C.equal(p, x) and C.equal(q, y) for x, y in legs) == 1

    return exhaust("pushout", cocones())
