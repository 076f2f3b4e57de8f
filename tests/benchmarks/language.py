"""The parser beside the release's, and the laws of tests/data/theories.jsonl."""

import json
from collections import defaultdict
from functools import partial

from timing import ROOT, by_turns, heading, measure, release, row, scratch

LINE = "let x{1} <- if x{0} then flip(1/3) else not x{0} in\n"
LINES = 20_000


def benchmark_language():
    chain = "let x0 <- flip(1/2) in\n" + "".join(LINE.format(n, n + 1) for n in range(LINES))
    files = {
        "one coin": "flip(1/2)",
        f"{LINES:,} lines, then a type error": chain + "not fresh()",
        f"{LINES:,} lines, then a syntax error": chain + "true )",
    }
    heading("`memocat run` on", "CPU seconds", "the release", "ratio")
    for name, text in files.items():
        (file := scratch() / "program.mem").write_text(text)
        timings = (
            partial(measure, "memocat", "run", file, source=s, patience=0)
            for s in (ROOT, release())
        )
        ours, theirs = (run.cpu for run in by_turns(*timings, patience=20))
        row(name, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}")

    theories = defaultdict(list)
    for line in (ROOT / "tests/data/theories.jsonl").read_text("utf-8").splitlines():
        law = json.loads(line)
        theories[law["monad"]].append(law)
    heading("`memocat laws --theory` in", "laws", "right", "CPU seconds")
    for monad, laws in theories.items():
        text = "".join(f"law {law['name']}: {law['law']}\n" for law in laws)
        (file := scratch() / "theory.mem").write_text(f"effect {monad}\n{text}")
        run = measure("memocat", "laws", "--json", "--jobs", 1, "--theory", file, patience=2)
        verdicts = [law["verdict"] for law in json.loads(run.output)["laws"]]
        expected = ["proved" if law["holds"] else "refuted" for law in laws]
        row(monad, len(laws), sum(map(str.__eq__, verdicts, expected)), f"{run.cpu:.2f}")
