"""The benchmark of `memocat discover`."""

import json

from timing import ROOT, heading, measure, row

OWN = f"{ROOT}/tests/data/verdict_monads.py"
MONADS = ["Bit", "powerset", "multiset", "local-state", "random-graph", "memo", "Rollback"]


def benchmark_discovery():
    heading("monad", "size 2", "size 3", "largest process")
    for name in MONADS:
        cells = []
        for size in (2, 3):
            monad = f"{OWN}:{name}" if name.istitle() else name
            run = measure(
                "memocat", "discover", "--json", f"--monad={monad}", f"--size={size}", patience=5
            )
            found = json.loads(run.output)
            stopped = ", at the limit" * bool(found["stopped_at"])
            cells.append(f"{len(found['laws'])} laws in {run.seconds:.1f} s{stopped}")
        row(f"`{name}`", *cells, f"{run.mebibytes:.0f} MiB")
