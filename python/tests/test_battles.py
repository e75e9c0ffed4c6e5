import html
import subprocess
import sys
import threading

import numpy as np
import pytest
import tercet


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({}, ["--seed", 4000]),
        ({"seed": "word", "dialect": "0.9.2"}, ["--seed", "word", "--dialect", "0.9.2"]),
        ({"seed": None, "preset": "lp", "cycles": 9000}, ["-f", "--preset", "lp", "-c", 9000]),
    ],
)
@pytest.mark.parametrize("count", [2, 4])
def test_a_battle_is_that_of_the_command_line(
    warriors, files, command_line, keywords, words, count
):
    result = tercet.battle(warriors[-count:], rounds=20, **keywords)
    expected = command_line("battle", *files[-count:], "-r", 20, *words)
    for ours, key in [(result.wins, "wins"), (result.losses, "losses"), (result.scores, "score")]:
        assert ours == [warrior[key] for warrior in expected["warriors"]]
    assert (result.ties, result.instructions) == (20 - sum(result.wins), expected["instructions"])


def test_batches_are_those_of_the_command_line(warriors, files, command_line):
    counts = tercet.tournament(warriors, rounds=10, counts=True)
    for pairing in command_line("tournament", *files, "-r", 10)["pairings"]:
        first, second, wins, losses, ties = pairing.values()
        assert counts[first, second].tolist() == [wins, losses, ties]
        assert counts[second, first].tolist() == [losses, wins, ties]
    scores = tercet.score([files[0].read_text()], warriors[1:], rounds=10)
    expected = command_line("score", files[0], "-r", 10, "--against", *files[1:])
    assert scores.tolist() == [[opponent["score"] for opponent in expected["opponents"]]]


def test_empty_batches_have_their_shapes(warriors):
    assert tercet.score([], warriors).shape == (0, 4)
    assert tercet.tournament(warriors[:1]).tolist() == [[0.0]]


def test_measurements_count_what_happened():
    splitter, writer = "spl 1\nspl 1\ndat 0", "mov 2, >2\njmp -1\ndat 0, 10"
    measured = tercet.battle([splitter, writer], rounds=2, measure=True).measurements
    # One SPL, two SPLs, four DATs. The writer also changes its pointer.
    assert measured[:, 0].tolist() == [(7, 3, 3, 0)] * 2
    assert measured[:, 1].tolist() == [(-1, 0, 2, 4), (-1, 0, 2, 5)]


def test_measurements_are_the_same_from_every_call(warriors):
    scores, measured = tercet.tournament(warriors, rounds=40, measure=True, threads=1)
    single = tercet.battle(warriors[1:3], rounds=40, measure=True, threads=3)
    assert np.array_equal(scores, tercet.tournament(warriors, rounds=40))
    assert np.array_equal(measured[1, 2], single.measurements)
    assert np.array_equal(measured[2, 1], single.measurements[:, ::-1])
    assert (single.measurements.death_cycle > 0).sum(axis=0).tolist() == single.losses
    _, by_score = tercet.score(warriors[1:2], warriors[2:3], rounds=40, measure=True)
    assert np.array_equal(by_score[0, 0], single.measurements)


def test_a_stepper_shows_the_core():
    stepper = tercet.Stepper(["mov 0, 1", "jmp 0"], seed=30, preset="nano")
    assert stepper.step(5) and (stepper.steps, stepper.turn, stepper.positions) == (5, 1, [0, 30])
    core = stepper.core
    assert np.flatnonzero(core.opcode == tercet.OPCODES.index("MOV")).tolist() == [0, 1, 2, 3]
    assert core.owner[[3, 4, 30]].tolist() == [0, -1, 1] and core.b[3] == 1
    assert [queue.tolist() for queue in stepper.queues] == [[3], [30]]


def test_a_stepper_plays_the_rounds_of_a_battle(warriors):
    pair = warriors[2:]
    stepper = tercet.Stepper(pair)
    for deaths in tercet.battle(pair, rounds=6, measure=True).measurements.death_cycle:
        alive = stepper.run()
        assert alive == (deaths < 0).tolist() and stepper.done
        stepper.next_round()
        assert stepper.pspace[:, 0].tolist() == [sum(alive) * each for each in alive]


