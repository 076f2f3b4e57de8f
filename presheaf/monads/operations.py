"""A monad's table of operations and laws. Each operation brings the law that it is natural.

An argument is a value, or else a `Body`, which is passed unrun. A value of an `Exponential` is
the table of a function that has no effect. A handler takes bodies:

>>> from presheaf import UNIT
>>> A = TypeVariable("A")
>>> catch = Operation("catch", (Body(A), Body(A, of=BOOL)), (), A)
>>> print(*catch.at(UNIT).arguments, sep=", ")
T(1), bool → T(1)
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache, partial
from types import FunctionType, MethodType
from typing import Any, NoReturn

from cat.errors import IllFormed
from cat.text import count
from cat.worlds.embedding import Embedding
from cat.worlds.generators import generators
from cat.worlds.world import World
from presheaf.constant import BOOL
from presheaf.coproduct import Coproduct
from presheaf.exponential import Exponential
from presheaf.monads.computation import Computation
from presheaf.monads.given import Given
from presheaf.monads.law import Equations, F, Law
from presheaf.monads.monad import Monad
from presheaf.presheaf import Presheaf
from presheaf.product import Product
from presheaf.weights import NAMED_RANGES, Range, Weight

Method = Callable[..., Computation]


class _Placeholder(Presheaf):
    """It stands for a presheaf in a signature, and has no elements of its own."""

    def at(self, g: object) -> NoReturn:
        raise IllFormed(f"{self} stands only in the signature of an operation")

    def act(self, f: object, x: object) -> object:
        raise IllFormed(f"{self} stands only in the signature of an operation")


@dataclass(frozen=True)
class TypeVariable(_Placeholder):
    """Any type, in the signature of a polymorphic operation."""

    name: str = "A"

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Body(_Placeholder):
    """An argument that is a computation of type `result`, or a Kleisli arrow from the type `of`.

    If the operation takes only some such, `arbitrary` names a method `(g, given)` that gives any.
    """

    result: Presheaf
    of: Presheaf | None = None
    arbitrary: str = ""

    def any(self, T: object, given: Given, g: World, name: str) -> object:
        if self.arbitrary:
            return getattr(T, self.arbitrary)(g, given)
        if self.of is None:
            return given.computation(self.result, g, name)
        return given.arrow(self.of, self.result, g, name)

    def moved(self, T: Monad, e: Embedding, body: Any) -> object:
        """The action of T(Y), or of T(Y)^X."""
        return T.act(e, body) if self.of is None else lambda i, x: body(e >> i, x)

    def mapped(self, f: Callable[[Computation], Computation], body: Any) -> object:
        """The body with f applied to each computation that it gives."""
        return f(body) if self.of is None else lambda i, x: f(body(i, x))

    def __str__(self) -> str:
        return f"T({self.result})" if self.of is None else f"{self.of} → T({self.result})"


def leaves_of(*types: Presheaf | None) -> Iterator[Presheaf]:
    """The presheaves of which some types in a signature are made, left to right."""
    for X in types:
        match X:
            case Body(Y, Z) | Exponential(Z, Y):
                yield from leaves_of(Z, Y)
            case Product(parts) | Coproduct(parts):
                yield from leaves_of(*parts)
            case Presheaf():
                yield X


def variables_in(*types: Presheaf | None) -> list[TypeVariable]:
    return [A for A in leaves_of(*types) if isinstance(A, TypeVariable)]


def _substituted(types: Mapping[TypeVariable, Presheaf], X: Presheaf) -> Presheaf:
    at = partial(_substituted, types)
    match X:
        case TypeVariable():
            return types.get(X, BOOL)
        case Body(result, of):
            return replace(X, result=at(result), of=None if of is None else at(of))
        case Exponential(Y, Z) if variables_in(X):
            return Exponential(at(Y), at(Z))
        case Product(parts) | Coproduct(parts) if variables_in(X):
            return type(X)(tuple(map(at, parts)))
    return X


@dataclass(frozen=True)
class Operation:
    """The signature of an operation. `integers` names the parameters that count from 1."""

    name: str
    arguments: tuple[Presheaf, ...]
    parameters: tuple[str, ...]
    result: Presheaf | None = None
    integers: tuple[str, ...] = ()
    linear: bool = False
    """Whether it is declared to run each body at most once along a path."""
    ranges: tuple[tuple[str, Range], ...] = ()
    """Those that are declared for some parameters."""
    types: tuple[Presheaf, ...] = ()
    """In an instance, what the `explicit` variables have become."""
    attribute: str = field(default="", compare=False)
    """The name of its method, if the monad needs the operation's own name for something else."""
    origin: str = field(default="", compare=False)
    """If it was lifted through transformers, the name that it had at first."""
    depth: int = field(default=0, compare=False)
    """Through how many it was lifted."""
    synonym: str = field(default="", compare=False)
    """The operation of which this is a second name."""
    derived: bool = False
    """Whether it is made of unit and bind, so that it is natural and closed if they are."""
    function: Method | None = field(default=None, compare=False, repr=False)
    """Its code, which takes the monad first, if no class has that as a method."""

    @property
    def method(self) -> str:
        return self.attribute or self.name

    @property
    def remark(self) -> str:
        """What a list of operations should say of one that was renamed."""
        if self.synonym:
            return f"the same as {self.synonym}"
        renamed = self.origin not in ("", self.name)
        return f"the {self.origin} that lies {count(self.depth, 'layer')} down" if renamed else ""

    @cached_property
    def variables(self) -> tuple[TypeVariable, ...]:
        return tuple(dict.fromkeys(variables_in(*self.arguments, self.result)))

    @property
    def explicit(self) -> tuple[TypeVariable, ...]:
        """The variables that are the type of no computation. The method takes those after g."""
        return tuple(A for A in self.variables if Body(A) not in self.arguments)

    @property
    def bodies(self) -> tuple[Body, ...]:
        return tuple(X for X in self.arguments if isinstance(X, Body))

    @property
    def values(self) -> tuple[Presheaf, ...]:
        """The presheaves of which its arguments are made, but for those that vary."""
        return tuple(X for X in leaves_of(*self.arguments) if not isinstance(X, TypeVariable))

    @property
    def assumes(self) -> tuple[str, ...]:
        """What it takes to count the runs of a body."""
        once = (
            f"`{self.name}` runs each computation at most once along a path, as `linear=True` "
            "declares; that was not proved, so remove the declaration if you are not sure"
        )
        return (once,) if self.linear and self.bodies else ()

    def at(self, *types: Presheaf) -> Operation:
        """The instance with these types for its `variables`, and bool for any that is left."""
        if not self.variables:
            return self
        at = partial(_substituted, dict(zip(self.variables, types, strict=False)))
        return replace(
            self,
            arguments=tuple(map(at, self.arguments)),
            result=None if self.result is None else at(self.result),
            types=tuple(map(at, self.explicit)),
        )

    def called_with(self, *arguments: Any) -> tuple[Operation, Sequence[Any]]:
        """From what a method is given after g: the instance, and its arguments and parameters."""
        types = dict(zip(self.explicit, arguments, strict=False))
        rest = arguments[len(types) :]
        for X, x in zip(self.arguments, rest, strict=False):
            if isinstance(X, Body) and X.of is None and isinstance(X.result, TypeVariable):
                types[X.result] = x.type
        return self.at(*(types[A] for A in self.variables)), rest

    def call(self, T: object, g: World, *arguments: object) -> Computation:
        """Its value in T, on the arguments and then the parameters."""
        m: Computation = getattr(T, self.method)(g, *self.at().types, *arguments)
        return m

    def on_bodies(
        self, f: Callable[[Computation], Computation], arguments: Sequence[object]
    ) -> list[object]:
        """The arguments, with f applied to the computations in them."""
        pairs = zip(self.arguments, arguments, strict=False)
        mapped = [X.mapped(f, x) if isinstance(X, Body) else x for X, x in pairs]
        return [*mapped, *arguments[len(mapped) :]]

    def any_parameters(self, given: Given) -> list[Weight]:
        ranges = dict(self.ranges)
        return [
            given.integer(name)
            if name in self.integers
            else given.parameter(name, ranges.get(name))
            for name in self.parameters
        ]

    def any_arguments(self, given: Given, g: World, T: object = None) -> list[object]:
        """For T, which is by default the monad that is being checked."""

        def any_of(n: int, X: Presheaf) -> object:
            if isinstance(X, Body):
                return X.any(T or given.monad, given, g, f"m{n}" if X.of is None else f"k{n}")
            if isinstance(X, Exponential):  # Entry by entry, as the tables are too many to list.
                φ = X.tabulate(g, lambda i, x: given.pick(X.cod.at(i.cod)))
                return given.pick([φ], f"x{n}")
            return given.pick(X.at(g), f"x{n}")

        return [any_of(n, X) for n, X in enumerate(self.at().arguments, start=1)]

    def any_call(self, T: Monad, given: Given, g: World) -> Computation:
        return self.call(T, g, *self.any_arguments(given, g, T), *self.any_parameters(given))

    def naturality(self, T: Monad, given: Given, e: Embedding, *types: Presheaf) -> Equations:
        op = self.at(*types)
        xs, θs = op.any_arguments(given, e.dom, T), op.any_parameters(given)
        moved = [
            X.moved(T, e, x) if isinstance(X, Body) else X.act(e, x)
            for X, x in zip(op.arguments, xs, strict=True)
        ]
        call = self.name + " u" * any(body.arbitrary for body in self.bodies)
        yield (
            f"T(e)({call} at g) = {call} at g′",
            T.act(e, op.call(T, e.dom, *xs, *θs)),
            op.call(T, e.cod, *moved, *θs),
        )

    @property
    def law(self) -> Law:
        return Law(
            f"{(self.synonym or self.name).replace('_', '-')}-naturality",
            self.naturality,
            arrows=1,
            types=len(self.variables),
            linear=self.linear and bool(self.bodies),
            default=not self.derived,
            degree=None if self.bodies else 1,
            square=True,
        )


