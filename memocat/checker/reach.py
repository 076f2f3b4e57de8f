"""How far a verdict reaches, in words. They are read off the scopes of its theorems."""

from collections.abc import Mapping

from cat.text import count
from cat.worlds.bigraph import ATOM, FUN
from memocat.checker.goals import Goal, Part
from memocat.checker.kernel.cases import Universe
from memocat.checker.kernel.cover import NATURAL
from memocat.checker.kernel.theorem import Orbits, Theorem

BEYOND, AT_AN_ORBIT = "by a sample that no theorem covers", "at an orbit of its values"
IF_NATURAL = "at each orbit of its values, and elsewhere only if its sides are natural"


def nodes_up_to(U: Universe) -> str:
    """As in "up to 2 functions and 2 atoms"."""

    def most(sort: str, n: int) -> str:
        noun = {FUN: "function", ATOM: "atom"}.get(sort)
        return count(n, noun) if noun else f"{count(n, 'node')} of sort {sort}"

    return "up to " + " and ".join(map(most, U.monad.base.empty.sorts, U.bound))


def reach_of(U: Universe, theorem: Theorem, further: Mapping[Goal, Theorem | None]) -> str:
    """`further` has the goals at orbits that the bound does not hold, each with any theorem."""
    if "yoneda" in dict(theorem.rules):
        return IF_NATURAL if NATURAL in theorem.hypotheses else "at all worlds"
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
