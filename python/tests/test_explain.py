"""Explanations against a field, and the lines that they name."""

import pickle

import pytest
import tercet

QUICK = {"preset": "tiny", "rounds": 6}
SITTER = "; It waits.\n\nwait jmp wait\n"
CLEAR = ";name Clear\nmov 2, <1\njmp -1, -3"
IMP = ";name Imp\nmov 0, 1"


def test_the_costs_and_the_score_add_up_to_a_perfect_score(tmp_path):
    explained = tercet.explain(SITTER, [IMP, CLEAR], **QUICK)
    assert explained.score == pytest.approx(tercet.benchmark(SITTER, [IMP, CLEAR], **QUICK).score)
    assert explained.score + sum(cost.points for cost in explained.costs) == pytest.approx(300)
    worst = explained.costs[0]
    assert (worst.kind, worst.line.line, worst.points) == ("bombed", 3, 150)
    assert explained.opponents[worst.worst_opponent].name == "Clear"
    assert worst.command.startswith("tercet.replay([warrior, opponents[1]], ")
    assert worst.description in str(explained)

    (tmp_path / "a.red").write_text(IMP)
    (tmp_path / "b.red").write_text(CLEAR)
    assert tercet.explain(SITTER, tmp_path, **QUICK) == explained


def test_a_warrior_remembers_its_source_while_that_gives_its_code():
    def hit(warrior):
        return tercet.explain(warrior, [CLEAR], **QUICK).costs[0].line.text

    sitter = tercet.assemble(SITTER, preset="tiny")
    assert hit(sitter) == "jmp wait"
    copy = pickle.loads(pickle.dumps(sitter))
    assert (copy, hash(copy)) == (sitter, hash(sitter))
    assert hit(sitter.with_instruction(0, sitter[0].replace(b=5))) == "JMP.B $0, $5"
    assert hit(tercet.assemble("jmp 0, ROUNDS", preset="tiny")) == "JMP.B $0, $1"
