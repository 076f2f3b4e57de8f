"""The category of contexts and programs.

A context is the product of its types, so an object is a type, or None for the empty
context. An arrow from Γ to A is a program `given Γ in t` of type A. Composition is `let`.
Arrows are compared as spelled: the axioms hold up to the equations that `equiv` decides.

>>> from lang import parse
>>> print(Programs().then(parse("fresh()"), parse("given a: atom in a = a")))
let a <- fresh() in a = a
"""

from functools import reduce

from cat.category import Category
from cat.errors import IllFormed
from lang.binding import Supply, names_in
from lang.program import Program
from lang.syntax import Let, Match, Var
from lang.types import Type


class Programs(Category[Type | None, Program]):
    def dom(self, f: Program) -> Type | None:
        types = [type_ for _, type_ in reversed(f.context)]
        return reduce(lambda rest, type_: type_ * rest, types) if types else None

    def cod(self, f: Program) -> Type:
        return f.type

    def identity(self, A: Type | None) -> Program:
        if A is None:
            raise IllFormed(
                "the language has no unit type, so no program returns the empty context"
            )
        return Program.of(Var("x"), {"x": A})

    def then(self, f: Program, g: Program) -> Program:
        if self.cod(f) != self.dom(g):
            raise IllFormed(
                f"a program of type {f.type} does not compose with one given {self.dom(g)}"
            )
        supply = Supply({*names_in(f.term), *names_in(g.term), *dict(f.context), *dict(g.context)})
        *names, last = dict(g.context)
        body = g.term
        for name in reversed(names):
            pair = supply("pair")
            body, last = Match(name, last, Var(pair), body), pair
        return Program.of(Let(last, f.term, body), f.context)
