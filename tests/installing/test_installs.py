"""Each way to install, in a new environment and away from the checkout."""

import re

import pytest

from installing.installation import SOLVE, Installation, solved

thorough = pytest.mark.thorough

LIGHT = "--algorithm nlga"
COMPARE = "floorshift compare plant.xlsx --algorithms nlga,cvga --seeds 2 --generations 2 --out study"
TUNE = f"floorshift tune plant.xlsx {LIGHT} --trials 2 --test-seeds 2 --generations 2 --out tuned.toml"


@thorough
@pytest.mark.parametrize(
    "line", [f"{SOLVE} {LIGHT} --out plan.png", COMPARE, TUNE], ids=["png", "compare", "tune"]
)
def test_the_command_that_is_named_is_enough(tmp_path, clone, urls, line):
    installation = Installation(tmp_path, f"floorshift @ {urls['wheel']}")
    (requirement,) = re.findall(r'pip\s+install\s+"(.+?)"', installation.attempt(line).stderr)
    installation.install(requirement, clone)
    installation.run(line)
    assert (installation.desk / line.split()[-1]).exists()


@pytest.mark.parametrize("source", ["sdist", pytest.param("git", marks=thorough)])
def test_with_no_extras_it_solves_a_workbook(tmp_path, urls, source):
    assert solved(Installation(tmp_path, f"floorshift @ {urls[source]}"), LIGHT)["generations"] == 2


@pytest.mark.parametrize("source", ["git", *(pytest.param(s, marks=thorough) for s in ("wheel", "sdist"))])
def test_with_every_extra_it_also_draws_compares_and_tunes(tmp_path, urls, source):
    installation = Installation(tmp_path, f"floorshift[all] @ {urls[source]}")
    solved(installation, f"{LIGHT} --out plan.png")
    assert (installation.desk / "plan.png").read_bytes().startswith(b"\x89PNG")
    assert "Wilcoxon" in installation.run(f"{COMPARE} --workers 1").stdout
    assert "cvga" in (installation.desk / "study" / "report.html").read_text(encoding="utf-8")
    installation.run(f"{TUNE} --workers 1")
    assert "Tuned on" in (installation.desk / "tuned.toml").read_text()


@thorough
def test_a_read_only_install_draws_and_compares(tmp_path, urls):
    installation = Installation(tmp_path, f"floorshift[all] @ {urls['wheel']}")
    with installation.read_only():
        solved(installation, f"{LIGHT} --out plan.png")
        assert "Wilcoxon" in installation.run(f"{COMPARE} --workers 1").stdout
    assert (installation.desk / "plan.png").read_bytes().startswith(b"\x89PNG")
