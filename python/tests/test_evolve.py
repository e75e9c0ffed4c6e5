import html
import json
import os
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import tercet
from distributed import Client, LocalCluster

HILL = [f";assert 1\nadd #{3 * step}, 1\nmov 2, 7\njmp -2\n" for step in range(1, 11)]
RULES = {"preset": "nano", "cycles": 100}


@pytest.fixture
def words(tmp_path):
    for index, text in enumerate(HILL):
        (tmp_path / "hill").mkdir(exist_ok=True)
        (tmp_path / "hill" / f"{index}.red").write_text(text)
    return ["--against", tmp_path / "hill", "--preset", "nano", "-c", 100]


def test_an_evolution_is_that_of_the_command_line(words, command_line, tmp_path):
    expected = command_line("evolve", *words, "-r", 20000, "-o", tmp_path / "theirs")
    tercet.evolve(HILL, rounds=5000, folder=tmp_path / "ours", **RULES)
    found = tercet.evolve(HILL, rounds=20000, folder=tmp_path / "ours", **RULES)
    assert (found.scores[0].score, found.rounds) == (expected["score"], expected["rounds_played"])
    assert (
        found.scores[0].score == tercet.benchmark(found.best, HILL, exhaustive=True, **RULES).score
    )
    for name in ("best.red", "state.json"):
        assert (tmp_path / "ours" / name).read_bytes() == (tmp_path / "theirs" / name).read_bytes()


def test_islands_on_a_dask_cluster_give_the_local_result():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        found = tercet.evolve(HILL, rounds=8000, executor=client, **RULES)
    assert found == tercet.evolve(HILL, rounds=8000, **RULES)


def test_a_budget_of_time_ends_and_reports():
    heard = []
    found = tercet.evolve(
        HILL, start=HILL[:1], time=0.3, progress=lambda *both: heard.append(both), **RULES
    )
    assert heard[-1][0] == found.rounds > 0


@pytest.mark.parametrize("step", ["5", "!(1..40)"])
def test_a_tuning_is_that_of_the_command_line(step, words, command_line, tmp_path):
    text = f";assert 1\nGAP equ 7\nadd #{step}, 1\nmov 2, GAP\njmp -2\n"
    (tmp_path / "t.red").write_text(text)
    expected = command_line(
        "optimize", tmp_path / "t.red", "--vary", "GAP=3..30", "--candidates", 40, *words
    )
    found = tercet.optimize(text, HILL, vary={"GAP": (3, 30)}, candidates=40, **RULES)
    assert (found.values, found.after) == (expected["values"], expected["after"]["score"])


def test_bad_searches_raise():
    with pytest.raises(ValueError, match="no opponent"):
        tercet.evolve([], rounds=1)
    with pytest.raises(ValueError, match="lower end"):
        tercet.optimize("dat !(3..1)", HILL, **RULES)
    with pytest.raises(ValueError, match="nothing to tune"):
        tercet.optimize("dat 1", HILL, **RULES)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"time": 0}, "above 0"),
        ({"time": float("nan")}, "above 0"),
        ({"rounds": -1}, "rounds must be from 1"),
        ({"islands": 4097}, "islands must be from 1 to 4096"),
        ({"seed": -1}, "seed must be from 0"),
        ({"start": ["mov 0, 1", "mvo 0, 1"]}, r"start\[1\]"),
    ],
)
def test_a_bad_argument_is_named(keywords, message):
    with pytest.raises(ValueError, match=message):
        tercet.evolve(HILL, **keywords, **RULES)


