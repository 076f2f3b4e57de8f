"""Guessing which programs are equal, from their outcomes at seeded samples."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property, partial, reduce
from itertools import islice
from random import Random
from typing import Any

from more_itertools import map_reduce

from cat.budget import OutOfWork, spend
from cat.errors import LimitExceeded
from cat.worlds import Sizes
from cat.worlds.world import World
from lang import syntax as s
from lang.denotational.operations import presheaf_of
from lang.reference.evaluator import Arbitrary, Evaluator
from lang.reference.values import History, Values, Word
from lang.types import BOOL, UNIT, Type
from memocat.checker.refuting.beyond import random_world
from memocat.checker.refuting.sources import SAMPLES
from memocat.discovery.programs import ANY, BIAS, Straight, Vocabulary, results, surface
from memocat.discovery.rewriting import Rules
from presheaf.constructions import Constant, Product
from presheaf.monads.choices import A, NoCase
from presheaf.monads.computation import State
from presheaf.monads.given import Given
from presheaf.monads.guard import faults_reported
from presheaf.monads.monad import Monad
from presheaf.weights.sums import NotLinear

SORTING, ALL = 8, 64
"""The samples that sort all programs, and those that two must pass before the checker sees them."""
SHARED = 4
"""The first samples share so many scenes, so that most of their runs have been made before."""
MOST_VALUES = 64
"""Of one type, that a sample draws from."""


@dataclass(frozen=True, eq=False)
class Sample:
    """Values for the variables, in one *scene*: a world, a state, biases and computations."""

    scene: Hashable
    world: World
    state: State
    γ: Mapping[Hashable, Any]
    names: Mapping[str, s.Term]
    """For each variable that the scene leaves open, a term that only its value has."""


class Samples:
    def __init__(self, T: Monad, vocabulary: Vocabulary, rules: Rules) -> None:
        self.T, self.variables = T, vocabulary.variables.values()
        self._biases = [x.name for x in self.variables if x.type == BIAS]
        presheaves = {**vocabulary.signature.presheaves, ANY: Constant(("x", "y"))}
        signature = replace(vocabulary.signature, presheaves=presheaves)
        self._presheaf = cache(partial(presheaf_of, signature=signature))
        self._values = Values(tuple(X for X in presheaves.values() if isinstance(X, Constant)))
        self._guard = partial(faults_reported, T, lambda: f"a program in {T}")
        self._scene, self.drawn = cache(self._new_scene), cache(self._guard()(self._draw))
        self._ground = cache(lambda t, sample: self._number(rules.normal(t, sample.names)))
        self._outcomes: dict[tuple[object, ...], int] = {}
        self._numbers: dict[object, int] = {}
        self._unhashable: list[object] = []

    def _draw(self, sizes: Sizes, is_apart: bool) -> tuple[Sample, ...]:
        """In worlds of one size. Nodes that are to be apart are drawn without replacement."""
        plain = (x for x in self.variables if x.arguments is None and x.type != BIAS)
        kinds, samples = map_reduce(plain, lambda x: x.type, lambda x: x.name), []
        for n in range(ALL):
            scene, random = self._scene(sizes, n % SHARED if n < SORTING else n), Random(n)
            g, γ, names = scene.world, {**scene.γ}, dict[str, s.Term]()
            for B, xs in kinds.items():
                values = [*enumerate(islice((X := self._presheaf(B)).at(g), MOST_VALUES))]
                values *= 1 if is_apart and str(B) in g.sorts else 8 * len(xs)
                for x, (m, v) in zip(xs, random.sample(values, len(values)), strict=False):
                    γ[x] = self._values.value(v, X, History(g))[0]
                    names[x] = s.Bool(v) if B == BOOL else s.Var(f"value {m} of {B}")
            samples.append(replace(scene, γ=γ, names=names))
        return tuple(samples)

    def _new_scene(self, sizes: Sizes, n: int) -> Sample:
        g = random_world(self.T.base, sizes, random := Random(f"scene {n}"))
        given = Given(self.T, source=SAMPLES._replace(outcome=partial(_insisting, Given.offered)))
        # The last option is often the odd one out, such as an exception.
        given.choose = lambda xs: random.choice([len(xs) - 1, *random.choices(range(len(xs)), k=2)])
        given.seed = str(n)
        γ: dict[Hashable, Any] = {
            p: Word(Fraction(random.randint(1, 100), 101)) for p in self._biases
        }
        for k in self.variables:
            if k.arguments is not None:
                X = Product(tuple(map(self._presheaf, k.arguments)))
                γ[k.name,] = Arbitrary(X, given.arrow(X, self._presheaf(k.type), g))
        return Sample((sizes, n), g, _insisting(given.state, g), γ, {})

    def agree(self, left: Straight, right: Straight, samples: Sequence[Sample]) -> bool:
        return all(self.outcome(left, x) == self.outcome(right, x) for x in samples)

    def outcome(self, program: Straight, sample: Sample) -> int:
        """A number that stands for it. Programs that become one at the sample are run once."""
        spend(1)
        terms = [*(line.call for line in program.word), *(v for v, _ in program.values)]
        key = sample.scene, len(program.word), *(self._ground(t, sample) for t in terms)
        if key not in self._outcomes:
            with self._guard():
                self._outcomes[key] = self._run(program, sample)
        return self._outcomes[key]

    def _run(self, program: Straight, sample: Sample) -> int:
        """One that has no outcome is like no other."""
        types, term = [B for _, B in program.values] or [UNIT], surface(program.term, self._biases)
        Y = self._presheaf(reduce(lambda C, B: B * C, reversed(types)))
        try:
            m = Evaluator(self.T, values=self._values).meaning(term, sample.γ, sample.world, Y)
            return self._number(m(sample.state))
        except OutOfWork:
            raise
        except (NoCase, NotLinear, ZeroDivisionError, LimitExceeded):
            return self._number(object())

    def _number(self, x: object) -> int:
        try:
            return self._numbers.setdefault(x, len(self._numbers))
        except TypeError:
            spend(len(self._unhashable))
            self._unhashable += [x] * (x not in self._unhashable)
            return ~self._unhashable.index(x)


def _insisting(draw: Callable[..., A], *arguments: object) -> A:
    """Some picks lead to no value, so others are tried."""
    for _ in range(100):
        with suppress(NoCase):
            return draw(*arguments)
    raise LimitExceeded("the monad offers no state or no computation to try its programs on")


@dataclass
class Sorter:
    """Programs, which are parted by one sample after another only as far as anyone asks."""

    programs: Sequence[Straight]
    outcome: Callable[[Straight, Sample], int]
    samples: Sequence[Sample]
    depth: int = 0

    def alike(self, program: Straight) -> Sorter:
        if self.depth == SORTING or not self.programs:
            return self
        part = self._parts.get(self.outcome(program, self.samples[self.depth]))
        return part.alike(program) if part else replace(self, programs=())

    @cached_property
    def _parts(self) -> dict[int, Sorter]:
        parts = map_reduce(self.programs, lambda p: self.outcome(p, self.samples[self.depth]))
        return {y: replace(self, programs=ps, depth=self.depth + 1) for y, ps in parts.items()}

    @cached_property
    def returning(self) -> Mapping[Type, Sorter]:
        """Each of the programs with each one of its results, by the type of that."""
        programs = (Straight(word, (x,)) for word, _ in self.programs for x in results(word))
        parts = map_reduce(programs, lambda program: program.values[0][1])
        return {B: replace(self, programs=ps, depth=0) for B, ps in parts.items()}
