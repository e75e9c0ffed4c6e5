"""Looking inside a round: step by step, or as a page."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._battle import Records
from ._entrants import Entrants, Given, all_given, enter, listed
from ._plan import Default, Plan, Seed
from ._progress import Progress, reporting, thread_count
from ._settings import Options, integer, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack

_CELL = np.dtype(
    [(name, "<i8") for name in ("opcode", "modifier", "a_mode", "a", "b_mode", "b", "owner")]
)


def _numbers(data: bytes) -> NDArray[np.int64]:
    return np.frombuffer(bytearray(data), "<i8")


class Stepper:
    """The rounds of a battle, one instruction at a time. Every array is a copy."""

    def __init__(
        self,
        warriors: Entrants,
        seed: Seed = Default.SEED,
        *,
        positions: ArrayLike | None = None,
        first: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> None:
        entrants = listed("warriors", warriors)
        plan = Plan.of(
            len(entrants),
            entrants,
            options,
            rounds=1,
            seed=seed,
            positions=positions,
            first=first,
        )
        self._round = _native.Stepper(plan.request, all_given("warriors", entrants))
        self._warriors = len(entrants)

    def step(self, count: int = 1) -> bool:
        """Execute up to `count` instructions, and return whether the round goes on."""
        self._round.step(whole("count", count, 0, 2**63))
        return not self.done

    def run(self) -> list[bool]:
        """Finish the round, and return `alive`."""
        self.step(2**63)
        return self.alive

    def next_round(self) -> None:
        """Finish the round and load the next, keeping P-space."""
        self._round.next_round()

    @property
    def steps(self) -> int:
        """The instructions executed in this round, by all warriors together."""
        return self._round.state()[0]

    @property
    def turn(self) -> int:
        """The warrior that moves next."""
        return self._round.state()[1]

    @property
    def done(self) -> bool:
        """Whether the round is over."""
        return self._round.state()[2]

    @property
    def positions(self) -> list[int]:
        """Where each warrior was loaded."""
        return self._round.positions

    @property
    def alive(self) -> list[bool]:
        """Whether each warrior has a process."""
        return [bool(queue) for queue in self._round.queues()]

    @property
    def queues(self) -> list[NDArray[np.int64]]:
        """The addresses of each warrior's processes, the next to run first."""
        return [_numbers(queue) for queue in self._round.queues()]

    @property
    def pspace(self) -> NDArray[np.int64]:
        """A row of P-space for each warrior."""
        return _numbers(self._round.pspace()).reshape(self._warriors, -1)

    @property
    def core(self) -> Records:
        """The core. `.opcode`, `.modifier`, `.a_mode` and `.b_mode` index OPCODES, MODIFIERS and
        MODES; `.a` and `.b` are signed; `.owner` loaded or last wrote the cell, or is -1."""
        return _numbers(self._round.core()).view(_CELL).view(np.recarray)


@dataclass(frozen=True)
class Replay:
    """One round as a self-contained page. A notebook shows it as the result of a cell."""

    html: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page to a file."""
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        return _native.notebook_frame(self.html)


def replay(
    warriors: Entrants,
    seed: Seed = Default.SEED,
    *,
    round: int = 1,
    exhaustive: bool = False,
    positions: ArrayLike | None = None,
    first: ArrayLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[Options],
) -> Replay:
    """Record one round of a battle, counted from 1."""
    entrants = listed("warriors", warriors)
    round = integer("round", round)
    plan = Plan.of(
        len(entrants),
        entrants,
        options,
        rounds=max(round, 1),
        seed=seed,
        exhaustive=exhaustive,
        positions=positions,
        first=first,
    )
    # Unlike the command line, Python shows a warrior without a `;name` line as "Unknown".
    entered = enter(all_given("warriors", entrants), plan)
    nameless = [Given("<warrior>", None, packed, None, False) for packed in entered]
    with reporting(progress, round) as advance:
        return Replay(
            _native.replay(plan.request, nameless, round, (thread_count(threads), advance))
        )
