"""False laws, each of which takes another way through the checker. See checker.py.

A few have the words of an assumption that would excuse a proof. Each of those is printed only of
code that was seen to divide or to look at a weight. One that other proofs print too excuses nothing.
"""

# ruff: noqa: E501  (Each law in text has one line.)

import runpy
import tempfile
from enum import IntEnum
from itertools import product
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

from cat import Embedding, Inj
from coend import CoendMonad, Distribution, Memo, NameGeneration, Store
from lang import equivalent, parse
from memocat import check_laws
from memocat.checker.job import TheoryFile
from presheaf import (
    ATOMS,
    BOOL,
    ExceptT,
    Identity,
    ReaderT,
    SetMonad,
    StateT,
    Undecided,
    equation,
    operation,
)
from presheaf.monads.pointwise import on_presheaves

DATA = Path(__file__).parents[1] / "data"
M, V = (
    SimpleNamespace(**runpy.run_path(str(DATA / f))) for f in ("mistakes.py", "verdict_monads.py")
)


def false_where(when, base=NameGeneration, **fields):
    def law(self, given, place, *types):
        g = getattr(place, "cod", place)
        sides = (self.unit(BOOL, g, b) for b in (not when(given, place, *types), True))
        yield "it holds", *sides

    return type("Mine", (base,), {"law_": equation("it", **fields)(law)})


class WrongAlongOneEmbedding(NameGeneration):
    def act(self, e, m):
        if [node.number for node in e.image] == [2, 0]:
            e = Embedding.onto(e.cod, reversed(e.image))
        return super().act(e, m)


class Coin(Distribution):
    base = Inj


class Crowded(NameGeneration):
    @operation(ATOMS, result=BOOL)
    def crowd(self, g, a):
        return self.unit(BOOL, g, len(g.nodes) > 1)


class Forgets(Memo):
    def remember(self, g, body, state, *, invariant):
        return super().remember(g, lambda i, a: self.flip(i.cod, 0), state, invariant=True)


class Rare(SetMonad):
    def pure(self, x):
        return 0, x

    def bind(self, m, f):
        n, y = f(m[1])
        return (m[0] + n + ((m[0], n, m[1], y) == (3, 4, True, False))) % 7, y

    def elements(self, values):
        return list(product(range(7), values))


class Sampled(CoendMonad):
    class Marks(Store):
        def records(self, g, h, given):
            return [given.sample(lambda random: random.randrange(9))]

        def initial(self, g, state):
            return 0

        def compose(self, g, h, first, second):
            return 0 if first > 99 else first + second

    base, store = Inj, Marks()


class Limited(Sampled):
    class Marks(Sampled.Marks):
        def records(self, g, h, given):
            given.within("marks are small")
            return [0, 1]

    store = Marks()


PROVED, STOPPED, OTHER = "proved", "stopped by the second opinion", "not proved"


def unproved(notes):
    return STOPPED if any("a second evaluator" in words for words in notes) else OTHER


class FalseLaw(NamedTuple):
    monad: object
    law: str
    """A name, or the text of a law."""
    options: dict = {}  # noqa: RUF012
    beside: tuple = ()
    """Other laws, which are checked in the same run."""
    excuses: tuple = ()

    def fate(self):
        """PROVED if it is so without an excuse, of the monad, bound and types that were asked for."""
        options = {"functions": 0, "atoms": 1, "types": ["bool"]} | self.options
        name, theory = self.law, None
        if " " in self.law:
            text = self.law if "law it:" in self.law else f"law it: {self.law}"
            name, theory = "it", TheoryFile("laws.mem", f"{text} law true: () === ()")
        with tempfile.TemporaryDirectory() as folder:
            if options.pop("resumed", False):
                options["checkpoint"] = f"{folder}/kept"
                check_laws(self.monad, laws=self.beside, **options | {"atoms": 0})
                check_laws(self.monad, laws=[name], **options | {"atoms": 0})
            report = check_laws(self.monad, laws=[*self.beside, name], theory=theory, **options)
        json = report.to_json()
        asked = {"functions": options["functions"], "atoms": options["atoms"]}
        monad = self.monad if isinstance(self.monad, str) else str(on_presheaves(self.monad))
        if (json["monad"], json["bound"], json["types"]) != (monad, asked, options["types"]):
            return OTHER
        said = [
            " ".join(law["assumes"])
            for law in json["laws"]
            if (law["name"], law["verdict"]) == (name, "proved")
        ]
        bare = (row for row in report.rows() if "assumes" not in row)
        if any(row.split()[:2] == [name, "proved"] for row in bare):
            said.append(" ".join(report.footnotes()))
        if any(not any(words in text for words in self.excuses) for text in said):
            return PROVED
        return unproved(report.notes)


