"""Deciding whether two programs have one denotation, at all worlds and all biases.

Denotations are natural, so it is enough to compare them at each orbit of the context.

>>> from lang import parse
>>> equivalent(parse("fresh() = fresh()"), parse("false"))
True
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace

from cat.pictures.drawable import Drawable
from cat.world import World
from cat.worlds import Sizes
from lang.binding import free_variables
from lang.denotational.admission import admitted, model_for, monad_for
from lang.denotational.denotation import arrow, environment
from lang.denotational.operations import presheaf_of
from lang.errors import ProgramError
from lang.limits import deep
from lang.program import Program
from presheaf.kleisli import Kleisli
from presheaf.monad import Computation, Monad
from presheaf.notation import show_value
from presheaf.presheaf import Presheaf
from presheaf.product import Product


@dataclass(frozen=True)
class Witness(Drawable):
    """A world and values for the context, at which two denotations differ."""

    world: World
    environment: dict[str, Hashable]
    left: Computation
    right: Computation

    @property
    def difference(self) -> tuple[object, object, object]:
        """The first state from which the sides differ, and their outcomes there."""
        return next((s, y, self.right(s)) for s, y in self.left.outcomes() if self.right(s) != y)

    def __str__(self) -> str:
        given = f", given {show_value(self.environment)}" if self.environment else ""
        return f"in {self.world}{given}:\n left  {self.left}\nright  {self.right}"


def equivalent(left: Program, right: Program, model: Monad | None = None) -> bool:
    return distinguish(left, right, model) is None


def distinguish(
    left: Program, right: Program, model: Monad | None = None, *, within: Sizes | None = None
) -> Witness | None:
    """A witness that the programs differ, or None if they do not.

    For a monad that is not natural, give a bound `within` which to try each world too.
    """
    require_alike(left, right)
    T, model = model_for(model, left, right), monad_for(model, left, right)
    left, right = admitted(left, model), admitted(right, model)
    # A variable that neither uses would only multiply the orbits.
    used = {*free_variables(left.term), *free_variables(right.term)}
    context = tuple((name, A) for name, A in left.context if name in used)
    left_used, right_used = replace(left, context=context), replace(right, context=context)
    with deep():
        f, g = arrow(left_used, T), arrow(right_used, T)
        worlds = T.base.up_to(*within).objects() if within else ()
        others = ((h, x) for h in worlds for x in f.dom.at(h) if not f(h, x).equals(g(h, x)))
        if (orbit := Kleisli(T).difference(f, g) or next(others, None)) is None:
            return None
        world, values = orbit
        γ = environment(left_used, values)
        for name, A in left.context:
            if name not in used:
                world, γ[name] = _some_element(presheaf_of(A, left.signature), world)
        γ = {name: γ[name] for name, _ in left.context}
        return Witness(world, γ, f(world, values).evaluated(), g(world, values).evaluated())


def require_alike(left: Program, right: Program) -> None:
    """Both must have one type and one context, though in any order."""
    if dict(left.context) != dict(right.context):
        ours, theirs = (
            ", ".join(f"{x}: {A}" for x, A in p.context) or "nothing" for p in (left, right)
        )
        message = (
            f"expected the same context: the other program is given {ours}, and this one {theirs}"
        )
        raise ProgramError("type", message, right.position)
    if left.type != right.type:
        message = (
            f"expected type {left.type} like the other program, but this has type {right.type}"
        )
        raise ProgramError("type", message, right.position)


def _some_element(X: Presheaf, g: World) -> tuple[World, Hashable]:
    """An element of X at g, or at an extension if g has none."""
    if isinstance(X, Product) and len(X.factors) == 2:
        g, x = _some_element(X.factors[0], g)
        g, y = _some_element(X.factors[1], g)
        return g, (x, y)
    element: tuple[World, Hashable] = next(iter(X.orbits(g)))
    return element
