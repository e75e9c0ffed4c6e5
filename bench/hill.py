#!/usr/bin/env python3
"""Build unlimited hills, and compare `hill add` with a tournament of the same warriors.

Then time each ranking and the site on a hill of 1,200 warriors with random scores.
Needs `cargo build --release`.
"""

import argparse
import json
import random
import struct
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from timing import TERCET, Command, print_table, run

RANKINGS = ["mean", "recursive", "push-off", "diversity", "manhattan", "sd"]
LARGE = 1200


@dataclass(frozen=True)
class Measured:
    """One finished command."""

    stdout: str
    cpu: float
    wall: float
    megabytes: float


def measure(command: Command) -> Measured:
    """Run a command, which may leave out warriors. GNU time forks it, and tells its memory."""
    words = ["/usr/bin/time", "-q", "-f", "%U %S %M", *map(str, command)]
    start = time.perf_counter()
    ran = subprocess.run(words, capture_output=True, text=True, check=False)
    wall = time.perf_counter() - start
    if not ran.stdout:
        sys.exit(f"{' '.join(words)} failed:\n{ran.stderr}")
    user, system, kilobytes = map(float, ran.stderr.split()[-3:])
    return Measured(ran.stdout, user + system, wall, kilobytes / 1024)


def megabytes(*files: Path) -> str:
    """Return the size of some files."""
    return f"{sum(file.stat().st_size for file in files) / 2**20:.1f}"


def build(tercet: Path, folder: Path, rounds: str, work: Path) -> list[str]:
    """Build the hill that a folder is named for, and return its row of the table."""
    hill = work / f"{folder.name}.hill"
    rules = ["--preset", folder.name, *(["--exhaustive"] if rounds == "all" else ["-r", rounds])]
    run([tercet, "hill", "new", hill, "--unlimited", *rules])
    added = measure([tercet, "hill", "add", hill, folder, "--format", "json"])
    played = measure([tercet, "tournament", folder, *rules, "--format", "json"])
    shown = json.loads(run([tercet, "hill", "show", hill, "--format", "json"]).stdout)
    report = json.loads(added.stdout)
    tournament = json.loads(played.stdout)
    is_whole = len(shown["warriors"]) == len(tournament["warriors"])
    if is_whole and shown["pairings"] != tournament["pairings"]:
        sys.exit(f"the hill and the tournament of {folder} differ")

    # A hill also plays self-fights, and leaves out copies, so instructions are what is compared.
    work_done = report["instructions"] / tournament["instructions"]
    best = shown["warriors"][shown["ranking"][0]]["file"]
    tried = measure([tercet, "hill", "try", hill, folder / best])
    return [
        folder.name,
        str(len(shown["warriors"])),
        str(shown["rounds"]),
        f"{added.cpu:.1f}",
        f"{added.wall:.1f}",
        f"{work_done * played.cpu / added.cpu:.0%}",
        f"{work_done * played.wall / added.wall:.0%}",
        megabytes(hill),
        f"{added.megabytes:.0f}",
        f"{tried.cpu:.2f}",
    ]


def report_large(tercet: Path, work: Path) -> None:
    """Import a large hill, and print what it costs to rank and to publish."""
    chance = random.Random(1)
    entries = [f"Warrior {number}\nAnonymous\n{number}.red\n94\n" for number in range(LARGE)]
    scores = [chance.randrange(3_000_001) for _ in range(LARGE**2)]
    (work / "hill32.dat").write_text(f"{LARGE}\n" + "".join(entries))
    (work / "hill32.scores").write_bytes(struct.pack(f"<{LARGE**2}I", *scores))
    hill = work / "large.hill"
    run([tercet, "hill", "new", hill, "--unlimited"])

    commands: dict[str, Command] = {"import": ["import", hill, work]}
    commands |= {f"show --rank {each}": ["show", hill, "--rank", each] for each in RANKINGS}
    commands["site"] = ["site", hill, "-o", work / "site"]
    table = [[f"{LARGE} warriors", "CPU s", "memory, MB"]]
    for name, command in commands.items():
        measured = measure([tercet, "hill", *command])
        table.append([name, f"{measured.cpu:.2f}", f"{measured.megabytes:.0f}"])
    print_table(table)
    site = megabytes(*(work / "site").iterdir())
    print(f"The file has {megabytes(hill)} MB, and the site {site} MB")


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="has a folder of warriors for each preset")
    parser.add_argument("hills", nargs="*", metavar="PRESET=ROUNDS", help="`all` is every start")
    parser.add_argument("--tercet", type=Path, default=TERCET, help="the program to measure")
    options = parser.parse_args()
    table = [["Hill", "warriors", "rounds", "add, CPU s", "add, wall s", "of a tournament, by CPU"]]
    table[0] += ["by wall", "file, MB", "memory, MB", "try, CPU s"]
    with tempfile.TemporaryDirectory() as work:
        for hill in options.hills or ["nano=all", "tiny=all", "lp=1000"]:
            preset, _, rounds = hill.partition("=")
            table.append(build(options.tercet, options.folder / preset, rounds, Path(work)))
        print_table(table)
        report_large(options.tercet, Path(work))


if __name__ == "__main__":
    main()
