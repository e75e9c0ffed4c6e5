"""A drop-in for the `corewar_util` module of Digital Red Queen (SakanaAI/drq).

    from tercet.drq import SimulationArgs, parse_warrior_from_file, run_multiple_rounds

The rounds are laid out and measured as there, and played by the rules of pMARS.
"""

from __future__ import annotations

import importlib
import os
import random
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._assemble import AssemblyError, assemble
from ._batch import melee
from ._entrants import listed
from ._lineups import Array
from ._settings import Settings
from ._warrior import Instruction, Warrior

__all__ = [
    "SimulationArgs",
    "parse_warrior_from_file",
    "run_multiple_rounds",
    "simargs_to_environment",
]

# DRQ's instructions hold indexes into these.
_OPCODES = "DAT MOV ADD SUB MUL DIV MOD JMP JMZ JMN DJN SPL SLT CMP SEQ SNE NOP"
_MODIFIERS = "A B AB BA F X I"
_MODES = "#$@<>*{}"


@dataclass
class SimulationArgs:
    """The rules of an evaluation."""

    rounds: int = 24
    """The rounds to play."""
    size: int = 8000
    """The cells in the core."""
    cycles: int = 80000
    """The turns of each warrior."""
    processes: int = 8000
    """The most processes of each warrior."""
    length: int = 100
    """The value of MAXLENGTH. As in DRQ, longer warriors play too."""
    distance: int = 100
    """The least gap between two warriors, where there is room for it."""


def simargs_to_environment(args: SimulationArgs) -> dict[str, int]:
    """Return the constants for DRQ's own parser."""
    return {
        "ROUNDS": args.rounds,
        "CORESIZE": args.size,
        "CYCLES": args.cycles,
        "MAXPROCESSES": args.processes,
        "MAXLENGTH": args.length,
        "MINDISTANCE": args.distance,
    }


def parse_warrior_from_file(
    simargs: SimulationArgs, file: str | os.PathLike[str]
) -> tuple[str, Warrior]:
    """Return a file's text and its warrior, or raise `tercet.AssemblyError`.

    DRQ's parser takes a few files that pMARS refuses. Where it is installed, it gets those.
    """
    path = Path(file)
    text = path.read_text(encoding="latin1")
    try:
        return text, _assemble(simargs, path.read_bytes())
    except AssemblyError as refusal:
        try:
            parser = importlib.import_module("corewar.redcode")
            theirs = parser.parse(text.split("\n"), simargs_to_environment(simargs))
        except Exception:
            raise refusal from None
    return text, _convert(simargs, theirs).replace(name=theirs.name, author=theirs.author)


def run_multiple_rounds(
    simargs: SimulationArgs,
    warriors: Iterable[Any],
    n_processes: int | None = 1,
    timeout: float | None = 900,
) -> dict[str, Array] | None:
    """Play the warriors in one core, on `n_processes` threads.

    A warrior is Redcode text, a `tercet.Warrior` or one of DRQ's. The result has `score`,
    `alive_score`, `total_spawned_procs` and `memory_coverage`, each by warrior and round. As in
    DRQ, if the warriors cannot play or time runs out, the reason is printed and the result is None.
    """
    deadline = None if timeout is None else time.monotonic() + timeout

    def watch_clock(done: int, total: int) -> None:
        if deadline is not None and time.monotonic() > deadline:
            raise TimeoutError(f"{done} of {total} rounds were played in {timeout} seconds")

    try:
        entrants = [_convert(simargs, each) for each in listed("warriors", warriors)]
        if not entrants:
            raise ValueError("there is no warrior to play")
        lengths = [len(each) for each in entrants]
        _, measured = melee(
            entrants[:1],
            entrants[1:],
            settings=_settings(simargs, max(1, *lengths), 1),
            rounds=simargs.rounds,
            positions=[_positions(simargs, lengths, seed) for seed in range(simargs.rounds)],
            first=0,
            measure=True,
            threads=n_processes,
            progress=watch_clock,
        )
    except (ValueError, TimeoutError) as error:
        print(error)
        return None
    records = measured[0].T
    cycles_alive = np.where(records["death_cycle"] < 0, simargs.cycles, records["death_cycle"] - 1)
    return {
        "score": _shared_cycles(cycles_alive) * len(entrants) / simargs.cycles,
        "alive_score": cycles_alive / simargs.cycles,
        "total_spawned_procs": np.array(records["spawned"]),
        "memory_coverage": np.array(records["queued"]),
    }


def _settings(simargs: SimulationArgs, length: int, distance: int) -> Settings:
    return Settings.of(
        core_size=simargs.size,
        cycles=simargs.cycles,
        processes=simargs.processes or simargs.size,
        length=length,
        distance=max(length, distance),
        play_on=True,
    )


def _assemble(simargs: SimulationArgs, text: str | bytes) -> Warrior:
    def with_length(length: int) -> Warrior:
        limit = min(length, _native.MAX_LENGTH, simargs.size)
        settings = _settings(simargs, limit, min(simargs.distance, simargs.size))
        return assemble(text, rounds=simargs.rounds, settings=settings)

    try:
        return with_length(simargs.length)
    except AssemblyError as error:
        if not any(each.code == "too-long" for each in error.diagnostics):
            raise
    return with_length(_native.MAX_LENGTH)


def _convert(simargs: SimulationArgs, warrior: Any) -> Warrior:
    if isinstance(warrior, Warrior):
        return warrior
    if isinstance(warrior, str | bytes):
        return _assemble(simargs, warrior)
    if not hasattr(warrior, "instructions"):
        raise TypeError(f"expected a warrior or Redcode text, not {type(warrior).__name__}")
    opcodes = _OPCODES.split()
    modifiers = _MODIFIERS.split()
    instructions = [
        Instruction(
            opcodes[each.opcode],
            modifiers[each.modifier],
            _MODES[each.a_mode],
            each.a_number % simargs.size,
            _MODES[each.b_mode],
            each.b_number % simargs.size,
        )
        for each in warrior.instructions
    ]
    return Warrior(instructions, warrior.start % simargs.size)


def _positions(simargs: SimulationArgs, lengths: list[int], seed: int) -> list[int]:
    """Give each warrior an equal slot of the core, and a random place in it."""
    generator = random.Random(seed)
    slot = simargs.size // len(lengths)
    positions = []
    for index, length in enumerate(lengths):
        room = max(0, slot - length - simargs.distance)
        positions.append(index * slot + generator.randint(0, room))
    return positions


def _shared_cycles(cycles_alive: Array) -> Array:
    """Share each cycle among the warriors that are alive after it.

    Three that last 10, 40 and 100 cycles get 10/3, 10/3 + 30/2, and 10/3 + 30/2 + 60.
    """
    order = np.argsort(cycles_alive, axis=0)
    spans = np.diff(np.take_along_axis(cycles_alive, order, axis=0), axis=0, prepend=0)
    living = np.arange(len(cycles_alive), 0, -1)[:, None]
    shares = np.empty(cycles_alive.shape)
    np.put_along_axis(shares, order, np.cumsum(spans / living, axis=0), axis=0)
    return shares
