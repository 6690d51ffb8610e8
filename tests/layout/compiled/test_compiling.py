"""What the kernel decorator assumes of numba's cache. Each test needs processes of its own."""

import os
import subprocess
import sys

CALLEE = "from floorshift.layout.kernels import inlined\n\n\n@inlined\ndef inner(x):\n    return x + {}\n"
CALLER = """
import logging, sys, time
from callee import inner
from floorshift.layout.kernels import clock, kernel

@kernel
def outer(x):
    return 2 * inner(x)

logging.basicConfig(level=logging.INFO, stream=sys.stdout, format="%(message)s")
print("numba" in sys.modules, outer(1), "scipy.linalg" in sys.modules)
"""


def run(folder, addend=1, **variables):
    (folder / "callee.py").write_text(CALLEE.format(addend))
    if not (folder / "caller.py").exists():
        (folder / "caller.py").write_text(CALLER)
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
    command = [sys.executable, "-B", "caller.py"]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=True
    ).stdout


def test_a_kernel_is_compiled_once_and_again_only_when_it_or_its_callee_changes_or_the_cache_is_damaged(
    tmp_path,
):
    assert run(tmp_path).startswith("Compiling outer\nFalse 4")
    assert run(tmp_path) == "False 4 False\n"
    assert run(tmp_path, addend=20).startswith("Compiling outer\nFalse 42")
    for cached in (tmp_path / "__pycache__").glob("*.nbi"):
        cached.write_bytes(cached.read_bytes()[:40])
    assert run(tmp_path, addend=20).startswith("Compiling outer\nFalse 42")


def test_a_kernel_runs_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "__pycache__").write_text("a file, so no folder can be made here")
    nowhere = str(tmp_path / "__pycache__" / "home")
    assert run(tmp_path, HOME=nowhere, XDG_CACHE_HOME=nowhere).startswith("Compiling outer\nFalse 4")


def test_the_clock_stands_still_while_numba_holds_its_compiler_lock():
    from numba.core.compiler_lock import global_compiler_lock

    import floorshift
    from floorshift.layout.kernels import clock

    floorshift.solve(floorshift.generate(9, 1), "craft")
    with global_compiler_lock:
        held = clock()
        assert all(clock() == held for _ in range(10_000))
    assert any(clock() > held for _ in range(10_000))
