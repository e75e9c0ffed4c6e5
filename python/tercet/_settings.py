"""The rules of a battle, from the keywords that every call takes."""

from __future__ import annotations

import dataclasses
import json
import numbers
import operator
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, SupportsIndex, TypedDict

import numpy as np

from . import _native
from ._files import WarriorFile

if TYPE_CHECKING:
    from typing_extensions import Unpack

PRESETS: tuple[str, ...] = tuple(_native.PRESETS)

LARGEST = 2**31 - 1


def integer(name: str, value: SupportsIndex, least: int = 0) -> int:
    """Return an argument that the engine checks. One too large to cross becomes the largest."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    return min(max(number, least), 2**63 - 1)


def whole(name: str, value: SupportsIndex, least: int, most: int) -> int:
    """Return an argument as an int, or raise an error that names it."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}")
    return number


def real(name: str, value: float) -> float:
    """Return an argument as a float, or raise an error that names it."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    return float(value)


def weight_pairs(weights: Mapping[str, float] | None) -> list[tuple[str, float]]:
    """Return a `weights` argument as the engine takes it."""
    if weights is None:
        return []
    if not isinstance(weights, Mapping):
        raise TypeError("weights must be a dict from the names of folders to numbers")
    return [(str(group), real("a weight", weight)) for group, weight in weights.items()]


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
    allows_pspace: bool
    play_on: bool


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
    # It only decides a warning, so `94` and `94nop` are equal.
    allows_pspace: bool = field(default=True, compare=False, repr=False)
    play_on: bool = False

    def __post_init__(self) -> None:
        _native.validate(to_json(self))

    @classmethod
    def of(cls, **options: Unpack[Options]) -> Settings:
        """Start from `preset`, or from other `settings`, and apply the other keywords."""
        return resolve(options)[0]


_KINDS = {each.name: each.type for each in dataclasses.fields(Settings)} | {"preset": "str"}


def _checked(name: str, value: Any) -> int | bool | str:
    """Return a setting as a plain value, or raise an error that names it."""
    kind = _KINDS[name]
    if kind == "int":
        return whole(name, value, 1, LARGEST)
    if kind == "bool" and isinstance(value, bool | np.bool_):
        return bool(value)
    if kind == "str" and isinstance(value, str):
        return value
    raise TypeError(f"{name} must be a {kind}, not {type(value).__name__}")


def to_json(settings: Settings) -> str:
    """Return the settings as the engine takes them."""
    names = Settings.__dataclass_fields__
    return json.dumps({name: _checked(name, getattr(settings, name)) for name in names})


def encoded(text: str | bytes) -> bytes:
    """Return Redcode as the assembler takes it."""
    if not isinstance(text, str | bytes):
        raise TypeError(f"Redcode must be str or bytes, not {type(text).__name__}")
    return text.encode(errors="replace") if isinstance(text, str) else text


def resolve(options: Options, *warriors: object) -> tuple[Settings, str | None]:
    """Return the settings, and the preset's own score formula.

    The preset "auto" is the hill that the first of the `warriors` names. Without a preset, those
    that were read from a hill bring its settings.
    """
    for unknown in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {unknown!r}")
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    base = given.pop("settings", None)
    if base is not None:
        if not isinstance(base, Settings) or "preset" in given:
            raise TypeError("settings must be a tercet.Settings, and excludes a preset")
        return (dataclasses.replace(base, **given) if given else base), None
    text = None
    if given.get("preset") == "auto":
        first = warriors[0] if warriors else None
        if not isinstance(first, str | bytes):
            raise ValueError("the preset 'auto' needs the first warrior as Redcode text")
        text = encoded(first)
    overrides = json.dumps({name: _checked(name, value) for name, value in given.items()})
    of_hills = (each._hill_settings for each in warriors if isinstance(each, WarriorFile))
    values, formula = _native.resolve(overrides, text, next(filter(None, of_hills), None))
    return Settings(**json.loads(values)), formula
