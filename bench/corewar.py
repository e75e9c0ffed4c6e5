#!/usr/bin/env python3
"""Time Tercet, exhaust-ma and two versions of pMARS on the same fights, as whole processes.

Needs `cargo build --release` and `.ci/peers`.
"""

import argparse
import ctypes
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from timing import ROOT, TERCET, Command, print_table, race, run

PEERS = ROOT / "target/peers"


@dataclass(frozen=True)
class Fight:
    """Two warriors and a seed."""

    first: Path
    second: Path
    seed: int


def listed_fights(table: Path, folder: Path, rounds: int) -> list[Fight]:
    """Read the rows `first second seed rounds ...` that have this many rounds."""
    rows = [line.split("\t") for line in table.read_text().splitlines()]
    wanted = [row for row in rows if len(row) >= 4 and row[3] == str(rounds)]
    return [Fight(folder / row[0], folder / row[1], int(row[2])) for row in wanted]


def warrior_files(folder: Path) -> list[Path]:
    """List a folder's warriors."""
    return sorted(file for file in folder.iterdir() if file.suffix.lower() in {".red", ".rc"})


def paired_fights(folder: Path, most: int) -> list[Fight]:
    """Pair each warrior with the next, spread evenly over the folder."""
    files = warrior_files(folder)
    pairs = list(zip(files, files[1:], strict=False))
    pairs = pairs[:: max(1, len(pairs) // most)][:most]
    return [Fight(first, second, 4000 + index) for index, (first, second) in enumerate(pairs)]


def chosen_fights(options: argparse.Namespace) -> list[Fight]:
    """Return the fights of the table, or else make some up. There must be one."""
    if options.fights:
        fights = listed_fights(options.fights, options.folder, options.rounds)
    else:
        fights = paired_fights(options.folder, options.most)
    if not fights:
        sys.exit("there are no fights to time")
    return fights


def measure(fight: Fight, preset: str, rounds: int, repeats: int, work: Path) -> list[float]:
    """Return the instructions executed, then the CPU times of Tercet and its peers."""
    rules = ["--preset", preset, "--dialect", "0.9.2"]
    # exhaust-ma has no assembler, so all are given load files.
    files = [work / "first.rc", work / "second.rc"]
    for source, file in zip([fight.first, fight.second], files, strict=True):
        run([TERCET, "build", source, "-o", file, *rules])
    series: Command = ["-r", rounds, "-F", fight.seed]
    facts = json.loads(run([TERCET, "battle", *files, *series, *rules, "--format", "json"]).stdout)
    settings = facts["settings"]
    flags = [*series, "-bk", "-s", settings["core_size"], "-c", settings["cycles"]]
    flags += ["-p", settings["processes"], "-d", settings["distance"]]
    pmars_flags = [*flags, "-l", settings["length"], *files]
    ours, exhaust, pmars, newest = race(
        [
            [TERCET, "pmars", "--dialect", "0.9.2", "--threads", 1, *pmars_flags],
            [PEERS / "exhaust", *flags, *files],
            [PEERS / "pmars-server", *pmars_flags],
            [PEERS / "pmars-0.9.5", *pmars_flags],
        ],
        repeats,
    )
    if ours.stdout != pmars.stdout:
        sys.exit(f"Tercet and pMARS disagree on {fight}")
    if exhaust.stdout != pmars.stdout:
        print(f"note: exhaust-ma and pMARS disagree on {fight}", file=sys.stderr)
    return [facts["instructions"], ours.cpu, exhaust.cpu, pmars.cpu, newest.cpu]


def peak_memory(command: Command) -> float:
    """Return megabytes. GNU time forks the command, so Python's own memory is not counted."""
    words = ["/usr/bin/time", "-f", "%M", *map(str, command)]
    report = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    return int(report.split()[-1]) / 1024


def report_scaling(fight: Fight, preset: str, rounds: int, repeats: int) -> None:
    """Print the gain from a second thread on a long battle, and the memory used."""
    battle: Command = [TERCET, "battle", fight.first, fight.second, "--preset", preset, "-F", 4000]
    long = 50 * rounds
    one, two = race([[*battle, "-r", long, "--threads", count] for count in (1, 2)], repeats)
    print(f"Two threads against one, {long} rounds: {one.wall / two.wall:.2f} times")
    for count in (rounds, long):
        print(f"Peak memory, {count} rounds: {peak_memory([*battle, '-r', count]):.1f} MB")


def refuse_generated_code() -> None:
    """Have Linux 6.3 or later deny executable memory here and in every child process."""
    set_mdwe, refuse_exec_gain = 65, 1
    if ctypes.CDLL(None).prctl(set_mdwe, *map(ctypes.c_ulong, (refuse_exec_gain, 0, 0, 0))):
        sys.exit("timing the portable engine needs Linux 6.3 or later")


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of warriors")
    parser.add_argument("--fights", type=Path, help="a table of first, second, seed and rounds")
    parser.add_argument("--most", type=int, default=50, help="fights to make up without a table")
    parser.add_argument("--preset", default="94")
    parser.add_argument("--rounds", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--portable", action="store_true", help="time the portable engine")
    options = parser.parse_args()
    if options.portable:
        refuse_generated_code()
    fights = chosen_fights(options)
    how = (options.preset, options.rounds, options.repeats)
    with tempfile.TemporaryDirectory() as work:
        rows = [measure(fight, *how, Path(work)) for fight in fights]
    steps, *times = (sum(column) for column in zip(*rows, strict=True))
    print(f"{len(fights)} fights of {options.rounds} rounds, {steps:,} instructions\n")
    table = [["engine", "CPU seconds", "million instructions a second", "Tercet is faster by"]]
    names = ["Tercet", "exhaust-ma", "pMARS 0.9.2", "pMARS 0.9.5"]
    for name, cpu in zip(names, times, strict=True):
        table.append([name, f"{cpu:.2f}", f"{steps / cpu / 1e6:.0f}", f"{cpu / times[0]:.2f}"])
    print_table(table)
    report_scaling(fights[0], *how)


if __name__ == "__main__":
    main()
