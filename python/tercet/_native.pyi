from collections.abc import Callable, Sequence
from typing import TypeAlias, final

from ._plan import Request

_Packed: TypeAlias = tuple[str, str, int, int | None, bytes]
_Control: TypeAlias = tuple[int | None, Callable[[int], object] | None]

__all__ = [
    "MAX_LENGTH",
    "MAX_ROUNDS",
    "MAX_WARRIORS",
    "MODES",
    "MODIFIERS",
    "OPCODES",
    "PRESETS",
    "SEARCH_SHARE_OF_TIME",
    "STATE_FILE",
    "USUAL_SECONDS",
    "VERSION",
    "Search",
    "Stepper",
    "assemble",
    "battles",
    "benchmark",
    "explain",
    "plan",
    "replay",
    "resolve",
    "usual_islands",
    "validate",
]

VERSION: str
MAX_LENGTH: int
MAX_ROUNDS: int
MAX_WARRIORS: int
OPCODES: list[str]
MODIFIERS: list[str]
MODES: list[str]
PRESETS: list[str]
SEARCH_SHARE_OF_TIME: float
STATE_FILE: str
USUAL_SECONDS: int

def resolve(overrides: str, first: bytes | None) -> tuple[str, str | None]: ...
def validate(settings: str) -> None: ...
def assemble(
    text: bytes, settings: str, place: tuple[int | None, int | None, bool]
) -> tuple[_Packed | None, list[tuple[str, str]]]: ...
def plan(request: Request, warriors: int) -> tuple[int, str | None]: ...
def battles(
    request: Request,
    warriors: Sequence[_Packed],
    lineups: bytes,
    width: int,
    fields: int,
    control: _Control,
) -> tuple[bytes, int, bytes]: ...
def benchmark(
    request: Request, warriors: Sequence[_Packed], control: _Control
) -> list[tuple[float, float, list[float]]]: ...
def explain(
    request: Request, texts: Sequence[bytes], call: str, control: _Control
) -> tuple[str, str]: ...
def replay(request: Request, warriors: Sequence[_Packed], round: int, control: _Control) -> str: ...
def usual_islands(is_timed: bool, threads: int | None) -> int: ...

@final
class Search:
    def __new__(
        cls,
        request: Request,
        opponents: Sequence[_Packed],
        founders: Sequence[_Packed],
        seed: int,
        subject: tuple[bytes, Sequence[tuple[str, int, int]], int, bool] | None,
    ) -> Search: ...
    def usual_rounds(self) -> int | None: ...
    def resume(self, stored: bytes) -> None: ...
    def standing(self) -> tuple[int, float | None]: ...
    def interim_files(self) -> list[tuple[str, str]]: ...
    def advance(self, islands: int, seconds: float, control: _Control) -> None: ...
    def tasks(self, islands: int) -> list[str]: ...
    def work(self, task: str, seconds: float) -> str: ...
    def absorb(self, islands: int, results: Sequence[str]) -> None: ...
    def conclude(self, control: _Control) -> str: ...

@final
class Stepper:
    def __new__(cls, request: Request, warriors: Sequence[_Packed]) -> Stepper: ...
    @property
    def positions(self) -> list[int]: ...
    def step(self, count: int) -> None: ...
    def next_round(self) -> None: ...
    def state(self) -> tuple[int, int, bool]: ...
    def core(self) -> bytes: ...
    def queues(self) -> list[bytes]: ...
    def pspace(self) -> bytes: ...
