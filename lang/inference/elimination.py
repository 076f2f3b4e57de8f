"""Tuning: variable elimination on a program's circuit.

Each coin and gate is a variable with a table, and the result is a marginal of their product.
The cost is exponential in the circuit's treewidth alone, however the lines were ordered.
"""

from collections.abc import Hashable, Iterable
from itertools import count

from lang.inference.circuit import TRUE, Circuit, Wire
from lang.inference.compilation import Compiled
from lang.inference.factor import Factor
from lang.inference.ordering import Plan, plan, rows
from lang.work import Work, allowance
from presheaf.budget import max_states, state_limit
from presheaf.distribution import Dist
from presheaf.weight import Symbolic

STEPS_PER_NODE = 15
SLACK = 6
"""A plan that is sure to end may have tables of this many times the limit on states."""
SURE_ROWS = 15
"""And it may have this many rows in all, for each step that it was given."""
ONE = Factor(0, {0: 1})


def elimination(program: Compiled, work: Work) -> Dist[Hashable]:
    circuit = program.circuit
    nodes = sorted(program.cone())
    known = _known(circuit, program.evidence, nodes)
    if any(known[wire >> 1] == wire & 1 for wire in program.evidence):
        return Dist()
    kept = {wire >> 1 for wire in program.outputs} - known.keys()
    scopes = {n: {v for v in (n, *_inputs(circuit, n)) if v not in known} for n in nodes}
    steps = plan(scopes.values(), kept, _sweep(circuit, scopes, kept), work, program.worth)
    if sure := _is_small(circuit, steps, len(kept), work):
        work = Work(work.capacity << 32)  # There is nothing left to refuse.

    tables = _Tables(circuit, known, _bits(steps, kept))
    turns = {v: turn for turn, (v, _) in enumerate(steps)}
    buckets: list[list[Factor]] = [[] for _ in range(len(steps) + 1)]

    def place(factor: Factor, scope: set[int]) -> None:
        buckets[min([turns[v] for v in scope if v in turns], default=-1)].append(factor)

    for node, scope in scopes.items():
        work.earn(program.worth)
        work.spend(STEPS_PER_NODE)
        place(tables.of(node), scope)
    with max_states(state_limit() * (SLACK if sure else 1)):
        for (v, near), bucket in zip(steps, buckets, strict=False):
            work.earn(program.worth)
            place(_product(bucket, work, tables.bits[v]), near)
            bucket.clear()
    return tables.outcomes(program, _product(buckets[-1], work), work)


def _is_small(circuit: Circuit, steps: Plan, outputs: int, work: Work) -> bool:
    """Whether the plan shows that no table, no weight and no total of rows can grow large."""
    return (
        1 << outputs <= state_limit()
        and all(2 << len(near) <= SLACK * state_limit() for _, near in steps)
        and rows(steps) <= SURE_ROWS * work.capacity
        and len(circuit) * STEPS_PER_NODE <= allowance() // 2
        and all(
            not isinstance(θ, Symbolic) and θ.denominator >> 64 == 0
            for θ in circuit.biases.values()
        )
    )


def _inputs(circuit: Circuit, node: int) -> list[int]:
    return [wire >> 1 for wire in circuit.gates.get(node, ())]


def _known(circuit: Circuit, evidence: list[Wire], nodes: list[int]) -> dict[int, int]:
    """The values that the evidence plainly forces. Such a node links no others."""
    known = {0: 0}

    def require(wire: Wire) -> None:
        known.setdefault(wire >> 1, wire & 1 ^ 1)

    for wire in evidence:
        require(wire)
    for node in reversed(nodes):
        if node in known and node in circuit.gates:
            b, then, otherwise = circuit.gates[node]
            for taken, branch, other in ((b, then, otherwise), (b ^ 1, otherwise, then)):
                if other ^ known[node] == TRUE:
                    require(taken)
                    require(branch ^ known[node] ^ 1)
    return known


def _sweep(circuit: Circuit, scopes: dict[int, set[int]], kept: set[int]) -> list[int]:
    """Toss the coins in order, work out each gate when it can be, and drop what is then idle."""
    ready, idle = {0: 0}, dict[int, tuple[int, int]]()
    for node, scope in scopes.items():
        ready[node] = max([ready[v] for v in _inputs(circuit, node)], default=node)
        for v in scope - kept:
            idle[v] = max(idle.get(v, (0, 0)), (ready[node], node))
    return sorted(idle, key=lambda v: (idle[v], v))


def _bits(steps: Plan, kept: Iterable[int]) -> dict[int, int]:
    """A bit for each variable. Those that never meet in a table may share one."""
    bits = {v: 1 << n for v, n in zip(sorted(kept), count())}
    for v, near in reversed(steps):
        taken = sum([bits[u] for u in near])
        bits[v] = ~taken & (taken + 1)
    return bits


def _product(factors: list[Factor], work: Work, summing: int = 0) -> Factor:
    """The small tables are multiplied first."""
    *rest, last = sorted(factors, key=lambda factor: len(factor.rows)) or [ONE]
    product = rest[0] if rest else ONE
    for factor in rest[1:]:
        product = product.times(factor, work)
    return product.times(last, work, summing)


class _Tables:
    def __init__(self, circuit: Circuit, known: dict[int, int], bits: dict[int, int]) -> None:
        self.circuit, self.known, self.bits = circuit, known, bits

    def test(self, wire: Wire) -> tuple[int, int]:
        """A wire is true in the rows whose bits under the first number equal the second."""
        if (node := wire >> 1) in self.known:
            return 0, self.known[node] ^ wire & 1 ^ 1
        return self.bits[node], 0 if wire & 1 else self.bits[node]

    def of(self, node: int) -> Factor:
        bit, on = self.test(2 * node)
        if node in self.circuit.biases:
            if bit:
                return Factor.coin(bit, self.circuit.biases[node])
            coin = Factor.coin(1, self.circuit.biases[node])
            return coin._replace(scope=0, rows={0: coin.rows[self.known[node]]})
        (b, b_on), (t, t_on), (o, o_on) = map(self.test, self.circuit.gates[node])
        every = [0]
        for variable in {b, t, o, bit} - {0}:
            every += [row | variable for row in every]
        consistent = [
            row
            for row in every
            if (row & t == t_on if row & b == b_on else row & o == o_on) == (row & bit == on)
        ]
        return Factor(b | t | o | bit, dict.fromkeys(consistent, 1))

    def outcomes(self, program: Compiled, joint: Factor, work: Work) -> Dist[Hashable]:
        columns = []
        for leaf in program.leaves:
            work.spend(len(joint.rows) * len(leaf) // 20)
            tests = [(x, *self.test(wire)) for x, wire in leaf.items()]
            columns.append([x for row in joint.rows for x, bit, on in tests if row & bit == on])
        values = program.values(columns, len(joint.rows))
        return Dist(zip(values, joint.weights(work), strict=True))
