"""Core War: assemble warriors and battle them, with the results of pMARS.

>>> import tercet
>>> imp = tercet.assemble("mov 0, 1")
>>> tercet.battle([imp, imp], rounds=10).ties
10
"""

from . import _native
from ._assemble import AssemblyError, Diagnostic, assemble, check
from ._batch import melee, score, tournament
from ._battle import BattleResult, battle
from ._benchmark import Estimate, benchmark
from ._compare import Comparison, Difference, compare
from ._evolve import Evolved, Tuned, evolve, optimize
from ._explain import Cause, Cost, Explanation, FieldExplanation, Line, OpponentExplanation, explain
from ._files import read_warriors
from ._hill import Challenge, Event, Hill, Member, Opponent, Trial
from ._ranking import RANKINGS, Ranking, rank, standings
from ._settings import PRESETS, Settings
from ._warrior import MODES, MODIFIERS, OPCODES, Instruction, Warrior, as_array
from ._watch import Replay, Stepper, replay

__version__ = _native.VERSION

__all__ = [
    "MODES",
    "MODIFIERS",
    "OPCODES",
    "PRESETS",
    "RANKINGS",
    "AssemblyError",
    "BattleResult",
    "Cause",
    "Challenge",
    "Comparison",
    "Cost",
    "Diagnostic",
    "Difference",
    "Estimate",
    "Event",
    "Evolved",
    "Explanation",
    "FieldExplanation",
    "Hill",
    "Instruction",
    "Line",
    "Member",
    "Opponent",
    "OpponentExplanation",
    "Ranking",
    "Replay",
    "Settings",
    "Stepper",
    "Trial",
    "Tuned",
    "Warrior",
    "as_array",
    "assemble",
    "battle",
    "benchmark",
    "check",
    "compare",
    "evolve",
    "explain",
    "melee",
    "optimize",
    "rank",
    "read_warriors",
    "replay",
    "score",
    "standings",
    "tournament",
]
