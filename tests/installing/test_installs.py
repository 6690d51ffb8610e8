"""Each way to install, in a new environment and away from the checkout."""

import json
import re
import zipfile

import pytest

from installing.installation import Installation

thorough = pytest.mark.thorough

SOLVE = "floorshift solve plant.xlsx --generations 2 --islands 2 --json --out plan.html --out plan.xlsx"
LIGHT = "--algorithm nlga"
COMPARE = "floorshift compare plant.xlsx --algorithms nlga,cvga --seeds 2 --generations 2 --out study"
TUNE = f"floorshift tune plant.xlsx {LIGHT} --trials 2 --test-seeds 2 --generations 2 --out tuned.toml"
SPAWNING = """
import json, multiprocessing, os, pathlib, tempfile
from concurrent.futures import ProcessPoolExecutor

import floorshift

def writable(folder):
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except PermissionError:
        return False
    return True

if __name__ == "__main__":
    problem, options = floorshift.read("plant.xlsx"), {"generations": 2, "islands": 2}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        result = floorshift.solve(problem, "gadp-random", executor=pool, **options)
        folders = [os.path.dirname(floorshift.__file__), pathlib.Path.home(), "."]
        print(json.dumps({"plan": result.plan, "writable": list(pool.map(writable, folders))}))
"""


def solved(installation, flags=""):
    """The result of solving the workbook, once its page and its workbook are known to show the cost."""
    result = json.loads(installation.run(f"{SOLVE} {flags}").stdout)
    assert f"{int(result['cost']):,}" in (installation.desk / "plan.html").read_text(encoding="utf-8")
    with zipfile.ZipFile(installation.desk / "plan.xlsx") as workbook:
        assert f"<v>{int(result['cost'])}" in workbook.read("xl/worksheets/sheet1.xml").decode()
    return result


@pytest.fixture(scope="module")
def bare(tmp_path_factory, urls):
    """The wheel, with no extras."""
    return Installation(tmp_path_factory.mktemp("bare"), f"floorshift @ {urls['wheel']}")


def test_a_read_only_wheel_solves_with_no_home_and_gives_the_same_plan_under_spawn(bare):
    (bare.desk / "spawning.py").write_text(SPAWNING)
    with bare.read_only():
        here = solved(bare, "--algorithm gadp-random")
        spawned = json.loads(bare.run("python spawning.py").stdout)
    assert spawned == {"plan": here["plan"], "writable": [False, False, True]}


def test_the_default_algorithm_needs_no_extra_and_compiles_only_once(bare):
    first, second = bare.run(SOLVE), bare.run(SOLVE)
    assert ("ompiling" in first.stderr, "ompiling" in second.stderr) == (True, False)
    assert json.loads(first.stdout)["plan"] == json.loads(second.stdout)["plan"]


@pytest.mark.parametrize(
    ("line", "extra"),
    [
        ("floorshift solve plant.xlsx --out plan.png", "plot"),
        ("floorshift solve plant.xlsx --scheduler pigeon://127.0.0.1", "dask"),
        ("floorshift compare plant.xlsx --algorithms nlga,cvga --out study", "study"),
        ("floorshift tune plant.xlsx --out tuned.toml", "tune"),
    ],
    ids=["png", "scheduler", "compare", "tune"],
)
def test_a_missing_extra_names_its_command_before_any_search(bare, line, extra):
    (bare.desk / "tripwire.py").write_text(
        "import floorshift\n@floorshift.hookimpl\ndef floorshift_started():\n    open('searched', 'w')\n"
    )
    done = bare.attempt(f"{line} --plugin tripwire.py --generations 1")
    assert (done.returncode, done.stdout) == (2, "")
    assert f'Run `pip install ".[{extra}]"` in your clone' in " ".join(done.stderr.split())
    assert not (bare.desk / "searched").exists()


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
