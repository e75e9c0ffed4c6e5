#!/usr/bin/env python3
"""Time the npm package under Node against the native portable engine, and against npm's pmars-ts.

Needs `cargo build --release` or the program of `cargo corewar`,
and `npm ci && npm run wasm` in `web`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from corewar import Fight, chosen_fights, refuse_generated_code
from timing import ROOT, TERCET, Command, print_table, run

PEER = "pmars-ts@1.0.0"

# Each warrior's wins, and the CPU time.
Played = tuple[list[int], float]


@dataclass(frozen=True)
class Loaded:
    """A fight whose warriors are load files, so that no assembler can disagree."""

    files: list[Path]
    seed: int


def load(fight: Fight, tercet: Path, stem: Path) -> Loaded:
    """Write a fight's load files."""
    files = [stem.with_suffix(".a.rc"), stem.with_suffix(".b.rc")]
    for source, file in zip([fight.first, fight.second], files, strict=True):
        file.write_bytes(run([tercet, "pmars", "-A", source]).stdout)
    return Loaded(files, fight.seed)


def in_node(node: "subprocess.Popen[str]", engine: str, fight: Loaded, rounds: int) -> Played:
    """Have Node play a fight."""
    assert node.stdin
    assert node.stdout
    texts = [file.read_text() for file in fight.files]
    question = {"engine": engine, "texts": texts, "rounds": rounds, "seed": fight.seed}
    print(json.dumps(question), file=node.stdin, flush=True)
    answer = json.loads(node.stdout.readline())
    return answer["wins"], answer["cpu"]


def natively(tercet: Path, fight: Loaded, rounds: int) -> Played:
    """Play a fight on the portable engine. Starting the process is no part of the time."""
    battle: Command = [tercet, "battle", *fight.files, "--threads=1", "-F", fight.seed]
    played = run([*battle, "-r", rounds, "--format=json"], refuse_generated_code)
    started = run([*battle, "-r", 1, "--cycles", 1], refuse_generated_code)
    wins = [warrior["wins"] for warrior in json.loads(played.stdout)["warriors"]]
    return wins, played.cpu - started.cpu


def race(node: "subprocess.Popen[str]", fights: list[Loaded], options: argparse.Namespace) -> None:
    """Play the fights in passes, with the engines taking turns, and print each pass."""
    table = [["pass", "native, CPU seconds", "the package, CPU seconds", "its share of the speed"]]
    for number in range(1, options.passes + 1):
        native = package = 0.0
        for fight in fights:
            native_wins, native_cpu = natively(options.tercet, fight, options.rounds)
            wins, cpu = in_node(node, "tercet", fight, options.rounds)
            if wins != native_wins:
                sys.exit(f"the package and the command line disagree on {fight}")
            native += native_cpu
            package += cpu
        table.append([str(number), f"{native:.2f}", f"{package:.2f}", f"{native / package:.0%}"])
    print_table(table)

    # The peer is too slow for more.
    rounds = max(1, options.rounds // 10)
    ours = sum(in_node(node, "tercet", fight, rounds)[1] for fight in fights)
    theirs = sum(in_node(node, "pmars-ts", fight, rounds)[1] for fight in fights)
    print(f"At {rounds} rounds, the package is {theirs / ours:.0f} times as fast as {PEER}")


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of warriors for the default settings")
    parser.add_argument("--fights", type=Path, help="a table of first, second, seed and rounds")
    parser.add_argument("--most", type=int, default=50, help="fights to make up without a table")
    parser.add_argument("--rounds", type=int, default=100)
    parser.add_argument("--passes", type=int, default=4, help="the first includes V8's compiling")
    parser.add_argument("--tercet", type=Path, default=TERCET)
    options = parser.parse_args()
    fights = chosen_fights(options)

    with tempfile.TemporaryDirectory() as work:
        loaded = [load(each, options.tercet, Path(work, str(at))) for at, each in enumerate(fights)]
        run(["npm", "install", "--ignore-scripts", "--prefix", work, PEER])
        command = ["node", "--import", "tsx", "scripts/speed.ts", work]
        pipe = subprocess.PIPE
        with subprocess.Popen(
            command, cwd=ROOT / "web", stdin=pipe, stdout=pipe, text=True
        ) as node:
            race(node, loaded, options)


if __name__ == "__main__":
    main()
