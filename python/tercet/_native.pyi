from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeAlias, final

from ._entrants import Given
from ._files import AnyPath
from ._plan import Request
from ._search import Runner, Search

_Packed: TypeAlias = tuple[str, str, int, int | None, bytes]
_Control: TypeAlias = tuple[int | None, Callable[[int, int], object] | None]
_WarriorFile: TypeAlias = tuple[str, str | None, str | None, str | None]

__all__ = [
    "DEFAULT_CANDIDATES",
    "DEFAULT_SEARCH_SEED",
    "DEFAULT_TUNING_ROUNDS",
    "MAX_LENGTH",
    "MODES",
    "MODIFIERS",
    "OPCODES",
    "PRESETS",
    "RANKINGS",
    "VERSION",
    "Hill",
    "SearchWorker",
    "Stepper",
    "assemble",
    "battles",
    "benchmark",
    "compare",
    "each_against_each",
    "each_with_group",
    "enter",
    "evolve",
    "explain",
    "explain_field",
    "optimize",
    "notebook_frame",
    "plan",
    "rank",
    "read_warrior",
    "read_warriors",
    "replay",
    "resolve",
    "round_robin",
    "round_robin_scores",
    "validate",
]

VERSION: str
MAX_LENGTH: int
OPCODES: list[str]
MODIFIERS: list[str]
MODES: list[str]
PRESETS: list[str]
RANKINGS: list[str]
DEFAULT_CANDIDATES: int
DEFAULT_SEARCH_SEED: int
DEFAULT_TUNING_ROUNDS: int

def resolve(
    overrides: str, first: bytes | None, hill_settings: str | None
) -> tuple[str, str | None]: ...
def validate(settings: str) -> None: ...
def assemble(
    text: Given, settings: str, warriors: int | None, rounds: int | None
) -> tuple[_Packed | None, list[tuple[str, str]]]: ...
def plan(request: Request, warriors: int) -> tuple[int, str | None]: ...
def read_warrior(path: AnyPath) -> _WarriorFile: ...
def read_warriors(paths: Sequence[AnyPath], recursive: bool) -> list[_WarriorFile]: ...
def enter(
    request: Request, given: Sequence[Given], width: int, first: bool | None
) -> list[_Packed]: ...
def each_against_each(candidates: int, opponents: int) -> bytes: ...
def each_with_group(candidates: int, group: int) -> bytes: ...
def round_robin(warriors: int, ranking: str) -> bytes: ...
def battles(
    request: Request,
    warriors: Sequence[_Packed],
    lineups: bytes,
    width: int,
    fields: int,
    control: _Control,
) -> tuple[bytes, int, bytearray]: ...
def benchmark(
    request: Request,
    warrior: Given,
    opponents: Sequence[Given],
    margin: float | None,
    weights: Sequence[tuple[str, float]],
    control: _Control,
) -> tuple[str, tuple[float, list[float], list[float]], list[int]]: ...
def compare(
    request: Request,
    versions: Sequence[Given],
    opponents: Sequence[Given],
    margin: float | None,
    weights: Sequence[tuple[str, float]],
    control: _Control,
) -> tuple[str, list[float]]: ...
def explain(
    request: Request, warrior: Given, opponent: Given, call: str, control: _Control
) -> tuple[str, str]: ...
def explain_field(
    request: Request, warrior: Given, opponents: Sequence[Given], call: str, control: _Control
) -> tuple[str, str, list[str]]: ...
def notebook_frame(page: str) -> str: ...
def replay(request: Request, warriors: Sequence[Given], round: int, control: _Control) -> str: ...
def evolve(
    search: Search, start: Sequence[Given], rounds: int | None, islands: int | None, runner: Runner
) -> tuple[str, list[_Packed], str | None]: ...
def optimize(
    search: Search,
    source: Given,
    variations: Sequence[tuple[str, int, int]],
    rounds: int,
    candidates: int,
    runner: Runner,
) -> tuple[str, str, str | None]: ...
def round_robin_scores(warriors: int, points: bytes, rounds: int) -> bytes: ...
def rank(square: bytes, ranking: str) -> list[tuple[int, float]]: ...

@final
class Hill:
    def __new__(cls, path: Path) -> Hill: ...
    def create(
        self, preset: str | None, settings: str, choices: str, secret: bytes | None
    ) -> None: ...
    def rules(self) -> str: ...
    def sources(self) -> list[tuple[str, str | None]]: ...
    def standings(self, ranking: str | None) -> str: ...
    def scores(self) -> bytes: ...
    def history(self) -> str: ...
    def remove(self, members: list[str]) -> None: ...
    def add(self, warriors: list[Given], control: _Control) -> str: ...
    def trial(self, warrior: Given, control: _Control) -> str: ...

@final
class SearchWorker:
    def __new__(cls, recipe: str) -> SearchWorker: ...
    def work(self, task: str, seconds: float) -> str: ...

@final
class Stepper:
    def __new__(cls, request: Request, warriors: Sequence[Given]) -> Stepper: ...
    @property
    def positions(self) -> list[int]: ...
    def step(self, count: int) -> None: ...
    def next_round(self) -> None: ...
    def state(self) -> tuple[int, int, bool]: ...
    def core(self) -> bytes: ...
    def queues(self) -> list[bytes]: ...
    def pspace(self) -> bytes: ...
