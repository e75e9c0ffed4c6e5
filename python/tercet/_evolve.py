"""Evolving warriors, and tuning templates."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _cluster, _native
from ._benchmark import Estimate
from ._entrants import Entrant, Entrants, all_given, given, listed, loaded
from ._files import AnyPath
from ._notices import warn
from ._search import Runner, Search, Watcher
from ._settings import Options, integer, resolve, to_json, weight_pairs, whole
from ._warrior import Warrior, unpack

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
    start_score: float | None = None
    """That of the first warrior in `start`, in the same rounds as the `scores`."""

    @property
    def best(self) -> Warrior:
        """The best warrior."""
        return self.warriors[0]


def evolve(
    opponents: Entrants,
    *,
    weights: Mapping[str, float] | None = None,
    time: float | None = None,
    rounds: int | None = None,
    seed: int = _native.DEFAULT_SEARCH_SEED,
    start: Entrants = (),
    folder: AnyPath | None = None,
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
    runner = Runner(folder, threads, executor, progress)
    others = runner.read_opponents(opponents)
    founders = listed("start", start)
    settings, _ = resolve(options, *(founders + others or [""]))
    data, packed, warning = _native.evolve(
        Search(
            to_json(settings),
            all_given("opponents", others),
            time,
            _seed(seed),
            weight_pairs(weights),
        ),
        all_given("start", founders),
        None if rounds is None else integer("rounds", rounds),
        None if islands is None else integer("islands", islands),
        runner,
    )
    if warning:
        warn(warning)
    result = json.loads(data)
    found = result["warriors"]
    return Evolved(
        tuple(unpack(each, settings.core_size) for each in packed),
        tuple(Estimate(each["score"], each["margin"], tuple(each["interval"])) for each in found),
        result["held_out"]["score"],
        result["rounds_played"],
        result["history"],
        result["start"]["score"] if "start" in result else None,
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
    changes: dict[str, tuple[str, str]] = field(default_factory=dict, repr=False)
    """The text before and after of each place that changed, by its EQU's name where it has one."""
    runners_up: tuple[Tuned, ...] = field(default=(), repr=False)
    """The next best, scored in the same rounds."""


def optimize(
    source: Entrant,
    opponents: Entrants,
    *,
    vary: Mapping[str, tuple[int, int]] | None = None,
    weights: Mapping[str, float] | None = None,
    time: float | None = None,
    rounds: int = _native.DEFAULT_TUNING_ROUNDS,
    candidates: int = _native.DEFAULT_CANDIDATES,
    seed: int = _native.DEFAULT_SEARCH_SEED,
    folder: AnyPath | None = None,
    threads: int | None = None,
    executor: _cluster.Pool | None = None,
    progress: Watcher = None,
    **options: Unpack[Options],
) -> Tuned:
    """Tune a source's markers, and the EQUs in `vary` from low to high, as `tercet optimize` does.

    `folder`, `executor` and `progress` serve only a search with markers or a budget of `time`.
    """
    runner = Runner(folder, threads, executor, progress)
    template = loaded(source)
    others = runner.read_opponents(opponents)
    settings, _ = resolve(options, template, *others)
    data, text, warning = _native.optimize(
        Search(
            to_json(settings),
            all_given("opponents", others),
            time,
            _seed(seed),
            weight_pairs(weights),
        ),
        given("source", template),
        [_variation(name, low, high) for name, (low, high) in (vary or {}).items()],
        integer("rounds", rounds),
        integer("candidates", candidates),
        runner,
    )
    if warning:
        warn(warning)
    result = json.loads(data)
    before = result["before"]["score"]
    played = result["rounds_played"]

    def figures(of: dict[str, Any]) -> tuple[dict[str, int | str], float, float, float, int]:
        return of["values"], before, of["after"]["score"], of["gain"]["margin"], played

    changes = {each["name"]: (each["before"], each["after"]) for each in result["changes"]}
    runners_up = tuple(Tuned(each["source"], *figures(each)) for each in result["runners_up"])
    return Tuned(text, *figures(result), changes, runners_up)


def _seed(seed: int) -> int:
    """Any number of 64 bits is a seed."""
    return whole("seed", seed, 0, 2**64 - 1)


def _variation(name: str, low: int, high: int) -> tuple[str, int, int]:
    lower_end = integer(f"the lower end of {name}", low, least=-(2**63))
    upper_end = integer(f"the upper end of {name}", high, least=-(2**63))
    return name, lower_end, upper_end
