"""Deciding freshness invariance: a body must treat all fresh atoms alike, whatever their row.

By naturality it is enough to try each orbit of the `mem`'s free variables, with symbolic λ.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from cat.bigraph import Row
from cat.world import Node, World
from coend.effects.memo import NotInvariant
from coend.effects.model import Model
from lang import syntax as s
from lang.denotational.interpretation import Body, Environment, Scope, plainly_invariant
from lang.errors import ProgramError
from presheaf.notation import show_value
from presheaf.weight import Weight


@dataclass(frozen=True)
class Invariance:
    """Admits the `mem`s on which a model is defined, and raises at the first other one."""

    T: Model
    spelling: Mapping[str, str]

    def __call__(self, mem: s.Mem, Γ: Scope, body: Body) -> None:
        T = self.T
        if not T.needs_invariance or plainly_invariant(mem):
            return
        for g, values in Γ.presheaf.orbits(T.base.empty):
            γ = Γ.unpack(values)
            try:
                for state in T.states(g):
                    T.remember(g, body(γ), state, invariant=False)
            except NotInvariant as error:
                message = self._explain(mem, g, γ, error.rows)
                raise ProgramError("not-invariant", message, mem.position) from None

    def _explain(
        self, mem: s.Mem, g: World, γ: Environment, rows: tuple[tuple[Row, Weight], ...]
    ) -> str:
        written = {self.spelling.get(name, name): value for name, value in γ.items()}
        x = self.spelling.get(mem.name, mem.name)
        names = {value: name for name, value in written.items() if isinstance(value, Node)}

        def on(row: Row, chance: Weight) -> str:
            edges = zip(g.nodes_of("fun"), row, strict=True)
            calls = ", ".join(f"{names.get(f, f)} @ {x} = {show_value(edge)}" for f, edge in edges)
            return f"{show_value(chance)} on the row [{calls}]"

        only_functions = len(names) == len(γ) == len(g.nodes) == g.size("fun")
        where = "" if only_functions else f", given {show_value(written)} in {g}"
        return (
            f"this mem is not freshness-invariant: at a fresh atom {x}, its body is true with "
            f"probability {on(*rows[0])}, but {on(*rows[1])}{where}"
        )
