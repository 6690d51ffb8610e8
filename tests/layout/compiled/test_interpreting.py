"""With NUMBA_DISABLE_JIT=1, the usual way to debug a kernel, everything runs as plain Python."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from floorshift.layout.compiled.lanes import as_bits, bit_count, least, load, store, where
from floorshift.layout.kernels import kernel


def test_every_recipe_and_encoding_runs_with_no_warning_and_knows_its_cost():
    command = [sys.executable, "-W", "error::RuntimeWarning", Path(__file__).with_name("interpreted.py")]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (done.stderr, done.stdout) == ("", "")


@kernel
def mix(table):
    low, high = load(table, (0, 0)), load(table, (1, 8))
    store(table, (0, 8), least(0.5 * (high - low), 400 + low) + where(low < 10, low, 0))
    return as_bits(low == 4), bit_count(as_bits(low < 10))


def test_lanes_mean_the_same_either_way():
    compiled, plain, expected = (np.arange(32, dtype=np.float32).reshape(2, 16) ** 2 for _ in range(3))
    expected[0, 8:] = [288, 313, 340, 369, 384, 408, 432, 449]
    assert mix(compiled) == mix.function(plain) == (0b100, 4)
    assert compiled.tolist() == plain.tolist() == expected.tolist()
