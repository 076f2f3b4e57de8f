"""The sentences of a report: what is assumed, why there is no proof, and how far one reaches."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from cat.text import count
from cat.worlds import Sizes
from cat.worlds.bigraph import ATOM, FUN
from memocat.checker.goals import Goal, Part
from memocat.checker.kernel.cases import Types, Universe
from memocat.checker.kernel.theorem import Hypothesis, Kind, Orbits, Theorem
from presheaf.constructions import BOOL
from presheaf.monads.choices import Reason
from presheaf.monads.law import Law
from presheaf.monads.monad import Monad

MAX_DIVISORS_SHOWN = 3
BEYOND, AT_AN_ORBIT = "by a sample that no theorem covers", "at an orbit of its values"
IF_NATURAL = "at each orbit of its values, and elsewhere only if its sides are natural"

_STANDING = {
    Kind.LINEAR: (
        "bind and the action are linear, which was not proved: make sure that neither runs a "
        "computation twice along one path"
    ),
    Kind.OPAQUE: (
        "the code reads no edge or cell in a way that Python cannot trap, such as by its type; "
        "to try each value instead, give --no-reduce"
    ),
    Kind.NUMBERING: (
        "the code does not read a node's number: a world with many numberings "
        "was proved in one of them only, so make sure that no result depends on `node.number`"
    ),
    Kind.NATURAL: (
        "the two sides are natural, which means that no unused node of the world can change them"
    ),
    Kind.ALIKE: (
        "`{}` treats all values alike; it was exhausted on one set of each size "
        "and only sampled on others, so make sure that `pure` and `bind` never test a value"
    ),
}
_SPECIAL = {
    Kind.DECLARED_LINEAR: (
        "no side runs a computation twice along one path, as `linear=True` declares; that was only "
        "tested, so remove the declaration if you are not sure"
    ),
    Kind.LOOK: (
        "`{1}`, which looks at {0}, is right for all weights; it was tried only on samples and at "
        "the corners 0, 1/2 and 1, so check it by hand, or write it with `map`, `bind` and `chance`"
    ),
    Kind.DIVISOR: "the divisor {} is not 0; nothing is proved where it is",
    Kind.STATED: "{}",
}


class OfTheCode(str):
    """A sentence that is about the monad's code, and so is the same for all its laws."""


class Standing(OfTheCode):
    """One that `trusted` sums up."""


def trusted(T: Monad) -> tuple[str, ...]:
    """What any proof trusts of a monad's code. It is the same of every monad."""
    lists = _and([f"`{name_of(method)}`" for method in T._listings().values()])
    return (
        "is pure, and treats an unknown as it treats a number",
        f"offers every state and every computation, in {lists}",
        "runs a computation at most once along a path, in bind and in the action",
        "treats all values alike, and gives nothing that an unused node could change",
        "reads no node's number, and no edge or cell in a way that Python cannot trap",
    )


def sentences(
    T: Monad, hypotheses: Iterable[Hypothesis], details: Mapping[Hypothesis, str] = {}
) -> list[str]:
    """Each with any details. Of many divisors, only the first few are named."""
    every = [*dict.fromkeys(hypotheses)]
    further = [h for h in every if h.kind is Kind.DIVISOR][MAX_DIVISORS_SHOWN:]
    said = [_sentence(T, h, details.get(h, "")) for h in every if h not in further]
    return said + ["no further divisor is 0 either"] * bool(further)


def _sentence(T: Monad, h: Hypothesis, details: str) -> str:
    match h:
        case Kind.STATES | Kind.COMPUTATIONS, _:
            lists = {**T._listings()}
            states = {"state": lists.pop("state")}
            offered = (states if h.kind is Kind.STATES else lists).items()
            return Standing(
                _and([f"`{name_of(f)}` offers every {x}" for x, f in offered]) + details
            )
        case Kind.RANGE, (within, *names):
            lie = "lie" if names[1:] else "lies"
            return f"{_and(names)} {lie} in {within}; nothing is claimed of other values"
        case Kind.CODE, (sentence,):
            return OfTheCode(sentence)
    if h.kind in _STANDING:
        return Standing(_STANDING[h.kind].format(*h.subject) + details)
    return _SPECIAL[h.kind].format(*h.subject) + details


