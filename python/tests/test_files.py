"""Paths where warriors are expected, and errors that say which warrior they are about."""

import pickle
import shutil

import pytest
import tercet

QUICK = {"preset": "tiny", "rounds": 6}
IMP = "mov 0, 1"
DWARF = "add #4, 3\nmov 2, @2\njmp -2"


@pytest.fixture
def folder(tmp_path):
    for name, text in {"bench/imps/imp.red": IMP, "bench/stones/dwarf.red": DWARF}.items():
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(text)
    return tmp_path / "bench"


def test_every_call_takes_paths(folder):
    imp = folder / "imps" / "imp.red"
    dwarf = folder / "stones" / "dwarf.red"
    archive = shutil.make_archive(folder, "zip", folder)
    wanted = tercet.benchmark(DWARF, [IMP, DWARF], **QUICK)
    for opponents in folder, str(folder), archive, [imp, DWARF], [imp.parent, DWARF.encode()]:
        assert tercet.benchmark(dwarf, opponents, **QUICK) == wanted
        assert tercet.score([dwarf], opponents, **QUICK).mean() == pytest.approx(wanted.score)

    assert tercet.assemble(imp) == tercet.assemble(IMP)
    assert tercet.check(imp) == tercet.check(IMP)
    assert tercet.battle(folder, **QUICK) == tercet.battle([IMP, DWARF], **QUICK)
    assert (tercet.tournament(folder, **QUICK) == tercet.tournament([IMP, DWARF], **QUICK)).all()
    assert tercet.Stepper([imp, dwarf]).run() == tercet.Stepper([IMP, DWARF]).run()
    assert tercet.replay([imp, dwarf], threads=1) == tercet.replay([IMP, DWARF])
    explained = tercet.explain(dwarf, imp, threads=1, **QUICK)
    assert explained.score == wanted.opponents[0].score


def test_subfolders_are_named_unless_they_count(folder):
    (folder / "top.red").write_text(IMP)
    with pytest.warns(RuntimeWarning, match="`imps` and `stones`.*recursive=True") as caught:
        assert tercet.read_warriors(folder) == [IMP]
    assert caught[0].filename == __file__
    everyone = tercet.read_warriors(folder, recursive=True)
    assert [each.file[-7:] for each in everyone] == ["imp.red", "arf.red", "top.red"]
    assert pickle.loads(pickle.dumps(everyone)) == [IMP, DWARF, IMP]


def test_a_benchmark_leaves_out_what_is_broken_in_a_folder_and_what_is_empty(folder):
    wanted = tercet.benchmark(DWARF, folder, **QUICK).score
    (folder / "imps" / "broken.red").write_text("mvo 0, 1")
    with pytest.warns(RuntimeWarning, match="broken.red` does not assemble; it is left out"):
        assert tercet.benchmark(DWARF, folder, **QUICK).score == wanted
    with pytest.warns(RuntimeWarning, match=r"opponents\[1\]` has no instructions"):
        estimate = tercet.benchmark(DWARF, [IMP, "", DWARF], **QUICK)
    assert (estimate.score, estimate.left_out) == (wanted, (1,))
    with pytest.raises(tercet.AssemblyError, match="broken.red"):
        tercet.benchmark(DWARF, [folder / "imps" / "broken.red"], **QUICK)


def test_a_text_without_instructions_is_warned_of():
    with pytest.warns(RuntimeWarning, match="no instructions"):
        tercet.assemble("I cannot help with that")
    with pytest.warns(RuntimeWarning, match=r"warriors\[1\].*no instructions"):
        tercet.battle([IMP, ""], **QUICK)


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda bad: tercet.score([IMP], bad), "opponents"),
        (lambda bad: tercet.score(bad, [IMP]), "candidates"),
        (lambda bad: tercet.melee([IMP], bad), "group"),
        (lambda bad: tercet.benchmark(IMP, bad), "opponents"),
        (tercet.tournament, "warriors"),
        (tercet.standings, "warriors"),
        (tercet.battle, "warriors"),
    ],
)
def test_an_error_names_the_index(call, argument):
    place = rf"{argument}\[2\]"
    with pytest.raises(tercet.AssemblyError, match=place) as caught:
        call([IMP, IMP, "mvo 0, 1"])
    assert caught.value.index == pickle.loads(pickle.dumps(caught.value)).index == 2
    with pytest.raises(ValueError, match=place):
        call([IMP, IMP, tercet.assemble(IMP, preset="nano")])
    with pytest.raises(TypeError, match=place):
        call([IMP, IMP, 7])


def test_a_hill_stands_for_its_members_and_brings_its_settings(tmp_path):
    path = tmp_path / "n.hill"
    tercet.Hill.create(path, preset="nano").add([";name Imp\n" + IMP, ";name Dwarf\n" + DWARF])
    wanted = tercet.benchmark(DWARF, [IMP, DWARF], preset="nano")
    assert tercet.benchmark(tmp_path / "n.hill:Dwarf", path) == wanted
    with pytest.raises(ValueError, match="it is a hill, not one warrior"):
        tercet.explain(path, IMP)
    with pytest.raises(ValueError, match="it is a hill, not one warrior"):
        tercet.assemble(path.read_bytes())
    with pytest.raises(FileNotFoundError):
        tercet.benchmark(IMP, tmp_path / "missing")


def test_help_names_pythons_keywords():
    [diagnostic] = tercet.check(";redcode-nano\n;assert CORESIZE == 80\njmp 0")
    assert 'preset="nano"' in diagnostic.help
    assert "--" not in diagnostic.help
