#!/usr/bin/env python3
"""Compare a tournament's throughput with that of long single battles, both on two threads.

Needs `cargo build --release`.
"""

import argparse
import json
import random
from pathlib import Path

from corewar import peak_memory, warrior_files
from timing import TERCET, Command, run


def throughput(commands: list[Command]) -> float:
    """Return the instructions a second of some Core War commands."""
    runs = [run([TERCET, *command, "--threads", 2, "--format", "json"]) for command in commands]
    steps: int = sum(json.loads(each.stdout)["instructions"] for each in runs)
    return steps / sum(each.wall for each in runs)


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of at least 300 warriors")
    parser.add_argument("--rounds", type=int, default=10, help="for each pairing")
    options = parser.parse_args()
    chance = random.Random(1)
    files = chance.sample(warrior_files(options.folder), 300)
    hundred = files[:100]
    battles: list[Command] = [
        ["battle", first, second, "-r", 600, "-F", 4000]
        for first, second in zip(hundred, hundred[1:] + hundred[:1], strict=True)
    ]
    engine = throughput(battles)
    tournament = throughput([["tournament", *hundred, "-r", options.rounds]])
    print(f"Long battles: {engine / 1e6:.0f} million instructions a second")
    print(f"A tournament of 100: {tournament / 1e6:.0f}, or {tournament / engine:.0%} of that")
    memory = peak_memory([TERCET, "tournament", *files, "-r", 1, "--format", "json"])
    print(f"A tournament of 300: {memory:.0f} MB at most")


if __name__ == "__main__":
    main()
