"""The report of a check of laws, as data, JSON and text, and in the words of its author."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from more_itertools import consecutive_groups

from cat.errors import MemocatError
from cat.pictures import Drawable
from cat.text import count
from cat.verdict import Check, Verdict
from cat.worlds.bigraph import ATOM, FUN
from cat.worlds.world import Embedding
from coend.effects.model import Model
from coend.store import Store, Words, in_words, store_of
from memocat.checker.goals import Finding, Goal, Part
from memocat.checker.plan import Plan
from memocat.checker.wording import OfTheCode, Standing, nodes_up_to, trusted
from memocat.results import Json, experiment_json, world_json
from memocat.terminal import table
from presheaf.monads.law import Counterexample
from presheaf.monads.monad import Monad
from presheaf.weights.notation import is_blank, show, show_value
from presheaf.weights.polynomials import spelled

if TYPE_CHECKING:
    from memocat.checker.explanation import Explanation


FORMAT_VERSION = 1


@dataclass(frozen=True)
class Report(Drawable):
    """`report["associativity"]` is the `Check` of that law."""

    monad: str
    bound: dict[str, int]
    worlds: int
    types: tuple[str, ...]
    laws: tuple[Check, ...]
    assumption: str = ""
    everywhere: tuple[str, ...] = ()
    """The laws that were decided for all worlds, and not only within the bound."""
    sorts: tuple[str, ...] = ()
    """The sorts that the bound on atoms applies to, if they go by other names."""
    proofs: tuple[Explanation, ...] = ()
    """Of the laws that were proved, if those were asked for."""
    trusted: tuple[str, ...] = ()
    """What any proof trusts of the monad's code."""
    within: str = ""
    """The bound, as the reach of a verdict."""
    nodeless: tuple[str, ...] = ()
    """The laws that have no node in them."""
    errors: tuple[tuple[str, MemocatError], ...] = ()
    """The laws that have no verdict, each with its error."""

    @staticmethod
    def of(plan: Plan, checks: tuple[Check, ...], findings: Mapping[Goal, Finding] = {}) -> Report:
        T = plan.monad
        sorts = zip(T.base.empty.sorts, plan.bound, strict=True)
        bound = {"functions": 0, "atoms": 0} | {
            "functions" if sort == FUN else "atoms": size for sort, size in sorts
        }
        types = tuple(map(str, plan.types))
        others = tuple(sort for sort in T.base.empty.sorts if sort != FUN)
        sampled = {g.law for g, f in findings.items() if g.part is Part.SAMPLES and f.failure}
        laws = [plan.law(check.name) for check in checks if check.name not in sampled]
        everywhere = tuple(law.name for law in laws if law.everywhere)
        unbounded = (law for law in laws if law.everywhere or law.schematic)
        return replace(
            Report(str(T), bound, plan.worlds, types, checks, T.assumption, everywhere, others),
            trusted=trusted(T),
            within=nodes_up_to(plan),
            nodeless=tuple(law.name for law in unbounded if not law.has_nodes),
        )

    def __getitem__(self, law: str) -> Check:
        return {check.name: check for check in self.laws}[law]

    @property
    def proved(self) -> bool:
        """Whether every law was proved."""
        return all(self.laws)

    @property
    def refuted(self) -> list[str]:
        """The names of the laws that fail."""
        return [check.name for check in self.laws if check.refuted]

    def to_json(self) -> Json:
        laws = [
            {
                "name": check.name,
                "verdict": check.verdict.value,
                "cases": check.cases,
                "samples": check.samples,
                "all_worlds": check.name in self.everywhere and check.verdict != "tested",
                "reach": check.reach or None,
                "larger_samples": check.larger_samples,
                "assumes": list(check.assumes),
                "counterexample": _counterexample_json(check.counterexample),
            }
            for check in self.laws
        ]
        errors = [{"name": name, "message": str(error)} for name, error in self.errors]
        proofs = [asdict(proof) for proof in self.proofs]
        return {
            "version": FORMAT_VERSION,
            "monad": self.monad,
            "bound": self.bound,
            "worlds": self.worlds,
            "types": list(self.types),
            "assumption": self.assumption or None,
            "laws": laws,
        } | {key: rows for key, rows in (("proofs", proofs), ("errors", errors)) if rows}

    @property
    def heading(self) -> str:
        def most(kind: str, n: int) -> str:
            if kind == "functions" or self.sorts in ((), (ATOM,)):
                return count(n, kind[:-1])
            return f"{count(n, 'node')} of sort {' and of sort '.join(self.sorts)}"

        sizes = " and ".join(most(*limit) for limit in self.bound.items() if limit[1]) or "0 nodes"
        scope = f"{count(self.worlds, 'world')} with at most {sizes}, types {', '.join(self.types)}"
        if self.laws and len(self.nodeless) == len(self.laws):
            scope = count(len(self.laws), "law")
        return f"{self.monad}: {scope}" + (f"\nassuming {self.assumption}" * bool(self.assumption))

    @property
    def summary(self) -> str:
        verdicts = [check.verdict for check in self.laws]
        return ", ".join(f"{verdicts.count(v)} {v}" for v in Verdict if v in verdicts)

    @property
    def notes(self) -> list[str]:
        """What the verdicts rest on, each once."""
        return list(dict.fromkeys(note for check in self.laws for note in check.assumes))

    @property
    def cited(self) -> list[str]:
        """The notes that are special to some laws. A row cites them by number, from 1."""
        return [note for note in self.notes if not isinstance(note, OfTheCode)]

    @property
    def advice(self) -> list[str]:
        """The other notes, which are about the monad's code, with how to make sure of each."""
        return [note for note in self.notes if isinstance(note, OfTheCode)]

    @property
    def reach(self) -> str:
        """One that the rows share, so that it is said once. The heading says the bound."""
        checks = (c for c in self.laws if not (c.refuted or c.name in self.nodeless))
        shared = Counter(check.reach for check in checks if check.reach).most_common(1)
        return shared[0][0] if shared and shared[0][1] > 1 else self.within

    def coverage(self, check: Check) -> str:
        """How much stands behind a verdict, and how far that reaches."""
        samples = count(check.samples, "sample") * bool(check.samples and not check.refuted)
        if check.name in self.nodeless and check.cases:
            return samples
        if check.refuted or not (check.cases or check.proved):
            return check.reach if check.refuted else "no case within the bound"
        cases = count(check.cases, "case") * (check.cases > 1 and check.name not in self.everywhere)
        amount = ", ".join(filter(None, [cases, samples]))
        reach = " ".join(filter(None, [amount, check.reach * (check.reach != self.reach)]))
        return "; ".join(filter(None, [reach, _larger_samples(check)]))

    def rows(self) -> list[str]:
        def cites(check: Check) -> str:
            own = (note for note in check.assumes if not isinstance(note, OfTheCode))
            numbers = sorted({cited.index(note) + 1 for note in own})
            runs = ([f"[{n}]" for n in run] for run in consecutive_groups(numbers))
            spans = (f"{run[0]}–{run[-1]}" if run[2:] else ", ".join(run) for run in runs)
            return f"assumes {', '.join(spans)}" if numbers else ""

        cited = self.cited
        rows = [(c.name, c.verdict.value, self.coverage(c), cites(c)) for c in self.laws]
        columns = filter(any, zip(*rows, strict=True))
        return table([*zip(*columns, strict=True)])

    def footnotes(self) -> list[str]:
        """The reach that the rows share, and the notes that they cite."""
        shared = f"Unless its row says otherwise, a law was decided {self.reach}."
        numbered = [f"[{n}] {note}" for n, note in enumerate(self.cited, start=1)]
        return [shared] * (self.reach != self.within) + numbered

    def foot(self) -> list[str]:
        """What is trusted of the monad's code, if anything was proved."""
        return trust(self.monad, self.trusted, self.notes) if any(self.laws) else []

    def lines(self) -> list[tuple[str, Verdict | None]]:
        """The text, with the verdict that each line speaks of."""
        lines: list[tuple[str, Verdict | None]] = [(self.heading, None), ("", None)]
        for check in self.laws:
            if check.refuted:
                lines += [
                    (f"{check.name} is refuted:", check.verdict),
                    (f"{check.counterexample}\n", None),
                ]
        lines += [(f"{proof}\n", None) for proof in self.proofs]
        lines += zip(self.rows(), (check.verdict for check in self.laws), strict=True)
        lines += [(f"{name} has no verdict, because of an error.", None) for name, _ in self.errors]
        if (foot := self.foot()) and self.proofs and self.advice:
            foot += ["In full, with how to make sure of each:", *(f"  {x}" for x in self.advice)]
        elif foot and self.advice:
            foot += ["To see how to make sure of that, give --explain."]
        for block in filter(None, [self.footnotes(), foot]):
            lines += [(line, None) for line in ["", *block]]
        return [*lines, ("", None), (self.summary, None)]

    def __str__(self) -> str:
        return "\n".join(line for line, _ in self.lines())


