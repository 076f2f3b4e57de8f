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
from cat.worlds.opaque import Inspected
from coend import Memo
from memocat import check_laws, load_monad, status
from memocat.checker.workers import cluster as dask_pool
from memocat.commands import batch as source

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
SMALL = {"functions": 1, "atoms": 1}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
STUCK = """import functools, os, time, coend, presheaf
nap = functools.cache(lambda: time.sleep(0.7))
class M(coend.NameGeneration):
    @presheaf.equation("stuck")
    def stuck(self, given, g):
        if len(g.nodes) == 1:
            while True: os.makedirs("begun", exist_ok=True); time.sleep(0.01)
        yield "fresh() = fresh()", self.fresh(g), self.fresh(g)
"""  # The loop is one line, so that Ctrl-C finds it there however soon the folder is seen.
WHERE = "memocat: interrupted in stuck, at the world {a0} (stuck.py, line 7)"
SIBLINGS = """import coend, presheaf, early
class M(coend.Distribution):
    @presheaf.equation("agree")
    def agree(self, given, g):
        from kit.late import VALUE
        yield "they agree", *(self.unit(presheaf.BOOL, g, b) for b in (early.VALUE, VALUE))
"""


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
    with pytest.raises(MemocatError, match=r"a worker failed .* killed.* --checkpoint FILE"):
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
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_cluster_with_a_users_monad_and_a_worker_killed_part_way(cluster, monkeypatch):
    address, (_, *nodes) = cluster
    monkeypatch.chdir(EXAMPLES)  # The workers cannot see this path.
    monad = "random_graph.py:FirstTry"

    def kill_one(law, done, total):
        if law == "associativity" and nodes[0].poll() is None:
            nodes[0].kill()

    named = check_laws("memo-pushout", scheduler=address, **SMALL)
    assert named.to_json() == check_laws("memo-pushout", **SMALL).to_json()
    report = check_laws(monad, scheduler=address, progress=kill_one)
    assert [worker.poll() is None for worker in nodes] == [False, True]
    assert report.to_json() == check_laws(monad).to_json()


def test_a_cluster_runs_the_code_that_this_process_has(cluster, tmp_path, monkeypatch):
    (tmp_path / "mine" / "kit").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "mine")  # The workers cannot see these files.
    Path("both.py").write_text(SIBLINGS)
    options = {"laws": ["agree"], "scheduler": cluster[0]}
    for early, late in ("11", "01", "00", "10"):
        Path("early.py").write_text(f"VALUE = bool({early})")
        Path("kit/late.py").write_text(f"VALUE = bool({late})")
        assert check_laws("both.py:M", **options).proved == (early == late)
    monad = load_monad("both.py:M")
    assert check_laws(monad, **options).refuted
    monkeypatch.setattr(sys.modules["early"], "VALUE", False)
    with pytest.raises(MemocatError, match="does not run the same code"):
        check_laws(monad, **options)


def test_an_address_that_is_no_scheduler(memocat):
    result = memocat("laws", "--scheduler", "nonsense://127.0.0.1:1")
    assert (result.code, "cannot reach a Dask scheduler" in result.err) == (2, True)


