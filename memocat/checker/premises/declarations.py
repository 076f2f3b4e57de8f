"""Slips in how a monad is declared, told as such before any law can trip on them."""

from cat.errors import IllFormed
from cat.inspection import call_signature
from presheaf.monads.guard import MonadFault, explain
from presheaf.monads.monad import Monad
from presheaf.monads.operations import operations_of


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
