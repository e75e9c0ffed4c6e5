"""Many battles under one plan, played on this machine."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._plan import Plan
from ._progress import Advance
from ._warrior import Packed

Array: TypeAlias = NDArray[Any]

_FIELDS = [(name, "<i8") for name in ("death_cycle", "spawned", "executed", "written", "queued")]
MEASUREMENT = np.dtype(_FIELDS[:4])
MELEE_MEASUREMENT = np.dtype(_FIELDS)

# How many results of one warrior, or measurements, the engine is asked for at one go.
_CHUNK = 1_000_000


@dataclass
class Played:
    """The results of some lineups."""

    counts: Array
    """Wins, losses, ties and points, by lineup and warrior."""
    measurements: Array
    """By lineup, round and warrior. There are no rounds unless they were measured."""
    instructions: int = 0

    def fill(self, rows: Array | slice, part: Played) -> None:
        """Take in the results of some of the lineups."""
        self.counts[rows] = part.counts
        self.measurements[rows] = part.measurements
        self.instructions += part.instructions


@dataclass(frozen=True)
class Lineups:
    """Each row of `rows` is one battle: indexes into `warriors`."""

    plan: Plan
    warriors: list[Packed]
    rows: NDArray[np.intp]
    measurement: np.dtype[Any] | None

    @property
    def width(self) -> int:
        """The warriors of each battle."""
        return int(self.rows.shape[1])

    def part(self, rows: Array | slice) -> Lineups:
        """Return some of the battles, with only the warriors that they need."""
        needed, indexes = np.unique(self.rows[rows], return_inverse=True)
        warriors = [self.warriors[index] for index in needed]
        return Lineups(self.plan, warriors, indexes.reshape(-1, self.width), self.measurement)

    def unplayed(self) -> Played:
        """Return room for the results."""
        counts = np.zeros((len(self.rows), self.width, 4), np.int64)
        return Played(counts, np.zeros(self._measured_shape(), self._record()))

    def play(self, threads: int | None, advance: Advance = None) -> Played:
        """Play on this machine's cores."""
        measured_rounds = self._measured_shape()[1]
        size = max(_CHUNK // (self.width * max(measured_rounds, 1)), 1)
        if len(self.rows) <= size:
            return self._play_at_once(threads, advance)
        played = self.unplayed()
        for start in range(0, len(self.rows), size):
            rows = slice(start, start + size)
            played.fill(rows, self.part(rows)._play_at_once(threads, advance))
        return played

    def _play_at_once(self, threads: int | None, advance: Advance) -> Played:
        indexes = self.rows.astype("<u4").tobytes()
        fields = 0 if self.measurement is None else len(self.measurement.descr)
        counts, instructions, measured = _native.battles(
            self.plan.request, self.warriors, indexes, self.width, fields, (threads, advance)
        )
        return Played(
            np.frombuffer(bytearray(counts), "<i8").reshape(-1, self.width, 4),
            np.frombuffer(measured, self._record()).reshape(self._measured_shape()),
            instructions,
        )

    def _record(self) -> np.dtype[Any]:
        return MEASUREMENT if self.measurement is None else self.measurement

    def _measured_shape(self) -> tuple[int, int, int]:
        return len(self.rows), 0 if self.measurement is None else self.plan.rounds, self.width
