"""The examples in the README and the docs, run."""

import doctest
import pkgutil
import re
import runpy
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from coend import Memo, MemoJoint, RestrictedStore, ReweightingStore, Store
from memocat import check_laws
from memocat.checker.plan import laws_of
from memocat.commands.group import commands
from memocat.pages.render import laws_page

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def blocks(page, *kinds):
    found = re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)
    return [(kind, code) for kind, code in found if kind in kinds]


@pytest.fixture(autouse=True)
def at_the_root(monkeypatch):
    monkeypatch.chdir(ROOT)


@pytest.mark.parametrize(
    "example",
    [code for page in PAGES for _, code in blocks(page, "console")],
    ids=lambda code: code.split("\n")[0],
)
def test_commands(example):
    command, expected = example.split("\n", 1)
    prompt, program, *arguments = shlex.split(command)
    assert (prompt, program) == ("$", "memocat")
    one_process = ["--jobs", "1"] * (arguments[0] in ("laws", "discover"))
    result = CliRunner().invoke(commands, arguments + one_process, catch_exceptions=False)
    printed = result.stdout or result.stderr
    assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name
)
def test_python(page):
    names, runner = {}, doctest.DocTestRunner()
    for kind, code in blocks(page, "pycon", *["python"] * page.with_suffix(".ipynb").exists()):
        if kind == "python":
            exec(code, names)
        else:
            test = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            assert not runner.run(test, clear_globs=False).failed
            names = test.globs


@pytest.mark.parametrize(
    ("kind", "folder", "pattern"),
    [
        ("python", "docs/examples", "*.py"),
        ("mem", "docs/examples", "*.mem"),
        ("py", "coend/literal", "*.py"),
    ],
)
def test_quotations_stand_in_their_files(kind, folder, pattern):
    files = [file.read_text("utf-8") for file in (ROOT / folder).rglob(pattern)]
    run = [page for page in PAGES if kind == "python" and page.with_suffix(".ipynb").exists()]
    quoted = [code for page in PAGES if page not in run for _, code in blocks(page, kind)]
    assert quoted
    assert [code for code in quoted if not any(code in text for text in files)] == []


def test_the_first_effect_is_a_whole_file_of_ten_lines_at_most():
    codes = [code for _, code in blocks(DOCS / "own-effects.md", "python")]
    assert (code := (DOCS / "examples/option.py").read_text("utf-8")) in codes[:3]
    assert len([line for line in code.splitlines() if line]) <= 10


@pytest.mark.parametrize(
    ("store", "file"),
    [
        (Store, "worlds.md"),
        (RestrictedStore, "worlds.md"),
        (ReweightingStore, "weights.md"),
    ],
)
def test_the_manual_lists_every_method_of_a_store(store, file):
    page = (DOCS / file).read_text("utf-8")
    assert [name for name in vars(store) if name[0] != "_" and f"`{name}(" not in page] == []


def test_the_notebooks_and_pictures_are_made_from_the_tours():
    for path, text in runpy.run_path(str(DOCS / "build.py"))["products"]().items():
        if path.suffix == ".svg":  # The markup may vary with drawsvg's version, but not the words.
            assert re.findall(">([^<\n]+)<", path.read_text("utf-8")) == re.findall(
                ">([^<\n]+)<", text
            )
        else:
            assert path.read_text("utf-8") == text, "run python docs/build.py"


@pytest.mark.parametrize(
    "file",
    [
        pytest.param(file, marks=[pytest.mark.slow] * (file.stem == "survey"), id=file.name)
        for file in sorted((DOCS / "examples").glob("*.mem"))
    ],
)
def test_every_example_program_checks(file):
    result = CliRunner().invoke(commands, ["check", "--monad", "memo-joint", str(file)])
    assert result.exit_code == 0, result.output


def test_the_table_of_the_paper_names_what_exists():
    tests = "".join(file.read_text("utf-8") for file in (ROOT / "tests").rglob("test_*.py"))
    rows = re.findall(r"^\| \d.*\|(.*)\|(.*)\|$", (DOCS / "paper.md").read_text("utf-8"), re.M)
    assert len(rows) > 30
    for code, checks in rows:
        for name in re.findall("`(.*?)`", code):
            assert (ROOT / name).exists() if "/" in name else pkgutil.resolve_name(name)
        for name in re.findall("`(.*?)`", checks):
            assert name in laws_of(Memo()) or f"def {name}(" in tests, name


def test_the_reference_lists_every_option():
    reference = (DOCS / "commands.md").read_text("utf-8")
    for command in commands.commands.values():
        for option in command.params:
            assert all(flag in reference for flag in option.opts if flag.startswith("--"))


def test_the_reference_lists_every_law_of_the_models():
    reference = (DOCS / "commands.md").read_text("utf-8")
    names = [name for T in (Memo(), MemoJoint()) for name in laws_of(T)]
    general = [re.sub("^(flip|fresh|mem)-naturality", "NAME-naturality", name) for name in names]
    assert [name for name in general if f"`{name}`" not in reference] == []


def test_the_readmes_links():
    links = re.findall(r"\]\((?!http)(.*?)[#)]", (ROOT / "README.md").read_text("utf-8"))
    assert links
    assert all((ROOT / link).exists() for link in links)


def test_the_readmes_theory(tmp_path):
    ((_, theory),) = blocks(ROOT / "README.md", "text")
    (tmp_path / "theory.mem").write_text(theory, "utf-8")
    report = check_laws(theory=tmp_path / "theory.mem", functions=1, atoms=1)
    assert [(law.name, law.proved) for law in report.laws] == [
        ("dataflow", True),
        ("privacy", True),
    ]


@pytest.mark.parametrize(
    ("monad", "law", "nodes", "functions"),
    [
        ("docs/examples/option.py:Option", "affineness", False, False),
        ("local-state", "affineness", True, False),
        ("memo-pushout", "fresh-naturality", True, True),
    ],
)
def test_a_page_explains_only_the_nodes_that_it_draws(monad, law, nodes, functions):
    page = laws_page(check_laws(monad, laws=[law], functions=1, atoms=1, jobs=1))
    assert "is refuted" in page
    assert ("New nodes are blue" in page, "hollow node" in page) == (nodes, functions)
