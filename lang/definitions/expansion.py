"""Writing out the calls of a file's definitions, with no capture and within a limit."""

from collections.abc import Mapping
from dataclasses import replace

from lang import syntax as s
from lang.binding import Supply, free_variables
from lang.definitions.table import Table, too_large
from lang.errors import ProgramError
from lang.file import File
from lang.limits import MAX_EXPANSION, deep
from lang.signature import Signature
from lang.syntax.biases import substituted
from lang.typing import type_of

Actuals = Mapping[str, s.Term]
"""What the parameters in scope stand for: a variable, or for a bias a `Parameter`.

A constant is among them, so that no variable at the call can capture it.
"""


class Expansion:
    def __init__(self, file: File, signature: Signature) -> None:
        self.table = Table(file.definitions, signature)
        self.names = file.names()
        self._supply, self._room = Supply(self.names), MAX_EXPANSION
        self._called: set[str] = set()

    def of(self, term: s.Term, hidden: Mapping[str, str] = {}) -> s.Term:
        """The term with no call of a definition.

        Computation variables hide their namesakes, and are called by the names in `hidden`.
        """
        for call in self.table.calls(term, hidden):
            self._room -= self.table.sizes[call.name]
            if self._room < 0:
                raise too_large(call)
        with deep():
            return self._rewrite(term, {}, hidden)

    def check_unused(self) -> None:
        """The others are typed where they are called. One that lacks a type cannot be."""
        signature = self.table.signature
        for name, formals, _, position in reversed(self.table.definitions.values()):
            Γ = {x.name: signature.known(x.type) for x in formals if x.type}
            if name not in self._called and len(Γ) + len(self.table.biases[name]) == len(formals):
                call = s.Call(name, tuple(s.Var(x.name) for x in formals), position=position)
                type_of(s.Sequence(self.of(call), s.Unit()), Γ, signature)

    def _rewrite(self, term: s.Term, actuals: Actuals, hidden: Mapping[str, str]) -> s.Term:
        here = term.position
        match term:
            case s.Var(name):
                actual = actuals.get(name, term)
                return actual if isinstance(actual, s.Parameter) else replace(actual, position=here)
            case s.Flip(str(name)) if self.table.signature.flip_is_unusual:
                argument = self._rewrite(s.Var(name, position=here), actuals, hidden)
                return s.Call("flip", (argument,), position=here)
            case s.Flip(str(name)) if isinstance(θ := actuals.get(name), s.Parameter):
                return s.Flip(θ.value, position=θ.position)
            case s.Flip(s.Arithmetic() as bias) | s.Parameter(s.Arithmetic() as bias):
                θs = {x: θ.value for x, θ in actuals.items() if isinstance(θ, s.Parameter)}
                return term.rebuilt(substituted(bias, θs, here))
            case s.Call(name, arguments) if name in hidden:
                parts = [self._rewrite(t, actuals, hidden) for t in arguments]
                return term.rebuilt(hidden[name], *parts)
            case s.Call(name, arguments) if name in self.table.definitions:
                return self._call(term, [self._rewrite(t, actuals, hidden) for t in arguments])
        fields, binders = term.fields, term.binders
        inner = {name: actual for name, actual in actuals.items() if name not in binders}
        for n, field in enumerate(fields):
            if isinstance(field, s.Term):
                fields[n] = self._rewrite(field, inner if n == len(fields) - 1 else actuals, hidden)
        return term.rebuilt(*fields)

    def _call(self, call: s.Call, arguments: list[s.Term]) -> s.Term:
        name, formals, body, _ = self.table.definitions[call.name]
        self._called.add(name)
        actuals: dict[str, s.Term] = {x: s.Literal(x) for x in self.table.constants[name]}
        lines: list[tuple[str, s.Term]] = []
        exposed = {x for t in arguments[1:] for x in free_variables(t)}
        for (x, A, _), t in zip(formals, arguments, strict=True):
            role = f"as the parameter {x} of {name}"
            if x not in self.table.biases[name]:
                y = self._supply(x) if x in exposed and x != formals[-1].name else x
                actuals[x] = s.Var(y)
                lines.append((y, s.Ascription(t, A, role, position=t.position) if A else t))
            elif isinstance(t, s.Var | s.Parameter):
                actuals[x] = s.Parameter(t.name, position=t.position) if isinstance(t, s.Var) else t
            else:
                raise ProgramError("type", f"expected a number or a new name {role}", t.position)
        term = self._rewrite(body, actuals, {})
        for y, t in reversed(lines):
            term = s.Let(y, t, term)
        # An error about the whole belongs at the call. One about a `mem` is about its body.
        return term if isinstance(term, s.Mem) else replace(term, position=call.position)
