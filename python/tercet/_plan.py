"""Everything that decides a battle's result, but for the warriors."""

from __future__ import annotations

import enum
import warnings
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._settings import LARGEST, Options, Settings, resolve, to_json, whole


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
    seed: str | None
    fixed_series: bool
    exhaustive: bool
    positions: list[list[int]]
    firsts: list[int]
    formula: str | None


@dataclass(frozen=True)
class Plan:
    """The checked arguments of one call."""

    settings: Settings
    rounds: int
    request: Request

    @classmethod
    def of(
        cls,
        warriors: int,
        leader: object,
        options: Options,
        *,
        rounds: int | None = None,
        seed: Seed = Default.SEED,
        exhaustive: bool = False,
        positions: ArrayLike | None = None,
        first: ArrayLike | None = None,
        formula: str | Default | None = None,
        depth: int = 3,
    ) -> Plan:
        """Check a call's arguments, for battles of this many warriors.

        `leader` is the first warrior. With the formula `Default.FORMULA`, the preset chooses one.
        A warning is blamed on the caller that is `depth` frames up.
        """
        settings, own_formula = resolve(options, leader)
        if formula is Default.FORMULA:
            formula = own_formula
        if not (formula is None or isinstance(formula, str)):
            raise TypeError(f"formula must be a string, not {type(formula).__name__}")
        if exhaustive and not (positions is None and first is None):
            raise ValueError("exhaustive plays every start, so it excludes positions and first")
        if exhaustive:
            rounds = None
        request = Request(
            settings=to_json(settings),
            rounds=None if rounds is None else whole("rounds", rounds, 1, _native.MAX_ROUNDS),
            seed=_seed_text(seed, settings),
            fixed_series=seed is None,
            exhaustive=bool(exhaustive),
            positions=_by_round("positions", positions, 2, settings.core_size).tolist(),
            firsts=_by_round("first", first, 1, None).tolist(),
            formula=formula,
        )
        rounds, warning = _native.plan(request, warriors)
        if warning:
            warnings.warn(warning, RuntimeWarning, stacklevel=depth)
        return cls(settings, rounds, request)


def _seed_text(seed: Seed, settings: Settings) -> str | None:
    if seed is None or isinstance(seed, Default):
        return None
    return seed if isinstance(seed, str) else str(whole("seed", seed, settings.distance, LARGEST))


def _by_round(
    name: str, given: ArrayLike | None, dimensions: int, modulus: int | None
) -> NDArray[np.int64]:
    """Return an argument with an entry for each round. It may be one entry, for all of them."""
    if given is None:
        return np.zeros((0,) * dimensions, np.int64)
    array = np.array(given, ndmin=dimensions)
    if array.ndim != dimensions or array.size == 0:
        raise ValueError(f"{name} must be given once, or once for each round")
    if array.dtype.kind not in "iu":
        raise TypeError(f"{name} must be made of integers")
    numbers = array.astype(np.int64)
    if modulus is not None:
        return numbers % modulus
    if numbers.min() < 0:
        raise ValueError(f"{name} must not be negative")
    return numbers
