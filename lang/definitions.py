"""Definitions, written out where they are called. Arguments are passed by value.

def f(x, y) = t in … f(u, v) …    is    … let x <- u in let y <- v in t …

>>> from lang import parse
>>> print(parse("def both(x) = (x, x) in def coins(p) = both(flip(p)) in coins(1/3)"))
let x <- flip(1/3) in return (x, x)
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from cat.text import count
from lang import syntax as s
from lang.biases import parameters, substituted
from lang.binding import Supply, free_variables
from lang.errors import ProgramError
from lang.file import Definition, File
from lang.limits import MAX_EXPANSION, deep
from lang.signature import Signature
from lang.typing import type_of

Actuals = Mapping[str, s.Term]
"""What the parameters in scope stand for: a variable, or for a bias a `Parameter`.

A constant is among them, so that no variable at the call can capture it.
"""


class Expansion:
    """A definition may call only earlier ones, so its size when written out is known beforehand."""

    def __init__(self, file: File, signature: Signature) -> None:
        self.signature, self.names = signature, file.names()
        self.definitions = {definition.name: definition for definition in file.definitions}
        self._supply, self._room = Supply(self.names), MAX_EXPANSION
        self._called: set[str] = set()
        self.sizes: dict[str, int] = {}
        self.biases: dict[str, set[str]] = {}
        """The parameters that each uses as biases."""
        self.constants: dict[str, set[str]] = {}
        """The values of finite types that each names."""
        for definition in self.definitions.values():
            self.sizes[definition.name] = self._size(definition)
            self.biases[definition.name] = self._biases(definition)

    def calls(self, term: s.Term, hidden: Collection[str] = ()) -> Iterator[s.Call]:
        """Those of definitions. Each must have the right number of arguments."""
        for t in term.subterms():
            if isinstance(t, s.Call) and t.name in self.definitions and t.name not in hidden:
                due, found = len(self.definitions[t.name].formals), len(t.arguments)
                if due != found:
                    message = f"{t.name} takes {count(due, 'argument')}, but is given {found}"
                    raise ProgramError("type", message, t.position)
                yield t

    def used_by(self, terms: Iterable[s.Term], hidden: Collection[str]) -> list[Definition]:
        """The definitions on which some terms rest, in the file's order."""
        names = {call.name for term in terms for call in self.calls(term, hidden)}
        for name, definition in reversed(self.definitions.items()):
            if name in names:
                names.update(call.name for call in self.calls(definition.body))
        return [definition for name, definition in self.definitions.items() if name in names]

    def _size(self, definition: Definition) -> int:
        name, formals, body, _ = definition
        size = len(formals) + sum(1 for _ in body.subterms())
        for call in self.calls(body):
            if call.name not in self.sizes:
                what = "itself" if call.name == name else f"'{call.name}', which comes later"
                rule = "a def is not recursive, and sees only earlier ones"
                raise ProgramError("type", f"'{name}' calls {what}: {rule}", call.position)
            if (size := size + self.sizes[call.name]) > MAX_EXPANSION:
                raise too_large(call)
        return size

    def _biases(self, definition: Definition) -> set[str]:
        _, formals, body, _ = definition
        biases = {name for t in body.subterms() for name in self._biases_of(t)}
        unbound = {*free_variables(body)} - {x.name for x in formals} - biases
        self.constants[definition.name] = unbound & self.signature.constants
        unbound -= self.signature.constants
        for t in body.subterms():
            if isinstance(t, s.Var) and t.name in unbound:
                message = f"unbound name '{t.name}': a def sees only its own parameters"
                raise ProgramError("type", message, t.position)
        for name, type_, position in formals:
            if type_ and self.signature.known(type_) and name in biases:
                message = f"'{name}' is used as a bias, so it takes no type"
                raise ProgramError("type", message, position)
        return biases & {x.name for x in formals}

    def _biases_of(self, term: s.Term) -> list[str]:
        """The names that this very form uses as biases."""
        match term:
            case s.Flip(str(name)) if not self.signature.flip_is_unusual:
                return [name]
            case s.Flip(s.Arithmetic() as bias) | s.Parameter(s.Arithmetic() as bias):
                return parameters(bias)
            case s.Call(name, arguments) if name in self.definitions:
                pairs = zip(self.definitions[name].formals, arguments, strict=True)
                θs = tuple(t for formal, t in pairs if formal.name in self.biases[name])
            case s.Call(name, arguments) if not self.signature.is_injection(term):
                arity = self.signature.arity(name, len(arguments), term.position)
                θs = arguments[len(arity.arguments) :]
            case _:
                return []
        return [θ.name for θ in θs if isinstance(θ, s.Var)]

    def of(self, term: s.Term, hidden: Mapping[str, str] = {}) -> s.Term:
        """The term with no call of a definition.

        Computation variables hide their namesakes, and are called by the names in `hidden`.
        """
        for call in self.calls(term, hidden):
            self._room -= self.sizes[call.name]
            if self._room < 0:
                raise too_large(call)
        with deep():
            return self._rewrite(term, {}, hidden)

    def check_unused(self) -> None:
        """The others are typed where they are called. One that lacks a type cannot be."""
        signature = self.signature
        for name, formals, _, position in reversed(self.definitions.values()):
            Γ = {x.name: signature.known(x.type) for x in formals if x.type}
            if name not in self._called and len(Γ) + len(self.biases[name]) == len(formals):
                call = s.Call(name, tuple(s.Var(x.name) for x in formals), position=position)
                type_of(s.Sequence(self.of(call), s.Unit()), Γ, signature)

    def _rewrite(self, term: s.Term, actuals: Actuals, hidden: Mapping[str, str]) -> s.Term:
        here = term.position
        match term:
            case s.Var(name):
                actual = actuals.get(name, term)
                return actual if isinstance(actual, s.Parameter) else replace(actual, position=here)
            case s.Flip(str(name)) if self.signature.flip_is_unusual:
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
            case s.Call(name, arguments) if name in self.definitions:
                return self._call(term, [self._rewrite(t, actuals, hidden) for t in arguments])
        fields, binders = term.fields, term.binders
        inner = {name: actual for name, actual in actuals.items() if name not in binders}
        for n, field in enumerate(fields):
            if isinstance(field, s.Term):
                fields[n] = self._rewrite(field, inner if n == len(fields) - 1 else actuals, hidden)
        return term.rebuilt(*fields)

    def _call(self, call: s.Call, arguments: list[s.Term]) -> s.Term:
        name, formals, body, _ = self.definitions[call.name]
        self._called.add(name)
        actuals: dict[str, s.Term] = {x: s.FiniteValue(x) for x in self.constants[name]}
        lines: list[tuple[str, s.Term]] = []
        exposed = {x for t in arguments[1:] for x in free_variables(t)}
        for (x, A, _), t in zip(formals, arguments, strict=True):
            role = f"as the parameter {x} of {name}"
            if x not in self.biases[name]:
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


def too_large(call: s.Call) -> ProgramError:
    message = f"written out, the definitions would have over {MAX_EXPANSION:,} terms"
    return ProgramError("limit", message, call.position)
