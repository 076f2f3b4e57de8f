"""How well does the checker stand up to slips in its own source? POSIX only.

    python tests/benchmarks/checker.py [checker] [language] [expressions] [kernel] [--only FILE]

A mutant of a file outside the kernel is run on the laws of false_laws.py, and must prove none.
A mutant of the kernel must fail the kernel's tests, or be explained in survivors.json.
"""

import argparse
import contextlib
import functools
import gc
import importlib
import io
import json
import multiprocessing
import os
import pkgutil
import random
import re
import signal
import sys
from collections import Counter
from pathlib import Path

from mutations import imported_in_place, mutants, note_the_functions, slips, swapped_in
from timing import ROOT, heading, row

KERNEL = [
    "memocat/checker/kernel/*.py",
    *(f"presheaf/monads/{x}.py" for x in ("choices", "given")),
    "cat/worlds/generators.py",
]
CHECKER = [
    "memocat/checker/**/*.py",
    *(f"presheaf/monads/{x}.py" for x in ("guard", "law")),
]
LANGUAGE, PARSER = ["lang/**/*.py"], ["lang/parser/*.py"]
BUILDERS = {("lang/biases.py", "combined"), ("lang/biases.py", "power")}
"""The parser builds a bias with these, so they are trusted as a part of it."""
EXPRESSIONS = 400
"""So many of the language's expressions are changed too, chosen by a fixed seed."""
WORKERS = ["memocat/checker/workers/*.py", "memocat/checker/digest/*.py"]
SURVIVORS = json.loads(Path(__file__).with_name("survivors.json").read_text("utf-8"))["kernel"]
MOST_LATE = 3
UNREACHED = "in code that no false law runs"
FOR_A_LAW, FOR_THE_TESTS = 2, 20
"""Limits in CPU seconds. No false law takes one, if the checker is as it should be."""


PACKAGES = ("cat", "presheaf", "coend", "lang", "memocat")
AT_IMPORT = set()
"""The lines that are run as the packages are imported."""


class OutOfTime(BaseException):
    pass


def files(patterns, but=()):
    def named(patterns):
        return {str(file.relative_to(ROOT)) for pattern in patterns for file in ROOT.glob(pattern)}

    return sorted(named(patterns) - named(but))


@contextlib.contextmanager
def quiet_and_limited(seconds):
    def out_of_time(*_):
        raise OutOfTime

    signal.signal(signal.SIGPROF, out_of_time)
    signal.signal(signal.SIGALRM, out_of_time)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    signal.alarm(4 * seconds)  # For one that waits, and so uses no processor.
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        yield
    signal.setitimer(signal.ITIMER_PROF, 0)
    signal.alarm(0)


def forget_all():
    """A line behind a cache would seem to be run by the first law alone."""
    for cached in gc.get_objects():
        if type(cached) is functools._lru_cache_wrapper and cached.__module__ != "lang.parser":
            cached.cache_clear()


def lines_run():
    """For each false law, the lines that its check runs. No other line can change its verdict."""

    def note(frame, event, argument):
        lines.add((frame.f_code.co_filename, frame.f_lineno))
        return note if frame.f_code.co_filename in watched else None

    lines, found = AT_IMPORT, {}
    watched = {str(ROOT / name) for name in files(CHECKER + LANGUAGE + KERNEL)}
    sys.settrace(note)
    for package in PACKAGES:
        for module in pkgutil.walk_packages([str(ROOT / package)], f"{package}."):
            importlib.import_module(module.name)
    from false_laws import FALSE_LAWS, OTHER

    for name, law in FALSE_LAWS.items():
        lines = set(AT_IMPORT)
        forget_all()
        assert law.fate() == OTHER, f"the checker itself errs on what is false {name}"
        found[name] = lines
    sys.settrace(None)
    forget_all()
    note_the_functions()
    return found


def install(mutant):
    """In a forked process. Where the mutant could change what was imported, import it all again."""
    with contextlib.suppress(LookupError, ValueError):
        if not mutant.is_among(ROOT, AT_IMPORT):
            return swapped_in(ROOT, mutant)
    for name in [*sys.modules]:
        if name.partition(".")[0] in (*PACKAGES, "false_laws"):
            del sys.modules[name]
    return imported_in_place(ROOT, mutant)


