import dataclasses
import pickle

import numpy as np
import pytest
import tercet

NANO = ";redcode-nano\n;assert CORESIZE == 80\nmov 2, <1\njmp -1, -3"


def test_pickles_of_the_first_release_open(root):
    stored = (root / "python" / "tests" / "released" / "values.pickle").read_bytes()
    warrior, instruction, settings, result = pickle.loads(stored)
    assert warrior == tercet.Warrior([instruction], name="Imp", pin=7, core_size=80)
    assert instruction == tercet.Instruction("MOV", "I", "$", 0, "$", 1)
    assert settings == tercet.Settings.of(preset="nano")
    assert (result.wins, result.ties, result.instructions) == ([1, 0], 2, 99)
    assert tercet.battle([warrior, warrior], settings=settings).ties == 100


@pytest.mark.parametrize("preset", tercet.PRESETS)
def test_presets_and_default_seeds_are_those_of_the_command_line(preset, command_line, tmp_path):
    (tmp_path / "a.red").write_text(text := "mov 2, <1\njmp -1, #-5")
    words = ["score", tmp_path / "a.red", "--against", tmp_path, "--preset", preset, "-r", 4]
    expected = command_line(*words)
    settings = dataclasses.asdict(tercet.Settings.of(preset=preset))
    assert expected["settings"].items() <= settings.items()
    assert tercet.score([text], [text], rounds=4, **settings)[0, 0] == expected["score"]


@pytest.mark.parametrize("distance", [4000, 5000])
def test_the_default_seed_is_above_the_distance(distance):
    stepper = tercet.Stepper(["dat 0", "dat 0"], core_size=20000, distance=distance)
    assert stepper.positions == [0, distance + 1]
    stepper.next_round()
    assert stepper.positions[1] != distance + 1


def test_a_frozen_series_is_warned_of():
    with pytest.warns(RuntimeWarning, match="freezes the series") as caught:
        estimate = tercet.benchmark(NANO, [NANO], preset="nano", seed=5)
        tercet.score([NANO], [NANO], preset="nano", seed=5)
    assert estimate.interval == (0, 300)
    assert [warning.filename for warning in caught] == [__file__] * 2


def test_auto_takes_the_first_warriors_hill():
    assert tercet.assemble(NANO, preset="auto").core_size == 80
    assert tercet.battle([NANO, "jmp 0"], preset="auto", exhaustive=True).rounds == 142
    with pytest.raises(ValueError, match="as Redcode text"):
        tercet.battle([tercet.assemble("jmp 0")], preset="auto")


def test_94nop_warns_of_pspace():
    text = ";assert 1\nldp #0, 1"
    assert tercet.check(text) == []
    for rules in [{"preset": "94nop"}, {"settings": tercet.Settings.of(preset="94nop")}]:
        assert [each.severity for each in tercet.check(text, **rules)] == ["warning"]


def test_assertions_on_rounds_and_warriors_wait_for_their_values():
    text = ";assert ROUNDS > 10 && WARRIORS == 3\njmp 0"
    assert len(tercet.assemble(text)) == len(tercet.assemble(text, rounds=11, warriors=3)) == 1
    assert [each.code for each in tercet.check(text, rounds=2)] == ["assertion-failed"]


def test_a_benchmark_is_that_of_the_command_line(warriors, files, command_line):
    estimate = tercet.benchmark(warriors[0], warriors[1:], rounds=12)
    expected = command_line("score", files[0], "-r", 12, "--against", *files[1:])
    ours = [[each.score, *each.interval] for each in [estimate, *estimate.opponents]]
    assert ours == [
        [each["score"], *each["interval"]] for each in [expected, *expected["opponents"]]
    ]


def test_a_formula_scores_a_battle():
    imps = ["mov 0, 1"] * 3
    assert tercet.battle(imps, rounds=2, cycles=9, formula="10*S+W").scores == [66] * 3
    assert tercet.battle(imps, rounds=2, cycles=9, preset="94m").scores == [0] * 3
    with pytest.raises(ValueError, match="bad score formula"):
        tercet.battle(imps, formula="1+")


def test_the_caller_chooses_positions_and_first_movers():
    sniper = "mov 2, 100\njmp 0"
    positions = [[0, 100], [7950, 50], [0, 101]]
    result = tercet.battle([sniper, "jmp 0"], positions=positions, first=0, cycles=9)
    assert (result.rounds, result.wins, result.ties) == (3, [2, 0], 1)
    duel = ["mov 2, 4000\njmp 0"] * 2
    assert tercet.battle(duel, positions=[0, 4000], first=[1, 1, 0]).wins == [1, 2]
    stepper = tercet.Stepper([sniper, sniper], first=1)
    assert (stepper.turn, stepper.positions) == (1, [0, 4000])


@pytest.mark.parametrize(
    ("keywords", "error"),
    [
        ({"positions": [1, 2, 3]}, ValueError),
        ({"positions": []}, ValueError),
        ({"positions": [0.5, 1]}, TypeError),
        ({"first": 2}, ValueError),
        ({"first": -1}, ValueError),
        ({"first": 0, "exhaustive": True}, ValueError),
        ({"play_on": "yes"}, TypeError),
    ],
)
def test_bad_starts_are_refused(keywords, error):
    with pytest.raises(error):
        tercet.battle(["jmp 0", "jmp 0"], **keywords)


def test_a_lone_survivor_plays_on():
    result = tercet.battle(["nop 0\nnop 0\nnop 0", "dat 0"], rounds=1, play_on=True, measure=True)
    assert result.measurements.death_cycle.tolist() == [[4, 1]]
    assert result.losses == [1, 1]


def test_a_melee_is_each_candidates_battle_with_the_group(warriors):
    rules = {"rounds": 5, "cycles": 9000}
    scores, measured = tercet.melee(warriors[:2], warriors[1:], measure=True, **rules)
    for index in range(2):
        single = tercet.battle([warriors[index], *warriors[1:]], measure=True, **rules)
        assert scores[index].tolist() == [20 * score for score in single.scores]
        assert np.array_equal(measured[index].spawned, single.measurements.spawned)


def test_numpy_chooses_whole_warriors_from_an_array(warriors):
    twins = [tercet.assemble("mov 0, 1"), tercet.assemble("jmp 0")]
    for field in (warriors, twins):
        chosen = np.random.default_rng(1).choice(tercet.as_array(field), 5)
        assert all(each in field for each in chosen)
        assert tercet.score(chosen, field, rounds=1, cycles=9).shape == (5, len(field))


def test_an_explanation_is_that_of_the_command_line(files, command_line):
    explanation = tercet.explain(files[1].read_text(), files[2].read_text(), rounds=4, seed=777)
    expected = command_line("explain", files[1], files[2], "-r", 4, "-F", 777)
    for cause, theirs in zip(explanation.causes, expected["causes"], strict=True):
        assert dataclasses.asdict(cause) == theirs | {"command": cause.command}
    first = explanation.causes[0]
    assert first.description in str(explanation)
    assert (
        first.command
        == f"tercet.replay([warrior, opponent], seed=777, round={first.example_round})"
    )
