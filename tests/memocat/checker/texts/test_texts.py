"""A law in text means what its author wrote."""

import re
import runpy
from enum import Enum, IntEnum
from fractions import Fraction
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest

from cat import IllFormed, Inj, MemocatError
from coend import CoendMonad, Distribution, LocalState, NameGeneration, Store, Tropical
from lang import ProgramError, equivalent, parse, parse_term, run
from lang.parser import parse_file
from memocat import check_laws
from memocat.checker.job import TheoryFile
from presheaf import (
    ATOMS,
    BOOL,
    UNIT,
    Constant,
    ExceptT,
    Identity,
    MonadFault,
    Monoid,
    Pointwise,
    ReaderT,
    SetMonad,
    StateT,
    WriterT,
    operation,
)

V = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[3] / "data/verdict_monads.py")))


def check(T, text, **options):
    text = text if "law " in text else f"law it: {text}"
    options = {"functions": 0, "atoms": 1, "types": ["bool"]} | options
    return check_laws(T, theory=TheoryFile("t.mem", text), **options).laws[0]


def verdict(T, text, **options):
    return check(T, text, **options).verdict


# Spellings.


@pytest.mark.parametrize(
    ("pasted", "typed"),
    [
        ("flip(½)", "flip(1/2)"),
        ("flip(1 − ⅓·p)", "flip(1 - 1/3 * p)"),
        ("flip(p₁² × q)", "flip(p₁ * p₁ * q)"),
        ("flip((1 - p)²)", "flip((1 - p) * (1 - p))"),
        ("flip(1/2²)", "flip(1/4)"),
        ("flip(1 / p^2 ⋅ q^0)", "flip(1 / (p * p) * 1)"),
        ("flip(¾³)", "flip(27/64)"),
        ("pay(c², ½)", "pay(c * c, 1/2)"),
        ("¬a ∧ b ∨ c ≠ d", "not a and b or not c = d"),
        ("a != b", "not a = b"),
        ("let (x, y) <- t in u", "match t as (x, y) in u"),
        ("let (x, y, z) <- t in u", "match t as (x, z) in match z as (y, z) in u"),
    ],
)
def test_a_spelling_gives_the_same_tree(pasted, typed):
    assert parse_term(pasted) == parse_term(typed)


def test_a_law_may_share_types_and_use_the_square_sign():
    (law,) = parse_file("law it: given a, b: atom, m(), k(atom): bool in m() ⊑ k(a)").laws
    assert str(law) == "given a: atom, b: atom, m(): bool, k(atom): bool in m() <= k(a)"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("flip(½p)", "put '*' between"),
        ("flip(p²q)", "put '*' between"),
        ("flip(²)", "a fraction or a power"),
        ("flip(2p)", "a product is written"),
        ("flip(p^q)", "a whole number"),
        ("flip(p^0.5)", "a whole number"),
        ("flip(p⁻¹)", "one whole number"),
        ("flip(p^2^3)", "one whole number"),
        ("flip(p^5000)", "200 operators"),
        ("flip(½^99999999)", "10,000 at most"),
    ],
)
def test_what_cannot_be_read_is_refused(text, words):
    with pytest.raises(ProgramError, match=re.escape(words)):
        parse(text)


def test_a_name_that_the_file_binds_stays_a_name():
    assert run(parse("let x² <- flip(½) in x²")) == run(parse("flip(1/2)"))
    assert run(parse("def coin(p²) = flip(p²) in coin(q³)")) == run(parse("flip(q * q * q)"))


def test_names_that_differ_in_font_stay_apart_with_a_warning(capsys):
    assert verdict("distribution", "flip(µ) === flip(μ)") == "refuted"
    assert "t.mem:1:26: warning: 'μ' and 'µ' differ only in their font" in capsys.readouterr().err
    assert len(parse_file("flip(p) and flip(𝑝) and flip(𝑝)  # 𝐩").warnings) == 1
    assert not parse_file("law it: given x₀: 𝔸, x0: A in x₀ === x₀").warnings


# Invented names.

