"""Small categories, written down: by generators and equations, or by a composition table.

The arrows of a presented category are its paths, modulo the equations.

>>> S3 = presented(["*"], {"a": ("*", "*"), "b": ("*", "*")},
...                [(["a"] * 2, []), (["b"] * 3, []), (["a", "b"] * 2, [])])
>>> list(S3.arrows())
[id(*), a, b, a;b, b;a, b²]
>>> a, b = S3.generating_arrows()
>>> S3.arrow(["b", "a", "b"]), b >> a >> b
(a, a)
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import NoReturn, TypeVar, cast

from more_itertools import map_reduce, unique_everseen

from cat.category import A, B, Category, O, P, unlisted
from cat.errors import IllFormed, brief
from cat.functor import Functor, Lawful, check_ends
from cat.paths import Path, Quiver, Word, enumerate_arrows
from cat.pictures import Drawable
from cat.text import printable

K = TypeVar("K", bound=Hashable)
N = TypeVar("N", bound=Hashable)
V = TypeVar("V")


def presented(
    objects: Iterable[Hashable],
    generators: Mapping[N, Sequence[Hashable]],
    equations: Iterable[Sequence[Word]] = (),
    *,
    max_arrows: int = 10_000,
    finite: bool = True,
) -> Presented:
    """Each generator has a pair of ends, and each equation is a pair of lists of generators.

    Finiteness cannot be decided. So the work is bounded in proportion to `max_arrows`, and a
    category that is not complete by then, or is larger, raises `LimitExceeded`.

    With `finite=False` the arrows are never listed, so there may be infinitely many. Finite
    presheaves can still lie on such a category.
    """
    if not isinstance(max_arrows, int):
        raise IllFormed(f"max_arrows is a whole number, not {brief(max_arrows)}")
    if not isinstance(finite, bool):
        raise IllFormed(f"finite is True or False, not {brief(finite)}")
    quiver = Quiver.read(objects, generators)
    if not finite:
        return Unlisted(quiver, quiver.equations(equations))
    return Presented(quiver, quiver.equations(equations), max_arrows)


class Composable(Path):
    """A path that knows its category, which alone can say what `f >> g` is."""

    category: Presented

    def __rshift__(self, other: Path) -> Composable:
        return self.category.then(self, other)


class Presented(Category[Hashable, Path], Drawable):
    """What `presented` gives. Two are equal if their generators are subject to the same laws."""

    def __init__(self, quiver: Quiver, equations: Sequence[tuple[Path, Path]], most: int) -> None:
        self.quiver, self.generators, self.equations = quiver, quiver.generators, equations
        cayley = enumerate_arrows(quiver, equations, most)
        self._arrows = list(map(self._own, cayley))
        self._number = {f: n for n, f in enumerate(cayley)}
        self._next = [{name: self._number[g] for name, g in row.items()} for row in cayley.values()]
        self._homs = map_reduce(self._arrows, lambda f: (f.dom, f.cod), reducefunc=tuple)

    def _own(self, path: Path) -> Composable:
        f = Composable(*path)
        f.category = self
        return f

    def objects(self) -> tuple[Hashable, ...]:
        return self.quiver.objects

    def hom(self, a: Hashable, b: Hashable) -> tuple[Composable, ...]:
        if (a, b) not in self._homs:
            self.identity(a), self.identity(b)  # Each refuses what is no object.
        return self._homs.get((a, b), ())

    def dom(self, f: Path) -> Hashable:
        return self.arrow(f).dom

    def cod(self, f: Path) -> Hashable:
        return self.arrow(f).cod

    def identity(self, a: Hashable) -> Composable:
        if (a, a) not in self._homs:
            raise self._no_object(a)
        return self._homs[a, a][0]

    def _no_object(self, a: Hashable) -> IllFormed:
        return IllFormed(f"{a!r} is no object: there are {brief(list(self.objects()))}")

    def then(self, f: Path, g: Path) -> Composable:
        f, g = self.arrow(f), self.arrow(g)
        if f.cod != g.dom:
            raise IllFormed(f"{f} and {g} do not compose")
        return self._follow(f, g.word)

    def _follow(self, f: Path, word: Word) -> Composable:
        n = self._number[f]
        for name in word:
            n = self._next[n][name]
        return self._arrows[n]

    def arrow(self, path: object, start: Hashable = None) -> Composable:
        """The arrow that a generator or a list of them denotes. An empty list stays at `start`."""
        if isinstance(path, Path) and path in self._number:
            return self._arrows[self._number[path]]
        read = self.quiver.path(path, start)
        return self._follow(self.identity(read.dom), read.word)

    def has_arrow(self, f: object) -> bool:
        return isinstance(f, Path) and f in self._number

    def generating_arrows(self) -> Iterator[Path]:
        return unique_everseen(f for f in map(self.arrow, self.generators) if f.word)

    def factors(self, f: Path) -> list[Path]:
        return [self._own(self.quiver.path([name])) for name in self.arrow(f).word]

    def functor(
        self, target: Category[P, B], objects: Mapping[K, P], generators: Mapping[N, object]
    ) -> Functor[Hashable, Path, P, B]:
        """The functor with the given values, if they obey the equations.

        A generator goes to an arrow of the target. If that is presented, a list will do.
        """
        if not isinstance(target, Category):
            raise IllFormed(f"a functor's target is a category, not {brief(target)}")
        ob = exactly(self.objects(), objects, "object")
        for a, b in ob.items():
            if target.has_object(b) is False:
                raise IllFormed(f"{a!r} is sent to {brief(b)}, which is no object of the target")

        def read(name: Hashable, value: object) -> B:
            a, b = self.generators[name]
            if isinstance(target, Presented):
                try:
                    value = target.arrow(value, ob[a])
                except IllFormed as error:
                    raise IllFormed(f"the generator {name!r} is sent astray: {error}") from None
            if check_ends(target, [name], lambda _: (ob[a], cast(B, value), ob[b])).refuted:
                raise IllFormed(
                    f"the generator {name!r}: {a} → {b} is sent to {brief(value)}, which is no"
                    f" arrow {brief(ob[a])} → {brief(ob[b])} of the target"
                )
            return cast(B, value)

        given = exactly(self.generators, generators, "generator")
        image = {name: read(name, value) for name, value in given.items()}

        def along(p: Path) -> B:
            arrows = [image[name] for name in p.word] or [target.identity(ob[p.dom])]
            return reduce(target.then, arrows)

        for p, q in self.equations:
            if not target.equal(along(p), along(q)):
                raise IllFormed(
                    f"not a functor: the equation {brief(p)} = {brief(q)} fails, as its sides are"
                    f" sent to {brief(along(p))} and {brief(along(q))}"
                )
        kind = Lawful if self.is_unlisted else Functor  # No check could visit each path.
        return kind(self, target, ob.__getitem__, lambda f: along(self.arrow(f)))

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Presented)
            and not other.is_unlisted
            and set(self.objects()) == set(other.objects())
            and self.generators == other.generators
            and self._number.keys() == other._number.keys()
            and all(other.arrow(p) == other.arrow(q) for p, q in self.equations)
        )

    def __hash__(self) -> int:
        return hash(frozenset(self.generators))

    def __str__(self) -> str:
        parts = (
            map(str, self.objects()),
            (f"{name}: {a} → {b}" for name, (a, b) in self.generators.items()),
            (f"{p} = {q}" for p, q in self.equations),
        )
        return printable(f"⟨{' | '.join(filter(None, map(', '.join, parts)))}⟩")

    __repr__ = __str__


class Unlisted(Presented):
    """What `presented` gives with `finite=False`. An arrow is any path, just as it is written.

    Two such categories are equal if they have the same generators and the same equations.
    """

    is_unlisted = True

    def __init__(self, quiver: Quiver, equations: Sequence[tuple[Path, Path]]) -> None:
        self.quiver, self.generators, self.equations = quiver, quiver.generators, equations
        self._laws = frozenset(map(frozenset, equations))

    def hom(self, a: Hashable, b: Hashable) -> NoReturn:
        raise unlisted("a hom-set", self)

    def relations(self) -> Iterator[tuple[Hashable, list[Path], list[Path]]]:
        return ((p.dom, self.factors(p), self.factors(q)) for p, q in self.equations)

    def identity(self, a: Hashable) -> Composable:
        if a not in self.objects():
            raise self._no_object(a)
        return self._own(Path(a, a, ()))

    def _follow(self, f: Path, word: Word) -> Composable:
        return self.arrow([*f.word, *word], f.dom)

    def arrow(self, path: object, start: Hashable = None) -> Composable:
        return self._own(self.quiver.path(path, start))

    def has_arrow(self, f: object) -> bool:
        try:
            return isinstance(f, Path) and self.arrow(f) == f
        except IllFormed:
            return False

    def equal(self, f: Path, g: Path) -> bool:
        """This cannot be decided in general. So it is refused, unless the answer is plain."""
        f, g = self.arrow(f), self.arrow(g)
        if f == g or {f, g} in self._laws:
            return True
        if not self._laws or (f.dom, f.cod) != (g.dom, g.cod):
            return False
        raise unlisted(f"deciding whether {brief(f)} = {brief(g)}", self)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Unlisted)
            and set(self.objects()) == set(other.objects())
            and (self.generators, self._laws) == (other.generators, other._laws)
        )

    __hash__ = Presented.__hash__


def exactly(wanted: Iterable[K], given: Mapping[N, V], kind: str) -> dict[K, V]:
    """A dict in the order of the wanted keys, if it has them and no others. Otherwise, raise."""
    keys = dict.fromkeys(wanted)
    if not isinstance(given, Mapping):
        raise IllFormed(f"expected a dict with a value for each {kind}, not {brief(given)}")
    for other in given:
        if other not in keys:
            raise IllFormed(f"{brief(other)} is no {kind}: there are {brief(list(keys))}")
    for key in keys:
        if key not in given:
            raise IllFormed(f"the {kind} {brief(key)} is given no value")
    return {key: given[cast(N, key)] for key in keys}


class FiniteCategory(Category[O, A]):
    """Each object with its identity, each other arrow with its ends, and a table.

    `table[f, g]` is "f, then g". Entries with an identity may be left out. The constructor
    sees that the table is complete, and `check` that it obeys the axioms.

    >>> walking_iso = FiniteCategory(
    ...     identities={"A": "1A", "B": "1B"},
    ...     arrows={"f": ("A", "B"), "g": ("B", "A")},
    ...     table={("f", "g"): "1A", ("g", "f"): "1B"},
    ... )
    >>> all(walking_iso.check())
    True
    """

    def __init__(
        self,
        identities: Mapping[O, A],
        arrows: Mapping[A, tuple[O, O]],
        table: Mapping[tuple[A, A], A],
    ) -> None:
        self._identities = dict(identities)
        self._ends = {**arrows, **{unit: (a, a) for a, unit in identities.items()}}
        for a, unit in identities.items():
            if self._ends[unit] != (a, a) or arrows.get(unit, (a, a)) != (a, a):
                raise IllFormed(f"{unit!r} is the identity of {a!r}, and has other ends too")
        self._homs = dict(map_reduce(self._ends, self._ends.__getitem__))
        self._table: dict[tuple[A, A], A] = {}
        for f, (a, b) in self._ends.items():
            if a not in identities or b not in identities:
                raise IllFormed(f"the arrow {f!r}: {a!r} → {b!r} has an end that is no object")
            self._table[identities[a], f] = self._table[f, identities[b]] = f
        for (f, g), h in table.items():
            if strangers := [x for x in (f, g, h) if x not in self._ends]:
                raise IllFormed(f"the table mentions {strangers[0]!r}, which is no arrow")
            if self.cod(f) != self.dom(g):
                raise IllFormed(f"the table composes {f!r} with {g!r}, but their ends do not meet")
            self._table[f, g] = h
        for f, g in self.composable():
            if (f, g) not in self._table:
                raise IllFormed(f"the table has no entry for {f!r}, then {g!r}")

    @staticmethod
    def monoid(
        elements: Iterable[A], unit: A, multiply: Callable[[A, A], A]
    ) -> FiniteCategory[str, A]:
        """A monoid or group, as a category with the one object "*"."""
        ends = dict.fromkeys(elements, ("*", "*"))
        return FiniteCategory(
            {"*": unit}, ends, {(f, g): multiply(f, g) for f in ends for g in ends}
        )

    def objects(self) -> Iterable[O]:
        return self._identities.keys()

    def hom(self, a: O, b: O) -> list[A]:
        return list(self._homs.get((a, b), ()))

    def dom(self, f: A) -> O:
        return self._ends[f][0]

    def cod(self, f: A) -> O:
        return self._ends[f][1]

    def identity(self, a: O) -> A:
        return self._identities[a]

    def then(self, f: A, g: A) -> A:
        if (f, g) not in self._table:
            raise IllFormed(f"{f!r} and {g!r} do not compose")
        return self._table[f, g]

    def has_arrow(self, f: A) -> bool:
        return f in self._ends

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FiniteCategory) and (
            (self._identities, self._ends, self._table)
            == (other._identities, other._ends, other._table)
        )

    def __hash__(self) -> int:
        return hash(frozenset(self._ends))