@posix
@pytest.mark.parametrize(("stop", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_checkpoint_survives(stop, code, tmp_path):
    file = tmp_path / "kept.jsonl"
    command = [sys.executable, "-m", "memocat", "laws", "--jobs", "2", "--checkpoint", file]
    command += ["--functions", "2", "--atoms", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        wait_for(lambda: file.exists() and file.read_bytes().count(b"\n") > 40)
        process.send_signal(getattr(signal, stop))
        _, errors = process.communicate(timeout=60)  # Ends only once the workers have.
    assert (process.returncode, b"Traceback" in errors) == (code, False)
    kept = file.read_bytes()
    assert check_laws(checkpoint=file, functions=2, atoms=1).proved
    assert file.read_bytes().startswith(kept[: kept.rindex(b"\n")])
    goals = [json.loads(line)["goal"] for line in file.read_text().splitlines()[1:]]
    assert len(goals) == len(set(goals))


def test_progress_ends_at_the_total_and_shows_the_time_left(memocat, monkeypatch):
    seen = []
    check_laws("names", progress=lambda *state: seen.append(state))
    assert seen[-1][1] == seen[-1][2]
    monkeypatch.setattr(status, "QUIET_SECONDS", 0)
    monkeypatch.setattr(status, "LOG_SECONDS", 0)
    assert (
        "100% of the check is done, about 0:00:00 left"
        in memocat("laws", "--monad", "names", "--jobs", 1).err
    )


@pytest.mark.parametrize("jobs", [1, 2])
def test_one_slow_case_shows_progress(jobs, memocat, monkeypatch):
    Path("slow.py").write_text(STUCK.replace("while True:", f"nap()  # {jobs}"))
    monkeypatch.setattr(status, "QUIET_SECONDS", 0)
    monkeypatch.setattr(status, "LOG_SECONDS", 0)
    result = memocat("laws", "--monad", "slow.py:M", "--law", "stuck", "--jobs", jobs, "--json")
    assert result.json[0]["laws"][0]["verdict"] == "proved"
    assert result.err.count("stuck: ") > 4


@pytest.mark.parametrize("command", ["run", "denote", "check", "trace", "equiv"])
def test_a_slow_program_shows_progress(command, memocat, monkeypatch):
    read, files = source.read_text, ["a.mem"] * (1 + (command == "equiv"))
    quick = memocat(command, *files, a="true")
    monkeypatch.setattr(source, "read_text", lambda *a: (read(*a), time.sleep(0.3))[0])
    monkeypatch.setattr(status, "QUIET_SECONDS", 0.15)
    slow = memocat(command, *files)
    assert slow.out == quick.out
    assert slow.err.startswith(command)
    assert "still working" in slow.err


def interrupted(folder, *options):
    """What Ctrl-C prints while `STUCK` is stuck."""
    (folder / "stuck.py").write_text(STUCK)
    shutil.rmtree(folder / "begun", ignore_errors=True)
    command = [sys.executable, "-m", "memocat", "laws", "--monad", "stuck.py:M", "--law", "stuck"]
    with subprocess.Popen([*command, *options], cwd=folder, stderr=subprocess.PIPE) as process:
        try:
            wait_for((folder / "begun").exists)
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=60)[1].decode()
        finally:
            process.kill()
    assert (process.returncode, "Traceback" in errors) == (130, False), errors
    return errors.splitlines()[-1]


@posix
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_names_the_law_the_world_and_the_line(jobs, tmp_path):
    assert interrupted(tmp_path, "--jobs", jobs, "--checkpoint", "k") == (
        f"{WHERE}; run the same command again to resume from k"
    )


def test_ctrl_c_at_an_opaque_world_names_its_size():
    class Impatient(Memo):
        def unit(self, X, g, x):
            try:
                str(g)
            except Inspected:
                raise KeyboardInterrupt from None
            return super().unit(X, g, x)

    with pytest.raises(
        KeyboardInterrupt, match=r"in left-unit, at the worlds of size .×. \(.*line"
    ):
        check_laws(Impatient, laws=["left-unit"], types=["bool"], reduce=True, **SMALL)


@posix
@pytest.mark.slow
def test_ctrl_c_on_a_cluster_frees_the_workers(cluster, tmp_path):
    address = cluster[0]
    assert [interrupted(tmp_path, "--scheduler", address) for _ in range(2)] == [WHERE] * 2
    assert check_laws("names", scheduler=address, **SMALL).proved


@pytest.mark.slow
@pytest.mark.parametrize(
    ("victims", "words"), [([1, 2], "has lost its last worker"), ([0], "scheduler at .* was lost")]
)
def test_a_lost_cluster_says_how_to_resume(victims, words, cluster, tmp_path, monkeypatch, caplog):
    address, processes = cluster
    monkeypatch.setattr(dask_pool, "REJOIN_SECONDS", 1)

    def kill(law, done, total):
        for n in victims:
            processes[n].kill()

    with pytest.raises(MemocatError, match=f"{words}; run the same command again to resume"):
        check_laws("names", scheduler=address, checkpoint=tmp_path / "k", progress=kill)
    assert "Traceback" not in caplog.text
    assert check_laws("names", checkpoint=tmp_path / "k").proved


SPAWN = """
import multiprocessing, coend, memocat
class M(coend.NameGeneration): pass
def check(monad):
    multiprocessing.set_start_method("spawn", force=True)
    try:
        print(memocat.check_laws(monad, atoms=1, laws=["left-unit"], jobs=2).summary)
    except __import__("cat").MemocatError as error:
        print(error)
"""


@pytest.mark.parametrize(
    ("ending", "as_file", "words"),
    [
        ("if __name__ == '__main__': check(M)", True, "1 proved"),
        ("check('names')", True, 'only under `if __name__ == "__main__":`'),
        ("check(M)", False, "defined in a notebook"),
    ],
)
def test_spawned_workers(ending, as_file, words, tmp_path):
    (tmp_path / "script.py").write_text(SPAWN + ending)
    command = [sys.executable, *(["script.py"] if as_file else ["-c", SPAWN + ending])]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (words in result.stdout, result.stdout.count("\n"), result.stderr) == (True, 1, "")


SEEDED = """import coend, presheaf
ERRORS = list(set("abcdefghijkl"))
class M(coend.NameGeneration):
    @presheaf.equation("claim")
    def claim(self, given, g):
        yield "no error is a", *(self.unit(presheaf.BOOL, g, b) for b in ("a" in ERRORS, False))
"""
AFRESH = """import multiprocessing, memocat
multiprocessing.set_start_method("spawn")
reports = [memocat.check_laws("seeded.py:M", atoms=1, jobs=n) for n in (2, 1)]
print(reports[0].to_json() == reports[1].to_json(), reports[0].refuted)
"""


def test_a_monad_that_varies_with_the_hash_seed_is_checked_in_one_process(tmp_path):
    (tmp_path / "seeded.py").write_text(SEEDED)
    command, env = [sys.executable, "-c", AFRESH], os.environ | {"PYTHONHASHSEED": "random"}
    said = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert said.stdout == "True ['claim']\n", said.stderr
    assert ("in one process" in said.stderr, said.stderr.count("\n")) == (True, 1)
