"""The normal form N, held against the coend itself.

N is an isomorphism from a literal monad to the quick one: a morphism of monads that keeps the
operations, and a bijection on classes.

>>> from cat import Bigraph
>>> N = Normalisation()
>>> print(N, N.apply(N.source.fresh(Bigraph.of(0, 0))), sep=": ")
memo-literal → memo: 1 |[a0; new a0]⟩

A monad with no literal twin has a coend too, once its weights are taken from a grid.

>>> from fractions import Fraction
>>> from presheaf import FUNCTIONS
>>> grid = [0, Fraction(1, 2), 1]
>>> len(literal_coend(Memo(), FUNCTIONS, Bigraph.of(1, 1), (2, 1), grid).classes)  # L + 2^R·n
7
"""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cache, partial
from itertools import product

from cat.coslice import Coslice, Triangle
from cat.verdict import Check, exhaust
from cat.watch import unwatched
from cat.worlds import Sizes
from cat.worlds.world import Embedding, World
from coend.classes import Class
from coend.coend import Coend, Profunctor
from coend.effects.memo import Memo
from coend.literal.monad import SYMBOLS, Literal, MemoLiteral
from coend.monad import CoendMonad
from presheaf.constructions import BOOL
from presheaf.monads.computation import Computation
from presheaf.monads.given import Given, every_value, on_a_grid
from presheaf.monads.law import Equations, equation
from presheaf.monads.morphism import Morphism
from presheaf.monads.operations import operations_of
from presheaf.presheaf import Presheaf
from presheaf.weights import Weight, unknown


class Normalisation(Morphism):
    """By default, from `memo-literal` to `memo`. The two monads must have one store."""

    def __init__(self, literal: Literal | None = None, quick: CoendMonad | None = None) -> None:
        self.literal, self.quick = literal or MemoLiteral(), quick or Memo()
        super().__init__(self.literal, self.quick, partial(_normalised, self.quick))

    @equation("bijection", types=1)
    def bijection(self, given: Given, g: World, X: Presheaf) -> Equations:
        claim = "each normal form is that of one class, and each class has one of them"
        yield claim, self.unit(BOOL, g, self._is_bijective(given, g, X)), self.unit(BOOL, g, True)

    @equation("preserves-operations")
    def preserves_operations(self, given: Given, g: World) -> Equations:
        for op in operations_of(self.literal).values():
            θs = op.any_parameters(given)
            for xs in product(*(X.at(g) for X in op.arguments)):
                left = self.apply(op.call(self.literal, g, *xs, *θs))
                ys = map(unknown, xs) if op.arguments == (SYMBOLS,) else xs
                right = op.call(self.quick, g, *ys, *θs)
                yield f"N({op.name}) = {op.name}", left, right

    @unwatched()
    def _is_bijective(self, given: Given, g: World, X: Presheaf) -> bool:
        N, shapes = partial(self.quick.normal_form, X), self.quick.shapes(X, g, given)
        forms = {N(Class(g, h, x, r)) for h, x in shapes for r in self.literal.records(g, h)}
        return Counter(map(N, self.literal.classes(X, g))) == Counter(forms)


def _normalised(T: CoendMonad, m: Computation) -> Computation:
    return T.from_representatives(m.type, m.world, m.run)


def literal_coend(
    T: CoendMonad, X: Presheaf, g: World, new: Sizes, grid: Sequence[Weight] = (0, 1)
) -> Coend[Embedding, Triangle[Embedding]]:
    """∫^{g ↪ h} X(h) × Record(g ↪ h), for h with at most `new` more nodes of each sort."""
    extensions = (Embedding.inclusion(g, h) for h in T.base.extensions(g, *new))
    coslice = Coslice(T.base, g).on(extensions)

    @cache
    def records(h: World) -> list[Hashable]:
        lists = every_value(T, lambda given: [*T.store.records(g, h, given)], on_a_grid(grid))
        return [record for each in lists for record in each]

    return Coend(
        Profunctor(
            coslice,
            lambda i, j: product(X.at(j.cod), records(i.cod)),
            lambda s, t, p: (X.act(t.arrow, p[0]), T.store.forget(g, s.arrow, p[1])),
            lawful=True,
        )
    )


def check_normal_form(
    T: CoendMonad, X: Presheaf, g: World, new: Sizes, grid: Sequence[Weight] = (0, 1)
) -> Check:
    """Whether representatives share a normal form exactly if they share a literal class."""
    coend = literal_coend(T, X, g, new, grid)
    form_of: dict[Hashable, Class] = {}
    class_of: dict[Class, Hashable] = {}

    def agrees(i: Embedding, p: tuple[Hashable, Hashable]) -> tuple[Class, bool]:
        c = Class(g, i.cod, *p)
        literal, form = coend.cowedge(i)(p), T.normal_form(X, c)
        same_form = form_of.setdefault(literal, form) == form
        return c, same_form and class_of.setdefault(form, literal) == literal

    return exhaust("normal-form", (agrees(i, p) for i, p in coend.representatives))
