"""One warrior's score, with its uncertainty."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _native
from ._entrants import Entrant, Entrants, all_given, given, listed, loaded
from ._plan import Default, Plan, Seed
from ._progress import Progress, reporting, thread_count
from ._settings import Options

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Estimate:
    """A score in points per 100 rounds, and how far chance may have moved it."""

    score: float
    margin: float
    """Half the width of the interval, before that is cut to 0 and 300. It is 0 if exact."""
    interval: tuple[float, float]
    """It holds the score over all starts for about 95 seeds in 100."""
    opponents: tuple[Estimate, ...] = field(default=(), repr=False)
    """The same against each opponent that played."""
    left_out: tuple[int, ...] = field(default=(), repr=False)
    """The indexes of the opponents that did not play. A warning has named each."""


def benchmark(
    warrior: Entrant,
    opponents: Entrants,
    *,
    rounds: int | None = None,
    seed: Seed = Default.SEED,
    exhaustive: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[Options],
) -> Estimate:
    """Return a warrior's mean score against the opponents, as `tercet score` gives it."""
    scored = loaded(warrior)
    others = listed("opponents", opponents)
    plan = Plan.of(2, [scored, *others], options, rounds=rounds, seed=seed, exhaustive=exhaustive)
    with reporting(progress, len(others) * plan.rounds) as advance:
        total, played = _native.benchmark(
            plan.request,
            given("warrior", scored),
            all_given("opponents", others),
            (thread_count(threads), advance),
        )
    each = {
        index: Estimate(score, margin, (low, high))
        for index, (score, margin, (low, high)) in played
    }
    left_out = tuple(index for index in range(len(others)) if index not in each)
    score, margin, (low, high) = total
    return Estimate(score, margin, (low, high), tuple(each.values()), left_out)
