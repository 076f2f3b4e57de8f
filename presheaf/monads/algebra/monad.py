"""The free monad of an equational theory: terms up to the equations, with substitution for bind.

>>> Band = algebraic("mul/2", "mul(mul(x, y), z) = mul(x, mul(y, z))", "mul(x, x) = x")
>>> print(*Band.elements("ab"), sep="; ")
a; b; mul(a, b); mul(b, a); mul(a, mul(b, a)); mul(b, mul(a, b))
>>> print(Band.bind(Band.term("mul(a, b)"), lambda x: Band.term("mul(c, d)")))
mul(c, d)
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial, reduce
from operator import or_
from typing import TypeVar

from cat.errors import IllFormed, LimitExceeded
from cat.text import count
from presheaf.constructions import BOOL, UNIT, Constant
from presheaf.monads.algebra.equality import (
    MAX_SIZE,
    QUICK,
    Allowance,
    follows,
    free_algebra,
    free_algebra_or_why_not,
    is_plainly_infinite,
    shortened,
    unsettled,
)
from presheaf.monads.algebra.terms import (
    Symbol,
    Term,
    Theory,
    fold,
    parse,
    read_term,
    show,
    substituted,
    tidied,
    unknowns_of,
    variables_of,
)
from presheaf.monads.computation import Undecided
from presheaf.monads.operations import Operation, TypeVariable
from presheaf.monads.sets import SetMonad, Values
from presheaf.orbit import in_print
from presheaf.weights.notation import show_value

A = TypeVar("A")
LONG = 400
"""Shorter terms are left as they are made, so that the monad laws hold of them to the letter."""
MAX_LENGTH = 20_000
"""The most operations and values in one term."""


class _Unknown(Undecided, TypeError):
    """Code looked into a term that stands for all terms. Such a term has no hash."""


@dataclass(frozen=True, eq=False)
class Element:
    """A term with `values` for its variables, up to the equations.

    `==` is true by a derivation, and false by a finite model. With neither, it raises Undecided.
    """

    monad: Algebraic
    _term: Term
    _values: tuple[Hashable, ...]

    def fold(self, value: Callable[[Hashable], A], /, **operations: Callable[..., A]) -> A:
        """Its meaning, given one for values and for each operation. They must obey the theory."""
        self._require_known()
        if missing := [f.name for f in self.monad.axioms.symbols if f.name not in operations]:
            raise IllFormed(f"`fold` needs a meaning for {', '.join(missing)}")
        leaves = list(map(value, self._values))
        return fold(self._term, leaves.__getitem__, lambda f, xs: operations[f.name](*xs))

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, Element) and other.monad.axioms == self.monad.axioms):
            return NotImplemented
        left, right = _over_common_values([self, other])[0]
        equation = tidied(left, right)
        if (answer := follows(self.monad.axioms, equation, self.monad.limit)) is None:
            raise Undecided(unsettled(equation))
        return answer

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Of what equal terms share: their values in a model, and maybe the values in them."""
        self._require_known()
        theory, hashes = self.monad.axioms, [hash((x,)) >> 8 for x in self._values]
        F = free_algebra(theory, 2, QUICK)
        return hash(
            (
                frozenset(hashes) if _is_regular(theory) else None,
                *(
                    F.model.value(self._term, [F.values[h >> bit & 1] for h in hashes])
                    for bit in range(6)
                    if F
                ),
            )
        )

    def _require_known(self) -> None:
        if unknowns_of(self._term):
            raise _Unknown(
                "not proved: the code reads the parts of a term, so one term cannot stand for all; "
                "write it with `bind` and `apply`"
            )

    def __deepcopy__(self, memo: object) -> Element:
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return Element, (self.monad, self._term, self._values)  # A hash may not travel.

    def __repr__(self) -> str:
        values = sorted(self._values, key=in_print)
        term = substituted(self._term, [(values.index(x),) for x in self._values])
        least = shortened(self.monad.axioms, term, self.monad.limit)
        return show(least, lambda n: show_value(values[n]))


