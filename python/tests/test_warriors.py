import pickle
import random

import pytest
import tercet
from tercet import Instruction, Warrior

IMP = Instruction("mov", "i", "$", 0, "$", 1)

# As the first release pickled it. Every later one must open it.
PICKLE_1 = (
    b"ctercet._warrior\n_restore\n(I1\nVWarrior\n(dVinstructions\n(ctercet._warrior\n_restore\n"
    b"(I1\nVInstruction\n(dVopcode\nVMOV\nsVmodifier\nVI\nsVa_mode\nV$\nsVa\nI0\nsVb_mode\nV$\n"
    b"sVb\nI1\nstRtsVstart\nI0\nsVname\nVImp\nsVauthor\nVMe\nsVpin\nI7\nsVcore_size\nI80\nstR."
)


def test_text_and_instructions_give_the_same_warrior():
    assembled = tercet.assemble(";name Imp\nmov 0, 1")
    built = Warrior([IMP], name="Imp", core_size=8000)
    assert assembled == built and len({assembled, built}) == 1
    assert (len(built), list(built), str(built[0])) == (1, [IMP], "MOV.I $0, $1")


def test_changes_make_new_warriors():
    warrior = Warrior([IMP, IMP])
    changed = warrior.with_instruction(1, IMP.replace(b=-2)).replace(start=1)
    assert (changed[1].b, changed.start, warrior[1].b, warrior.start) == (-2, 1, 1, 0)
    with pytest.raises(AttributeError):
        warrior.start = 1


def test_printed_and_pickled_warriors_come_back(warriors):
    chance = random.Random(1)
    for _ in range(200):
        opcode, modifier = chance.choice(tercet.OPCODES), chance.choice(tercet.MODIFIERS)
        a, b = ((chance.choice(tercet.MODES), chance.randint(-3999, 4000)) for _ in range(2))
        code = [Instruction(opcode, modifier, *a, *b), IMP]
        warriors = [*warriors, Warrior(code, 1, pin=chance.choice([None, -5]), core_size=8000)]
    for warrior in warriors:
        assert tercet.assemble(str(warrior)) == warrior == pickle.loads(pickle.dumps(warrior))


def test_a_name_cannot_become_code():
    assert len(tercet.assemble(str(Warrior([IMP], name="x\ndat 0\r", author="\\")))) == 1


def test_pickles_of_version_1_open():
    assert pickle.loads(PICKLE_1) == Warrior([IMP], 0, "Imp", "Me", 7, 80)
    with pytest.raises(ValueError, match="later version"):
        pickle.loads(PICKLE_1.replace(b"I1\nVWarrior", b"I2\nVWarrior"))


def test_an_error_carries_its_diagnostics():
    with pytest.raises(tercet.AssemblyError) as caught:
        tercet.assemble("bomb dat 0\n  mov bmob, 1\n  mvo 0, 1")
    error = pickle.loads(pickle.dumps(caught.value))
    first, second = error.diagnostics
    assert (first.severity, first.line, first.column, second.line) == ("error", 2, 7, 3)
    assert "`bomb`" in first.help and "mov bmob, 1" in str(error) and "\x1b" not in str(error)


def test_check_gives_warnings():
    assert [each.severity for each in tercet.check("x1 dat 1\nx1 dat 2")] == ["warning"]


def test_settings_reach_the_assembler():
    text = b"dat CORESIZE/2, 10-2*3-1"
    assert tercet.assemble(text, preset="nano")[0].a == 40
    assert [tercet.assemble(text, dialect=each)[0].b for each in ("standard", "0.9.2")] == [3, 5]
