"""The benchmarks. They print the Markdown tables of docs/performance.md. POSIX only.

    python tests/benchmarks/run.py [laws] [programs]

Times are of whole processes: the best of five, or of fewer once ten seconds are spent.
Every answer is checked. A peer that is not installed is reported as such.
"""

import json
import math
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import families

BIN = Path(sys.executable).parent
PATH = os.pathsep.join([str(BIN), str(BIN.parent / "node_modules/.bin"), os.environ["PATH"]])
PEER_SECONDS = 30
WORKLOADS = {
    "parity": [16, 100, 1000],
    "clusters": [16, 100, 1000],
    "diagonal": [3, 16, 100],
    "cover": [3, 4, 6],
}
FIVE_LAWS = ["left-unit", "right-unit", "associativity", "commutativity", "affineness"]


@dataclass
class Run:
    seconds: float
    mebibytes: float
    code: int
    output: str


def once(command, limit):
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        memory = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(seconds, memory, process.returncode, output.read().decode())


def measure(program, *arguments, limit=3600):
    command = [shutil.which(program, path=PATH), *map(str, arguments)]
    runs = []
    while len(runs) < 5 and sum(run.seconds for run in runs) < 10:
        runs.append(once(command, limit))
    return min(runs, key=lambda run: run.seconds)


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def laws(name, bound, *options):
    run = measure("memocat", "laws", "--json", "--functions", bound, "--atoms", bound, *options)
    report = json.loads(run.output)
    assert {law["verdict"] for law in report["laws"]} == {"proved"}
    row(name, report["worlds"], f"{run.seconds:.1f} s", f"{run.mebibytes:.0f} MiB")
    return run


def one_world(reduce):
    """Associativity at one 3×3 world and all 27 triples of types, in a warm process."""
    from memocat.checking.job import Job
    from memocat.monads import locate

    plan = Job(locate("memo"), 3, 3, None, ["associativity"], reduce).plan()
    tasks = [task for task in plan.tasks() if task.sizes == (3, 3) and not task.world]
    times = []
    for _ in range(3):
        start = time.perf_counter()
        assert all(plan.run(task).failure is None for task in tasks)
        times.append(time.perf_counter() - start)
    return min(times)


def benchmark_laws():
    heading("check of `memo`", "worlds", "time", "largest process")
    laws("all laws, 2×2 (the default)", 2)
    two = laws("all laws, 3×3, `--jobs 2`", 3, "--jobs", 2)
    one = laws("all laws, 3×3, `--jobs 1`", 3, "--jobs", 1)
    laws(
        "unit laws, associativity, commutativity, affineness, 4×4",
        4,
        *(f"--law={n}" for n in FIVE_LAWS),
    )
    laws("the same five, 5×5", 5, *(f"--law={n}" for n in FIVE_LAWS))
    options = ["--law=associativity", "--jobs=1"]
    tuned = laws("associativity, 3×3, `--jobs 1`", 3, *options)
    plain = laws("the same with `--no-reduce`: the baseline", 3, *options, "--no-reduce")
    assert (one.output, tuned.output) == (two.output, plain.output)
    quick, slow = one_world(True), one_world(False)
    heading("ratio", "")
    row("two processes against one", f"{one.seconds / two.seconds:.2f}×")
    row("associativity up to 3×3, against the baseline", f"{plain.seconds / tuned.seconds:.0f}×")
    row(
        f"associativity at one 3×3 world: {quick:.2f} s, against {slow:.1f} s",
        f"{slow / quick:.0f}×",
    )


def ours(command, file, expected):
    run = measure("memocat", command, "--json", file)
    if run.code != 3:
        (true,) = (o for o in json.loads(run.output)["outcomes"] if o["value"])
        assert Fraction(*(int(Decimal(n)) for n in true["probability"].split("/"))) == expected
    return run


def peer(program, file, text, expected, *options):
    """The peer's time, or why it has none."""
    if not shutil.which(program, path=PATH):
        return "not installed"
    file.write_text(text)
    run = measure(program, *options, file, limit=PEER_SECONDS)
    if run.code:
        return f"over {PEER_SECONDS} s" if run.seconds >= PEER_SECONDS else "fails"
    assert math.isclose(float(run.output.split()[-1]), expected, rel_tol=1e-6), run.output
    return run.seconds


def seconds(value):
    return value if isinstance(value, str) else f"{value:.2f} s"


def benchmark_programs(folder):
    heading(
        "workload", "`memocat run`", "ProbLog", "ProbLog ÷ memocat", "WebPPL", "`memocat denote`"
    )
    file = folder / "program.mem"
    for family, sizes in WORKLOADS.items():
        for n in sizes:
            expected = families.answer(family, n)
            file.write_text(families.memocat(family, n))
            run, denote = ours("run", file, expected), ours("denote", file, expected)
            assert run.code == 0
            problog = peer(
                "problog", folder / "p.pl", families.problog(family, n), expected, "-k", "sdd"
            )
            webppl = peer("webppl", folder / "p.wppl", families.webppl(family, n), expected)
            ratio = "" if isinstance(problog, str) else f"{problog / run.seconds:.1f}×"
            denoted = "refuses in " * bool(denote.code) + seconds(denote.seconds)
            row(
                f"{family}-{n}",
                seconds(run.seconds),
                seconds(problog),
                ratio,
                seconds(webppl),
                denoted,
            )
    heading("workload", "`memocat run`", "against length 1000", "memory")
    for family in ("parity", "clusters"):
        runs = []
        for n in (1000, 10_000):
            file.write_text(families.memocat(family, n))
            runs.append(ours("run", file, families.answer(family, n)))
        short, long = runs
        row(
            f"{family}-10000",
            seconds(long.seconds),
            f"{long.seconds / short.seconds:.1f}×",
            f"{long.mebibytes:.0f} MiB",
        )


if __name__ == "__main__":
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    parts = sys.argv[1:] or ["laws", "programs"]
    if "laws" in parts:
        benchmark_laws()
    if "programs" in parts:
        with tempfile.TemporaryDirectory() as name:
            benchmark_programs(Path(name))
