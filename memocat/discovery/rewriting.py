"""Whether a law follows from earlier ones, by rewriting runs of neighbouring calls.

A mistake here could lose a law or repeat one. It could not prove one, as only the checker does.

>>> from coend import LocalState
>>> from lang import parse_term
>>> from lang.denotational.operations import signature_of
>>> rules = Rules(signature_of(LocalState()).operations)
>>> print(rules.normal(parse_term("let b <- not get(a) in set(a, b); not b")))
let #0 <- get(a) in let #1 <- set(a, not #0) in #0
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from cat.budget import spend
from lang import syntax as s
from lang.biases import combined
from lang.binding import free_variables
from lang.signature import Arity
from memocat.discovery.programs import Straight, before, calls_in, tupled

Substitution = Mapping[str, s.Term]
Apart = Sequence[tuple[str, str]]
"""The pairs of variables that a `where` keeps distinct."""

DROPPED = "a dropped result"
MOST_REACHED = 200
"""Of the programs to which one is rewritten."""


@s.form
class Projection(s.Term):
    """The first or the second of a pair."""

    n: int
    pair: s.Term


class Rule(NamedTuple):
    """The right side returns a value for each of the left's lines."""

    left: s.Term
    right: s.Term
    apart: Apart


class Rules:
    """The laws so far, of some operations. Any other name that is called is a variable."""

    def __init__(self, arities: Mapping[str, Arity]) -> None:
        self.arities, self._order = arities, {name: n for n, name in enumerate(arities)}
        self._rules = defaultdict[str, list[Rule]](list)

    def normal(self, term: s.Term, γ: Mapping[str, s.Term] = {}, stem: str = "#") -> s.Term:
        """A chain of `let`s that each make one call, with every binder named by its depth.

        A computation variable becomes a function that is applied, so a `fn` can take its place.
        """

        def whole(t: s.Term, γ: Substitution, n: int) -> s.Term:
            return run(t, γ, n, lambda v, _: v)

        def run(t: s.Term, γ: Substitution, n: int, k: Callable[[s.Term, int], s.Term]) -> s.Term:
            spend(1)
            match t:
                case s.Var(x):
                    return k(γ.get(x, t), n)
                case s.Let(x, u, rest) | s.Apply(s.Fn(x, _, rest), u):
                    return run(u, γ, n, lambda v, n: run(rest, {**γ, x: v}, n, k))
                case s.Sequence(u, rest):
                    return run(u, γ, n, lambda _, n: run(rest, γ, n, k))
                case s.Match(x, y, u, rest):
                    second = s.Let(y, Projection(1, pair := s.Var("a pair")), rest)
                    return run(s.Let(pair.name, u, s.Let(x, Projection(0, pair), second)), γ, n, k)
                case s.Fn(x, _, body):
                    y = f"{stem}{n}"
                    return k(s.Fn(y, None, whole(body, {**γ, x: s.Var(y)}, n + 1)), n)
                case s.Call(name, xs) if name not in self.arities and type(t) is s.Call:
                    t = s.Apply(s.Var(name), tupled(xs))
                case s.Not(u):
                    return run(u, γ, n, lambda v, n: k(negated(v), n))
            match t := t.mapped(lambda u: whole(u, γ, n)):
                case s.Tag():
                    pass
                case s.Call(name) if self.arities[name].aborts:
                    return s.Let(f"{stem}{n}", t, s.Unit())
                case s.Call() | s.Apply():
                    return s.Let(y := f"{stem}{n}", t, k(s.Var(y), n + 1))
                case Projection(m, s.Pair() as u):
                    return k(u.parts[m], n)
                case s.Pair(Projection(0, u), Projection(1, same)) if u == same:
                    return k(u, n)
            return k(t, n)

        return whole(term, γ, 0)

    def add(self, left: Straight, right: Straight, apart: Apart) -> None:
        images = {x: v for (x, _), (v, _) in zip(left.values, right.values, strict=False)}
        values = [[images.get(x, s.Var(DROPPED)) for x, _ in line.results] for line in left.word]
        after = before(right.word, tupled([*map(tupled, values), s.Unit()]))
        rule = Rule(self.normal(Straight(left.word).term), self.normal(after, stem="?"), apart)
        self._rules[left.word[0].call.name].append(rule)

    def rewritten(self, term: s.Term, is_apart: bool) -> Iterator[s.Term]:
        """A normal form and those that it rewrites to. If `is_apart`, its variables all differ."""
        yield from (found := [term])
        for each in found:
            for other in map(self.normal, self._steps(each, is_apart)):
                is_new = other not in found and len(found) < MOST_REACHED
                if is_new and DROPPED not in free_variables(other):
                    found.append(other)
                    yield other

    def reduces(self, term: s.Term, is_apart: bool = False) -> bool:
        """Whether it rewrites to fewer calls, or to as many in an earlier order."""

        def rank(t: s.Term) -> tuple[int, ...]:
            return len(calls := calls_in(t)), *map(self._order.__getitem__, calls)

        return any(map(rank(term).__gt__, map(rank, self.rewritten(term, is_apart))))

    def joins(self, left: s.Term, right: s.Term) -> bool:
        """Whether the two rewrite to one program, if their variables all differ."""
        return not {*self.rewritten(left, True)}.isdisjoint(self.rewritten(right, True))

    def _steps(self, term: s.Term, is_apart: bool) -> Iterator[s.Term]:
        if isinstance(term, s.Let) and isinstance(term.bound, s.Call):
            rules = (rule for rule in self._rules[term.bound.name] if is_apart or not rule.apart)
            yield from filter(None, (self._applied(rule, term) for rule in rules))
        for n, part in enumerate(fields := term.fields):
            if isinstance(part, s.Let | s.Call | s.Fn):
                others = self._steps(part, is_apart)
                yield from (term.rebuilt(*fields[:n], t, *fields[n + 1 :]) for t in others)

    def _applied(self, rule: Rule, term: s.Term) -> s.Term | None:
        """The term with its first lines rewritten, if they are an instance of the rule's."""
        spend(1)
        σ, names, pattern = dict[str, s.Term](), list[str](), rule.left
        while isinstance(pattern, s.Let):
            if not (isinstance(term, s.Let) and self._fits(pattern.bound, term.bound, σ, names)):
                return None
            σ[pattern.name], names = s.Var(term.name), [*names, term.name]
            pattern, term = pattern.body, term.body
        nodes = [(str(σ[x]), str(σ[y])) for x, y in rule.apart]
        if any(x == y or "#" in x + y for x, y in nodes):  # Only given nodes are known to differ.
            return None
        for name in reversed(names):
            term = s.Match(name, "?", s.Var("?"), term)
        return s.Let("?", _filled(rule.right, σ), term)

    def _fits(self, pattern: s.Term, term: s.Term, σ: dict[str, s.Term], bound: list[str]) -> bool:
        """Extend σ so that it makes the pattern the term. No variable takes in a bound name."""

        def gives(x: str, value: s.Term) -> bool:
            is_given = x not in σ and not any(y in bound for y in free_variables(value))
            return σ.setdefault(x, value) is value if is_given else σ.get(x) == value

        match pattern, term:
            case s.Let(_, s.Apply(s.Var(k), x), _), _:
                return gives(k, self.normal(s.Fn(str(_filled(x, σ)), None, term), stem="="))
            case s.Var(x), _:
                return not isinstance(term, s.Let) and gives(x, term)
            case s.Not(v), _:
                return self._fits(v, negated(term), σ, bound)
            case s.Let(bound=call), s.Let(bound=other) if not self._fits(call, other, σ, bound):
                return False
            case (s.Let(x, _, rest), s.Let(y, _, more)) | (s.Fn(x, _, rest), s.Fn(y, _, more)):
                σ[x] = s.Var(y)
                return self._fits(rest, more, σ, [*bound, y])
        return type(pattern) is type(term) and all(
            self._fits(p, t, σ, bound) if isinstance(p, s.Term) else p == t
            for p, t in zip(pattern.fields, term.fields, strict=False)
        )


def _filled(t: s.Term, σ: Substitution) -> s.Term:
    return σ.get(t.name, t) if isinstance(t, s.Var) else t.mapped(lambda u: _filled(u, σ))


def negated(v: s.Term) -> s.Term:
    match v:
        case s.Not(w):
            return w
        case s.Bool(b):
            return s.Bool(not b)
        case s.Parameter(θ):
            return s.Parameter(combined("-", 1, θ))
    return s.Not(v)
