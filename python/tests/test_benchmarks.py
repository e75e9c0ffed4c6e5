"""Scores to a margin, comparisons, groups and weights."""

from concurrent.futures import ThreadPoolExecutor

import pandas
import pytest
import tercet

NANO = {"preset": "nano"}


def bomber(step):
    return f";name S{step}\nadd #{step}, 1\nmov 2, 4\njmp -2\n"


@pytest.fixture
def bench(tmp_path):
    texts = {f"stones/{step}": bomber(step) for step in (4, 28, 36)} | {"imps/imp": "mov 0, 1"}
    for name, text in (texts | {"../old": bomber(7), "../new": bomber(12)}).items():
        file = tmp_path / "bench" / f"{name}.red"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
    return tmp_path / "bench"


def test_a_margin_gives_what_the_command_line_does(bench, command_line):
    new = bench.parent / "new.red"
    totals = []
    estimate = tercet.benchmark(
        new,
        bench,
        margin=8,
        weights={"imps": 2},
        progress=lambda *both: totals.append(both),
        **NANO,
    )
    options = ["--preset", "nano", "--margin", "8", "--weight", "imps=2"]
    printed = command_line("score", new, "--against", bench, *options)
    assert (estimate.score, estimate.margin) == (printed["score"], printed["margin"])
    assert estimate.rounds_played == printed["rounds_played"]
    assert totals[-1] == (estimate.rounds_played, estimate.rounds_played)
    assert [group.name for group in estimate.groups] == ["imps", "stones"]

    frame = pandas.DataFrame(estimate.records())
    assert list(frame["name"]) == ["Unknown", "S28", "S36", "S4"]
    assert frame.groupby("group")["wins"].sum().tolist() == [each.wins for each in estimate.groups]


def test_compare_gives_what_the_command_line_does(bench, command_line):
    old, new = bench.parent / "old.red", bench.parent / "new.red"
    result = tercet.compare(old, new, against=bench, **NANO)
    printed = command_line("compare", old, new, "--against", bench, "--preset", "nano")
    for key in "verdict", "difference", "rounds_played":
        assert getattr(result, key) == printed[key]
    assert list(result.interval) == printed["interval"]
    assert (
        result
        == tercet.compare([old, new], bench, **NANO)
        == tercet.compare(old, new, bench, **NANO)
    )

    frame = pandas.DataFrame(result.records())
    assert frame["difference"].mean() == pytest.approx(result.difference)
    race = tercet.compare([bomber(7), "dat 0", bomber(12)], bench, **NANO)
    assert (race.ranks, race.ranking) == ((2, 3, 1), (2, 0, 1))


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"margin": 0}, ValueError, "above 0"),
        ({"margin": "1"}, TypeError, "margin must be a number"),
        ({"weights": {"papers": 2}}, ValueError, "no group `papers`"),
        ({"weights": [2, 1]}, TypeError, "weights must"),
    ],
)
def test_bad_margins_and_weights_are_refused(bench, keywords, error, message):
    with pytest.raises(error, match=message):
        tercet.benchmark(bomber(12), bench, **NANO, **keywords)
    with pytest.raises(error, match=message):
        tercet.compare(bomber(12), bomber(7), against=bench, **NANO, **keywords)


def test_the_searches_take_weights_and_give_the_starts_score(bench):
    weighted = {"weights": {"imps": 5}, **NANO}

    def exact(warrior):
        return pytest.approx(tercet.benchmark(warrior, bench, exhaustive=True, **weighted).score)

    source = "STEP equ 7\n" + bomber("STEP")
    tuned = tercet.optimize(source, bench, vary={"STEP": (1, 79)}, rounds=150, **weighted)
    assert tuned.changes == {"STEP": ("7", str(tuned.values["STEP"]))}
    assert len(tuned.runners_up) == 2
    for each in tuned, *tuned.runners_up:
        assert (each.before, each.after) == (exact(source), exact(each.text))

    with ThreadPoolExecutor(2) as pool:
        found = tercet.evolve(bench, start=[source], rounds=20_000, executor=pool, **weighted)
    assert found == tercet.evolve(bench, start=[source], rounds=20_000, **weighted)
    assert (found.start_score, found.scores[0].score) == (exact(source), exact(found.best))
