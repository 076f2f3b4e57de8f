"""A closed program as a Boolean circuit over independent coins.

Each flip is a coin, and each gate is an if-then-else. A Boolean is a wire, and an atom or function
is a tree of choices among the nodes made so far. Both branches of an `if` are compiled, and a
table entry is compiled once.

A *wire* is 2n for the node n, and 2n + 1 for its negation. Node 0 is false, and a gate is
numbered after its inputs. Equal gates are one node.

>>> from fractions import Fraction
>>> circuit = Circuit()
>>> a, b = circuit.coin(Fraction(1, 2)), circuit.coin(Fraction(1, 3))
>>> circuit.ite(a, TRUE, FALSE) == a
True
>>> circuit.ite(a ^ 1, b, TRUE) == circuit.ite(a, FALSE, b ^ 1) ^ 1
True
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from rpds import HashTrieMap

from cat.worlds.bigraph import ATOM, FUN
from cat.worlds.world import Node
from lang import syntax as s
from lang.work import Work
from presheaf.weights import Weight, is_zero

Wire = int
Gate = tuple[Wire, Wire, Wire]

FALSE, TRUE = 0, 1

STEPS_PER_TERM = 2
STEPS_PER_LINE = 50
"""What each `let` and `if` earns, in compiling and in each later pass."""


class Circuit:
    def __init__(self) -> None:
        self.biases: dict[int, Weight] = {}
        self.gates: dict[int, Gate] = {}
        self._wires: dict[Gate, Wire] = {}

    def __len__(self) -> int:
        return 1 + len(self.biases) + len(self.gates)

    def copy(self) -> Circuit:
        """One that can grow apart from this."""
        other = Circuit()
        other.biases, other.gates, other._wires = self.biases, {**self.gates}, {**self._wires}
        return other

    def coin(self, θ: Weight) -> Wire:
        self.biases[node := len(self)] = θ
        return 2 * node

    def ite(self, b: Wire, then: Wire, otherwise: Wire) -> Wire:
        """if b then … else …, as a gate whose first and last inputs are not negated."""
        if b & 1:
            b, then, otherwise = b ^ 1, otherwise, then
        if b == FALSE:
            return otherwise
        if then ^ b < 2:
            then ^= b ^ TRUE
        if otherwise ^ b < 2:
            otherwise ^= b
        if then == otherwise:
            return then
        if then < 2 and otherwise < 2:
            return b ^ otherwise
        negated = otherwise & 1
        gate = b, then ^ negated, otherwise ^ negated
        if (wire := self._wires.get(gate)) is None:
            wire = self._wires[gate] = self.build(gate)
        return wire ^ negated

    def build(self, gate: Gate) -> Wire:
        """The wire of a gate that has not been asked for before."""
        self.gates[node := len(self)] = gate
        return 2 * node

    def cone(self, wires: Iterable[Wire]) -> list[int]:
        """The coins and gates on which some wires depend, depth first and conditions first."""
        seen: dict[int, None] = {}
        pending = list(wires)[::-1]
        while pending:
            if (node := pending.pop() >> 1) and node not in seen:
                seen[node] = None
                pending += self.gates.get(node, ())[::-1]
        return list(seen)


class Name:
    """An atom, or a function with its closure. Names and choices are numbered as they are made."""

    def __init__(self, number: int, closure: tuple[s.Mem, Scope] | None = None) -> None:
        self.number, self.closure = number, closure


class Choice:
    def __init__(self, number: int, b: Wire, then: Named, otherwise: Named) -> None:
        self.number, self.b, self.then, self.otherwise = number, b, then, otherwise


Named: TypeAlias = Name | Choice
Value: TypeAlias = "Wire | Named | tuple[Value, ...]"
Scope: TypeAlias = "HashTrieMap[str, Value]"


class Compiled(NamedTuple):
    circuit: Circuit
    evidence: list[Wire]
    """All are true in the runs that no `observe` discards."""
    value: Value
    leaves: list[dict[Hashable, Wire]]
    """For each leaf of the value, what it can be, and when."""
    worth: int
    """The steps that a pass earns for each node. They add up in proportion to the source."""
    comparisons: Sequence[Wire] = ()
    """Those that say whether two atoms are equal."""

    @property
    def outputs(self) -> list[Wire]:
        return [wire for leaf in self.leaves for wire in leaf.values()]

    def cone(self) -> list[int]:
        """The nodes on which the evidence or the value depends."""
        return self.circuit.cone([*self.evidence, *self.outputs])

    def values(self, columns: Iterable[Sequence[Hashable]], rows: int) -> Sequence[Hashable]:
        """So many values of the program's type, from a column for each leaf."""
        unused = iter(columns)

        def assemble(shape: Value) -> Sequence[Hashable]:
            if not isinstance(shape, tuple):
                return next(unused)
            if not shape:
                return [()] * rows
            return list(zip(assemble(shape[0]), assemble(shape[1]), strict=True))

        return assemble(self.value)


def compiled(term: s.Term, work: Work) -> Compiled:
    compiler = _Compiler(work)
    value = compiler.compile(term, HashTrieMap())
    leaves = compiler.leaves(value)
    worth = STEPS_PER_LINE * len(work.reached) // len(compiler.circuit)
    return Compiled(compiler.circuit, compiler.evidence, value, leaves, worth, compiler.comparisons)


