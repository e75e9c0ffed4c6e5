from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, final

from ._settings import Plan, Settings

_Packed: TypeAlias = tuple[str, str, int, int | None, bytes]
_Control: TypeAlias = tuple[int | None, Callable[[int], object] | None]

__all__ = [
    "MODES",
    "MODIFIERS",
    "OPCODES",
    "PRESETS",
    "VERSION",
    "Stepper",
    "assemble",
    "battle",
    "duels",
    "replay",
    "resolve",
    "validate",
]

VERSION: str
OPCODES: list[str]
MODIFIERS: list[str]
MODES: list[str]
PRESETS: list[str]

def resolve(preset: str, overrides: Mapping[str, object]) -> dict[str, Any]: ...
def validate(settings: Settings, warriors: int) -> int: ...
def assemble(
    text: bytes, settings: Settings, place: tuple[int, int, bool]
) -> tuple[_Packed | None, list[tuple[str, str]]]: ...
def battle(
    battle: Plan, warriors: Sequence[_Packed], measure: bool, control: _Control
) -> tuple[list[list[int]], int, bytes]: ...
def duels(
    battle: Plan, warriors: Sequence[_Packed], pairs: bytes, measure: bool, control: _Control
) -> tuple[bytes, bytes]: ...
def replay(battle: Plan, warriors: Sequence[_Packed], round: int, control: _Control) -> str: ...

@final
class Stepper:
    def __new__(cls, battle: Plan, warriors: Sequence[_Packed]) -> Stepper: ...
    @property
    def positions(self) -> list[int]: ...
    def step(self, count: int) -> None: ...
    def next_round(self) -> None: ...
    def state(self) -> tuple[int, int, bool]: ...
    def core(self) -> bytes: ...
    def queues(self) -> list[bytes]: ...
    def pspace(self) -> bytes: ...
