"""What a proof of one case takes for granted, in the sentences that a report prints.

The same sentences are printed of every monad, whoever wrote it and wherever it lies.
"""

from collections.abc import Callable, Iterator

from cat.watch import Looks
from presheaf.monads.choices import Mass
from presheaf.monads.generic import Generic
from presheaf.monads.given import Given
from presheaf.monads.law import Law
from presheaf.monads.monad import Monad
from presheaf.weights import Symbolic
from presheaf.weights.divisors import doubtful
from presheaf.weights.polynomials import spelled, terms
from presheaf.weights.symbolic import HASH

LINEAR = (
    "bind and the action are linear, which was not proved: make sure that neither runs a "
    "computation twice along one path"
)
DECLARED_LINEAR = (
    "no side runs a computation twice along one path, as `linear=True` declares; that was only "
    "tested, so remove the declaration if you are not sure"
)
OPAQUE = (
    "the code reads no edge or cell in a way that Python cannot trap, such as by its type; "
    "to try each value instead, give --no-reduce"
)
NONZERO = "the divisor "


def of_a_run(law: Law, given: Generic, looks: Looks, divisors: list[Symbolic]) -> Iterator[str]:
    """Each stays, unless the run was seen not to need it."""
    yield from given.assumes
    yield from of_the_parameters(given)
    if given.mixes and given.has_records:
        yield LINEAR
    if law.linear and (given.met or given.masses):
        yield DECLARED_LINEAR
    if given.has_opaque:
        yield OPAQUE
    for what, who in looks:
        if what != HASH:
            yield (
                f"`{who}`, which looks at {what}, is right for all weights; it was tried only on "
                "samples and at the corners 0, 1/2 and 1, so check it by hand, or write it with "
                "`map`, `bind` and `chance`"
            )
    yield from map(nonzero, vanishing(given, divisors))


def of_the_parameters(given: Given) -> Iterator[str]:
    for within in dict.fromkeys(given.ranges.values()):
        *others, last = sorted(spelled(x) for x, own in given.ranges.items() if own is within)
        names = f"{', '.join(others)} and {last} lie" if others else f"{last} lies"
        yield f"{names} in {within}; nothing is claimed of other values"


def vanishing(given: Generic, divisors: list[Symbolic]) -> list[Symbolic]:
    """The factors that may be 0: within their ranges, or beyond them if the mass is free."""
    found = doubtful(divisors, given.ranges) if divisors else []
    for divisor in divisors if Mass.ANY in given.masses else ():
        if len({c > 0 for c in terms(divisor.top).values()}) > 1:
            found.append(Symbolic(divisor.top))
    return found


def nonzero(divisor: Symbolic) -> str:
    return f"{NONZERO}{divisor} is not 0; nothing is proved where it is"


def every_state(T: Monad) -> str:
    return f"`{name_of(T._listings()['state'])}` offers every state"


def every_computation(T: Monad) -> str:
    """The generic element is generic only if these lists leave nothing out."""
    lists = {kind: method for kind, method in T._listings().items() if kind != "state"}
    *others, last = (f"`{name_of(f)}` offers every {kind}" for kind, f in lists.items())
    return f"{', '.join(others)} and {last}" if others else last


def name_of(method: Callable[..., object]) -> str:
    """A method goes by the class in which one would override it."""
    owner = getattr(method, "__self__", None)
    return method.__qualname__ if owner is None else f"{type(owner).__name__}.{method.__name__}"
