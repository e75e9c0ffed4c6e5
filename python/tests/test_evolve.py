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
