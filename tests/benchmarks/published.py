"""Published Bayesian networks, from BIF files, as programs for memocat and for ProbLog.

A variable of k values is written in two ways: as k − 1 Booleans, or as one of k atoms.
"""

import gzip
import re
from dataclasses import dataclass
from fractions import Fraction
from graphlib import TopologicalSorter
from random import Random

OBSERVED = 8
"""So many sinks at most are observed, with their values in one sample."""


@dataclass
class Variable:
    size: int
    parents: list
    rows: dict
    """The distribution of its value, by the values of its parents. All are numbered."""


def read(file):
    """The variables, parents first. Rows are scaled to sum to 1, since the files round them."""
    data = file.read_bytes()
    text = (gzip.decompress(data) if file.suffix == ".gz" else data).decode()

    def words(listed):
        return listed.replace(",", " ").split()

    values = {v: words(xs) for v, xs in re.findall(r"variable (\S+) \{.*?\{(.*?)\}", text, re.S)}
    tables = re.findall(r"probability \( (\S+) \|?(.*?)\) \{(.*?)\}", text, re.S)
    parents, bodies = {v: words(ps) for v, ps, _ in tables}, {v: body for v, _, body in tables}
    order = list(TopologicalSorter(parents).static_order())

    def variable(v):
        rows = {}
        for given, numbers in re.findall(r"(?:\((.*?)\)|table)(.*?);", bodies[v]):
            key = tuple(values[p].index(x) for p, x in zip(parents[v], words(given), strict=True))
            chances = [*map(Fraction, words(numbers))]
            rows[key] = [p / sum(chances) for p in chances]
        return Variable(len(values[v]), [*map(order.index, parents[v])], rows)

    return [*map(variable, order)]


def question(net):
    """The evidence, and the root whose first value is asked about."""
    random, sample = Random(0), []
    for v in net:
        sample += random.choices(range(v.size), v.rows[tuple(sample[p] for p in v.parents)])
    sinks = sorted(set(range(len(net))) - {p for v in net for p in v.parents})
    observed = random.sample(sinks, min(OBSERVED, len(sinks)))
    root = observed[0]
    while net[root].parents:
        root = net[root].parents[0]
    return {n: sample[n] for n in observed}, root


def _cases(tests, branches):
    if len(branches) == 1:
        return branches[0]
    return f"(if {tests[0]} then {branches[0]} else {_cases(tests[1:], branches[1:])})"


def _coins(chances):
    """For each value but the last, whether it is taken if no earlier one is."""
    return [f"flip({p and p / sum(chances[k:])})" for k, p in enumerate(chances[:-1])]


def memocat(net, atoms):
    def tests(n):
        return [f"x{n} = v{k}" if atoms else f"x{n}_{k}" for k in range(net[n].size - 1)]

    def table(v, entry, given=()):
        if len(given) == len(v.parents):
            return entry(v.rows[given])
        p = v.parents[len(given)]
        return _cases(tests(p), [table(v, entry, (*given, k)) for k in range(net[p].size)])

    def holds(n, k):
        return _cases(tests(n), [str(j == k).lower() for j in range(net[n].size)])

    def draw(chances):
        return _cases(_coins(chances), [f"v{k}" for k in range(len(chances))])

    lines = [f"let v{k} <- fresh() in" for k in range(max(v.size for v in net)) if atoms]
    for n, v in enumerate(net):
        if atoms:
            lines.append(f"let x{n} <- {table(v, draw)} in")
        for k in range(0 if atoms else v.size - 1):
            lines.append(f"let x{n}_{k} <- {table(v, lambda row, k=k: _coins(row)[k])} in")
    evidence, root = question(net)
    lines += [f"let seen <- observe {holds(n, k)} in" for n, k in evidence.items()]
    return "\n".join([*lines, holds(root, 0)]) + "\n"


def problog(net):
    """An annotated disjunction for each row."""
    lines = []
    for n, v in enumerate(net):
        for given, chances in v.rows.items():
            head = "; ".join(f"{float(p)}::x{n}_{k}" for k, p in enumerate(chances) if p)
            body = ", ".join(f"x{p}_{k}" for p, k in zip(v.parents, given, strict=True))
            lines.append(f"{head}{' :- ' * bool(body)}{body}.")
    evidence, root = question(net)
    lines += [f"evidence(x{n}_{k}, true)." for n, k in evidence.items()]
    return "\n".join([*lines, f"query(x{root}_0)."]) + "\n"