INVENTED = [
    "t",
    "t_2",
    "x",
    "x_2",
    "_",
    "f′",
    "f′′",
    "get′",
    "l",
    "r",
    "y",
    "a",
    "same",
    "w1",
    "β1",
]
HOLES = [
    ("distribution", "given f: bool -> bool, N(bool): bool in f @ true === N(true)", "refuted"),
    ("distribution", "given f: bool -> bool, N: bool in f @ N === let c <- N in f @ c", "proved"),
    ("distribution", "given m(): bool in m() and flip(N) === flip(N) and m()", "proved"),
    ("distribution", "given N: bool in (fn (x: bool). x) === (fn (z: bool). N)", "refuted"),
    ("names", "given N: atom in (mem z. fresh()) @ N = N === false", "proved"),
    ("local-state", "given get(): bool, N(): bool in get() === N()", "refuted"),
    ("distribution", "inl((flip(N), fn (b: bool). b)) === inl((true, fn (b: bool). b))", "refuted"),
]


@pytest.mark.parametrize("name", INVENTED)
def test_no_name_of_the_users_changes_a_verdict(name):
    found = [verdict(T, text.replace("N", name), atoms=0) for T, text, _ in HOLES]
    assert found == [right for *_, right in HOLES]


def test_nor_does_it_in_an_equivalence():
    left = parse("given f: bool -> bool, f′: bool -> bool in f @ true", T := Distribution())
    assert not equivalent(left, parse("given f: bool -> bool, f′: bool -> bool in f′ @ true", T), T)


def test_an_operation_called_inl_is_no_part_of_an_experiment():
    class Odd(NameGeneration):
        @operation(BOOL, result=BOOL)
        def inl(self, g, b):
            return self.unit(BOOL, g, False)

    side = "fresh(); fn (z: bool + unit). match z with inl b -> {} | inr u -> false".format
    assert verdict(Odd, f"({side('b')}) === ({side('false')})") == "refuted"


def test_a_counterexample_has_the_authors_names():
    found = check("distribution", "given f: bool -> bool in f @ true === true").counterexample
    assert [name for name, _ in found.given] == ["f(true)"]


# Numerals, and the types of a stack.

Switch, Door = IntEnum("Switch", "OFF ON", start=0), IntEnum("Door", "SHUT OPEN", start=0)
Colour = Enum("Colour", "RED GREEN BLUE")


@pytest.mark.parametrize(
    ("values", "text", "right"),
    [
        (V.Level, "put(3) === put(HIGH)", "proved"),
        (V.Level, "put(2); get() = HIGH === put(2); false", "proved"),
        (Switch, "put(ON) === put(1)", "proved"),
        (Switch, "put(OFF); get() === put(0); ON", "refuted"),
        (
            (Fraction(1, 2), Fraction(1), Fraction(2)),
            "put(2); get() = 1 === put(2); false",
            "proved",
        ),
        ((1.0, 0.0), "put(1); get() === put(1); true", "proved"),
        (Colour, "put(0) === put(RED)", "proved"),
    ],
)
def test_a_numeral_is_a_number_where_there_are_numbers(values, text, right):
    assert verdict(StateT(Identity, values), text) == right


@pytest.mark.parametrize("values", [V.Level, (-1, -2), (0.5, 1.5), (Fraction(1, 3), "none")])
def test_and_is_then_never_a_place(values):
    with pytest.raises(ProgramError, match="no value of that type"):
        check(StateT(Identity, values), "put(0) === put(0)")


def test_two_enumerations_of_the_same_numbers_keep_their_names():
    T = ReaderT(StateT(Identity, Switch), Door)
    assert verdict(T, "put(ON); local(OPEN, ask()) === put(1); true") == "proved"


def modulo(n):
    return Monoid(0, lambda a, b: (a + b) % n, range(n))