def on_false_laws(job):
    mutant, names = job
    install(mutant)
    ends, late = set(), 0
    for name in names:
        try:
            with quiet_and_limited(FOR_A_LAW):
                from false_laws import FALSE_LAWS, PROVED, STOPPED

                if (fate := FALSE_LAWS[name].fate()) == PROVED:
                    return f"PROVES what is false {name}"
                if fate == STOPPED:
                    ends.add("a proof is withdrawn by the second opinion, and it proves none")
        except (Exception, SystemExit):
            ends.add("stops with an error on some, and proves none")
        except OutOfTime:
            ends.add("does not end on some, and proves none")
            if (late := late + 1) == MOST_LATE:
                return "does not end on three, proves none before those, and is given up"
    return min(ends, default="proves none")


def under_the_tests(mutant):
    import pytest

    install(mutant)
    options = ["-x", "-q", "-p", "no:cacheprovider", "-p", "no:xdist", "--tb=no", "--assert=plain"]
    with contextlib.suppress(OutOfTime), quiet_and_limited(FOR_THE_TESTS):
        if pytest.main([*options, str(ROOT / "tests/memocat/checker/kernel")]) == 0:
            return f"survives: {SURVIVORS.get(mutant.name, 'UNEXPLAINED')}"
    return "caught by the kernel's tests"


def apart(function, argument):
    """In a process of its own, since a mutant may overflow the C stack."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            os.write(writer, function(argument).encode())
        finally:
            os._exit(0)
    os.close(writer)
    with open(reader, "rb") as stream:
        end = stream.read().decode()
    os.waitpid(child, 0)
    return end or "crashes Python"


def laws_for(mutant, run):
    """Those that run its line. The forms of the language are for the code that reads texts."""
    from false_laws import FORM

    reads = mutant.file.startswith(("lang/", "memocat/checker/texts/"))
    names = (name for name in run if reads or not name.startswith(FORM))
    return [name for name in names if mutant.is_among(ROOT, run[name])]


def tally(title, mutants, ends):
    counts = Counter()
    for n, (mutant, end) in enumerate(zip(mutants, ends, strict=True), start=1):
        print(f"{n}/{len(mutants)} {end}: {mutant.file}: {mutant.name}", file=sys.stderr)
        counts[end] += 1
    heading(title, "count")
    for end, count in counts.most_common():
        row(end, count)
    row(f"in all, in {len({mutant.file for mutant in mutants})} files", len(mutants))
    return any("PROVES" in end or "UNEXPLAINED" in end for end in counts)


def every(names, make=slips):
    return [m for name in names for m in make(name, (ROOT / name).read_text("utf-8"))]


def some_expressions(names):
    found = every(names, functools.partial(mutants, pattern=""))
    return random.Random(0).sample(found, min(EXPRESSIONS, len(found)))


PARTS = {
    "checker": (every, files(CHECKER, KERNEL + WORKERS)),
    "language": (every, files(LANGUAGE, PARSER)),
    "expressions": (some_expressions, files(LANGUAGE, PARSER)),
    "kernel": (every, files(KERNEL)),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("parts", nargs="*", default=PARTS)
    parser.add_argument("--only", default="", help="a pattern for the names of the files to mutate")
    arguments = parser.parse_args()
    sys.path.insert(0, str(ROOT))
    sys.modules["distributed"] = None  # No mutant may start a cluster.
    run, failed = lines_run(), False
    gc.freeze()
    with multiprocessing.get_context("fork").Pool() as pool:
        for part in arguments.parts:
            make, names = PARTS[part]
            chosen = make([name for name in names if re.search(arguments.only, name)])
            chosen = [m for m in chosen if (m.file, m.function) not in BUILDERS]
            if part == "kernel":
                ends = pool.imap(functools.partial(apart, under_the_tests), chosen)
            else:
                laws = [laws_for(mutant, run) for mutant in chosen]
                jobs = [job for job in zip(chosen, laws, strict=True) if job[1]]
                ran = pool.imap(functools.partial(apart, on_false_laws), jobs)
                ends = (next(ran) if each else UNREACHED for each in laws)
            failed |= tally(f"mutants of the {part}", chosen, ends)
    sys.exit(failed)


if __name__ == "__main__":
    main()
