"""Boolean circuits over independent coins, in which every gate is an if-then-else.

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

from collections.abc import Iterable

from presheaf.weight import Weight

Wire = int
Gate = tuple[Wire, Wire, Wire]

FALSE, TRUE = 0, 1


class Circuit:
    def __init__(self) -> None:
        self.biases: dict[int, Weight] = {}
        self.gates: dict[int, Gate] = {}
        self._wires: dict[Gate, Wire] = {}

    def __len__(self) -> int:
        return 1 + len(self.biases) + len(self.gates)

    def copy(self) -> "Circuit":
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
