"""Removing functions: each is inlined where it is called. With no recursion, that ends.

>>> from lang import parse
>>> print(parse("let twice <- fn f. fn b. f @ (f @ b) in twice @ (fn b. b and flip(p)) @ true"))
let t <- flip(p) in if t then flip(p) else return false

A table is known by the calls that led to its `mem`. Those that one table's body makes at
different keys are kept as one, in which each entry also holds that key: its *owner*.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import partial, reduce
from typing import NamedTuple

from rpds import HashTrieMap

from lang import syntax as s
from lang.binding import free_variables
from lang.desugar import equality
from lang.errors import ProgramError
from lang.signature import PAPER, Arity, Generic, Signature, Unrun
from lang.translation.writing import (
    ABSENT,
    ENTRY,
    Block,
    Code,
    RecordShape,
    TableEntry,
    Value,
    Writer,
    conditional,
    data_type,
    tables_in,
)
from lang.types import ATOM, BOOL, FUN, UNIT, Plus, Times, Type, has_arrow, within
from lang.typing.inference import OBSERVE_IN_MEM

NOBODY = Value(UNIT, s.Unit())
STEPS_PER_TERM, STEPS_PER_CALL = 5, 3


class CallSite(NamedTuple):
    """Where a term is being inlined."""

    γ: HashTrieMap[str, Value]
    path: int = 0
    """The calls that led here, from the start or from the body of a table."""
    owner: Value = NOBODY
    mem: s.Term | None = None
    """The innermost `mem` whose body is running."""

    def bound(self, name: str, v: Value) -> CallSite:
        return self._replace(γ=self.γ.insert(name, v))


class Translation:
    """Of one typed term, whose sugar is gone. `written` gives its variables' first names."""

    def __init__(
        self, signature: Signature, written: Mapping[str, str], term: s.Term, taken: Iterable[str]
    ) -> None:
        terms = list(term.subterms())
        self.signature, self.written, self.term = signature, written, term
        self.writer = Writer(taken, STEPS_PER_TERM * len(terms))
        self.assumes: dict[str, None] = {}
        self._fresh: set[str] = set()
        """The variables that are known to differ from one another."""
        self._codes: dict[int, s.Mem | s.Abstraction] = {}
        self._paths: dict[Hashable, int] = {}
        self._functions_observe = any(isinstance(t, s.Observe) for t in terms) and any(
            isinstance(t, s.Fn) for t in terms
        )

    def core(self, context: Mapping[str, Type]) -> s.Term:
        γ = HashTrieMap({x: Value(A, s.Var(x)) for x, A in context.items()})
        return self._closed(
            self.writer.block(partial(self.run, self.term, CallSite(γ))), "returned"
        )

    def run(self, term: s.Term, at: CallSite, stem: str = "t") -> Value:
        """Write the lines that do what a computation does. The last is named after `stem`."""
        writer = self.writer
        writer.budget.spend()
        if not at.path:
            writer.position = term.position or writer.position
        stems = [self.written.get(x, x) for x in term.binders]
        match term:
            case s.Let(x, bound, body):
                return self.run(body, at.bound(x, self.run(bound, at, stems[0])), stem)
            case s.Match(x, y, v, body):
                first, second = self._halves(self.value(v, at), stems)
                return self.run(body, at.bound(x, first).bound(y, second), stem)
            case s.Return(v):
                return self.value(v, at)
            case s.If(v, then, otherwise):
                if isinstance(b := self.value(v, at).data, s.Bool):
                    return self.run(then if b.value else otherwise, at, stem)
                branches = (partial(self.run, t, at) for t in (then, otherwise))
                return writer.branch(conditional(b), *branches, stem=stem)
            case s.MatchSum(v):
                return writer.split(self.value(v, at), partial(self._case, term, at, stem), stem)
            case s.Fn() | s.TypedMem() | s.Mem():
                return self._function(term, at, stem)
            case s.Apply(f, v):
                writer.budget.spend(STEPS_PER_CALL)
                call = partial(self._apply, term, self.value(v, at), at, stem)
                return writer.split(self.value(f, at), call, stem)
            case s.GenericCall():
                return self._generic(term, at, stem)
            case s.Observe() if at.mem:
                message = f"{OBSERVE_IN_MEM}; this one calls a function that observes"
                raise ProgramError("type", message, at.mem.position)
        A = self.signature.operations[call_[0]].result if (call_ := s.as_call(term)) else BOOL
        result = writer.bind(term.mapped(lambda v: self._plain(v, at)), A, stem)
        if isinstance(term, s.Fresh) and self.signature is PAPER:
            self._fresh.add(str(result.data))
        return result

    def value(self, v: s.Term, at: CallSite) -> Value:
        match v:
            case s.Var(name):
                return at.γ[name]
            case s.Pair(left, right):
                self.writer.budget.spend()
                return self.writer.pair(self.value(left, at), self.value(right, at))
            case s.Inject(side, A, inner):
                if isinstance((x := self.value(inner, at)).shape, Type) and not has_arrow(A):
                    return Value(A, v.rebuilt(side, A, x.data))
                return self.writer.packed(s.SIDES[side], [x])
            case s.FiniteValue(_, Type() as B):
                return Value(B, v)
        return Value(UNIT if isinstance(v, s.Unit) else BOOL, v)

    def _halves(self, pair: Value, stems: list[str]) -> list[Value]:
        writer = self.writer
        if isinstance(pair.shape, Type | RecordShape):
            return writer.fields(pair, stems)
        return [writer.split(pair, lambda v, n=n: writer.fields(v)[n]) for n in (0, 1)]  # type: ignore[misc]

    def _case(self, term: s.MatchSum, at: CallSite, stem: str, v: Value) -> Value:
        def branch(side: int, x: Value) -> Value:
            taken = term.right if side else term.left
            return self.run(taken.body, at.bound(taken.name, x), stem)

        if isinstance(v.shape, Plus):
            return self.writer.cases(v.shape.parts, v.data, branch, stem)
        assert isinstance(v.shape, RecordShape)
        return branch(s.SIDES.index(str(v.shape.label)), *self.writer.fields(v))

    # Functions.

    def _function(self, term: s.Mem | s.Abstraction, at: CallSite, stem: str) -> Value:
        """A closure. A `mem` of type `fun` stays the monad's own, unless it can reach a table."""
        writer = self.writer
        self._codes[id(term)] = term
        captured = [at.γ[x] for x in sorted(free_variables(term))]
        writer.budget.spend(len(captured))
        if isinstance(term, s.Fn):
            return writer.packed(Code(id(term), None), captured)
        if isinstance(term, s.Mem) and not any(tables_in(v.shape) for v in captured):
            x, block = self._body(term, ATOM, at._replace(mem=term))
            return writer.bind(term.rebuilt(x, self._closed(block, "a mem's result")), FUN, stem)
        if self._functions_observe:  # It is an error to call one, even if the table is not used.
            self._body(
                term, term.type if isinstance(term, s.TypedMem) else ATOM, at._replace(mem=term)
            )
        writer.made.append(table := self._path(at.path, term))
        return writer.packed(Code(id(term), table), [*captured, at.owner])

    def _body(self, term: s.Mem | s.Abstraction, A: Type | None, at: CallSite) -> tuple[str, Block]:
        """At an argument of which nothing is known, with the name of that."""
        assert A is not None
        x = self.writer.supply(self.written.get(term.name, term.name))
        inside = at.bound(term.name, Value(A, s.Var(x)))
        return x, self.writer.block(partial(self.run, term.body, inside))

    def _apply(self, call: s.Apply, x: Value, at: CallSite, stem: str, f: Value) -> Value:
        writer = self.writer
        if not isinstance(f.shape, RecordShape):
            return writer.bind(call.rebuilt(f.data, x.data), BOOL, stem)
        assert isinstance(f.shape.label, Code)
        term, table = self._codes[f.shape.label.term], f.shape.label.table
        names, fields = sorted(free_variables(term)), writer.fields(f)
        γ = HashTrieMap(dict(zip(names, fields, strict=False))).insert(term.name, x)
        if table is None:
            return self.run(term.body, at._replace(γ=γ, path=self._path(at.path, call)), stem)
        key = x if fields[-1].shape == UNIT else writer.pair(fields[-1], x)
        body = partial(self.run, term.body, CallSite(γ, table, key, term), stem)
        return self._look_up(table, key, body, stem)

    def _path(self, path: int, step: s.Term) -> int:
        return self._paths.setdefault((path, id(step)), len(self._paths) + 1)

    # Tables.

    def _look_up(self, table: int, key: Value, body: Callable[[], Value], stem: str) -> Value:
        """Compare the key with each that may have come before. If none matches, the body runs.

        Keys that plainly agree or differ need no comparison.
        """
        writer, found = self.writer, ABSENT
        writer.budget.spend(len(writer.entries) // 50)
        candidates = []
        for entry in (entry for entry in writer.entries if entry.table == table):
            writer.budget.spend(len(entry.keys) * (1 + data_type(key.shape).size // 4))
            doubts = [self._doubts(key, earlier) for earlier in entry.keys]
            if doubts == [[]] and isinstance(entry.value.shape, RecordShape):  # It is in every run.
                return writer.fields(entry.value)[1]
            if any(each is not None for each in doubts):
                candidates.append(entry.value)
        for candidate in candidates:
            found = writer.split(candidate, partial(self._or_else, key, found), "found")
        result = writer.split(found, lambda v: body() if v.shape is ABSENT.shape else v, stem)
        writer.entries.append(TableEntry(table, writer.packed(ENTRY, [key, result]), (key,)))
        writer.stored |= tables_in(result.shape)
        return result

    def _or_else(self, key: Value, found: Value, entry: Value) -> Value:
        """The entry's result if it has this key, and otherwise what was found so far."""
        if entry.shape is ABSENT.shape:
            return found
        writer = self.writer
        earlier, result = writer.fields(entry)
        if not (doubts := self._doubts(key, earlier)):
            return found if doubts is None else result
        (A, v), (_, w) = (reduce(writer.pair, side) for side in zip(*doubts, strict=True))
        assert isinstance(A, Type)
        writer.budget.spend(2 * A.size)
        same = writer.bind(equality(A, v, w), BOOL, "same").data
        return writer.branch(conditional(same), lambda: result, lambda: found, stem="found")

    def _doubts(self, x: Value, y: Value) -> list[tuple[Value, Value]] | None:
        """The parts of two keys that are left to compare, or None if the keys differ."""
        match x.data, y.data:
            case _ if x.shape == UNIT:
                return []
            case s.Var(a), s.Var(b) if a == b or (a in self._fresh and b in self._fresh):
                return [] if a == b else None
            case (s.Bool(a), s.Bool(b)) | (s.FiniteValue(_, _, a), s.FiniteValue(_, _, b)):
                return [] if a == b else None
            case s.Inject(side, A, v), s.Inject(other, _, w):
                B = A.parts[side]
                return self._doubts(Value(B, v), Value(B, w)) if side == other else None
            case s.Pair(a1, a2), s.Pair(b1, b2) if isinstance(AB := x.shape, Times):
                if (left := self._doubts(Value(AB.left, a1), Value(AB.left, b1))) is None:
                    return None
                right = self._doubts(Value(AB.right, a2), Value(AB.right, b2))
                return None if right is None else left + right
        return [(x, y)]

    # Operations.

    def _generic(self, call: s.GenericCall, at: CallSite, stem: str) -> Value:
        """If it returns what one of its computations returns, those are joined as branches are."""
        writer, arity = self.writer, self.signature.operations[call.name]
        due = arity.at(*call.types)
        arguments, blocks, binders = list(call.arguments), dict[int, Block](), dict[int, str]()
        for n, (A, t) in enumerate(zip(due.arguments, arguments, strict=False)):
            if isinstance(t, s.Suspended):
                blocks[n] = writer.block(partial(self.run, t.body, at))
            elif isinstance(t, s.Fn) and isinstance(A, Unrun) and A.table:
                arguments[n] = self._effect_free(t, at, call.name)
            elif isinstance(t, s.Fn) and isinstance(A, Unrun):
                binders[n], blocks[n] = self._body(t, A.of, at)
            else:
                arguments[n] = self._plain(t, at)
        types, joined = call.types, None
        if passed := _passed_on(arity):
            bodies, joined = writer.returning([*blocks.values()])
            pairs = zip(arity.variables, types, strict=True)
            types = tuple(joined.shape.data if passed == A else B for A, B in pairs)
        elif any(block.entries for block in blocks.values()):
            message = f"{call.name} has no way to hand back the entries that are made inside it"
            raise ProgramError("type", f"{message}: call the table first", call.position)
        else:
            bodies = [self._closed(block, f"passed to {call.name}") for block in blocks.values()]
        if any(map(has_arrow, types)):
            raise ProgramError("type", f"{call.name} cannot be used at a '->'", call.position)
        if any(block.entries for block in blocks.values()):
            lost = "keeps only the entries of the run whose result it returns"
            advice = f"if entries must survive an abandoned run, call it before `{call.name}`"
            self.assumes[f"a table that is called inside `{call.name}` {lost}; {advice}"] = None
        for n, body in zip(blocks, bodies, strict=True):
            t = arguments[n]
            arguments[n] = (
                t.rebuilt(binders[n], t.type, body) if isinstance(t, s.Fn) else s.Suspended(body)
            )
        term = s.GenericCall(call.name, tuple(arguments), types, position=call.position)
        if joined and passed == arity.result:
            return writer.received(term, joined, stem)

        def received(A: Type, v: Value) -> Value:
            if joined and isinstance(A, Times):
                return writer.pair(*map(received, A.parts, writer.fields(v)))
            return writer.received(s.Return(v.data), joined) if joined and passed == A else v

        return received(arity.result, writer.bind(term, arity.at(*types).result, stem))

    def _effect_free(self, f: s.Fn, at: CallSite, operation: str) -> s.Term:
        x, block = self._body(f, f.type, at)
        body = self._closed(block, f"passed to {operation}")
        if any(isinstance(t, s.Mem) or s.as_call(t) for t in body.subterms()):
            message = (
                f"{operation} takes an effect-free function, so this one can run no operation, "
                "and no computation or function that a law is given"
            )
            raise ProgramError("type", message, f.position)
        return f.rebuilt(x, f.type, body)

    def _plain(self, v: s.Term, at: CallSite) -> s.Term:
        """The argument of an operation, or of `=`."""
        if isinstance(v, s.Parameter):
            return v
        x = self.value(v, at)
        self.writer.budget.spend(self._type(x, "compared or passed to an operation").size)
        return x.data

    def _closed(self, block: Block, use: str) -> s.Term:
        self._type(block.value, use)
        return self.writer.closed(block.lines, block.value)

    def _type(self, v: Value, use: str) -> Type:
        """A closure can have a type with no `->` only if it is a `mem` that was made lazy."""
        if isinstance(v.shape, Type):
            return v.shape
        shapes = [v.shape]
        for shape in shapes:
            if isinstance(shape, RecordShape) and isinstance(shape.label, Code):
                term = self._codes[shape.label.term]
                why = "this mem can reach a lazy table, so it is lazy too, and"
                what = why if isinstance(term, s.Mem) else "this function"
                how = " as a fun" * isinstance(term, s.Mem)
                message = f"{what} cannot be {use}{how}: apply it with '@'"
                raise ProgramError("type", message, term.position)
            parts = shape.fields if isinstance(shape, RecordShape) else shape.members
            shapes += [part for part in parts if not isinstance(part, Type)]
        raise ProgramError(
            "type", f"a sum with a '->' in its type cannot be {use}", v.data.position
        )


def _passed_on(arity: Arity) -> Generic | None:
    """The type of its computations, if that may be any, and stands only in one factor besides."""
    bodies = [B.result for B in arity.arguments if isinstance(B, Unrun) and not B.table]
    if not (bodies and isinstance(A := bodies[0], Generic)):
        return None
    parts = [*within(arity.result)]
    uses = sum(part == A for B in (*arity.arguments, arity.result) for part in within(B))
    is_a_factor = A in parts and not any(A in within(B) for B in parts if isinstance(B, Plus))
    return A if is_a_factor and bodies == [A] * (uses - 1) else None
