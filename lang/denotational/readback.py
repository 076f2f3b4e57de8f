"""A configuration, read back as a closed term. Its denotation is the configuration's.

The term makes the atoms, then the functions in dependency order. A function answers from
the table where an entry is defined, by the rest of its frame where one is on the stack,
and by its body elsewhere. So each undefined edge is filled from the body's denotation at
that atom. Nodes that nothing reaches are left out, as the coend would drop them.

>>> from lang import parse, traces
>>> trace = next(traces(parse("let a <- fresh() in let f <- mem x. flip(p) in (f @ a, f)")))
>>> print(read_back(trace.end))
let f0· <- mem x·. let x <- x· in flip(p) in return (true, f0·)
"""

from collections.abc import Mapping
from graphlib import TopologicalSorter

from cat.bigraph import ATOM, FUN
from cat.world import Node
from lang import syntax as s
from lang.binding import Supply, free_variables, names_in, rename_apart, substitute
from lang.operational.configuration import Configuration, Frame

MARK = "·"
ARGUMENT = s.Var(f"x{MARK}")


def read_back(c: Configuration, *, as_printed: bool = False) -> s.Term:
    """With `as_printed`, an undefined edge is drawn with its function's bias, as in the paper."""
    running: dict[Node, tuple[Node, s.Term]] = {}

    def outside_frames(e: s.Term) -> tuple[s.Term, Mapping[str, object]]:
        match e:
            case Frame(body, f, a, saved):
                running[f] = a, close(*outside_frames(body))
                return s.Apply(quote(f), quote(a)), saved
            case s.Let(x, bound, body):
                rest, γ = outside_frames(bound)
                return s.Let(x, rest, body), γ
        return e, c.environment

    def undefined_at(f: Node) -> s.Term:
        mem, γ = c.closures[f].definition, c.closures[f].environment
        body = close(s.Let(mem.name, s.Fresh() if as_printed else ARGUMENT, mem.body), γ)
        return _case(*running[f], body) if f in running else body

    term = close(*outside_frames(c.expression))
    nodes = {quote(node).name: node for node in c.table.nodes}
    bodies: dict[Node, s.Term] = {}
    needs: dict[Node, list[Node]] = {}
    pending = _mentioned(term, nodes)
    while pending:
        if (node := pending.pop()) not in needs:
            needs[node] = []
            if node.sort == FUN:
                bodies[node] = undefined_at(node)
                needs[node] = _mentioned(bodies[node], nodes)
                pending += needs[node]
    atoms = sorted(node for node in needs if node.sort == ATOM)
    for f in reversed([n for n in TopologicalSorter(needs).static_order() if n.sort == FUN]):
        known = {a: c.table.edges[f, a] for a in atoms if (f, a) in c.table.edges}
        term = s.Let(quote(f).name, function(known, bodies[f]), term)
    for a in reversed(atoms):
        term = s.Let(quote(a).name, s.Fresh(), term)
    return term


def function(known: Mapping[Node, bool], elsewhere: s.Term) -> s.Term:
    """A `mem` with the given values at some atoms."""
    for a, edge in known.items():
        elsewhere = _case(a, s.Bool(edge), elsewhere)
    return s.Mem(ARGUMENT.name, elsewhere)


def quote(node: Node) -> s.Var:
    """A variable for a node. No program can spell its name."""
    return s.Var(f"{node}{MARK}")


def unquoted(term: s.Term) -> s.Term:
    """A closed term with ordinary names, so that reading back its own run captures nothing."""
    names = names_in(term)
    supply = Supply(names)
    marked = [name for name in names if name.endswith(MARK)]
    return rename_apart(term, marked, lambda name: supply(name.removesuffix(MARK)))


def close(term: s.Term, γ: Mapping[str, object]) -> s.Term:
    """Put the values of an environment in place of their variables."""

    def literal(value: object) -> s.Term:
        if isinstance(value, Node):
            return quote(value)
        if isinstance(value, tuple):
            return s.Pair(*map(literal, value)) if value else s.Unit()
        return s.Bool(bool(value))

    return substitute(term, {name: literal(γ[name]) for name in free_variables(term) if name in γ})


def _case(a: Node, there: s.Term, elsewhere: s.Term) -> s.Term:
    return s.If(s.Equal(ARGUMENT, quote(a)), there, elsewhere)


def _mentioned(term: s.Term, nodes: Mapping[str, Node]) -> list[Node]:
    return sorted(nodes[name] for name in free_variables(term) if name in nodes)
