"""Hills, in the files of `tercet hill`."""

from __future__ import annotations

import dataclasses
import json
import math
import os
import secrets
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._benchmark import Estimate
from ._entrants import Entrant, Entrants, Given, Loaded, given, listed, loaded
from ._progress import thread_count
from ._settings import Options, Settings, resolve, to_json
from ._warrior import Warrior

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Record = TypeVar("_Record", "Member", "Event", "Challenge", "Opponent", "Trial")


@dataclass(frozen=True)
class Member:
    """A line of the standings. Imported scores tell no wins, losses or ties."""

    rank: int
    name: str
    author: str
    score: float
    mean: float
    age: int
    wins: int | None
    losses: int | None
    ties: int | None
    id: int
    index: int
    """Its place in the order of arrival, and so its row of `Hill.scores`."""
    file: str
    source: str | None = field(repr=False)


@dataclass(frozen=True)
class Event:
    """A line of the history."""

    time: str
    kind: str
    """One of "entered", "failed", "pushed-off", "retired", "removed" and "imported"."""
    id: int
    name: str
    author: str
    age: int
    rank: int | None
    score: float | None
    by: str | None


@dataclass(frozen=True)
class Challenge:
    """What became of a challenger. Other warriors are given by name."""

    name: str
    outcome: str
    """One of "entered", "failed" and "already-there"."""
    rank: int | None = None
    score: float | None = None
    pushed_off: str | None = None
    retired: tuple[str, ...] = ()
    same_as: str | None = None


@dataclass(frozen=True)
class Opponent:
    """How a warrior on trial fared against a member."""

    name: str
    id: int
    rank: int
    wins: int
    losses: int
    ties: int
    score: float
    margin: float
    difference: float | None
    """The mean difference between the two warriors' scores against the other members."""


@dataclass(frozen=True)
class Trial:
    """What a challenge would give."""

    rank: int
    rank_interval: tuple[int, int]
    score: Estimate
    mean: Estimate
    enters: bool
    pushes_off: str | None
    same_as: str | None
    opponents: tuple[Opponent, ...] = field(repr=False)
    """From the one that it scores most against."""
    alike: tuple[Opponent, ...] = field(repr=False)
    """From the one that plays most like it."""


def _record(kind: type[_Record], fields: dict[str, Any], **changes: Any) -> _Record:
    """Make a record of those fields of a JSON object that it has."""
    names = {each.name for each in dataclasses.fields(kind)}
    return kind(**{name: fields[name] for name in names & fields.keys()} | changes)


def _names(fields: dict[str, Any], *keys: str) -> dict[str, str | None]:
    """Return the names of the warriors, if any, that a JSON object has under these keys."""
    return {key: fields[key]["name"] if fields.get(key) else None for key in keys}


def _estimate(fields: dict[str, Any]) -> Estimate:
    low, high = fields["interval"]
    return Estimate(fields["score"], fields["margin"], (low, high))


def _challenger(warrior: Loaded) -> Given:
    """Return a warrior as a hill takes it: as Redcode, which the hill keeps as its source."""
    return given("<warrior>", str(warrior) if isinstance(warrior, Warrior) else warrior)


