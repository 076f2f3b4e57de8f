"""The theory of `memocat discover`, as one call.

>>> print(*discover_laws("nonempty-powerset", size=1).laws, sep="\\n")
law choose-symmetry: choose() === not choose()
law choose-discard: choose(); () === ()
"""

from __future__ import annotations

import itertools
import shlex
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from cat.budget import OutOfWork, max_states, spend, state_limit, working
from cat.errors import LimitExceeded
from cat.text import count, printable
from cat.verdict import Check
from lang.denotational.operations import signature_of
from lang.errors import ProgramError
from lang.signature import Signature, either
from memocat.checker.check import check_laws, require_jobs
from memocat.checker.job import TheoryFile
from memocat.checker.texts import Texts
from memocat.checker.texts.opinion import MAX_STATES
from memocat.discovery.programs import MOST_CONSTANTS, Vocabulary
from memocat.discovery.search import Search
from memocat.exits import BadChoice
from memocat.gallery import MONADS
from memocat.monads import load, locate
from presheaf.monads.monad import Monad
from presheaf.monads.pointwise import AnyMonad

MAX_SIZE = 5
WORK, A_CHECK = 10_000_000, 20_000
"""The steps of one search, which take a minute or two, and what each use of the checker costs."""
SEARCHED = (
    "Laws of {monad}. They come from a search, so there may be others. It tried straight lines of "
    "up to {calls} of {operations}, on variables, negations, up to {constants} constants of each "
    "type, and the biases p, q, 1 - p, 0, 1/2 and 1. Unless it is marked, each law was proved "
    "within the checker's default bound. To see that bound, and what each proof assumes, run"
)
NOTHING = "# No law was found. A theory needs one, so this says nothing.\nlaw nothing: () === ()"
STOPPED = (
    "# The search reached its limit on work at size {}, and stopped there.\n"
    "# To go further, choose fewer operations with --operations."
)


@dataclass(frozen=True)
class Discovered:
    """A law, with the checker's verdict on it."""

    name: str
    text: str
    check: Check

    def __str__(self) -> str:
        return f"law {self.name}: {self.text}" + "  # only tested" * (not self.check.proved)

    def to_json(self) -> dict[str, object]:
        check = self.check
        verdict = {"verdict": check.verdict.value, "reach": check.reach or None}
        return {"name": self.name, "text": self.text, **verdict, "assumes": [*check.assumes]}


@dataclass(frozen=True)
class Discovery:
    """What a search has found. As text, it is a theory file."""

    monad: str
    source: str
    """What `--monad` takes for it."""
    size: int
    operations: tuple[str, ...]
    laws: tuple[Discovered, ...] = ()
    undecided: tuple[str, ...] = ()
    """The guesses that the checker refused, each with its reason."""
    stopped_at: int | None = None
    """The size at which the work ran out, if it did."""

    def lines(self) -> Iterator[str]:
        """As the search goes on, these only grow."""
        calls, operations = count(self.size, "call"), either(self.operations or ["no operation"])
        searched = SEARCHED.format(
            monad=self.monad, calls=calls, operations=operations, constants=MOST_CONSTANTS
        )
        comment = textwrap.wrap(searched, 98, break_on_hyphens=False)
        flag = "" if self.source in MONADS else f" --monad {shlex.quote(self.source)}"
        comment += f"    memocat laws --theory FILE{flag}".splitlines()
        yield from (f"# {printable(line)}" for line in comment)
        yield "" if flag else f"effect {self.source}\n"
        yield from map(str, self.laws)

    def ending(self) -> Iterator[str]:
        yield from [NOTHING] * (not self.laws)
        for guess in self.undecided:
            yield "# The checker could not decide " + printable(" ".join(guess.split()))
        yield from [STOPPED.format(self.stopped_at)] * bool(self.stopped_at)

    def __str__(self) -> str:
        return "\n".join([*self.lines(), *self.ending(), ""])

    def to_json(self) -> dict[str, object]:
        lists = {"operations": [*self.operations], "undecided": [*self.undecided]}
        laws = [law.to_json() for law in self.laws]
        return {"version": 1, **vars(self), **lists, "laws": laws, "theory": str(self)}


def discover_laws(
    monad: str | AnyMonad = "memo",
    size: int = 2,
    *,
    operations: Sequence[str] | None = None,
    jobs: int | None = 1,
    progress: Callable[[Discovery], None] = lambda found: None,
) -> Discovery:
    """Find the laws of a monad between programs of at most `size` calls a side.

    `monad` and `jobs` are as for `check_laws`. The `operations` default to all. `progress` is
    given what has been found so far, at the start and after each new law.
    """
    require_jobs(jobs)
    if size < 1:
        raise BadChoice(f"--size cannot be {size}; choose from 1 to {MAX_SIZE}")
    if size > MAX_SIZE:
        raise LimitExceeded(f"the size {size} is out of reach: the limit is {MAX_SIZE} calls")
    T, states = load(locate(monad)), state_limit()
    signature, taken = signature_of(T), {*Texts(T, None).known}
    source = monad if isinstance(monad, str) else _source_of(T)
    found = Discovery(str(T), source, size, _chosen(signature, operations))

    def holds(stem: str, text: str) -> bool:
        nonlocal found
        spend(A_CHECK)
        name = next(x for n in itertools.count(1) if (x := stem + f"-{n}" * (n > 1)) not in taken)
        theory = TheoryFile("a guess", f"law {name}: {text}")
        try:
            with working(None):
                (check,) = check_laws(monad, theory=theory, jobs=jobs, max_states=states).laws
        except (LimitExceeded, ProgramError) as error:
            why = error.message if isinstance(error, ProgramError) else error
            found = replace(found, undecided=(*found.undecided, f"{text} ({why})"))
            return True  # So that its instances are not tried too.
        if not check.refuted:
            taken.add(name)
            progress(found := replace(found, laws=(*found.laws, Discovered(name, text, check))))
        return not check.refuted

    progress(found)
    search = Search(T, Vocabulary(signature, found.operations, size), holds)
    with working(WORK), max_states(MAX_STATES):
        for n in range(1, size + 1):
            try:
                search.run(n)
            except OutOfWork:
                return replace(found, stopped_at=n)
    return found


def _source_of(T: Monad) -> str:
    other = MONADS.get(str(T))
    is_built_in = type(other) is type(T) and vars(other) == vars(T)
    return str(T) if is_built_in else "FILE.py:NAME"


def _chosen(signature: Signature, asked: Sequence[str] | None) -> tuple[str, ...]:
    """In the monad's own order. An operation's second name counts only if it is asked for."""
    known = [*signature.operations, *["mem"] * signature.has_mem]
    if asked is None:
        return tuple(name for name in known if not signature.declared[name].synonym)
    names = [name.strip() for name in (asked.split(",") if isinstance(asked, str) else asked)]
    for name in names:
        if name in signature.faults:
            raise BadChoice(f"{name} cannot be called: {signature.faults[name]}")
        if name not in known:
            raise BadChoice.among(
                f"operation of {signature.name}", name, known or ["(it has none)"]
            )
    return tuple(name for name in known if name in names)
