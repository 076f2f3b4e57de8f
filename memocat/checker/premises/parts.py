"""The parts of a monad are what they say: its declarations, its presheaves and its outcomes.

A slip in one is told as such, before a law can trip on it. A wrong presheaf is not blamed on the
monad. And code with no `return` gives None, which must not pass because None == None.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import partial
from itertools import islice, product

from cat.errors import IllFormed, LimitExceeded, MemocatError
from cat.inspection import call_signature
from cat.watch import unwatched
from cat.worlds import Worlds
from cat.worlds.generators import generators, numberings, presentation
from cat.worlds.world import Embedding, World
from memocat.checker.kernel.theorem import Theorem
from memocat.checker.premises.offers import Offers, parts, terms_of
from presheaf.constructions import BOOL
from presheaf.monads.computation import Computation, Outcome
from presheaf.monads.guard import MonadFault, explain
from presheaf.monads.monad import Computations, Monad
from presheaf.monads.operations import operations_of
from presheaf.monads.sets import Tabulated
from presheaf.orbit import orbit_of
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import show_value


def require_well_declared(T: Monad) -> None:
    if isinstance(store := T.store, type) and hasattr(store, "records"):
        why = f"the `store` of {T} must be an instance: write {store.__name__}()"
        raise MonadFault(explain(IllFormed(why), type(T)))
    for name, operation in operations_of(T).items():
        wanted = [
            "g",
            *map(str, operation.explicit),
            *(f"a value of type {X}" for X in operation.arguments),
            *operation.parameters,
        ]
        if callable(method := getattr(T, operation.method)):
            try:
                call_signature(method).bind(*wanted)
            except TypeError:
                why = (
                    f"as it is declared, the operation `{name}` must take self, {', '.join(wanted)}"
                )
                raise MonadFault(explain(IllFormed(why), method)) from None


MAX_NODES = 3
"""In the worlds at which a presheaf is examined."""
MAX_ELEMENTS = 200
"""At one world."""


class PresheafFault(MonadFault):
    """A presheaf's `act`, `support`, `pull`, `rigid` or `orbits` is wrong."""


def leaves(X: object) -> Iterator[Presheaf]:
    """The presheaves that X is built from, and that are built from no other."""
    inside = [getattr(X, field.name) for field in fields(X)] if is_dataclass(X) else []
    parts = [leaf for part in (X if isinstance(X, tuple) else inside) for leaf in leaves(part)]
    yield from parts or ([X] if isinstance(X, Presheaf) else [])


def examine(X: Presheaf, base: Worlds) -> None:
    """Raise PresheafFault at the first thing that is wrong with X, on small worlds."""
    if isinstance(X, Computations):  # Its action is the monad's, and the laws check that.
        return
    name, every = type(X).__name__, base.sizes_up_to(*[MAX_NODES] * len(base.empty.sorts))
    small = (h for sizes in every if sum(sizes) <= MAX_NODES for h in base.of_size(*sizes))
    worlds = [k for h in small for k in numberings(h)]
    # Each of these takes the ones before it for granted.
    for faults, h in product([_act_faults, _support_faults, _order_faults, _orbit_faults], worlds):
        try:
            fault = next(faults(X, h), None)
        except LimitExceeded:
            raise
        except Exception as error:
            raise PresheafFault(
                f"the presheaf {name}, at {h}: {explain(error, type(X))}"
            ) from error
        if fault:
            cause = IllFormed(f"the presheaf {name} is at fault, and not the monad: {fault}")
            raise PresheafFault(explain(cause, type(X)))


def _elements(X: Presheaf, g: World) -> list[object]:
    try:
        return list(islice(X.at(g), MAX_ELEMENTS))
    except (MemocatError, NotImplementedError):  # They cannot be listed.
        return []


def _act_faults(X: Presheaf, h: World) -> Iterator[str]:
    for x in _elements(X, h):
        if X.act(Embedding.inclusion(h, h), x) != x:
            yield f"its `act` moves {show_value(x)} along the identity of {h}"
    for e in generators(h):
        for x in _elements(X, e.dom):
            if not X.contains(h, X.act(e, x)):
                yield f"its `act` takes {show_value(x)} outside its set, along {e}"
    for e, f in presentation(h):
        for x in _elements(X, e.dom):
            if X.act(e >> f, x) != X.act(f, X.act(e, x)):
                yield f"its `act` on {show_value(x)} does not respect the composite of {e} and {f}"