def trust(monad: str, statements: Iterable[str], notes: Iterable[str]) -> list[str]:
    """The statements that are made of any monad, and then what this one's notes add to them."""
    own = (x for x in notes if isinstance(x, OfTheCode) and not isinstance(x, Standing))
    more = [f"It also trusts that {note.partition('; ')[0]}." for note in own]
    return [f"A proof trusts that the code of {monad}", *(f"  {x}" for x in statements), *more]


def reach_in_words(check: Check) -> str:
    return "; ".join(filter(None, [check.reach, _larger_samples(check)]))


def _larger_samples(check: Check) -> str:
    n = check.larger_samples
    return f"no failure in {count(n, 'larger sample')}" if n else ""


def _counterexample_json(c: object) -> Json | None:
    if not isinstance(c, Counterexample):
        return None
    differences = [
        {
            "class": show_value(x),
            "left": show_value(c.left.weight(x)),
            "right": show_value(c.right.weight(x)),
        }
        for x in c.differences
    ]
    return {
        "claim": c.claim,
        "world": world_json(c.case.world),
        "embeddings": list(map(_embedding_json, c.case.embeddings)),
        "types": list(map(str, c.case.types)),
        "state": None if is_blank(c.state) else show_value(c.state),
        "given": [{"name": name, "value": show_value(value)} for name, value in c.given],
        "left": show_value(c.left),
        "right": show_value(c.right),
        "differences": differences,
        "point": point_json(c.point),
    } | experiment_json(c)


