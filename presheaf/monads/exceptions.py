"""The exception transformer: T′(X) = T(X + E).

    raise(e) >>= k = raise(e)        catch(raise(e), h) = h(e)        catch(η x, h) = η x

>>> from coend import Memo
>>> T = ExceptT(Memo())
>>> g = T.base.empty
>>> print(T.bind(T.flip(g, 1), UNIT, lambda i, b: T.raise_(i.cod)))
1 |[raised]⟩
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from cat.worlds.world import Embedding, World
from presheaf.constructions import UNIT, Coproduct, Tagged
from presheaf.monads.computation import Arrow, Computation, E, F
from presheaf.monads.layer import Plain
from presheaf.monads.operations import Body, Method, Operation, TypeVariable
from presheaf.monads.pointwise import AnyMonad
from presheaf.monads.transformer import FiniteSet, Transformer, finite, member
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import show_value

OK, RAISED = 0, 1


class Result(NamedTuple):
    """An element of X + E."""

    tag: int
    value: Hashable

    def __str__(self) -> str:
        if self.tag == OK:
            return f"ok {show_value(self.value)}"
        return "raised" if self.value == () else f"raised {show_value(self.value)}"


@dataclass(frozen=True)
class Results(Coproduct):
    """X + E, with elements that say which they are."""

    def _tagged(self, n: int, x: object) -> Tagged:
        return Result(n, x)


class ExceptT(Plain, Transformer):
    """Adds `raise()` and `catch(m, n)`; or, given errors, `raise(e)` and also `handle(m, k)`."""

    def __init__(self, inner: AnyMonad, errors: FiniteSet = UNIT) -> None:
        super().__init__(inner)
        self.errors = finite(errors, "error")
        self._types = {"error": self.errors}
        self._declare()

    def carrier(self, X: Presheaf) -> Presheaf:
        return Results((X, self.errors))

    def unit(self, X: Presheaf[E], g: World, x: E) -> Computation[E]:
        return self._giving(X, g, Result(OK, x))

    def bind(self, m: Computation[E], Y: Presheaf[F], k: Arrow) -> Computation[F]:
        return self._cases(m, Y, {OK: k})

    def catch(self, m: Computation[E], handler: Arrow) -> Computation[E]:
        """Run m, and `handler(i, e)` if it raises e."""
        return self._cases(m, m.type, {RAISED: handler})

    def lift(self, m: Computation[E]) -> Computation[E]:
        return self.closed(m.type, self._after(m, self.carrier(m.type), lambda x: Result(OK, x)))

    def raise_(self, g: World, error: Hashable = ()) -> Computation[tuple[()]]:
        """Programs call it `raise`."""
        return self._giving(UNIT, g, Result(RAISED, member(self.errors, error)))

    def _cases(self, m: Computation, Y: Presheaf[F], arrows: dict[int, Arrow]) -> Computation[F]:
        """Go on by the arrow for the result's tag. Any other result is passed on."""

        def rest(i: Embedding, result: Tagged) -> Computation:
            tag, x = result
            n = arrows[tag](i, x) if tag in arrows else self._giving(Y, i.cod, Result(tag, x))
            return self.opened(n)

        return self.closed(Y, self.inner.bind(self.opened(m), self.carrier(Y), rest))

    def _signatures(self) -> Iterable[tuple[Operation, Method]]:
        A, catch = TypeVariable(), type(self).catch
        errors = () if self.errors == UNIT else (self.errors,)
        yield Operation("raise", errors, (), UNIT), type(self).raise_
        yield Operation("catch", (Body(A), Body(A)), (), A, linear=True), partial(_catch, catch)
        if errors and not hasattr(type(self), "handle"):
            handle = Operation("handle", (Body(A), Body(A, of=self.errors)), (), A, linear=True)
            yield handle, lambda T, g, m, k: catch(T, m, k)


def _catch(catch: Method, T: ExceptT, /, *arguments: Any, **named: object) -> Computation:
    """The operation `catch(g, m, n)`. It shares its name with the method `catch(m, handler)`."""
    match arguments:
        case (World(), m, n):
            return catch(T, m, lambda i, error: T.act(i, n))
    return catch(T, *arguments, **named)
