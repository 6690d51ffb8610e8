"""With NUMBA_DISABLE_JIT=1, the usual way to debug a kernel, everything runs as plain Python."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from floorshift.layout.compiled.lanes import add_scaled, difference, load
from floorshift.layout.kernels import kernel


def test_every_recipe_and_encoding_runs_with_no_warning_and_knows_its_cost():
    command = [sys.executable, "-W", "error::RuntimeWarning", Path(__file__).with_name("interpreted.py")]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.stderr, done.stdout) == ("", "")


@kernel
def mix(table):
    add_scaled(table, (0, 8), 0.5, difference(load(table, (1, 8)), load(table, (0, 0))))


def test_lanes_mean_the_same_either_way():
    compiled, plain, expected = (np.arange(32, dtype=np.float32).reshape(2, 16) ** 2 for _ in range(3))
    expected[0, 8:] += (expected[1, 8:] - expected[0, :8]) / 2
    mix(compiled), mix.function(plain)
    assert compiled.tolist() == plain.tolist() == expected.tolist()
