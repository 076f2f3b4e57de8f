"""The rules that conclude a law for a whole bound, and the verdict `proved`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import product

from cat.verdict import Check, Verdict
from memocat.checker.kernel.cases import Universe, is_composition, title
from memocat.checker.kernel.seal import SEAL
from memocat.checker.kernel.theorem import (
    Bound,
    Hypothesis,
    Kind,
    Orbits,
    Scope,
    Size,
    Theorem,
    conclusion,
    require,
    stated,
)
from presheaf.monads.law import Law
from presheaf.monads.pointwise import Pointwise


def cover(U: Universe, law: Law, theorems: Iterable[Theorem]) -> Theorem:
    """From a theorem for each size and each choice of types."""
    return _for_the_bound("cover", U, law, _of_each_size(U, law, theorems, generators=False))


def presentation(U: Universe, law: Law, theorems: Iterable[Theorem]) -> Theorem:
    """T respects all composites, if it respects the relations among the generators."""
    require(is_composition(law), "only functoriality follows from a presentation")
    return _for_the_bound("presentation", U, law, _of_each_size(U, law, theorems, generators=True))


def paste(U: Universe, law: Law, theorems: Iterable[Theorem], functor: Theorem) -> Theorem:
    """If T is a functor, then squares paste: naturality along generators gives all naturality."""
    require(law.square, "only a naturality square can be pasted")
    require(functor.scope == _bound(U, "functor-composition"), "T may be no functor")
    premises = _of_each_size(U, law, theorems, generators=True)
    for premise in premises:
        pasted = isinstance(premise.scope, Size) and premise.scope.generators
        listed = set(premise.types) <= set(map(repr, U.types))
        require(listed or not pasted, "T is not known to be a functor at a type that the law meets")
    require(functor.monad == str(U.monad), "a premise is about another monad")
    return _for_the_bound("paste", U, law, premises, *functor.hypotheses)


def yoneda(U: Universe, law: Law, theorems: Iterable[Theorem]) -> Theorem:
    """Two natural maps out of a context are equal, if they are equal at each of its orbits."""
    known = {theorem.scope: theorem for theorem in theorems}
    premises = [_one_of(known, Orbits(title(law), types, 0)) for types in _choices(U, law)]
    schematic = law.schematic or any(premise.quantified for premise in premises)
    require(not schematic, "a computation variable may use nodes that no orbit has")
    return _for_the_bound(
        "yoneda", U, law, premises, *[Hypothesis(Kind.NATURAL)] * _sees_worlds(U, law)
    )


def _sees_worlds(U: Universe, law: Law) -> bool:
    """A monad on sets is never shown the world, so it can meet one only in a law's values."""
    T = U.monad
    if law.context is None or type(T) is not Pointwise:
        return True
    contexts = (law.context(*U.types_named(types)) for types in _choices(U, law))
    return any(k.nodes for Γ in contexts for k, _ in Γ.orbits(T.base.empty))


def verdict(
    U: Universe,
    law: Law,
    theorem: Theorem,
    cases: int,
    worded: Callable[[list[Hypothesis]], Iterable[str]],
    further: Sequence[Theorem] = (),
) -> Check:
    """The only source of `proved`. It lists each hypothesis, as the report has `worded` it.

    `further` are any other theorems that the report speaks of, such as those beyond the bound.
    """
    require(theorem.scope == _bound(U, title(law)), "the theorem does not cover the bound")
    require(theorem.monad == str(U.monad), "the theorem is about another monad")
    if theorem.vacuous and all(each.vacuous for each in further):
        return Check(law.name, Verdict.TESTED, 0)
    said = list(dict.fromkeys(h for each in (theorem, *further) for h in each.hypotheses))
    assumes = tuple(worded(said))
    least = len({h.kind if h.kind is Kind.DIVISOR else h for h in said})  # Divisors may share one.
    require(len(assumes) >= least, "a hypothesis has no sentence")
    return Check(law.name, Verdict.PROVED, cases, assumes=assumes)


def _bound(U: Universe, law: str) -> Bound:
    return Bound(law, tuple(U.named_types), U.bound)


def _of_each_size(
    U: Universe, law: Law, theorems: Iterable[Theorem], *, generators: bool
) -> list[Theorem]:
    known = {theorem.scope: theorem for theorem in theorems}
    return [
        _one_of(known, Size(title(law), types, sizes), Size(title(law), types, sizes, generators))
        for sizes in U.monad.base.sizes_up_to(*U.bound)
        for types in _choices(U, law)
    ]


def _choices(U: Universe, law: Law) -> Iterator[tuple[str, ...]]:
    return product(U.named_types, repeat=law.types)


def _one_of(known: Mapping[Scope, Theorem], *scopes: Scope) -> Theorem:
    found = [known[scope] for scope in scopes if scope in known]
    require(bool(found), "some cases have no proof")
    return found[0]


def _for_the_bound(
    rule: str, U: Universe, law: Law, premises: list[Theorem], *more: Hypothesis
) -> Theorem:
    scope = _bound(U, title(law))
    return conclusion(
        rule, scope, premises, str(U.monad), *more, *map(stated, law.assumes), seal=SEAL
    )