def operation(
    *arguments: Presheaf,
    parameters: Sequence[str] = (),
    integers: Sequence[str] = (),
    result: Presheaf | None = None,
    linear: bool = False,
    ranges: Mapping[str, str] = {},
) -> Callable[[F], F]:
    """Declare a method `(self, g, *arguments, *parameters)` to be an operation of the effect.

    That adds the law NAME-naturality. Each parameter stands for any bias, unless `ranges`
    calls it "positive" or "nonnegative". Each of `integers`, which come last, stands for any
    positive integer. An operation that takes a `Body` is `linear` if it runs each at most once
    along a path.
    """
    if any(isinstance(X, FunctionType) for X in arguments):
        raise IllFormed("@operation needs the types of the arguments, if any: write @operation()")
    bodies = [X for X in arguments if isinstance(X, Body)]
    for X in (result, *(part for body in bodies for part in (body.result, body.of))):
        if isinstance(X, Body):
            raise IllFormed(f"only an argument of an operation can be a Body, such as {X}")
    for body in bodies:
        if not (isinstance(body.result, Presheaf) and isinstance(body.of, Presheaf | None)):
            raise IllFormed(f"a Body takes types, as in Body(BOOL, of=ATOMS), and not {body!r}")
    if not (isinstance(ranges, Mapping) and {*ranges} <= {*parameters} - {*integers}):
        raise IllFormed('`ranges` names some of the `parameters`, as in {"c": "nonnegative"}')
    for word in ranges.values():
        if word not in [*NAMED_RANGES]:
            raise IllFormed(f'a range is "positive" or "nonnegative", and not {word!r}')

    def declare(method: F) -> F:
        names = tuple(dict.fromkeys([*parameters, *integers])) if integers else tuple(parameters)
        signature = Operation(method.__name__, arguments, names, result, tuple(integers), linear)
        signature = replace(signature, ranges=tuple((x, NAMED_RANGES[ranges[x]]) for x in ranges))
        if result is None and (bodies or signature.variables):
            raise IllFormed(f"`{signature.name}` needs its type: give @operation a `result`")
        vars(method)["operation"] = signature
        return method

    return declare


