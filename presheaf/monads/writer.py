"""The writer transformer over a monoid W: T′(X) = T(X × W).

    tell(1) = η()        tell(a); tell(b) = tell(a · b)
    listen(tell(w)) = tell(w); η((), w)        censor(f, tell(w)) = tell(f w)

>>> from operator import add
>>> from presheaf import Lists
>>> T = WriterT(Lists, Monoid("", add, ["a", "b"]))
>>> g = T.base.empty
>>> print(T.bind(T.choose(g), UNIT, lambda i, b: T.tell(i.cod, "a" if b else "b")))
[((), a), ((), b)]
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, Generic, TypeVar

from cat.errors import IllFormed
from cat.worlds.world import Embedding, World
from presheaf.constructions import UNIT, Constant, Unbounded
from presheaf.exponential import Exponential
from presheaf.monads.computation import Arrow, Computation, E, F, Outcome, State, Undecided
from presheaf.monads.given import Given
from presheaf.monads.law import Equations, stating
from presheaf.monads.layer import Plain
from presheaf.monads.operations import Body, Method, Operation, TypeVariable, operations_of
from presheaf.monads.pointwise import AnyMonad
from presheaf.monads.transformer import Transformer, finite, member
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import show_value

W = TypeVar("W", bound=Hashable)


@dataclass(frozen=True)
class Monoid(Generic[W]):
    """If a product of `elements` is not among them, verdicts are `tested`, and say so."""

    unit: W
    times: Callable[[W, W], W]
    elements: Iterable[W]


def _either(a: bool, b: bool) -> bool:
    return a or b


FLAG = Monoid(False, _either, (False, True))
"""Whether true was ever told."""


class WriterT(Plain, Transformer):
    """Adds `tell(w)`, `listen(m)` and `censor(f, m)`.

    Given a table `tell`, a message w is a key, and its value is written.
    """

    def __init__(
        self,
        inner: AnyMonad,
        monoid: Monoid[W] | Monoid[bool] = FLAG,
        tell: Mapping[Hashable, W] | None = None,
    ) -> None:
        super().__init__(inner)
        if not (isinstance(monoid, Monoid) and callable(monoid.times)):
            raise IllFormed(f"expected a presheaf.Monoid(unit, times, elements), not {monoid!r}")
        listed = finite(monoid.elements, "log").elements
        logs = finite([monoid.unit, *listed, *(tell or {}).values()], "log").elements
        self._one: Hashable = monoid.unit
        self._times: Callable[..., Hashable] = monoid.times
        closed = all(self._times(a, b) in logs for a, b in product(logs, repeat=2))
        self.logs = (Constant if closed else Unbounded)(logs, "log")
        self._told = tuple(tell.items()) if tell else ()
        self._messages = finite(tell or logs, "message")
        self._heard = Constant(logs, "log" if closed else "listed_log") if tell else self._messages
        """The types of what `tell` takes and of what `listen` gives, in programs and laws."""
        self._types = {"message": self._messages}
        self._declare()

    def carrier(self, X: Presheaf) -> Presheaf:
        return X * self.logs

    def unit(self, X: Presheaf[E], g: World, x: E) -> Computation[E]:
        return self._giving(X, g, (x, self._one))

    def bind(self, m: Computation[E], Y: Presheaf[F], k: Arrow[E, F]) -> Computation[F]:
        YW = self.carrier(Y)

        def rest(i: Embedding, first: tuple[E, Hashable]) -> Computation:
            x, a = first
            return self._after(self.opened(k(i, x)), YW, lambda p: (p[0], self._times(a, p[1])))

        return self.closed(Y, self.inner.bind(self.opened(m), YW, rest))

    def lift(self, m: Computation[E]) -> Computation[E]:
        return self.closed(m.type, self._after(m, self.carrier(m.type), lambda x: (x, self._one)))

    def tell(self, g: World, w: Hashable) -> Computation[tuple[()]]:
        log = dict(self._told)[member(self._messages, w)] if self._told else member(self.logs, w)
        return self._giving(UNIT, g, ((), log))

    def _listen(self, g: World, m: Computation[E]) -> Computation[tuple[E, Hashable]]:
        return self._rewritten(m, m.type * self._heard, lambda x, w: ((x, w), w))

    def _censor(self, g: World, f: Callable[[Any], Hashable], m: Computation[E]) -> Computation[E]:
        return self._rewritten(m, m.type, lambda x, w: (x, member(self.logs, f(w))))

    def _rewritten(self, m: Computation, Y: Presheaf, f: Callable[..., object]) -> Computation:
        """T(f), for f: X × W → Y × W. A program's types hold only the logs that are listed."""

        def listed(p: tuple[object, Hashable]) -> object:
            if p[1] not in self.logs.elements:
                raise Undecided(f"the log {p[1]!r} cannot be read: list it in the `Monoid`")
            return f(*p)

        return self.closed(Y, self._after(self.opened(m), self.carrier(Y), listed))

    def _signatures(self) -> Iterable[tuple[Operation, Method]]:
        yield Operation("tell", (self._messages,), (), UNIT), type(self).tell
        A, W, handler = TypeVariable(), self._heard, partial(Operation, linear=True, derived=True)
        taken = {name for name, op in operations_of(self.inner).items() if not op.bodies}
        if not ("listen" in taken or self._is_taken("listen")):  # A user's own name wins.
            yield handler("listen", (Body(A),), (), A * W), WriterT._listen
        if not ("censor" in taken or self._is_taken("censor")):
            yield handler("censor", (Exponential(W, W), Body(A)), (), A), WriterT._censor

    def arbitrary_state(self, g: World, given: Given) -> State:
        """Every law asks for a state, and any may range over messages, which are a sample."""
        if not self._told:
            self._note_bound(given)
        return super().arbitrary_state(g, given)

    def _noted(self, outcome: Outcome, given: Given) -> Outcome:
        self._note_bound(given)
        return super()._noted(outcome, given)

    def _note_bound(self, given: Given) -> None:
        if isinstance(self.logs, Unbounded):
            listed = ", ".join(show_value(w) or repr(w) for w in self.logs.elements)
            given.within(
                f"only the logs {listed} were tried, though joining them gives others; "
                "list more in the `Monoid` to try those"
            )

    @stating("monoid")
    def _is_a_monoid(self, given: Given, g: World) -> Equations:
        if g.nodes:  # It does not speak of the world.
            return
        self._note_bound(given)
        one, times = self._one, self._times
        a, b, c = (given.pick(self.logs.elements, name) for name in "abc")
        for claim, left, right in [
            ("1 · a = a", times(one, a), a),
            ("a · 1 = a", times(a, one), a),
            ("(a · b) · c = a · (b · c)", times(times(a, b), c), times(a, times(b, c))),
        ]:
            yield claim, self._giving(UNIT, g, ((), left)), self._giving(UNIT, g, ((), right))
