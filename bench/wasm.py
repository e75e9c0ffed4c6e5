#!/usr/bin/env python3
"""Time the npm package under Node against the native portable engine, and against npm's pmars-ts.

Needs `cargo build --release`, and `npm ci && npm run wasm` in `web`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from corewar import Fight, listed_fights, paired_fights, refuse_generated_code
from timing import ROOT, TERCET, Command, print_table, run

PEER = "pmars-ts@1.0.0"


def ask(node: "subprocess.Popen[str]", question: dict[str, object]) -> tuple[list[int], float]:
    """Have Node play a fight. Return the wins, and its CPU time."""
    assert node.stdin
    assert node.stdout
    print(json.dumps(question), file=node.stdin, flush=True)
    answer = json.loads(node.stdout.readline())
    return answer["wins"], answer["cpu"]


def measure(
    fight: Fight, rounds: int, tercet: Path, node: "subprocess.Popen[str]", work: Path
) -> list[float]:
    """Return the instructions executed, and the CPU times: native, WebAssembly and pmars-ts."""
    # Load files, so that no assembler can disagree.
    files = [work / "first.rc", work / "second.rc"]
    for source, file in zip([fight.first, fight.second], files, strict=True):
        run([tercet, "build", source, "-o", file])
    battle: Command = [tercet, "battle", *files, "--threads=1", "--format=json", "-F", fight.seed]
    played = run([*battle, "-r", rounds], refuse_generated_code)
    # Starting a process is no part of the engine's time.
    started = run([*battle, "-r", 1, "--cycles", 1], refuse_generated_code)
    facts = json.loads(played.stdout)

    texts = [file.read_text(errors="replace") for file in files]
    question = {"texts": texts, "rounds": rounds, "seed": fight.seed}
    wins, ours = ask(node, {"engine": "tercet", **question})
    if wins != [warrior["wins"] for warrior in facts["warriors"]]:
        sys.exit(f"the package and the command line disagree on {fight}")
    _, theirs = ask(node, {"engine": "pmars-ts", **question})
    return [facts["instructions"], played.cpu - started.cpu, ours, theirs]


def main() -> None:
    """Run the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of warriors for the default settings")
    parser.add_argument("--fights", type=Path, help="a table of first, second, seed and rounds")
    parser.add_argument("--most", type=int, default=50, help="the most fights")
    parser.add_argument("--rounds", type=int, default=100)
    parser.add_argument("--tercet", type=Path, default=TERCET)
    options = parser.parse_args()
    if options.fights:
        fights = listed_fights(options.fights, options.folder, options.rounds)[: options.most]
    else:
        fights = paired_fights(options.folder, options.most)
    if not fights:
        sys.exit("there are no fights to time")

    with tempfile.TemporaryDirectory() as work:
        run(["npm", "install", "--ignore-scripts", "--prefix", work, PEER])
        command = ["node", "--import", "tsx", "scripts/speed.ts", work]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, cwd=ROOT / "web", stdin=pipe, stdout=pipe, text=True) as node:
            how = (options.rounds, options.tercet, node, Path(work))
            rows = [measure(fight, *how) for fight in fights]
    steps, *times = (sum(column) for column in zip(*rows, strict=True))
    print(f"{len(fights)} fights of {options.rounds} rounds, {steps:,} instructions\n")
    table = [["engine", "CPU seconds", "times the native portable engine's speed"]]
    for name, cpu in zip(["native, portable", "the package", PEER], times, strict=True):
        table.append([name, f"{cpu:.2f}", f"{times[0] / cpu:.3f}"])
    print_table(table)


if __name__ == "__main__":
    main()
