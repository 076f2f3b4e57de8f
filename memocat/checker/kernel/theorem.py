"""Theorems: a law of a monad holds throughout some scope, given some hypotheses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, InitVar, astuple, dataclass
from typing import Any

from cat.worlds import Sizes
from memocat.checker.kernel.hypotheses import Hypothesis, Kind
from memocat.checker.kernel.seal import SEAL
from presheaf.monads.choices import Unproved
from presheaf.monads.law import Case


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
