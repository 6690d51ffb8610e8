"""A kernel's cache key changes with all that it uses, in any file, and with nothing else."""

import importlib
import subprocess
import sys

import pytest

from floorshift.layout.compiled.cache import cache_key

FILES = {
    "far_constants": """
import enum, typing
import numpy as np
WEIGHT = 3
OFFSET = 40
UNUSED = 500
TABLE = np.arange(5000) * 6
class Pair(typing.NamedTuple):
    first: int
    second: int = 70
class Side(enum.IntEnum):
    LEFT = 80
""",
    "far_overloads": """
import numba.extending
def overloaded(x):
    raise NotImplementedError
numba.extending.overload(overloaded)(lambda x: lambda x: x + 14)
""",
    "far_callees": """
import numba
import far_constants, far_overloads
from far_constants import TABLE, Pair, Side
from floorshift.layout.kernels import inlined, kernel

@inlined
def deepest(x, extra=90):
    return x * far_constants.WEIGHT + TABLE[x] + extra + Pair(x).second + Side.LEFT  # A remark.

@numba.njit(fastmath=False)
def by_numba(x):
    return x - 11 + far_overloads.overloaded(x)

@kernel
def middle(x):
    return middle(x - 1) if x else deepest(x) + by_numba(x)

@inlined
def bystander(x):
    return x + 12
""",
    "far_caller": """
from far_callees import middle
from far_constants import OFFSET
from floorshift.layout.kernels import kernel

def made(factor):
    @kernel
    def outer(x):
        def inner():
            return OFFSET
        return factor * middle(x) + inner()
    return outer

outer = made(13)
""",
}


@pytest.fixture
def key_with(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def key(old="", new=""):
        assert any(old in text for text in FILES.values())
        for name, text in FILES.items():
            (tmp_path / f"{name}.py").write_text(text.replace(old, new))
        importlib.invalidate_caches()
        try:
            return cache_key(importlib.import_module("far_caller").outer)
        finally:
            for name in FILES:
                sys.modules.pop(name, None)

    return key


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("WEIGHT = 3", "WEIGHT = 3.0"),
        ("OFFSET = 40", "OFFSET = 41"),
        ("* 6", "* 6; TABLE[2500] = 0"),
        ("first: int", "one: int"),
        ("= 70", "= 71"),
        ("LEFT = 80", "LEFT = 81"),
        ("extra=90", "extra=91"),
        ("x * far", "x + far"),
        ("x - 11", "x - 10"),
        ("fastmath=False", "fastmath=True"),
        ("x + 14", "x + 15"),
        ("made(13)", "made(14)"),
    ],
)
def test_whatever_is_built_in_counts(old, new, key_with):
    assert key_with(old, new) != key_with()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 500", "= 501"),
        ("x + 12", "x"),
        ("A remark", ""),
        ("@inlined", "\n@inlined"),
    ],
)
def test_nothing_else_does(old, new, key_with):
    assert key_with(old, new) == key_with()


KEYS = """
import importlib, pkgutil, sys
import floorshift.layout, floorshift_plugins
from floorshift.layout.compiled.cache import cache_key
from floorshift.layout.compiled.compiling import _Lazy

if sys.argv[1] == "after a search":
    floorshift.solve(floorshift.generate(9, 2), "hybrid", generations=1)
for package in (floorshift.layout, floorshift_plugins):
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        for name, value in vars(importlib.import_module(module.name)).items():
            if type(value) is _Lazy:
                print(module.name, name, cache_key(value))
"""


@pytest.mark.thorough
def test_every_built_in_kernel_has_the_same_key_in_every_process():
    """One whose key took in an address, or the state of a run, would be compiled every time."""
    first, second = (
        subprocess.check_output([sys.executable, "-c", KEYS, when], text=True).splitlines()
        for when in ("at once", "after a search")
    )
    assert first == second != []
