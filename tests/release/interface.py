"""What the importable memocat offers, as data.

To record a release, run this file with that release on the path:

    PYTHONPATH=RELEASE python tests/release/interface.py > tests/release/interface.json
"""

import contextlib
import importlib
import inspect
import json
import re
from pathlib import Path

from click.testing import CliRunner

from memocat.cli import commands

PACKAGES = ["cat", "presheaf", "coend", "lang", "memocat", "memocat.testing", "lang.strategies"]
EXAMPLES = Path(__file__).with_name("examples")
MONADS = ["cost.py:Cost", "maybe.py:Maybe", "random_graph.py:RandomGraph"]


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
            yield f"{name}.{x}", {"module": homes.get(x, name), **describe(getattr(package, x))}


def flags():
    return {name: [f for p in c.params for f in p.opts] for name, c in commands.commands.items()}


def command_lines():
    for file in sorted(path.name for path in EXAMPLES.glob("*.mem")):
        yield from (f"{command} {file}" for command in ("run", "denote", "check"))
        yield f"denote --monad memo-joint {file}"
    yield from ("trace shadowing.mem", "equiv memoized-pair.mem two-coins.mem")
    yield "laws --monad memo-pushout --functions 1 --atoms 1 --jobs 1"
    yield from (f"laws --monad {monad} --atoms 1 --jobs 1" for monad in MONADS)


def output(line):
    with contextlib.chdir(EXAMPLES):
        result = CliRunner().invoke(commands, [*line.split(), "--json"], catch_exceptions=False)
    return {"code": result.exit_code, "json": json.loads(result.stdout)}


if __name__ == "__main__":
    outputs = {line: output(line) for line in command_lines()}
    sections = {"exports": dict(exports()), "flags": flags(), "outputs": outputs}

    def lines(section):
        entries = (json.dumps(dict([item]), ensure_ascii=False)[1:-1] for item in section.items())
        return ",\n".join(entries)

    print(
        "{"
        + ",\n".join(f'"{name}": {{\n{lines(part)}\n}}' for name, part in sections.items())
        + "}"
    )
