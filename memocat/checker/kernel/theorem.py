"""Theorems: a law of a monad holds throughout some scope, given some hypotheses.

A hypothesis is data. It is the same of every monad, whoever wrote it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, InitVar, astuple, dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from cat.watch import Looks
from cat.worlds import Sizes
from memocat.checker.kernel.seal import SEAL
from presheaf.monads.choices import Mass, Unproved
from presheaf.monads.given import Given
from presheaf.monads.law import Case, Law
from presheaf.weights import HASH, Symbolic
from presheaf.weights.divisors import doubtful
from presheaf.weights.polynomials import spelled, terms


class Kind(StrEnum):
    """Each comment says what is assumed, and after a colon what the subject holds."""

    # Of the monad's code.
    STATES = "states"  # Every state is offered.
    COMPUTATIONS = "computations"  # So is every computation.
    LINEAR = "linear"  # Bind and the action run a computation once along a path.
    OPAQUE = "opaque"  # No opaque edge or cell is read unseen.
    NUMBERING = "numbering"  # No node's number is read.
    NATURAL = "natural"  # No unused node changes a side.
    ALIKE = "alike"  # A monad on sets treats all values alike: its name.
    CODE = "code"  # What the monad itself says of all its laws: the sentence.
    # Of one law.
    DECLARED_LINEAR = "declared linear"  # No side runs a computation twice.
    LOOK = "look"  # Code that looks is right for all weights: what it looks at, and its name.
    DIVISOR = "divisor"  # It is not 0: the divisor.
    RANGE = "range"  # Parameters lie in a range: that, and their names.
    STATED = "stated"  # What the law or its monad says of this law: the sentence.


class Hypothesis(NamedTuple):
    kind: Kind
    subject: tuple[str, ...] = ()


def stated(sentence: str) -> Hypothesis:
    return Hypothesis(Kind.STATED, (sentence,))


def nonzero(divisor: Symbolic) -> Hypothesis:
    return Hypothesis(Kind.DIVISOR, (str(divisor),))


def of_the_values(given: Given) -> Iterator[Hypothesis]:
    """What the values of a run were taken to be."""
    for sentence in given.assumes:
        yield Hypothesis(Kind.CODE if sentence in given.of_the_code else Kind.STATED, (sentence,))
    for within in dict.fromkeys(given.ranges.values()):
        names = sorted(spelled(x) for x, own in given.ranges.items() if own is within)
        yield Hypothesis(Kind.RANGE, (str(within), *names))


def of_a_run(
    law: Law, given: Given, looks: Looks, divisors: list[Symbolic]
) -> Iterator[Hypothesis]:
    """Each stays, unless the run was seen not to need it."""
    yield from of_the_values(given)
    if given.mixing and given.has_records:
        yield Hypothesis(Kind.LINEAR)
    if law.linear and (given.met or given.masses):
        yield Hypothesis(Kind.DECLARED_LINEAR)
    if given.has_opaque:
        yield Hypothesis(Kind.OPAQUE)
    yield from (Hypothesis(Kind.LOOK, (what, who)) for what, who in looks if what != HASH)
    yield from map(nonzero, vanishing(given, divisors))


def vanishing(given: Given, divisors: list[Symbolic]) -> list[Symbolic]:
    """The factors that may be 0: within their ranges, or beyond them if the mass is free."""
    found = doubtful(divisors, given.ranges) if divisors else []
    for divisor in divisors if Mass.ANY in given.masses else ():
        if len({c > 0 for c in terms(divisor.top).values()}) > 1:
            found.append(Symbolic(divisor.top))
    return found


@dataclass(frozen=True)
class Size:
    """The cases that end in the worlds of one size. The law and the types go by their names."""

    law: str
    types: tuple[str, ...]
    sizes: Sizes
    generators: bool = False
    """If true, only the cases along generating embeddings."""


@dataclass(frozen=True)
class Orbits:
    """The cases at each orbit of a law's context, with so many `spare` nodes added."""

    law: str
    types: tuple[str, ...]
    spare: int
    nodes: int | None = None
    """If given, only the orbits with at most so many nodes."""


@dataclass(frozen=True)
class Bound:
    """All the cases within a bound, at every choice of the listed types."""

    law: str
    types: tuple[str, ...]
    sizes: Sizes


Scope = Case | Size | Orbits | Bound


@dataclass(frozen=True)
class Theorem:
    monad: str
    scope: Scope
    hypotheses: tuple[Hypothesis, ...]
    rules: tuple[tuple[str, int], ...]
    """Each rule in its proof, with how often it was used."""
    types: tuple[str, ...]
    """The reprs of the types of the computations that it speaks of."""
    vacuous: bool
    """Whether the law makes no claim in the scope, as "for every atom" in the empty world."""
    quantified: bool
    """Whether it speaks of all computations."""
    runs: tuple[Any, ...] = ()
    """For one case: the first few runs of its proof, to be shown. They stay in this process."""
    _: KW_ONLY
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not SEAL:
            raise TypeError("only a rule of the kernel can make a theorem")

    def sent(self) -> list[Any]:
        """As plain data, for another process."""
        require(isinstance(self.scope, Size | Orbits), "only a part of a proof can be sent")
        said = self.hypotheses, self.rules, self.types, self.vacuous, self.quantified
        return [self.monad, type(self.scope).__name__, astuple(self.scope), *said]

    def __reduce__(self) -> tuple[object, ...]:
        return received, (self.sent(),)


def received(sent: Sequence[Any]) -> Theorem:
    """The one door for a theorem from a worker or a checkpoint.

    Whoever calls this vouches that the kernel sent it, and that it was about the same code.
    """
    monad, name, fields, assumed, *said = map(_frozen, sent)
    scope = {"Size": Size, "Orbits": Orbits}[name](*fields)
    return Theorem(monad, scope, tuple(map(hypothesis, assumed)), *said, seal=SEAL)


def hypothesis(sent: Sequence[Any]) -> Hypothesis:
    return Hypothesis(Kind(sent[0]), tuple(sent[1]))


def _frozen(value: Any) -> Any:
    """JSON turns tuples into lists."""
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def require(condition: bool, otherwise: str) -> None:
    """A side condition of a rule."""
    if not condition:
        raise Unproved(otherwise)


def conclusion(
    rule: str,
    scope: Scope,
    premises: Iterable[Theorem],
    monad: str,
    *more: Hypothesis,
    seal: object,
) -> Theorem:
    """A conclusion rests on all that its premises do."""
    hypotheses: dict[Hypothesis, None] = {}
    types: dict[str, None] = {}
    rules, vacuous, quantified = Counter[str](), True, False
    for premise in premises:
        require(premise.monad == monad, "a premise is about another monad")
        hypotheses |= dict.fromkeys(premise.hypotheses)
        types |= dict.fromkeys(premise.types)
        rules.update(dict(premise.rules))
        vacuous &= premise.vacuous
        quantified |= premise.quantified
    rules[rule] += 1
    hypotheses |= dict.fromkeys(more)
    said = tuple(hypotheses), tuple(rules.items()), tuple(types)
    return Theorem(monad, scope, *said, vacuous, quantified, seal=seal)
