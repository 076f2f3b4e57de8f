"""Python cannot trap every read of an opaque edge. These checks look for one that it misses."""

import dis
import sys
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FrameType

from cat.errors import overlooking
from cat.worlds.world import Embedding
from memocat.checker.kernel.cases import Universe
from memocat.checker.kernel.theorem import Size
from memocat.checker.refuting.search import fails_plainly
from memocat.checker.refuting.sources import EXTREMES, SAMPLES
from memocat.checker.refuting.trial import Trial, along
from presheaf.monads.law import Law
from presheaf.monads.monad import Monad

SPOT_NODES = 4
"""Up to so many nodes, a mixed world is tried too, with every outcome validated."""


def fails_on_numbers(U: Universe, guarded: Monad, law: Law, scope: Size) -> bool:
    """Whether the law fails at the empty or the complete world of the size, or at a mixed one.

    The sizes take the types by turns.
    """
    worlds, types = U.monad.base.of_size(*scope.sizes), U.types_named(scope.types)
    nodes, names = sum(scope.sizes), list(U.named_types)
    if {*scope.types} - {names[nodes % len(names)]}:
        return False
    trials = []
    for h in (worlds[0], worlds[-1]):
        last = {node.sort: node for node in h.nodes}.values()
        for missed in [{x} for x in last] if law.arrows and not law.structural else [{*last}]:
            e = Embedding.onto(h, (x for x in h.nodes if x not in missed))
            trials.append(Trial(U.monad, along(law, e, types), EXTREMES, divides=True))
    if any(trial.at_the_extremes().failure for trial in trials):
        return True
    h = worlds[len(worlds) // 2]
    case = along(law, Embedding.onto(h, h.nodes[1:]), types)
    return nodes <= SPOT_NODES and bool(
        Trial(guarded, case, SAMPLES, divides=True).sample(1).failure
    )


def may_be_opaque(U: Universe, law: Law) -> bool:
    """Not if the code that the law runs on a small world has a test such as `edge is True`."""
    most = 2 if len(U.bound) == 1 else 1
    h = U.monad.base.of_size(*(min(n, most) for n in U.bound))[-1]

    def run() -> None:
        for nodes in ((), h.nodes) if law.arrows else [h.nodes]:
            case = along(law, Embedding.onto(h, nodes), U.types[-1:] * law.types)
            fails_plainly(U.monad, case, SAMPLES, 2)

    return not _tests_identity(run)


def _tests_identity(run: Callable[[], object]) -> bool:
    """Whether a function that `run` reaches compares by `is` with True, False or bool."""
    reached: set[CodeType] = set()

    def note(frame: FrameType, event: str, argument: object) -> None:
        reached.add(frame.f_code)

    before = sys.gettrace()
    sys.settrace(note)
    try:
        with overlooking(SystemExit):  # The law itself will meet the same fault.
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
