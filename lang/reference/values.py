"""The values of the plain evaluator, and the elements of presheaves that they stand for.

A value is (), a Boolean, a pair, an `Injection`, a `Leaf`, a `Word` or a `Lambda`. It has no type,
so this code is strict: what does not fit is `Stuck`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from numbers import Number
from typing import Any, NamedTuple

from frozendict import frozendict

from cat.errors import LimitExceeded
from cat.worlds.world import Embedding, Node, World
from lang.syntax import Term
from presheaf.constructions import UNIT, Constant, Coproduct, Product
from presheaf.injection import Injection
from presheaf.presheaf import Presheaf
from presheaf.weights.notation import show_value


class Stuck(Exception):
    """The evaluation cannot go on, as it could for any term that has a type."""


@dataclass(frozen=True)
class Leaf:
    """An element of X, as it was after so many embeddings of the run."""

    X: Presheaf
    x: Any
    age: int = 0


@dataclass(frozen=True)
class Word:
    """A number, or a name that nothing binds. Its use shows if it is a constant or a bias."""

    meaning: Any


@dataclass(frozen=True)
class Lambda:
    """That of a lazy `mem` has a table, which is known by its number."""

    name: str
    body: Term
    γ: Mapping[Hashable, Any]
    table: int | None = None


class History(NamedTuple):
    """One run so far: an embedding for each effect, and the tables with their entries."""

    world: World
    path: tuple[Embedding, ...] = ()
    tables: int = 0
    entries: tuple[tuple[int | None, Any, Any], ...] = ()
    mem: tuple[int, int] | None = None
    """Inside the monad's own `mem`: the `id` of that, and how many tables are older."""

    def along(self, i: Embedding) -> History:
        return self._replace(world=i.cod, path=(*self.path, i))

    def now(self, leaf: Leaf) -> Any:
        x = leaf.x
        for i in self.path[leaf.age :]:
            x = leaf.X.act(i, x)
        return x


def mapped(v: Any, f: Callable[[Leaf], Leaf]) -> Any:
    match v:
        case Leaf():
            return f(v)
        case Lambda():
            return replace(v, γ=frozendict({x: mapped(w, f) for x, w in v.γ.items()}))
        case Injection(side, w):
            return Injection(side, mapped(w, f))
        case tuple():
            return tuple([mapped(w, f) for w in v])
    return v


class _Any(Presheaf):
    """What a handler passes on: a value, with the tables of the run that gave it."""

    rigid = True

    def at(self, g: World) -> Iterable[Any]:
        raise LimitExceeded("a handler lists all the values of its type")

    def orbits(self, g: World, extend: object = None) -> Iterable[Any]:
        return self.at(g)

    def contains(self, g: World, x: Any) -> bool:
        return True

    def act(self, e: Embedding, x: Any) -> Any:
        return mapped(x, lambda leaf: Leaf(leaf.X, leaf.X.act(e, leaf.x)))

    def pull(self, e: Embedding, x: Any) -> Any:
        return mapped(x, lambda leaf: Leaf(leaf.X, leaf.X.pull(e, leaf.x)))

    def support(self, h: World, x: Any) -> list[Node]:
        nodes: list[Node] = []
        mapped(x, lambda leaf: nodes.extend(leaf.X.support(h, leaf.x)) or leaf)  # type: ignore[func-returns-value]
        return nodes


ANY = _Any()


@dataclass(frozen=True)
class Values:
    """`constants` are the monad's finite types, in which words are looked up."""

    constants: tuple[Constant, ...] = ()

    def element(self, v: Any, X: Presheaf, run: History) -> Any:
        """The element of X that a value is now."""
        match v, X:
            case _, _Any():
                return mapped((v, run.tables, run.entries), lambda y: Leaf(y.X, run.now(y)))
            case Injection(side, w), Coproduct(summands):
                return Injection(side, self.element(w, summands[side], run))
            case (w, z), Product((Y, Z)) if type(v) is tuple:
                return self.element(w, Y, run), self.element(z, Z, run)
            case Word(), Constant():
                return self._spelled(v, X)
        x = run.now(v) if isinstance(v, Leaf) else v
        if not X.contains(run.world, x):
            what = "a function" if isinstance(v, Lambda) else show_value(x)
            raise Stuck(f"{what} stands where a value of type {X} is due")
        return x

    def value(self, x: Any, X: Presheaf, run: History) -> tuple[Any, History]:
        """The converse. An element of `ANY` brings its tables."""
        match X:
            case _Any():
                v, tables, entries = mapped(x, lambda leaf: replace(leaf, age=len(run.path)))
                return v, run._replace(tables=tables, entries=entries)
            case Coproduct((_, _) as summands) if type(X) is Coproduct:
                v, run = self.value(x[1], summands[x[0]], run)
                return Injection(x[0], v), run
            case Product((Y, Z)):
                v, run = self.value(x[0], Y, run)
                w, run = self.value(x[1], Z, run)
                return (v, w), run
            case Constant(xs) if X == UNIT or {*xs} == {False, True}:
                return () if X == UNIT else bool(x), run
        return Leaf(X, x, len(run.path)), run

    def truth(self, v: Any) -> bool:
        if not isinstance(v, bool | Word):
            raise Stuck("a condition is no Boolean")
        return v if isinstance(v, bool) else bool(self._spelled(v, Constant((0, 1))))

    def parts(self, v: Any) -> tuple[Any, ...]:
        if type(v) is not tuple or len(v) != 2:
            raise Stuck("what is matched is no pair")
        return v

    def equal(self, v: Any, w: Any, run: History) -> bool:
        match v, w:
            case (Leaf(X), _) | (_, Leaf(X)):
                return bool(self.element(v, X, run) == self.element(w, X, run))
            case (bool(), _) | (_, bool()):
                return self.truth(v) == self.truth(w)
            case Word(a), Word(b):  # Only a name and a numeral can be two words for one value.
                both = (Y for Y in self.constants if self._all(v, Y) and self._all(w, Y))
                if isinstance(a, str) == isinstance(b, str):
                    return bool(a == b)
                return any(self._all(v, Y) == self._all(w, Y) for Y in islice(both, 1))
            case Injection(), Injection():
                return bool(v.side == w.side and self.equal(v.value, w.value, run))
            case (), ():
                return True
        pairs = zip(self.parts(v), self.parts(w), strict=True)
        return all(self.equal(x, y, run) for x, y in pairs)

    def _spelled(self, word: Word, X: Constant) -> Any:
        """Python may take two types for one set, and then each has the other's names too."""
        same = (Y for Y in (X, *self.constants) if {*Y.elements} == {*X.elements})
        for x in (x for Y in same for x in self._all(word, Y)):
            return x
        raise Stuck(f"{word.meaning} is no value of type {X}")

    def _all(self, word: Word, X: Constant) -> list[Any]:
        """The elements that it names or equals. A numeral is a place only if none is a number."""
        text, xs = show_value(word.meaning), X.elements
        names = [str(getattr(x, "_name_", None) or show_value(x)) for x in xs]
        named = [x for x, name in zip(xs, names, strict=True) if name == text]
        numbers: list[Any] = [x for x in xs if isinstance(x, Number) and not isinstance(x, bool)]
        if named or not text.isdigit() or (any(map(str.isdigit, names)) and not numbers):
            return named
        return [x for x in numbers if x == int(text)] if numbers else [*xs[int(text) :][:1]]
