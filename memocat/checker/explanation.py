"""A proof as one would show it on a board. Each line is read off a theorem of the kernel's."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from cat.errors import MemocatError
from cat.text import count
from cat.verdict import Check
from memocat.checker.goals import Part, Refuted
from memocat.checker.kernel import cases
from memocat.checker.kernel.identity import Run
from memocat.checker.kernel.theorem import Orbits, Size, Theorem
from memocat.checker.plan import Findings, Plan
from presheaf.monads.choices import Unproved
from presheaf.monads.law import Case
from presheaf.weights import Symbolic
from presheaf.weights.formal_sum import FormalSum
from presheaf.weights.notation import is_blank, ket, show_value

BOARD = 1_100
"""The characters that fit on a board. The case shown is the fullest of the first few that fit."""
CANDIDATES = 60

RULES = {
    "identity": (
        "case",
        "both sides agree on generic elements, at every choice of values and states",
    ),
    "table": ("case", "both sides agree on all the listed elements"),
    "instance": ("time", "a world with opaque edges stands for every world of its size"),
    "exhaustion": ("time", "each case at each world of one size is proved"),
    "orbits": ("time", "the case at each orbit of the law's values is proved"),
    "presentation": ("time", "the relations among the generating embeddings give all composites"),
    "paste": ("time", "T is a functor, so squares along generators give every embedding"),
    "yoneda": ("time", "natural maps that agree at each orbit agree at every world"),
    "cover": ("time", "no size and no choice of types within the bound is left out"),
}

_NATURAL = ("η ; k* = k", "η* = id", "k* ; l* = (k ; l*)*, wherever k or l is pure")
TABLES = {
    "associativity": ("k* ; l* = (k ; l*)*, for each k, and for enough l to generate all others",),
    "bind-naturality": _NATURAL,
    "strength": _NATURAL,
    "commutativity": ("both orders give the same, for each pair of elements",),
}

Section = tuple[str, tuple[str, ...]]
"""A sentence, and the lines that it introduces."""


@dataclass(frozen=True)
class Explanation:
    law: str
    sections: tuple[Section, ...]

    def __str__(self) -> str:
        parts = (
            "\n".join([text, *(f"  {line}" for line in lines)]) for text, lines in self.sections
        )
        return "\n\n".join([f"Why {self.law} holds", *parts])


def explained(plan: Plan, check: Check, findings: Findings) -> Explanation:
    """One small case of a law that is proved, and then the rules that cover the others."""
    theorem = plan.theorem(plan.reached(check.name, findings), check.name, findings)
    assert theorem is not None
    boards = [tuple(_board(each)) for each in islice(_small_cases(plan, check.name), CANDIDATES)]
    fitting = [board for board in boards if _length(board) <= BOARD]
    board = max(fitting, key=_length) if fitting else min(boards, key=_length, default=())
    used = dict(theorem.rules)
    rules = tuple(
        f"{rule:<12}  {count(used[rule], noun):>12}  {meaning}"
        for rule, (noun, meaning) in RULES.items()
        if rule in used
    )
    cover = f"These rules give {count(check.cases, 'case')}, {check.reach}:"
    return Explanation(check.name, (*board, (cover, rules)))


def _small_cases(plan: Plan, name: str) -> Iterator[Theorem]:
    """Theorems about single cases, with nothing opaque in them, smallest first."""
    law, found, title = plan.law(name), list[Theorem](), cases.title(plan.law(name))
    goals = (goal for goal in plan.goals_of(name) if goal.part is not Part.SAMPLES)
    for goal in goals:
        if sum(goal.sizes) <= 1 or not found:
            tactic, before = plan.prover.tactic(law), len(found)
            tactic.limits.opaque = False

            def keeping(case: Case, tactic: cases.Tactic = tactic) -> Theorem | None:
                if (theorem := tactic(case)) and not theorem.vacuous:
                    found.append(theorem)
                if len(found) >= CANDIDATES:
                    raise Unproved("that is enough")
                return theorem

            with suppress(Unproved, Refuted, MemocatError):
                if goal.sizes:
                    cases.exhaustion(plan, law, Size(title, goal.types, goal.sizes), keeping)
                else:
                    cases.at_orbits(plan, law, Orbits(title, goal.types, 0), keeping)
            yield from found[before:]


def _board(theorem: Theorem) -> Iterator[Section]:
    if not theorem.runs:
        assert isinstance(theorem.scope, Case)
        numbered = "The elements are numbered, so that bind gives an array k* for each arrow k"
        yield (
            f"Take {theorem.scope}. {numbered}. These were checked:",
            TABLES[theorem.scope.law.name],
        )
        return
    run: Run = max(theorem.runs, key=lambda run: len(run.given.notes))
    side = run.sides[0]
    notes = [note for note in run.given.notes if not isinstance(note.value, Symbolic)]
    given = [f"the state is {show_value(side.state)}"] if not is_blank(side.state) else []
    given += [f"{note.name()} = {show_value(note.value)}" for note in notes]
    unknowns = "Each weight below is an unknown, so these stand for all" * run.given.has_weights
    if len(theorem.runs) > 1:
        unknowns += ". " * bool(unknowns) + "This is one choice of several, and each was run"
    yield f"Take {theorem.scope}. {unknowns or 'There is nothing else to choose'}:", tuple(given)
    yield f"The claim is {side.claim}. Its left side is", _terms(side.outcomes[0])
    yield "and its right side is", _terms(side.outcomes[1])
    if side.outcomes[0] == side.outcomes[1]:
        yield "The two sides are the same formula, so they agree at all values of the unknowns.", ()


def _terms(outcome: object) -> tuple[str, ...]:
    """A formal sum has one term on each line."""
    if not isinstance(outcome, FormalSum) or not outcome:
        return (show_value(outcome),)
    terms = sorted(outcome.items(), key=lambda term: show_value(term[0]))
    return tuple(f"{'+' if n else ' '} {ket(*term)}" for n, term in enumerate(terms))


def _length(board: tuple[Section, ...]) -> int:
    return sum(len(line) for _, lines in board for line in lines)
