"""The types of `--types`, as presheaves.

>>> from cat import Inj
>>> print(presheaf_named("(unit + 3) * pairs(atom) -> bool", Inj))
((1 + 3) * pairs(atom) → bool)
"""

from cat.worlds import Worlds
from memocat.errors import BadChoice
from presheaf.constant import BOOL, UNIT
from presheaf.nodes import Nodes
from presheaf.presheaf import Presheaf


def usual_types(base: Worlds) -> dict[str, Presheaf]:
    """bool, and one for each sort."""
    return {"bool": BOOL, **{sort: Nodes(sort) for sort in sorted(base.empty.sorts)}}


def presheaf_named(text: str, base: Worlds) -> Presheaf:
    named = {"unit": UNIT, **usual_types(base)}
    if text.strip() in named:
        return named[text.strip()]
    from lang.types import respelled
    from memocat.checking.type_grammar import compound

    if (X := compound(respelled(text), named)) is None:
        A = list(named)[-1]
        more = f"or a type such as {A}*bool, {A}+unit, 3, pairs({A}) or {A}->bool"
        raise BadChoice.among("type", text, [*usual_types(base), more])
    return X
