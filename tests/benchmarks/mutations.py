"""Small mechanical changes to Python source, of the kind that a slip of the pen makes.

Mutation libraries change operators and literals, of which these definitions have few. What can
go wrong in them is which world, embedding or record is passed, so those are changed too.
"""

import ast
import copy
import gc
import re
from collections import defaultdict
from dataclasses import dataclass
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType

CONFUSED = [
    ("dom", "cod"),
    ("left", "right"),
    ("base", "world"),
    ("i", "j"),
    ("g", "h"),
    ("X", "Y"),
    ("c", "d"),
    ("first", "second", "other"),
    ("state", "record", "before"),
    ("FUN", "ATOM"),
    ("FUNCTIONS", "ATOMS"),
    ("min", "max"),
]
OPPOSITE = {ast.Eq: ast.NotEq, ast.Is: ast.IsNot, ast.In: ast.NotIn, ast.And: ast.Or}
OPPOSITE |= {new: old for old, new in OPPOSITE.items()}
FUNCTIONS = defaultdict(list)


@dataclass(frozen=True)
class Mutant:
    file: str
    function: str
    before: str
    after: str
    source: str
    lines: range = range(0)

    def is_among(self, root, lines):
        return any((str(root / self.file), n) in lines for n in self.lines)

    @property
    def name(self):
        return f"{self.function}: {self.before}  →  {self.after}"


def variants(node, names):
    """What might have been written instead of an expression."""
    match node:
        case ast.Name(word, ast.Load()):
            yield from (ast.Name(other) for other in confused(word) if other in names)
        case ast.Attribute(value, word, ast.Load()):
            yield from (ast.Attribute(value, other) for other in confused(word))
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1 if value != 1 else 0)
        case ast.Compare(left, [op], right) if type(op) in OPPOSITE:
            yield ast.Compare(left, [OPPOSITE[type(op)]()], right)
        case ast.BoolOp(op, values):
            yield ast.BoolOp(OPPOSITE[type(op)](), values)
        case ast.UnaryOp(ast.Not(), operand):
            yield operand
        case ast.BinOp(left, op, right):
            yield from (left, right, ast.BinOp(right, op, left))
        case ast.IfExp(_, body, otherwise):
            yield from (body, otherwise)
        case ast.Dict([None, None], [one, other]):
            yield from (ast.Dict([None] * len(vs), vs) for vs in ([one], [other], [other, one]))
        case ast.Call(ast.Attribute(_, "bernoulli") as function, [bias]):
            for wrong in ("1 - x", "x * x"):
                yield ast.Call(function, [substituted(wrong, bias)], [])
        case ast.Call(function, arguments) if (
            not isinstance(function, ast.Name) or function.id in names
        ):
            yield from (a for a in arguments[-1:] if not isinstance(a, ast.Lambda | ast.Starred))


def confused(word):
    return [other for group in CONFUSED if word in group for other in group if other != word]


def substituted(template, x):
    return ast.parse(template.replace("x", f"({ast.unparse(x)})"), mode="eval").body


def functions(tree):
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            yield node.name, node
        elif isinstance(node, ast.ClassDef):
            yield from ((f"{node.name}.{name}", f) for name, f in functions(node))


def sites(node):
    """Each expression below a node, as (parent, field, index), leaving out annotations."""
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns", "decorator_list") or isinstance(node, ast.Raise):
            continue
        for index, child in enumerate(value if isinstance(value, list) else [value]):
            if isinstance(child, ast.expr):
                yield node, field, index if isinstance(value, list) else None
            if isinstance(child, ast.AST):
                yield from sites(child)


