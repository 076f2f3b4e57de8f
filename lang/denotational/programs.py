"""The category of contexts and programs.

A context is the product of its types, and an arrow from Γ to A is a program `given Γ in t`
of type A. Composition is `let`. None stands for the empty context, which has no variable, and
for its identity. Arrows are compared as spelled: the axioms hold up to the
equations that `equivalent` decides.

>>> from lang import parse
>>> print(Programs().then(parse("fresh()"), parse("given a: atom in a = a")))
let a <- fresh() in a = a
"""

from functools import reduce

from cat.category import Category
from cat.errors import IllFormed
from lang.binding import Supply, names_in, rename_apart
from lang.program import Program
from lang.signature import PAPER, Signature
from lang.syntax import Let, Match, Var
from lang.types import Type


class Programs(Category[Type | None, Program | None]):
    def __init__(self, signature: Signature = PAPER) -> None:
        self.signature = signature

    def dom(self, f: Program | None) -> Type | None:
        types = [type_ for _, type_ in reversed(f.context)] if f else []
        return reduce(lambda rest, type_: type_ * rest, types) if types else None

    def cod(self, f: Program | None) -> Type | None:
        return f.type if f else None

    def identity(self, A: Type | None) -> Program | None:
        return Program.of(Var("x"), {"x": A}, signature=self.signature) if A else None

    def then(self, f: Program | None, g: Program | None) -> Program | None:
        if self.cod(f) != self.dom(g):
            raise IllFormed(
                f"a result of type {self.cod(f)} does not fit the context {self.dom(g)}"
            )
        if f is None or g is None:
            return g
        supply = Supply({*names_in(f.term), *names_in(g.term), *dict(f.context), *dict(g.context)})
        *names, last = dict(g.context)
        body = g.term
        for name in reversed(names):
            pair = supply("pair")
            body, last = Match(name, last, Var(pair), body), pair
        term = Let(last, f.term, body)
        # A parameter of one program may be spelled like a variable of the other.
        apart = rename_apart(term, f.parameters + g.parameters)
        signatures = (f.signature, g.signature, self.signature)
        signature = next((each for each in signatures if each is not PAPER), PAPER)
        return Program.of(apart, f.context, signature=signature)
