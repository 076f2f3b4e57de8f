"""Exact integrals over [0, 1], of polynomials and of unknown functions of one variable.

>>> from presheaf import unknown
>>> p, q = unknown("p"), unknown("q")
>>> print(integrated(6 * p * (1 - p) * q + p, ["p"]))
1/2 + q

The integral of a product of unknown functions is an unknown, whatever the variable is called.

>>> integrated(unknown("f", p) * p, ["p"]) == integrated(unknown("f", q) * q, ["q"])
True
"""

from collections.abc import Collection, Mapping
from functools import lru_cache

from cat.errors import IllFormed
from presheaf.weights import Symbolic, Weight, over
from presheaf.weights.polynomials import Expression, engine, number, terms


def renamed(weight: Weight, names: Mapping[str, str]) -> Weight:
    """The weight with other names for some unknowns. No two may get one name."""
    table = {engine().Symbol(x): engine().Symbol(y) for x, y in names.items() if x != y}
    if not (table and isinstance(weight, Symbolic)):
        return weight
    bottom = None if weight.bottom is None else weight.bottom.xreplace(table)
    return over(weight.top.xreplace(table), bottom)


def integrated(weight: Weight, names: Collection[str]) -> Weight:
    """The integral over [0, 1] in each of these unknowns."""
    if not isinstance(weight, Symbolic):
        return weight
    top = weight.top
    for x in map(engine().Symbol, names):
        if weight.bottom is not None and x in weight.bottom.free_symbols:
            raise IllFormed(f"{weight} is no polynomial in {x}, so it has no exact integral")
        top = _integral(top, x)
    return over(top, weight.bottom)


@lru_cache(maxsize=4096)
def _integral(polynomial: Expression, x: Expression) -> Expression:
    summands = []
    for powers, coefficient in terms(polynomial).items():
        inside = {y: n for y, n in powers if x in y.free_symbols}
        outside = [y**n for y, n in powers if y not in inside]
        degree = inside.pop(x, 0)
        if any(f.args != (x,) for f in inside):
            raise IllFormed(f"cannot integrate {polynomial}: a function has more to it than {x}")
        functions = sorted(f"{f.get_name()}^{n}" for f, n in inside.items())
        moment = [engine().Symbol(f"∫({' '.join(functions)} t^{degree})")] if inside else []
        scale = coefficient if inside else coefficient / (degree + 1)
        summands.append(engine().Mul(number(scale), *moment, *outside))
    return engine().Add(*summands)
