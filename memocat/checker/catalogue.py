"""Which laws can be asked of a monad."""

from collections.abc import Sequence

from presheaf.monads import derived, standard
from presheaf.monads.law import Law, declared, named_apart
from presheaf.monads.monad import Monad


def laws_of(T: Monad) -> dict[str, Law]:
    """The standard laws, then those that T's classes declare, then those of its overrides."""
    laws = [*declared([standard]), *declared(reversed(type(T).__mro__)), *declared([derived])]
    return named_apart(law for law in laws if law.applies(T))


def laws_with(T: Monad, theory: Sequence[Law]) -> dict[str, Law]:
    """T's laws and a theory's, named apart."""
    return named_apart([*laws_of(T).values(), *theory])
