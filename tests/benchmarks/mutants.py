"""How many mutants of T's source does `memocat laws` catch? POSIX only.

    python tests/benchmarks/mutants.py [--no-reduce]

Each survivor must be explained in survivors.json. With --no-reduce, each mutant is checked without
the reductions too, and must fare the same.
"""

import json
import multiprocessing
import signal
import sys
from collections import Counter
from functools import partial
from pathlib import Path

from mutations import imported_in_place, mutants
from timing import ROOT, heading, row

FILES = {
    "coend/monad.py": r"CoendMonad.(unit|bind|act|normal|from_|comp|chain|shapes)",
    "coend/store.py": r"Store.(normal_sum|push_sum)",
    "coend/classes.py": r"(?!collections|Class.(__str__|new_nodes))",
    "coend/effects/memo.py": r"Biases\.(?!show_|\w+_fields)|Memo\.",
    "coend/effects/model.py": r"Model.(fresh|mem|mem_flip|at_fresh_atom)$|chance",
}
"""Each with its functions that define T: not messages, statements of laws or other monads."""
SURVIVORS = json.loads(Path(__file__).with_name("survivors.json").read_text("utf-8"))["T"]
SECONDS = 300


def fate(mutant, reduce):
    """Run in a new process, which imports the mutant in place of its file."""

    def out_of_time(*_):
        raise TimeoutError

    imported_in_place(ROOT, mutant)
    signal.signal(signal.SIGALRM, out_of_time)
    signal.alarm(SECONDS)
    from cat import MemocatError
    from memocat import check_laws

    try:
        for bound in (0, 1, 2):  # What fails on a smaller bound fails on the default one too.
            report = check_laws(functions=bound, atoms=bound, reduce=reduce)
            if not all(law.proved for law in report.laws if law.cases or bound == 2):
                return "refuted" if report.refuted else "not proved"
    except MemocatError as error:
        if isinstance(error.__cause__, TimeoutError):
            raise
        return "rejected"
    return "survives"


def fates(pool, every, reduce):
    for n, end in enumerate(pool.imap(partial(fate, reduce=reduce), every), start=1):
        print(f"{n}/{len(every)} {end}: {every[n - 1].name}", file=sys.stderr)
        yield end


def main():
    sys.path.insert(0, str(ROOT))
    import click, flint, jinja2, more_itertools  # noqa: E401, F401, I001

    every = [
        m for f, keep in FILES.items() for m in mutants(f, (ROOT / f).read_text("utf-8"), keep)
    ]
    with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
        ends = list(fates(pool, every, None))
        if "--no-reduce" in sys.argv:
            plain = list(fates(pool, every, False))
            unlike = [(m.name, a, b) for m, a, b in zip(every, ends, plain, strict=True) if a != b]
            print(f"{len(unlike)} mutants fare otherwise without the reductions", *unlike, sep="\n")
    survivors = [m for m, end in zip(every, ends, strict=True) if end == "survives"]
    reasons = {name: why for why, names in SURVIVORS.items() for name in names}
    heading("mutants", "count")
    for end, count in Counter(end for end in ends if end != "survives").most_common():
        row(end, count)
    for why, count in Counter(reasons.get(m.name, "UNEXPLAINED") for m in survivors).most_common():
        row(f"survives: {why}", count)
    row("in all", len(every))
    unexplained = [m.name for m in survivors if m.name not in reasons]
    print("", *unexplained, sep="\n")
    sys.exit(bool(unexplained))


if __name__ == "__main__":
    main()
