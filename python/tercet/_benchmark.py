"""One warrior's score, with its uncertainty."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from . import _native
from ._assemble import Entrant, enter, listed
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
    """The same against each opponent."""


def benchmark(
    warrior: Entrant,
    opponents: Iterable[Entrant],
    *,
    rounds: int | None = None,
    seed: Seed = Default.SEED,
    exhaustive: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[Options],
) -> Estimate:
    """Return a warrior's mean score against the opponents, as `tercet score` gives it."""
    others = listed("opponents", opponents)
    plan = Plan.of(2, warrior, options, rounds=rounds, seed=seed, exhaustive=exhaustive)
    packed = [enter(warrior, plan, 2, True)] + [enter(each, plan, 2, False) for each in others]
    with reporting(progress, len(others) * plan.rounds) as advance:
        figures = _native.benchmark(plan.request, packed, (thread_count(threads), advance))
    total, *each = (Estimate(score, margin, (low, high)) for score, margin, (low, high) in figures)
    return Estimate(total.score, total.margin, total.interval, tuple(each))