def test_paths_serve_as_texts_do(words, tmp_path):
    hill = tmp_path / "hill"
    found = tercet.evolve(hill, start=hill / "0.red", rounds=2000, **RULES)
    assert found == tercet.evolve(HILL, start=HILL[:1], rounds=2000, **RULES)
    assert found.best == tercet.assemble(str(found.best), **RULES)
    with pytest.raises(ValueError, match="it holds the opponents"):
        tercet.evolve([hill], folder=hill, rounds=1, **RULES)

    text = "GAP equ 7\nmov 2, GAP\njmp -1, <3\n"
    (tmp_path / "t.red").write_text(text)
    options = {"vary": {"GAP": (3, 9)}, "rounds": 4, **RULES}
    tuned = tercet.optimize(tmp_path / "t.red", hill, **options)
    assert tuned == tercet.optimize(text, HILL, **options)


def test_a_second_search_in_a_folder_is_refused(words, command_line, tmp_path):
    folder = tmp_path / "out"

    def try_others(rounds, best):
        with pytest.raises(BlockingIOError, match="another search is using it"):
            tercet.evolve(HILL, rounds=1, folder=folder, **RULES)
        with pytest.raises(BlockingIOError, match="another search is using it"):
            tercet.optimize("jmp !", HILL, folder=folder, **RULES)
        with pytest.raises(subprocess.CalledProcessError) as refusal:
            command_line("evolve", *words, "-r", 1, "-o", folder)
        assert b"another search is using it" in refusal.value.stderr
        raise InterruptedError

    with pytest.raises(InterruptedError):
        tercet.evolve(HILL, rounds=1, folder=folder, progress=try_others, **RULES)
    assert command_line("evolve", *words, "-r", 1, "-o", folder)["rounds_played"] > 0


def test_a_folder_with_other_things_is_left_alone(tmp_path):
    (tmp_path / "best.red").write_text("jmp 0")
    with pytest.raises(FileExistsError, match="no search to resume"):
        tercet.evolve(HILL, rounds=1, folder=tmp_path, **RULES)
    tercet.evolve(HILL, rounds=1, folder=tmp_path / "out", **RULES)
    with pytest.raises(ValueError, match="cannot resume .* other settings"):
        tercet.optimize("jmp !", HILL, folder=tmp_path / "out", **RULES)


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send itself Ctrl-C")
def test_ctrl_c_saves_the_state_with_a_report_that_agrees(tmp_path):
    tercet.evolve(HILL, rounds=1, folder=tmp_path, **RULES)
    heard = []

    def interrupt_later(rounds, best):
        heard.append(rounds)
        if len(heard) == 5:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        tercet.evolve(
            HILL, time=600, islands=16, folder=tmp_path, progress=interrupt_later, **RULES
        )
    assert json.loads((tmp_path / "state.json").read_text())["rounds"] >= heard[4]
    assert (tmp_path / "best.red").read_text().strip() in html.unescape(
        (tmp_path / "report.html").read_text()
    )
    resumed = tercet.evolve(HILL, rounds=heard[-1] + 10_000, folder=tmp_path, **RULES)
    assert resumed == tercet.evolve(HILL, rounds=heard[-1] + 10_000, **RULES)


def test_callbacks_and_the_executor_are_called_on_the_calling_thread():
    threads = {"progress": set(), "submit": set()}

    class Noting(ThreadPoolExecutor):
        def submit(self, *arguments):
            threads["submit"].add(threading.get_ident())
            return super().submit(*arguments)

    def note(rounds, best):
        threads["progress"].add(threading.get_ident())

    template = "add #!, 1\nmov 2, !\njmp -2"
    with Noting(2) as pool:
        tuned = tercet.optimize(template, HILL, candidates=2, executor=pool, progress=note, **RULES)
    assert tuned == tercet.optimize(template, HILL, candidates=2, **RULES)
    assert threads == {"progress": {threading.get_ident()}, "submit": {threading.get_ident()}}


def test_a_budget_of_time_does_not_wait_for_a_busy_executor():
    released = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        blocker = pool.submit(released.wait, 60)
        found = tercet.evolve(HILL, time=0.2, executor=pool, **RULES)
        assert not blocker.done()
        released.set()
    assert found.rounds == 0
