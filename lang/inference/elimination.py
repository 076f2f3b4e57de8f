"""Variable elimination on a program's circuit.

Each coin and gate is a variable with a table, and the result is a marginal of their product.
Eliminating a variable joins all its neighbours, whose number is the width of its table. So a plan
seeks an order that keeps the tables narrow. The cost is then exponential in the circuit's treewidth
alone, however the lines were ordered.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Set
from fractions import Fraction
from heapq import heapify, heappop, heappush
from itertools import count
from math import gcd
from typing import NamedTuple, cast

from cat.budget import max_states, state_limit, too_many_states
from lang.inference.circuit import TRUE, Circuit, Compiled, Wire
from lang.work import Work, allowance, limited, product, quotients, size
from presheaf.weights import ONE, Symbolic, Weight, total
from presheaf.weights.distribution import Dist

Graph = dict[int, set[int]]
Order = Callable[[Graph], Iterable[int]]
Plan = list[tuple[int, set[int]]]
"""Each variable in turn, with the neighbours that it has by then."""

STEPS_PER_NODE = 15
STEPS_PER_VARIABLE = 10
STEPS_PER_PRODUCT = 8
ROWS_PER_STEP = 2
SLACK = 6
"""A plan that is sure to end may have tables of this many times the limit on states."""
SURE_ROWS = 15
"""And it may have this many rows in all, for each step that it was given."""
ROWS_PER_VARIABLE = 150
"""A plan with no more rows than this costs less than a search for a better one."""
SPARSE = 16
"""Rows of weight 0 are left out, so an order may have this many more variables than would fit."""
WIDE = 32
"""Among variables with more neighbours than this, only their number is compared."""
SHORT = 1 << 1024
"""A table is put in lowest terms only while its denominator is less than this."""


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

    encoding = _Encoding(circuit, known, _bits(steps, kept))
    turns = {v: turn for turn, (v, _) in enumerate(steps)}
    buckets: list[list[Factor]] = [[] for _ in range(len(steps) + 1)]

    def place(factor: Factor, scope: set[int]) -> None:
        buckets[min([turns[v] for v in scope if v in turns], default=-1)].append(factor)

    for node, scope in scopes.items():
        work.earn(program.worth)
        work.spend(STEPS_PER_NODE)
        place(encoding.of(node), scope)
    with max_states(state_limit() * (SLACK if sure else 1)):
        for (v, near), bucket in zip(steps, buckets, strict=False):
            work.earn(program.worth)
            place(_product(bucket, work, encoding.bits[v]), near)
            bucket.clear()
    return encoding.outcomes(program, _product(buckets[-1], work), work)


def _is_small(circuit: Circuit, steps: Plan, outputs: int, work: Work) -> bool:
    """Whether the plan shows that no table, no weight and no total of rows can grow large."""
    return (
        1 << outputs <= state_limit()
        and all(2 << len(near) <= SLACK * state_limit() for _, near in steps)
        and _rows(steps) <= SURE_ROWS * work.capacity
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


# The order


def plan(
    scopes: Iterable[Set[int]], kept: Set[int], sweep: list[int], work: Work, worth: int = 0
) -> Plan:
    """The best of three orders of the variables in `sweep`, which lists all that are not kept.

    Each variable earns `worth` steps in each order. If all are too wide, there are too many states.

    >>> star = [{0, 1}, {0, 2}, {0, 3}]
    >>> plan(star, kept={3}, sweep=[0, 1, 2], work=Work())
    [(1, {0}), (2, {0}), (0, {3})]
    """
    graph: Graph = {}
    for scope in scopes:
        for v in scope:
            graph.setdefault(v, set()).update(scope - {v})
    widest = state_limit().bit_length() + SPARSE

    def better(order: Order, rival: Plan | None) -> Plan | None:
        """The plan of an order; or the rival, as soon as that is seen to be no worse."""
        steps, room = [], _rows(rival or [])
        if rival is not None and room <= ROWS_PER_VARIABLE * len(sweep):
            return rival
        for v, near in _followed(graph, order, work, worth):
            room -= 2 << len(near)
            if (rival and room <= 0) or (len(near) > widest and len(near - kept) > widest):
                return rival
            steps.append((v, near))
        return steps

    by_degree = better(lambda g: _greedy(g, kept, _degree, work), None)
    best = better(lambda g: sweep, by_degree)
    if by_degree is not None:  # Least fill is slow, and seldom far narrower than least degree.
        best = better(lambda g: _greedy(g, kept, _fill, work), best)
    if best is None:
        raise too_many_states()
    return best


def _rows(steps: Plan) -> int:
    """How many rows the plan's tables have in all, if none has weight 0."""
    return sum(2 << len(near) for _, near in steps)


