"""Refusing axioms whose models are no category of worlds.

The axioms must not contradict each other, and every span must have a disjoint amalgam. For
that it is enough to amalgamate one new node with another, over each world. Small worlds are
tried here; a span that fails over a larger one is refused when it is met.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from cat.embedding import Embedding
from cat.errors import IllFormed
from cat.pictures.text import count
from cat.signature.canonical import canonical
from cat.signature.cells import independent
from cat.signature.gluing import glued
from cat.signature.structure import Structure
from cat.signature.syntax import Relation, Signature
from cat.signature.table import sizes_of, small_sizes, table
from cat.worlds import Sizes

MAX_SPANS = 2_000
"""Tried for each group of relations that share axioms."""


def require_admissible(signature: Signature) -> None:
    for part in (part for part in signature.parts() if part.axioms):
        for sizes in small_sizes(part, part.width):
            _require_model(part, sizes)
        for relation in part.relations:
            _require_instance(part, relation)
        for i, j in () if independent(part) else islice(_spans(part), MAX_SPANS):
            if glued(i, j) is None:
                raise no_amalgam(i, j)


def no_amalgam(i: Embedding, j: Embedding) -> IllFormed:
    return IllFormed(
        f"the axioms leave a span with no disjoint amalgam: no world holds both {i} and {j} "
        "with their new nodes apart"
    )


def _require_model(signature: Signature, sizes: Sizes) -> None:
    def fails(s: Signature) -> bool:
        return not _solvable(s, sizes, {})

    if fails(signature):
        nodes = " and ".join(
            f"{count(n, 'node')} of the sort {sort}"
            for sort, n in zip(signature.sorts, sizes, strict=True)
            if n
        )
        raise IllFormed(f"contradictory axioms: no world has {nodes} if {_blame(signature, fails)}")


def _require_instance(signature: Signature, relation: Relation) -> None:
    def fails(s: Signature) -> bool:
        return not any(
            _solvable(s, sizes, {place: True})
            for sizes in small_sizes(s, len(relation.sorts))
            for place, entry in enumerate(table(s, sizes).entries)
            if entry.relation == relation.name
        )

    if fails(signature):
        reason = _blame(signature, fails)
        raise IllFormed(f"contradictory axioms: {relation.name} can never hold if {reason}")


def _solvable(signature: Signature, sizes: Sizes, known: dict[int, bool]) -> bool:
    t = table(signature, sizes)
    constrained = {place for clause in t.clauses.all for place, _ in clause}
    free = {place: False for place in range(len(t.entries)) if place not in constrained}
    return next(t.clauses.solutions(free | known, sorted(constrained)), None) is not None


def _blame(signature: Signature, fails: Callable[[Signature], bool]) -> str:
    """Axioms that fail together, none of which can be spared."""
    for axiom in signature.axioms:
        fewer = replace(signature, axioms=tuple(a for a in signature.axioms if a is not axiom))
        signature = fewer if fails(fewer) else signature
    return " and ".join(dict.fromkeys(f"“{axiom.name}”" for axiom in signature.axioms))


def _spans(signature: Signature) -> Iterator[tuple[Embedding, Embedding]]:
    """Pairs of one-node extensions of each world narrower than the signature, smallest first."""
    sorts = dict.fromkeys(sort for relation in signature.relations for sort in relation.sorts)
    layer = [Structure(table(signature, sizes_of(signature, ())), ())]
    for _ in range(signature.width):
        larger = []
        for g in layer:
            arms = []
            for h in (h for sort in sorts for h in g.extensions(sort)):
                larger.append(h)
                arms.append(Embedding.inclusion(g, h))
                yield from ((arm, arms[-1]) for arm in arms)
        layer = list(dict.fromkeys(map(canonical, larger)))