@pytest.mark.parametrize(
    ("T", "name", "size"),
    [
        (V.Layers, "state", 4),
        (V.Layers, "state_1", 3),
        (V.Layers, "state′", 4),
        (StateT(StateT(Identity, range(3))), "state", 2),
        (StateT(ExceptT(StateT(Identity, range(3))), range(4)), "state_2", 3),
        (ExceptT(ExceptT(Identity, range(3)), range(4)), "error", 4),
        (ReaderT(StateT(Identity, range(3)), range(3)), "environment", 3),
        (WriterT(WriterT(Identity, modulo(3)), modulo(4)), "message", 4),
        (WriterT(WriterT(Identity, modulo(3)), modulo(4)), "message_1", 3),
    ],
)
def test_a_stacks_types_go_by_their_layers(T, name, size):
    (X,) = (parse(f"given s: {name} in s", T).type,)
    assert parse(f"given s: {size if size > 2 else 'bool'} in s", T).type == X


def test_a_transformers_type_hides_that_of_the_lowest_monad():
    class Own(Identity):
        @operation(Constant(("a", "b", "c"), "state"), result=UNIT)
        def note(self, s):
            return ()

    law = "given s: state, z: state_1 in put(s); note(z); get() === put(s); s"
    assert verdict(StateT(Own, range(4)), law) == "proved"


# Ranges.


@pytest.mark.parametrize(
    ("T", "text", "right", "said"),
    [
        (
            "distribution",
            "observe flip(t / (1 + t)) <= observe flip(½)",
            "proved",
            "t lies in [0, 1]",
        ),
        (
            "distribution",
            "given t: positive in observe flip(t / (1 + t)²) <= observe flip(¼)",
            "proved",
            "t lies in (0, ∞)",
        ),
        (
            "distribution",
            "given t: positive in flip(t) === not flip(1 - t)",
            "proved",
            "its operation",
        ),
        ("distribution", "given t: positive in observe flip(t) <= true", "tested", "its operation"),
        (
            "distribution",
            "given t: nonnegative in flip(t / (2 + t) / (2 - t) * (2 - t)) === flip(t / (2 + t))",
            "proved",
            "2 - t is not 0",
        ),
        ("tropical", "pay(c); pay(d) === pay(c + d)", "proved", "c and d lie in [0, ∞)"),
        ("tropical", "pay(1) <= pay(c)", "refuted", ""),
        ("tropical", "given c, d: nonnegative in pay(c - d); pay(d) === pay(c)", "tested", "c - d"),
    ],
)
def test_a_parameter_has_one_range(T, text, right, said):
    found = check(T, text)
    assert (found.verdict, said in " ".join(found.assumes)) == (right, True)


def test_a_program_may_declare_a_range_and_must_keep_to_it():
    program = parse("given t: positive in flip(1 / (1 + t))")
    assert str(program).startswith("given t: positive in") and len(run(program)) == 2
    assert equivalent(program, parse("not flip(t / (1 + t))"))
    with pytest.raises(ProgramError, match=re.escape("must lie in [0, 1], but it is")):
        parse("given t: positive in flip(t)")
    with pytest.raises(ProgramError, match="the same range"):
        equivalent(program, parse("given t: nonnegative in flip(1 / (1 + t))"))


class Rates(Distribution):
    @operation(parameters=["r"], ranges={"r": "positive"}, result=BOOL)
    def race(self, g, r):
        return self.flip(g, r / (1 + r))

    @operation(parameters=["θ"], result=BOOL)
    def coin(self, g, θ):
        return self.flip(g, θ)


def test_an_operation_may_declare_a_range():
    assert verdict(Rates, "observe race(r) <= observe flip(½)") == "refuted"
    found = check_laws(Rates, laws=["race-naturality"], functions=0, atoms=1).laws[0]
    assert found.proved and "r lies in (0, ∞)" in " ".join(found.assumes)
    assert verdict(Rates, "given t: positive in coin(t) === flip(t)") == "proved"
    with pytest.raises(ProgramError, match=re.escape("a number in (0, ∞)")):
        parse("race(0)", Rates())
    for ranges in ({"r": "large"}, {"s": "positive"}, ["r"]):
        with pytest.raises(IllFormed, match="range"):
            operation(parameters=["r"], ranges=ranges)


