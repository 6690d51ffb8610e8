"""A kernel's stamp changes with all that it uses, in any file, and with nothing else."""

import importlib
import sys

import pytest

from floorshift.layout.compiled.stamping import stamp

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
    "far_callees": '''
import numba
import far_constants
from far_constants import TABLE, Pair, Side
from floorshift.layout.kernels import inlined, kernel

@inlined
def deepest(x, extra=90):
    """Some words."""
    return x * far_constants.WEIGHT + TABLE[x] + extra + Pair(x).second + Side.LEFT  # A remark.

@numba.njit(fastmath=False)
def by_numba(x):
    return x - 11

@kernel
def middle(x):
    return middle(x - 1) if x else deepest(x) + by_numba(x)

@inlined
def bystander(x):
    return x + 12
''',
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
def stamp_with(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def stamped(old="", new=""):
        assert any(old in text for text in FILES.values())
        for name, text in FILES.items():
            (tmp_path / f"{name}.py").write_text(text.replace(old, new))
        importlib.invalidate_caches()
        try:
            return stamp(importlib.import_module("far_caller").outer)
        finally:
            for name in FILES:
                sys.modules.pop(name, None)

    return stamped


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
        ("made(13)", "made(14)"),
    ],
)
def test_whatever_is_built_in_counts(old, new, stamp_with):
    assert stamp_with(old, new) != stamp_with()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 500", "= 501"),
        ("x + 12", "x"),
        ("Some words", "Others"),
        ("A remark", ""),
        ("@inlined", "\n@inlined"),
    ],
)
def test_nothing_else_does(old, new, stamp_with):
    assert stamp_with(old, new) == stamp_with()
