#!/usr/bin/env python3
"""Show how the time and memory of `tercet check` grow with a source ten times as long.

Needs `cargo build --release` and GNU time.
"""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import chlore
import frame
from timing import TERCET, print_table, race, run

SIZES = (10_000, 100_000)


def redcode(lines: int) -> str:
    """A warrior has few instructions, so the length is in labels and EQUs."""
    body = (f"e{n} equ {n} + 1\nl{n} ; a label\n" for n in range(lines // 2))
    return ";assert 1\n" + "".join(body) + "mov e7, l9\n"


def shapes() -> Iterator[tuple[str, str, Callable[[int], str]]]:
    """Give each shape's extension, name and generator."""
    yield "red", "labels and EQUs", redcode
    for name in chlore.SHAPES:

        def text(lines: int, name: str = name) -> str:
            return "\n".join([*chlore.HEADERS, *chlore.SHAPES[name](lines)])

        yield "chlore", name, text
    for name in frame.SHAPES:

        def source(lines: int, name: str = name) -> str:
            return frame.SHAPES[name](lines).frame()

        yield "frame", name, source


def megabytes(file: Path) -> float:
    """Give the peak memory of a check."""
    report = file.with_suffix(".peak")
    run(["time", "-f", "%M", "-o", report, TERCET, "check", file])
    return int(report.read_text()) / 1000


def main() -> None:
    """Print the larger size's figures, and their ratios to the smaller's."""
    table = [["language", "shape", "CPU seconds", "growth", "MB", "growth"]]
    with tempfile.TemporaryDirectory() as work:
        for extension, name, generate in shapes():
            files = [Path(work, f"{size}.{extension}") for size in SIZES]
            for file, size in zip(files, SIZES, strict=True):
                file.write_text(generate(size))
            times = [each.cpu for each in race([[TERCET, "check", file] for file in files], 3)]
            row = [extension, name]
            for small, large in (times, [megabytes(file) for file in files]):
                row += [f"{large:.2f}", f"{large / small:.1f}"]
            table.append(row)
    print_table(table)


if __name__ == "__main__":
    main()
