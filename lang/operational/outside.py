"""The process in which OxiDD builds diagrams, for `lang.operational.native`.

It is run by its path, and imports nothing of ours. Wires are those of `lang.operational.circuit`.
"""

import faulthandler
import marshal
import os
import signal
import sys
import threading
from collections import Counter

from oxidd.bcdd import BCDDFunction, BCDDManager

CACHE = 1 << 20
Gate = tuple[int, int, int]


def diagrams(
    capacity: int, coins: list[int], gates: dict[int, Gate], evidence: list[int], wires: list[int]
) -> list[BCDDFunction]:
    """Of each wire's conjunction with the evidence. The first coin is at the top."""
    manager = BCDDManager(capacity, CACHE, 1)
    images = {0: manager.false()}
    images |= zip(coins, map(manager.var, manager.add_vars(len(coins))), strict=True)
    uses = Counter(wire >> 1 for group in (evidence, wires, *gates.values()) for wire in group)

    def take(wire: int) -> BCDDFunction:
        """A diagram is dropped after its last use, so that its nodes can be collected."""
        uses[node := wire >> 1] -= 1
        image = images[node] if uses[node] else images.pop(node)
        return ~image if wire & 1 else image

    for node, (b, then, otherwise) in gates.items():
        images[node] = take(b).ite(take(then), take(otherwise))
    kept = manager.true()
    for wire in evidence:
        kept &= take(wire)
    return [kept & take(wire) for wire in wires]


def listed(roots: list[BCDDFunction], most: int) -> tuple[list[Gate], list[int]]:
    """The nodes from 1 on, each a coin's place and two earlier wires; and the roots' wires."""
    false = roots[0].manager.false()
    splits: list[Gate] = []
    wires = {false: 0, ~false: 1}

    def wire(f: BCDDFunction) -> int:
        if (known := wires.get(f)) is None:
            if len(splits) > most:
                raise MemoryError
            high, low = f.cofactors() or (f, f)
            splits.append((f.node_var() or 0, wire(high), wire(low)))
            known = wires[f] = 2 * len(splits)
            wires[~f] = known + 1
        return known

    return splits, [wire(f) for f in roots]


def _end_after(seconds: float) -> None:
    """Of processor time, where that can be had, so that a busy machine answers the same."""
    if sys.platform == "win32":
        faulthandler.dump_traceback_later(seconds, exit=True)
    else:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, seconds)


def _end_with_the_parent() -> None:
    os.read(0, 1)
    os._exit(1)


def main() -> None:
    seconds, most, *circuit = marshal.load(sys.stdin.buffer)
    _end_after(seconds)
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    sys.setrecursionlimit(2**30)
    sys.stdout.buffer.write(marshal.dumps(listed(diagrams(*circuit), most)))
    sys.stdout.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
