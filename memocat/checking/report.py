"""The report of a check of laws, as data, JSON and text."""

from __future__ import annotations

from dataclasses import dataclass

from cat.bigraph import FUN
from cat.drawable import Drawable
from cat.embedding import Embedding
from cat.text import count
from cat.verdict import Check, Verdict
from memocat.results import Json, world_json
from memocat.terminal import table
from presheaf.laws.case import Counterexample
from presheaf.laws.plan import Plan
from presheaf.notation import show_value
from presheaf.numerals import show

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

    @staticmethod
    def of(plan: Plan, checks: tuple[Check, ...]) -> Report:
        T = plan.monad
        sorts = zip(T.base.empty.sorts, plan.bound, strict=True)
        bound = {"functions": 0, "atoms": 0} | {
            "functions" if sort == FUN else "atoms": size for sort, size in sorts
        }
        return Report(str(T), bound, plan.worlds, tuple(map(str, plan.types)), checks, T.assumption)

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
                "counterexample": _counterexample_json(check.counterexample),
            }
            for check in self.laws
        ]
        return {
            "version": FORMAT_VERSION,
            "monad": self.monad,
            "bound": self.bound,
            "worlds": self.worlds,
            "types": list(self.types),
            "assumption": self.assumption or None,
            "laws": laws,
        }

    @property
    def heading(self) -> str:
        sizes = (
            " and ".join(count(n, sort[:-1]) for sort, n in self.bound.items() if n) or "0 nodes"
        )
        scope = f"{count(self.worlds, 'world')} with at most {sizes}, types {', '.join(self.types)}"
        return f"{self.monad}: {scope}" + (f"\nassuming {self.assumption}" * bool(self.assumption))

    @property
    def summary(self) -> str:
        verdicts = [check.verdict for check in self.laws]
        return ", ".join(f"{verdicts.count(v)} {v}" for v in Verdict if v in verdicts)

    def rows(self) -> list[str]:
        return table([(check.name, check.verdict.value, coverage(check)) for check in self.laws])

    def lines(self) -> list[tuple[str, Verdict | None]]:
        """The text, with the verdict that each line speaks of."""
        lines: list[tuple[str, Verdict | None]] = [(self.heading, None), ("", None)]
        for check in self.laws:
            if check.refuted:
                lines += [
                    (f"{check.name} is refuted:", check.verdict),
                    (f"{check.counterexample}\n", None),
                ]
        lines += zip(self.rows(), (check.verdict for check in self.laws), strict=True)
        return [*lines, ("", None), (self.summary, None)]

    def __str__(self) -> str:
        return "\n".join(line for line, _ in self.lines())


def coverage(check: Check) -> str:
    """How much stands behind a verdict."""
    if check.refuted:
        return f"at case {check.cases:,}"
    if not check.cases:
        return "no case within the bound"
    return count(check.cases, "case") + (
        f", {count(check.samples, 'sample')}" * bool(check.samples)
    )


def _counterexample_json(c: object) -> Json | None:
    if not isinstance(c, Counterexample):
        return None
    differences = [
        {
            "class": show_value(x),
            "left": show(c.left.probability(x)),
            "right": show(c.right.probability(x)),
        }
        for x in c.differences
    ]
    return {
        "claim": c.claim,
        "world": world_json(c.case.world),
        "embeddings": list(map(_embedding_json, c.case.embeddings)),
        "types": list(map(str, c.case.types)),
        "state": show_value(c.state) if c.state else None,
        "given": [{"name": name, "value": show_value(value)} for name, value in c.given],
        "left": show_value(c.left),
        "right": show_value(c.right),
        "differences": differences,
    }


def _embedding_json(e: Embedding) -> Json:
    mapping = {str(node): str(e(node)) for node in e.dom.nodes}
    return {"from": world_json(e.dom), "to": world_json(e.cod), "map": mapping}
