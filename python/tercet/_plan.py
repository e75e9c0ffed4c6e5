"""Everything that decides a battle's result, but for the warriors."""

from __future__ import annotations

import enum
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._notices import warn
from ._settings import Options, Settings, integer, resolve, to_json


class Default(enum.Enum):
    """An argument that was left out, where None has a meaning of its own."""

    SEED = "4000, or the distance + 1 if that is more"
    FORMULA = "the preset's, or (W*W-1)/S"

    def __repr__(self) -> str:
        return f"<{self.value}>"


Seed: TypeAlias = int | str | Default | None


@dataclass(frozen=True)
class Request:
    """A battle as the engine takes it. What is None is left to the engine's defaults."""

    settings: str
    rounds: int | None
    seed: int | str | None
    fixed_series: bool
    exhaustive: bool
    positions: list[list[int]]
    firsts: list[int]
    formula: str | None


@dataclass(frozen=True)
class Plan:
    """The checked arguments of one call."""

    settings: Settings
    warriors: int
    """How many share the core."""
    rounds: int
    request: Request

    @classmethod
    def of(
        cls,
        warriors: int,
        entrants: Sequence[object],
        options: Options,
        *,
        rounds: int | None = None,
        seed: Seed = Default.SEED,
        exhaustive: bool = False,
        positions: ArrayLike | None = None,
        first: ArrayLike | None = None,
        formula: str | Default | None = None,
    ) -> Plan:
        """Check a call's arguments, for battles of this many warriors.

        `entrants` are all those of the call. With `Default.FORMULA`, the preset chooses a formula.
        """
        settings, own_formula = resolve(options, *(entrants or [""]))
        if formula is Default.FORMULA:
            formula = own_formula
        if not (formula is None or isinstance(formula, str)):
            raise TypeError(f"formula must be a string, not {type(formula).__name__}")
        # In Python, `exhaustive` takes the place of `rounds`.
        if exhaustive:
            rounds = None
        firsts = _by_round("first", first, 1)
        if (firsts < 0).any():
            raise ValueError("first must not be negative")
        request = Request(
            settings=to_json(settings),
            rounds=None if rounds is None else integer("rounds", rounds),
            seed=_seed(seed),
            fixed_series=seed is None,
            exhaustive=bool(exhaustive),
            positions=_by_round("positions", positions, 2).tolist(),
            firsts=firsts.tolist(),
            formula=formula,
        )
        rounds, warning = _native.plan(request, warriors)
        if warning:
            warn(warning)
        return cls(settings, warriors, rounds, request)


def _seed(seed: Seed) -> int | str | None:
    if seed is None or isinstance(seed, Default):
        return None
    return seed if isinstance(seed, str) else integer("seed", seed, least=-1)


def _by_round(name: str, given: ArrayLike | None, dimensions: int) -> NDArray[np.int64]:
    """Return an argument with an entry for each round. It may be one entry, for all of them."""
    if given is None:
        return np.zeros((0,) * dimensions, np.int64)
    array = np.array(given, ndmin=dimensions)
    if array.ndim != dimensions or array.size == 0:
        raise ValueError(f"{name} must be given once, or once for each round")
    if array.dtype.kind not in "iu":
        raise TypeError(f"{name} must be made of integers")
    return array.astype(np.int64)