def _and(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if words[1:] else words[0]


def name_of(method: Callable[..., object]) -> str:
    """A method goes by the class in which one would override it."""
    owner = getattr(method, "__self__", None)
    return method.__qualname__ if owner is None else f"{type(owner).__name__}.{method.__name__}"


def not_proved(U: Universe, law: Law, goal: Goal, reason: Reason, detail: str) -> str:
    """Why a goal has no theorem, and what can be done about it."""
    types, smaller = U.types_named(goal.types), "split the law into smaller ones"
    if any(goal.sizes) or any(X != BOOL for X in types):
        smaller = smaller_check(U.monad.base.empty.sorts, goal.sizes, types)
    match reason:
        case Reason.DIFFER:
            why = f"{reason}, though at no point that was tried; try numbers of your own"
        case Reason.TWICE if law.text:
            why = (
                "a mem or a handler may run one of its variables any number of times; "
                "give that variable a Boolean result, or declare the handler `linear=True`"
            )
        case Reason.TWICE:
            why = f"{reason}; if it never does, declare `linear=True`"
        case Reason.SAMPLED:
            why = f"{reason}; list them with `given.pick` to get a proof"
        case Reason.NOT_LINEAR:
            why = f"{reason}; write it with `map`, `bind`, `where` and `+`"
        case Reason.TOO_MANY | Reason.TOO_LARGE:
            why = f"{reason}; {smaller}"
        case Reason.TOO_LONG:
            why = f"{reason}; `memocat laws` lets it run if you give a bound, with --atoms"
        case _:
            why = detail or reason
    return f"not proved: {why}"


def smaller_check(sorts: Sequence[str], sizes: Sizes, types: Types) -> str:
    """What to try instead of a law's cases at this size. Smaller worlds came before them."""
    flags: dict[str, object] = {}
    if any(sizes):
        n = sizes.index(max(sizes))
        bound = dict(zip(sorts, (*sizes[:n], sizes[n] - 1, *sizes[n + 1 :]), strict=True))
        flags |= {"--functions": bound.pop(FUN)} if FUN in bound else {}
        flags |= {"--atoms": min(bound.values())} if bound else {}
    flags |= {"--types": "bool"} if any(X != BOOL for X in types) else {}
    smaller = " ".join(f"{flag} {value}" for flag, value in flags.items())
    return f"try a smaller bound or type: {smaller}" if flags else "leave it out, with --law"


def nodes_up_to(U: Universe) -> str:
    """As in "up to 2 functions and 2 atoms"."""

    def most(sort: str, n: int) -> str:
        noun = {FUN: "function", ATOM: "atom"}.get(sort)
        return count(n, noun) if noun else f"{count(n, 'node')} of sort {sort}"

    return "up to " + " and ".join(map(most, U.monad.base.empty.sorts, U.bound))


def reach_of(U: Universe, theorem: Theorem, further: Mapping[Goal, Theorem | None]) -> str:
    """`further` has the goals at orbits that the bound does not hold, each with any theorem."""
    if "yoneda" in dict(theorem.rules):
        return IF_NATURAL if Hypothesis(Kind.NATURAL) in theorem.hypotheses else "at all worlds"
    words = nodes_up_to(U)
    for part, room in ((Part.ORBITS, ""), (Part.ROOM, " with a node to spare")):
        theorems = [each for goal, each in further.items() if goal.part is part]
        scopes = [t.scope for t in theorems if t and isinstance(t.scope, Orbits)]
        limits = [scope.nodes for scope in scopes if scope.nodes is not None]
        if len(scopes) < len(theorems):
            return words + f", but not at the larger orbits of its values{room}"
        if limits:
            words += f", and at the orbits of at most {count(min(limits), 'node')}{room}"
        elif scopes:
            words = nodes_up_to(U) + f", and at each orbit of its values{room}"
    return words
