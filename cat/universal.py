"""Universal properties, in any category whose hom-sets can be listed.

Each says that a certain function between hom-sets is a bijection, for every test object.

>>> from cat import FiniteSet, FinSet, product
>>> sets = {0: FiniteSet("ab"), 1: FiniteSet("xyz")}
>>> pairs = product(sets)
>>> print(check_limit(FinSet, Diagram(sets), pairs.apex, pairs.legs, FinSet.up_to(2).objects()))
limit: proved on 46 cases
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice, product
from typing import TypeVar

from cat.category import A, Category, O, Opposite
from cat.errors import brief
from cat.finset import LazySet, listed
from cat.functor import Functor, check_ends
from cat.limits import Diagram
from cat.verdict import Check, Verdict, exhaust

S = TypeVar("S")
J = TypeVar("J", bound=Hashable)
U = TypeVar("U")
Cases = Iterator[tuple[object, bool]]


def bijection(
    test: object, dom: Iterable[S], rule: Callable[[S], Hashable], cod: Iterable[Hashable]
) -> Cases:
    """That each element of cod is met exactly once, and that nothing else is."""
    met = Counter(map(rule, listed(dom)))
    for y in listed(cod):
        n = met.pop(y, 0)
        yield None if n == 1 else f"{brief(y)}, which arises in {n} ways, at {brief(test)}", n == 1
    stray = [f"{brief(y)}, which should not arise, at {brief(test)}" for y in islice(met, 1)]
    yield next(iter(stray), None), not stray


def check_limit(
    C: Category[O, A],
    diagram: Functor[J, U, O, A] | Diagram[O, A],
    apex: O,
    legs: Mapping[J, A],
    sources: Iterable[O],
) -> Check:
    """Whether the legs are a cone, through which each cone from a source factors exactly once."""
    D = Diagram.of(diagram) if isinstance(diagram, Functor) else diagram
    given: dict[Hashable, A] = {j: legs[j] for j in legs}

    def commutes(cone: Mapping[Hashable, A]) -> bool:
        return all(C.equal(C.then(cone[i], f), C.then(cone[j], g)) for i, f, j, g in D.equations)

    def cases(W: O) -> Cases:
        homs = {j: listed(C.hom(W, X)) for j, X in D.objects.items()}
        names = {j: _naming(C, arrows) for j, arrows in homs.items()}
        families = listed(LazySet.product(homs.values()))
        cones = [fs for fs in families if commutes(dict(zip(homs, fs, strict=True)))]
        return bijection(
            W, C.hom(W, apex), lambda u: tuple(names[j](C.then(u, given[j])) for j in homs), cones
        )

    ends = check_ends(C, D.objects, lambda j: (apex, given[j], D.objects[j]))
    if ends.refuted:
        return exhaust("limit", [(f"the ill-typed leg at {brief(ends.counterexample)}", False)])
    if not commutes(given):
        return exhaust("limit", [("legs that do not commute with the diagram", False)])
    found = exhaust("limit", (case for W in sources for case in cases(W)))
    return replace(found, assumes=ends.assumes)


def check_colimit(
    C: Category[O, A],
    diagram: Functor[J, U, O, A] | Diagram[O, A],
    apex: O,
    legs: Mapping[J, A],
    targets: Iterable[O],
) -> Check:
    """A colimit is a limit in the opposite category."""
    dual = diagram.opposite if isinstance(diagram, Functor) else diagram
    return replace(check_limit(Opposite(C), dual, apex, legs, targets), name="colimit")


def check_universal(name: str, G: Functor[J, U, O, A], apex: J, η: A, tests: Iterable[J]) -> Check:
    """Whether each a → G b is η: a → G apex, then G u, for exactly one u: apex → b.

    For the dual property, of an arrow G apex → a, give `G.opposite`.
    """
    C = G.cod
    ends = check_ends(C, [η], lambda _: (C.dom(η), η, G.on_objects(apex)))
    if ends.refuted:
        return exhaust(name, [("an arrow that is ill typed, or none at all", False)])

    def cases(b: J) -> Cases:
        arrows = listed(C.hom(C.dom(η), G.on_objects(b)))
        named = _naming(C, arrows)
        return bijection(b, G.dom.hom(apex, b), lambda u: named(C.then(η, G.on_arrows(u))), arrows)

    return replace(exhaust(name, (case for b in tests for case in cases(b))), assumes=ends.assumes)


def _naming(C: Category[O, A], arrows: list[A]) -> Callable[[A], A]:
    """The listed arrow that is equal to a given one."""
    known = set(arrows)
    return lambda f: f if f in known else next((g for g in arrows if C.equal(f, g)), f)


def check_pushout(C: Category[O, A], i: A, j: A, left: A, right: A, targets: Iterable[O]) -> Check:
    """Whether each cocone into one of the targets factors through the square exactly once."""
    if not C.equal(C.then(i, left), C.then(j, right)):
        return Check("pushout", Verdict.REFUTED, 1, "a square that does not commute")

    def cocones() -> Cases:
        for target in targets:
            legs = [(C.then(left, u), C.then(right, u)) for u in C.hom(C.cod(left), target)]
            for p, q in product(C.hom(C.cod(i), target), C.hom(C.cod(j), target)):
                if C.equal(C.then(i, p), C.then(j, q)):
                    yield (p, q), sum(C.equal(p, x) and C.equal(q, y) for x, y in legs) == 1

    return exhaust("pushout", cocones())
