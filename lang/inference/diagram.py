"""Turn a program's circuit into binary decision diagrams, and count their models exactly.

No one order of the coins suits all programs, so there are two: `causes_first` and `latest_first`.
"""

from collections.abc import Hashable
from math import prod
from typing import cast

from lang.inference.circuit import FALSE, TRUE, Circuit, Compiled, Gate, Wire
from lang.work import Work, limited, quotients, size
from presheaf.weights import Symbolic, Weight
from presheaf.weights.distribution import Dist

STEPS_PER_EXPANSION = 4


class Diagrams(Circuit):
    """A circuit whose every condition is a coin, later than all the coins in its branches.

    Equal functions are then one wire.
    """

    def __init__(self, program: Compiled, order: list[int], work: Work) -> None:
        """The diagram of each node in `order`. A coin stands above those that come before it."""
        super().__init__()
        self.program, self.work = program, work
        biases, gates = program.circuit.biases, program.circuit.gates
        self.images = {0: FALSE} | {n: self.coin(biases[n]) for n in order if n in biases}
        self.splits: list[Gate] = [(FALSE, FALSE, FALSE)]
        """Each node as its top coin, and its two cofactors."""
        self.splits += [(2 * coin, TRUE, FALSE) for coin in self.biases]
        self._nodes: dict[Gate, Wire] = {split: 2 * n for n, split in enumerate(self.splits)}
        for node in sorted(gates.keys() & order):
            self.images[node] = self.ite(*map(self.image, gates[node]))
            work.earn(program.worth)

    def build(self, gate: Gate) -> Wire:
        """Shannon's expansion."""
        (b, then, otherwise), splits = gate, self.splits
        x, b1, b0 = splits[b >> 1]
        y, t1, t0 = splits[then >> 1]
        z, o1, o0 = splits[otherwise >> 1]
        top = max(x, y, z)
        if x != top:
            b1 = b0 = b
        if y != top:
            t1 = t0 = then
        elif then & 1:
            t1, t0 = t1 ^ 1, t0 ^ 1
        if z != top:
            o1 = o0 = otherwise
        high, low = self.ite(b1, t1, o1), self.ite(b0, t0, o0)
        self.work.spend(STEPS_PER_EXPANSION)
        if high == low:
            return high
        split = top, high ^ (low & 1), low & ~1
        if (wire := self._nodes.get(split)) is None:
            wire = self._nodes[split] = 2 * len(self.splits)
            self.splits.append(split)
        return wire ^ (low & 1)

    def image(self, wire: Wire) -> Wire:
        """The diagram of one of the program's wires."""
        return self.images[wire >> 1] ^ (wire & 1)

    def outcomes(self) -> Dist[Hashable]:
        """The values that occur in some runs, each with the weight of those runs."""
        evidence, work = TRUE, self.work
        for wire in self.program.evidence:
            evidence = self.ite(evidence, self.image(wire), FALSE)
            work.earn(self.program.worth)
        leaves = [{x: self.image(w) for x, w in leaf.items()} for leaf in self.program.leaves]
        tops = [max(self.splits[w >> 1][0] for w in leaf.values()) for leaf in leaves]
        order = sorted(range(len(leaves)), key=tops.__getitem__)
        cases: list[tuple[Wire, tuple[Hashable, ...]]] = [(evidence, ())]
        for n in order:
            work.spend(len(cases) * len(leaves[n]) * (1 + len(leaves) // 100))
            cases = [
                (both, (*xs, x))
                for runs, xs in cases
                for x, when in leaves[n].items()
                if (both := self.ite(when, runs, FALSE)) != FALSE
            ]
            limited(cases)
        columns = {n: [xs[place] for _, xs in cases] for place, n in enumerate(order)}
        values = self.program.values([columns[n] for n in sorted(order)], len(cases))
        weights = self.probabilities([runs for runs, _ in cases])
        return Dist(zip(values, weights, strict=True))

    def probabilities(self, wires: list[Wire]) -> list[Weight]:
        """Weighted model counts. Without parameters, they are integers over one denominator."""
        numbers = [θ for θ in self.biases.values() if not isinstance(θ, Symbolic)]
        rational = len(numbers) == len(self.biases)
        self.work.spend((sum(θ.denominator.bit_length() for θ in numbers) // 1500) ** 2)
        whole = prod(θ.denominator for θ in numbers) if rational else 1
        counts: dict[int, Weight] = {0: 0}

        def count(wire: Wire) -> Weight:
            if (node := wire >> 1) not in counts:
                coin, high, low = self.splits[node]
                θ, base = self.biases[coin >> 1], count(low)
                gain = count(high) - base
                self.work.spend(size(θ) * size(gain) * (1 if rational else 4))
                if rational and isinstance(gain, int) and not isinstance(θ, Symbolic):
                    counts[node] = base + gain // θ.denominator * θ.numerator
                else:
                    counts[node] = base + θ * gain
            return whole - counts[node] if wire & 1 else counts[node]

        found = [count(wire) for wire in wires]
        return quotients(cast("list[int]", found), whole, self.work) if rational else found


def causes_first(program: Compiled, work: Work) -> Dist[Hashable]:
    """A condition stands above its branches.

    A network then needs a node for each state of the variables in use, and not for each state
    of a table's coins.
    """
    return Diagrams(program, program.cone()[::-1], work).outcomes()


def latest_first(program: Compiled, work: Work) -> Dist[Hashable]:
    """A new coin extends a diagram without a rebuild, so a chain takes linear time."""
    return Diagrams(program, sorted(program.cone()), work).outcomes()
