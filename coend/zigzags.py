"""Why two representatives lie in one class: both come from their common normal form."""

from dataclasses import dataclass

from cat.errors import IllFormed
from cat.pictures import Drawable
from cat.worlds.world import Embedding
from coend.classes import Class, collect
from coend.monad import CoendMonad, validate_class
from presheaf.presheaf import Presheaf


@dataclass(frozen=True)
class Collection(Drawable):
    """A representative, its normal form, and the embedding that relates them."""

    representative: Class
    normal_form: Class
    embedding: Embedding

    def __str__(self) -> str:
        dropped = ", ".join(map(str, self.embedding.complement)) or "nothing"
        return f"{self.representative} ~ {self.normal_form}, dropping {dropped}"


@dataclass(frozen=True)
class Zigzag(Drawable):
    """h ↩ k ↪ h′, under g. Two steps always suffice, since supports are least."""

    left: Collection
    right: Collection

    def __str__(self) -> str:
        steps = (
            f"{s.normal_form} ~ {s.representative} along {s.embedding}"
            for s in (self.left, self.right)
        )
        return "\n".join(steps)


def collection(T: CoendMonad, X: Presheaf, c: Class) -> Collection:
    """What garbage collection does to one representative."""
    validate_class(X, c.base, (c.world, c.value, c.record))
    return Collection(c, *collect(X, T.store, c))


def zigzag(T: CoendMonad, X: Presheaf, c: Class, d: Class) -> Zigzag:
    """The embeddings that join two representatives of one class."""
    left, right = collection(T, X, c), collection(T, X, d)
    if left.normal_form != right.normal_form:
        raise IllFormed(f"these lie in two classes, {left.normal_form} and {right.normal_form}")
    return Zigzag(left, right)
