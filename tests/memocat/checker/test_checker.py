"""The checker must be able to fail, with and without its reductions."""

from dataclasses import replace

import pytest
from frozendict import frozendict

from cat import Bigraph, Inj, LimitExceeded, Node
from cat.worlds.bigraph import cross_edges
from coend import Biases, Class, LocalState, Memo, NameGeneration
from coend.effects.model import chance
from memocat import check_laws
from memocat.checker.plan import laws_of
from presheaf import (
    ATOMS,
    BOOL,
    FUNCTIONS,
    Computation,
    Dist,
    Map,
    Monad,
    MonadFault,
    Symbolic,
    equation,
    max_states,
)
from presheaf.orbit import labellings


def with_store(**methods):
    return type("Broken", (Memo,), {"store": type("Store", (Biases,), methods)()})


def rotated(biases):
    values = list(biases.values())
    return frozendict(zip(biases, values[1:] + values[:1], strict=True))


ForgetsNewBiases = with_store(compose=lambda _, g, h, a, b: frozendict(dict.fromkeys(a, 0)) | b)
MisplacesBiases = with_store(compose=lambda _, g, h, a, b: rotated(a | b))
ResumesWithoutBiases = with_store(
    resume=lambda _, g, h, s, r: frozendict({**s, **dict.fromkeys(r, 1)})
)
RestrictsByPosition = with_store(
    restrict=lambda _, e, s: frozendict({f: s[f] for f in FUNCTIONS.at(e.dom)})
)


class KeepsDeadNodes(Memo):
    def normal_form(self, X, c):
        return c


class DropsAnEdge(Memo):
    def normal_form(self, X, c):
        form = super().normal_form(X, c)
        new = form.world.beyond(form.base)
        first = [link for link in form.world.links() if set(link) & set(new)][:1]
        return replace(form, world=form.world.with_edges((link, False) for link in first))


class CrossEdgeTakesTheWrongBias(Memo):
    def amalgamate(self, square, state, record):
        λ = rotated({**state, **record})
        return super().amalgamate(square, λ, {})


class CrossEdgesShareACoin(Memo):
    def amalgamate(self, square, state, record):
        if not (cross := cross_edges(square)):
            return Dist.dirac(square.apex)
        coin = Dist.bernoulli({**state, **record}[cross[0][0]])
        return coin.map(lambda b: square.apex.with_edges((pair, b) for pair in cross))


class UnitMakesGarbage(Memo):
    def unit(self, X, g, x):
        h = g.with_atom((False,) * g.functions)
        return Computation(self, X, g, lambda s: Dist.dirac(Class(g, h, x, frozendict())))


class UnitForgetsWhichAtom(Memo):
    def unit(self, X, g, x):
        return super().unit(X, g, Node("atom", 0) if X == ATOMS else x)


class ActNegates(Memo):
    def act(self, e, m):
        negate = Map(BOOL, BOOL, lambda g, b: not b)
        return super().act(e, self.map(negate, m) if m.type == BOOL else m)


class StrengthNegates(Memo):
    def strength(self, X, x, m):
        return super().strength(X, not x if X == BOOL else x, m)


class FlipSeesTheWorld(Memo):
    def flip(self, g, θ):
        return super().flip(g, θ * θ if g.atoms else θ)


class WrongOnOneWorld(Memo):
    """Opaque edges must not hide a fault that needs a particular table."""

    def bind(self, m, Y, k):
        if Y == BOOL and len(m.world.links()) == 4:
            return self.unit(BOOL, m.world, True)
        return super().bind(m, Y, k)


class WrongOnCertainOutcomes(Memo):
    """No generic element is certain, so only the spot checks can see this."""

    def act(self, e, m):
        def run(state):
            outcome = Memo.act(self, e, m)(state)
            certain = len(outcome) == 1 and not isinstance(outcome.mass, Symbolic)
            return self.unit(BOOL, e.cod, True)(state) if certain and m.type == BOOL else outcome

        return Computation(self, m.type, e.cod, run)


class FreshReusesAnAtom(Memo):
    def fresh(self, g):
        return self.unit(ATOMS, g, Node("atom", 0)) if g.atoms else super().fresh(g)


class MemIgnoresOldAtoms(Memo):
    def mem(self, g, body, **options):
        def constant(i, a):
            row = (False,) * g.functions
            return Computation(
                self,
                BOOL,
                i.cod,
                lambda s: self.flip(
                    i.cod, self.at_fresh_atom(g, body, self.store.restrict(i, s), row)
                )(s),
            )

        return super().mem(g, constant, **options)


class MemSquaresItsEdges(Memo):
    def mem(self, g, body, **options):
        def squared(i, a):
            return Computation(
                self, BOOL, i.cod, lambda s: self.flip(i.cod, chance(body(i, a), s) ** 2)(s)
            )

        return super().mem(g, squared, **options)