def test_a_replay_displays_in_a_notebook(warriors, tmp_path):
    replay = tercet.replay(warriors[:2], round=2)
    shown = replay._repr_html_()
    assert shown.startswith("<iframe")
    assert html.unescape(shown.split("srcdoc=")[1].split('"')[1]) == replay.html
    replay.save(tmp_path / "a.html")
    assert "<canvas" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_progress_reaches_the_total(warriors, capsys):
    heard = []
    tercet.tournament(warriors, rounds=30, progress=lambda *report: heard.append(report))
    assert heard[-1] == (180, 180) and heard == sorted(heard)
    tercet.battle(warriors, rounds=3, progress=True)
    assert "3 of 3 rounds" in capsys.readouterr().err


class Enough(Exception):
    pass


def test_other_threads_run_during_a_battle():
    started, answered = threading.Event(), threading.Event()
    threading.Thread(target=lambda: started.wait() and answered.set()).start()

    def progress(done, total):
        if answered.is_set():
            raise Enough
        started.set()

    interval = sys.getswitchinterval()
    # The other thread can then only run if the GIL is given up.
    sys.setswitchinterval(1000)
    try:
        with pytest.raises(Enough):
            tercet.battle(["jmp 0", "jmp 0"], rounds=100_000, progress=progress)
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("work", ["rounds=10**11", "rounds=10**6, cycles=2**31-1"])
def test_ctrl_c_ends_endless_work(work):
    program = f"""
import os, signal, threading, tercet
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    tercet.tournament(["jmp 0"] * 9, {work})
except KeyboardInterrupt:
    print("interrupted")
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=120)
    assert (ran.returncode, ran.stdout) == (0, b"interrupted\n")


TWO = ["jmp 0", "jmp 0"]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: tercet.battle([]), ValueError, "number of warriors"),
        (lambda: tercet.battle(TWO * 19), ValueError, "number of warriors"),
        (lambda: tercet.battle("jmp 0"), TypeError, "list of warriors"),
        (lambda: tercet.battle([1, 2]), TypeError, "expected a Warrior"),
        (lambda: tercet.battle(TWO, rounds=-1), ValueError, "rounds"),
        (lambda: tercet.battle(TWO, rounds=1.5), TypeError, "rounds"),
        (lambda: tercet.battle(TWO, seed=5), ValueError, "seed"),
        (lambda: tercet.battle(TWO, seed="5"), ValueError, "seed"),
        (lambda: tercet.battle(TWO, dialect="x"), ValueError, "dialects"),
        (lambda: tercet.battle(TWO, preset="x"), ValueError, "nano"),
        (lambda: tercet.battle(TWO, core_size=0), ValueError, "core_size"),
        (lambda: tercet.battle(TWO, core_size=2**30), ValueError, "core size"),
        (lambda: tercet.battle(TWO, core_size=150), ValueError, "cannot hold"),
        (lambda: tercet.battle(TWO, coresize=800), TypeError, "coresize"),
        (lambda: tercet.battle(TWO, threads=0), ValueError, "threads"),
        (lambda: tercet.battle(TWO, progress="yes"), TypeError, "progress"),
        (lambda: tercet.battle(TWO * 2, exhaustive=True), ValueError, "exactly two"),
        (lambda: tercet.battle(TWO, rounds=10**12, measure=True), MemoryError, "measurements"),
        (lambda: tercet.battle([tercet.assemble("jmp 0")], preset="nano"), ValueError, "8000"),
        (lambda: tercet.score(TWO, TWO, executor=3), TypeError, "executor"),
        (lambda: tercet.replay(TWO, round=0), ValueError, "round"),
        (lambda: tercet.assemble(None), TypeError, "str or bytes"),
        (lambda: tercet.Instruction("MVO"), ValueError, "opcode"),
        (lambda: tercet.Instruction("MOV", a=2**70), ValueError, "a must"),
        (lambda: tercet.Warrior("mov 0, 1"), TypeError, "assemble"),
    ],
)
def test_bad_arguments_raise_ordinary_exceptions(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_the_example_evolves_a_winner(root):
    program = [sys.executable, root / "examples" / "python" / "evolve.py", "--seconds", "600"]
    evolved = subprocess.run(program, capture_output=True, text=True, check=True).stdout
    rivals = [file.read_text() for file in (root / "examples" / "redcode" / "nano").glob("*.red")]
    counts = tercet.score([evolved], rivals, preset="nano", exhaustive=True, counts=True)[0]
    assert len(rivals) >= 2 and (counts[:, 0] > 2 * counts[:, 1]).all()