def _followed(start: Graph, order: Order, work: Work, worth: int) -> Iterator[tuple[int, set[int]]]:
    """The steps of an order."""
    graph, clique = {v: set(near) for v, near in start.items()}, set[int]()
    for v in order(graph):
        yield v, (near := graph.pop(v))
        joined, clique = near <= clique, near
        work.earn(worth)
        work.spend(STEPS_PER_VARIABLE + len(near) + (0 if joined else len(near) ** 2 // 16))
        for u in near:
            graph[u].discard(v)
            if not joined:
                graph[u] |= near
                graph[u].discard(u)


def _greedy(
    graph: Graph, kept: Set[int], cost: Callable[[Graph, int, Work], int], work: Work
) -> Iterator[int]:
    """Always the cheapest variable. The caller eliminates each before it asks for the next."""
    costs = {v: cost(graph, v, work) for v in graph if v not in kept}
    heap = [(c, v) for v, c in costs.items()]
    heapify(heap)
    while heap:
        c, v = heappop(heap)
        if costs.get(v) != c:
            continue
        del costs[v]
        changed = set(near := graph[v])
        if cost is _fill and len(near) <= WIDE:
            changed.update(*(graph[a] & graph[b] for a in near for b in near - graph[a] if a < b))
        yield v
        for u in changed:
            if u in costs and (c := cost(graph, u, work)) != costs[u]:
                costs[u] = c
                heappush(heap, (c, u))


def _degree(graph: Graph, v: int, work: Work) -> int:
    return len(graph[v])


def _fill(graph: Graph, v: int, work: Work) -> int:
    """The edges that eliminating a variable would add, and then its degree."""
    near = graph[v]
    if len(near) > WIDE:
        return WIDE**3 + len(near)
    work.spend(2 + len(near) ** 2 // 16)
    missing = sum([len(near - graph[u]) for u in near]) - len(near)
    return missing // 2 * WIDE + len(near)


def _sweep(circuit: Circuit, scopes: dict[int, set[int]], kept: set[int]) -> list[int]:
    """Toss the coins in order, work out each gate when it can be, and drop what is then idle."""
    ready, idle = {0: 0}, dict[int, tuple[int, int]]()
    for node, scope in scopes.items():
        ready[node] = max([ready[v] for v in _inputs(circuit, node)], default=node)
        for v in scope - kept:
            idle[v] = max(idle.get(v, (0, 0)), (ready[node], node))
    return sorted(idle, key=lambda v: (idle[v], v))


# The tables


class Factor(NamedTuple):
    """A sparse table of weights: integers over one denominator, or polynomials.

    A variable is a bit, and a row is the bits that are true. Rows of weight 0 are left out.

    >>> a, b = 1, 2
    >>> prior = Factor(a, {a: 1, 0: 2}, denominator=3)
    >>> negation = Factor(a | b, {a: 1, b: 1})
    >>> prior.times(negation, Work(), summing=a)
    Factor(scope=2, rows={0: 1, 2: 2}, denominator=3, symbolic=False)
    """

    scope: int
    rows: dict[int, Weight]
    denominator: int = 1
    symbolic: bool = False

    def times(self, other: Factor, work: Work, summing: int = 0) -> Factor:
        """The product, with the variables in `summing` summed out."""
        if len(self.rows) < len(other.rows):
            return other.times(self, work, summing)
        shared, scope = self.scope & other.scope, (self.scope | other.scope) & ~summing
        groups: dict[int, list[tuple[int, Weight]]] = {}
        for row, q in other.rows.items():
            groups.setdefault(row & shared, []).append((row, q))
        matches = [groups.get(row & shared, ()) for row in self.rows]
        pairs = sum(map(len, matches))
        price = self._size() * other._size()
        work.spend(STEPS_PER_PRODUCT + (pairs * price + len(other.rows)) // ROWS_PER_STEP)
        denominator = self.denominator * other.denominator
        lefts = zip(self.rows.items(), matches, strict=True)
        if self.symbolic or other.symbolic:
            work.spend(2 * pairs)
            terms = [((left | row) & scope, p, q) for (left, p), ms in lefts for row, q in ms]
            return Factor(scope, limited(_polynomials(terms, work)), denominator, symbolic=True)
        rows: dict[int, Weight] = {}
        for (left, p), match in lefts:
            for right, q in match:
                if (row := (left | right) & scope) in rows:
                    rows[row] += p * q
                else:
                    rows[row] = p * q
        whole = Factor(scope, limited(rows), denominator)
        return whole._reduced() if summing else whole

    def weights(self, work: Work) -> list[Weight]:
        """The weight of each row."""
        if not self.symbolic:
            return quotients(cast("dict[int, int]", self.rows).values(), self.denominator, work)
        share = ONE if self.denominator == 1 else Fraction(1, self.denominator)
        terms = [(row, n, share) for row, n in self.rows.items()]
        return list(_polynomials(terms, work).values())

    def _size(self) -> int:
        return 1 + self.denominator.bit_length() // 700

    def _reduced(self) -> Factor:
        if not 1 < self.denominator < SHORT:
            return self
        rows = cast("dict[int, int]", self.rows)
        if (common := gcd(self.denominator, *rows.values())) == 1:
            return self
        return Factor(
            self.scope, {row: n // common for row, n in rows.items()}, self.denominator // common
        )


def _polynomials(terms: Iterable[tuple[int, Weight, Weight]], work: Work) -> dict[int, Weight]:
    """Each row's sum of products. Equal products become one object, and are found once."""
    products: dict[tuple[int, int], tuple[Weight, int]] = {}
    distinct: dict[object, Weight] = {}
    sums: dict[int, list[tuple[Weight, int]]] = {}
    for row, p, q in terms:
        if (key := (id(p), id(q))) not in products:
            n = product(p, q, work)
            n = distinct.setdefault(n.expression if isinstance(n, Symbolic) else n, n)
            products[key] = n, size(n)
        sums.setdefault(row, []).append(products[key])
    work.spend(sum(length for parts in sums.values() for _, length in parts[1:]))
    return {row: total([n for n, _ in parts]) for row, parts in sums.items()}


def _product(factors: list[Factor], work: Work, summing: int = 0) -> Factor:
    """The small tables are multiplied first."""
    one = Factor(0, {0: 1})
    *rest, last = sorted(factors, key=lambda factor: len(factor.rows)) or [one]
    whole = rest[0] if rest else one
    for factor in rest[1:]:
        whole = whole.times(factor, work)
    return whole.times(last, work, summing)


def _bits(steps: Plan, kept: Iterable[int]) -> dict[int, int]:
    """A bit for each variable. Those that never meet in a table may share one."""
    bits = {v: 1 << n for v, n in zip(sorted(kept), count())}
    for v, near in reversed(steps):
        taken = sum([bits[u] for u in near])
        bits[v] = ~taken & (taken + 1)
    return bits


class _Encoding:
    """A circuit's nodes as tables. Each node has a known value, or else a bit of the rows."""

    def __init__(self, circuit: Circuit, known: dict[int, int], bits: dict[int, int]) -> None:
        self.circuit, self.known, self.bits = circuit, known, bits

    def test(self, wire: Wire) -> tuple[int, int]:
        """A wire is true in the rows whose bits under the first number equal the second."""
        if (node := wire >> 1) in self.known:
            return 0, self.known[node] ^ wire & 1 ^ 1
        return self.bits[node], 0 if wire & 1 else self.bits[node]

    def of(self, node: int) -> Factor:
        bit, on = self.test(2 * node)
        if (θ := self.circuit.biases.get(node)) is not None:
            n, whole = (θ, 1) if isinstance(θ, Symbolic) else (θ.numerator, θ.denominator)
            rows = {bit: n, 0: whole - n} if bit else {0: n if self.known[node] else whole - n}
            return Factor(bit, rows, whole, symbolic=isinstance(θ, Symbolic))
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