def _order_faults(X: Presheaf, h: World) -> Iterator[str]:
    for e in generators(h):
        for x in _elements(X, e.dom):
            y = X.act(e, x)
            if X.pull(e, y) != x:
                yield f"its `pull` does not undo `act` on {show_value(x)}, along {e}"
            order = list(dict.fromkeys(map(e, X.support(e.dom, x))))
            if X.rigid and order != list(dict.fromkeys(X.support(h, y))):
                yield (
                    f"it says that it is `rigid`, but the order in which `support` lists the "
                    f"nodes of {show_value(x)} changes along {e}"
                )


def _support_faults(X: Presheaf, h: World) -> Iterator[str]:
    if len(elements := _elements(X, h)) == MAX_ELEMENTS:
        return
    drops = {node: Embedding.onto(h, (n for n in h.nodes if n != node)) for node in h.nodes}
    images = {n: [X.act(e, y) for y in _elements(X, e.dom)] for n, e in drops.items()}
    for x in elements:
        needed = tuple(node for node in h.nodes if x not in images[node])
        if set(said := tuple(X.support(h, x))) != set(needed):
            yield (
                f"its `support` of {show_value(x)} at {h} is {show_value(set(said))}, but that "
                f"element needs exactly {show_value(set(needed))}"
            )


def _orbit_faults(X: Presheaf, h: World) -> Iterator[str]:
    if not X.rigid or type(X).orbits is Presheaf.orbits:
        return
    for i in (Embedding.onto(h, ()), *(e for e in generators(h) if e.image == e.dom.nodes)):
        orbits = list(X.orbits(i.dom))
        for x in _elements(X, h):
            e, least = orbit_of(X, i, x)
            if (e.dom, least) not in orbits:
                yield f"its `orbits` over {i.dom} miss {show_value(least)} at {e.dom}"
        for k, x in orbits:
            e, least = orbit_of(X, Embedding.inclusion(i.dom, k), x)
            if (e.dom, least) != (k, x):
                yield f"its `orbits` over {i.dom} list {show_value(x)} at {k}, which is not least"


@unwatched()
def require_elements(T: Monad, theorem: Theorem) -> None:
    """For a theorem with no computation variable, which the checks of closure leave alone.

    A list of elements may be short by honest mistake, and that does such a theorem no harm. So
    only an outcome that is unlike all those listed is refused: by its class, or by a None in it.
    """
    if T._offers_all or not T._structural:  # Then its list does not show what a side may be.
        return
    for side in (side for run in theorem.runs for side in run.sides):
        m, outcome = side.left, side.outcomes[0]
        if isinstance(outcome, Tabulated) and outcome.table is None:
            raise IllFormed("`tabulate` gives None; does it lack a `return`?")
        if _holds_none(outcome) and not any(
            map(_holds_none, _listed(m, BOOL) + _listed(m, m.type))
        ):
            raise IllFormed(f"{_no_element(m, outcome)}; does a method of {T} lack a `return`?")
        listed = _listed(m, m.type) if type(outcome) is not _class_of_unit(m, side.state) else []
        if listed and not any(isinstance(outcome, type(x)) or outcome == x for x in listed):
            raise IllFormed(f"{_no_element(m, outcome)}: none is a {type(outcome).__name__}")


def _class_of_unit(m: Computation, state: object) -> type:
    return type(m.monad.unit(BOOL, m.world, True)(state))


def _listed(m: Computation, X: Presheaf) -> list[object]:
    """The outcomes of a type at its world, or none if they cannot be listed."""
    T = m.monad
    with suppress(LimitExceeded):
        if isinstance(T, Monad) and (offers := Offers.of(T, partial(T.arbitrary, X, m.world))):
            return list(offers.patterns)
    return []


def _holds_none(value: object, depth: int = 8) -> bool:
    if isinstance(value, Tabulated):
        value = value.element
    inside: Iterable[object] = terms_of(value) or (
        value if isinstance(value, set | frozenset) else ()
    )
    inside = inside or (parts(value) or {}).values()
    return value is None or (depth > 0 and any(_holds_none(x, depth - 1) for x in inside))


def _no_element(m: Computation, outcome: Outcome) -> str:
    return f"a side gives {show_value(outcome)}, which is no element of T({m.type})"
