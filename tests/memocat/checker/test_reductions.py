"""The reductions to generators, held to the categories that they present."""

from collections import Counter

import pytest
from disjoint_set import DisjointSet

from cat import Bigraph, BiGrph, Embedding, Inj, Names, Worlds, structures
from cat.worlds.generators import factorisations, generators, numberings, relations
from coend import NameGeneration
from memocat import check_laws
from memocat.checker.proving.goals import count_paths
from presheaf import ATOMS


def embeddings_into(base, h):
    return [e for (e,) in base.paths_into(h, 1)]


@pytest.mark.parametrize(("base", "h"), [(Inj, Names(4)), (BiGrph, Bigraph.of(2, 2, [(0, 1)]))])
def test_each_embedding_is_factorised_once_and_the_steps_end(base, h):
    composites = Counter(e >> s for e, s in factorisations(h))
    assert composites == Counter(e for e in embeddings_into(base, h) if e != base.identity(h))
    for e in composites:
        for _ in range(20):
            e = next((d for d, s in factorisations(e.cod) if d >> s == e), e)
        assert e == base.identity(e.dom)


@pytest.mark.parametrize(("base", "h"), [(Inj, Names(3)), (BiGrph, Bigraph.of(2, 1))])
def test_the_relations_identify_all_words_with_one_composite(base, h):
    """A word lists generators from the last. Those that the relations check are joined."""

    def words(k, length):
        yield (), base.identity(k)
        for s in list(generators(k))[1:] if length else ():
            yield from (((s, *word), e >> s) for word, e in words(s.dom, length - 1))

    def checked(k):
        steps = set(relations(k))
        for word, e in words(k, 3):
            if len(word) < 3 or (word[2] >> word[1], word[0]) in steps:
                yield word, e

    every, classes = dict(words(h, 7)), DisjointSet()
    rules = {k: list(checked(k)) for k in {e.dom for e in every.values()}}
    for word in every:
        for n in range(len(word)):
            rule = dict(rules[word[n].cod])
            for end in range(n + 1, n + 4):
                e = rule.get(word[n:end])
                for other in (w for w, f in rule.items() if f == e and len(w) <= end - n):
                    classes.union(word, word[:n] + other + word[end:])
    short = [word for word in every if len(word) <= 5]
    assert len({classes.find(word) for word in short}) == len({every[word] for word in short})


@pytest.mark.parametrize(
    ("base", "bound"),
    [(BiGrph, (2, 2)), (structures("point", "point < point: transitive irreflexive"), (3,))],
)
def test_paths_are_counted_as_they_are_listed(base, bound):
    for h in base.up_to(*bound).objects():
        for length in (1, 2):
            paths = base.paths_into(h, length, base.is_representative)
            assert count_paths(base, h, length) == Counter(path[0].dom.sizes for path in paths)


def test_automorphisms_and_numberings_of_bigraphs():
    for sizes, renumberings in (((2, 3), 12), ((3, 2), 12), ((0, 3), 6), ((3, 0), 6)):
        for h in BiGrph.of_size(*sizes):
            assert BiGrph.automorphisms(h) == Worlds.automorphisms(BiGrph, h)
            assert BiGrph.automorphisms(h) * len(list(numberings(h))) == renumberings


class WrongAlongOneEmbedding(NameGeneration):
    """Right along every generator, so only functoriality can tell."""

    def act(self, e, m):
        if [node.number for node in e.image] == [2, 0] and len(e.cod.nodes) == 3:
            e = Embedding.onto(e.cod, reversed(e.image))
        return super().act(e, m)


@pytest.mark.parametrize("laws", [None, ["unit-naturality"], ["functor-composition"]])
def test_generators_stand_for_all_only_beside_a_proof_of_functoriality(laws):
    plain, *others = (
        check_laws(WrongAlongOneEmbedding, atoms=3, types=[ATOMS], laws=laws, reduce=reduce)
        for reduce in (False, None, True)
    )
    assert set(laws or ["unit-naturality", "functor-composition"]) <= set(plain.refuted)
    for report in others:
        assert [(c.verdict, c.cases) for c in report.laws] == [
            (c.verdict, c.cases) for c in plain.laws
        ]


def test_naturality_at_a_type_with_no_proof_of_functoriality_takes_every_embedding():
    report = check_laws(WrongAlongOneEmbedding, atoms=3, types=["bool"])
    assert report["functor-composition"].proved
    plan_cases = check_laws(WrongAlongOneEmbedding, atoms=3, types=["bool"], reduce=False)
    assert report["fresh-naturality"].cases == plan_cases["fresh-naturality"].cases
