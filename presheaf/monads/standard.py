"""The laws of a strong, commutative, affine monad, written once for any monad T.

They take `map` and `pair` as bind defines them, so that a wrong override is blamed on itself.
"""

from functools import partial

from cat.worlds.embedding import Embedding
from cat.worlds.world import World
from presheaf.constant import UNIT
from presheaf.maps import Map
from presheaf.monads.derived import pair
from presheaf.monads.given import Given, shared
from presheaf.monads.law import Equations, stating
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import show_value

law = partial(stating, degree=1, structural=True)
"""No side of any of them runs a computation twice."""


@law("functor-identity", types=1)
def functor_identity(T: Monad, given: Given, g: World, X: Presheaf) -> Equations:
    m = given.computation(X, g)
    yield "T(id)(m) = m", T.act(T.base.identity(g), m), m


@law("functor-composition", arrows=2, types=1)
def functor_composition(
    T: Monad, given: Given, e: Embedding, f: Embedding, X: Presheaf
) -> Equations:
    m = given.computation(X, e.dom)
    yield "T(e ; e′)(m) = T(e′)(T(e)(m))", T.act(e >> f, m), T.act(f, T.act(e, m))


@law("unit-naturality", arrows=1, types=1, square=True)
def unit_naturality(T: Monad, given: Given, e: Embedding, X: Presheaf) -> Equations:
    x = given.pick(X.at(e.dom), "x")
    yield "T(e)(η x) = η(X(e) x)", T.act(e, T.unit(X, e.dom, x)), T.unit(X, e.cod, X.act(e, x))


@law("bind-naturality", arrows=1, types=2, square=True)
def bind_naturality(T: Monad, given: Given, e: Embedding, X: Presheaf, Y: Presheaf) -> Equations:
    m, k = given.computation(X, e.dom), given.arrow(X, Y, e.dom)
    yield (
        "T(e)(m >>= k) = T(e)(m) >>= k",
        T.act(e, T.bind(m, Y, k)),
        T.bind(T.act(e, m), Y, lambda i, x: k(e >> i, x)),
    )


@law("left-unit", types=2)
def left_unit(T: Monad, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
    """As text:

    given x: A, k(A): B in let y <- return x in k(y) === k(x)
    """
    x, k = given.pick(X.at(g), "x"), given.arrow(X, Y, g)
    yield "η x >>= k = k(x)", T.bind(T.unit(X, g, x), Y, k), k(T.base.identity(g), x)


@law("right-unit", types=1)
def right_unit(T: Monad, given: Given, g: World, X: Presheaf) -> Equations:
    """As text:

    given m(): A in let x <- m() in return x === m()
    """
    m = given.computation(X, g)
    yield "m >>= η = m", T.bind(m, X, lambda i, x: T.unit(X, i.cod, x)), m


@law("associativity", types=3)
def associativity(
    T: Monad, given: Given, g: World, X: Presheaf, Y: Presheaf, Z: Presheaf
) -> Equations:
    """As text:

    given m(): A, k(A): B, l(B): C in
    let y <- (let x <- m() in k(x)) in l(y) === let x <- m() in let y <- k(x) in l(y)
    """
    m, k, l = given.computation(X, g), given.arrow(X, Y, g), given.arrow(Y, Z, g, "l")
    yield (
        "(m >>= k) >>= l = m >>= (x ↦ k(x) >>= l)",
        T.bind(T.bind(m, Y, k), Z, l),
        T.bind(m, Z, lambda i, x: T.bind(k(i, x), Z, lambda j, y: l(i >> j, y))),
    )


@law("strength", types=3)
def strength(T: Monad, given: Given, g: World, X: Presheaf, Y: Presheaf, Z: Presheaf) -> Equations:
    st = T.strength

    def unitor() -> Equations:
        m, second = given.computation(Y, g), Map(UNIT * Y, Y, lambda h, p: p[1])
        yield "T(π₂)(st((), m)) = m", Monad.map(T, second, st(UNIT, (), m)), m

    def associator() -> Equations:
        m = given.computation(Z, g)
        α = Map((X * Y) * Z, X * (Y * Z), lambda h, p: (p[0][0], (p[0][1], p[1])))
        for x, y in (X * Y).at(g):
            claim = f"T(α)(st((x, y), m)) = st(x, st(y, m)), at (x, y) = {show_value((x, y))}"
            yield claim, Monad.map(T, α, st(X * Y, (x, y), m)), st(X, x, st(Y, y, m))

    def unit() -> Equations:
        for x, y in (X * Y).at(g) if Y == Z else ():  # It has no Z, so one Z is enough.
            claim = f"st(x, η y) = η(x, y), at (x, y) = {show_value((x, y))}"
            yield claim, st(X, x, T.unit(Y, g, y)), T.unit(X * Y, g, (x, y))

    def bind() -> Equations:
        m, k = given.computation(Y, g), given.arrow(Y, Z, g)
        both = shared(T.bind(m, Z, k))
        for x in X.at(g):
            yield (
                f"st(x, m >>= k) = st(x, m) >>= ((x, y) ↦ st(x, k(y))), at x = {show_value(x)}",
                st(X, x, both),
                T.bind(st(X, x, m), X * Z, lambda i, p: st(X, p[0], k(i, p[1]))),
            )

    return given.pick([unitor, associator, unit, bind])()


@law("commutativity", types=2)
def commutativity(T: Monad, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Equations:
    """As text:

    given m(): A, n(): B in (m(), n()) === let y <- n() in let x <- m() in (x, y)
    """
    m, n = given.computation(X, g), given.computation(Y, g, "n")
    swap = Map(Y * X, X * Y, lambda h, p: (p[1], p[0]))
    claim = "x ← m; y ← n; η(x, y)  =  y ← n; x ← m; η(x, y)"
    yield claim, pair(T, m, n), Monad.map(T, swap, pair(T, n, m))


@law("affineness", types=1, normalised=True)
def affineness(T: Monad, given: Given, g: World, X: Presheaf) -> Equations:
    """As text:

    given m(): A in m(); () === ()
    """
    m, discard = given.computation(X, g), Map(X, UNIT, lambda h, x: ())
    yield "x ← m; η()  =  η()", Monad.map(T, discard, m), T.unit(UNIT, g, ())
