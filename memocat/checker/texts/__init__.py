"""The laws that come as text: those that a monad's classes carry, and those of a file.

The language is imported only if there are any.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from cat.errors import IllFormed
from lang.errors import ProgramError
from lang.limits import CALLS
from memocat.checker.plan import Plan, laws_of
from memocat.exits import BadChoice
from presheaf.monads.law import Law, called, named_apart
from presheaf.monads.monad import Monad
from presheaf.monads.pointwise import Pointwise

if TYPE_CHECKING:
    from lang.file import File
    from lang.theories.claims import Claim


class Texts:
    """`known` has every law that can be asked for, under the name that a plan gives it."""

    def __init__(self, T: Monad, file: File | None, calls: int = CALLS) -> None:
        self.monad = T
        self._claims: list[Claim] = []
        self.laws: tuple[Law, ...] = ()
        self.faults: dict[str, ProgramError] = {}
        """What is wrong with each law of the file that cannot be checked."""
        stated = []
        if (carried := _carried_by(T)) or file:
            from lang.theories.claims import claims_of
            from memocat.checker.texts.laws import law_of

            stated = claims_of(file, T, calls=calls, faults=self.faults) if file else []
            if not stated:
                self.require_no_fault()
            self._claims = [*_claims_in(carried, T, calls), *stated]
            self.laws = tuple(law_of(claim, T) for claim in self._claims)
        self.known = named_apart([*laws_of(T).values(), *self.laws])
        self._names = [*self.known][len(self.known) - len(self.laws) :]
        self.stated = self._names[len(self._names) - len(stated) :]

    def require_no_fault(self) -> None:
        for fault in self.faults.values():
            raise fault

    def meant_by(self, name: str) -> list[str]:
        """All the laws that answer to a name."""
        if not (answering := called(name, self.known)):
            self.require_no_fault()
            raise BadChoice.among(f"law of {self.monad}", name, self.known)
        return answering

    def chosen(self, asked: Sequence[str]) -> tuple[str, ...]:
        """Those asked for, or else the usual ones. A file's all stay, unless some are named."""
        names = [each for name in asked for each in self.meant_by(name)]
        if not {*names} & {*self.stated}:
            names = self.stated + names
        return tuple(dict.fromkeys(names or (n for n, law in self.known.items() if law.default)))

    def settled(self, plan: Plan) -> Plan:
        """The plan, with each law decided for all worlds if it can be. One too wide is a fault."""
        if not self.laws:
            return plan
        from memocat.checker.texts.laws import require_few_cases, widened
        from memocat.checker.texts.naturality import Naturality

        naturality, theory, too_wide = Naturality(self.monad, plan.bound), [], {}
        for name, law, claim in zip(self._names, self.laws, self._claims, strict=True):
            theory.append(widened(law, claim, naturality) if name in plan.laws else law)
            try:
                if name in plan.laws:
                    require_few_cases(theory[-1], claim, plan)
            except ProgramError as error:
                too_wide[name] = error
        self.faults |= too_wide
        if not (laws := tuple(name for name in plan.laws if name not in too_wide)):
            self.require_no_fault()
        return replace(plan, laws=laws, theory=tuple(theory))


def _carried_by(T: Monad) -> dict[str, str]:
    """Each class's `theory` adds to those of its bases, and the instance's to them all."""
    classes = (type(T.monad).__mro__ if isinstance(T, Pointwise) else ()) + type(T).__mro__
    carried = {_text(vars(cls).get("theory")): cls.__name__ for cls in reversed(classes)}
    carried.setdefault(_text(getattr(T, "theory", None)), str(T))
    return {text: owner for text, owner in carried.items() if text}


def _claims_in(carried: dict[str, str], T: Monad, calls: int) -> Iterator[Claim]:
    from lang.parser import parse_file
    from lang.theories.claims import claims_of

    for text, owner in carried.items():
        try:
            yield from claims_of(parse_file(text), T, placed=False, calls=calls)
        except ProgramError as error:
            raise IllFormed(f"{owner}.theory, {error}") from None


def _text(theory: object) -> str:
    """One text or several. An attribute of that name which states no law is something else."""
    parts = theory if isinstance(theory, list | tuple) else [theory]
    text = "\n".join(part for part in parts if isinstance(part, str))
    return text if re.search(r"\blaw\b.*:|===|≡", text) else ""