def test_a_type_called_positive_wins():
    T = StateT(Identity, Constant(("one", "two", "many"), "positive"))
    assert verdict(T, "given n: positive in put(n); get() === put(n); n") == "proved"


def test_a_monad_of_costs_keeps_its_range_for_operations_of_your_own():
    class Tolls(Tropical):
        @operation(parameters=["c"], result=UNIT)
        def toll(self, g, c):
            return self.weigh(g, c)

    assert verdict(Tolls, "toll(1) <= toll(c)") == "refuted"


# An outcome must be an element.


class Sets(V.NoReturn):
    def bind(self, m, f):
        return frozenset(y for x in m for y in f(x))


class NoPure(Sets):
    def pure(self, x):
        frozenset([x])


class OneBranch(Sets):
    def bind(self, m, f):
        return super().bind(m, f) if len(m) < 2 else None


class Texts(Sets):
    def bind(self, m, f):
        return "to do"


class NoTable(V.Untabulated):
    def tabulate(self, m, values):
        [m(r) for r in (False, True)]


class NoLog(CoendMonad):
    class Lines(Store):
        def compose(self, g, h, first, second):
            first + second

    base, store = Inj, Lines()

    @operation(BOOL)
    def tell(self, g, b):
        return self.computation(UNIT, g, lambda state: {(g, (), (b,)): 1})


@pytest.mark.parametrize(
    ("T", "text"),
    [
        (NoPure, "true === false"),
        (OneBranch, "choose(); true === choose(); false"),
        (Texts, "choose(); true === choose(); false"),
        (StateT(V.NoReturn), "choose(); true === choose(); false"),
        (NoTable, "ask() === not ask()"),
        (NoLog, "tell(true); () === tell(false); ()"),
    ],
)
def test_what_is_no_element_proves_nothing(T, text):
    with pytest.raises(MonadFault, match=r"no element|`return`|NoneType"):
        check(T, text)


def test_nor_an_equivalence():
    T = Pointwise(V.NoReturn)
    with pytest.raises(MemocatError, match="no element"):
        equivalent(parse("choose(); true", T), parse("choose(); false", T), T)


def test_none_may_be_an_element():
    class Maybe(SetMonad):
        def pure(self, x):
            return (x,)

        def bind(self, m, f):
            return m and f(*m)

        def elements(self, values):
            return [None, *product(values)]

        @operation(result=UNIT)
        def stop(self):
            return None

    assert verdict(Maybe, "stop(); true === stop(); false") == "proved"


# Reads that Python cannot trap.


@pytest.mark.parametrize(
    "is_crowded",
    [
        lambda row: sum(True is edge for edge in row) >= 3,
        lambda row: sum(False is edge for edge in row) >= 3,
        lambda row: sum(isinstance(edge, int) for edge in row) >= 3,
        lambda row: len(row) >= 3 and row[0] is row[1] is row[2],
    ],
)
def test_an_edge_that_is_read_unseen_shows_at_the_extremes(is_crowded):
    class Mine(Distribution):
        @operation(ATOMS)
        def crowded(self, g, a):
            return self.unit(BOOL, g, is_crowded(g.row(a)))

    assert check_laws(Mine, laws=["crowded-naturality"], functions=3, atoms=2).refuted


def test_so_does_a_cell():
    class Mine(LocalState):
        @operation()
        def crowded(self, g):
            return self.computation(
                BOOL,
                g,
                lambda s: self.unit(BOOL, g, sum(True is s[a] for a in g.nodes) >= 4)(s).map(
                    lambda c: (c.world, c.value, c.record)
                ),
            )

    assert check_laws(Mine, laws=["crowded-naturality"], atoms=4).refuted


def test_a_refutation_names_the_assumption_that_causes_it():
    table = "let t <- mem (b: bool). flip(½) in"
    kept = f"{table} catch((if t @ true then true else raise(); true), t @ true) === flip(½)"
    found = check(V.Coins, kept)
    assert found.refuted and "keeps only the entries" in " ".join(found.assumes)
