"""Elements of ∫^{g ↪ h} X(h) × Record(g ↪ h), and their normal form by supports.

For e: k ↪ h under g, the coend identifies [X(e)(x), r] at h with [x, r ∘ e] at k. The
normal form goes as far down as that allows, which is garbage collection.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from cat.drawable import Drawable
from cat.embedding import Embedding
from cat.world import World
from coend.store import Store
from presheaf.notation import show_orbit, show_value
from presheaf.orbit import in_print, labellings
from presheaf.presheaf import Presheaf


@dataclass(frozen=True)
class Class(Drawable):
    """The paper's [x_h, λ^h]_g, by one representative: `world` h extends `base` g."""

    base: World = field(hash=False)
    world: World
    value: Any
    record: Any

    @property
    def extension(self) -> Embedding:
        """g ↪ h, an object of the coslice."""
        return Embedding.inclusion(self.base, self.world)

    def __str__(self) -> str:
        record = "" if self.record == () else show_value(self.record)
        return (
            f"[{'; '.join(filter(None, [show_orbit(self.base, self.world, self.value), record]))}]"
        )


def collect(X: Presheaf, store: Store, c: Class) -> tuple[Class, Embedding]:
    """The normal form of c, and the embedding of its world into c's.

    It keeps g and the support of the value. Where the new nodes have no order of their
    own, as in an exponential, it takes the least of their labellings.
    """
    if c.world is c.base:
        return c, c.extension
    forms = [
        (Class(c.base, e.dom, x, store.forget(c.base, e, c.record)), e)
        for e, x in labellings(X, c.extension, c.value)
    ]
    if len(forms) == 1:
        return forms[0]
    return min(forms, key=lambda form: in_print(form[0].world, form[0].value, form[0].record))
