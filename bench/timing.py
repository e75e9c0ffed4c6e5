"""What the benchmarks share: timing whole processes, and printing tables."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

ROOT = Path(__file__).resolve().parent.parent
TERCET = ROOT / "target/release/tercet"

Command = Sequence[str | int | Path]


@dataclass(frozen=True)
class Run:
    """One finished process."""

    stdout: bytes
    cpu: float
    wall: float


def run(command: Command, prepare: Callable[[], None] | None = None) -> Run:
    """Run a command that must succeed. `prepare` is called in its process first."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(
            words, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr, preexec_fn=prepare
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        stdout.seek(0)
        stderr.seek(0)
        if process.returncode:
            sys.exit(f"{' '.join(words)} failed:\n{stderr.read().decode(errors='replace')}")
        return Run(stdout.read(), usage.ru_utime + usage.ru_stime, wall)


def race(
    commands: Sequence[Command], repeats: int, prepare: Callable[[], None] | None = None
) -> list[Run]:
    """Run the commands in turn, so that noise falls on all alike, and keep the best of each."""
    laps = [[run(command, prepare) for command in commands] for _ in range(repeats)]
    return [min(runs, key=lambda each: each.wall) for runs in zip(*laps, strict=True)]


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Print a Markdown table whose first row is its heading."""
    for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]:
        print("|", " | ".join(row), "|")
    print()


def with_twins(folder: Path, extension: str) -> list[Path]:
    """List the programs in a folder that have a twin in C. There must be some."""
    files = sorted(folder.glob(f"*.{extension}"))
    programs = [file for file in files if file.with_suffix(".c").exists()]
    if not programs:
        sys.exit(f"no program in {folder} has a twin in C")
    return programs


def compare_twins(
    heading: Sequence[str], pairs: Iterable[tuple[Path, Command, Command]], repeats: int
) -> None:
    """Print the CPU time of each program's command and its twin's, which must print the same."""
    table = [[*heading, "ratio"]]
    ratios = []
    for program, *commands in pairs:
        ours, theirs = race(commands, repeats)
        if ours.stdout != theirs.stdout:
            sys.exit(f"{program} and its twin print different things")
        ratios.append(ours.cpu / theirs.cpu)
        table.append([program.stem, f"{ours.cpu:.3f}", f"{theirs.cpu:.3f}", f"{ratios[-1]:.2f}"])
    print_table([*table, ["geometric mean", "", "", f"{geometric_mean(ratios):.2f}"]])


def compare_run(folder: Path, extension: str, repeats: int, work: Path) -> None:
    """Compare `tercet run` with native gcc, on each program in a folder that has a twin."""
    pairs = []
    for program in with_twins(folder, extension):
        twin = work / program.stem
        run(["gcc", "-O2", program.with_suffix(".c"), "-o", twin])
        command: Command = [TERCET, "run", program]
        pairs.append((program, command, [twin]))
    compare_twins([str(folder), "Tercet, CPU seconds", "gcc -O2, CPU seconds"], pairs, repeats)
