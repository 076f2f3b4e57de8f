"""What a user asked to have checked, in a form that can be sent to a worker.

>>> from cat import Inj
>>> print(presheaf_named("(unit + 3) * pairs(atom) -> bool", Inj))
((1 + 3) * pairs(atom) → bool)
"""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import TYPE_CHECKING

from more_itertools import ilen

from cat.budget import DEFAULT_MAX_STATES, max_states, working
from cat.errors import IllFormed, LimitExceeded
from cat.worlds import Sizes, Worlds, embeddings_into
from cat.worlds.bigraph import FUN
from cat.worlds.opaque import Inspected
from cat.worlds.world import forget
from lang import types
from lang.errors import ProgramError
from lang.limits import CALLS
from memocat.checker.kernel.cases import Universe, opaque_world
from memocat.checker.kernel.identity import evaluate
from memocat.checker.plan import USUAL_NODES, Plan, usual_bound, usual_types
from memocat.checker.premises.parts import require_well_declared
from memocat.checker.texts import Texts
from memocat.exits import BadChoice
from memocat.files import read_text
from memocat.monads import MonadSource, load, load_monad
from presheaf.constructions import UNIT, Constant, Coproduct, Product
from presheaf.exponential import Exponential
from presheaf.monads import standard
from presheaf.monads.choices import FREE
from presheaf.monads.given import Given
from presheaf.monads.guard import faults_reported
from presheaf.monads.law import Case
from presheaf.monads.monad import Monad
from presheaf.orbit import UnorderedPairs
from presheaf.presheaf import Presheaf

if TYPE_CHECKING:
    from lang.file import File


@dataclass(frozen=True)
class TheoryFile:
    """A file of laws with its text, so that a worker need not see the file."""

    path: str
    text: str

    @staticmethod
    def read(file: str | os.PathLike[str]) -> TheoryFile:
        path = os.fspath(file)
        try:
            return TheoryFile(path, read_text(path))
        except ProgramError as error:
            raise ProgramError(error.kind, f"{path}: {error.message}") from None

    def parsed(self) -> File:
        from lang.parser import parse_file

        return parse_file(self.text)


@dataclass(frozen=True)
class Job:
    monad: MonadSource | None
    """None stands for the theory's `effect`, or else for memo."""
    functions: int | None
    atoms: int | None
    """None leaves the bound to the checker."""
    types: Sequence[str | Presheaf] | None
    laws: Sequence[str] | None
    reduce: bool | None
    theory: TheoryFile | None = None
    calls: int = CALLS
    max_states: int = DEFAULT_MAX_STATES

    def texts(self) -> Texts:
        """The monad, and the laws that can be asked of it."""
        file = self.theory.parsed() if self.theory else None
        if self.monad is None and file and file.effect:
            from memocat.effects import named_by

            return Texts(named_by(file.effect), file, self.calls)
        T = load_monad("memo") if self.monad is None else load(self.monad)
        return Texts(T, file, self.calls)

    def plan(self) -> Plan:
        return self.planned()[0]

    def planned(self) -> tuple[Plan, dict[str, ProgramError]]:
        """The plan, and what is wrong with each law of the file that it leaves out."""
        bounds = {"--functions": self.functions, "--atoms": self.atoms, "--calls": self.calls}
        for flag, bound in bounds.items():
            if bound is not None and bound < 0:
                raise BadChoice(f"{flag} cannot be {bound}; choose from 0, 1, 2, …")
        forget()
        with max_states(self.max_states):
            return self._plan(texts := self.texts()), texts.faults

    def _plan(self, texts: Texts) -> Plan:
        """Check each choice. `--functions` bounds the sort "fun", and `--atoms` every other."""
        T, sorts = texts.monad, texts.monad.base.empty.sorts
        types = [
            A if isinstance(A, Presheaf) else presheaf_named(A, T.base, T)
            for A in self.types or usual_types(T.base)
        ]
        asked = (self.functions if sort == FUN else self.atoms for sort in sorts)
        sizes = zip(asked, usual_bound(T), strict=True)
        plan = Plan(
            monad=T,
            bound=tuple(usual if n is None else n for n, usual in sizes),
            types=tuple(dict.fromkeys(types)),
            laws=texts.chosen(self.laws or ()),
            reduce=self.reduce is not False,
            theory=texts.laws,
            beyond=self.functions is None and self.atoms is None and not T.most_nodes,
            larger_types=not self.types,
            max_states=self.max_states,
        )
        require_well_declared(T)
        with faults_reported(T, lambda: f"the base of {T}", type(T.base.empty)):
            require_within_reach(plan)
            most = MAX_NODES_OWN_BASE if tries_every_numbering(T.base) else USUAL_NODES
            if (check := T.base.check_structure(*(min(n, most) for n in plan.bound))).refuted:
                raise IllFormed(str(check.counterexample))
        if plan.beyond and not {*COSTLY}.isdisjoint(plan.laws):
            plan = replace(plan, bound=affordable(plan))
        return texts.settled(plan)


MAX_WORLDS = 10_000
MAX_EMBEDDINGS = 200_000
"""Into the largest world, for the laws that range over embeddings."""
MAX_NODES = 12
"""Of one sort."""
MAX_NODES_OWN_BASE = 6
"""Of one sort, where isomorphism is decided by trying every renumbering."""
MAX_FACTORS = 4
"""In one type."""
MAX_ELEMENTS = 256
"""Of a type of functions, at one world."""


def tries_every_numbering(base: Worlds) -> bool:
    """Whether that is how it tells isomorphic worlds, as for a `World` written by hand."""
    return type(base).signature is Worlds.signature


