"""A file's definitions, checked before any is written out."""

from collections.abc import Collection, Iterable, Iterator

from cat.pictures.text import count
from lang import syntax as s
from lang.binding import free_variables
from lang.errors import ProgramError
from lang.file import Definition
from lang.limits import MAX_EXPANSION
from lang.signature import Signature
from lang.syntax.biases import parameters


class Table:
    """Each may call only those before it, so its size when written out is known beforehand."""

    def __init__(self, definitions: Iterable[Definition], signature: Signature) -> None:
        self.signature = signature
        self.definitions = {definition.name: definition for definition in definitions}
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


def too_large(call: s.Call) -> ProgramError:
    message = f"written out, the definitions would have over {MAX_EXPANSION:,} terms"
    return ProgramError("limit", message, call.position)