Entry = Operation | Law | str
"""In a table, by the name of its method. A text says why a handler is missing from a stack."""


def declared(*namespaces: object) -> dict[str, Entry]:
    """What the decorators left in a module, or in classes of which each overrides the next."""
    table: dict[str, Entry] = {}
    for name, x in (item for namespace in namespaces[::-1] for item in vars(namespace).items()):
        if isinstance(entry := getattr(x, "operation", getattr(x, "law", None)), Operation | Law):
            table[name] = entry
        elif isinstance(law := table.get(name), Law):  # An override keeps the declaration.
            table[name] = Law(law.name, x, law.arrows, law.types, default=law.default)
    return {name: x for name, x in table.items() if not isinstance(x, Law) or callable(x.equations)}


_declared_once = lru_cache(maxsize=64)(declared)


def table_of(T: object, read: Callable[..., dict[str, Entry]] = declared) -> dict[str, Entry]:
    """What T's classes declare, and then what was added to T itself."""
    return {**read(*type(T).__mro__), **(T._added if isinstance(T, Monad) else {})}


def operations_of(T: object) -> dict[str, Operation]:
    """By the names that programs have for them."""
    return {op.name: op for op in table_of(T, _declared_once).values() if isinstance(op, Operation)}


def laws_in(table: Mapping[str, Entry]) -> list[Law]:
    laws = (x.law if isinstance(x, Operation) and not x.synonym else x for x in table.values())
    return [law for law in laws if isinstance(law, Law)]


