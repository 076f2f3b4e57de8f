"""The values of a computation variable k(X₁, …, Xₙ): Y at a world g.

It ranges over the natural maps よ(g) × X₁ × … × Xₙ → TY. So it may use all of g, and of the
nodes made later only those that it is passed.
"""

from collections.abc import Hashable
from dataclasses import dataclass

from cat.embedding import Embedding
from cat.inspection.watch import memoized
from cat.world import Node, World
from coend.effects.memoizing import chance
from coend.effects.model import Model
from lang.denotational.base_types import presheaf_of
from lang.denotational.interpretation import Values
from lang.signature import Arity, Signature
from presheaf.constant import BOOL
from presheaf.distribution import Dist
from presheaf.injection import Injection
from presheaf.laws.given import Given
from presheaf.monad import Arrow, Computation, Monad
from presheaf.notation import show_value
from presheaf.orbit import orbit_of
from presheaf.product import Product


@dataclass(frozen=True)
class AnyComputation:
    name: str
    """As the law's author wrote it. A side may know it as `called`."""
    called: str
    arity: Arity

    def value(self, T: Monad, given: Given, g: World, signature: Signature) -> Arrow:
        """An arrow out of the product of the arguments."""
        Xs = tuple(presheaf_of(A, signature) for A in self.arity.arguments)
        Y = presheaf_of(self.arity.result, signature)
        match Xs:
            case []:
                m = given.computation(Y, g, self.name)
                return lambda i, _: m if i.cod is g and i.image == g.nodes else T.act(i, m)
            case [X]:
                k = given.arrow(X, Y, g, self.name)
                return lambda i, xs: k(i, xs[0])
        return given.arrow(Product(Xs), Y, g, self.name)


@dataclass(frozen=True)
class AnyBody(AnyComputation):
    """A Boolean variable that stands inside a `mem`.

    For each value of its other arguments, it is a body that the model admits, of the atom at
    `place`. With no such place, it is a body that ignores its atom.
    """

    place: int | None

    def value(self, T: Monad, given: Given, g: World, signature: Signature) -> Arrow:
        assert isinstance(T, Model)
        others = [n for n in range(len(self.arity.arguments)) if n != self.place]
        Y = Product(tuple(presheaf_of(self.arity.arguments[n], signature) for n in others))
        body_at = memoized(lambda h, ys: T.arbitrary_body(h, given))
        note = given.function(lambda call, _: call, lambda _, p: Dist.bernoulli(p))

        def arrow(i: Embedding, xs: Values) -> Computation:
            e, ys = orbit_of(Y, i, tuple(xs[n] for n in others))
            u: Arrow = body_at(e.dom, ys)
            if self.place is None:
                m = T.bind(T.fresh(i.cod), BOOL, lambda j, a: u(e >> j, a))
            else:
                m = u(e, xs[self.place])

            def run(state: Hashable) -> object:
                note(f"{self.name}({', '.join(_seen(i, x) for x in xs)})", chance(m, state))
                return m(state)

            return Computation(T, BOOL, i.cod, run)

        return arrow


def _seen(i: Embedding, x: object) -> str:
    """An argument, as it looks from the law's world."""
    if isinstance(x, Node):
        return str(i.preimage(x)) if x in i.image else f"a new {x.sort}"
    if isinstance(x, Injection):
        return str(Injection(x.side, _seen(i, x.value)))
    return f"({', '.join(_seen(i, y) for y in x)})" if type(x) is tuple else show_value(x)
