"""The rule `table`, for a monad M on sets: its laws as equalities of arrays.

Number the elements of M(a), for a set of each size a. A Kleisli arrow k: a → M(b) is then a short
array of numbers, and k*: M(a) → M(b) is a longer one, worked out once by `bind`. Associativity is
k* ; l* = (k ; l)*. If that holds for every k at l₁ and at l₂, it holds at l₁ ; l₂. So l need only
range over generators, which is Light's test.
"""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from itertools import product

from cat.worlds.world import remembered
from memocat.checker.kernel.seal import SEAL
from memocat.checker.kernel.theorem import Hypothesis, Kind, Theorem, of_the_values, require
from presheaf.monads import standard
from presheaf.monads.choices import Unproved
from presheaf.monads.given import Given
from presheaf.monads.law import Case
from presheaf.monads.monad import Monad
from presheaf.monads.pointwise import Pointwise
from presheaf.monads.sets import SetMonad, gives, listed
from presheaf.monads.unshared import hash_of, unshared

MAX_ELEMENTS = 256
"""Over one set, so that an array is a `bytes`."""
Arrow = tuple[int, int, bytes]
"""The sizes a and b, and for each value of a, the number of an element of M(b)."""

Check = Callable[[SetMonad, frozenset[int]], None]
Tables = dict[tuple[int, int], dict[bytes, bytes]]
"""For the sizes a and b, each k with its k*."""


class NotAssociative(Unproved):
    """Its arguments are the number of an m, and the arrows k and l."""


class NotClosed(Unproved):
    """Its arguments are a message, and the element that is not listed."""


def table(T: Monad, case: Case) -> Theorem:
    """A case follows from the laws of M on sets of the same sizes, since M treats values alike."""
    M, sizes = on_sets(T), sizes_in(case)
    require(case.law.equations in BY_TABLES, "this law has no table")
    if failure := _failure(BY_TABLES[case.law.equations], M, sizes):
        raise failure
    vacuous = not all(carrier(M, a).elements for a in sizes)
    (given := Given(T)).state(case.world)
    alike = Hypothesis(Kind.ALIKE, (type(M).__name__,))
    assumed = Hypothesis(Kind.COMPUTATIONS), alike, *of_the_values(given)
    types = tuple(map(repr, case.types))
    return Theorem(str(T), case, assumed, (("table", 1),), types, vacuous, True, seal=SEAL)


def on_sets(T: Monad) -> SetMonad:
    """The monad on sets of which T is the pointwise lift, with nothing overridden."""
    if not isinstance(T, Pointwise):
        raise Unproved("this is no monad on sets")
    for name in ("unit", "bind", "act", "strength", "arbitrary", "arbitrary_at", "arbitrary_state"):
        method = getattr(getattr(T, name), "__func__", None)
        require(method is getattr(Pointwise, name), f"`{name}` is overridden")
    require(gives(T.monad, "elements"), "its elements are not all listed")
    return T.monad


def sizes_in(case: Case) -> frozenset[int]:
    worlds = [case.world, *(e.dom for e in case.embeddings)]
    return frozenset(len(list(X.at(g))) for X in case.types for g in worlds)


class Carrier:
    """M(a), with its elements numbered. The first two values are the Booleans."""

    def __init__(self, M: SetMonad, a: int) -> None:
        self.M, self.values = M, (False, True, *range(2, a))[:a]
        elements, copies = (listed(M, self.values, None) for _ in range(2))
        require(len(elements) <= MAX_ELEMENTS, "there are too many elements")
        tables = [M.tabulate(m, self.values) for m in copies]
        self.places = [n for n, t in enumerate(tables) if t not in tables[:n]]
        """Where each element first stands in the monad's own list, which may repeat one."""
        self.elements, self._tables = ([xs[n] for n in self.places] for xs in (elements, tables))
        self._numbers = {_key(t): n for n, t in enumerate(self._tables)}
        self._is_mutable = None in map(hash_of, self.elements)

    def element(self, n: int) -> object:
        """It is a copy, if `bind` could change it."""
        return unshared(self.elements[n]) if self._is_mutable else self.elements[n]

    def number(self, m: object) -> int:
        t = self.M.tabulate(m, self.values)
        if (n := self._numbers.get(_key(t))) is not None and self._tables[n] == t:
            return n
        if t not in self._tables:
            raise NotClosed("the list of elements is not closed", t)
        return self._tables.index(t)

    def require_unchanged(self) -> None:
        now = [self.M.tabulate(m, self.values) for m in self.elements]
        require(now == self._tables, "bind changes its arguments")


