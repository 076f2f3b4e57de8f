"""What a monad derives from bind, and the laws that an override gives the same."""

from collections.abc import Callable
from itertools import pairwise

from cat.watch import memoized
from cat.worlds.world import Embedding, World
from presheaf.constructions import BOOL, UNIT
from presheaf.monads.computation import Computation, E, F
from presheaf.monads.given import Given
from presheaf.monads.law import Equations, stating
from presheaf.monads.monad import Monad
from presheaf.orbit import orbit_of
from presheaf.presheaf import Map, Presheaf
from presheaf.weights.notation import show_value


def pair(T: Monad, m: Computation[E], n: Computation[F]) -> Computation[tuple[E, F]]:
    """x ← m; y ← n; η(x, y), by bind alone."""
    return T.bind(m, m.type * n.type, lambda i, x: Monad.strength(T, m.type, x, T.act(i, n)))


def _overrides(name: str) -> Callable[[Monad], bool]:
    return lambda T: name in vars(T) or getattr(type(T), name) is not getattr(Monad, name)


def _any_map(T: Monad, given: Given, X: Presheaf[E], Y: Presheaf[F]) -> Map[E, F]:
    """Any map X → Y: by Yoneda, one element for each orbit."""
    at_orbit = given.function(lambda k, x: f"α({show_value(x)})", lambda k, x: given.pick(Y.at(k)))

    @memoized
    def α(h: World, x: E) -> F:
        e, least = orbit_of(X, Embedding.inclusion(T.base.empty, h), x)
        return Y.act(e, at_orbit(e.dom, least))

    return Map(X, Y, α)


@stating("map-definition", types=2, degree=1, applies=_overrides("map"))
def map_definition(T: Monad, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
    m = given.computation(X, g)
    diagonal = Map(X, X * X, lambda h, x: (x, x))
    α = given.pick([_any_map(T, given, X, Y), Map(X, UNIT, lambda h, x: ()), diagonal])
    yield "map(α, m) = m >>= η ∘ α, the map that bind defines", T.map(α, m), Monad.map(T, α, m)


@stating(
    "join-definition",
    types=2,
    degree=1,
    applies=_overrides("join"),
    assumes=(
        "`join` was compared with its definition only on the elements T(k)(m) of TTY, with m in "
        "TX and k: X → TY; check any others by hand, or remove the override",
    ),
)
def join_definition(T: Monad, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
    m, k = given.computation(X, g), given.arrow(X, Y, g)
    mm = T.bind(m, T(Y), lambda i, x: T.unit(T(Y), i.cod, k(i, x)))
    yield "join(mm) = mm >>= id, the join that bind defines", T.join(mm), Monad.join(T, mm)


@stating("strength-definition", types=2, degree=1, applies=_overrides("strength"))
def strength_definition(T: Monad, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
    x, m = given.pick(X.at(g), "x"), given.computation(Y, g)
    claim = "st(x, m) = y ← m; η(x, y), the strength that bind defines"
    yield claim, T.strength(X, x, m), Monad.strength(T, X, x, m)


@stating("pair-definition", types=2, degree=1, applies=_overrides("pair"))
def pair_definition(T: Monad, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
    m, n = given.computation(X, g), given.computation(Y, g, "n")
    claim = "pair(m, n) = x ← m; y ← n; η(x, y), the pair that bind defines"
    yield claim, T.pair(m, n), pair(T, m, n)


@stating(
    "chain-definition",
    types=1,
    degree=1,
    structural=True,
    applies=_overrides("chain"),
    assumes=(
        "`chain` runs over three steps as it runs fewer; no longer chain was tried, so make sure "
        "that its code does not depend on their number",
    ),
)
def chain_definition(T: Monad, given: Given, g: World, X: Presheaf) -> Equations:
    """For chains of up to three steps."""
    types = [X, X, BOOL, BOOL][: given.pick(range(1, 5))]
    steps = [(B, given.arrow(A, B, g, f"k{n}")) for n, (A, B) in enumerate(pairwise(types), 1)]
    m = given.computation(X, g)
    claim = "chain(m, [k1, …]) = (m >>= k1) >>= …, the chain that bind defines"
    yield claim, T.chain(m, steps), Monad.chain(T, m, steps)
