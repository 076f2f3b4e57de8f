"""A report is the same in one process, in several, on a cluster, and after a resumption."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from cat import MemocatError
from memocat import check_laws
from memocat.checking import progress
from presheaf.laws.plan import Plan

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
SMALL = {"functions": 1, "atoms": 1}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@pytest.mark.parametrize("monad", ["memo-pushout", f"{EXAMPLES}/random_graph.py:FirstTry"])
def test_local_processes(monad):
    assert check_laws(monad, jobs=2, **SMALL).to_json() == check_laws(monad, **SMALL).to_json()


def test_a_worker_that_dies_is_an_error_and_not_a_verdict(tmp_path):
    file = tmp_path / "dies.py"
    file.write_text("import os, coend\nclass M(coend.Memo):\n    def act(self, e, m): os._exit(1)")
    with pytest.raises(MemocatError, match="a worker failed"):
        check_laws(f"{file}:M", jobs=2, **SMALL)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers on loopback, started as a user would start them."""
    contact, processes = tmp_path / "scheduler.json", []

    def start(*arguments):
        options = [
            "--host",
            "127.0.0.1",
            "--scheduler-file",
            contact,
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        command = [sys.executable, "-m", "dask", *arguments, *options]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    try:
        start("scheduler", "--port", "0")
        wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny")
        address = json.loads(contact.read_text())["address"]
        from distributed import Client

        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_with_a_users_monad_and_a_worker_killed_part_way(cluster, monkeypatch):
    address, workers = cluster
    monkeypatch.chdir(EXAMPLES)  # The workers cannot see this path.
    monad = "random_graph.py:FirstTry"

    def kill_one(law, done, total):
        if law == "associativity" and workers[0].poll() is None:
            workers[0].kill()

    named = check_laws("memo-pushout", scheduler=address, **SMALL)
    assert named.to_json() == check_laws("memo-pushout", **SMALL).to_json()
    report = check_laws(monad, scheduler=address, progress=kill_one)
    assert [worker.poll() is None for worker in workers] == [False, True]
    assert report.to_json() == check_laws(monad).to_json()


def test_an_address_that_is_no_scheduler(memocat):
    result = memocat("laws", "--scheduler", "nonsense://127.0.0.1:1")
    assert (result.code, "cannot reach a Dask scheduler" in result.err) == (2, True)


@posix
@pytest.mark.parametrize(("stop", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_checkpoint_survives(stop, code, tmp_path):
    file = tmp_path / "kept.jsonl"
    command = [sys.executable, "-m", "memocat", "laws", "--jobs", "2", "--checkpoint", file]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        wait_for(lambda: file.exists() and file.read_bytes().count(b"\n") > 40)
        process.send_signal(getattr(signal, stop))
        _, errors = process.communicate(timeout=60)  # Ends only once the workers have.
    assert (process.returncode, b"Traceback" in errors) == (code, False)
    kept = file.read_bytes()
    assert check_laws(checkpoint=file).proved
    assert file.read_bytes().startswith(kept[: kept.rindex(b"\n")])
    tasks = [json.loads(line)["task"] for line in file.read_text().splitlines()[1:]]
    assert len(tasks) == len(set(tasks))


@pytest.mark.parametrize("lost", [0, 1, 20])
def test_resuming_redoes_only_a_torn_record(lost, tmp_path, monkeypatch):
    file, ran, run = tmp_path / "kept.jsonl", [], Plan.run
    expected = check_laws("memo-pushout", checkpoint=file, **SMALL).to_json()
    whole = file.read_bytes()
    file.write_bytes(whole[: len(whole) - lost])
    monkeypatch.setattr(Plan, "run", lambda plan, task: ran.append(task) or run(plan, task))
    assert check_laws("memo-pushout", checkpoint=file, **SMALL).to_json() == expected
    assert (len(ran), file.read_bytes()) == (min(lost, 1), whole)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda text: "my notes", "not a memocat checkpoint"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "format version 2"),
        (lambda text: text.replace('"monad": "names"', '"monad": "nodes"'), "the monad nodes"),
        (lambda text: text.replace('"code": "', '"code": "0'), "other code"),
        (lambda text: text.replace('"tally": [1', '"tally": [7', 1), "damaged at line 2"),
    ],
)
def test_a_foreign_checkpoint_is_refused_and_left_as_it_is(change, words, tmp_path):
    file = tmp_path / "kept.jsonl"
    check_laws("names", checkpoint=file, **SMALL)
    file.write_text(changed := change(file.read_text()))
    with pytest.raises(MemocatError, match=words):
        check_laws("names", checkpoint=file, **SMALL)
    assert file.read_text() == changed


@pytest.mark.parametrize("edited", ["mine.py", "my_cost.py"])
def test_an_edit_to_a_users_code_or_its_imports_is_noticed(edited, tmp_path):
    shutil.copy(EXAMPLES / "cost.py", tmp_path / "my_cost.py")
    (tmp_path / "mine.py").write_text("from my_cost import Cost as M\n")
    command = [
        sys.executable,
        "-m",
        "memocat",
        "laws",
        "--monad",
        "mine.py:M",
        "--law",
        "right-unit",
        "--checkpoint",
        "k",
    ]
    codes = [
        subprocess.run(command, cwd=tmp_path, capture_output=True).returncode for _ in range(2)
    ]
    with (tmp_path / edited).open("a") as stream:
        stream.write("CHANGED = True\n")
    result = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert (codes, result.returncode, b"other code" in result.stderr) == ([0, 0], 2, True)


def test_progress_ends_at_the_total_and_shows_the_time_left(memocat, monkeypatch):
    seen = []
    check_laws("names", progress=lambda *state: seen.append(state))
    assert seen[-1][1] == seen[-1][2]
    monkeypatch.setattr(progress, "LOG_SECONDS", 0)
    assert (
        "100% of the check is done, about 0:00:00 left"
        in memocat("laws", "--monad", "names", "--jobs", 1).err
    )
