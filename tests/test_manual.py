"""The planner's pages and the README work as they are written."""

import json
import re
import runpy
import shutil
from pathlib import Path

import pytest

import floorshift
from manual import DOCS, FENCE, follow


@pytest.fixture(autouse=True)
def _in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(DOCS.parent / "examples" / "plant", tmp_path / "examples" / "plant")
    monkeypatch.chdir(tmp_path)


def test_a_planner_gets_from_the_template_to_a_priced_plan_and_the_unequal_example_saves(tmp_path):
    printed = follow("planning.md", tmp_path)
    assert "meets every rule" in printed["floorshift cost my-plant.xlsx --plan plan.xlsx"]
    [unequal] = (text for command, text in printed.items() if "solve examples/plant/unequal" in command)
    assert re.search(r"^Saves .* against today", unequal, re.MULTILINE)


def test_the_page_on_floors_runs_and_the_shop_comes_back_from_cad_at_its_cost(tmp_path):
    solved, _, drawn, priced, _ = follow("floors.md", tmp_path).values()
    assert "meets every rule" in drawn
    total = re.compile(r"^Total cost [\d,]*\d(\.\d+)?", re.MULTILINE)
    assert total.search(solved)[0] == total.search(priced)[0]
    assert "meets every rule" in priced


def test_the_page_on_formats_runs_and_names_every_key_of_a_result(tmp_path, capsys):
    follow("formats.md", tmp_path)
    runpy.run_path("notes.py")
    assert "Found 15 departments" in capsys.readouterr().out
    assert floorshift.read("problem.json").fixed == {"Dock": "A1"}
    section = (DOCS / "formats.md").read_text(encoding="utf-8").partition("## What is written")[2]
    assert set(json.loads(Path("result.json").read_bytes())) <= set(re.findall(r"`(\w+)`", section))


def test_the_page_on_editing_runs(tmp_path, capsys):
    printed = follow("editing.md", tmp_path)
    assert "meets every rule" in printed["floorshift cost my-plant.xlsx --plan few.xlsx --max-moves 3"]
    runpy.run_path("pays.py")
    assert "of the saving" in capsys.readouterr().out


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_in_the_manual_leads_to_a_file_and_a_heading_that_exist():
    pages, broken = [*DOCS.glob("*.md"), DOCS.parent / "README.md", DOCS.parent / "examples/README.md"], []
    for page in pages:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", FENCE.sub("", page.read_text("utf-8"))):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert pages[2:]
    assert broken == []


def test_the_snippet_in_the_readme_finds_a_plan_that_meets_the_rules(tmp_path):
    follow("../README.md", tmp_path)
    assert not runpy.run_path("first.py")["result"].pricing.broken
