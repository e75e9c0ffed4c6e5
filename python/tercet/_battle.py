"""One battle."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._entrants import Entrants, all_given, enter, listed
from ._lineups import MEASUREMENT, Lineups
from ._plan import Default, Plan, Seed
from ._progress import Progress, reporting, thread_count
from ._settings import Options, Rules

if TYPE_CHECKING:
    from typing_extensions import Unpack

Records: TypeAlias = "np.recarray[Any, np.dtype[Any]]"


@dataclass(frozen=True)
class BattleResult:
    """How a battle went. The lists have one number for each warrior."""

    wins: list[int]
    """The rounds that it alone survived."""
    losses: list[int]
    """The rounds that it died in."""
    ties: int
    """The rounds that nobody won."""
    scores: list[int]
    """The formula's points for each round that it survived: for two, 3 a win and 1 a tie."""
    rounds: int
    instructions: int
    measurements: Records | None = field(default=None, compare=False, repr=False)
    """With `measure=True`, a record for each round and warrior."""


def battle(
    warriors: Entrants,
    rounds: int | None = None,
    seed: Seed = Default.SEED,
    dialect: str | None = None,
    *,
    exhaustive: bool = False,
    positions: ArrayLike | None = None,
    first: ArrayLike | None = None,
    formula: str | Default = Default.FORMULA,
    measure: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    **rules: Unpack[Rules],
) -> BattleResult:
    """Play from 1 to 36 warriors in one core, for 100 rounds unless told otherwise.

    `seed` is pMARS's -F, and None is its -f. `exhaustive` plays every position in both orders, in
    place of `rounds`. `positions` and `first` replace the seed's addresses and first mover, once
    or for each round. `formula` is pMARS's -=. The dialect is "standard" unless it or `settings`
    says otherwise.
    """
    entrants = listed("warriors", warriors)
    options: Options = {**rules, "dialect": dialect}
    plan = Plan.of(
        len(entrants),
        entrants,
        options,
        rounds=rounds,
        seed=seed,
        exhaustive=exhaustive,
        positions=positions,
        first=first,
        formula=formula,
    )
    everyone = np.arange(len(entrants)).reshape(1, -1)
    entered = enter(all_given("warriors", entrants), plan)
    lineups = Lineups(plan, entered, everyone, MEASUREMENT if measure else None)
    with reporting(progress, plan.rounds) as advance:
        played = lineups.play(thread_count(threads), advance)
    wins, losses, _, scores = played.counts[0].T.tolist()
    ties = plan.rounds - sum(wins) if len(entrants) > 1 else 0
    measurements = played.measurements[0].view(np.recarray) if measure else None
    return BattleResult(wins, losses, ties, scores, plan.rounds, played.instructions, measurements)
