"""Elements of ∫^{g ↪ h} X(h) × Record(g ↪ h), and their normal form by supports.

For e: k ↪ h under g, the coend identifies [X(e)(x), r] at h with [x, r ∘ e] at k. The
normal form goes as far down as that allows, which is garbage collection.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Generic, Protocol

from typing_extensions import TypeVar

from cat.pictures import Drawable
from cat.text import repr_in_full
from cat.watch import unwatched
from cat.worlds.world import Embedding, World
from presheaf.monads.computation import E
from presheaf.orbit import first_in_print, labellings
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import show_orbit, show_value

R = TypeVar("R", default=Any)


@repr_in_full
@dataclass(frozen=True)
class Class(Drawable, Generic[E, R]):
    """The paper's [x_h, λ^h]_g, by one representative: `world` h extends `base` g."""

    base: World = field(hash=False)
    world: World
    value: E
    record: R

    @property
    def extension(self) -> Embedding:
        """g ↪ h, an object of the coslice."""
        return Embedding.inclusion(self.base, self.world)

    @property
    def new_nodes(self) -> int:
        return len(self.world.beyond(self.base))

    def __str__(self) -> str:
        record = "" if self.record == () else show_value(self.record)
        return (
            f"[{'; '.join(filter(None, [show_orbit(self.base, self.world, self.value), record]))}]"
        )


class Records(Protocol):
    """The contravariant half of the coend, which a `Store` gives."""

    def forget(self, g: World, e: Embedding, record: Any, /) -> Any: ...


def collect(X: Presheaf, store: Records, c: Class) -> tuple[Class, Embedding]:
    """The normal form of c, and the embedding of its world into c's.

    It keeps g and the support of the value. Where the new nodes have no order of their
    own, as in an exponential, it takes the least of their labellings.
    """
    if c.world is c.base:
        return c, c.extension
    return _least_forms(X, store, c)[0]


def collections(X: Presheaf, store: Records, c: Class) -> tuple[Class, list[Embedding]]:
    """The same, with every embedding that gives it. There are several if it has symmetries."""
    forms = _least_forms(X, store, c)
    return forms[0][0], [e for _, e in forms]


def _least_forms(X: Presheaf, store: Records, c: Class) -> list[tuple[Class, Embedding]]:
    forms = [
        (Class(c.base, e.dom, x, store.forget(c.base, e, c.record)), e)
        for e, x in labellings(X, c.extension, c.value)
    ]
    if len(forms) == 1:
        return forms
    with unwatched():  # Whichever form this picks, it stands for the same class.
        return first_in_print(forms, lambda form: (form[0].world, form[0].value, form[0].record))