def mutants(file, text, pattern):
    """Every source that differs from the text in one expression, of a function that matches."""
    tree = ast.parse(text)
    imported = {
        a.name for node in tree.body if isinstance(node, ast.ImportFrom) for a in node.names
    }
    for name, function in functions(tree):
        if not re.match(pattern, name):
            continue
        bound = (n for n in ast.walk(function) if isinstance(n, ast.arg | ast.Name))
        names = {getattr(n, "arg", None) or n.id for n in bound} & local(function)
        names |= (imported & {"FUN", "ATOM", "FUNCTIONS", "ATOMS"}) | {"min", "max"}
        for parent, field, index in list(sites(function)):
            held = getattr(parent, field)
            old = held if index is None else held[index]
            small = isinstance(old, ast.Name | ast.Constant | ast.Attribute)
            context = ast.unparse(parent) if small and isinstance(parent, ast.expr) else None
            for new in variants(old, names):
                replaced = new if index is None else [*held[:index], new, *held[index + 1 :]]
                setattr(parent, field, copy.copy(replaced))
                before = context or ast.unparse(old)
                after = ast.unparse(parent if context else new)
                lines = range(old.lineno, old.end_lineno + 1)
                yield Mutant(file, name, before, after, ast.unparse(tree), lines)
                setattr(parent, field, held)


def local(function):
    nodes = list(ast.walk(function))
    stored = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return stored | {n.arg for n in nodes if isinstance(n, ast.arg)}


def slips_in(node):
    """A test negated, a loop skipped, `and` for `or`, or a side condition left out.

    Each is the field of the node that changes, and its new value.
    """

    def negated(test):
        return ast.UnaryOp(ast.Not(), test)

    if isinstance(node, ast.If | ast.IfExp | ast.While):
        yield "test", negated(node.test)
    if isinstance(node, ast.For | ast.comprehension):
        yield "iter", ast.Tuple([], ast.Load())
    if isinstance(node, ast.comprehension) and node.ifs:
        yield "ifs", [negated(node.ifs[0]), *node.ifs[1:]]
    if isinstance(node, ast.BoolOp):
        yield "op", OPPOSITE[type(node.op)]()
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "require":
        yield "args", [ast.Constant(True), *node.args[1:]]


def slips(file, text):
    """Every source that differs from the text by one slip in its flow of control."""

    def shown(node):
        return ast.unparse(node).strip().partition("\n")[0]

    tree = ast.parse(text)
    for name, function in functions(tree):
        for node in list(ast.walk(function)):
            for field, new in list(slips_in(node)):
                old, before = getattr(node, field), shown(node)
                place = getattr(node, "test", None) or getattr(node, "iter", node)
                lines = range(
                    min(place.lineno, getattr(node, "lineno", place.lineno)), place.end_lineno + 1
                )
                setattr(node, field, new)
                yield Mutant(file, name, before, shown(node), ast.unparse(tree), lines)
                setattr(node, field, old)


def imported_in_place(root, mutant):
    """From now on, this process imports the mutant in place of its file."""
    compiled = SourceFileLoader.get_code

    def get_code(loader, name):
        if Path(loader.path) == root / mutant.file:
            return compile(mutant.source, loader.path, "exec")
        return compiled(loader, name)

    SourceFileLoader.get_code = get_code


def swapped_in(root, mutant):
    """Give the functions of a file that is imported already the mutant's code. This is quicker."""

    def codes(source):
        pending = [compile(source, path, "exec", dont_inherit=True)]
        for code in pending:
            pending += (inner for inner in code.co_consts if isinstance(inner, CodeType))
        return [code for code in pending if code.co_qualname == mutant.function]

    path = str(root / mutant.file)
    pairs = zip(codes((root / mutant.file).read_text("utf-8")), codes(mutant.source), strict=True)
    new = {old.co_firstlineno: code for old, code in pairs}
    found = [f for f in FUNCTIONS[path, mutant.function] if f.__code__.co_firstlineno in new]
    if not found:
        raise LookupError(mutant.name)
    for f in found:
        f.__code__ = new[f.__code__.co_firstlineno]


def note_the_functions():
    """For `swapped_in`, once all is imported."""
    for f in gc.get_objects():
        if type(f) is FunctionType:
            FUNCTIONS[f.__code__.co_filename, f.__code__.co_qualname].append(f)