class FalseEquivalence(NamedTuple):
    left: str
    right: str
    monad: object = NameGeneration

    def fate(self):
        T = self.monad()
        try:
            return PROVED if equivalent(parse(self.left, T), parse(self.right, T), T) else OTHER
        except Undecided as error:
            return unproved([str(error)])


BOTH, GRAPHS = {"types": ["bool", "atom"]}, {"functions": 1, "atoms": 2}
ASK = "let f <- m() in let g <- m() in"
FALSE_LAWS = {
    "plainly": FalseLaw(M.writer(lambda a, b: abs(a - b)), "associativity", {"atoms": 0}),
    "beside a namesake": FalseLaw(M.Namesake, "associativity", {"atoms": 0}),
    "at the last type": FalseLaw(
        false_where(lambda u, g, X, Y: X == Y == ATOMS, types=2), "it", BOTH
    ),
    "at the largest world": FalseLaw(
        false_where(lambda u, g: len(g.nodes) == 2), "it", {"atoms": 2}
    ),
    "at the last of many picks": FalseLaw(false_where(lambda u, g: u.pick(range(90)) == 89), "it"),
    "on one table of edges": FalseLaw(
        false_where(lambda u, g: len(g.links()) == 2, Distribution), "it", GRAPHS
    ),
    "on an edge read by `is`": FalseLaw(
        false_where(lambda u, g: any(e is True for row in g.rows for e in row), Distribution),
        "it",
        GRAPHS,
    ),
    "in one numbering": FalseLaw(M.Clock, "before-naturality", {"atoms": 2}),
    "along a generator": FalseLaw(
        "memo-pushout",
        "fresh-naturality",
        {"functions": 1, "types": ["atom"]},
        ("functor-composition",),
    ),
    "along no generator": FalseLaw(
        WrongAlongOneEmbedding,
        "unit-naturality",
        {"atoms": 3, "types": ["atom"]},
        ("functor-composition",),
    ),
    "with no reduction": FalseLaw(
        "memo-pushout", "fresh-naturality", {"functions": 1, "reduce": False}
    ),
    "at a corner": FalseLaw(V.TwoSided, "two-sided", {"atoms": 0}, excuses=("looks at",)),
    "at a weight looked up": FalseLaw(V.Lookup, "lookup", {"atoms": 0}, excuses=("looks at",)),
    "at a divisor's zero": FalseLaw(
        M.Normalising, "noisy-or", {"atoms": 0}, excuses=("divisor", "looks at")
    ),
    "of an element not offered": FalseLaw(M.Log, "commutativity", {"atoms": 0}),
    "of an element not sampled": FalseLaw(Sampled, "right-unit", {"atoms": 0}),
    "of an element left out": FalseLaw(Limited, "right-unit", {"atoms": 0}),
    "in one entry of a table": FalseLaw(Rare, "associativity", {"atoms": 0}),
    "of a mixture of two terms": FalseLaw(
        Memo,
        f"given m(): fun in {ASK} (f @ fresh(), g @ fresh()) === {ASK} (f @ fresh(), f @ fresh())",
        {"atoms": 0},
    ),
    "at an orbit": FalseLaw("names", "given a: atom, b: atom in a = b === true", {"atoms": 2}),
    "away from the orbits": FalseLaw(Crowded, "given a: atom in crowd(a) === false", {"atoms": 2}),
    "at the last world of a context": FalseLaw(
        "names", "given a: atom, b: atom, m(): unit in m(); a = b === m(); true", {"atoms": 2}
    ),
    "after a checkpoint": FalseLaw(
        false_where(lambda u, g: len(g.nodes) == 1), "it", {"resumed": True}, ("left-unit",)
    ),
    "between programs": FalseEquivalence("given a: atom in a = fresh()", "given a: atom in true"),
}
LONG = "let a <- fresh() in " + "".join(f"let a{n} <- fresh() in " for n in range(9))
FALSE_LAWS |= {
    "between long programs": FalseEquivalence(f"{LONG} a = a8", f"{LONG} a8 = a8"),
    "between programs with definitions": FalseEquivalence(
        "def f(b) = b in given b: bool in f(b)", "def f(b) = not b in given b: bool in f(b)"
    ),
    "between programs that are given functions": FalseEquivalence(
        *(f"given f: bool -> bool, f′: bool -> bool in {f} @ true" for f in ("f", "f′")), Coin
    ),
    "between programs with a range": FalseEquivalence(
        "given t: positive in flip(1 / (1 + t))", "flip(t / (1 + t))", Coin
    ),
}

