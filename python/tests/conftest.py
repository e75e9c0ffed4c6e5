import json
import os
import subprocess
from pathlib import Path

import pytest
import tercet

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def files():
    names = ["clear", "paper", "scanner", "switcher"]
    return [ROOT / "examples" / "redcode" / f"{name}.red" for name in names]


@pytest.fixture(scope="session")
def warriors(files):
    return [tercet.assemble(file.read_text()) for file in files]


@pytest.fixture(scope="session")
def command_line():
    """Runs the `tercet` that `cargo test` built, or the one in $TERCET, and returns its JSON."""
    program = os.environ.get("TERCET", ROOT / "target" / "debug" / "tercet")

    def run(*words):
        words = [program, *map(str, words), "--format", "json"]
        return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)

    return run