class Hill:
    """A hill's file. Every call reads it anew, so other programs may use it meanwhile.

    It iterates over its members' Redcode, in the order of their arrival, so it serves as opponents:
    `tercet.score([mine], hill, settings=hill.settings)`.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).absolute()
        rules = json.loads(self._file.rules())
        self.name: str = rules["name"]
        self.settings = Settings(**rules["settings"])
        self.rounds: int = rules["rounds"]
        self.secret_seed: bool = rules["secret_seed"]
        self.seed: str | None = None if self.secret_seed else rules["seed"]
        self.exhaustive: bool = rules["exhaustive"]
        self.size: int | None = rules["size"]
        self.ranking: str = rules["ranking"]
        self.melee: bool = rules["melee"]
        self.open: bool = rules["open"]

    @classmethod
    def create(
        cls,
        path: str | os.PathLike[str],
        *,
        name: str | None = None,
        size: int | None = None,
        unlimited: bool = False,
        ranking: str | None = None,
        retirement_age: int | None = None,
        melee: bool = False,
        formula: str | None = None,
        open: bool = False,
        rounds: int | None = None,
        seed: int | str | None = None,
        secret_seed: bool = False,
        exhaustive: bool = False,
        **options: Unpack[Options],
    ) -> Hill:
        """Make an empty hill, as `tercet hill new` does.

        Unless it has a `secret_seed`, entrants can fit their warriors to its positions.
        """
        choices = {
            "name": name,
            "size": size,
            "unlimited": unlimited,
            "ranking": ranking,
            "retirement_age": retirement_age,
            "melee": melee,
            "formula": formula,
            "open": open,
            "rounds": rounds,
            "seed": None if seed is None else str(seed),
            "exhaustive": exhaustive,
        }
        settings, _ = resolve(options)
        secret = secrets.token_bytes(32) if secret_seed else None
        file = _native.Hill(Path(path))
        file.create(options.get("preset"), to_json(settings), json.dumps(choices), secret)
        return cls(path)

    @property
    def _file(self) -> _native.Hill:
        return _native.Hill(self.path)

    def __repr__(self) -> str:
        return f"Hill({str(self.path)!r})"

    def __len__(self) -> int:
        return len(self._file.sources())

    def __iter__(self) -> Iterator[str]:
        for name, source in self._file.sources():
            if source is None:
                raise ValueError(f"{name!r} was imported without its source")
            yield source

    def standings(self, by: str | None = None) -> list[Member]:
        """Return the members, best first: by the hill's ranking, or by another of `RANKINGS`."""
        return [_record(Member, row) for row in json.loads(self._file.standings(by))]

    def scores(self) -> NDArray[np.float64]:
        """Return each member's score against each, itself too, in the order of their arrival."""
        cells = np.frombuffer(self._file.scores(), "<f8").astype(np.float64)
        count = math.isqrt(len(cells))
        return cells.reshape(count, count)

    def history(self) -> list[Event]:
        """Return what has happened, oldest first."""
        return [_record(Event, event) for event in json.loads(self._file.history())]

    def add(self, warriors: Entrant | Entrants, *, threads: int | None = None) -> list[Challenge]:
        """Let one warrior challenge the hill, or several in order. After an error, none has.

        A path may be that of a file, a folder, an archive or a hill. A plain string is Redcode.
        """
        several = [warriors] if isinstance(warriors, Warrior | str | bytes) else warriors
        challengers = [_challenger(warrior) for warrior in listed("warriors", several)]
        report = json.loads(self._file.add(challengers, (thread_count(threads), None)))
        challenges = []
        for each in report["challenges"]:
            retired = tuple(member["name"] for member in each.get("retired", ()))
            others = _names(each, "pushed_off", "same_as")
            challenges.append(_record(Challenge, each, retired=retired, **others))
        return challenges

    def trial(self, warrior: Entrant, *, threads: int | None = None) -> Trial:
        """Return what a warrior's challenge would give, and change nothing."""
        challenger = _challenger(loaded(warrior))
        trial = json.loads(self._file.trial(challenger, (thread_count(threads), None)))
        differences = {each["id"]: each["difference"] for each in trial["alike"]}
        opponents = {
            each["id"]: _record(Opponent, each, difference=differences.get(each["id"]))
            for each in trial["opponents"]
        }
        return _record(
            Trial,
            trial,
            rank_interval=tuple(trial["rank_interval"]),
            score=_estimate(trial),
            mean=_estimate(trial["mean"]),
            opponents=tuple(opponents.values()),
            alike=tuple(opponents[member] for member in differences),
            **_names(trial, "pushes_off", "same_as"),
        )

    def remove(self, *members: Member | str) -> None:
        """Take members off the hill. A string is a name, a file's name or "id:N"."""
        self._file.remove([each if isinstance(each, str) else f"id:{each.id}" for each in members])
