"""Code that no worker can import still runs on one."""

import subprocess
import sys

import pytest

TYPED = """
import multiprocessing, threading
from concurrent.futures import ProcessPoolExecutor
import attrs, floorshift
from floorshift.spaces import Permutation
from floorshift.study import compare

STEP = 1

@attrs.define
class Memo:
    calls: int = 0
    def step(self):
        return STEP

@attrs.define
class Roll:
    memo: Memo = attrs.field(init=False, factory=Memo)
    def __call__(self, genome, run):
        self.memo.calls += 1
        child, at = genome.copy(), [self.memo.calls % 6, (self.memo.calls + self.memo.step()) % 6]
        child[at] = child[at[::-1]]
        return child

@floorshift.hookimpl
def floorshift_mutation():
    return {"roll": Roll}

if __name__ == "__main__":
    import sys
    problem = Permutation(6, lambda genome: float(genome @ range(6)))
    recipe = {"extends": "ga", "mutation": "roll", "initialisation": {"size": 4}}
    options = {"generations": 6, "islands": 2, "plugins": [sys.modules[__name__]]}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        sent = floorshift.search(problem, recipe, seed=1, executor=pool, **options)
    here = floorshift.search(problem, recipe, seed=1, **options)
    assert [m.genome.tolist() for m in sent.population] == [m.genome.tolist() for m in here.population]
    (trial,) = compare(problem, [recipe], seeds=1, workers=1, **options).trials
    assert (trial.error, trial.plan) == ("", here.solution)
    STEP = 2
    print("step", Memo().step())
"""


@pytest.mark.parametrize("way", ["prompt", pytest.param("script", marks=pytest.mark.thorough)])
def test_parts_and_costs_of_the_main_module_run_on_processes_and_come_back_unharmed(tmp_path, way):
    (tmp_path / "script.py").write_text(TYPED)
    command = [sys.executable, "-" if way == "prompt" else "script.py"]
    done = subprocess.run(command, input=TYPED, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "step 2\n", done.stderr