class Algebraic(SetMonad[Element]):
    """What `algebraic` makes. The size of a term is the number of operations in it."""

    total_size: int | None = 4

    def __init__(self, axioms: Theory, name: str = "", max_size: int = MAX_SIZE) -> None:
        self.axioms, self.name, self.max_size = axioms, name, max_size

    @property
    def limit(self) -> Allowance:
        return Allowance.of_size(self.max_size)

    def pure(self, x: Hashable) -> Element:
        return Element(self, (0,), (x,))

    def bind(self, m: Element, f: Callable[[Hashable], Element]) -> Element:
        return self._substituted(self._own(m)._term, [f(x) for x in m._values])

    def apply(self, name: str, *arguments: Element) -> Element:
        """An operation, on as many elements as its arity."""
        names = [f"_{n}" for n in range(len(arguments))]
        return self._substituted(self._read(f"{name}({', '.join(names)})")[0], arguments)

    def term(self, text: str, /, **values: Hashable) -> Element:
        """The element that a term spells. A variable that is given no value is its own name."""
        term, names = self._read(text)
        return self._substituted(term, [self.pure(values.get(x, x)) for x in names])

    def elements(self, values: Values) -> list[Element]:
        """Least terms first. If there are too many, raises LimitExceeded."""
        distinct = tuple(dict.fromkeys(values))
        if isinstance(F := free_algebra_or_why_not(self.axioms, len(distinct), self.limit), str):
            raise LimitExceeded(
                f"the free algebra of {self} on {count(len(distinct), 'value')} {F}; "
                "`of_size(values, n)` lists the terms with n operations"
            )
        return [self._element(term, distinct) for term in F.terms]

    def of_size(self, values: Values, n: int) -> Iterator[Element]:
        """Some of these may be equal to each other, or to smaller terms."""
        if type(n) is not int or n < 0:
            raise IllFormed(f"a size cannot be {n!r}; choose from 0, 1, 2, …")
        self._require_short(n)
        distinct = tuple(dict.fromkeys(values))
        return (self._element(t, distinct) for t in terms_of_size(self.axioms, len(distinct), n))

    def _generic(self, values: Values, name: str) -> Element | None:
        """An unknown operation on all the values. What is derived of it holds of every term."""
        if not values:  # There may be no term at all.
            return None
        unknown = Symbol(name, len(values), mark=object())
        return Element(self, (unknown, *range(len(values))), tuple(values))

    def _is_costly(self, values: Values) -> bool:
        """Past two values a check tries only a brief search, unless `max_size` was raised."""
        brief = len(values) > 2 and self.max_size <= MAX_SIZE
        if not brief or is_plainly_infinite(self.axioms):
            return False
        return free_algebra(self.axioms, len(values), QUICK) is None

    def _operations(self) -> Mapping[str, tuple[Operation, Callable[..., object]]]:
        """An operation of arity n returns which of its n arguments goes on."""

        def declared(symbol: Symbol) -> tuple[Operation, Callable[..., object]]:
            usual: dict[int, Constant] = {1: UNIT, 2: BOOL}
            X = usual.get(symbol.arity, Constant(tuple(range(symbol.arity))))
            signature = Operation(symbol.name, (), (), X if symbol.arity else TypeVariable())
            return signature, partial(Element, self, (symbol, *range(symbol.arity)), X.elements)

        return {symbol.name: declared(symbol) for symbol in self.axioms.symbols}

    def _read(self, text: str) -> tuple[Term, list[str]]:
        if not isinstance(text, str):
            raise IllFormed(f"a term is given as text, not as {text!r}; `pure` takes a value")
        variables: dict[str, int] = {}
        symbols = {symbol.name: symbol for symbol in self.axioms.symbols}
        return read_term(text, symbols, variables), list(variables)

    def _own(self, m: object) -> Element:
        if not (isinstance(m, Element) and m.monad.axioms == self.axioms):
            raise IllFormed(f"expected an element of {self}, not {show_value(m)}")
        return m

    def _substituted(self, term: Term, elements: Sequence[Element]) -> Element:
        """A long result gives way to its least term, if the free algebra is small."""
        terms, values = _over_common_values(list(map(self._own, elements)))
        self._require_short(sum(len(terms[t]) if isinstance(t, int) else 1 for t in term))
        term = substituted(term, terms)
        is_long = len(term) > LONG and not unknowns_of(term)
        if is_long and (F := free_algebra(self.axioms, len(values), QUICK)):
            term = F.terms[F.value(term)]
        return self._element(term, values)

    def _require_short(self, length: int) -> None:
        if length > MAX_LENGTH:
            raise LimitExceeded(f"a term of {self} would have over {MAX_LENGTH:,} parts")

    def _element(self, term: Term, values: Sequence[Hashable]) -> Element:
        """It keeps only the values that the term mentions."""
        used = {x: n for n, x in enumerate(variables_of(term))}
        renamed = tuple([used[t] if isinstance(t, int) else t for t in term])
        return Element(self, renamed, tuple([values[x] for x in used]))

    def __str__(self) -> str:
        return self.name or f"algebraic({self.axioms})"


def algebraic(*lines: str, name: str = "", max_size: int = MAX_SIZE) -> Algebraic:
    """The free monad of a theory, from its operations with their arities and its equations.

    A free algebra is listed whole only if it has at most `max_size` elements.
    """
    if type(max_size) is not int or max_size < 1:
        raise IllFormed(f"`max_size` cannot be {max_size!r}; choose from 1, 2, 3, …")
    return Algebraic(parse(*lines), name, max_size)


def terms_of_size(theory: Theory, variables: int, n: int) -> Iterator[Term]:
    """Those with exactly n operations. Each is written from the left, and no start is in vain."""
    sums = [1]  # Bit s of the kth is set if k operations can have s arguments in all.
    for _ in range(n):
        sums.append(reduce(or_, {sums[-1] << f.arity for f in theory.symbols}))

    def can_fill(holes: int, k: int) -> bool:
        """With k operations. Bit v of `leaves` is set if they can leave v holes for variables."""
        if k < 0 or not holes:
            return k == 0
        leaves = sums[k] << holes >> k
        return bool(leaves if variables else leaves & 1)

    term: Term = ()
    stack: list[tuple[int, Term, int, int]] = [(0, (), 1, n)]
    while stack:
        length, token, holes, k = stack.pop()
        if can_fill(holes, k):
            length = len(term := term[:length] + token)
            if holes:
                stack += [(length, (f,), holes - 1 + f.arity, k - 1) for f in theory.symbols[::-1]]
                stack += [(length, (x,), holes - 1, k) for x in reversed(range(variables))]
            else:
                yield term


def _over_common_values(elements: Sequence[Element]) -> tuple[list[Term], list[Hashable]]:
    numbers: dict[Hashable, int] = {}
    terms = [
        substituted(m._term, [(numbers.setdefault(x, len(numbers)),) for x in m._values])
        for m in elements
    ]
    return terms, list(numbers)


@lru_cache(maxsize=64)
def _is_regular(theory: Theory) -> bool:
    """Whether the two sides of each equation have the same variables."""
    return all({*variables_of(e.left)} == {*variables_of(e.right)} for e in theory.equations)
