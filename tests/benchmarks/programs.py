"""The benchmarks of `memocat run`, beside the release and two peers. Every answer is checked."""

import json
import math
from decimal import Decimal
from fractions import Fraction

import families
import networks
from timing import ROOT, heading, installed, measure, release, row, scratch

LIMIT = 3
"""The seconds after which the release or a peer is stopped."""
PATIENCE = 1
WORKLOADS = {
    "parity": [16, 1000],
    "clusters": [16, 1000],
    "diagonal": [16, 100],
    "cover": [3, 6, 8],
}
NETWORKS = [
    ("sparse", 37, False),
    ("sparse", 100, False),
    ("deep", 200, False),
    ("wide", 200, False),
    ("polytree", 200, True),
    ("grid", 5, False),
    ("grid", 10, True),
    ("noisy", 15, False),
    ("noisy", 100, True),
]
ENGINES = ["elimination", "merging", "diagram"]


def written(name, text):
    (file := scratch() / name).write_text(text)
    return file


def memocat(text, *options, command="run", limit=LIMIT, patience=PATIENCE, **where):
    file = written("program.mem", text)
    return measure("memocat", command, file, *options, limit=limit, patience=patience, **where)


def chance(run):
    """The probability of true, from JSON."""
    (true,) = (o for o in json.loads(run.output)["outcomes"] if o["value"])
    return Fraction(*(int(Decimal(n)) for n in true["probability"].split("/")))


def cell(run):
    if run.stopped:
        return f"over {run.seconds:.0f} s"
    return {0: "", 3: "refuses in "}.get(run.code, "fails in ") + f"{run.seconds:.2f} s"


def beside(theirs, ours):
    """Another's time, and its ratio to ours."""
    if theirs is None:
        return "not installed"
    return cell(theirs) + (f" ({theirs.seconds / ours.seconds:.1f}×)" if not theirs.code else "")


def peer(program, file, expected, *options):
    if not installed(program):
        return None
    run = measure(program, file, *options, limit=LIMIT, patience=PATIENCE)
    if not run.code:
        assert math.isclose(float(run.output.split()[-1]), expected, rel_tol=1e-6), run.output
    return run


def problog(text, expected):
    """The quicker of its two compilers."""
    file = written("program.pl", text)
    runs = [peer("problog", file, expected, "-k", compiler) for compiler in ("sdd", "ddnnf")]
    return runs[0] and min(runs, key=lambda run: (bool(run.code), not run.stopped, run.seconds))


def compare(name, text, prolog, expected=None, webppl=None):
    """With no closed form to expect, the release and the peers must agree with us."""
    ours = memocat(text, "--json", limit=60)
    found = chance(ours)
    assert expected in (None, found), name
    old = memocat(text, "--json", source=release())
    assert old.code or chance(old) == found, name
    others = [old, problog(prolog, found)]
    if webppl:
        others.append(peer("webppl", written("program.wppl", webppl), found))
    row(name, cell(ours), *(beside(other, ours) for other in others))


def warm():
    """Write the bytecode and the parser's tables."""
    for source in (ROOT, release()):
        memocat(families.memocat("cover", 4), source=source, limit=60, patience=0.01)


def benchmark_programs(webppl=False):
    warm()
    heading("workload", "`memocat run`", "release", "ProbLog", *["WebPPL"] * webppl)
    for family, sizes in WORKLOADS.items():
        for n in sizes:
            texts = families.memocat(family, n), families.problog(family, n)
            script = families.webppl(family, n) if webppl else None
            compare(f"{family}-{n}", *texts, families.answer(family, n), script)

    heading("network", "`memocat run`", "release", "ProbLog")
    answers = json.loads((ROOT / "tests/data/workload-answers.json").read_text())
    for name in ("network-14", "network-120"):
        texts = [(ROOT / f"tests/data/{name}.{kind}").read_text() for kind in ("mem", "pl")]
        compare(name, *texts, Fraction(answers[f"{name}.mem"]))
    for shape, n, shuffle in NETWORKS:
        net = networks.network(shape, n)
        text = networks.memocat(net, networks.shuffled(net) if shuffle else None)
        compare(f"{shape}-{n}{', shuffled' * shuffle}", text, networks.problog(net))

    heading("other programs", "`memocat run`", "memory", "release")
    for name, text in {
        "parity-10000": families.memocat("parity", 10_000),
        "a tuple of 16 coins": families.coins(16),
        "`observe` on the `or` of 12 parameters": families.parameters(12),
    }.items():
        ours, old = memocat(text, limit=60), memocat(text, source=release(), limit=3 * LIMIT)
        row(name, cell(ours), f"{ours.mebibytes:.0f} MiB", beside(old, ours))


def benchmark_engines():
    warm()
    heading("workload", "default", *(f"`{engine}`" for engine in ENGINES))
    for name, text in {
        "grid-10": networks.memocat(networks.network("grid", 10)),
        "cover-10": families.memocat("cover", 10),
        "clusters-1000": families.memocat("clusters", 1000),
        "birthdays-6": families.birthdays(6, 8),
        "ring-40": families.ring(40),
    }.items():
        options = [[], *(["--semantics", engine] for engine in ENGINES)]
        runs = [memocat(text, "--json", *option, limit=60) for option in options]
        assert len({run.output for run in runs if not run.code}) == 1, name
        row(name, *map(cell, runs))


def benchmark_refusals():
    warm()
    engines = [*ENGINES, "big-step", "small-step"]
    heading("blow-up", "default", "slowest `--semantics`", "`trace`", "release's default")
    for name, text in {
        "cover-14": families.memocat("cover", 14),
        "grid-30": networks.memocat(networks.network("grid", 30)),
        "40 coins": families.coins(40),
        "2³⁰ calls": families.calls(30),
        "30 parameters": families.parameters(30),
    }.items():
        once = {"limit": 10, "patience": 0.01}
        named = [memocat(text, "--semantics", engine, **once) for engine in engines]
        runs = [
            memocat(text, **once),
            max(named, key=lambda run: run.seconds),
            memocat(text, command="trace", **once),
        ]
        assert {run.code for run in [*runs, *named]} == {3}, name
        row(name, *map(cell, runs), cell(memocat(text, source=release(), **once)))

    heading("cover-6, with", "`memocat run`", "release")
    text = families.memocat("cover", 6)
    for name, options, space in [
        ("`--max-states` 10⁹", [f"--max-states={10**9}"], None),
        ("`--max-states` 10²⁰", [f"--max-states={10**20}"], None),
        ("`ulimit -v 1000000`", [], 1_024_000_000),
    ]:
        runs = [memocat(text, *options, source=s, address_space=space) for s in (ROOT, release())]
        row(name, *map(cell, runs))
