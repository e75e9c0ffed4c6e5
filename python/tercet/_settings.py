"""The rules of a battle, from the keywords that every call takes."""

from __future__ import annotations

import dataclasses
import operator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, SupportsIndex, TypedDict

from . import _native

if TYPE_CHECKING:
    from typing_extensions import Unpack

PRESETS: tuple[str, ...] = tuple(_native.PRESETS)

_NUMBERS = (
    "core_size",
    "cycles",
    "processes",
    "length",
    "distance",
    "pspace_size",
    "read_limit",
    "write_limit",
)


def whole(name: str, value: SupportsIndex, least: int, most: int) -> int:
    """Return an argument as an int, or raise an error that names it."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}")
    return number


class Rules(TypedDict, total=False):
    """The keywords that choose the settings, but for the dialect."""

    settings: Settings
    preset: str
    core_size: int
    cycles: int
    processes: int
    length: int
    distance: int
    pspace_size: int
    read_limit: int
    write_limit: int
    icws88: bool


class Options(Rules, total=False):
    """The keywords that choose the settings. They are the command line's options."""

    dialect: str | None


@dataclass(frozen=True)
class Settings:
    """The rules, with nothing left to a default. Make one with `Settings.of`."""

    core_size: int
    cycles: int
    processes: int
    length: int
    distance: int
    pspace_size: int
    read_limit: int
    write_limit: int
    icws88: bool
    dialect: str

    def __post_init__(self) -> None:
        for name in _NUMBERS:
            whole(name, getattr(self, name), 1, 2**31 - 1)
        _native.validate(self, 1)

    @classmethod
    def of(cls, **options: Unpack[Options]) -> Settings:
        """Start from `preset`, or from other `settings`, and apply the other keywords."""
        given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
        for unknown in options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {unknown!r}")
        if (base := given.pop("settings", None)) is not None:
            if not isinstance(base, cls) or "preset" in given:
                raise TypeError("settings must be a tercet.Settings, and excludes a preset")
            return dataclasses.replace(base, **given) if given else base
        preset = given.get("preset", "94")
        if preset not in PRESETS:
            raise ValueError(f"there is no preset {preset!r}; they are {', '.join(PRESETS)}")
        overrides: dict[str, object] = dict.fromkeys(_NUMBERS)
        overrides |= {key: whole(key, given[key], 1, 2**31 - 1) for key in _NUMBERS if key in given}
        values = _native.resolve(preset, overrides | {"icws88": given.get("icws88")})
        return cls(**values | {"dialect": given.get("dialect", "standard")})


@dataclass(frozen=True)
class Plan:
    """Everything that decides a battle's result, but for the warriors."""

    settings: Settings
    rounds: int
    seed: str | None
    exhaustive: bool

    @classmethod
    def of(
        cls, warriors: int, rounds: int, seed: int | str | None, exhaustive: bool, options: Options
    ) -> Plan:
        """Check a call's arguments."""
        settings = Settings.of(**options)
        starts = _native.validate(settings, warriors)
        rounds = starts if exhaustive else whole("rounds", rounds, 1, 2**40 - 1)
        if not (seed is None or isinstance(seed, str)):
            seed = str(whole("seed", seed, settings.distance, 2**31 - 1))
        return cls(settings, rounds, seed, bool(exhaustive))
