"""Each rule of the kernel, given premises that do not fit, concludes nothing."""

import ast
import json
import pickle
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path

import pytest

import memocat.checker
from cat import Bigraph, BiGrph, Embedding, IllFormed, Inj, Names, structures
from cat.worlds.generators import factorisations, generators, numberings, presentation, relations
from cat.worlds.opaque import Inspected
from coend import Distribution, LocalState, Memo, MemoPushout, NameGeneration, Scoring, Tropical
from memocat.checker.kernel import cases, cover
from memocat.checker.kernel.cases import Universe, at_orbits, exhaustion, instance, opaque_world
from memocat.checker.kernel.identity import identity
from memocat.checker.kernel.theorem import (
    Bound,
    Hypothesis,
    Kind,
    Orbits,
    Size,
    Theorem,
    received,
    stated,
)
from memocat.checker.plan import laws_of
from memocat.checker.refuting.sources import SAMPLES
from memocat.checker.wording import sentences
from presheaf import (
    ATOMS,
    BOOL,
    FUNCTIONS,
    UNIT,
    Dist,
    Identity,
    Pointwise,
    Presheaf,
    Product,
    StateT,
)
from presheaf.monads.choices import FREE, LISTED, Unproved
from presheaf.monads.law import Case, Law
from presheaf.weights import Range

T, D, N = Memo(), Distribution(), NameGeneration()
LAWS, EMPTY = laws_of(T), BiGrph.empty


def claiming(truth, name="claim", **fields):
    """The law that `truth(given, place…)` is true."""

    def equations(T, given, place, *rest):
        g = getattr(place, "cod", place)
        yield "it is true", *(T.unit(BOOL, g, b) for b in (truth(given, place, *rest), True))

    return Law(name, equations, **fields)


def proof(truth, monad=T, g=None, source=FREE, opaque=False, **fields):
    case = Case(claiming(truth, **fields), g or monad.base.empty, (), ())
    return identity(monad, case, source, opaque=opaque)


def words(theorem, monad=T):
    return sentences(monad, theorem.hypotheses)


def running(X, g=EMPTY):
    return lambda given, _: given.computation(X, g)(given.state(g)) is not None


WORDED = partial(sentences, T)
TRUE = claiming(lambda *_: True)


def trivially(U):
    return lambda case: identity(U.monad, case)


# Theorems.


def test_no_theorem_can_be_made_or_changed_outside():
    theorem = proof(lambda *_: True)
    with pytest.raises(TypeError, match="only a rule"):
        Theorem("memo", Bound("claim", (), (0, 0)), (), (), (), False, False, seal=object())
    with pytest.raises((TypeError, ValueError)):
        replace(theorem, hypotheses=())
    with pytest.raises(Unproved):
        pickle.dumps(theorem)


def test_a_theorem_comes_back_through_the_door_as_it_was():
    U = Universe(T, (1, 1), (FUNCTIONS,))
    scope = Size("right-unit", tuple(U.named_types), (1, 1))
    theorem = exhaustion(U, LAWS["right-unit"], scope, trivially(U))
    assert received(json.loads(json.dumps(theorem.sent()))) == theorem
    assert pickle.loads(pickle.dumps(theorem)) == theorem


