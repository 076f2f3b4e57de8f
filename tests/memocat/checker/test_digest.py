"""A fingerprint changes with all that the monad can reach, and with nothing else."""

import os
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import pytest

from memocat import MONADS
from memocat.checker.digest import Fingerprint

ROOT = Path(__file__).parents[3]
PRELUDE = """
import collections, dataclasses, enum, functools, math, os, re, types
from fractions import Fraction
from cat import Inj, Names, Worlds
from coend import Distribution, Store
from presheaf import Constant, Dist, operation
def monad(**body): return type("M", (Distribution,), body)()
"""
PLACES = {
    "closure": "T = (lambda v: monad(f=lambda s: v))(V)",
    "default": "T = monad(f=lambda s, v=V: v)",
    "keyword default": "T = monad(f=lambda s, *, v=V: v)",
    "class attribute": "T = monad(v=V)",
    "instance": "T = monad(); T.v = V",
    "toolkit's instance": "T = Distribution(); T.v = V",
    "global": "T = monad(f=lambda s: V)",
    "global, deep within": "def g(): return [V for _ in 'a']\nT = monad(f=lambda s: g())",
    "globals()": "T = monad(f=lambda s: globals()['V'])",
    "store": "s = Store(); s.v = V; T = monad(store=s)",
    "base": "b = Worlds(Names(0)); b.v = V; T = monad(base=b)",
    "superclass": "class B(Distribution): v = V\nclass M(B): pass\nT = M()",
    "slot": "class S: __slots__ = ('v',)\ns = S(); s.v = V; T = monad(s=s)",
    "unpickled": "class S: __getstate__ = lambda s: None\ns = S(); s.v = V; T = monad(s=s)",
    "hidden from repr": "@dataclasses.dataclass\nclass S: v: int = dataclasses.field(repr=False)\n"
    "T = monad(s=S(V))",
    "partial": "T = monad(f=functools.partial(max, V))",
    "partialmethod": "T = monad(f=functools.partialmethod(max, V))",
    "bound method": "T = monad(f={0: V}.get)",
    "property": "T = monad(p=property(lambda s: V))",
    "cached property": "T = monad(p=functools.cached_property(lambda s: V))",
    "static method": "T = monad(f=staticmethod(lambda: V))",
    "cached function": "T = monad(f=functools.cache(lambda s: V))",
    "stale cache": "f = functools.cache(lambda: V); f(); V = 0; T = monad(f=f)",
    "bounded cache": "f = functools.lru_cache(4)(lambda n: V); f(0); V = 0; T = monad(f=f)",
    "dispatch": "f = functools.singledispatch(lambda x: 0); f.register(int, lambda x: V)\n"
    "T = monad(f=f)",
    "function's attribute": "f = lambda s: 0; f.v = V; T = monad(f=f)",
    "operation's type": "T = monad(f=operation(Constant((V,)))(lambda s, g, x: 0))",
    "enum": "E = enum.Enum('E', {'a': V, 'b': 9}); T = monad(e={E.a, E.b})",
    "sentinel": "a, b = object(), object(); T = monad(a=a, b=b, c=[0, a, b][V])",
    "cycle": "xs = [V]; xs.append(xs); T = monad(xs=xs)",
    "set": "T = monad(s={'a', 'b', 'c', frozenset({V, 'd', 'e'})})",
    "mapping": "T = monad(d=collections.defaultdict(list, a=types.SimpleNamespace(v=V)))",
    "counter": "T = monad(d=collections.Counter(a=V))",
    "named tuple": "T = monad(t=collections.namedtuple('P', 'v')(V))",
    "weights": "T = monad(d=Dist({0: Fraction(V, 3)}))",
    "pattern": "T = monad(r=re.compile('a' * V))",
    "library's function": "T = monad(f=[0, math.sin, math.cos][V])",
    "module": "m = types.ModuleType('mine'); m.v = V; T = monad(f=lambda s: m.v)",
    "environment": "os.environ['NOISE'] = str(V); T = monad(f=lambda s: os.environ['NOISE'])",
    "getenv": "os.environ['NOISE'] = str(V); T = monad(f=lambda s: os.getenv('NOISE'))",
}


def fingerprint(text, value=1):
    module = ModuleType("notebook")
    exec(f"{PRELUDE}V = {value}\n{text}", vars(module))
    return Fingerprint.of(module.T)


@pytest.mark.parametrize("place", PLACES)
def test_a_value_counts_wherever_it_is_kept(place, monkeypatch):
    monkeypatch.setenv("NOISE", "")
    one, again, two = (fingerprint(PLACES[place], value) for value in (1, 1, 2))
    assert one.doubts == ()
    assert one.whole == again.whole != two.whole


def test_a_global_that_is_never_read_does_not_count():
    assert fingerprint("T = monad()", 1).whole == fingerprint("T = monad()", 2).whole


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("T = monad(f=lambda s: open('table').read())", "calls open"),
        ("T = monad(f=lambda s, p=None: p.read_text())", "calls read_text"),
        ("T = monad(f=lambda s: eval('V'))", "calls eval"),
        ("from importlib import import_module as get\nT = monad(f=lambda s: get('a'))", "import"),
        ("import sys\nT = monad(f=lambda s: sys.modules['a'])", "sys.modules"),
        ("class S: __dict__ = property(lambda s: 1 / 0)\nT = monad(s=S())", "cannot be read"),
        ("T = monad(g=(n for n in range(3)))", "holds a generator"),
    ],
)
def test_what_cannot_be_covered_is_said(text, doubt):
    assert doubt in " ".join(fingerprint(text).doubts)


def test_fingerprints_are_the_same_in_every_process():
    script = (
        f"import runpy; names = runpy.run_path({__file__!r}); from memocat import load_monad\n"
        "for text in names['PLACES'].values(): print(names['fingerprint'](text).whole)\n"
        "for name in [*names['MONADS'], 'docs/examples/random_graph.py:RandomGraph']:\n"
        "    print(names['Fingerprint'].of(load_monad(name)).whole)"
    )
    one, two = (
        subprocess.check_output(
            [sys.executable, "-c", script], cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": seed}
        ).split()
        for seed in "12"
    )
    assert one == two
    assert len(set(one)) == len(PLACES) + len(MONADS) + 1


def test_the_built_in_monads_leave_no_doubt():
    assert [doubt for T in MONADS.values() for doubt in Fingerprint.of(T).doubts] == []
