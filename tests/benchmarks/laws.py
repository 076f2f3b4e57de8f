"""The benchmarks of the law checker."""

import json
import time

from timing import heading, measure, row

FIVE_LAWS = ["left-unit", "right-unit", "associativity", "commutativity", "affineness"]


def laws(name, bound, *options):
    run = measure("memocat", "laws", "--json", "--functions", bound, "--atoms", bound, *options)
    report = json.loads(run.output)
    assert {law["verdict"] for law in report["laws"]} == {"proved"}
    row(name, report["worlds"], f"{run.seconds:.1f} s", f"{run.mebibytes:.0f} MiB")
    return run


def one_world(reduce):
    """Associativity at one 3×3 world and all 27 triples of types, in a warm process."""
    from memocat.checking.job import Job
    from memocat.monads import locate

    plan = Job(locate("memo"), 3, 3, None, ["associativity"], reduce).plan()
    tasks = [task for task in plan.tasks() if task.sizes == (3, 3) and not task.world]
    times = []
    for _ in range(3):
        start = time.perf_counter()
        assert all(plan.run(task).failure is None for task in tasks)
        times.append(time.perf_counter() - start)
    return min(times)


def benchmark_laws():
    heading("check of `memo`", "worlds", "time", "largest process")
    laws("all laws, 2×2 (the default)", 2)
    two = laws("all laws, 3×3, `--jobs 2`", 3, "--jobs", 2)
    one = laws("all laws, 3×3, `--jobs 1`", 3, "--jobs", 1)
    laws(
        "unit laws, associativity, commutativity, affineness, 4×4",
        4,
        *(f"--law={n}" for n in FIVE_LAWS),
    )
    laws("the same five, 5×5", 5, *(f"--law={n}" for n in FIVE_LAWS))
    options = ["--law=associativity", "--jobs=1"]
    tuned = laws("associativity, 3×3, `--jobs 1`", 3, *options)
    plain = laws("the same with `--no-reduce`: the baseline", 3, *options, "--no-reduce")
    assert (one.output, tuned.output) == (two.output, plain.output)
    quick, slow = one_world(True), one_world(False)
    heading("ratio", "")
    row("two processes against one", f"{one.seconds / two.seconds:.2f}×")
    row("associativity up to 3×3, against the baseline", f"{plain.seconds / tuned.seconds:.0f}×")
    row(
        f"associativity at one 3×3 world: {quick:.2f} s, against {slow:.1f} s",
        f"{slow / quick:.0f}×",
    )
