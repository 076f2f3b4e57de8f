"""The search itself: each left side in turn looks for a right side that is news."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import combinations, product

from frozendict import frozendict
from more_itertools import powerset, set_partitions

from lang import syntax as s
from lang.types import BOOL, Base, Pairs
from memocat.discovery import programs
from memocat.discovery.programs import ANY, Straight, Value, Variables, Word, given_in, results
from memocat.discovery.rewriting import Apart, Rules, negated
from memocat.discovery.samples import SORTING, Sample, Samples, Sorter
from memocat.discovery.writing import name_for, written
from memocat.status import STATUS
from presheaf.monads.monad import Monad


class Search:
    """`holds` is given a name and a text for each guess, and says if the checker lets it stand."""

    def __init__(
        self, T: Monad, vocabulary: programs.Vocabulary, holds: Callable[[str, str], bool]
    ) -> None:
        self.vocabulary, self.holds = vocabulary, holds
        self.sorts = [*map(Base, T.base.empty.sorts)]
        self.rules, self.doubts = Rules(vocabulary.arities), Rules(vocabulary.arities)
        """The laws so far; and those together with the refuted guesses about nodes."""
        self.samples = Samples(T, vocabulary, self.rules)
        self._sorter, self._is_least = cache(self._new_sorter), cache(self._is_irreducible)

    def run(self, size: int) -> None:
        """Find the laws whose left sides have so many calls. The smaller ones must be known."""
        STATUS.subject = f"size {size}"
        for n, word in enumerate(lefts := self.vocabulary.lefts(size, self._is_least), start=1):
            STATUS.subject = f"size {size}, left side {n:,} of {len(lefts):,}"
            apart = [pair for nodes in self._nodes(word) for pair in combinations(nodes, 2)]
            passed = {x for x in results(word) if x[1] == ANY}  # A handler's value is kept.
            everything, *parts = sorted(powerset(results(word)), key=len, reverse=True)
            for where in [[], apart] if apart else [[]]:
                if not self._explore(Straight(word, everything), size, where):
                    break
                for part in filter(passed.issubset, parts):
                    self._explore(Straight(word, part), size, where)
        for name, left, right, given in self._textbook(size):
            self.holds(name, written(left, right, given, [], self.vocabulary.signature))

    def _nodes(self, word: Word) -> list[list[str]]:
        """Its variables of each sort."""
        values = [x for x in given_in(word) if x.arguments is None]
        return [[x.name for x in values if x.type == A] for A in self.sorts]

    def _is_irreducible(self, word: Word) -> bool:
        return not self.rules.reduces(self.rules.normal(Straight(word, results(word)).term))

    def _explore(self, left: Straight, size: int, apart: Apart) -> bool:
        """Add the laws with this left side, and say whether it still cannot be reduced."""
        rules, is_apart, ours = self.rules, bool(apart), self.rules.normal(left.term)
        if rules.reduces(ours, is_apart):
            return False
        given, reached = given_in(left.word), {*rules.rewritten(ours, is_apart)}
        spare = 2 * any(isinstance(x.type, Pairs) for x in given)
        sizes = (len(xs) + spare or 1 for xs in self._nodes(left.word))
        samples = self.samples.drawn((*sizes,), is_apart)
        for right in self._rights(left, size, (*sorted(given),), samples):
            like = left if right.values else Straight(left.word)  # An abort gives no value.
            agree = partial(self.samples.agree, like, right)
            if (theirs := rules.normal(right.term)) in reached or not agree(samples[:SORTING]):
                continue
            if rules.reduces(theirs, is_apart):  # Its least form has had its turn.
                continue
            follows = self._follows(rules, left, right, is_apart)
            if follows or (agree(samples) and self._stands(left, right, apart)):
                rules.add(left, right, apart)
                self.doubts.add(left, right, apart)
                if rules.reduces(ours, is_apart):
                    return False
                reached = {*rules.rewritten(ours, is_apart)}
        return True

    def _stands(self, left: Straight, right: Straight, apart: Apart) -> bool:
        """A guess that follows from a refuted one may fail only beyond the checker's bound."""
        if self._follows(self.doubts, left, right, bool(apart)):
            return False
        name = name_for(self.rules.normal(left.term), self.rules.normal(right.term))
        text = written(left.term, right.term, given_in(left.word), apart, self.vocabulary.signature)
        if not (holds := self.holds(name, text)) and any(self._nodes(left.word)):
            self.doubts.add(left, right, apart)
        return holds

    def _follows(self, rules: Rules, left: Straight, right: Straight, is_apart: bool) -> bool:
        """By rewriting, in each way that the nodes can be equal or differ."""
        ours, theirs = ([x.call.name for x in w if x.call.name != "@"] for w, _ in (left, right))
        if ours == theirs and len(ours) < min(2, len(left.word)):
            return True  # That an application has no effect is a law of the language.
        sorts = [] if is_apart else filter(None, self._nodes(left.word))
        for partitions in product(*map(set_partitions, sorts)):
            σ = {x: s.Var(block[0]) for blocks in partitions for block in blocks for x in block}
            if not rules.joins(*(rules.normal(side.term, σ) for side in (left, right))):
                return False
        return True

    def _rights(
        self, left: Straight, size: int, given: Variables, samples: Sequence[Sample]
    ) -> Iterator[Straight]:
        """Those with its effect, in which each value by itself is like its own. Shortest first."""
        for n in range(size + 1):
            sorter = self._sorter(given, n, samples, frozendict(self._means(left.word)))
            if (alike := sorter.alike(Straight(left.word))).programs:
                words = [word for word, _ in alike.programs]
                yield from (Straight(word) for word in words if n and word[-1].aborts)
                choices = [self._choices(left.word, x, given, alike) for x in left.values]
                for word in min([words, *(own for plain, own in choices if not plain)], key=len):
                    options = (own.get(word, []) + plain for plain, own in choices)
                    yield from (Straight(word, values) for values in product(*options))

    def _choices(
        self, word: Word, result: Value, given: Variables, alike: Sorter
    ) -> tuple[list[Value], dict[Word, list[Value]]]:
        """What is like a result: among the given values, and among the results of other words."""
        (x, A), own = result, dict[Word, list[Value]]()

        def giving(v: s.Term) -> Straight:
            return Straight(word, ((v, A),))

        values, samples = self.vocabulary.values(given, A), alike.samples[:SORTING]
        plain = [(v, A) for v in values if self.samples.agree(giving(x), giving(v), samples)]
        for sign in [lambda v: v, negated][: 1 + (A == BOOL)] if A in alike.returning else ():
            for other, ((y, _),) in alike.returning[A].alike(giving(sign(x))).programs:
                own.setdefault(other, []).append((sign(y), A))
        return plain, own

    def _new_sorter(
        self, given: Variables, size: int, samples: Sequence[Sample], most: Mapping[object, int]
    ) -> Sorter:
        words, means = self.vocabulary.words(size, given, self._is_least), Counter(most)
        rights = [Straight(word) for word in words if self._means(word) <= means]
        return Sorter(rights, self.samples.outcome, samples)

    def _means(self, word: Word) -> Counter[object]:
        """Its handlers, nodes and runs of each variable. A right side has no more than the left."""
        runs = Counter[object](x for line in word for x, _ in line.uses if x.arguments is not None)
        nodes = sum(A in self.sorts for line in word for _, A in line.results)
        return runs + Counter(nodes=nodes, handlers=sum(line.handlers for line in word))

    def _textbook(self, size: int) -> Iterator[tuple[str, s.Term, s.Term, Variables]]:
        """The usual laws that are no straight lines: those of an abort, and of a choice."""
        given = tuple(programs.variable(f"value {n}", ANY) for n in range(3))
        (x, y, z), m = (s.Var(v.name) for v in given), programs.variable("a rest", ANY, ())
        bare = {name: A for name, A in self.vocabulary.arities.items() if not A.arguments}
        stops = [s.Call(name) for name, arity in bare.items() if arity.aborts]
        for stop in stops if size == 1 else ():
            yield f"{stop.name}-aborts", s.Sequence(stop, s.Call(m.name)), stop, (m,)
        for name in [name for name, arity in bare.items() if arity.result == BOOL and size == 2]:
            call, normal = s.Call(name), self.rules.normal
            twice = s.Let("x", call, s.Let("y", call, s.Pair(s.Var("x"), s.Var("y"))))
            if self.rules.reduces(normal(twice)):
                continue  # It reads, and does not choose.
            either = partial(s.If, call)
            yield f"{name}-associativity", either(either(x, y), z), either(x, either(y, z)), given
            is_symmetric = self.rules.joins(normal(call), normal(s.Not(call)))
            for stop in stops:
                lefts = [either(stop, x)] + [either(x, stop)] * (not is_symmetric)
                yield from ((f"{name}-{stop.name}-unit", left, x, given[:1]) for left in lefts)
