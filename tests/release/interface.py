"""What the importable memocat offers, as data.

Each release has a record, which holds only what differs from the release before. To make one, copy
its new docs/examples into examples/, add its commit to RELEASES, and run this file with the release
on the path:

    PYTHONPATH=RELEASE python tests/release/interface.py > tests/release/COMMIT.json
"""

import contextlib
import importlib
import inspect
import json
import re
from functools import reduce
from pathlib import Path

from click.testing import CliRunner

from memocat.commands.group import commands

PACKAGES = ["cat", "presheaf", "coend", "lang", "memocat", "memocat.testing", "lang.strategies"]
RELEASES = ["f8a3fd9", "673d918", "0bc679a"]
EXAMPLES = Path(__file__).with_name("examples")
MONADS = [
    *("cost.py:Cost", "maybe.py:Maybe", "random_graph.py:RandomGraph", "clock.py:Clock"),
    *("option.py:Option", "two_blocks.py:TwoBlocks"),
    *(f"weights.py:{name}" for name in ("Measure", "Viterbi", "Doubling")),
    *(f"morphisms.py:{name}" for name in ("reverse", "head", "support", "count")),
]
CHECKS = [
    "--monad continuations.py:Continuations --law left-unit --types bool",
    "--monad morphisms.py:lift --functions 0 --atoms 1 --types bool",
    "--monad non_monads.py:SetsOfDistributions --law associativity",
    "--monad non_monads.py:NaiveListT --law associativity",
    "--monad random_graph.py:FirstTry --law vertex-naturality",
    "--monad stacks.py:FallibleMemo --functions 1 --atoms 0 --types bool",
    "--monad stacks.py:Logging --types bool",
    "--monad stacks.py:Keep --theory theories/rollback.mem",
    "--monad stacks.py:Rollback --theory theories/rollback.mem",
    "--monad clock.py:Clock --theory theories/clock.mem",
    "--theory theories/privacy.mem --functions 1 --atoms 1",
    "--theory theories/local-state.mem",
    "--theory theories/barycentric.mem",
    "--theory theories/plotkin-power.mem",
    "--theory theories/nu-calculus.mem --atoms 1",
    "--monad stacks.py:Keep --theory theories/catch.mem",
    "--monad band.py:Band --types bool --atoms 0",
    "--monad sandbox.py:Sandboxed --types bool --atoms 0",
]
FREE = ("assumes", "samples")
"""Fields of which only the type is promised: what a check rests on, and how much it tried."""


def parameters(function, skip=0):
    """Each as its name, its kind, and whether it may be left out."""
    try:
        listed = list(inspect.signature(function).parameters.values())[skip:]
    except (TypeError, ValueError):
        return None
    return " ".join(f"{p.name}:{p.kind.value}{'?' * (p.default is not p.empty)}" for p in listed)


def describe(value):
    if not inspect.isclass(value):
        return {"call": parameters(value)} if inspect.isfunction(value) else {}
    ours = [cls for cls in value.__mro__ if cls.__module__.split(".")[0] in PACKAGES]
    names = {name for cls in ours for name in vars(cls) if not name.startswith("_")}

    def member(name):
        is_method = inspect.isfunction(inspect.getattr_static(value, name))
        found = getattr(value, name, None)
        return parameters(found, skip=is_method) if inspect.isfunction(found) else None

    return {
        "call": parameters(value),
        "abstract": sorted(getattr(value, "__abstractmethods__", ())),
        "members": {name: member(name) for name in sorted(names)},
    }


def exports():
    for name in PACKAGES:
        package = importlib.import_module(name)
        stub = Path(package.__file__).with_suffix(".pyi")
        imports = stub.read_text("utf-8") if stub.exists() else ""
        sources = re.findall(r"^from (\S+) import (\([^)]*\)|.*)", imports, re.M)
        homes = {x: name + home for home, names in sources for x in re.findall(r"\w+", names)}
        for x in sorted(package.__all__):
            value = getattr(package, x)
            found = {"module": homes.get(x, name), **describe(value)}
            if getattr(value, "__name__", x + "?") == x and value.__module__ != found["module"]:
                found["definition"] = value.__module__
            yield f"{name}.{x}", found


def flags():
    return {name: [f for p in c.params for f in p.opts] for name, c in commands.commands.items()}


def command_lines():
    for file in sorted(path.name for path in EXAMPLES.glob("*.mem")):
        yield from (f"{command} {file}" for command in ("run", "denote", "check"))
        yield f"denote --monad memo-joint {file}"
    yield from ("trace shadowing.mem", "equiv memoized-pair.mem two-coins.mem")
    yield "laws --monad memo-pushout --functions 1 --atoms 1 --jobs 1"
    yield from (f"laws --monad {monad} --atoms 1 --jobs 1" for monad in MONADS)
    yield from (f"laws {options} --jobs 1" for options in CHECKS)
    yield from ("denote effects/toggle.mem", "run --semantics diagram survey.mem")
    yield "run functions/clustering.mem"
    yield "equiv --monad memo-joint double-negation.mem apply.mem"


def output(line):
    with contextlib.chdir(EXAMPLES):
        result = CliRunner().invoke(commands, [*line.split(), "--json"], catch_exceptions=False)
    return promised({"code": result.exit_code, "json": json.loads(result.stdout)})


def promised(data):
    """An output with its laws by name, and with the types of its FREE fields for their values."""
    if not isinstance(data, dict):
        return data
    kept = {key: type(x).__name__ if key in FREE else promised(x) for key, x in data.items()}
    if isinstance(laws := kept.get("laws"), list):
        kept["laws"] = {law["name"]: promised(law) for law in laws}
    return kept


def changes(new, old):
    if not (isinstance(new, dict) and isinstance(old, dict)):
        return new
    return {key: changes(x, old.get(key)) for key, x in new.items() if old.get(key, ...) != x}


def changed(old, change):
    if not (isinstance(old, dict) and isinstance(change, dict)):
        return change
    return old | {key: changed(old.get(key), x) for key, x in change.items()}


def recorded(releases):
    """All that the last of these releases offered."""
    files = (Path(__file__).with_name(f"{release}.json") for release in releases)
    return reduce(changed, (json.loads(file.read_text("utf-8")) for file in files), {})


def written(sections):
    """As JSON, with a line for each entry."""

    def lines(section):
        entries = (json.dumps(dict([item]), ensure_ascii=False)[1:-1] for item in section.items())
        return ",\n".join(entries)

    return "{" + ",\n".join(f'"{name}": {{\n{lines(x)}\n}}' for name, x in sections.items()) + "}"


if __name__ == "__main__":
    outputs = {line: output(line) for line in command_lines()}
    sections = {"exports": dict(exports()), "flags": flags(), "outputs": outputs}
    print(written(changes(sections, recorded(RELEASES[:-1]))))
