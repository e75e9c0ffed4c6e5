#!/usr/bin/env python3
"""Time each kind of Core War battle against pMARS 0.9.5, as whole processes.

Given another build of Tercet, it times that too, which shows what a change has gained.
Needs `cargo build --release` and `.ci/peers`.
"""

import argparse
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from corewar import PEERS, refuse_generated_code, warrior_files
from timing import TERCET, Command, print_table, race

# Each hill's folder, and its settings as pMARS takes them.
HILLS = {
    "94nop": ("94nop", ""),
    "88": ("88", ""),
    "tiny": ("tiny", "-s 800 -p 800 -c 8000 -l 20 -d 20"),
    "nano": ("nano", "-s 80 -p 80 -c 800 -l 5 -d 5"),
    "94f": ("94nop", "-p 80 -l 400 -d 4000 -W 4000"),
}


@dataclass(frozen=True)
class Case:
    """One row of the table."""

    hill: str
    warriors: int
    battles: int
    rounds: int
    is_portable: bool = False

    def __str__(self) -> str:
        """Name the case."""
        engine = ", portable" if self.is_portable else ""
        return f"{self.hill}, {self.warriors} warriors{engine}"


CASES = [
    Case("94nop", 2, battles=30, rounds=100),
    Case("88", 2, battles=20, rounds=100),
    Case("tiny", 2, battles=20, rounds=1000),
    Case("nano", 2, battles=20, rounds=10_000),
    Case("94f", 2, battles=15, rounds=100),
    Case("94nop", 3, battles=80, rounds=20),
    Case("94nop", 10, battles=24, rounds=100),
    Case("94nop", 36, battles=32, rounds=5),
    Case("94nop", 2, battles=30, rounds=100, is_portable=True),
    Case("88", 2, battles=20, rounds=100, is_portable=True),
    Case("tiny", 2, battles=10, rounds=1000, is_portable=True),
    Case("nano", 2, battles=10, rounds=10_000, is_portable=True),
    Case("94f", 2, battles=10, rounds=60, is_portable=True),
    Case("94nop", 10, battles=24, rounds=10, is_portable=True),
]


def succeeds(command: Command) -> bool:
    """Run a command that may fail."""
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, check=False).returncode == 0


def draw(case: Case, options: argparse.Namespace, chance: random.Random, work: Path) -> list[Path]:
    """Make load files of random warriors, so that no assembler is timed or can disagree."""
    folder, settings = HILLS[case.hill]
    sources = warrior_files(options.hills / folder)
    chance.shuffle(sources)
    # Like pMARS's own, a load file under the '88 rules is one that pMARS cannot read.
    preset = "94" if case.hill == "88" else case.hill
    files: list[Path] = []
    for source in sources:
        file = work / f"{len(files)}.rc"
        build: Command = [options.tercet, "build", source, "-o", file, "--preset", preset]
        if succeeds(build) and succeeds([options.pmars, "-r", 0, *settings.split(), file]):
            files.append(file)
        if len(files) == case.warriors:
            return files
    sys.exit(f"too few warriors in {options.hills / folder} assemble")


def measure(case: Case, options: argparse.Namespace, work: Path) -> list[float]:
    """Return the CPU times of this build, pMARS and any other build, which must all agree."""
    chance = random.Random(options.seed)
    _, settings = HILLS[case.hill]
    prepare = refuse_generated_code if case.is_portable else None
    totals = [0.0] * (3 if options.baseline else 2)
    for _ in range(case.battles):
        files = draw(case, options, chance, work)
        flags: Command = ["-bk", "-r", case.rounds, "-F", 4001, *settings.split(), *files]
        commands: list[Command] = [
            [options.tercet, "pmars", "--threads", 1, *flags],
            [options.pmars, *flags],
        ]
        if options.baseline:
            commands.append([options.baseline, "pmars", "--threads", 1, *flags])
        runs = race(commands, options.repeats, prepare)
        if len({run.stdout for run in runs}) > 1:
            sys.exit(f"the results differ in a battle of {case}")
        for index, run in enumerate(runs):
            totals[index] += run.cpu
    return totals


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hills", type=Path, help="holds Koenigstuhl's 94nop, 88, tiny and nano")
    parser.add_argument("baseline", type=Path, nargs="?", help="another build of tercet")
    parser.add_argument("--tercet", type=Path, default=TERCET)
    parser.add_argument("--pmars", type=Path, default=PEERS / "pmars-0.9.5")
    parser.add_argument("--only", default="", help="run the cases whose names hold this text")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    table = [["battles", "CPU seconds", "times pMARS 0.9.5"]]
    if options.baseline:
        table[0].append("times the other build")
    with tempfile.TemporaryDirectory() as work:
        for case in CASES:
            if options.only in str(case):
                ours, *others = measure(case, options, Path(work))
                ratios = [f"{other / ours:.2f}" for other in others]
                table.append([str(case), f"{ours:.2f}", *ratios])
    print_table(table)


if __name__ == "__main__":
    main()
