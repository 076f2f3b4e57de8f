"""Python cannot trap every read of an opaque edge. These checks look for one that it misses."""

import dis
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FrameType

from cat.worlds.embedding import Embedding
from memocat.checker.kernel.cases import Universe
from memocat.checker.kernel.theorem import Size
from memocat.checker.refutation.numbers import Trial, along
from memocat.checker.refutation.sources import Extremes, Samples
from presheaf.monads.case import Case
from presheaf.monads.law import Law
from presheaf.monads.monad import Monad

EXTREME_RUNS = 8
"""For each case of a law that speaks of operations. Any other has one."""


def fails_on_numbers(U: Universe, guarded: Monad, law: Law, scope: Size) -> bool:
    """Whether the law fails at the empty or the complete world of the size, or one between.

    However code reads an opaque edge, it takes it for false or for true. So it goes wrong there.
    """
    worlds, types = U.monad.base.of_size(*scope.sizes), U.types_named(scope.types)
    if len({*scope.types}) > 1:
        return False
    between = [] if law.structural else [worlds[len(worlds) // 2]]
    for h in dict.fromkeys([worlds[0], *between, worlds[-1]]):
        last = {node.sort: node for node in h.nodes}.values()
        missed = [{x} for x in last] if law.arrows and not law.structural else [{*last}]
        for nodes in missed:
            e = Embedding.onto(h, (x for x in h.nodes if x not in nodes))
            if at_the_extremes(guarded, along(law, e, types)).failure:
                return True
    return False


def at_the_extremes(T: Monad, case: Case) -> Trial:
    """A case, run with cells that are all alike, and on new nodes with no edge or with all."""
    trial = Trial(T, case, Extremes, divides=True)
    return trial.sample(1 if case.law.structural else EXTREME_RUNS)


def may_be_opaque(U: Universe, law: Law) -> bool:
    """Not if the code that the law runs on a small world has a test such as `edge is True`."""
    most = 2 if len(U.bound) == 1 else 1
    h = U.monad.base.of_size(*(min(n, most) for n in U.bound))[-1]

    def run() -> None:
        for nodes in ((), h.nodes) if law.arrows else [h.nodes]:
            case = along(law, Embedding.onto(h, nodes), U.types[-1:] * law.types)
            Trial(U.monad, case, Samples, divides=True).sample(2)

    return not _tests_identity(run)


def _tests_identity(run: Callable[[], object]) -> bool:
    """Whether a function that `run` reaches compares by `is` with True, False or bool."""
    reached: set[CodeType] = set()

    def note(frame: FrameType, event: str, argument: object) -> None:
        reached.add(frame.f_code)

    before = sys.gettrace()
    sys.settrace(note)
    try:
        with suppress(Exception, SystemExit):  # The law itself will meet the same fault.
            run()
    finally:
        sys.settrace(before)
    return any(map(_has_such_a_test, reached))


@lru_cache(maxsize=4096)
def _has_such_a_test(code: CodeType) -> bool:
    if any(_has_such_a_test(inner) for inner in code.co_consts if isinstance(inner, CodeType)):
        return True
    if dis.opmap["IS_OP"] not in code.co_code[::2]:
        return False
    return any(
        test.opname == "IS_OP" and (isinstance(load.argval, bool) or load.argval == "bool")
        for load, test in pairwise(dis.get_instructions(code))
    )