def point_json(point: Mapping[str, Fraction]) -> Json:
    return {spelled(name): show(value) for name, value in point.items()}


def _embedding_json(e: Embedding) -> Json:
    mapping = {str(node): str(e(node)) for node in e.dom.nodes}
    return {"from": world_json(e.dom), "to": world_json(e.cod), "map": mapping}


def worded(report: Report, plan: Plan, asked: Collection[str]) -> Report:
    """A text's law drops the suffix to its name, unless that was asked for or is needed."""
    laws = [plan.law(name) for name in plan.laws]
    shared = Counter(law.namesake or law.name for law in laws)
    names = {
        law.name: law.namesake
        for law in laws
        if law.text and shared[law.namesake] == 1 and law.name not in asked
    }
    assert {*names.values()}.isdisjoint(plan.laws), "a verdict would bear another law's name"

    def reworded(check: Check) -> Check:
        if plan.law(check.name).text:
            from memocat.checker.texts.laws import in_its_own_terms

            check = in_its_own_terms(check, plan)
        c = check.counterexample
        described = _described(plan.monad, c) if isinstance(c, Counterexample) else c
        return replace(check, name=names.get(check.name, check.name), counterexample=described)

    everywhere = tuple(names.get(name, name) for name in report.everywhere)
    nodeless = tuple(names.get(name, name) for name in report.nodeless)
    proofs = tuple(replace(proof, law=names.get(proof.law, proof.law)) for proof in report.proofs)
    checks = tuple(map(reworded, report.laws))
    return replace(report, laws=checks, everywhere=everywhere, nodeless=nodeless, proofs=proofs)


def _described(T: Monad, c: Counterexample) -> Counterexample:
    """A model's state is shown as it is, since it may hold numbers in place of its unknowns."""
    store, state = store_of(T), c.state
    if type(store).show_state is not Store.show_state and not isinstance(T, Model):
        state = Words(state, words) if (words := store.show_state(c.case.world, state)) else state
    notes = tuple(replace(note, value=in_words(T, note.value)) for note in c.notes)
    return replace(
        c, state=state, notes=notes, left=in_words(T, c.left), right=in_words(T, c.right)
    )
