"""Definitions, written out where they are called. Arguments are passed by value.

    def f(x, y) = t in … f(u, v) …    is    … let x <- u in let y <- v in t …

>>> from lang import parse
>>> print(parse("def both(x) = (x, x) in def coins(p) = both(flip(p)) in coins(1/3)"))
let x <- flip(1/3) in return (x, x)
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from rpds import HashTrieMap

from cat.text import count
from lang import syntax as s
from lang.binding import Supply, free_variables, names_in
from lang.errors import ProgramError
from lang.file import Definition, File
from lang.limits import MAX_EXPANSION, deep
from lang.signature import Signature
from lang.typing import Derivation

Actuals = Mapping[str, s.Term]
"""What the parameters in scope stand for: a variable, or for a bias a `Parameter`."""


class Definitions:
    """Those of one file. Each may call the ones before it, so its size is known beforehand."""

    def __init__(self, file: File, signature: Signature) -> None:
        self._signature, self._room = signature, MAX_EXPANSION
        self._all = {definition.name: definition for definition in file.definitions}
        self._sizes: dict[str, int] = {}
        self._biases: dict[str, set[str]] = {}
        self._called: set[str] = set()
        terms = [d.body for d in file.definitions] + [
            t for l in file.laws for t in (l.left, l.right)
        ]
        formals = [formal.name for d in file.definitions for formal in d.formals]
        given = [x.name for law in file.laws for x in law.variables]
        given += [x.name for x in file.variables]
        self._supply = Supply(
            set(formals + given).union(*map(names_in, [*terms, file.term or s.Unit()]))
        )
        for definition in file.definitions:
            self._admit(definition)

    def expand(self, term: s.Term, hidden: Collection[str] = ()) -> s.Term:
        """The term with no call of a definition. Computation variables hide their namesakes."""
        for call in self._calls(term, hidden):
            self._room -= self._sizes[call.name]
            if self._room < 0:
                raise _too_large(call)
        with deep():
            return self._rewrite(term, {}, hidden)

    def check_unused(self) -> None:
        """The others are typed where they are called. One that lacks a type cannot be."""
        for name, (_, formals, _, position) in reversed(self._all.items()):
            Γ = {x.name: x.type for x in formals if x.type}
            if name not in self._called and all(
                x.type or x.name in self._biases[name] for x in formals
            ):
                arguments = tuple(s.Var(x.name) for x in formals)
                body = self.expand(s.Call(name, arguments, position=position))
                with deep():
                    Derivation(signature=self._signature).infer(body, HashTrieMap(Γ))

    def used_by(self, *terms: s.Term) -> list[Definition]:
        """The definitions on which some terms may rest."""
        names, pending = set(), list(terms)
        while pending:
            for t in pending.pop().subterms():
                if isinstance(t, s.Call) and t.name in self._all and t.name not in names:
                    names.add(t.name)
                    pending.append(self._all[t.name].body)
        return [definition for name, definition in self._all.items() if name in names]

    def _admit(self, definition: Definition) -> None:
        name, formals, body, _ = definition
        size = len(formals) + sum(1 for _ in body.subterms())
        for call in self._calls(body):
            if call.name not in self._sizes:
                what = "itself" if call.name == name else f"'{call.name}', which comes later"
                message = (
                    f"'{name}' calls {what}: a def is not recursive, and sees only earlier ones"
                )
                raise ProgramError("type", message, call.position)
            if (size := size + self._sizes[call.name]) > MAX_EXPANSION:
                raise _too_large(call)
        biases = {name for t in body.subterms() for name in self._biases_in(t)}
        Γ = {x.name for x in formals}
        for t in body.subterms():
            if isinstance(t, s.Var) and t.name in free_variables(body) and t.name not in Γ | biases:
                message = f"unbound name '{t.name}': a def sees only its own parameters"
                raise ProgramError("type", message, t.position)
        for formal in formals:
            if formal.type and self._signature.known(formal.type) and formal.name in biases:
                message = f"'{formal.name}' is used as a bias, so it takes no type"
                raise ProgramError("type", message, formal.position)
        self._sizes[name], self._biases[name] = size, biases & Γ

    def _calls(self, term: s.Term, hidden: Collection[str] = ()) -> Iterator[s.Call]:
        for t in term.subterms():
            if isinstance(t, s.Call) and t.name in self._all and t.name not in hidden:
                if len(t.arguments) != (due := len(self._all[t.name].formals)):
                    message = (
                        f"{t.name} takes {count(due, 'argument')}, but is given {len(t.arguments)}"
                    )
                    raise ProgramError("type", message, t.position)
                yield t

    def _biases_in(self, term: s.Term) -> list[str]:
        """The names that this very form uses as parameters."""
        match term:
            case s.Flip(str(name)) if not self._signature.flip_is_unusual:
                return [name]
            case s.Call(name, arguments) if name in self._all:
                pairs = zip(self._all[name].formals, arguments, strict=True)
                θs = [t for formal, t in pairs if formal.name in self._biases[name]]
            case s.Call(name, arguments):
                θs = [
                    *arguments[
                        len(self._signature.arity(name, len(arguments), term.position).arguments) :
                    ]
                ]
            case _:
                return []
        return [θ.name for θ in θs if isinstance(θ, s.Var)]

    def _rewrite(self, term: s.Term, actuals: Actuals, hidden: Collection[str]) -> s.Term:
        match term:
            case s.Var(name) if isinstance(actual := actuals.get(name), s.Var):
                return replace(actual, position=term.position)
            case s.Var(name):
                return actuals.get(name, term)
            case s.Flip(str(name)) if self._signature.flip_is_unusual:
                call = s.Call(
                    "flip", (s.Var(name, position=term.position),), position=term.position
                )
                return self._rewrite(call, actuals, hidden)
            case s.Flip(str(name)) if isinstance(θ := actuals.get(name), s.Parameter):
                return s.Flip(θ.value, position=θ.position)
            case s.Call(name, arguments) if name in self._all and name not in hidden:
                return self._call(term, [self._rewrite(t, actuals, hidden) for t in arguments])
        fields, inner = term.fields, actuals
        if any([name in actuals for name in term.binders]):  # noqa: C419
            inner = {name: t for name, t in actuals.items() if name not in term.binders}
        for n, field in enumerate(fields, start=1):
            if isinstance(field, s.Term):
                fields[n - 1] = self._rewrite(field, inner if n == len(fields) else actuals, hidden)
        return term.rebuilt(*fields)

    def _call(self, call: s.Call, arguments: list[s.Term]) -> s.Term:
        name, formals, body, _ = self._all[call.name]
        self._called.add(name)
        actuals, lines = dict[str, s.Term](), list[tuple[str, s.Term]]()
        exposed = {x for t in arguments[1:] for x in free_variables(t)}
        for (x, A, _), t in zip(formals, arguments, strict=True):
            role = f"as the parameter {x} of {name}"
            if x in self._biases[name]:
                if not isinstance(t, s.Var | s.Parameter):
                    raise ProgramError(
                        "type", f"expected a number or a new name {role}", t.position
                    )
                actuals[x] = s.Parameter(t.name, position=t.position) if isinstance(t, s.Var) else t
            else:
                y = self._supply(x) if x in exposed and x != formals[-1].name else x
                actuals[x] = s.Var(y)
                lines.append((y, s.Ascription(t, A, role, position=t.position) if A else t))
        term = self._rewrite(body, actuals, ())
        for y, t in reversed(lines):
            term = s.Let(y, t, term)
        return (
            replace(term, position=call.position) if lines or not isinstance(term, s.Mem) else term
        )


def _too_large(call: s.Call) -> ProgramError:
    message = f"written out, the definitions would have over {MAX_EXPANSION:,} terms"
    return ProgramError("limit", message, call.position)
