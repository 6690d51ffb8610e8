"""One install of the wheel with no extras, used in several ways."""

import json

import pytest

from installing.installation import SOLVE, Installation, solved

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


def test_the_editor_names_its_extra(bare):
    assert 'pip install ".[editor]"' in " ".join(bare.attempt("floorshift edit").stderr.split())


@pytest.mark.parametrize(
    ("line", "extra"),
    [
        ("floorshift solve plant.xlsx --out plan.png", "plot"),
        ("floorshift solve plant.xlsx --out plan.dxf", "dxf"),
        ("floorshift solve plant.xlsx --scheduler pigeon://127.0.0.1", "dask"),
        ("floorshift tune plant.xlsx --out tuned.toml", "tune"),
    ],
    ids=["png", "dxf", "scheduler", "tune"],
)
def test_a_missing_extra_names_its_command_before_any_search(bare, line, extra):
    (bare.desk / "tripwire.py").write_text(
        "import floorshift\n@floorshift.hookimpl\ndef floorshift_started():\n    open('searched', 'w')\n"
    )
    done = bare.attempt(f"{line} --plugin tripwire.py --generations 1")
    assert (done.returncode, done.stdout) == (2, "")
    assert f'Run `pip install ".[{extra}]"` in your clone' in " ".join(done.stderr.split())
    assert not (bare.desk / "searched").exists()