class ChainSkipsAStep(Memo):
    def chain(self, m, steps):
        return super().chain(m, steps[1:] if len(steps) == 2 else steps)


class TakesTheFirstLabelling(Memo):
    def normal_form(self, X, c):
        e, x = labellings(X, c.extension, c.value)[0]
        return Class(c.base, e.dom, x, self.store.forget(c.base, e, c.record))


class MemFlipNegates(Memo):
    def mem_flip(self, g, θ):
        return super().mem_flip(g, 1 - θ)


class TriesTheBodyAtNoAtom(Memo):
    """A body that looks its argument up fails there, and is then taken to be false."""

    def at_fresh_atom(self, g, body, state, row):
        try:
            return chance(body(self.base.identity(g), Node("atom", g.atoms)), state)
        except IndexError:
            return 0


BROKEN = [
    (TakesTheFirstLabelling, "normal-form-symmetry"),
    (MemFlipNegates, "mem-coin"),
    (TriesTheBodyAtNoAtom, "mem-idle-call"),
    (ChainSkipsAStep, "chain-definition"),
    (ForgetsNewBiases, "right-unit"),
    (MisplacesBiases, "associativity"),
    (MisplacesBiases, "bind-well-defined"),
    (ResumesWithoutBiases, "commutativity"),
    (RestrictsByPosition, "functor-composition"),
    (KeepsDeadNodes, "affineness"),
    (KeepsDeadNodes, "bind-well-defined"),
    (DropsAnEdge, "right-unit"),
    (CrossEdgeTakesTheWrongBias, "fresh-naturality"),
    (CrossEdgeTakesTheWrongBias, "bind-naturality"),
    (CrossEdgesShareACoin, "mem-naturality"),
    (CrossEdgesShareACoin, "functor-composition"),
    (UnitMakesGarbage, "unit-naturality"),
    (UnitForgetsWhichAtom, "left-unit"),
    (ActNegates, "functor-identity"),
    (StrengthNegates, "strength"),
    (FlipSeesTheWorld, "flip-naturality"),
    (WrongOnOneWorld, "right-unit"),
    (FreshReusesAnAtom, "diffuseness"),
    (MemIgnoresOldAtoms, "mem-one-sample"),
    (MemIgnoresOldAtoms, "mem-several-samples"),
    (MemSquaresItsEdges, "mem-sample-first"),
    (MemSquaresItsEdges, "mem-applied"),
]


@pytest.mark.parametrize(
    ("broken", "law"), BROKEN, ids=[f"{n}-{law}" for n, (_, law) in enumerate(BROKEN)]
)
def test_a_broken_monad_is_refuted_alike_with_and_without_reductions(broken, law):
    plain, reduced = (
        check_laws(broken, atoms=2, laws=[law], reduce=reduce) for reduce in (False, True)
    )
    assert plain.refuted == [law]
    assert plain.to_json() == reduced.to_json()


def test_every_default_law_has_a_monad_that_breaks_it():
    assert {law for _, law in BROKEN} == {n for n, law in laws_of(Memo()).items() if law.default}


@pytest.mark.parametrize("reduce", [False, True])
def test_spot_checks_catch_a_fault_that_unknowns_hide(reduce):
    assert check_laws(WrongOnCertainOutcomes, laws=["functor-identity"], reduce=reduce).refuted


def test_the_counterexample_is_at_the_smallest_world_that_has_one():
    check = check_laws(WrongOnOneWorld, laws=["right-unit"], reduce=True)["right-unit"]
    assert check.counterexample.case.world == Bigraph.of(2, 2, [(0, 0), (0, 1), (1, 0), (1, 1)])


@pytest.mark.parametrize("monad", ["memo", "memo-pushout", "nodes", "local-state", "global-state"])
def test_reductions_do_not_change_a_report(monad):
    plain, reduced = (check_laws(monad, functions=1, atoms=1, reduce=r) for r in (False, True))
    for one, other in zip(plain.laws, reduced.laws, strict=True):
        assert replace(one, assumes=()) == replace(other, assumes=())


def test_a_law_with_no_cases_is_not_proved():
    check = check_laws(functions=0, atoms=0, laws=["mem-one-sample"])["mem-one-sample"]
    assert (check.verdict, check.cases, bool(check)) == ("tested", 0, False)


