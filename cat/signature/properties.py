"""The named properties of a relation, as axioms.

>>> from cat.signature.syntax import Relation
>>> axioms_of(Relation("<", ("point", "point")), "transitive", ["transitive"])
['x<y and y<z -> x<z']
"""

from collections.abc import Collection
from itertools import combinations

from cat.errors import IllFormed
from cat.signature.syntax import Relation, applied

_BINARY = {
    "antisymmetric": "{xy} and {yx} -> x = y",
    "asymmetric": "{xy} and {yx} -> false",
    "connected": "true -> {xy} or {yx} or x = y",
    "total": "true -> {xy} or {yx}",
    "transitive": "{xy} and {yz} -> {xz}",
}
PROPERTIES = sorted([*_BINARY, "cyclic", "irreflexive", "reflexive", "symmetric"])


def axioms_of(relation: Relation, name: str, declared: Collection[str]) -> list[str]:
    """The axioms of one of the properties declared for a relation."""
    if name not in PROPERTIES:
        raise IllFormed(f"there is no property {name!r}; choose from {', '.join(PROPERTIES)}")
    xs = [f"x{n}" for n in range(len(relation.sorts))]
    if len(xs) < 2 or len(set(relation.sorts)) > 1 or (name in _BINARY and len(xs) > 2):
        places = "two places" if name in _BINARY else "two or more places, all"
        raise IllFormed(f"only a relation with {places} of one sort can be {name}")

    def r(*variables: str) -> str:
        return applied(relation.name, variables)

    rotate = f"{r(*xs)} -> {r(*xs[1:], xs[0])}"
    match name:
        case "cyclic":
            return [rotate]
        case "symmetric":
            return list(dict.fromkeys([rotate, f"{r(*xs)} -> {r(xs[1], xs[0], *xs[2:])}"]))
        case "reflexive":
            return [f"true -> {r(*['x'] * len(xs))}"]
        case "irreflexive":
            return [f"{r(*xs)} and {x} = {y} -> false" for x, y in combinations(xs, 2)]
        case "total" if "irreflexive" in declared or "asymmetric" in declared:
            name = "connected"  # As in "strict total order".
    return [_BINARY[name].format(**{pair: r(*pair) for pair in ("xy", "yx", "yz", "xz")})]
