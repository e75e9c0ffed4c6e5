"""The table of requests that every front end must answer alike. Its README has the fields."""

import json
from pathlib import Path

import pytest
import tercet

ROOT = Path(__file__).resolve().parents[2]
TABLE = json.loads((ROOT / "crates/tercet/tests/requests/requests.json").read_text())


def answer(call, warriors, options):
    try:
        if call == "score":
            return tercet.score(warriors[:1], warriors[1:], counts=True, **options)[0].tolist()
        result = tercet.battle(warriors, **options)
    except tercet.AssemblyError:
        return "does not assemble"
    except ValueError:
        return "invalid"
    return [list(row) for row in zip(result.wins, result.losses, result.scores, strict=True)]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("case", TABLE["requests"], ids=lambda case: case["about"])
def test_python_gives_the_tables_answers(case):
    warriors = [TABLE["warriors"][name] for name in case["warriors"]]
    wanted = case.get("answer_in_python_and_npm", case["answer"])
    assert answer(case["call"], warriors, case["options"]) == wanted
