"""The benchmarks of `memocat run`, beside the release and two peers. Every answer is checked.

Times are CPU seconds, those of child processes included.
"""

import json
import math
from decimal import Decimal
from fractions import Fraction
from functools import partial

import families
import networks
import published
from timing import ROOT, by_turns, heading, installed, measure, release, row, scratch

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
    ("sparse", 8, False),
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
PUBLISHED = [
    "asia",
    "sachs",
    "child",
    "alarm",
    "win95pts",
    "hepar2",
    "andes",
    "pigs",
    "insurance",
    "hailfinder",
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
    true = (o["probability"] for o in json.loads(run.output)["outcomes"] if o["value"])
    return Fraction(*(int(Decimal(n)) for n in next(true, "0").split("/")))


def cell(run):
    if run.stopped:
        return f"over {run.seconds:.0f} s"
    return {0: "", 3: "refuses in "}.get(run.code, "fails in ") + f"{run.cpu:.2f} s"


def beside(theirs, ours):
    """Another's time, and its ratio to ours."""
    if theirs is None:
        return "not installed"
    return cell(theirs) + (
        f" ({theirs.cpu / ours.cpu:.1f}×)" if not (theirs.code or ours.code) else ""
    )


def peer(program, file, *options, limit=LIMIT):
    return measure(program, file, *options, limit=limit, patience=0) if installed(program) else None


def problog(text, limit=LIMIT):
    """A timing for each of its two compilers."""
    file = written("program.pl", text)
    return [partial(peer, "problog", file, "-k", k, limit=limit) for k in ("sdd", "ddnnf")]


def quicker(*runs):
    return runs[0] and min(runs, key=lambda run: (bool(run.code), not run.stopped, run.cpu))


def require_agreement(expected, *peers):
    for run in filter(lambda run: run and not run.code, peers):
        assert math.isclose(float(run.output.split()[-1]), expected, rel_tol=1e-6), run.output


def compare(name, text, prolog, expected=None, webppl=None):
    """With no closed form to expect, the release and the peers must agree with us."""
    timings = [
        partial(memocat, text, "--json", limit=60, patience=0),
        partial(memocat, text, "--json", source=release(), patience=0),
        *problog(prolog),
        *([partial(peer, "webppl", written("program.wppl", webppl))] if webppl else []),
    ]
    ours, old, sdd, ddnnf, *others = by_turns(*timings, patience=8)
    found = chance(ours)
    assert expected in (None, found), name
    assert old.code or chance(old) == found, name
    require_agreement(found, sdd, ddnnf, *others)
    row(name, cell(ours), *(beside(run, ours) for run in [old, quicker(sdd, ddnnf), *others]))


def warm():
    """Write the bytecode, and the release's parser tables."""
    for source in (ROOT, release()):
        memocat(families.memocat("cover", 4), source=source, limit=60, patience=0)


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
        "birthdays-8": families.birthdays(8, 8),
        "2¹³ calls": families.calls(13),
        "2¹⁴ calls": families.calls(14),
        "a tuple of 16 coins": families.coins(16),
        "`observe` on the `or` of 12 parameters": families.parameters(12),
    }.items():
        timings = (
            partial(memocat, text, source=source, limit=limit, patience=0)
            for source, limit in ((ROOT, 60), (release(), 3 * LIMIT))
        )
        ours, old = by_turns(*timings, patience=8)
        row(name, cell(ours), f"{ours.mebibytes:.0f} MiB", beside(old, ours))


def benchmark_published(folder):
    """The networks of a folder, each as NAME.bif or NAME.bif.gz."""
    warm()
    heading("network", "nodes", "as Booleans", "as atoms", "ProbLog")
    for name in PUBLISHED:
        if not (file := next(folder.glob(f"{name}.bif*"), None)):
            row(name, "no file", "", "", "")
            continue
        net = published.read(file)
        texts = [published.memocat(net, atoms) for atoms in (False, True)]
        timings = [partial(memocat, text, "--json", limit=60, patience=0) for text in texts]
        *ours, sdd, ddnnf = by_turns(*timings, *problog(published.problog(net), 10), patience=8)
        answers = {chance(run) for run in ours if not run.code}
        assert len(answers) <= 1, name
        for found in answers:
            require_agreement(found, sdd, ddnnf)
        slower = max(ours, key=lambda run: run.cpu)
        row(name, len(net), *map(cell, ours), beside(quicker(sdd, ddnnf), slower))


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
    heading(
        "blow-up", "default", "slowest `--semantics`", "`trace`", "`denote`", "release's default"
    )
    for name, text in {
        "cover-14": families.memocat("cover", 14),
        "cover-30": families.memocat("cover", 30),
        "sparse-1000": networks.memocat(networks.network("sparse", 1000)),
        "grid-30": networks.memocat(networks.network("grid", 30)),
        "40 coins": families.coins(40),
        "2³⁰ calls": families.calls(30),
        "30 parameters": families.parameters(30),
    }.items():
        once = {"limit": 10, "patience": 0}
        named = [memocat(text, "--semantics", engine, **once) for engine in engines]
        runs = [
            memocat(text, **once),
            max(named, key=lambda run: run.cpu),
            *(memocat(text, command=command, **once) for command in ("trace", "denote")),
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