def _key(table: object) -> Hashable:
    return repr(table) if (key := hash_of(table)) is None else key


carrier = remembered(64)(Carrier)


@remembered(64)
def extensions(M: SetMonad, a: int, b: int) -> dict[bytes, bytes]:
    """k ↦ k*, for every k: a → M(b)."""
    A, B = carrier(M, a), carrier(M, b)
    found = {}
    for k in product(range(len(B.elements)), repeat=a):
        f: Callable[..., object] = partial(lambda k, x: B.element(k[x]), k)
        found[bytes(k)] = bytes([B.number(M.bind(A.element(m), f)) for m in range(len(A.elements))])
    A.require_unchanged()
    B.require_unchanged()
    return found


@remembered(64)
def _failure(check: Check, M: SetMonad, sizes: frozenset[int]) -> Unproved | None:
    try:
        check(M, sizes)
    except Unproved as failure:
        return failure
    return None


def _tables(M: SetMonad, sizes: frozenset[int]) -> tuple[Tables, list[Arrow]]:
    star = {(a, b): extensions(M, a, b) for a, b in product(sorted(sizes), repeat=2)}
    return star, [(a, b, k) for (a, b), tables in star.items() for k in tables]


def _associate(star: Tables, firsts: Iterable[Arrow], second: Arrow) -> None:
    """k* ; l* = (k ; l)*, for one l and each k that it can follow."""
    b, c, l = second
    after = partial(_then, second=star[b, c][l])
    for a, _, k in (first for first in firsts if first[1] == b):
        if (left := after(star[a, b][k])) != (right := star[a, c][after(k)]):
            m = next(n for n, (x, y) in enumerate(zip(left, right, strict=True)) if x != y)
            raise NotAssociative(m, (a, b, k), second)


def _natural(M: SetMonad, sizes: frozenset[int]) -> None:
    """The unit laws, and associativity where k or l is pure.

    The action and the strength are binds of pure arrows, so their laws need no more.
    """
    (star, arrows), pure = _tables(M, sizes), list[Arrow]()
    for b in sizes:
        B = carrier(M, b)
        η = bytes([B.number(M.pure(y)) for y in B.values])
        require(star[b, b][η] == bytes(range(len(B.elements))), "the right unit law fails")
        units = (_then(η, star[b, c][l]) == l for start, c, l in arrows if start == b)
        require(all(units), "the left unit law fails")
        pure += ((a, b, bytes(k)) for a in sizes for k in product(η, repeat=a))
    for l in arrows:
        _associate(star, arrows if l in pure else pure, l)


def _associative(M: SetMonad, sizes: frozenset[int]) -> None:
    star, arrows = _tables(M, sizes)
    generators, generated = list[Arrow](), set[Arrow]()

    def composites(firsts: Iterable[Arrow], seconds: list[Arrow]) -> set[Arrow]:
        pairs = ((k, l) for k in firsts for l in seconds if k[1] == l[0])
        return {(a, c, _then(k, star[b, c][l])) for (a, b, k), (_, c, l) in pairs} - generated

    # Any order is sound. Arrows that merge little generate most, so they come first.
    for l in sorted(arrows, key=lambda k: (-len(set(star[k[:2]][k[2]])), -k[0])):
        if l not in generated:
            _associate(star, arrows, l)
            generators.append(l)
            new = {l} | composites(generated, [l])
            while new:
                generated |= new
                new = composites(new, generators)


def _then(first: bytes, second: bytes) -> bytes:
    """The composite of two arrays: n ↦ second[first[n]]."""
    return first.translate(second.ljust(MAX_ELEMENTS))


def _commutative(M: SetMonad, sizes: frozenset[int]) -> None:
    def agree(m: object, n: object, pairs: tuple[Hashable, ...]) -> bool:
        left = M.bind(unshared(m), lambda x: M.bind(unshared(n), lambda y: M.pure((x, y))))
        right = M.bind(unshared(n), lambda y: M.bind(unshared(m), lambda x: M.pure((x, y))))
        return M.tabulate(left, pairs) == M.tabulate(right, pairs)

    for A, B in product([carrier(M, a) for a in sizes], repeat=2):
        pairs = tuple(product(A.values, B.values))
        require(all(agree(m, n, pairs) for m in A.elements for n in B.elements), "the sides differ")
        A.require_unchanged()
        B.require_unchanged()


BY_TABLES: dict[object, Check] = {
    standard.associativity: _associative,
    standard.bind_naturality: _natural,
    standard.strength: _natural,
    standard.commutativity: _commutative,
}
