"""Evolving warriors, and tuning templates."""

from __future__ import annotations

import dataclasses
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _cluster, _native
from ._assemble import assemble
from ._benchmark import Estimate
from ._entrants import Entrant, all_given, enter, listed
from ._plan import Plan
from ._search import Budget, Watcher, write_all
from ._settings import Options, encoded, whole
from ._warrior import Warrior

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Evolved:
    """What `evolve` found."""

    warriors: tuple[Warrior, ...]
    """The best, and then a few others whose results differ."""
    scores: tuple[Estimate, ...]
    """Each one's mean against all the opponents."""
    held_out: float
    """The best one's score against opponents, and at positions, that the search never saw."""
    rounds: int
    """How many the search has played."""
    history: list[dict[str, Any]] = field(repr=False)
    """For each new best: the `rounds` played by then, and its `exam` and `held_out` scores."""

    @property
    def best(self) -> Warrior:
        """The best warrior."""
        return self.warriors[0]


def evolve(
    opponents: Iterable[Entrant],
    *,
    time: float | None = None,
    rounds: int | None = None,
    seed: int = 4000,
    start: Iterable[Entrant] = (),
    folder: str | os.PathLike[str] | None = None,
    islands: int | None = None,
    threads: int | None = None,
    executor: _cluster.Pool | None = None,
    progress: Watcher = None,
    **options: Unpack[Options],
) -> Evolved:
    """Evolve warriors from random code, or from `start`, as `tercet evolve` does.

    The budget is `time` in seconds, or `rounds` in all, or else a minute. With a `folder`, the
    results are kept there, and a search that is there goes on.
    """
    if time is None and rounds is None:
        time = _native.USUAL_SECONDS
    budget = Budget(time, rounds, islands, threads, executor, progress)
    others = listed("opponents", opponents)
    founders = listed("start", start)
    plan = Plan.of(2, founders + others, options)
    recipe = (
        plan.request,
        enter(all_given("opponents", others), plan, first=False),
        enter(all_given("start", founders), plan, first=True),
        whole("seed", seed, 0, 2**64 - 1),
        None,
    )
    search = _native.Search(*recipe)
    path = None if folder is None else Path(folder)
    budget.spend(search, recipe, path)

    result = json.loads(search.conclude((threads, None)))
    write_all(path, result["files"])
    texts = dict(result["files"])
    found = result["warriors"]
    return Evolved(
        tuple(assemble(texts[each["file"]], settings=plan.settings) for each in found),
        tuple(Estimate(each["score"], each["margin"], tuple(each["interval"])) for each in found),
        result["held_out"]["score"],
        result["rounds_played"],
        result["history"],
    )


@dataclass(frozen=True)
class Tuned:
    """What `optimize` found. The scores are in points per 100 rounds."""

    text: str = field(repr=False)
    """The source, with the best values written in."""
    values: dict[str, int | str]
    """By the name of the EQU, or by the marker's `LINE:COLUMN`."""
    before: float
    after: float
    margin: float
    """Half the width of the 95% interval of `after - before`."""
    rounds: int
    """How many the search has played."""


def optimize(
    source: str | bytes,
    opponents: Iterable[Entrant],
    *,
    vary: Mapping[str, tuple[int, int]] | None = None,
    time: float | None = None,
    rounds: int = 100,
    candidates: int = 8000,
    seed: int = 4000,
    folder: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    executor: _cluster.Pool | None = None,
    progress: Watcher = None,
    **options: Unpack[Options],
) -> Tuned:
    """Tune a source's markers, and the EQUs in `vary` from low to high, as `tercet optimize` does.

    `folder`, `executor` and `progress` serve only a search with markers or a budget of `time`.
    """
    budget = Budget(time, None, None, threads, executor, progress)
    plan = Plan.of(2, [source], options, rounds=whole("rounds", rounds, 1, 1_000_000))
    ranges = []
    for name, (low, high) in (vary or {}).items():
        low = whole(f"the lower end of {name}", low, -(2**31), 2**31 - 1)
        ranges.append((name, low, whole(f"the upper end of {name}", high, low, 2**31 - 1)))
    most = whole("candidates", candidates, 2, 1_000_000)
    recipe: tuple[Any, ...] = (
        plan.request,
        enter(all_given("opponents", listed("opponents", opponents)), plan, first=False),
        [],
        whole("seed", seed, 0, 2**64 - 1),
        (encoded(source), ranges, most, time is not None),
    )
    search = _native.Search(*recipe)
    usual_rounds = search.usual_rounds()
    if usual_rounds is not None:
        if time is None:
            budget = dataclasses.replace(budget, rounds=usual_rounds)
        budget.spend(search, recipe, None if folder is None else Path(folder))

    result = json.loads(search.conclude((threads, None)))
    return Tuned(
        result["text"],
        result["values"],
        result["before"]["score"],
        result["after"]["score"],
        result["gain"]["margin"],
        result["rounds_played"],
    )
