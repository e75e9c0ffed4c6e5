"""One battle."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from . import _native
from ._assemble import Entrant, enter_all, listed
from ._progress import Progress, reporting, thread_count
from ._settings import Options, Plan, Rules

if TYPE_CHECKING:
    from typing_extensions import Unpack

Records: TypeAlias = "np.recarray[Any, np.dtype[Any]]"

MEASUREMENT = np.dtype(
    [(name, "<i8") for name in ("death_cycle", "spawned", "executed", "written")]
)


@dataclass(frozen=True)
class BattleResult:
    """How a battle went. The lists have one number for each warrior."""

    wins: list[int]
    """The rounds that it alone survived."""
    losses: list[int]
    """The rounds that it died in."""
    ties: int
    """The rounds that several warriors survived."""
    scores: list[int]
    """(W*W-1)/S for each round that it was one of S survivors: for two, 3 a win and 1 a tie."""
    rounds: int
    instructions: int
    measurements: Records | None = field(default=None, compare=False, repr=False)
    """With `measure=True`, a record for each round and warrior."""


def battle(
    warriors: Iterable[Entrant],
    rounds: int = 100,
    seed: int | str | None = 4000,
    dialect: str | None = None,
    *,
    exhaustive: bool = False,
    measure: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    **rules: Unpack[Rules],
) -> BattleResult:
    """Play from 1 to 36 warriors in one core.

    `seed` is pMARS's -F, and None is its -f. `exhaustive` plays every position in both orders, in
    place of `rounds`. The dialect is "standard" unless it or `settings` says otherwise.
    """
    entrants = listed("warriors", warriors)
    options: Options = {**rules, "dialect": dialect}
    plan = Plan.of(len(entrants), rounds, seed, exhaustive, options)
    packed = enter_all(entrants, plan)
    with reporting(progress, plan.rounds) as advance:
        control = thread_count(threads), advance
        counts, instructions, measured = _native.battle(plan, packed, bool(measure), control)
    wins, losses, scores = (list(column) for column in zip(*counts, strict=True))
    ties = plan.rounds - sum(wins) if len(entrants) > 1 else 0
    records = np.frombuffer(bytearray(measured), MEASUREMENT).reshape(-1, len(entrants))
    measurements = records.view(np.recarray) if measure else None
    return BattleResult(wins, losses, ties, scores, plan.rounds, instructions, measurements)
