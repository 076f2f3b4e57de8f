"""Bayesian networks of several shapes, as memocat and ProbLog programs. All are seeded."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from random import Random


@dataclass(frozen=True)
class Network:
    """Node i has the `parents[i]`, and a percentage for each row of their values, true first.

    If `noisy`, it has one for each parent, which may cause it alone, and a last for a leak.
    """

    parents: list[list[int]]
    chances: list[list[int]]
    evidence: dict[int, bool]
    query: int
    noisy: bool = False


def _network(parents, random, observed, query, noisy=False):
    sizes = [len(ps) + 1 if noisy else 2 ** len(ps) for ps in parents]
    chances = [[random.randint(1, 99) for _ in range(size)] for size in sizes]
    return Network(parents, chances, {i: random.random() < 0.6 for i in observed}, query, noisy)


def _sinks(parents):
    return sorted(set(range(len(parents))) - {p for ps in parents for p in ps})


def dense(n, random):
    """Three parents from anywhere. The question is about an early node."""
    parents = [sorted(random.sample(range(i), min(i, 3))) for i in range(n)]
    return _network(parents, random, [11], 13)


def sparse(n, random):
    """As in ALARM at n = 37: about 1.25 arcs for each node, and every sink observed."""
    degrees = [min(i, random.choice([0, 0, 0, 1, 1, 2, 2, 2, 2, 3, 4])) for i in range(n)]
    parents = [sorted(random.sample(range(i), k)) for i, k in enumerate(degrees)]
    return _network(parents, random, _sinks(parents), next(ps[0] for ps in parents if ps))


def deep(n, random):
    """Three parents among the last six nodes, and every tenth node observed."""
    parents = [sorted(random.sample(range(max(i - 6, 0), i), min(i, 3))) for i in range(n)]
    return _network(parents, random, range(5, n - 1, 10), n - 1)


def wide(n, random):
    """One class, with n/2 hidden features first and then a reading of each."""
    parents = [[], *[[0]] * (n // 2), *[[i + 1] for i in range(n // 2)]]
    return _network(parents, random, _sinks(parents), 0)


def polytree(n, random):
    """A random tree with its edges turned at random, and every sink observed."""
    names, parents = random.sample(range(n), n), [[] for _ in range(n)]
    for i in range(1, n):
        first, second = sorted([names[i], names[random.randrange(i)]])
        parents[second].append(first)
    return _network(parents, random, _sinks(parents), 0)


def grid(n, random):
    """n × n nodes, each below and beside its parents. The last is observed."""
    parents = [[k - n] * (k >= n) + [k - 1] * (k % n > 0) for k in range(n * n)]
    return _network(parents, random, [n * n - 1], 0)


def noisy(n, random):
    """n causes, and n observed findings that are each a noisy-or of three."""
    parents = [[] for _ in range(n)] + [sorted(random.sample(range(n), 3)) for _ in range(n)]
    return _network(parents, random, range(n, 2 * n), parents[n][0], noisy=True)


SHAPES = {f.__name__: f for f in (dense, sparse, deep, wide, polytree, grid, noisy)}


def network(shape, n, seed=0):
    return SHAPES[shape](n, Random(seed))


def shuffled(net, seed=0):
    """The nodes in a random order in which parents still come first."""
    random, order, waiting = Random(seed), {}, list(range(len(net.parents)))
    while waiting:
        ready = [i for i in waiting if all(p in order for p in net.parents[i])]
        order[node := random.choice(ready)] = None
        waiting.remove(node)
    return list(order)


def memocat(net, order=None):
    def table(parents, chances):
        if not parents:
            return f"flip({chances[0]}/100)"
        half = len(chances) // 2
        then, otherwise = table(parents[1:], chances[:half]), table(parents[1:], chances[half:])
        return f"(if x{parents[0]} then {then} else {otherwise})"

    def noisy_or(parents, chances):
        causes = [f"x{p} and flip({c}/100)" for p, c in zip(parents, chances, strict=False)]
        return " or ".join([*causes, f"flip({chances[-1]}/100)"])

    term = noisy_or if net.noisy else table
    nodes = order or range(len(net.parents))
    lines = [f"let x{i} <- {term(net.parents[i], net.chances[i])} in" for i in nodes]
    lines += [f"let seen <- observe {'not ' * (not b)}x{i} in" for i, b in net.evidence.items()]
    return "\n".join([*lines, f"x{net.query}"]) + "\n"


def problog(net):
    lines = []
    for i, (parents, chances) in enumerate(zip(net.parents, net.chances, strict=True)):
        if net.noisy:
            bodies = [*([f"x{p}"] for p in parents), []]
        else:
            bodies = product(*([f"x{p}", f"\\+x{p}"] for p in parents))
        for chance, body in zip(chances, bodies, strict=True):
            lines.append(f"{chance / 100}::x{i}{' :- ' * bool(body)}{', '.join(body)}.")
    lines += [f"evidence(x{i}, {str(b).lower()})." for i, b in net.evidence.items()]
    return "\n".join([*lines, f"query(x{net.query})."]) + "\n"


def answer(net):
    """The posterior probability of the query, summed over every state. For small networks."""

    def chance(i, state):
        values, chances = [state[p] for p in net.parents[i]], net.chances[i]
        if not net.noisy:
            return Fraction(chances[sum((not b) << k for k, b in enumerate(values[::-1]))], 100)
        spared = Fraction(1)
        for present, c in zip([*values, True], chances, strict=True):
            spared *= 1 - Fraction(c * present, 100)
        return 1 - spared

    masses = {True: Fraction(0), False: Fraction(0)}
    options = [[net.evidence[i]] if i in net.evidence else masses for i in range(len(net.parents))]
    for state in product(*options):
        mass = Fraction(1)
        for i, b in enumerate(state):
            mass *= chance(i, state) if b else 1 - chance(i, state)
        masses[state[net.query]] += mass
    return masses[True] / sum(masses.values())