class _Compiler:
    def __init__(self, work: Work) -> None:
        self.work, self.circuit = work, Circuit()
        self.evidence: list[Wire] = []
        self.comparisons: list[Wire] = []
        self._numbers: Iterator[int] = count()
        self._relation: dict[tuple[Named, Named], Wire] = {}

    def compile(self, term: s.Term, γ: Scope) -> Value:
        self.work.spend(STEPS_PER_TERM)
        match term:
            case s.Var(name):
                return γ[name]
            case s.Return(v):
                return self.compile(v, γ)
            case s.If(v, then, otherwise):
                self.work.reach(term, STEPS_PER_LINE)
                return self.conditional(self.wire(v, γ), then, otherwise, γ)
            case s.Flip():
                θ = term.weight
                return FALSE if is_zero(θ) else TRUE if is_zero(1 - θ) else self.circuit.coin(θ)
            case s.Let(x, bound, body):
                self.work.reach(term, STEPS_PER_LINE)
                return self.compile(body, γ.insert(x, self.compile(bound, γ)))
            case s.Bool(value):
                return TRUE if value else FALSE
            case s.Unit():
                return ()
            case s.Pair(left, right):
                return self.compile(left, γ), self.compile(right, γ)
            case s.Match(x, y, v, body):
                pair = self.compile(v, γ)
                assert isinstance(pair, tuple)
                return self.compile(body, γ.insert(x, pair[0]).insert(y, pair[1]))
            case s.Fresh():
                return Name(next(self._numbers))
            case s.Mem():
                return Name(next(self._numbers), (term, γ))
            case s.Equal(v, w):
                self.comparisons.append(self.equal(self.named(v, γ), self.named(w, γ)))
                return self.comparisons[-1]
            case s.Apply(v, w):
                return self.apply(self.named(v, γ), self.named(w, γ))
            case s.Observe(v):
                self.evidence.append(self.wire(v, γ))
                return TRUE
        raise TypeError(f"{term} is not a core term")

    def wire(self, term: s.Term, γ: Scope) -> Wire:
        value = self.compile(term, γ)
        assert isinstance(value, int)
        return value

    def named(self, term: s.Term, γ: Scope) -> Named:
        value = self.compile(term, γ)
        assert isinstance(value, Named)
        return value

    def conditional(self, b: Wire, then: s.Term, otherwise: s.Term, γ: Scope) -> Value:
        """What a branch observes need hold only in the runs that take it."""
        if b in (TRUE, FALSE):
            return self.compile(then if b == TRUE else otherwise, γ)
        values = []
        for taken, branch in ((b, then), (b ^ 1, otherwise)):
            before = len(self.evidence)
            values.append(self.compile(branch, γ))
            if observed := self.evidence[before:]:
                self.work.spend(STEPS_PER_TERM * len(observed))
                self.evidence[before:] = [self.circuit.ite(taken, w, TRUE) for w in observed]
        return self.select(b, *values)

    def select(self, b: Wire, then: Value, otherwise: Value) -> Value:
        self.work.spend(STEPS_PER_TERM)
        if then is otherwise or then == ():
            return then
        if isinstance(then, int) and isinstance(otherwise, int):
            return self.circuit.ite(b, then, otherwise)
        if isinstance(then, tuple) and isinstance(otherwise, tuple):
            return self.select(b, then[0], otherwise[0]), self.select(b, then[1], otherwise[1])
        assert isinstance(then, Named) and isinstance(otherwise, Named)
        return Choice(next(self._numbers), b, then, otherwise)

    def equal(self, x: Named, y: Named) -> Wire:
        """Split the later of the two. A name is not among the choices made before it."""
        if x.number < y.number:
            x, y = y, x
        if x is y or isinstance(x, Name):
            return TRUE if x is y else FALSE
        if (x, y) not in self._relation:
            self.work.spend(STEPS_PER_TERM)
            branches = self.equal(x.then, y), self.equal(x.otherwise, y)
            self._relation[x, y] = self.circuit.ite(x.b, *branches)
        return self._relation[x, y]

    def apply(self, f: Named, a: Named) -> Wire:
        if (f, a) not in self._relation:
            self.work.spend(STEPS_PER_TERM)
            if isinstance(f, Choice):
                wire = self.circuit.ite(f.b, self.apply(f.then, a), self.apply(f.otherwise, a))
            elif isinstance(a, Choice):
                wire = self.circuit.ite(a.b, self.apply(f, a.then), self.apply(f, a.otherwise))
            else:
                assert f.closure
                mem, γ = f.closure
                wire = self.wire(mem.body, γ.insert(mem.name, a))
            self._relation[f, a] = wire
        return self._relation[f, a]

    def leaves(self, value: Value) -> list[dict[Hashable, Wire]]:
        if isinstance(value, tuple):
            return self.leaves(value[0]) + self.leaves(value[1]) if value else []
        if isinstance(value, int):
            return [{True: value, False: value ^ 1}]
        reached, seen = [value], {value}
        for x in reached:
            if isinstance(x, Choice):
                reached += [y for y in (x.then, x.otherwise) if y not in seen]
                seen |= {x.then, x.otherwise}
        self.work.spend(len(reached))
        names = [x for x in reached if isinstance(x, Name)]
        return [{Node(FUN if x.closure else ATOM, x.number): self.equal(value, x) for x in names}]
