"""The benchmarks. They print the Markdown tables of docs/performance.md. POSIX only.

    python tests/benchmarks/run.py [laws] [programs]

Times are of whole processes: the best of five, or of fewer once ten seconds are spent.
Every answer is checked. A peer that is not installed is reported as such.
"""

import json
import math
import os
import platform
import sys
import tempfile
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import families
from laws import benchmark_laws
from timing import heading, installed, measure, row

PEER_SECONDS = 30
WORKLOADS = {
    "parity": [16, 100, 1000],
    "clusters": [16, 100, 1000],
    "diagonal": [3, 16, 100],
    "cover": [3, 4, 6],
}


def ours(command, file, expected):
    run = measure("memocat", command, "--json", file)
    if run.code != 3:
        (true,) = (o for o in json.loads(run.output)["outcomes"] if o["value"])
        assert Fraction(*(int(Decimal(n)) for n in true["probability"].split("/"))) == expected
    return run


def peer(program, file, text, expected, *options):
    """The peer's time, or why it has none."""
    if not installed(program):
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
