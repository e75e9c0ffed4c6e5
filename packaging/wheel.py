"""Builds the wheel that holds the Python library and the programs `tercet` and `pmars`.

Usage: python packaging/wheel.py [OPTION OF `maturin build` ...]

maturin packs a library or programs, not both, but it adds whatever it finds in a data folder. So
the programs are put there for as long as it runs. At other times, as in `pip install .`, the same
project gives the library alone, which needs no Wasmtime.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tercet._native.data"


def build_program() -> Path:
    command = ["cargo", "build", "--locked", "--release", "--package=tercet"]
    command.append("--message-format=json-render-diagnostics")
    built = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True)
    for line in built.stdout.splitlines():
        if executable := json.loads(line).get("executable"):
            return Path(executable)
    sys.exit("cargo built no program")


def stage(program: Path) -> None:
    """A wheel cannot hold a link, so `pmars` is a copy."""
    scripts = DATA / "scripts"
    scripts.mkdir(parents=True, exist_ok=True)
    for name in ("tercet", "pmars"):
        shutil.copy(program, scripts / (name + program.suffix))


def main() -> None:
    maturin = shutil.which("maturin") or sys.exit("this needs maturin: pip install maturin")
    try:
        stage(build_program())
        command = [maturin, "build", "--locked", "--release", *sys.argv[1:]]
        subprocess.run(command, cwd=ROOT, check=True)
    except subprocess.CalledProcessError as failure:
        sys.exit(failure.returncode)
    finally:
        shutil.rmtree(DATA, ignore_errors=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["--stage-only"]:
        # For the release workflow, in which maturin's own action makes the wheel.
        stage(build_program())
    else:
        main()
