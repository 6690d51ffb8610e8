"""Kernels are compiled once, and never stale."""

import os
import subprocess
import sys
from collections import namedtuple

import floorshift
from floorshift.layout.kernels import clock, kernel

CALLEE = "from floorshift.layout.kernels import inlined\n\n\n@inlined\ndef inner(x):\n    return x + {}\n"
CALLER = """
import logging, sys
from elsewhere.callee import inner
from floorshift.layout.kernels import kernel

@kernel
def outer(x):
    return 2 * inner(x)

logging.basicConfig(level=logging.INFO, stream=sys.stdout, format="%(message)s")
print("numba" in sys.modules, outer(1), "scipy.linalg" in sys.modules)
"""
RACER = """
import os, pathlib, sys, time
from floorshift.layout.kernels import kernel

@kernel
def half(x):
    return x // 2

def together(*arguments, replace=os.replace):
    pathlib.Path(f"{sys.argv[1]}.ready").touch()
    while len([*pathlib.Path().glob("*.ready")]) < 2 and time.monotonic() < deadline:
        time.sleep(0.01)
    replace(*arguments)

deadline, os.replace = time.monotonic() + 120, together
print(*[half(eval(number)) for number in sys.argv[1:]], half._compiled._cache_misses.total())
"""


def start(folder, script, *arguments, **variables):
    if not (folder / "caller.py").exists():
        (folder / "caller.py").write_text(script)
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
    command = [sys.executable, "-B", "caller.py", *arguments]
    return subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True)


def run(folder, addend=1, **variables):
    (folder / "elsewhere").mkdir(exist_ok=True)
    (folder / "elsewhere" / "callee.py").write_text(CALLEE.format(addend))
    return start(folder, CALLER, **variables).communicate()[0]


def test_a_kernel_is_compiled_once_and_again_only_when_its_callee_changes_or_the_cache_is_damaged(tmp_path):
    assert run(tmp_path).startswith("Compiling outer\nFalse 4")
    assert run(tmp_path) == "False 4 False\n"
    assert run(tmp_path, addend=20).startswith("Compiling outer\nFalse 42")
    for cached in (tmp_path / "__pycache__").glob("*.nbc"):
        cached.write_bytes(cached.read_bytes().replace(b"outer", b"other"))
    assert run(tmp_path, addend=20).startswith("Compiling outer\nFalse 42")


def test_the_order_of_an_arguments_fields_counts(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    for fields, expected in (("width height", 1), ("height width", 2)):
        assert kernel(lambda size: size.width)(namedtuple("Size", fields)(1, 2)) == expected
    assert len([*tmp_path.glob("*.nbc")]) == 2


def test_two_first_runs_that_save_at_the_same_moment_each_keep_their_own_code(tmp_path):
    racers = [start(tmp_path, RACER, number) for number in ("7", "9.0")]
    assert [racer.communicate()[0] for racer in racers] == ["3 1\n", "4.0 1\n"]
    assert start(tmp_path, RACER, "7", "9.0").communicate()[0] == "3 4.0 0\n"


def test_a_kernel_is_kept_in_the_users_folder_or_else_not_at_all_where_its_own_cannot_be_written(tmp_path):
    (tmp_path / "__pycache__").write_text("a file, so no folder can be made here")
    nowhere, home = str(tmp_path / "__pycache__" / "home"), str(tmp_path / "home")
    assert run(tmp_path, HOME=nowhere, XDG_CACHE_HOME=nowhere).startswith("Compiling outer\nFalse 4")
    run(tmp_path, HOME=home, XDG_CACHE_HOME=home)
    assert run(tmp_path, HOME=home, XDG_CACHE_HOME=home) == "False 4 False\n"


def test_the_clock_stands_still_while_numba_holds_its_compiler_lock():
    from numba.core.compiler_lock import global_compiler_lock

    floorshift.solve(floorshift.generate(9, 1), "craft")
    with global_compiler_lock:
        held = clock()
        assert all(clock() == held for _ in range(10_000))
    assert any(clock() > held for _ in range(10_000))
