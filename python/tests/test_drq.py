import random
import sys
from types import SimpleNamespace

import numpy as np
import pytest
import tercet
from tercet.drq import SimulationArgs, parse_warrior_from_file, run_multiple_rounds

ARGS = SimulationArgs(rounds=3, cycles=100)


def test_fates_known_by_construction():
    ten_steps = "for 10\nnop 0\nrof"
    outputs = run_multiple_rounds(ARGS, [ten_steps, "spl 1\nspl 1\ndat 0", "mov 0, 1"])
    by_warrior = {name: array[:, 0].tolist() for name, array in outputs.items()}
    assert by_warrior == {
        "score": pytest.approx([0.03 * (2 + 2), 0.03 * 2, 0.03 * (2 + 2 + 90)]),
        "alive_score": [0.1, 0.06, 1.0],
        "total_spawned_procs": [0, 3, 0],
        "memory_coverage": [10, 2, 100],
    }
    assert all(array.shape == (3, 3) for array in outputs.values())


def test_the_arrays_follow_their_definitions_step_by_step(warriors):
    args = SimulationArgs(rounds=2, cycles=1500)
    field = warriors[:3] + [tercet.assemble("add #4, 3\nmov 2, @2\njmp -2")] * 5
    outputs = run_multiple_rounds(args, field, n_processes=2)
    for seed in range(args.rounds):
        shift = random.Random(seed).randint
        positions = [1000 * n + shift(0, 900 - len(each)) for n, each in enumerate(field)]
        stepper = tercet.Stepper(field, positions=positions, first=0, cycles=1500, play_on=True)
        score = np.zeros(len(field))
        covered = [set() for _ in field]
        while not stepper.done:
            stepper.step(sum(stepper.alive))
            score += np.array(stepper.alive) / max(sum(stepper.alive), 1)
            for cells, queue in zip(covered, stepper.queues, strict=True):
                cells.update(queue[-2:].tolist())
        assert not all(stepper.alive)
        assert outputs["score"][:, seed] == pytest.approx(score * len(field) / args.cycles)
        assert outputs["memory_coverage"][:, seed].tolist() == [len(cells) for cells in covered]


def test_text_files_and_parsed_warriors_are_alike(tmp_path):
    text = ";name Caf\xe9\nspl 2\njmp -1, <-5\nmov.i #0, 1\n"
    (tmp_path / "w.red").write_text(text, encoding="latin1")
    read, ours = parse_warrior_from_file(ARGS, tmp_path / "w.red")
    rows = [(11, 1, 1, 2, 1, 0), (7, 1, 1, -1, 3, -5), (1, 6, 0, 0, 1, 1)]
    names = "opcode", "modifier", "a_mode", "a_number", "b_mode", "b_number"
    cells = [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in rows]
    theirs = SimpleNamespace(instructions=cells, start=0)
    expected = run_multiple_rounds(ARGS, [text, "jmp 0"])
    assert (read, ours.name) == (text, "Caf\xe9")
    for warrior in (ours, theirs):
        found = run_multiple_rounds(ARGS, [warrior, "jmp 0"])
        assert all(np.array_equal(found[name], expected[name]) for name in expected)


def test_long_warriors_play_even_in_a_crowd():
    outputs = run_multiple_rounds(ARGS, ["for 400\njmp 0\nrof"] * 23)
    assert outputs["alive_score"].min() == 1


def test_a_failure_is_printed_and_gives_none(capsys):
    assert run_multiple_rounds(ARGS, ["mov nowhere, 1"]) is None
    assert "nowhere" in capsys.readouterr().out
    assert run_multiple_rounds(SimulationArgs(cycles=2**30), ["mov 0, 1"], timeout=0) is None


def test_drqs_parser_gets_only_the_files_that_are_refused(tmp_path, monkeypatch):
    (tmp_path / "good.red").write_text("jmp 0")
    (tmp_path / "no-comma.red").write_text("dat #0 #0")
    monkeypatch.setitem(sys.modules, "corewar.redcode", None)
    with pytest.raises(tercet.AssemblyError):
        parse_warrior_from_file(ARGS, tmp_path / "no-comma.red")
    theirs = SimpleNamespace(instructions=[], start=0, name="Theirs", author="DRQ")
    monkeypatch.setitem(sys.modules, "corewar.redcode", SimpleNamespace(parse=lambda *_: theirs))
    assert parse_warrior_from_file(ARGS, tmp_path / "no-comma.red")[1].name == "Theirs"
    assert parse_warrior_from_file(ARGS, tmp_path / "good.red")[1].name == "Unknown"
