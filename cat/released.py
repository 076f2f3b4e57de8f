"""Where the releases had their exports. Each stays importable from there, through this table.

>>> import cat
>>> from cat.bigraph import Bigraph
>>> Bigraph is cat.Bigraph
True
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

import lazy_loader

FORMER_MODULES = {
    "cat.amalgam": "Amalgam amalgams",
    "cat.bigraph": "Bigraph",
    "cat.bigraphs": "BiGrph",
    "cat.colimits": "Colimit coequalizer colimit coproduct pushout",
    "cat.embedding": "Embedding",
    "cat.finite": "FiniteCategory",
    "cat.finset.lazy": "LazySet max_elements",
    "cat.functor.adjunction": "Adjunction InducedMonad",
    "cat.homomorphism": "BiGrphHom GraphPushout Homomorphism graph_pushout",
    "cat.inj": "Inj Names",
    "cat.limits.diagram": "Diagram",
    "cat.opposite": "Opposite",
    "cat.partial": "PartialBigraph",
    "cat.presentation.category": "Presented presented",
    "cat.presentation.path": "Path",
    "cat.product_category": "ProductCategory",
    "cat.signature.structure": "Structure",
    "cat.signature.structures": "Structures structures",
    "cat.world": "Node World",
    "coend.composition": "compose",
    "coend.end": "End natural_transformations",
    "coend.kan.generation": "generation",
    "coend.kan.left": "LeftKan check_left_kan left_kan left_kan_adjunction",
    "coend.kan.restriction": "restrict",
    "coend.kan.right": "RightKan check_right_kan right_kan right_kan_adjunction",
    "coend.literal.bounded": "check_normal_form literal_coend",
    "coend.monad.weighted": "Weighted",
    "coend.profunctor": "Profunctor",
    "coend.store.densities": "Densities hidden",
    "coend.store.reweighting": "ReweightingStore",
    "lang.denotational.agreement": "check_agreement",
    "lang.denotational.equivalence": "Witness distinguish equivalent",
    "lang.denotational.programs": "Programs",
    "lang.denotational.witness": "Witness",
    "lang.operational.configuration": "Configuration",
    "lang.operational.engines": "run",
    "lang.syntax.forms": (
        "And Apply Bool Call Equal Flip Fresh If Let Match Mem Not Observe Or Pair Parameter "
        "Return Sequence Unit Var"
    ),
    "lang.syntax.term": "Term",
    "memocat.checking.check": "check_laws",
    "memocat.checking.report": "Report",
    "presheaf.algebra.distributive": "DistributiveLaw",
    "presheaf.algebra.monad": "algebraic",
    "presheaf.algebra.presentation": "check_presentation",
    "presheaf.budget": "max_states",
    "presheaf.computation": "Computation",
    "presheaf.constant": "BOOL Constant UNIT",
    "presheaf.coproduct": "Coproduct",
    "presheaf.distribution": "Dist",
    "presheaf.effects.exceptions": "ExceptT",
    "presheaf.effects.morphism": "Morphism",
    "presheaf.effects.pointwise": "Pointwise",
    "presheaf.effects.sets": "Identity Lists SetMonad",
    "presheaf.effects.state": "ReaderT StateT",
    "presheaf.effects.writer": "Monoid WriterT",
    "presheaf.finite.cartesian": "check_exponential",
    "presheaf.finite.graphs": "GRAPH from_networkx graph to_networkx",
    "presheaf.finite.natural": "Family",
    "presheaf.finite.omega": (
        "Sieve characteristic check_classifier classified initial omega terminal"
    ),
    "presheaf.finite.yoneda": "Elements check_yoneda yoneda",
    "presheaf.formal_sum": "FormalSum",
    "presheaf.kleisli": "Kleisli",
    "presheaf.laws.case": "Counterexample",
    "presheaf.laws.given": "Given Mass",
    "presheaf.laws.guard": "MonadFault",
    "presheaf.laws.kernel.choices": "Mass",
    "presheaf.laws.kernel.given": "Given",
    "presheaf.laws.law": "equation operation",
    "presheaf.laws.law.operations": "Body TypeVariable operation",
    "presheaf.laws.law.statement": "equation",
    "presheaf.laws.mass": "Mass",
    "presheaf.maps": "Isomorphism Map",
    "presheaf.monad": "Computation Monad",
    "presheaf.nodes": "Nodes",
    "presheaf.orbit.unordered": "UnorderedPairs",
    "presheaf.product": "Product",
    "presheaf.representable": "Representable",
    "presheaf.semiring": "BOOLEANS INFINITY NATURALS Semiring Sum TROPICAL",
    "presheaf.semiring.semiring": "Semiring",
    "presheaf.semiring.sums": "Sum",
    "presheaf.undecided": "Undecided",
    "presheaf.weight": "Symbolic SymbolicBranch Weight substitute unknown",
    "presheaf.weight.symbolic": "Symbolic SymbolicBranch",
    "presheaf.weight.unknowns": "substitute unknown",
}
"""Each module that is no more, with the exports that it defined."""

ELSEWHERE = {
    "lang.Witness": "memocat.checker.texts.equivalence",
    "lang.distinguish": "memocat.checker.texts.equivalence",
    "lang.equivalent": "memocat.checker.texts.equivalence",
    "presheaf.max_states": "cat.budget",
}
"""The exports that another package defines, as it must if they need the checker."""


def exports(
    package: str, file: str
) -> tuple[Callable[[str], object], Callable[[], list[str]], list[str]]:
    """A package's `__getattr__`, `__dir__` and `__all__`. Each export is imported on first use."""
    own, _, names = lazy_loader.attach_stub(package, file)
    moved = (name.partition(".") for name in ELSEWHERE)
    names = sorted([*names, *(name for home, _, name in moved if home == package)])

    def export(name: str) -> object:
        home = ELSEWHERE.get(f"{package}.{name}")
        return getattr(import_module(home), name) if home else own(name)

    return export, names.copy, names


class _FormerModules:
    """For `import`. It makes a former module of the exports that its package has today."""

    _parents = frozenset(x[:n] for x in FORMER_MODULES for n, dot in enumerate(x) if dot == ".")

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if path is None or not (name in FORMER_MODULES or name in self._parents):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:  # An update may leave an empty folder behind.
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        # Only a package can have modules below it, and this file may once have been one.
        spec.submodule_search_locations = spec.submodule_search_locations or []
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        package = import_module(module.__name__.partition(".")[0])
        for name in FORMER_MODULES.get(module.__name__, "").split():
            setattr(module, name, getattr(package, name))


sys.meta_path.insert(0, _FormerModules())
