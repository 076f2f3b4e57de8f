"""Tuning: turn a program's circuit into binary decision diagrams, and count their models exactly.

No one order of the coins suits all programs, so two are tried by turns:

- *Causes first*: a condition stands above its branches. A network then needs a node for each
  state of the variables in use, and not for each state of a table's coins.
- *Latest first*: a new coin extends a diagram without a rebuild, so a chain takes linear time.

If neither ends soon, OxiDD tries the second as well; see `lang.operational.native`.
"""

from collections.abc import Callable, Hashable
from contextlib import suppress
from itertools import cycle
from math import prod
from typing import cast

from cat.budget import Budget
from cat.errors import LimitExceeded
from lang.operational.circuit import FALSE, TRUE, Circuit, Gate, Wire
from lang.operational.compilation import Compiled, compiled
from lang.operational.work import TURN, Work, allowance, limited, quotients, size
from lang.syntax import Term
from presheaf.weights import Symbolic, Weight
from presheaf.weights.distribution import Dist

STEPS_PER_EXPANSION = 4
TURNS_ALONE = 2
"""Before OxiDD is asked too."""
STEPS_PER_NODE = 4
"""Granted for counting the models of OxiDD's answer."""


class Diagrams(Circuit):
    """A circuit whose every condition is a coin, later than all the coins in its branches.

    Equal functions are then one wire.
    """

    def __init__(self, program: Compiled, coins: list[int], gates: list[int]) -> None:
        super().__init__()
        self.program, self.pending = program, sorted(gates, reverse=True)
        self.images = {0: FALSE} | {c: self.coin(program.circuit.biases[c]) for c in coins}
        self.splits: list[Gate] = [(FALSE, FALSE, FALSE)]
        """Each node as its top coin, and its two cofactors."""
        self.splits += [(2 * coin, TRUE, FALSE) for coin in self.biases]
        self.evidence, self.unseen = TRUE, program.evidence[::-1]
        self.budget = Budget(0)
        self._nodes: dict[Gate, Wire] = {split: 2 * n for n, split in enumerate(self.splits)}

    def build(self, gate: Gate) -> Wire:
        """Shannon's expansion. It is paid for once done, so an interrupted one loses nothing."""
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
        self.budget.spend(STEPS_PER_EXPANSION)
        return self.node(top, high, low)

    def node(self, coin: Wire, high: Wire, low: Wire) -> Wire:
        if high == low:
            return high
        split = coin, high ^ (low & 1), low & ~1
        if (wire := self._nodes.get(split)) is None:
            wire = self._nodes[split] = 2 * len(self.splits)
            self.splits.append(split)
        return wire ^ (low & 1)

    def image(self, wire: Wire) -> Wire:
        """The diagram of one of the program's wires."""
        return self.images[wire >> 1] ^ (wire & 1)

    def advance(self, work: Work) -> bool:
        """Go on translating the program for one turn, and say whether that is done."""
        self.budget, done = Budget(TURN), False
        before = len(self.pending) + len(self.unseen)
        with suppress(LimitExceeded):
            while self.pending:
                b, then, otherwise = map(self.image, self.program.circuit.gates[self.pending[-1]])
                self.images[self.pending[-1]] = self.ite(b, then, otherwise)
                self.pending.pop()
            while self.unseen:
                self.evidence = self.ite(self.evidence, self.image(self.unseen[-1]), FALSE)
                self.unseen.pop()
            done = True
        work.earn(self.program.worth * (before - len(self.pending) - len(self.unseen)))
        work.spend(TURN - self.budget.left)
        return done

    def outcomes(self, work: Work, image: Callable[[Wire], Wire]) -> Dist[Hashable]:
        """The values that occur in some runs, each with the weight of those runs."""
        self.budget = work
        leaves = [{x: image(w) for x, w in leaf.items()} for leaf in self.program.leaves]
        tops = [max(self.splits[w >> 1][0] for w in leaf.values()) for leaf in leaves]
        order = sorted(range(len(leaves)), key=tops.__getitem__)
        cases: list[tuple[Wire, tuple[Hashable, ...]]] = [(self.evidence, ())]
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
        weights = self.probabilities([runs for runs, _ in cases], work)
        return Dist(zip(values, weights, strict=True))

    def probabilities(self, wires: list[Wire], work: Work) -> list[Weight]:
        """Weighted model counts. Without parameters, they are integers over one denominator."""
        numbers = [θ for θ in self.biases.values() if not isinstance(θ, Symbolic)]
        rational = len(numbers) == len(self.biases)
        work.spend((sum(θ.denominator.bit_length() for θ in numbers) // 1500) ** 2)
        whole = prod(θ.denominator for θ in numbers) if rational else 1
        counts: dict[int, Weight] = {0: 0}

        def count(wire: Wire) -> Weight:
            if (node := wire >> 1) not in counts:
                coin, high, low = self.splits[node]
                θ, base = self.biases[coin >> 1], count(low)
                gain = count(high) - base
                work.spend(size(θ) * size(gain) * (1 if rational else 4))
                if rational and isinstance(gain, int) and not isinstance(θ, Symbolic):
                    counts[node] = base + gain // θ.denominator * θ.numerator
                else:
                    counts[node] = base + θ * gain
            return whole - counts[node] if wire & 1 else counts[node]

        found = [count(wire) for wire in wires]
        return quotients(cast("list[int]", found), whole, work) if rational else found


def diagram(term: Term, work: Work | None = None) -> Dist[Hashable]:
    """The distribution of the value that a closed core term returns."""
    work = work or Work()
    return by_diagrams(compiled(term, work), work)


def by_diagrams(program: Compiled, work: Work) -> Dist[Hashable]:
    cone = program.circuit.cone([*program.evidence, *program.outputs])
    coins = [node for node in cone if node in program.circuit.biases]
    gates = [node for node in cone if node in program.circuit.gates]
    rivals = cycle([Diagrams(program, order, gates) for order in (coins[::-1], sorted(coins))])
    for turn, diagrams in enumerate(rivals):
        if turn >= TURNS_ALONE and not work.assured:
            break
        if diagrams.advance(work):
            return diagrams.outcomes(work, diagrams.image)
    from lang.operational.native import requested

    wires, table = program.outputs or [TRUE], {n: program.circuit.gates[n] for n in sorted(gates)}
    with requested(sorted(coins, reverse=True), table, program.evidence, wires) as request:
        try:
            while not (request.answer or diagrams.advance(work)):
                diagrams = next(rivals)
        except LimitExceeded:
            while request.is_alive():
                work.wait()
            if request.answer is None:
                raise
    if request.answer is None:
        return diagrams.outcomes(work, diagrams.image)
    return _from_outside(Diagrams(program, sorted(coins), []), wires, *request.answer, work)


def _from_outside(
    diagrams: Diagrams, wires: list[Wire], splits: list[Gate], roots: list[Wire], work: Work
) -> Dist[Hashable]:
    """The outcomes, from the diagram of each wire with the evidence."""
    ours, top = [FALSE, TRUE], 2 * len(diagrams.biases)
    for place, high, low in splits:
        ours += (wire := diagrams.node(top - 2 * place, ours[high], ours[low])), wire ^ 1
    images = {wire: ours[root] for wire, root in zip(wires, roots, strict=True)}
    diagrams.evidence = TRUE if diagrams.program.leaves else images[TRUE]
    work.left = max(work.left, allowance() // 8) + STEPS_PER_NODE * len(splits)
    return diagrams.outcomes(work, images.__getitem__)
