"""Builds the wheel that holds the Python library and the programs `tercet` and `pmars`.

Usage: python packaging/wheel.py [--profile NAME] [OPTION OF `maturin build` ...]

maturin packs a library or programs, not both, but it adds whatever it finds in a data folder. So
the programs are put there for as long as it runs. At other times, as in `pip install .`, the same
project gives the library alone, which needs no Wasmtime.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tercet._native.data"


def cargo_environment() -> dict[str, str]:
    """On Windows, give the programs a static C runtime: not every system has VCRUNTIME140.dll.

    The library needs none: Python brings that file, and has loaded it already.
    """
    environment = dict(os.environ)
    if sys.platform == "win32":
        flags = environment.get("RUSTFLAGS", "")
        environment["RUSTFLAGS"] = f"{flags} -C target-feature=+crt-static"
    return environment


def build_program(profile: str) -> Path:
    command = ["cargo", "build", "--locked", f"--profile={profile}", "--package=tercet"]
    command.append("--message-format=json-render-diagnostics")
    environment = cargo_environment()
    built = subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, check=True)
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


def build_wheel(profile: str, maturin_options: list[str]) -> None:
    maturin = shutil.which("maturin") or sys.exit("this needs maturin: pip install maturin")
    try:
        stage(build_program(profile))
        command = [maturin, "build", "--locked", f"--profile={profile}", *maturin_options]
        subprocess.run(command, cwd=ROOT, check=True)
    except subprocess.CalledProcessError as failure:
        sys.exit(failure.returncode)
    finally:
        shutil.rmtree(DATA, ignore_errors=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--profile", default="release", help="cargo's profile")
    parser.add_argument(
        "--stage-only", action="store_true", help="leave the wheel to maturin's own action"
    )
    options, maturin_options = parser.parse_known_args()
    if options.stage_only:
        stage(build_program(options.profile))
    else:
        build_wheel(options.profile, maturin_options)


if __name__ == "__main__":
    main()
