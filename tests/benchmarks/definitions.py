"""The definitions alone, with no checker: bind and the action, formal sums, and the big step."""

import sys

from timing import ROOT, heading, once, release, row

BIND = """
from coend import {0}
from presheaf import Nodes
T = {0}()
sorts = T.base.empty.sorts
g, h = (T.base.of_size(*[n] * len(sorts))[-1] for n in (1, 3))
e, X, state = next(T.base.hom(g, h)), Nodes(sorts[-1]), T.states(h)[0]
def work():
    for _ in range({2}):
        T.act(e, T.bind({1}, X * X, lambda i, x: T.strength(X, x, {3})))(state)
"""
WORK = {
    "`memo`: bind, then the action": BIND.format("Memo", "T.fresh(g)", 30, "T.fresh(i.cod)"),
    "`local-state`: the same": BIND.format(
        "LocalState", "T.new(g, True)", 300, "T.new(i.cod, False)"
    ),
    "`beta-bernoulli`: the same": BIND.format(
        "BetaBernoulli", "T.urn(g, 2, 3)", 100, "T.urn(i.cod, 1, 2)"
    ),
    "`Dist`: the sum of two dice of 100 sides": """
from fractions import Fraction
from presheaf import Dist
die = Dist((n, Fraction(1, 100)) for n in range(100))
def work():
    die.bind(lambda x: die.map(lambda y: x + y))
""",
    "the big step: a function at ten atoms": """
from lang import parse, run
calls = "".join(f"let a{n} <- fresh() in let y{n} <- f @ a{n} in " for n in range(10))
program = parse(f"let f <- mem x. flip(1/3) in {calls} (y0, y9)")
def work():
    run(program, "big-step")
""",
}
TIMED = "import time, timeit; print(min(timeit.repeat(work, timer=time.process_time, number=1)))"


def definitions(source=None):
    """The least CPU time of each piece of work, over that of the release, in alternate runs."""
    heading("work", "CPU time, as a multiple of the release's")
    for name, script in WORK.items():
        command, places = [sys.executable, "-c", script + TIMED], (ROOT, source or release())
        runs = [[float(once(command, 60, at).output) for at in places] for _ in range(5)]
        ours, theirs = map(min, zip(*runs, strict=True))
        row(name, f"{ours / theirs:.2f}")
