"""A counterexample to a law that was written as text, with the experiment that shows it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

from cat.errors import MemocatError
from cat.text import count
from cat.verdict import Check
from coend.store import in_words
from lang.errors import ProgramError
from lang.theories.claims import Claim, experiments_on
from lang.theories.sides import Probe
from lang.types import has_arrow, is_ground
from presheaf.monads.law import Counterexample
from presheaf.monads.monad import Monad

Rows = list[tuple[str, str]]


class Experiment(NamedTuple):
    """One that tells the sides apart, with where and how its two programs differ."""

    trial: Probe
    found: Counterexample
    answers: Rows
    """The rows of the counterexample, without its claim."""
    is_shortest: bool

    @staticmethod
    def of(claim: Claim, found: Counterexample, T: Monad, *, is_shortest: bool) -> Experiment:
        trial = next(trial for trial in claim.trials if claim.words(trial) == found.claim)
        worded = replace(found, left=in_words(T, found.left), right=in_words(T, found.right))
        return Experiment(trial, found, worded.rows()[1:], is_shortest)

    @property
    def title(self) -> str:
        return f"{'a shortest' if self.is_shortest else 'an'} experiment that tells the sides apart"

    def to_json(self) -> dict[str, object]:
        (left, right), rows = self.trial.texts, dict(self.answers)
        programs = {"calls": self.trial.calls, "left": left, "right": right}
        return programs | {"answers": [rows["left"], rows["right"]]}

    @property
    def heading(self) -> Rows:
        left, right = self.trial.texts
        calls = f"{self.trial.calls}, in {self.title}:"
        return [("calls", calls), ("first", left), ("second", right)]


@dataclass(frozen=True)
class Refutation(Counterexample):
    type_variables: tuple[str, ...] = ()
    experiment: Experiment | None = None
    is_the_experiment: bool = False
    """If not, it is a difference in the model, and any experiment comes after it."""
    remark: str = ""
    """Why there is no experiment, if one was looked for."""

    def rows(self) -> Rows:
        rows = self._named(super().rows(), self)
        if not (self.case.law.has_nodes or self.case.world.nodes):
            rows = [row for row in rows if row[0] != "world"]
        if self.experiment is None:
            return rows + [("calls", self.remark)] * bool(self.remark)
        found = self.experiment.found
        if self.is_the_experiment:
            return self.experiment.heading + rows[1:]
        return rows + self.experiment.heading + self._named(self.experiment.answers, found)

    def _named(self, rows: Rows, found: Counterexample) -> Rows:
        types = ", ".join(map("{} = {}".format, self.type_variables, found.case.types))
        return [(label, types if label == "types" else text) for label, text in rows]


def explained(
    check: Check, claim: Claim, T: Monad, decide: Callable[[Claim], Check], where: str
) -> Check:
    """A refutation, in its claim's terms. `decide` checks another claim, and `where` says where."""
    if not isinstance(found := check.counterexample, Counterexample):
        return check
    experiment, remark = _shortest(claim, T, decide, where)
    replaces = experiment is not None and has_arrow(claim.sides.left.type)
    base = experiment.found if experiment and replaces else found
    names = tuple(map(str, claim.type_variables))
    parts = [getattr(base, field.name) for field in fields(Counterexample)]
    refutation = replace(Refutation(*parts), type_variables=names, remark=remark)
    refutation = replace(refutation, experiment=experiment, is_the_experiment=replaces)
    if claim.is_by_experiment and not replaces:  # It was found beyond the bound.
        experiment = Experiment.of(claim, found, T, is_shortest=False)
        refutation = replace(refutation, experiment=experiment, is_the_experiment=True)
    return replace(check, counterexample=refutation)


def _shortest(
    claim: Claim, T: Monad, decide: Callable[[Claim], Check], where: str
) -> tuple[Experiment | None, str]:
    if is_ground(claim.sides.left.type):
        return None, ""
    try:
        for shorter in experiments_on(claim, T):
            if experiment := _first(shorter, T, decide):
                return experiment, ""
    except MemocatError as error:  # The refutation stands without one.
        reason = error.message if isinstance(error, ProgramError) else error
        return None, f"the search for an experiment stopped, as {reason}"
    most = count(claim.sides.calls, "call")
    return None, f"no experiment of up to {most} tells the sides apart{where}"


def _first(claim: Claim, T: Monad, decide: Callable[[Claim], Check]) -> Experiment | None:
    """The checker looks ahead, so those before the one that it finds are tried again."""
    if not (claim.trials and isinstance(found := decide(claim).counterexample, Counterexample)):
        return None
    experiment = Experiment.of(claim, found, T, is_shortest=True)
    earlier = claim.trials[: claim.trials.index(experiment.trial)]
    return _first(replace(claim, trials=earlier), T, decide) or experiment