def extend(T: Monad, entries: Mapping[str, Entry]) -> None:
    """Add to T's table. Each operation becomes a method of T."""
    vars(T)["_added"] = {**T._added, **entries}
    for name, op in entries.items():
        if isinstance(op, Operation) and op.function:
            vars(T).setdefault(name, MethodType(op.function, T))


Made = tuple[str, Computation]
"""A computation, and what made it."""


def by_bind(T: Monad, given: Given, g: World, X: Presheaf, Y: Presheaf) -> Iterator[Made]:
    yield "`bind`", T.bind(given.computation(X, g), Y, given.arrow(X, Y, g))


def by_unit_or_action(T: Monad, given: Given, g: World, X: Presheaf) -> Iterator[Made]:
    if e := given.pick([None, *generators(g)]):
        yield "`act`", T.act(e, given.computation(X, e.dom))
    else:
        yield "`unit`", T.unit(X, g, given.pick(X.at(g)))


def by_an_operation(T: Monad, given: Given, g: World) -> Iterator[Made]:
    """At the empty world, an operation's arguments are new nodes."""
    operations = [op for op in operations_of(T).values() if not (op.synonym or op.derived)]
    if not (operation := given.pick([*operations, None])):
        yield from T._higher_operations(given, g)
        return
    if operation.bodies or operation.variables:
        yield f"`{operation.name}`", operation.at().any_call(T, given, g)
        return
    h, xs = g, list[object]()
    for A in operation.arguments:
        k, x = given.pick(A.orbits(h) if A.rigid and not g.nodes else ((h, x) for x in A.at(h)))
        i = Embedding.inclusion(h, k)
        h, xs = k, [*(B.act(i, y) for B, y in zip(operation.arguments, xs, strict=False)), x]
    yield f"`{operation.name}`", operation.call(T, h, *xs, *operation.any_parameters(given))


def after_an_operation(T: Monad, given: Given, g: World, Y: Presheaf) -> Iterator[Made]:
    """An operation's type need not be among those checked, but its effect can reach them."""
    for maker, m in by_an_operation(T, given, g):
        if m.type.rigid:
            yield f"{maker}, and then `bind`,", T.bind(m, Y, given.arrow(m.type, Y, m.world))