def test_only_the_kernel_names_the_verdict_proved_or_opens_the_door():
    root = Path(memocat.checker.__file__).parents[2]
    folders = ["memocat", "lang/theories"]
    users = Counter()
    for file in (file for folder in folders for file in (root / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            for argument in (
                node.args + [k.value for k in node.keywords] if isinstance(node, ast.Call) else ()
            ):
                users["PROVED", file.name] += getattr(argument, "attr", "") == "PROVED"
            users["received", file.name] += getattr(node, "id", "") == "received"
    assert set(+users) == {
        ("PROVED", "cover.py"),
        ("received", "theorem.py"),
        ("received", "goals.py"),
    }


def test_a_case_prints_its_place_and_its_types():
    e = Embedding.inclusion(Names(0), Names(1))
    along, at = Case(TRUE, e.cod, (e,), (BOOL,)), Case(TRUE, e.cod, (), ())
    assert (str(along), along.start) == ("∅ ↪ {a0}, types bool", e.dom)
    assert (str(at), at.start) == ("the world {a0}", e.cod)


# identity.


@pytest.mark.parametrize("false_at", range(4))
def test_one_false_run_among_many_is_no_theorem(false_at):
    with pytest.raises(Unproved, match="differ"):
        proof(lambda given, _: given.pick(range(4)) != false_at)


def test_each_equation_of_a_run_counts():
    def equations(T, given, g):
        for b in (True, False, True):
            yield "it is true", T.unit(BOOL, g, b), T.unit(BOOL, g, True)
        given.pick([])

    with pytest.raises(Unproved, match="differ"):
        identity(T, Case(Law("claim", equations), EMPTY, (), ()))


def test_an_equation_may_name_its_relation_and_must_be_well_formed():
    def case(*equation):
        return Case(Law("claim", lambda T, given, g: [equation]), EMPTY, (), ())

    yes, no = (T.unit(BOOL, EMPTY, b) for b in (True, False))
    assert identity(T, case("≠", yes, no, lambda a, b: a != b))
    with pytest.raises(Unproved):
        identity(T, case("≠", yes, yes, lambda a, b: a != b))
    for equation in [("=", yes, T.unit(UNIT, EMPTY, ())), (yes, yes)]:
        with pytest.raises(IllFormed):
            identity(T, case(*equation))


def test_only_the_kernels_own_elements_are_generic():
    with pytest.raises(Unproved, match="no generic"):
        proof(lambda *_: True, source=SAMPLES)


def test_a_value_that_was_left_out_is_no_theorem():
    def sampled(given, g):
        with suppress(Unproved):
            given.sample(lambda random: 0)
        return True

    for truth in (sampled, lambda given, g: given.pick([given.within("small"), 1]) != 2):
        with pytest.raises(Unproved, match="values"):
            proof(truth)


def test_one_term_stands_for_many_only_at_a_known_degree():
    with pytest.raises(Unproved, match="twice"):
        proof(running(FUNCTIONS))
    assert Hypothesis(Kind.LINEAR) not in proof(running(BOOL)).hypotheses
    assert (
        Hypothesis(Kind.LINEAR) not in proof(lambda given, g: given.bias() is not None).hypotheses
    )
    counted, declared = (
        proof(running(FUNCTIONS), **how) for how in ({"degree": 2}, {"linear": True})
    )
    assert [len(each.runs[0].given.notes[-1].value) for each in (counted, declared)] == [2, 1]
    assert Hypothesis(Kind.LINEAR) in counted.hypotheses
    assert Hypothesis(Kind.DECLARED_LINEAR) in {*declared.hypotheses} - {*counted.hypotheses}
    assert not proof(lambda *_: True, D, linear=True).hypotheses
    mixed = proof(lambda given, g: given.mixture("a") is not None, linear=True)
    assert mixed.quantified and Hypothesis(Kind.DECLARED_LINEAR) in mixed.hypotheses


def test_a_monad_that_cannot_copy_its_terms_has_no_theorem_past_degree_one():
    class Boxed(Distribution):
        def arbitrary(self, X, g, given):
            return (given.mixture([given.bias()]),)

    with pytest.raises(Unproved, match="copies"):
        proof(running(BOOL), Boxed(), degree=2)


def test_the_lists_that_a_run_used_are_assumed_complete():
    states, computations = Hypothesis(Kind.STATES), Hypothesis(Kind.COMPUTATIONS)
    of_states, of_computations = WORDED([states, computations])
    assert "`Biases.state`" in of_states and "state" not in of_computations
    assert all(
        name in of_computations for name in ("`Memo.arbitrary`", "`Biases.records`", " and ")
    )
    assert proof(lambda *_: True).hypotheses == (states,)
    assert proof(running(BOOL)).hypotheses == (states, computations)
    assert proof(lambda *_: True, schematic=True).hypotheses == (states, computations)
    assert proof(lambda *_: True, D).hypotheses == ()
    assert proof(lambda *_: True, StateT(Identity)).hypotheses
    M = Pointwise(Identity)
    said = words(proof(running(BOOL, Names(0)), M), M)
    assert said == ["`Identity.elements` offers every computation"]


def test_a_look_is_assumed_harmless_and_so_printed():
    _, said = words(proof(lambda given, g: len(Dist.bernoulli(given.parameter("p"))) == 2, D))
    assert "looks at which outcomes" in said
    _, said = words(proof(lambda given, g: given.parameter("p") not in {Fraction(1, 9)}, D))
    assert "looks at the value of a weight" in said
    assert "at most 3" in words(proof(lambda given, g: given.integer("n") > 0, D))[0]


def test_a_parameters_range_is_printed_and_bounds_its_divisors():
    def hypotheses(*ranges, monad=D):
        def truth(given, g):
            p, *_ = [given.parameter(name, r) for name, r in zip("pq", ranges, strict=False)]
            return 1 / (p * (2 - p)) is not None

        return [said.partition(";")[0] for said in words(proof(truth, monad))]

    zero, two = "the divisor p is not 0", "the divisor -2 + p is not 0"
    assert {*hypotheses(None, Range.UNIT)} == {"p and q lie in [0, 1]", zero}
    assert {*hypotheses(Range.POSITIVE, None)} == {"p lies in (0, ∞)", "q lies in [0, 1]", two}
    assert {*hypotheses(None, monad=Tropical())} >= {"p lies in [0, ∞)", zero, two}


def test_a_divisor_is_assumed_not_to_vanish_unless_it_cannot():
    def divided(by, monad=D):
        def truth(given, g):
            p = given.parameter("p")
            return given.computation(UNIT, g)(()) is not None and 1 / by(p) is not None

        return [h for h in words(proof(truth, monad)) if "divisor" in h]

    class Scores(Scoring):
        base = Inj

    assert divided(lambda p: 1 - 2 * p) and not divided(lambda p: 2 - p)
    assert divided(lambda p: 2 - p, Scores()) and not divided(lambda p: 2 + p, Scores())


def test_a_run_that_reads_an_opaque_value_is_no_theorem_though_it_goes_on():
    def peeks(given, g):
        with suppress(Inspected):
            return bool(g.rows[0][0])
        return True

    with pytest.raises(Inspected):
        proof(peeks, D, opaque_world(BiGrph, (1, 1)))
    cells = proof(lambda *_: True, LocalState(), Names(1), opaque=True)
    assert Hypothesis(Kind.OPAQUE) in cells.hypotheses


def test_a_theorem_says_what_it_met_and_by_which_rule():
    theorem = proof(running(ATOMS, Names(0)), N, source=LISTED)
    assert theorem.types == tuple(sorted(map(repr, (ATOMS, BOOL))))
    assert (theorem.rules, theorem.vacuous, theorem.quantified) == ((("table", 1),), False, True)
    nothing = proof(lambda given, g: given.pick([]))
    assert (nothing.vacuous, nothing.quantified) == (True, False)


def test_a_law_with_a_context_meets_each_value_or_the_one_given():
    law = claiming(lambda given, g, values: values == (False,), context=lambda: Product((BOOL,)))
    assert identity(T, Case(law, EMPTY, (), (), values=(False,)))
    for values in (None, (True,)):
        with pytest.raises(Unproved):
            identity(T, Case(law, EMPTY, (), (), values=values))


# The cases of one size.


def asked(rule, U, law, scope):
    """The theorem, and the cases that the rule asked for."""
    seen = []
    return rule(U, law, scope, lambda case: seen.append(case) or identity(U.monad, case)), seen


@pytest.mark.parametrize("arrows", [0, 1, 2])
def test_exhaustion_meets_every_path_into_every_numbering(arrows):
    law = claiming(lambda *_: True, arrows=arrows)
    theorem, seen = asked(exhaustion, Universe(D, (1, 2), ()), law, Size("claim", (), (1, 2)))
    worlds = [Bigraph(1, ((a,), (b,))) for a, b in product((False, True), repeat=2)]
    every = Counter((h, path) for h in worlds for path in BiGrph.paths_into(h, arrows))
    assert Counter((case.world, case.embeddings) for case in seen) == every
    for case in seen:
        places = [case.world, *(e.dom for e in case.embeddings)]
        assert case.renumbered != all(map(BiGrph.is_representative, places))
    assert theorem.hypotheses == () and dict(theorem.rules) == {
        "identity": len(seen),
        "exhaustion": 1,
    }


def test_many_numberings_leave_a_hypothesis_but_not_along_generators():
    U, square = Universe(D, (3, 2), ()), claiming(lambda *_: True, arrows=1, square=True)
    theorem, seen = asked(exhaustion, U, TRUE, Size("claim", (), (3, 2)))
    assert Hypothesis(Kind.NUMBERING) in theorem.hypotheses and len(seen) < 64
    theorem, seen = asked(exhaustion, U, square, Size("claim", (), (3, 2), generators=True))
    assert not theorem.hypotheses and len({case.world for case in seen}) == 64 == len(seen) / 6


def test_generators_and_relations_are_all_there():
    h = Names(3)

    def images(embeddings):
        return ["".join(str(n.number) for n in e.image) for e in embeddings]

    assert images(generators(h)) == ["012", "102", "021", "01"]
    words = Counter(images(e >> s for e, s in relations(h)))
    assert (words["210"], words["0"], words.total()) == (2, 2, 4 + 4 + 4 + 3 + 2 + 1)
    assert sorted(images(e >> s for e, s in factorisations(h))) == sorted(
        images(e for (e,) in Inj.paths_into(h, 1) if e.image != h.nodes)
    )
    for e, s in factorisations(h):  # The step sorts: it removes an inversion, or a missed node.
        ranks = [[*f.image, *f.complement] for f in (e, e >> s)]
        inversions = [sum(a > b for n, a in enumerate(r) for b in r[n:]) + len(r) for r in ranks]
        assert inversions[0] < inversions[1]
    assert Counter(presentation(h)) == Counter({*relations(h), *factorisations(h)})
    assert len(list(relations(Names(1)))) == 3
    assert len(list(numberings(Bigraph.of(2, 3, [(0, 0), (0, 1), (1, 1)])))) == 12


def test_instance_meets_each_shape_on_an_opaque_world_and_says_so():
    U, square = Universe(D, (1, 2), ()), claiming(lambda *_: True, arrows=1, square=True)
    for along, count in ((False, 10), (True, 4)):
        theorem, seen = asked(instance, U, square, Size("claim", (), (1, 2), along))
        assert {case.world for case in seen} == {opaque_world(BiGrph, (1, 2))}
        assert (len(seen), seen[0].world.sizes, theorem.hypotheses) == (
            count,
            (1, 2),
            (Hypothesis(Kind.OPAQUE),),
        )
    with pytest.raises(Unproved, match="no one world"):
        instance(U, TRUE, Size("claim", (), (0, 2)), trivially(U))
    assert opaque_world(structures("v", "e(v, v): transitive"), (2,)) is None


def test_composition_is_generated_by_pairs_and_a_plain_law_by_nothing():
    h = Names(2)
    assert list(cases.generating(LAWS["functor-composition"], h)) == list(presentation(h))
    with pytest.raises(Unproved, match="generators"):
        cases.generating(claiming(bool, arrows=1), h)


def test_a_tactic_cannot_pass_off_another_theorem():
    U, scope = Universe(D, (1, 1), ()), Size("claim", (), (1, 1))
    other = proof(lambda *_: True, D)
    for tactic in (lambda case: other, lambda case: identity(T, case)):
        with pytest.raises(Unproved, match="another"):
            exhaustion(U, TRUE, scope, tactic)
    for wrong in (replace(scope, law="other"), replace(scope, types=("bool",))):
        with pytest.raises((Unproved, KeyError)):
            exhaustion(U, TRUE, wrong, trivially(U))
    with pytest.raises(Unproved, match="another law"):
        exhaustion(U, replace(TRUE, text="true === true"), scope, trivially(U))
    with pytest.raises(Unproved, match="another law"):
        exhaustion(U, replace(TRUE, types=1), scope, trivially(U))


def test_one_gap_is_no_theorem_but_every_case_is_still_tried():
    U, seen = Universe(D, (1, 1), ()), []

    def all_but_the_first(case):
        seen.append(case)
        return identity(D, case) if len(seen) > 1 else None

    assert exhaustion(U, TRUE, Size("claim", (), (1, 1)), all_but_the_first) is None
    assert len(seen) == 2


def test_a_conclusion_rests_on_all_that_a_premise_does():
    def truth(given, g):
        return running(ATOMS, g)(given, g) if not g.links() else given.pick([])

    U = Universe(D, (1, 1), ())
    theorem = exhaustion(U, claiming(truth), Size("claim", (), (1, 1)), trivially(U))
    assert (theorem.vacuous, theorem.quantified, len(theorem.types)) == (False, True, 2)
    assert theorem.hypotheses == (Hypothesis(Kind.COMPUTATIONS),)


def test_types_that_print_alike_have_names_apart():
    class Own(Presheaf):
        at = act = None

    names = list(Universe(D, (0, 0), (Own(), Own(), Own())).named_types)
    assert len(names) == 3 and "0x" not in "".join(names)


PAIRS = claiming(lambda *_: True, context=lambda: Product((ATOMS, ATOMS)))


@pytest.mark.parametrize(
    ("spare", "nodes", "sizes"), [(0, None, [1, 2]), (0, 1, [1]), (1, None, [2, 3]), (2, 2, [3, 4])]
)
def test_each_orbit_is_met_with_its_spare_nodes(spare, nodes, sizes):
    _, seen = asked(at_orbits, Universe(N, (0,), ()), PAIRS, Orbits("claim", (), spare, nodes))
    assert [(len(case.world.nodes), len({*case.values})) for case in seen] == [
        (n, n - spare) for n in sizes
    ]


@pytest.mark.parametrize("law", [TRUE, replace(PAIRS, arrows=1)])
def test_orbits_need_a_context_and_one_world(law):
    with pytest.raises(Unproved, match="no context"):
        at_orbits(Universe(N, (0,), ()), law, Orbits("claim", (), 0), None)


# A whole bound.


def parts(U, law, generators=False):
    choices = product(U.named_types, repeat=law.types)
    scopes = product(choices, U.monad.base.sizes_up_to(*U.bound))
    return [
        exhaustion(U, law, Size(law.name, types, sizes, generators), trivially(U))
        for types, sizes in scopes
    ]


U = Universe(N, (1,), (BOOL, ATOMS))
UNIT_LAW, COMPOSITION, SQUARE = (
    LAWS[n] for n in ("right-unit", "functor-composition", "unit-naturality")
)


def test_a_cover_leaves_out_no_size_and_no_type():
    theorems = parts(U, UNIT_LAW)
    assert cover.verdict(U, UNIT_LAW, cover.cover(U, UNIT_LAW, theorems), 4, WORDED).proved
    for n in range(len(theorems)):
        with pytest.raises(Unproved, match="no proof"):
            cover.cover(U, UNIT_LAW, theorems[:n] + theorems[n + 1 :])
    for other, law in [(replace(U, monad=LocalState()), UNIT_LAW), (U, LAWS["affineness"])]:
        with pytest.raises(Unproved):
            cover.cover(other, law, theorems)


def test_generators_cover_nothing_without_their_rule():
    pairs, squares = parts(U, COMPOSITION, True), parts(U, SQUARE, True)
    functor = cover.presentation(U, COMPOSITION, pairs)
    assert cover.paste(U, SQUARE, squares, functor).scope.law == "unit-naturality"
    assert {*functor.hypotheses} <= {*cover.paste(U, SQUARE, squares, functor).hypotheses} != set()
    small, other = replace(U, bound=(0,)), replace(U, monad=LocalState())
    for attempt in [
        lambda: cover.cover(U, SQUARE, squares),
        lambda: cover.presentation(U, SQUARE, squares),
        lambda: cover.paste(U, COMPOSITION, pairs, functor),
        lambda: cover.paste(U, SQUARE, squares, cover.cover(U, UNIT_LAW, parts(U, UNIT_LAW))),
        lambda: cover.paste(U, SQUARE, squares, cover.presentation(small, COMPOSITION, pairs)),
        lambda: cover.paste(other, SQUARE, parts(other, SQUARE, True), functor),
    ]:
        with pytest.raises(Unproved):
            attempt()


def test_squares_paste_only_at_types_where_t_is_a_functor():
    booleans, fresh = replace(U, types=(BOOL,)), laws_of(N)["fresh-naturality"]
    functor = cover.cover(booleans, COMPOSITION, parts(booleans, COMPOSITION))
    assert cover.paste(booleans, fresh, parts(booleans, fresh), functor)
    with pytest.raises(Unproved, match="not known to be a functor"):
        cover.paste(booleans, fresh, parts(booleans, fresh, True), functor)


def by_yoneda(monad, law, spare=0, nodes=None):
    U = Universe(monad, (0,), ())
    return cover.yoneda(
        U, law, [at_orbits(U, law, Orbits("claim", (), spare, nodes), trivially(U))]
    )


def test_yoneda_takes_every_orbit_and_no_computation_and_assumes_naturality():
    on_sets, flags = Pointwise(Identity), replace(PAIRS, context=lambda: Product((BOOL,)))
    assert (
        by_yoneda(N, PAIRS).hypotheses
        == by_yoneda(N, flags).hypotheses
        == (Hypothesis(Kind.NATURAL),)
    )
    assert by_yoneda(on_sets, PAIRS).hypotheses == (Hypothesis(Kind.NATURAL),)
    assert by_yoneda(on_sets, flags).hypotheses == ()
    runs = claiming(lambda given, g, _: running(BOOL, g)(given, g), context=PAIRS.context)
    for law, *scope in [(PAIRS, 1), (PAIRS, 0, 1), (replace(PAIRS, schematic=True),), (runs,)]:
        with pytest.raises(Unproved):
            by_yoneda(N, law, *scope)


def test_proved_is_said_only_of_this_law_monad_and_bound():
    theorem = cover.cover(U, UNIT_LAW, theorems := parts(U, UNIT_LAW))
    for universe, law, offered in [
        (replace(U, bound=(2,)), UNIT_LAW, theorem),
        (replace(U, monad=MemoPushout(), bound=(1,)), UNIT_LAW, theorem),
        (replace(U, types=(BOOL, ATOMS, UNIT)), UNIT_LAW, theorem),
        (U, SQUARE, theorem),
        (U, UNIT_LAW, theorems[0]),
    ]:
        with pytest.raises(Unproved):
            cover.verdict(universe, law, offered, 1, WORDED)


def test_a_law_that_claims_nothing_is_not_proved():
    empty, law = Universe(N, (0,), ()), replace(PAIRS, assumes=("its own",))
    theorem = cover.cover(empty, law, parts(empty, law))
    assert cover.verdict(empty, law, theorem, 1, WORDED).verdict == "tested"
    orbits = at_orbits(empty, law, Orbits("claim", (), 0), trivially(empty))
    assert cover.verdict(empty, law, theorem, 1, WORDED, [orbits]).assumes == ("its own",)


def test_no_wording_can_drop_a_hypothesis():
    law = replace(UNIT_LAW, assumes=("one", "another"))
    theorem = cover.cover(U, law, parts(U, law))
    with pytest.raises(Unproved, match="no sentence"):
        cover.verdict(U, law, theorem, 1, lambda said: WORDED(said[1:]))


def test_every_hypothesis_is_printed_with_its_details_and_divisors_in_short():
    def truth(given, g):
        given.assumes["something"] = None
        return all(1 / (n * given.parameter("p") - 1) is not None for n in range(2, 2 + count))

    empty, law = Universe(N, (0,), ()), claiming(truth)
    for count, more in ((3, []), (5, ["no further divisor is 0 either"])):
        theorem = cover.cover(empty, law, parts(empty, law))
        said = cover.verdict(
            empty, law, theorem, 1, partial(WORDED, details={stated("something"): " else"})
        ).assumes
        assert list(said) == ["something else", *words(theorem)[1:5], *more]
        assert len(theorem.hypotheses) == 2 + count
