"""Random presentations, presheaves and functors, and their counts by brute force."""

from itertools import product

from hypothesis import strategies as st

from cat import IllFormed, presented
from presheaf import Coproduct, FinitePresheaf, Map, coequalizer, graph, initial, yoneda

POINT = presented("*", {})
REFLEXIVE = presented(
    ["V", "E"],
    {"s": ("E", "V"), "t": ("E", "V"), "r": ("V", "E")},
    [(["r", "s"], []), (["r", "t"], [])],
)
VERTEX, EDGE, LOOP = graph("v", []), graph("ab", ["ab"]), graph("v", ["vv"])
PATH = graph(range(3), [(0, 1), (1, 2)])

randoms = st.randoms(use_true_random=True)


def monoid(*equations, **options):
    """From equations such as "ab=ba", or "aa" for a² = 1."""
    pairs = [tuple(map(list, equation.partition("=")[::2])) for equation in equations]
    letters = sorted(set("".join(equations)) - {"="})
    return presented("*", dict.fromkeys(letters, ("*", "*")), pairs, **options)


def concrete(rng, most=9):
    """A presentation of the category that some random functions generate, and its size."""
    while True:
        sizes = {c: rng.randint(1, 3) for c in "ABC"[: rng.randint(1, 3)]}
        ends = {g: tuple(rng.choices(list(sizes), k=2)) for g in "fgh"[: rng.randint(1, 3)]}
        tables = {g: rng.choices(range(sizes[b]), k=sizes[a]) for g, (a, b) in ends.items()}
        words = {(c, c, tuple(range(n))): [] for c, n in sizes.items()}
        queue, equations = list(words), []
        for a, b, values in queue:
            for g in (g for g in ends if ends[g][0] == b):
                arrow = a, ends[g][1], tuple(tables[g][x] for x in values)
                word = [*words[a, b, values], g]
                if arrow in words:
                    equations.append((word, words[arrow]))
                else:
                    words[arrow] = word
                    queue.append(arrow)
        if len(words) <= most:
            return (list(sizes), ends, rng.sample(equations, len(equations))), len(words)


def category(rng, most=9):
    return presented(*concrete(rng, most)[0])


def presheaf(rng, C, most=3):
    """Every presheaf is a quotient of a sum of representables."""
    よ, objects = yoneda(C).on_objects, list(C.objects())
    if rng.random() < 0.05:
        return initial(C)
    X = FinitePresheaf.of(Coproduct(tuple(map(よ, rng.choices(objects, k=rng.randint(1, 3))))))
    while large := [c for c in objects if len(X.at(c)) > rng.choice([most, most, most, 1])]:
        c = rng.choice(large)
        two = rng.sample(list(X.at(c)), 2)
        X = coequalizer(*(Map(よ(c), X, lambda d, f, X=X, x=x: X.act(f, x)) for x in two)).apex
    return renamed(rng, X)


def renamed(rng, X):
    """An isomorphic copy, on shuffled numbers."""
    C = X.schema
    order = {c: rng.sample(list(X.at(c)), len(X.at(c))) for c in C.objects()}
    maps = {
        g: [order[b].index(X.act(g, x)) for x in order[a]] for g, (a, b) in C.generators.items()
    }
    return FinitePresheaf(C, {c: len(xs) for c, xs in order.items()}, maps)


def functor(rng, most=7):
    while True:
        C, D = category(rng, most), category(rng, most)
        objects = {c: rng.choice(D.objects()) for c in C.objects()}
        choices = {g: D.hom(objects[a], objects[b]) for g, (a, b) in C.generators.items()}
        if all(choices.values()):
            try:
                return C.functor(D, objects, {g: rng.choice(fs) for g, fs in choices.items()})
            except IllFormed:
                continue


def elements(X):
    return [(c, x) for c in X.schema.objects() for x in X.at(c)]


def values(α):
    return tuple(α(c, x) for c, x in elements(α.dom))


def every_map(X, Y):
    """All families of functions, filtered by naturality at every arrow."""
    C, keys = X.schema, elements(X)
    squares = [
        (keys.index((C.dom(f), x)), f, keys.index((C.cod(f), X.act(f, x))))
        for f in C.arrows()
        for x in X.at(C.dom(f))
    ]
    families = product(*(Y.at(c) for c, _ in keys))
    return [ys for ys in families if all(Y.act(f, ys[i]) == ys[j] for i, f, j in squares)]