class Copies(Memo):
    """Each equation runs one computation twice, so one term for each shape is not enough."""

    @equation("one-bias")
    def one_bias(self, given, g):
        m = given.computation(FUNCTIONS, g)

        def ask(i, pair):
            j = self.fresh(i.cod)
            return self.map(
                Map(ATOMS, BOOL * BOOL, lambda h, a: tuple(h.edge(f, a) for f in pair)), j
            )

        def twice(i, f):
            call = self.map(Map(ATOMS, BOOL, lambda h, a: h.edge(f, a)), self.fresh(i.cod))
            return self.pair(call, call)

        left = self.bind(self.pair(m, m), BOOL * BOOL, ask)
        yield "two draws of a function have one bias", left, self.bind(m, BOOL * BOOL, twice)

    @equation("exchange", types=1)
    def exchange(self, given, g, X):
        both = self.pair(m := given.computation(X, g), m)
        yield (
            "two draws are exchangeable",
            both,
            self.map(Map(X * X, X * X, lambda h, p: p[::-1]), both),
        )


@pytest.mark.parametrize("reduce", [False, True])
def test_a_law_that_is_not_linear_is_not_proved_by_one_term_for_each_shape(reduce):
    def verdict(law, types):
        report = check_laws(Copies, functions=0, atoms=0, laws=[law], types=types, reduce=reduce)
        return report[law].verdict

    assert verdict("one-bias", None) == "refuted"
    assert verdict("exchange", ["fun"]) == "tested"
    assert verdict("exchange", ["bool"]) == "proved"


def test_a_deterministic_monad_is_exhausted_where_weights_do_not_suffice():
    class Deterministic(NameGeneration):
        @equation("copy")
        def copy(self, given, g):
            m, copy = given.computation(BOOL, g), Map(BOOL, BOOL * BOOL, lambda h, b: (b, b))
            yield "running twice is copying", self.pair(m, m), self.map(copy, m)

    assert check_laws(Deterministic, laws=["copy"]).proved


class Counting(Monad):
    """A writer monad on the integers, whose elements can only be sampled."""

    base = Inj

    def unit(self, X, g, x):
        return Computation(self, X, g, lambda s: (x, 0))

    def bind(self, m, Y, k):
        def run(s):
            x, n = m(s)
            y, more = k(Inj.identity(m.world), x)(s)
            return y, n + more

        return Computation(self, Y, m.world, run)

    def act(self, e, m):
        return Computation(self, m.type, e.cod, lambda s: (m.type.act(e, m(s)[0]), m(s)[1]))

    def arbitrary(self, X, g, given):
        return given.pick(X.at(g)), given.sample(lambda random: random.randrange(100))


def test_an_override_of_any_operation_is_validated():
    class Doubled(LocalState):
        def get(self, g, a):
            return self.computation(BOOL, g, lambda s: {(g, s[a], s): 2})

    with pytest.raises(MonadFault, match="one certain outcome"):
        check_laws(Doubled, laws=["get-naturality"])


def test_generic_elements_that_are_too_large_are_refused():
    with (
        max_states(5),
        pytest.raises(LimitExceeded, match=r"right-unit, at .* smaller bound.*: --functions"),
    ):
        check_laws(laws=["right-unit"], reduce=False)


def test_samples_never_make_a_proof():
    report = check_laws(Counting, laws=["associativity", "affineness"], types=["bool"])
    assert (report["associativity"].verdict, report["associativity"].samples) == ("tested", 30)
    assert report.refuted == ["affineness"]


FAULTS = {
    "raises": ("return 1 // 0", "ZeroDivisionError"),
    "orders a weight": ("return super().flip(g, θ if θ < 1 else 0)", "has no order"),
    "compares a weight": ("return super().flip(g, 0 if θ == 1 else θ)", "may or may not equal"),
    "uses a float": ("return super().flip(g, θ * 0.5)", "not an exact weight"),
    "returns nothing": ("return None", "must return a Computation"),
    "exits": ("raise SystemExit(0)", "SystemExit"),
    "has too much mass": (
        "return self.computation(BOOL, g, lambda s: {(g, True, self.store.initial(g, s)): 2})",
        "weights that sum to 1",
    ),
    "has mass that depends on θ": (
        "return self.computation(BOOL, g, lambda s: {(g, True, self.store.initial(g, s)): θ})",
        "weights that sum to 1",
    ),
    "has the wrong type": (
        "return self.computation(BOOL, g, lambda s: {(g, 'x', ()): 1})",
        "no value of type bool",
    ),
}


@pytest.mark.parametrize("reduce", [False, True])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_names_the_law_the_world_and_the_line(fault, reduce, tmp_path):
    line, cause = FAULTS[fault]
    source = ["from coend import Memo", "from presheaf import BOOL", "class Mine(Memo):"]
    file = tmp_path / "mine.py"
    file.write_text("\n".join([*source, f"    def flip(self, g, θ): {line}"]), "utf-8")
    with pytest.raises(MonadFault) as raised:
        check_laws(f"{file}:Mine", laws=["flip-naturality"], reduce=reduce)
    assert str(raised.value).startswith("flip-naturality, at ∅ ↪ ")
    assert cause in str(raised.value)
    assert str(raised.value).endswith("mine.py, line 4)")
