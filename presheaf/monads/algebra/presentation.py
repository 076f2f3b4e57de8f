"""Does a theory present a monad? It does if terms, up to the equations, are its elements.

An element for each operation gives each term a value. That map must respect the equations, reach
every element, and give one value only to terms that the equations make equal. For the last, let
each value have its least term. It is enough that each operation on least terms is derivably equal
to the least term of its value, since every term then reduces to one, from the inside out.

>>> from coend import NonemptyPowerset
>>> from presheaf import algebraic
>>> T, bands = NonemptyPowerset(), ("or/2", "or(or(x, y), z) = or(x, or(y, z))", "or(x, x) = x")
>>> print(check_presentation(algebraic(*bands), T, {"or": T.choose(T.base.empty)})[2])
complete: refuted by or(x, y) = or(y, x)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from cat.errors import IllFormed, LimitExceeded
from cat.text import count
from cat.verdict import Check, Checks, Verdict, exhaust
from presheaf.monads.algebra.equality import follows, unsettled
from presheaf.monads.algebra.monad import Algebraic
from presheaf.monads.algebra.terms import Equation, Symbol, Term, applied, fold, letter, tidied
from presheaf.monads.computation import Computation
from presheaf.monads.guard import faults_reported
from presheaf.monads.on_sets import OnSets, on_sets
from presheaf.monads.pointwise import AnyMonad, Pointwise, require_comparable
from presheaf.monads.sets import SetMonad, some_elements
from presheaf.monads.unshared import frozen, unshared
from presheaf.weights.notation import show_value

MAX_SIZE = 6
MAX_ENTRIES, MAX_ENTRIES_OF_A_SAMPLE = 60_000, 500
"""Operations on least terms, over one set: if the monad lists all its elements, and if not."""
MAX_LENGTH_OF_A_SAMPLE = 9
MAX_UNDECIDED = 3

Operate = Callable[[Symbol, tuple[object, ...]], object]


def check_presentation(
    theory: Algebraic, monad: AnyMonad, operations: Mapping[str, object], size: int = 3
) -> Checks:
    """The checks `sound`, `generated` and `complete`, on sets of up to `size` values.

    An operation of arity n is an element over the values 0, …, n - 1, where false is 0 and
    true is 1; or else a computation at the empty world, whose type has n values.
    """
    if not isinstance(theory, Algebraic):
        raise IllFormed(f"expected a theory that `algebraic` made, not {theory!r}")
    if type(size) is not int or size < 0:
        raise IllFormed(f"`size` cannot be {size!r}; choose from 0, 1, 2, …")
    if size > MAX_SIZE:
        raise LimitExceeded(f"a presentation is checked on sets of {MAX_SIZE} values at most")
    names = [symbol.name for symbol in theory.axioms.symbols]
    if not isinstance(operations, Mapping) or set(operations) != set(names):
        raise IllFormed(f"give a dict with one element for each operation: {', '.join(names)}")
    M = on_sets(monad)
    with faults_reported(T := Pointwise(M), lambda: f"presenting {M}", type(M)):
        require_comparable(T)
        operate = _interpretation(M, theory.axioms.symbols, operations)
        images = [_Image(theory, M, operate, n) for n in range(size + 1)]
        checks = _sound(theory, M, operate), _generated(images), _complete(theory, images)
    lawful = f"{M} obeys the monad laws, which `check_laws` can show"
    bound = f"only sets of up to {count(size, 'value')} were checked"
    return Checks(
        check if check.refuted else replace(check, assumes=(*check.assumes, *more))
        for check, more in zip(checks, [[lawful], [bound, lawful], [bound, lawful]], strict=True)
    )


def _interpretation(
    M: SetMonad, symbols: Sequence[Symbol], operations: Mapping[str, object]
) -> Operate:
    """f(m₀, …) = ⟦f⟧ >>= (n ↦ mₙ)."""

    def element_and_values(f: Symbol) -> tuple[object, Sequence[Hashable]]:
        if not isinstance(m := operations[f.name], Computation):
            if isinstance(M, OnSets):
                raise IllFormed(f"{f.name} must be a computation of {M}, not {show_value(m)}")
            return m, [0, ()] if f.arity == 1 else range(f.arity)
        values = list(m.type.at(m.world))
        if m.world.nodes or (f.arity and len(values) != f.arity):
            due = count(f.arity, "value")
            raise IllFormed(f"{f.name} must lie at the empty world, and have a type of {due}")
        return (M if isinstance(M, OnSets) else Pointwise(M)).element(m), values

    meanings = {f: element_and_values(f) for f in symbols}

    def operate(f: Symbol, arguments: tuple[object, ...]) -> object:
        element, values = meanings[f]

        def argument(x: Hashable) -> object:
            if x not in values or not arguments:
                raise IllFormed(f"{f.name} has arity {f.arity}, so cannot return {show_value(x)}")
            return unshared(arguments[values.index(x) % f.arity])

        return M.bind(unshared(element), argument)

    return operate


def _key(M: SetMonad, m: object, values: Sequence[str]) -> Hashable:
    return frozen(M.tabulate(unshared(m), values))


class _Image:
    """The values of the terms in n variables, found from the shortest terms up."""

    def __init__(self, theory: Algebraic, M: SetMonad, operate: Operate, n: int) -> None:
        self.M, self.values = M, tuple(map(letter, range(n)))
        self.listed, self.left_out = some_elements(M, self.values)
        self.least: dict[Hashable, Term] = {}
        self.equations: list[Equation] = []
        """Each other term that was met, with the least term of its value."""
        self._by_length: dict[int, list[tuple[Term, object]]] = defaultdict(list)
        most = MAX_ENTRIES_OF_A_SAMPLE if self.left_out else MAX_ENTRIES
        self.is_whole = False
        for entries, (term, m) in enumerate(self._terms(theory.axioms.symbols, operate)):
            if entries == most or (self.left_out and len(term) > MAX_LENGTH_OF_A_SAMPLE):
                return
            if (least := self.least.setdefault(_key(M, m, self.values), term)) == term:
                self._by_length[len(term)].append((term, m))
            else:
                self.equations.append(tidied(*sorted((least, term), key=len, reverse=True)))
        self.is_whole = True

    def _terms(self, symbols: Sequence[Symbol], operate: Operate) -> Iterator[tuple[Term, object]]:
        yield from (((n,), self.M.pure(x)) for n, x in enumerate(self.values))
        widest, length = max(f.arity for f in symbols), 0
        while (length := length + 1) <= 1 + widest * max(self._by_length, default=0):
            for f in symbols:
                for parts in self._parts(length - 1, f.arity):
                    arguments = tuple(m for _, m in parts)
                    yield applied(f, (term for term, _ in parts)), operate(f, arguments)

    def _parts(self, length: int, arity: int) -> Iterator[tuple[tuple[Term, object], ...]]:
        """So many least terms, of this length in all."""
        if arity <= 1:
            yield from product(self._by_length.get(length, ())) if arity else [()] * (not length)
            return
        for first in [n for n in self._by_length if n < length]:
            for rest in self._parts(length - first, arity - 1):
                yield from ((part, *rest) for part in self._by_length[first])


def _sound(theory: Algebraic, M: SetMonad, operate: Operate) -> Check:
    """At distinct values for its variables. Bind then gives every other instance."""

    def case(equation: Equation) -> tuple[str, bool]:
        values = tuple(map(letter, range(equation.variables)))
        left, right = (
            _key(M, fold(side, lambda x: M.pure(values[x]), operate), values)
            for side in (equation.left, equation.right)
        )
        sides = f"{show_value(left)} and {show_value(right)}"
        return f"{equation}, whose sides are {sides}", left == right

    if not theory.axioms.equations:
        return Check("sound", Verdict.PROVED, 0)
    return exhaust("sound", map(case, theory.axioms.equations))


def _generated(images: Sequence[_Image]) -> Check:
    cases, doubts = 0, dict[str, None]()
    for image in images:
        keys = {_key(image.M, m, image.values): None for m in image.listed}
        cases += len(keys)
        missed = next(([key] for key in keys if key not in image.least), None)
        if missed and image.is_whole:
            over = show_value(set(image.values))
            why = f"{show_value(missed[0])}, which is the value of no term over {over}"
            return Check("generated", Verdict.REFUTED, cases, why)
        if missed:
            why = f"not proved: no short term has the value {show_value(missed[0])}"
            doubts[f"{why}, and longer terms were not tried; look for one by hand"] = None
        if image.left_out:
            doubts[image.left_out] = None
        elif any(key not in keys for key in image.least):
            why = f"not proved: {image.M} does not list the value of every term"
            doubts[f"{why}; extend its `elements`"] = None
    if doubts or not cases:
        return Check("generated", Verdict.TESTED, cases, assumes=tuple(doubts))
    listed = f"{images[0].M} lists all its elements; nothing is proved of one that is left out"
    return Check("generated", Verdict.PROVED, cases, assumes=(listed,))


def _complete(theory: Algebraic, images: Sequence[_Image]) -> Check:
    """The equations go by their longer side, then the shorter, and then their variables."""
    equations = dict.fromkeys(equation for image in images for equation in image.equations)
    doubts, cases = list[str](), 0
    for equation in sorted(equations, key=lambda e: (len(e.left), len(e.right), e.variables)):
        cases += 1
        if (answer := follows(theory.axioms, equation, theory.limit)) is False:
            return Check("complete", Verdict.REFUTED, cases, equation, assumes=tuple(doubts))
        if answer is None:
            doubts.append(unsettled(equation))
            if len(doubts) == MAX_UNDECIDED:
                break
    if not all(image.is_whole for image in images):
        doubts.append(
            "not proved: the terms have too many values, so only short ones were tried; "
            "a smaller `size` may get a proof"
        )
    return Check(
        "complete", Verdict.TESTED if doubts else Verdict.PROVED, cases, None, 0, (*doubts,)
    )