def require_within_reach(plan: Plan) -> None:
    base = plan.monad.base
    bound = f"the bound {'×'.join(map(str, plan.bound))} is out of reach"
    most = MAX_NODES_OWN_BASE if tries_every_numbering(base) else MAX_NODES
    if max(plan.bound) > most:
        raise LimitExceeded(f"{bound}: a world may have {most} nodes of a sort at most")
    if (nodes := plan.monad.most_nodes) is not None and sum(plan.bound) > nodes:
        raise LimitExceeded(f"{bound}: {plan.monad} can be checked on {nodes} nodes in all at most")
    if (worlds := plan.worlds) > MAX_WORLDS:
        raise LimitExceeded(f"{bound}: it has {worlds:,} worlds, and the limit is {MAX_WORLDS:,}")
    embeddings = embeddings_into(plan.bound)
    if embeddings > MAX_EMBEDDINGS and any(plan.law(name).arrows for name in plan.laws):
        raise LimitExceeded(
            f"{bound}: its largest world has {embeddings:,} embeddings into it, and the limit is "
            f"{MAX_EMBEDDINGS:,}; choose laws that need none with --law"
        )
    for X in plan.types:
        if _factors(X) > MAX_FACTORS:
            raise LimitExceeded(f"the type {X} is out of reach: the limit is {MAX_FACTORS} factors")
        if isinstance(X, Exponential):
            g = base.of_size(*plan.bound)[0]
            if ilen(islice(X.at(g), MAX_ELEMENTS + 1)) > MAX_ELEMENTS:
                limit = f"it has over {MAX_ELEMENTS} elements at {g}; choose a smaller bound"
                raise LimitExceeded(f"the type {X} is out of reach: {limit}")


def _factors(X: Presheaf) -> int:
    match X:
        case Product():
            return sum(map(_factors, X.factors))
        case Coproduct():
            return max(map(_factors, X.summands), default=0)
        case UnorderedPairs():
            return 2 * _factors(X.of)
        case Exponential():
            return _factors(X.dom) + _factors(X.cod)
    return 1


MAX_CONSTANT = 16
MAX_LENGTH = 200


def presheaf_named(text: str, base: Worlds, T: Monad | None = None) -> Presheaf:
    """Given a monad, the types that its operations name may stand in it too."""
    named = {"unit": UNIT, **usual_types(base)}
    if text.strip() in named:
        return named[text.strip()]
    if len(text) > MAX_LENGTH:
        raise LimitExceeded(f"a type is out of reach if it is over {MAX_LENGTH} characters long")
    from lang.parser import written_type

    own = _named_by(T) if T else {}
    try:
        return _presheaf(written_type(text), own | named)
    except (ProgramError, KeyError) as error:
        if isinstance(error, ProgramError) and error.kind == "limit":
            raise _too_large(text) from None
    A = list(named)[-1]
    more = f"or a type such as {A}*bool, {A}+unit, 3, pairs({A}) or {A}->bool"
    raise BadChoice.among("type", text, [*usual_types(base), *own, more])


def _named_by(T: Monad) -> dict[str, Presheaf]:
    from lang.denotational.operations import presheaf_of, signature_of

    signature = signature_of(T)
    names = (A for A in (*signature.presheaves, *signature.aliases) if isinstance(A, types.Base))
    return {A.name: presheaf_of(signature.known(A), signature) for A in names}


def _presheaf(A: types.Type, named: Mapping[str, Presheaf]) -> Presheaf:
    """Here `->` is the exponential, whose functions have no effect."""
    match A, [_presheaf(part, named) for part in A.parts]:
        case types.Finite(count), _:
            if count > MAX_CONSTANT:
                raise _too_large(str(count))
            return UNIT if count == 1 else Constant(tuple(map(str, range(count))), str(count))
        case types.Pairs(), [X]:
            return UnorderedPairs(X)
        case types.Times(), [X, Y]:
            return X * Y
        case types.Plus(), [X, Y]:
            return X + Y
        case types.Arrow(), [X, Y]:
            return Product((Y,) * len(X.elements)) if isinstance(X, Constant) else Y**X
    return named[str(A)]


def _too_large(text: str) -> LimitExceeded:
    return LimitExceeded(f"the type {text} is out of reach: the limit is {MAX_CONSTANT} elements")


# A default bound is lowered until the work of one large case shows that the check will end.

WORK = 100_000
"""Steps, in the runs of associativity at the largest size. That is some seconds' work."""
COSTLY = ("associativity", "strength", "bind-naturality")
"""The bound is lowered only for the sake of these laws."""


def affordable(U: Universe) -> Sizes:
    """U's bound, with one node less of each sort for as long as the work is too much."""
    if max(U.bound) and not all(_fits(U, X) for X in U.types):
        return affordable(replace(U, bound=tuple(max(0, n - 1) for n in U.bound)))
    return U.bound


def _fits(U: Universe, X: Presheaf) -> bool:
    """One run stands for those at every choice of types, and at every world if it is not opaque."""
    base, law = U.monad.base, vars(standard.associativity)["law"]
    worlds = base.of_size(*U.bound)
    one = opaque_world(base, U.bound) or (worlds[0] if len(worlds) == 1 else None)
    tries = [(one, True, 1), (one, False, 1)] if one else []
    for h, opaque, copies in [*tries, (worlds[-1], False, len(worlds))]:
        given = Given(U.monad, (), FREE)
        given.opaque = opaque
        try:
            with working(WORK // (copies * len(U.types) ** 3)):
                evaluate(U.monad, Case(law, h, (), (X, X, X)), given)
        except LimitExceeded:
            return False
        except Inspected:
            continue
        except (Exception, SystemExit):  # The law itself will meet the same fault.
            pass
        break
    return True
