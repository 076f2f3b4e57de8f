"""Deciding whether two programs have one denotation, at all worlds and all biases.

Denotations are natural, so it is enough to compare them at each orbit of the context.

>>> from lang import parse
>>> equivalent(parse("fresh() = fresh()"), parse("false"))
True
"""

from dataclasses import dataclass, replace
from typing import Any

from cat.drawable import Drawable
from cat.world import World
from coend.effects.model import Model
from lang.binding import free_variables
from lang.denotational.denotation import arrow, environment, model_for
from lang.denotational.interpretation import presheaf_of
from lang.errors import ProgramError
from lang.limits import deep
from lang.program import Program
from presheaf.kleisli import Kleisli
from presheaf.monad import Computation
from presheaf.notation import show_value
from presheaf.product import Product


@dataclass(frozen=True)
class Witness(Drawable):
    """A world and values for the context, at which two denotations differ."""

    world: World
    environment: dict[str, Any]
    left: Computation
    right: Computation

    def __str__(self) -> str:
        given = f", given {show_value(self.environment)}" if self.environment else ""
        return f"in {self.world}{given}:\n left  {self.left}\nright  {self.right}"


def equivalent(left: Program, right: Program, model: Model | None = None) -> bool:
    return distinguish(left, right, model) is None


def distinguish(left: Program, right: Program, model: Model | None = None) -> Witness | None:
    """A witness that the programs differ, or None if they do not."""
    require_alike(left, right)
    T = model_for(model, left, right)
    # A variable that neither uses would only multiply the orbits.
    used = {*free_variables(left.term), *free_variables(right.term)}
    context = tuple((name, A) for name, A in left.context if name in used)
    left_used, right_used = replace(left, context=context), replace(right, context=context)
    with deep():
        f, g = arrow(left_used, T), arrow(right_used, T)
        if (orbit := Kleisli(T).difference(f, g)) is None:
            return None
        world, values = orbit
        γ = environment(left_used, values)
        for name, A in left.context:
            if name not in used:
                world, γ[name] = _some_element(presheaf_of(A), world)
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


def _some_element(X: Any, g: World) -> tuple[World, Any]:
    """An element of X at g, or at an extension if g has none."""
    if isinstance(X, Product):
        g, x = _some_element(X.factors[0], g)
        g, y = _some_element(X.factors[1], g)
        return g, (x, y)
    element: tuple[World, Any] = next(iter(X.orbits(g)))
    return element