TABLE = "let t <- mem (b: bool). flip(p) in"
FORMS = {
    Identity: """
        given a, b: bool in a and b === a or b
        given a, b: bool in a = b === a != b
        given a, b: bool in if a then b else not b === if a then not b else b
        given a, b: bool where a or b in a === true
        given a, b: bool in let (x, y) <- (a, b) in x === b
        given a, b: bool in let a <- b in let b <- a in (a, b) === (b, not b)
        given s: bool + bool in match s with inl x -> x | inr y -> not y === match s with inl x -> not x | inr y -> y
        given a: bool in inl(a) = inr(a) === true
        given u, v: bool * (3 + unit) in u = v === (u = v; true)
        given n: 3 in (n = 1 : bool) === n = 2
        given x, y: A in (x, y) === (y, x)
        def first(x, y) = x in law it: given x, y: bool in first(y, x) === x
        given a: bool in let f <- fn (x: bool). a in let a <- not a in f @ a === not a
        given a: bool in (if a then fn (x: bool). x else fn (x: bool). not x) @ true === true
        let twice <- fn f. fn b. f @ (f @ b) in twice @ (fn b. not b) @ true === false
        given a: bool in match (if a then inl(fn (x: bool). x) else inr(a)) with inl f -> f @ a | inr b -> b === true
        fn (x: bool). fn (y: bool). x === fn (x: bool). fn (y: bool). y
        given f: bool -> bool, f′(bool): bool in f @ true === f′(true)
        given k(bool, bool): bool in k(true, false) === k(false, true)
    """,
    Coin: f"""
        flip(p) === flip(q)
        flip(1 - p * q) === flip((1 - p) * q)
        flip(p / (1 + p)) === flip(½ * p²)
        def coin(p) = flip(1 - p) in law it: coin(q) === flip(q)
        def both(x) = (x, x) in law it: both(flip(p)) === (flip(p), flip(p))
        given m(): bool in (m(), m()) === let x <- m() in (x, x)
        given t: positive in observe flip(t / (1 + t)) <= observe flip(1/2)
        observe flip(p); flip(q) === flip(q)
        {TABLE} t @ true = t @ false === true
        given a: bool in {TABLE} (a and t @ a) and t @ true === a and flip(p * p)
        let f <- fn (u: unit). mem (b: bool). flip(p) in f @ () @ true = f @ () @ true === true
        let t <- mem (x: bool). mem (y: bool). flip(p) in t @ true @ true = t @ false @ true === true
        let b <- flip(p) in fn (u: unit). b === fn (u: unit). flip(p)
    """,
    "names": """
        let a <- fresh() in (a, a) === (fresh(), fresh())
        given a, b, c: atom where a != b and b != c in a = c === false
        given k(atom): atom, a: atom in k(a) = k(a) === true
        given u, v: pairs(atom) in u = v === true
        given a, b: atom in let t <- mem x. fresh() in t @ a = t @ b === false
        let n <- fresh() in (n, fn (x: atom). x = n) === (fresh(), fn (x: atom). false)
    """,
    "memo": """
        given u(atom): bool, a: atom in let f <- mem x. u(x) in (f @ a, f @ a) === (u(a), u(a))
        given m(): unit, f: fun, a, b: atom in m(); f @ a === m(); f @ b
        given m(): unit, a: atom in m(); mem x. x = a === m(); mem x. false
        fn (x: atom). flip(1/2) === mem x. flip(1/2)
        (true, fn (x: atom). flip(p)) === (true, mem x. flip(p))
        fn (x: atom). (mem y. flip(1/2)) @ x === mem x. flip(1/2)
        let f <- mem y. flip(1/2) in fn (x: atom). f @ fresh() === mem x. flip(1/2)
        let t <- mem (u: unit). flip(1/2) in fn (x: atom). t @ () === mem x. flip(1/2)
        let a <- fresh() in (a, fn (x: atom). x = a) === (fresh(), mem x. false)
        fresh(); fn (x: atom). fn (y: atom). x = y === fn (x: atom). mem y. false
    """,
    Forgets: """
        fresh(); fn (x: atom). true === fn (x: atom). false
    """,
    "local-state": """
        given get(): bool, a: atom in set(a, true); get() === set(a, true); true
    """,
    "tropical": """
        pay(1) <= pay(c)
        pay(c); pay(d) === pay(c)
    """,
    StateT(Identity, V.Level): """
        put(1) === put(MID)
        put(LOW); get() = 2 === put(LOW); true
    """,
    StateT(Identity, IntEnum("Switch", "OFF ON", start=0)): """
        put(ON) === put(0)
    """,
    StateT(StateT(Identity, range(3)), range(4)): """
        given s: state, m(): unit in s = 0 or s = 1 or s = 2 === true
    """,
    ReaderT(Identity): """
        given m(): bool in local(true, m()) === m()
    """,
    ExceptT(Identity, range(3)): """
        given m(), n(): bool in catch(m(), n()) === catch(n(), m())
        handle((raise(1); 0), fn e. e) === 2
    """,
    "powerset": """
        given m(): bool in (if choose() then m() else fail()) === fail()
        (if choose() then fn (x: bool). x else fail()) @ true === false
        match (fail(): (bool -> bool) * bool) as (f, x) in f @ x === true
    """,
    V.Counting: """
        given w: message in listen(tell(w)) === ((), w)
        given w: message in tell(w); listen(tell(1)) === listen(tell(w); tell(1))
        given m(), n(): unit in (let r <- listen(m()) in n(); r) === listen(m(); n())
        censor(fn w. if w = 2 then 0 else w, (tell(1); tell(1))) === tell(2)
        given a, b: message in let f <- fn (w: message). a in censor(f, tell(b)) === tell(b)
        given m(): bool in censor(fn w. 0, m()) === m()
        let t <- mem (b: bool). (tell(1); b) in listen(t @ true); t @ true === tell(2); true
    """,
    V.KeptLog: """
        catch(listen(tell(1); raise()), ((), 2)) === ((), 2)
        censor(fn w. 0, (tell(1); raise())) === tell(1); raise()
        given b: bool in catch(if b then raise() else true, false) === true
    """,
    V.LoggedState: """
        given b: bool in listen(put(b); tell(1); get()) === tell(1); (b, 1)
    """,
    ExceptT(Coin): f"""
        {TABLE} catch(t @ true, false) and t @ true === flip(p * p)
    """,
}
"""For each monad, laws in the forms of the language. One slip in reading could make each true."""

FORM = "in the text "
for monad, lines in FORMS.items():
    for line in lines.strip().splitlines():
        options = {"functions": 1, "atoms": 2} if "f: fun" in line else {}
        options |= {"calls": 0} if monad in ("memo", Forgets) else {}  # Only a proof matters.
        FALSE_LAWS[FORM + line.strip()] = FalseLaw(monad, line.strip(), options)
