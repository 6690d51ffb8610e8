import json
import re

import pytest

from cli.commands import command

PLUGIN = '''
import dataclasses
import floorshift

print("loading")

@dataclasses.dataclass
class Nudge:
    """Move things [a little]."""

    reach: int = 3
    seen: list = dataclasses.field(default_factory=list)

@floorshift.hookimpl
def floorshift_mutation():
    return {"nudge": Nudge}

@floorshift.hookimpl
def floorshift_recipes():
    return {"orphan": {"extends": "nothing"}}
'''


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    return tmp_path / "mine.py"


def test_json_gives_each_part_with_its_supplier_and_parameters(capsys, plugin):
    code, output, _ = command(capsys, "parts", "--json", "--plugin", plugin)
    listed = {
        kind: {entry["name"]: entry for entry in entries} for kind, entries in json.loads(output).items()
    }
    nudge = listed["mutation"]["nudge"]
    assert (code, nudge["supplier"], nudge["summary"]) == (0, "mine.py", "Move things [a little].")
    assert [(p["name"], p["default"]) for p in nudge["parameters"]] == [("reach", 3), ("seen", None)]
    assert listed["recipe"]["gadp-urban"]["supplier"] == "floorshift"
    assert listed["recipe"]["orphan"]["summary"].startswith('Cannot be used: There is no recipe "nothing"')


def test_the_table_shows_them_as_plain_text(capsys, plugin):
    code, output, _ = command(capsys, "parts", "--plugin", plugin)
    assert code == 0
    assert re.search(r"nudge +mine\.py +Move things \[a little\]\.\s+reach = 3", output)
    assert "…" not in output
