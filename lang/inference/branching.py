"""Branching on the coins of a circuit, those that choose atoms first.

Given which atoms are equal, a table's entries are independent coins. So fix one coin, simplify
the circuit, and go on. Equal gates are one node, so runs that differ only in the names of their
atoms leave the same circuit, which is solved once. Wires that share no coin are solved apart.

>>> from lang import parse, run
>>> atoms = "let a <- fresh() in let b <- if flip(p) then a else fresh() in "
>>> print(run(parse(atoms + "let t <- mem x. fresh() in t @ a = t @ b"), "branching"))
p |true⟩ + (1 - p) |false⟩
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable

from lang.inference.circuit import FALSE, TRUE, Circuit, Compiled, Wire
from lang.work import Work, limited, product
from presheaf.weights import Weight, total
from presheaf.weights.distribution import Dist

Goal = tuple[Wire, int]
"""A wire, and the bit that it sets in an outcome. With no bit, it is evidence and must be true."""
Outcomes = dict[int, Weight]


class _Brancher:
    def __init__(self, program: Compiled, work: Work) -> None:
        self.work, self.circuit = work, program.circuit.copy()
        self.coins = _in_order(program)
        work.spend(len(self.circuit) * (1 + len(self.coins) // 500))
        self.support = [0] * len(self.circuit)
        """For each node, the coins below it, as bits. A lower bit is branched on sooner."""
        for n, coin in enumerate(self.coins):
            self.support[coin] = 1 << n
        for node, (b, x, y) in self.circuit.gates.items():
            self.support[node] = self.support[b >> 1] | self.support[x >> 1] | self.support[y >> 1]
        self._fixed: dict[tuple[int, Wire], dict[int, Wire]] = {}
        self._solved: dict[frozenset[Goal], Outcomes] = {}

    def solve(self, goals: Iterable[Goal]) -> Outcomes:
        certain, parts = 0, list[tuple[int, list[Goal]]]()
        for goal in goals:
            wire, bit = goal
            if wire == FALSE and not bit:
                return {}
            if wire in (FALSE, TRUE):
                certain |= bit * wire
                continue
            coins, part, apart = self.support[wire >> 1], [goal], []
            for other in parts:
                if other[0] & coins:
                    coins, part = coins | other[0], other[1] + part
                else:
                    apart.append(other)
            parts = [*apart, (coins, part)]
            self.work.spend(1 + len(parts) // 16)
        outcomes: Outcomes = {certain: 1}
        for coins, part in parts:
            if (key := frozenset(part)) not in self._solved:
                self._solved[key] = self._branch(coins & -coins, key)
            self.work.spend(len(outcomes) * len(more := self._solved[key]))
            pairs = ((x | y, p, q) for x, p in outcomes.items() for y, q in more.items())
            outcomes = limited({x: product(p, q, self.work) for x, p, q in pairs})
        return outcomes

    def _branch(self, coin: int, goals: frozenset[Goal]) -> Outcomes:
        θ = self.circuit.biases[node := self.coins[coin.bit_length() - 1]]
        terms: dict[int, list[Weight]] = defaultdict(list)
        for side, p in ((TRUE, θ), (FALSE, 1 - θ)):
            known = self._fixed.setdefault((coin, side), {node: side})
            before = len(known)
            rest = [(self._given(wire, coin, known), bit) for wire, bit in goals]
            self.work.spend(len(known) - before)
            for x, q in self.solve(rest).items():
                terms[x].append(product(p, q, self.work))
        return limited({x: total(weights) for x, weights in terms.items()})

    def _given(self, wire: Wire, coin: int, known: dict[int, Wire]) -> Wire:
        """The wire once a coin is fixed. `known` holds the nodes for which that is worked out."""
        support = self.support
        if not support[node := wire >> 1] & coin:
            return wire
        if (found := known.get(node)) is None:
            b, x, y = self.circuit.gates[node]
            if (b := self._given(b, coin, known)) in (FALSE, TRUE):
                found = self._given(x if b else y, coin, known)
            else:
                x, y = self._given(x, coin, known), self._given(y, coin, known)
                if (found := self.circuit.ite(b, x, y)) >> 1 == len(support):
                    support.append(support[b >> 1] | support[x >> 1] | support[y >> 1])
            known[node] = found
        return found ^ (wire & 1)


def _in_order(program: Compiled) -> list[int]:
    """The coins that choose atoms; then those that choose among shared wires, as keys do."""
    circuit: Circuit = program.circuit
    uses = Counter(wire >> 1 for gate in circuit.gates.values() for wire in gate[1:] if wire > TRUE)
    keys = [b for b, x, y in circuit.gates.values() if max(uses[x >> 1], uses[y >> 1]) > 1]
    tiers = [circuit.cone(program.comparisons), circuit.cone(keys), circuit.biases]
    return [*dict.fromkeys(n for tier in tiers for n in sorted(tier) if n in circuit.biases)]


def branching(program: Compiled, work: Work) -> Dist[Hashable]:
    bits = {wire: 1 << n for n, wire in enumerate(dict.fromkeys(program.outputs))}
    goals = [*((wire, 0) for wire in program.evidence), *bits.items()]
    outcomes = _Brancher(program, work).solve(goals)
    work.spend(len(outcomes) * len(bits) // 4)
    columns = (
        [next(value for value, wire in leaf.items() if x & bits[wire]) for x in outcomes]
        for leaf in program.leaves
    )
    return Dist(zip(program.values(columns, len(outcomes)), outcomes.values(), strict=True))
