import _thread
import contextlib
import logging
import pickle
import sqlite3
import subprocess
import sys

import numpy as np
import pytest
import tercet

PUBLISHED = [
    [1.4, 2.0, 1.0, 1.5, 2.2],
    [0.5, 1.3, 1.0, 1.5, 2.1],
    [1.8, 1.6, 1.0, 0.4, 0.9],
    [1.2, 1.0, 2.4, 1.2, 1.3],
    [0.6, 0.7, 1.9, 1.4, 1.1],
]


@pytest.fixture
def hill(tmp_path, files):
    made = tercet.Hill.create(tmp_path / "94.hill", size=3, rounds=6, seed=555)
    made.add(files[:3])
    return made


@pytest.mark.parametrize(
    ("by", "order"),
    [("push-off", "ADBEC"), ("diversity", "ADCBE"), ("manhattan", "ADECB"), ("sd", "ADECB")],
)
def test_the_published_check(by, order):
    ranking = tercet.rank(PUBLISHED, by)
    assert "".join("ABCDE"[index] for index in ranking.order) == order
    assert list(ranking.ranks) == [1 + order.index(name) for name in "ABCDE"]


@pytest.mark.parametrize(
    ("scores", "by"), [([[1, 2]], "mean"), ([[np.nan]], "mean"), (PUBLISHED, "best")]
)
def test_what_cannot_be_ranked_is_refused(scores, by):
    with pytest.raises(ValueError):
        tercet.rank(scores, by)


@pytest.mark.parametrize("by", tercet.RANKINGS)
def test_standings_are_those_of_the_command_line(by, files, warriors, command_line):
    ranking = tercet.standings(warriors, by, rounds=6)
    result = command_line("tournament", *files, "-r", 6, "--rank", by)
    assert list(ranking.order) == result["ranking"]
    assert list(ranking.scores) == pytest.approx([each["score"] for each in result["warriors"]])


def test_a_hill_is_the_one_of_the_command_line(hill, command_line):
    shown = command_line("hill", "show", hill.path, "--rank", "sd")
    members = tercet.Hill(hill.path).standings("sd")
    assert [member.index for member in members] == shown["ranking"]
    for member in members:
        for key in ["name", "score", "wins", "age", "file"]:
            assert getattr(member, key) == shown["warriors"][member.index][key]
    assert [event.kind for event in hill.history()] == ["entered"] * 3


def test_a_hill_serves_as_warriors(hill):
    assert len(hill) == 3
    played = tercet.standings(hill, "push-off", rounds=6, seed=555, settings=hill.settings)
    assert played.matrix == pytest.approx(hill.scores())
    assert pickle.loads(pickle.dumps(hill)).standings() == hill.standings()


def test_a_trial_foretells_the_challenge(hill, warriors):
    trial = hill.trial(warriors[3])
    assert len(trial.opponents) == len(trial.alike) == 3
    assert trial.score.interval[0] < trial.score.score < trial.score.interval[1]
    [challenge] = hill.add(warriors[3])
    assert (challenge.rank, challenge.score) == (trial.rank, trial.score.score)
    assert challenge.pushed_off == (trial.pushes_off if trial.enters else challenge.name)
    best = hill.standings()[0]
    assert hill.add(best.source)[0].same_as == best.name
    hill.remove(best)
    assert len(hill) == 2


def test_errors_change_nothing(hill, tmp_path):
    with pytest.raises(tercet.AssemblyError):
        hill.add(["jmp 0", "mvo 0"])
    with pytest.raises(ValueError, match="no member"):
        hill.remove("Paper", "Nobody")
    with pytest.raises(FileExistsError):
        tercet.Hill.create(hill.path)
    with pytest.raises(FileNotFoundError):
        tercet.Hill(tmp_path / "missing.hill")
    assert len(hill.history()) == 3


def test_a_secret_seed(tmp_path, files, caplog):
    hills = [tercet.Hill.create(tmp_path / name, secret_seed=True, rounds=40) for name in "ab"]
    assert (hills[0].secret_seed, hills[0].seed, caplog.messages) == (True, None, [])
    for hill in hills:
        hill.add(files[:4])
    assert (hills[0].scores() != hills[1].scores()).any()
    with pytest.raises(ValueError, match="no other seed"):
        tercet.Hill.create(tmp_path / "both", secret_seed=True, seed=555)
    tercet.Hill.create(tmp_path / "public")
    [message] = caplog.messages
    assert "secret_seed=True" in message


def test_a_folder_challenges_without_its_empty_files(hill, tmp_path):
    folder = tmp_path / "inbox"
    folder.mkdir()
    (folder / "empty.red").write_text("")
    (folder / "sitter.red").write_text("jmp 0")
    with pytest.warns(RuntimeWarning, match="empty.red` has no instructions"):
        assert [challenge.name for challenge in hill.add(folder)] == ["sitter"]


def test_a_text_has_no_file(tmp_path):
    hill = tercet.Hill.create(tmp_path / "nano.hill", preset="nano")
    hill.add("jmp 0")
    [member] = hill.standings()
    assert (member.name, member.file, member.source) == ("Unknown", "", "jmp 0")


def test_a_dump_can_be_restored(hill, tmp_path):
    with contextlib.closing(sqlite3.connect(hill.path)) as original:
        dump = "\n".join(original.iterdump())
    with contextlib.closing(sqlite3.connect(tmp_path / "restored.hill")) as restored:
        restored.executescript(dump)
    assert tercet.Hill(tmp_path / "restored.hill").standings() == hill.standings()


def test_a_wait_is_announced_and_ends_on_ctrl_c(hill):
    class Interrupt(logging.Handler):
        def emit(self, record):
            assert "waiting" in record.getMessage()
            _thread.interrupt_main()

    # Two copies of SQLite in one process do not see each other's locks.
    program = (
        "import sqlite3, sys; database = sqlite3.connect(sys.argv[1]); "
        "database.execute('BEGIN IMMEDIATE'); print(flush=True); sys.stdin.read()"
    )
    command = [sys.executable, "-c", program, hill.path]
    handler = Interrupt()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        logging.getLogger("tercet").addHandler(handler)
        try:
            with pytest.raises(KeyboardInterrupt):
                hill.remove("id:1")
        finally:
            logging.getLogger("tercet").removeHandler(handler)
        assert len(hill) == 3
